import csv
import logging

import numpy as np
import pytest
import segyio

from ppred.errors import InputError
from ppred.io.segy import SegySpec, scan_segy


def test_every_file_does_what_the_manifest_expects(data):
    folder = data / "formats" / "segy"
    with (folder / "manifest.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 50
    for row in rows:
        try:
            volume = scan_segy(folder / row["file"])
        except InputError:
            assert row["expect"] != "read", row["file"]
            continue
        assert row["expect"] != "refuse", row["file"]
        if not row["sum_abs"]:
            continue
        values = volume.read().astype(float)
        found = [np.nansum(abs(values)), np.nanmin(values), np.nanmax(values), values.shape[-1]]
        found += [1e3 * volume.axis[0], 1e6 * (volume.axis[1] - volume.axis[0])]
        keys = ["sum_abs", "amp_min", "amp_max", "samples", "first_sample", "dt_us"]
        assert found == pytest.approx([float(row[key]) for key in keys], rel=1e-6), row["file"]
        if int(row["traces"]) > 1:
            ends = [end for labels in volume.grid.labels for end in labels[[0, -1]]]
            assert ends == [int(row[key]) for key in ("il_min", "il_max", "xl_min", "xl_max")]


@pytest.mark.parametrize(
    ("name", "shape", "domain", "first", "step", "x_byte", "scale"),
    [
        ("volve_line/volve10r12-full-twt-arb.sgy", (225, 1), "time", 0.004, 0.004, 181, 100),
        ("volve_line/volve10r12-full-z-il10117sub.sgy", (202, 1), "depth", 4, 4, 181, 100),
        ("well01_3d/SEISMIC3D.sgy", (76, 181), "time", 0.999, 0.003, 73, 1),
        ("penobscot_xl1155/penobscot_xl1155.sgy", (601, 1), "time", 0, 0.004, 181, 10),
        ("f3_inline362/f3_inline362.sgy", (951, 1), "time", 0, 0.004, 181, 10),
    ],
)
def test_real_surveys_need_no_override_and_agree_with_segyio(
    data, caplog, name, shape, domain, first, step, x_byte, scale
):
    caplog.set_level(logging.WARNING)
    volume = scan_segy(data / "seismic" / name)
    assert (volume.grid.shape, volume.domain, caplog.text) == (shape, domain, "")
    np.testing.assert_allclose(volume.axis[:2], [first, first + step])
    with segyio.open(volume.path, ignore_geometry=True) as file:
        np.testing.assert_array_equal(
            np.nan_to_num(volume.read()).ravel(), file.trace.raw[:].ravel()
        )
        x = file.attributes(x_byte)[:] / scale
    np.testing.assert_allclose(volume.grid.x.ravel(), x, atol=1e-3, rtol=0)


def test_the_volve_velocity_cube_is_flagged_and_then_covers_the_line_in_depth(data, caplog):
    folder = data / "seismic" / "volve_line"
    scan_segy(folder / "volve10-migvel-depth-sub3d.sgy", "velocity")
    assert "velocity.domain" in caplog.text
    velocity = scan_segy(SegySpec(path=folder / "volve10-migvel-depth-sub3d.sgy", domain="depth"))
    line = scan_segy(folder / "volve10r12-full-twt-arb.sgy").grid
    traces, weights, distance = velocity.around(line.x.ravel(), line.y.ravel())
    assert velocity.axis[1] == 20 and not distance.any()
    np.testing.assert_allclose((weights @ traces)[:, 0], 1480, rtol=1e-5)


def test_the_f3_well_lies_where_its_line_numbers_say(data):
    grid = scan_segy(data / "seismic/f3_inline362/f3_inline362.sgy").grid
    assert grid.position(362, 336) == pytest.approx((606554, 6080126), abs=5)

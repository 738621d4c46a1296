import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppred.errors import InputError
from ppred.io.segy import SegySpec, open_segy, scan_segy
from tests.io.segy.builders import Survey, write_file


@pytest.fixture
def path(tmp_path):
    return tmp_path / "cube.sgy"


def scan(path, **overrides):
    return scan_segy(SegySpec(path=path, **overrides))


@given(
    shape=st.tuples(st.integers(4, 9), st.integers(4, 9)),
    steps=st.tuples(st.integers(1, 5), st.integers(1, 5)),
    angle=st.floats(0, 360),
    code=st.sampled_from([1, 2, 3, 5, 6, 8]),
    order=st.sampled_from("<>"),
    numbers=st.sampled_from([(189, 193), (9, 21), (5, 21), (221, 225), (17, 13), (229, 233)]),
    xy=st.sampled_from([(181, 185), (73, 77)]),
    sorting=st.sampled_from(["inline", "crossline", "descending", "shuffled"]),
    extended=st.integers(0, 2),
    delay=st.integers(-200, 2000),
    seed=st.integers(0, 1000),
)
def test_any_layout_of_a_survey_gives_the_same_cube(
    tmp_path_factory, shape, steps, angle, sorting, delay, seed, **options
):
    survey, rng = Survey(shape, steps, angle, seed=seed), np.random.default_rng(seed)
    bins = {
        "inline": survey.bins,
        "crossline": survey.bins.T,
        "descending": survey.bins[::-1, ::-1],
        "shuffled": rng.permutation(survey.bins.size),
    }[sorting].ravel()
    missing = rng.choice(survey.bins.size, 3, replace=False)
    bins = bins[~np.isin(bins, missing[:2])]
    fields = {109: delay, 29: np.where(bins == missing[2], 2, 1)}
    path = survey.write(tmp_path_factory.mktemp("any") / "a.sgy", bins, fields=fields, **options)
    volume = scan_segy(path)
    expected = survey.values.copy()
    expected[np.isin(survey.bins, missing)] = np.nan
    np.testing.assert_array_equal(volume.read(), expected)
    np.testing.assert_array_equal(volume.grid.labels[0], survey.inlines)
    np.testing.assert_array_equal(volume.grid.labels[1], survey.crosslines)
    np.testing.assert_allclose(
        [volume.grid.x, volume.grid.y], [survey.x, survey.y], atol=0.02, rtol=0
    )
    np.testing.assert_allclose(volume.axis, delay / 1000 + 0.004 * np.arange(12), atol=1e-9)


@given(
    st.lists(st.tuples(st.integers(3200, 4300), st.integers(0, 255)), max_size=8),
    st.integers(0, 600),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, changes, cut):
    path = Survey((3, 4)).write(tmp_path_factory.mktemp("damaged") / "a.sgy")
    content = bytearray(path.read_bytes())
    for place, value in changes:
        content[place] = value
    path.write_bytes(content[: len(content) - cut * (cut % 4 == 1)])
    try:
        volume = scan_segy(path)
    except InputError as error:
        assert "a.sgy" in str(error)
    else:
        assert volume.read().shape == (*volume.grid.shape, len(volume.axis))


def test_a_survey_larger_than_the_header_sample_keeps_its_outline(path):
    survey = Survey((130, 150), samples=2)
    rows, columns = np.indices((130, 150))
    inside = abs(rows - 64.5) / 65 + abs(columns - 74.5) / 75 < 1.01
    volume = scan_segy(survey.write(path, survey.bins[inside], numbers=(9, 21)))
    np.testing.assert_array_equal(volume.grid.live, inside)
    np.testing.assert_array_equal(volume.read()[inside], survey.values[inside])
    assert len(volume.index.keys) <= 130


def test_ibm_floats_match_the_worked_example_of_the_format(path):
    write_file(path, np.ones((1, 3)), {}, code=1)
    path.write_bytes(path.read_bytes()[:-12] + bytes.fromhex("c276a000 41100000 00000000"))
    np.testing.assert_array_equal(scan_segy(path).read().ravel(), [-118.625, 1, 0])


@pytest.mark.parametrize(("true", "stated", "name"), [(5, 1, "ieee"), (1, 5, "ibm")])
def test_floats_of_the_other_kind_than_the_header_says_are_caught(path, true, stated, name):
    survey = Survey(samples=100)
    survey.values = np.random.default_rng(1).normal(0, 500, survey.values.shape)
    survey.write(path, code=true, binary={3225: stated})
    with pytest.raises(InputError, match="sample_format"):
        scan_segy(path)
    np.testing.assert_allclose(scan(path, sample_format=name).read(), survey.values, rtol=1e-5)


def test_empty_traces_and_null_samples_are_nan(path):
    survey = Survey()
    survey.values[0, 0], survey.values[1, 1, 1:] = 0, 0
    survey.values[2, 2, 3], survey.values[2, 2, 4] = 1e30, -999.25
    volume = scan(survey.write(path), null=-999.25)
    assert np.argwhere(~volume.grid.live).tolist() == [[0, 0]]
    assert np.isnan(volume.read()).sum() == 12 + 2
    assert scan(path, keep_zero_traces=True).grid.live.all()


def test_dead_traces_with_blank_headers_do_not_stretch_the_grid(path):
    survey = Survey()
    for field in (survey.inline, survey.crossline, survey.x, survey.y, survey.values):
        field[2, 3:6] = 0
    grid = scan_segy(survey.write(path)).grid
    assert grid.shape == (6, 8) and grid.live.sum() == 45
    assert grid.x[2, 4] == pytest.approx(Survey().x[2, 4], abs=0.02)


def test_a_wild_coordinate_is_reported_and_does_not_bend_the_grid(path, caplog):
    survey = Survey()
    survey.x[0, 0] += 5000
    np.testing.assert_allclose(scan_segy(survey.write(path)).grid.x, Survey().x, atol=0.02, rtol=0)
    assert "1 traces have coordinates outside" in caplog.text


def test_feet_become_metres_across_and_down(path):
    survey = Survey()
    volume = scan(survey.write(path, binary={3255: 2, 3217: 10000}), domain="depth")
    assert volume.grid.spacing == pytest.approx((7.62, 3.81), abs=0.01)
    assert volume.axis[1] == pytest.approx(3.048)


def test_line_numbers_in_the_coordinate_bytes_are_not_taken_for_coordinates(path):
    survey = Survey()
    survey.write(
        path, xy=(73, 77), fields={181: survey.inline.ravel(), 185: survey.crossline.ravel()}
    )
    assert scan_segy(path).describe()["header_bytes"]["x"] == 73


def test_the_text_header_or_the_study_can_swap_inline_and_crossline(path):
    survey = Survey()
    survey.write(path, numbers=(193, 189), text="INLINE: BYTES 193-196  XLINE: BYTES 189-192")
    assert scan_segy(path).grid.shape == (6, 8)
    assert scan(path, inline_byte=189, crossline_byte=193).grid.shape == (8, 6)


@pytest.mark.parametrize("fields", [{181: 0, 185: 0}, {89: 3}])
def test_a_file_without_projected_coordinates_says_so(path, caplog, fields):
    cube = open_segy(Survey().write(path, fields=fields))
    assert cube.shape == (6, 8, 12) and "x" not in cube.coords
    assert "seismic.x_byte" in caplog.text


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("C 9 Depth min: -100 max: 0", "depth"),
        ("C 2 SAMPLE INTERVAL: 4 M", "depth"),
        ("C 2 PRE-STACK DEPTH MIGRATION, STRETCHED TO TIME. SOURCE DEPTH 6 M", "time"),
    ],
)
def test_the_domain_comes_from_what_the_text_says_of_the_axis(path, text, domain):
    volume = scan_segy(Survey().write(path, text=text))
    assert (volume.domain, volume.axis[1]) == (domain, 4 if domain == "depth" else 0.004)


def test_a_crooked_line_keeps_its_points_and_its_gaps(path):
    cdp = np.delete(np.arange(60, 20, -1), [10, 11])
    x, y = 5e5 + 12.5 * cdp, 6e6 + 100 * np.sin(cdp / 6)
    write_file(path, np.outer(cdp, np.ones(5)), {21: cdp, 71: -10, 73: 10 * x, 77: 10 * y})
    cube = open_segy(path)
    assert cube.dims == ("trace", "twt")
    np.testing.assert_array_equal(cube.trace[np.isnan(cube[:, 0]).to_numpy()], [49, 50])
    np.testing.assert_array_equal(cube.sel(trace=cdp)[:, 0], cdp)
    np.testing.assert_allclose(cube.y.sel(trace=cdp), y, atol=0.05, rtol=0)


@pytest.mark.parametrize("cut", ["inline", "crossline", "traverse"])
def test_a_line_cut_from_a_cube_places_wells_by_line_numbers(path, cut):
    survey = Survey((20, 20))
    bins = {
        "inline": survey.bins[5],
        "crossline": survey.bins[:, 5],
        "traverse": survey.bins.diagonal(),
    }
    grid = scan_segy(survey.write(path, bins[cut])).grid
    assert grid.shape == (20, 1) and grid.dims == ("trace",)
    assert grid.position(105, 2005) == pytest.approx((survey.x[5, 5], survey.y[5, 5]), abs=0.01)
    with pytest.raises(InputError, match="not on this 2D line"):
        grid.position(115, 2001)


TWICE = np.repeat(np.arange(48), 2)
REFUSALS = {
    "pre-stack": {"bins": TWICE, "fields": {37: np.tile([100, 200], 48)}},
    "duplicate bins": {"bins": [*range(48), 7]},
    "missing.*velocity.sample_interval": {"binary": {3217: 0}},
    "contradict.*sample_interval": {"fields": {117: 2000}},
    "too fine.*sample_interval": {"binary": {3217: 4}},
    "different times": {"fields": {109: np.arange(48)}},
    "swapped in pairs": {"binary": {3297: 0x0201, 3299: 0x0403}},
    "too sparse": {"xy": (), "fields": {189: np.arange(48) ** 5, 193: np.arange(48) ** 4}},
    "cover an area.*inline_byte": {"numbers": ()},
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_file_that_could_be_misread_is_refused(path, message):
    with pytest.raises(InputError, match=message):
        scan_segy(Survey().write(path, **REFUSALS[message]), key="velocity")


def test_overrides_settle_a_contradictory_axis(path):
    Survey().write(path, fields={117: 2000, 109: np.arange(48)})
    axis = scan(path, sample_interval="2 ms", first_sample="-10 ms").axis
    np.testing.assert_allclose(axis[:2], [-0.010, -0.008])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"inline_byte": 181, "crossline_byte": 185}, "too sparse"),
        ({"x_byte": 1, "y_byte": 5}, "no regular grid"),
        ({"inline_byte": 9}, "both inline_byte and crossline_byte"),
        ({"domain": "depth", "sample_interval": "4 ms"}, "mix time and depth"),
        ({"sample_interval": 4}, "with a unit"),
    ],
)
def test_wrong_overrides_are_refused(path, overrides, message):
    with pytest.raises(InputError, match=message):
        open_segy(Survey().write(path), **overrides)


def test_a_truncated_file_is_refused_before_and_after_its_scan(path):
    volume = scan_segy(Survey().write(path))
    path.write_bytes(path.read_bytes()[:-10])
    with pytest.raises(InputError, match="truncated"):
        scan_segy(path)
    with pytest.raises(InputError, match="changed"):
        volume.read()


def test_a_pickled_window_of_a_window_reads_like_slices_of_the_array(path):
    survey = Survey((9, 11))
    volume = scan_segy(survey.write(path, survey.bins.T, code=1))
    window = volume.window(slice(1, 9, 2), slice(2, None), slice(3, None, 2))
    window = pickle.loads(pickle.dumps(window.window(slice(1, None), slice(None, None, 3))))
    expected = survey.values[3:9:2, 2::3, 3::2]
    np.testing.assert_array_equal(window.read(), expected)
    np.testing.assert_array_equal(window.read_traces([2, 0, 2], [1, 1, 1]), expected[[2, 0, 2], 1])
    assert json.loads(json.dumps(window.describe()))["inline"]["first"] == 103


def test_the_lazy_cube_can_be_indexed_in_any_way(path):
    survey = Survey()
    cube = open_segy(survey.write(path))
    assert cube.chunks is not None and cube.dtype == np.float32
    for key in (np.s_[2], np.s_[::-1, 3, ::-2], np.s_[1:3, ::2, 5], np.s_[[4, 1]], np.s_[1, 2, 3]):
        np.testing.assert_array_equal(cube[key], survey.values[key])


def test_around_reads_only_the_nearby_traces_and_interpolates_a_plane_exactly(path):
    survey = Survey((20, 20))
    survey.values[:] = (1500 + (survey.x - 450_000) + 2 * (survey.y - 6_500_000))[..., None]
    x, y = survey.x[8, 8] + np.array([3.0, 7.0]), survey.y[8, 8] + np.array([9.0, 11.0])
    traces, weights, distance = scan_segy(survey.write(path)).around(x, y)
    assert len(traces) <= 6 and not distance.any()
    expected = 1500 + (x - 450_000) + 2 * (y - 6_500_000)
    np.testing.assert_allclose((weights @ traces)[:, 0], expected, atol=0.05)


@pytest.mark.parametrize("scalar", [100, 0, -10000])
def test_a_scalar_that_puts_the_survey_off_the_earth_is_questioned(path, caplog, scalar):
    survey = Survey()
    scan(survey.write(path, fields={71: scalar}))
    assert "coordinate_scalar" in caplog.text
    np.testing.assert_allclose(scan(path, coordinate_scalar=-100).grid.x, survey.x, atol=0.01)


@pytest.mark.parametrize("by_crossline", [False, True])
def test_a_file_cut_between_two_traces_is_questioned(path, caplog, by_crossline):
    survey = Survey()
    order = np.ravel(survey.bins.T if by_crossline else survey.bins)
    scan(survey.write(path, order[3:]))
    assert not caplog.text
    scan(survey.write(path, order[:-3]))
    assert "may be truncated" in caplog.text


@pytest.mark.parametrize(
    ("name", "interval", "doubt"),
    [("stack.sgy", 4000, False), ("stack.sgy", 5000, True), ("full_depth.sgy", 4000, True)],
)
def test_a_cube_that_may_be_in_depth_is_not_read_as_time_in_silence(
    tmp_path, caplog, name, interval, doubt
):
    scan(Survey().write(tmp_path / name, binary={3217: interval}))
    assert ("seismic.domain" in caplog.text) == doubt


@pytest.mark.parametrize("receivers", [False, True])
def test_shot_records_with_coordinates_pass_for_neither_a_line_nor_a_cube(path, receivers):
    shot, channel = np.divmod(np.arange(192), 16)
    fields = {9: shot + 1, 13: channel + 1, 73: 450_000 + 50 * shot, 77: 6_500_000}
    if receivers:
        fields |= {37: 25 * channel, 81: fields[73], 85: 6_500_000 + 25 * channel}
    with pytest.raises(InputError, match="looks pre-stack"):
        scan(write_file(path, np.ones((192, 10)), fields))


@pytest.mark.parametrize(
    ("text", "key", "value"),
    [
        ("Sample interval: 2 ms", "sample_interval", "4 ms"),
        ("Coordinate units: feet", "xy_unit", "m"),
        ("Time min: -1044.00 max: -1000.00 delta: 44", "first_sample", "1000 ms"),
    ],
)
def test_a_text_header_that_contradicts_the_others_is_reported(path, caplog, text, key, value):
    scan(Survey().write(path, text=text), **{key: value})
    assert not caplog.text
    scan(path)
    assert f"seismic.{key}" in caplog.text

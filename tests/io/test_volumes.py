import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppred.errors import InputError
from ppred.io.config import TableSpec
from ppred.io.volumes import read_velocity_picks
from ppred.seismic.grid import Grid

HEADER = "X (m),Y (m),TWT (ms),Vrms (m/s)\n"


def read(folder, text, grid=None, **options):
    (folder / "picks.csv").write_text(text)
    return read_velocity_picks(TableSpec(path=folder / "picks.csv"), grid, "velocity", **options)


def sample(volume, x, y):
    traces, weights, distance = volume.around(np.array(x), np.array(y))
    return weights @ traces, distance


def test_a_lateral_gradient_is_reproduced_inside_and_held_outside(tmp_path):
    corners = [(x, y) for x in (0, 1000, 2000) for y in (0, 1000)]
    rows = [f"{x},{y},{t},{2000 + x / 10 + y / 5}\n" for x, y in corners for t in (500, 2000)]
    volume = pickle.loads(pickle.dumps(read(tmp_path, HEADER + "".join(rows))))
    values, distance = sample(volume, [300, 1700, 500], [800, 100, -250])
    np.testing.assert_allclose(values[:, 250], [2190, 2190, 2050], rtol=1e-6)
    np.testing.assert_allclose(distance, [0, 0, 250])


def test_the_last_interval_velocity_is_held_below_a_short_function(tmp_path):
    # One second at 2000 m/s over rock at 3000 m/s.
    rows = f"0,0,1000,2000\n0,0,2000,{6.5e6**0.5}\n1000,0,3000,2500\n"
    volume = read(tmp_path, HEADER + rows)
    values, _ = sample(volume, [0], [0])
    expected = np.sqrt([(4e6 + 0.5 * 9e6) / 1.5, (4e6 + 2 * 9e6) / 3])
    np.testing.assert_allclose(np.interp([1.5, 3], volume.axis, values[0]), expected, rtol=1e-5)


def test_interval_velocities_in_depth_are_interpolated_linearly(tmp_path):
    volume = read(tmp_path, "Depth (m),Vint (ft/s)\n0,5000\n1000,10000\n", kind="interval")
    values, distance = sample(volume, [123], [456])
    assert (volume.domain, distance[0]) == ("depth", 0)
    assert np.interp(500, volume.axis, values[0]) == pytest.approx(7500 * 0.3048)


def test_picks_are_placed_by_line_numbers_written_once_a_function(tmp_path):
    text = "Inline,Xline,Time (s),Velocity (m/s)\n1,1,1,2000\n,,2,2000\n1,9,1,3000\n,,2,3000\n"
    grid = Grid.regular(range(1, 10), range(1, 10))
    values, _ = sample(read(tmp_path, text, grid), *grid.position([1], [3]))
    np.testing.assert_allclose(values, 2250, rtol=1e-6)


def test_picks_by_cdp_follow_their_line_beyond_its_ends(tmp_path):
    line = Grid.line(25.0 * np.arange(11), 0.0, 100 + np.arange(11))
    volume = read(tmp_path, "CDP,TWT (s),Vrms (m/s)\n120,1,3000\n100,1,2000\n", line)
    np.testing.assert_allclose(sample(volume, [250], [0])[0], 2500, rtol=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "0,0,1000,2.1\n", r"velocity\.units\.velocity"),
        ("TWT (s),Vrms (m/s)\n1000,2000\n", r"velocity\.units\.twt"),
        ("TWT,Vrms (m/s)\n1000,2000\n", "no unit"),
        (HEADER + "0,0,1000,2000\n0,0,1000,2100\n", "repeat"),
        ("CDP,TWT (s),Vrms (m/s)\n1,1,2000\n", "cannot place"),
    ],
)
def test_picks_that_could_be_misread_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_the_kind_chooses_the_column_and_a_header_of_the_other_kind_is_refused(tmp_path):
    both = "TWT (ms),Vrms (m/s),Vint (m/s)\n1000,1800,2100\n2000,2100,2600\n"
    assert read(tmp_path, both).functions[0][1].tolist() == [1800, 2100]
    assert read(tmp_path, both, kind="interval").functions[0][1].tolist() == [2100, 2600]
    with pytest.raises(InputError, match="holds interval velocities"):
        read(tmp_path, "TWT (ms),Vint (m/s)\n1000,2100\n2000,2600\n")


@given(seed=st.integers(0, 1000), feet=st.booleans(), separator=st.sampled_from(",;\t"))
def test_shuffled_picks_in_any_unit_give_their_own_velocities(
    tmp_path_factory, seed, feet, separator
):
    random = np.random.default_rng(seed)
    places, speeds = random.uniform(0, 5000, (5, 2)).round(1), random.uniform(1700, 1900, (5, 3))
    speeds += [0, 400, 800]
    rows = [
        (*place, 1000 * (level + 1), speed / (0.3048 if feet else 1))
        for place, function in zip(places, speeds, strict=True)
        for level, speed in enumerate(function)
    ]
    text = HEADER.replace("m/s", "ft/s" if feet else "m/s")
    text += "".join(",".join(map(str, row)) + "\n" for row in random.permutation(rows))
    volume = read(tmp_path_factory.mktemp("picks"), text.replace(",", separator))
    np.testing.assert_allclose(sample(volume, *places.T)[0][:, 250::250], speeds, rtol=1e-5)

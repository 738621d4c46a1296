import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppred.compute.layout import Blocks


@given(
    st.tuples(st.integers(1, 150), st.integers(1, 150)),
    st.integers(1, 20_000),
    st.none() | st.integers(4, 200),
)
def test_every_trace_is_in_one_block_and_every_chunk_belongs_to_one_block(shape, samples, side):
    blocks = Blocks.cover(shape, samples, side)
    visits = np.zeros(shape, int)
    places = []
    for index in range(len(blocks)):
        for place, part in blocks.chunks(index):
            visits[blocks.window(index)][part] += 1
            places.append(place)
    assert (visits == 1).all()
    assert sorted(places) == list(np.ndindex(*-(-np.array(shape) // blocks.chunk)))


@pytest.mark.parametrize("shape", [(2194, 856), (50_000, 1), (3, 9000), (9000, 3)])
@pytest.mark.parametrize("samples", [200, 1001, 6000])
def test_automatic_blocks_hold_half_a_million_to_two_million_samples(shape, samples):
    rows, columns = Blocks.cover(shape, samples).block
    assert 500_000 < rows * columns * samples < 2_000_000

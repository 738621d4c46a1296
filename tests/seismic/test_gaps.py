import numpy as np

from ppred.seismic.gaps import bridge_gaps

NAN = np.nan


def test_gaps_are_crossed_straight_and_a_dead_trace_stays_dead():
    values = np.array([[NAN, 1, NAN, NAN, 4, NAN], [NAN] * 6], np.float32)
    bridged = bridge_gaps(values)
    np.testing.assert_array_equal(bridged, [[1, 1, 2, 3, 4, 4], [NAN] * 6])
    assert bridged.dtype == np.float32 and np.isnan(values[0, 0])

import gc

import pytest

from ppred.compute.garbage import collecting_seldom


def test_the_collector_is_left_as_it_was_found():
    before = gc.get_threshold(), bool(gc.get_freeze_count())
    with pytest.raises(ZeroDivisionError), collecting_seldom():
        assert gc.get_threshold()[0] > before[0][0]
        raise ZeroDivisionError
    assert (gc.get_threshold(), bool(gc.get_freeze_count())) == before

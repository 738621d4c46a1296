import itertools

import pytest

from tests.study.studies import Variant, truth_of


@pytest.fixture
def variant(field, tmp_path):
    """`variant(key=value)` copies the shared field with those study keys; None drops a key."""
    numbers = itertools.count()
    return lambda **keys: Variant(field, tmp_path / f"field{next(numbers)}", **keys)


@pytest.fixture(scope="session")
def truth(field):
    return truth_of(field)

import os

import pytest

from ppred.compute.fingerprint import fingerprint_file
from ppred.errors import InputError


def test_a_small_file_is_judged_by_its_content_alone(tmp_path):
    for name, text in {"a": "same", "b": "same", "c": "sane"}.items():
        (tmp_path / name).write_text(text)
    os.utime(tmp_path / "b", (0, 0))
    a, b, c = (fingerprint_file(tmp_path / name) for name in "abc")
    assert a == b != c


def test_a_large_file_is_judged_by_its_time_and_by_pieces(tmp_path):
    path = tmp_path / "stack.sgy"

    def edited(position, time):
        with path.open("r+b") as file:
            file.seek(position)
            file.write(b"1")
        os.utime(path, (time, time))
        return fingerprint_file(path)

    path.touch()
    first = edited(10**8, time=1)
    assert fingerprint_file(path) == first
    assert len({first, edited(10**8 - 1, time=1), edited(100_000, time=2)}) == 3


def test_a_changed_chunk_changes_the_fingerprint_of_a_store(tmp_path):
    (tmp_path / "cube").mkdir()
    (tmp_path / "cube/0.0").write_text("1")
    before = fingerprint_file(tmp_path)
    (tmp_path / "cube/0.0").write_text("22")
    assert fingerprint_file(tmp_path) != before


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.sgy: cannot be read"):
        fingerprint_file(tmp_path / "gone.sgy")

import logging
import os
import time

import psutil
import pytest

from ppred.compute import forks
from ppred.compute.options import ComputeOptions
from ppred.compute.workers import Workers
from ppred.errors import InputError
from ppred.warning import collect_warnings, warn
from tests.compute.builders import kill_self, wait_until

pytestmark = pytest.mark.skipif(not forks.available(), reason="needs fork")
TWO = ComputeOptions(workers=2)


def test_results_warnings_and_messages_come_in_the_order_of_the_items(caplog):
    def square(number):
        time.sleep(0.1 * (number == 0))
        warn("odd", f"Item {number}.")
        logging.getLogger("ppred.test").info(f"Message {number}.")
        return number**2, os.getpid()

    steps = []
    caplog.set_level("INFO", "ppred")
    with collect_warnings() as warnings:
        found = Workers(TWO).map(square, range(3), lambda *step: steps.append(step))
    assert [value for value, _ in found] == [0, 1, 4]
    assert os.getpid() not in {process for _, process in found}
    assert [(own.code, own) for own in warnings] == [("odd", f"Item {n}.") for n in range(3)]
    assert caplog.messages == [f"{kind} {n}." for n in range(3) for kind in ("Item", "Message")]
    assert steps == [(0, 3), (1, 3), (2, 3), (3, 3)]


def test_more_items_than_are_queued_at_once_are_all_done():
    steps = []
    found = Workers(TWO).map(abs, range(-1500, 0), lambda done, total: steps.append(done))
    assert (found, steps) == (list(range(1500, 0, -1)), list(range(1501)))


def test_an_error_stops_the_other_workers(tmp_path):
    def work(number):
        if number:
            (tmp_path / "draft").write_text(str(os.getpid()))
            (tmp_path / "draft").replace(tmp_path / "busy")
            time.sleep(100)
        wait_until((tmp_path / "busy").exists)
        raise InputError("a bad well")

    with pytest.raises(InputError, match="a bad well"):
        Workers(TWO).map(work, range(2))
    assert not psutil.pid_exists(int((tmp_path / "busy").read_text()))


def test_a_worker_that_dies_is_reported():
    with pytest.raises(InputError, match=r"died.*compute\.workers"):
        Workers(TWO).map(lambda number: kill_self(), range(2))

import os
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import ThreadpoolController

from vncore.errors import Cancelled
from vncore.pipeline import run_pipeline
from vncore.runtime import threads
from vncore.runtime.threads import in_parallel, own_threads
from vncore.settings import Settings
from vncore.simulation import BlockModel

PATIENCE = 20  # Seconds after which a thread that waits for another has been forgotten.


@pytest.fixture
def blas_threads():
    """Starts BLAS on three threads, and tells how many it has."""
    blas = ThreadpoolController().select(user_api="blas")
    if not blas.info():
        pytest.skip("this BLAS has no thread limit to set")

    def count():
        return {library["num_threads"] for library in blas.info()}

    def elsewhere(call):  # A thread that sets the limit keeps others from changing it while it lives.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(call).result()

    limit = elsewhere(lambda: blas.limit(limits=3))
    yield count
    elsewhere(limit.restore_original_limits)


@pytest.fixture
def three_threads(monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 3)


def test_overlapping_jobs_keep_blas_on_one_thread_and_then_give_it_back(blas_threads):
    jobs, before = [own_threads(), own_threads()], set(threading.enumerate())
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        first.submit(jobs[0].__enter__).result()
        second.submit(jobs[1].__enter__).result()
        first.submit(jobs[0].__exit__, None, None, None).result()
        assert second.submit(blas_threads).result() == {1}
        second.submit(jobs[1].__exit__, None, None, None).result()
        assert blas_threads() == {3}
    assert set(threading.enumerate()) <= before


def test_a_run_holds_blas_from_start_to_end_even_if_cancelled(blas_threads):
    pair, seen = BlockModel(vertices=40).sample(np.random.default_rng(0)), set()

    def look(activity, share):
        seen.update(blas_threads())
        if share == 1:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_pipeline(pair.g1, pair.g2, Settings(refine=False, d1=2, d2=2, k1=2, k2=2), look)
    assert (seen, blas_threads()) == ({1}, {3})


def test_items_are_worked_on_together_and_come_back_in_order(three_threads):
    meeting = threading.Barrier(3, timeout=PATIENCE)

    def work(item):
        meeting.wait()
        return in_parallel(lambda factor: item * factor, range(4))

    assert in_parallel(work, range(6)) == [[0, i, 2 * i, 3 * i] for i in range(6)]


def test_a_nested_call_keeps_nothing_alive_while_the_helpers_are_busy(three_threads):
    meeting = threading.Barrier(3, timeout=PATIENCE)

    def work(_):
        meeting.wait()
        gone = weakref.ref(in_parallel(np.ones, [1, 2])[0])() is None
        meeting.wait()
        return gone

    assert all(in_parallel(work, range(3)))


def test_the_first_failure_is_raised_and_ends_the_work(three_threads):
    begun = []

    def work(item):
        begun.append(item)
        if item >= 5:
            raise ValueError(item)

    with pytest.raises(ValueError, match=r"^5$"):
        in_parallel(work, range(100))
    assert len(begun) <= 5 + 3


def test_the_command_line_starts_blas_on_one_thread():
    script = (
        "from vncore.cli import main; main(['--version']); import numpy, threadpoolctl; "
        "print(max((each['num_threads'] for each in threadpoolctl.threadpool_info()), default=1))"
    )
    variables = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    assert subprocess.check_output([sys.executable, "-c", script], env=variables).split()[-1] == b"1"

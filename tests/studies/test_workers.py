import math
import multiprocessing
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from importlib.metadata import PackageNotFoundError

import pytest

from vncore.errors import Cancelled, InputError, NotEnoughMemory
from vncore.runtime import machine
from vncore.studies import cluster as clusters
from vncore.studies import runner
from vncore.studies.executors import Workers
from vncore.studies.runner import run_study


def outcome(result):
    return result.summary(), result.runs_table(), result.curves_table()


def test_processes_started_from_a_thread_give_the_same_results(small_study, small_result):
    shares = []
    with ThreadPoolExecutor(1) as thread:
        result = thread.submit(
            run_study, small_study, lambda _, share: shares.append(share), workers=2
        ).result()
    assert outcome(result) == outcome(small_result)
    assert shares == sorted(shares) and shares[-1] == 1


@pytest.mark.parametrize("workers", [1, 2])
def test_cancelling_leaves_no_process(small_study, workers):
    before, calls = set(multiprocessing.active_children()), []

    def cancel_soon(activity, share):
        calls.append(share)
        if len(calls) == 50:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_study(replace(small_study, runs=1000), cancel_soon, workers=workers)
    assert set(multiprocessing.active_children()) <= before


def test_a_worker_that_dies_gives_a_clear_error(small_study):
    before = set(multiprocessing.active_children())

    def kill_the_workers(activity, share):
        if share > 0:
            for process in set(multiprocessing.active_children()) - before:
                process.kill()

    with pytest.raises(InputError, match="worker process ended"):
        run_study(replace(small_study, runs=200), kill_the_workers, workers=2)


@pytest.fixture
def hungry_runs(monkeypatch):
    """Simulates 10 GB of free memory and processes that need 4 GB each. Lists the pools that are started."""
    pools = []

    @contextmanager
    def processes(count, memory_each):
        pools.append((count, memory_each))
        with ThreadPoolExecutor(1) as thread:
            yield Workers(thread, memory_each)

    monkeypatch.setattr(runner, "local_processes", processes)
    monkeypatch.setattr(machine, "memory_available", lambda: 10**10)
    monkeypatch.setattr(machine, "memory_used", lambda: 4 * 10**9)
    return pools


def test_workers_share_the_memory_and_fewer_go_on_if_it_is_short(small_study, small_result, hungry_runs):
    activities = set()
    result = run_study(small_study, lambda activity, _: activities.add(activity), workers=5)
    assert hungry_runs == [(5, 2e9), (2, 5e9)]
    assert "Run 1 of 6, 2 at a time to fit in memory" in activities
    assert outcome(result) == outcome(small_result)


def test_a_run_too_large_even_alone_ends_the_study_unless_the_user_insists(
    small_study, hungry_runs, monkeypatch
):
    monkeypatch.setattr(machine, "memory_available", lambda: 10**9)
    with pytest.raises(NotEnoughMemory):
        run_study(small_study, workers=2)
    assert not run_study(replace(small_study, runs=1), workers=2, memory_limit=math.inf).trials[0].failure
    assert [count for count, _ in hungry_runs] == [2, 1, 2]


@pytest.fixture
def cluster_in_this_process(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp",
        scheduler_port=0,
        processes=False,
        n_workers=1,
        threads_per_worker=1,
        memory_limit=10**11,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path),
    ) as cluster:
        yield cluster


def test_a_cluster_that_loses_its_last_worker_says_so_and_gives_up(
    small_study, cluster_in_this_process, monkeypatch
):
    monkeypatch.setattr(clusters, "REJOIN_SECONDS", 1.5)
    activities, began = set(), time.monotonic()

    def lose_the_worker(activity, share):
        assert time.monotonic() - began < 120, "the study waits for ever"
        activities.add(activity)
        if share > 0:
            cluster_in_this_process.scale(0)

    with pytest.raises(InputError, match="lost its last worker, and none joined"):
        run_study(
            replace(small_study, runs=50),
            lose_the_worker,
            scheduler=cluster_in_this_process.scheduler_address,
        )
    assert "The cluster has lost its last worker; waiting for another to join" in activities


def test_a_scheduler_without_the_package_is_named(small_study, cluster_in_this_process, monkeypatch):
    def version_except_on_the_scheduler(name, dask_scheduler=None):
        if dask_scheduler is not None:
            raise PackageNotFoundError(name)
        return "1.2.3"

    monkeypatch.setattr(clusters, "version", version_except_on_the_scheduler)
    with pytest.raises(InputError, match=r"The scheduler at .* lacks Vertex Nominator 1\.2\.3"):
        run_study(small_study, scheduler=cluster_in_this_process.scheduler_address)


def test_a_dask_cluster_gives_the_same_results(small_study, small_result, tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        host="127.0.0.1",
        scheduler_port=0,
        n_workers=1,
        threads_per_worker=1,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path),
    ) as cluster:
        result = run_study(small_study, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 6
    assert outcome(result) == outcome(small_result)


@pytest.fixture
def closed_address(monkeypatch):
    """A loopback port that is ours and that nothing listens on."""
    pytest.importorskip("distributed")
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 0.5)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def test_an_unreachable_scheduler_gives_a_clear_error(small_study, closed_address):
    activities = set()
    with pytest.raises(InputError, match=f"Could not reach a Dask scheduler at {closed_address}"):
        run_study(small_study, lambda activity, _: activities.add(activity), scheduler=closed_address)
    assert activities == {"Connecting to the scheduler"}


@pytest.mark.parametrize("address", ["", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_refused(small_study, address):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="not a scheduler's address"):
        run_study(small_study, scheduler=address)

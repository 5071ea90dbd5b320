import multiprocessing
import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from vncore.errors import Cancelled, InputError
from vncore.studies import cluster as clusters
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


def test_a_dask_cluster_gives_the_same_results(small_study, small_result, tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        host="127.0.0.1",
        scheduler_port=0,
        n_workers=2,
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

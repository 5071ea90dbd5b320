"""Runs a study, here or on workers, with progress and cancellation."""

from __future__ import annotations

from concurrent.futures import FIRST_EXCEPTION, wait
from dataclasses import replace

from vncore.errors import InputError, NotEnoughMemory
from vncore.runtime import machine
from vncore.runtime.progress import SILENT, Progress, ProgressCallback
from vncore.studies.cluster import cluster
from vncore.studies.design import Study
from vncore.studies.executors import POLL_SECONDS, Workers, local_processes
from vncore.studies.results import StudyResult
from vncore.studies.trials import Trial, run_trials


def run_study(
    study: Study,
    progress: ProgressCallback | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    memory_limit: float | None = None,
) -> StudyResult:
    """Run on the Dask `scheduler` if given, or else on `workers` processes: by default one per core.

    One worker means this process. Fewer are used if they would not fit in memory together, unless
    `memory_limit` says what each may hold. `progress` is called several times a second, from the calling
    thread.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers is {workers}; give a whole number of at least 1.")
    runs = _Runs(study, Progress(progress), memory_limit)
    if scheduler is not None:
        with cluster(scheduler, runs.announce) as remote:
            runs.gather(remote)
    elif workers == 1:
        runs.compute_here()
    else:
        _share_this_machine(runs, min(machine.process_count(workers), len(runs.tasks)))
    trials = [trial for number in sorted(runs.done) for trial in runs.done[number]]
    if all(trial.failure for trial in trials):
        raise InputError(f"No run of the study could be made. {trials[0].failure}")
    runs.announce("Study finished")
    return StudyResult(study, tuple(trials))


def _share_this_machine(runs: _Runs, count: int) -> None:
    """Give each process an equal share of the memory. If a run needs more, go on with fewer processes."""
    free = machine.memory_available()
    while True:
        try:
            with local_processes(count, free / count) as local:
                return runs.gather(local)
        except NotEnoughMemory as refusal:
            if count == 1:
                raise
            count = max(min(count - 1, free // refusal.peak), 1)
            runs.remark = f", {count} at a time to fit in memory"


class _Runs:
    """A study cut into one task for each run of each scenario, and those that are done."""

    def __init__(self, study: Study, bar: Progress, memory_limit: float | None) -> None:
        self.tasks = [
            (replace(study, scenarios=(each,)), run) for run in range(study.runs) for each in study.scenarios
        ]
        self.done: dict[int, list[Trial]] = {}
        self.remark = ""
        self._bar, self._memory_limit = bar, memory_limit

    def announce(self, activity: str) -> None:
        self._stretch(activity)()

    def compute_here(self) -> None:
        for number, task in enumerate(self.tasks):
            self.done[number] = run_trials(*task, self._stretch(), self._memory_limit)

    def gather(self, workers: Workers) -> None:
        """Have the workers do what is left."""
        numbers, limit = {}, self._memory_limit or workers.memory_each
        for number, task in enumerate(self.tasks):
            if number not in self.done:
                self._stretch()()
                numbers[workers.executor.submit(run_trials, *task, SILENT, limit)] = number
        pending = set(numbers)
        while pending:
            self._stretch(workers.hindrance())()
            finished, pending = wait(pending, POLL_SECONDS, FIRST_EXCEPTION)
            for future in finished:
                self.done[numbers[future]] = future.result()

    def _stretch(self, activity: str = "") -> Progress:
        done, total = len(self.done), len(self.tasks)
        return self._bar.part(
            done / total, (done + 1) / total, activity or f"Run {done + 1} of {total}{self.remark}"
        )

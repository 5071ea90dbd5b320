"""Runs a study, here or on workers, with progress and cancellation."""

from __future__ import annotations

from concurrent.futures import FIRST_EXCEPTION, Executor, wait
from dataclasses import replace

from vncore.errors import InputError
from vncore.runtime.machine import core_count
from vncore.runtime.progress import Progress, ProgressCallback
from vncore.studies.design import Study
from vncore.studies.executors import POLL_SECONDS, cluster, local_processes
from vncore.studies.results import StudyResult
from vncore.studies.trials import Trial, run_trials


def run_study(
    study: Study,
    progress: ProgressCallback | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> StudyResult:
    """Run on the Dask `scheduler` if given, or else on `workers` processes: by default one per core.

    One worker means this process. `progress` is called several times a second, from the calling thread.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers is {workers}; give a whole number of at least 1.")
    tasks = [
        (replace(study, scenarios=(each,)), run) for run in range(study.runs) for each in study.scenarios
    ]
    bar = Progress(progress)
    if scheduler is not None:
        with cluster(scheduler, lambda activity: bar.part(0, 0, activity)()) as executor:
            trials = _gather(executor, tasks, bar)
    elif workers == 1:
        trials = []
        for done, task in enumerate(tasks):
            trials += run_trials(*task, _stretch(bar, done, len(tasks)))
    else:
        with local_processes(min(workers or core_count(), len(tasks))) as executor:
            trials = _gather(executor, tasks, bar)
    if all(trial.failure for trial in trials):
        raise InputError(f"No run of the study could be made. {trials[0].failure}")
    bar.part(1, 1, "Study finished")()
    return StudyResult(study, tuple(trials))


def _gather(executor: Executor, tasks: list[tuple[Study, int]], bar: Progress) -> list[Trial]:
    futures = []
    for task in tasks:
        _stretch(bar, 0, len(tasks))()
        futures.append(executor.submit(run_trials, *task))
    pending = set(futures)
    while pending:
        _stretch(bar, len(futures) - len(pending), len(futures))()
        finished, pending = wait(pending, POLL_SECONDS, FIRST_EXCEPTION)
        for future in finished:
            future.result()
    return [trial for future in futures for trial in future.result()]


def _stretch(bar: Progress, done: int, total: int) -> Progress:
    return bar.part(done / total, (done + 1) / total, f"Run {done + 1} of {total}")

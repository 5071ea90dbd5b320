"""One run of one scenario: a pair is drawn and every method is scored on it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from vncore.errors import InputError, NotEnoughMemory
from vncore.pipeline import run_pipeline
from vncore.reporting.evaluation import REPORTED_DEPTHS, evaluate
from vncore.reporting.labels import precision_by_label
from vncore.result import Result
from vncore.runtime.cache import StageCache
from vncore.runtime.progress import SILENT, Progress, ProgressCallback
from vncore.runtime.threads import own_threads
from vncore.simulation.pair import SimulatedPair
from vncore.studies.design import Method, Study
from vncore.studies.series import Panel, illustration

HITS = "hits@k"
TARGETS = "targets' "  # starts the name of a measure that is taken on the attacked vertices alone
REPORTED_PRECISION = 50


@dataclass(frozen=True, eq=False)
class Trial:
    """One method on one pair. Curves and their chance levels go by what they measure."""

    scenario: str
    method: str
    run: int
    scores: Mapping[str, float] = field(default_factory=dict)
    curves: Mapping[str, np.ndarray] = field(default_factory=dict)
    chance: Mapping[str, np.ndarray] = field(default_factory=dict)
    illustration: tuple[Panel, ...] = ()
    warnings: tuple[str, ...] = ()
    failure: str | None = None  # why the method refused this pair


def run_trials(
    study: Study, run: int, progress: Progress = SILENT, memory_limit: float | None = None
) -> list[Trial]:
    """Every method on the pair that the study's one scenario gives in this run.

    The random streams depend on the study's seed and the run alone, so the outcome is the same in any
    process and whatever else the study holds.
    """
    (scenario,) = study.scenarios
    for_pair, for_methods = np.random.default_rng([study.random_seed, run]).spawn(2)
    random_seed = int(for_methods.integers(2**31))
    trials, cache, share = [], StageCache(), 1 / len(study.methods)
    with own_threads():
        pair = scenario.model.sample(for_pair, progress.part(0, 0))
        offered = [pair.truth[i] for i in for_methods.permutation(len(pair.truth))]
        for number, method in enumerate(study.methods):
            _check_seeds(method, len(offered))
            settings = replace(method.settings, random_seed=random_seed, seeds=tuple(offered[: method.seeds]))
            trial = Trial(scenario.name, method.name, run)
            report = _without_stage_names(progress.part(number * share, (number + 1) * share))
            try:
                result = run_pipeline(pair.g1, pair.g2, settings, report, cache, memory_limit=memory_limit)
            except NotEnoughMemory:
                raise  # It says nothing about the method.
            except InputError as refusal:
                trials.append(replace(trial, failure=str(refusal)))
            else:
                trials.append(_scored(trial, study, pair, result))
    return trials


def _without_stage_names(progress: Progress) -> ProgressCallback:
    return lambda _, done: progress(done)


def _check_seeds(method: Method, true_pairs: int) -> None:
    if method.seeds >= true_pairs:
        raise InputError(
            f'"{method.name}" takes {method.seeds} seeds from {true_pairs} true pairs, which leaves none to '
            "score. Use fewer seeds or larger graphs."
        )


def _scored(trial: Trial, study: Study, pair: SimulatedPair, result: Result) -> Trial:
    evaluation = evaluate(result, pair.truth, pair.contamination if pair.noise else None)
    scores = evaluation.scores()
    hits = HITS
    if pair.subjects:
        counterparts = dict(pair.truth)
        of_targets = evaluate(result, [(name, counterparts[name]) for name in pair.subjects])
        if of_targets.pairs:
            scores = {f"{TARGETS}hits@{k}": of_targets.hits(k) for k in REPORTED_DEPTHS} | scores
            evaluation, hits = of_targets, TARGETS + HITS
    if study.label is None:
        curves, chance = {hits: evaluation.curve(study.depth)}, {hits: evaluation.chance(study.depth)}
    else:
        curves, chance = {}, {}
        for label, precision in precision_by_label(result, study.label, study.depth).items():
            group = f"{study.label} = {label}"
            measure, k = f"precision@k ({group})", min(REPORTED_PRECISION, len(precision.curve))
            curves[measure], chance[measure] = (
                precision.curve,
                np.full(len(precision.curve), precision.chance),
            )
            scores[f"precision@{k} ({group})"] = float(precision.curve[k - 1])
    drawn = illustration(pair, result) if study.illustrate and trial.run == 0 else ()
    return replace(
        trial,
        scores=scores,
        curves=curves,
        chance=chance,
        illustration=drawn,
        warnings=pair.warnings + result.warnings,
    )

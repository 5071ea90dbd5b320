"""A finished study: means with intervals, paired differences, tables and panels."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from vncore.studies.design import Study, Sweep
from vncore.studies.series import Panel, curve_panel, mean_with_interval, sweep_panel
from vncore.studies.trials import HITS, TARGETS, Trial

Table = tuple[tuple[str, ...], list[tuple[Any, ...]]]
"""A header and rows, as `vncore.io.write_table` takes them."""

_PANELS_PER_ROW = 3


class Estimate(NamedTuple):
    """A mean over runs with its 95% interval. A method such as "A minus B" is a paired difference."""

    scenario: str
    measure: str
    method: str
    mean: float
    low: float | None
    high: float | None
    runs: int


class _Sample(NamedTuple):
    scenario: str
    measure: str
    method: str
    values: np.ndarray  # runs along the first axis
    is_difference: bool

    def estimate(self) -> tuple[np.ndarray, np.ndarray | None, np.ndarray | None]:
        return mean_with_interval(self.values, differences=self.is_difference)


def _table(header: tuple[str, ...], rows: Iterable[tuple[Any, ...]]) -> Table:
    return header, [
        tuple(round(cell, 5) if isinstance(cell, float) else cell for cell in row) for row in rows
    ]


@dataclass(frozen=True, eq=False)
class StudyResult:
    study: Study
    trials: tuple[Trial, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Warnings about the files, runs that a method refused, and each method's commonest warning."""
        lines = list(self.study.warnings)
        for method in self.study.methods:
            trials = [trial for trial in self.trials if trial.method == method.name]
            if failures := [trial.failure for trial in trials if trial.failure]:
                lines.append(
                    f"{method.name}: {len(failures)} of {len(trials)} runs failed and are missing from its "
                    f"means. {failures[0]}"
                )
            if warned := [trial.warnings for trial in trials if trial.warnings]:
                commonest, _ = Counter(text for texts in warned for text in texts).most_common(1)[0]
                lines.append(
                    f"{method.name}: {len(warned)} of {len(trials)} runs warned, such as: {commonest}"
                )
        return tuple(lines)

    def summary(self) -> list[Estimate]:
        estimates = []
        for sample in self._samples(lambda trial: trial.scores):
            mean, *bounds = sample.estimate()
            low, high = (None if bound is None else float(bound) for bound in bounds)
            estimates.append(Estimate(*sample[:3], float(mean), low, high, len(sample.values)))
        return estimates

    def summary_table(self) -> Table:
        return _table(Estimate._fields, self.summary())

    def runs_table(self) -> Table:
        """One row per method and run, with its figures and whatever went wrong."""
        measures = list(dict.fromkeys(name for trial in self.trials for name in trial.scores))
        rows = [
            (t.scenario, t.method, t.run + 1, *map(t.scores.get, measures), " ".join(t.warnings), t.failure)
            for t in self.trials
        ]
        return _table(("scenario", "method", "run", *measures, "warnings", "failure"), rows)

    def curves_table(self) -> Table:
        """The plotted means: one row per curve and k."""
        rows = []
        for sample in self._samples(lambda trial: trial.curves):
            columns = (*sample.estimate(), self._chance(sample))
            for k in range(sample.values.shape[1]):
                rows.append((*sample[:3], k + 1, *(None if c is None else float(c[k]) for c in columns)))
        return _table(("scenario", "measure", "method", "k", "mean", "low", "high", "chance"), rows)

    def panels(self) -> list[Panel]:
        """A column per scenario and measure, holding each method and then the differences.

        A single column is laid out in rows instead, and an illustration takes a row of its own. Sweeps get a
        column each, and a row per method.
        """
        if drawn := [trial for trial in self.trials if trial.illustration]:
            return [
                replace(panel, subtitle=f"{trial.scenario}; {trial.method}", row=row, column=column)
                for row, trial in enumerate(drawn)
                for column, panel in enumerate(trial.illustration)
            ]
        samples = list(self._samples(lambda trial: trial.curves))
        if swept := self._sweep_panels(samples):
            return swept
        columns = list(dict.fromkeys(sample[:2] for sample in samples))
        rows = list(dict.fromkeys(sample.method for sample in samples))
        panels = []
        for sample in samples:
            row, column = rows.index(sample.method), columns.index(sample[:2])
            if len(columns) == 1:
                row, column = divmod(row, _PANELS_PER_ROW)
            panel = curve_panel(sample.method, sample.measure, sample.values, self._chance(sample))
            panels.append(replace(panel, subtitle=sample.scenario, row=row, column=column))
        return panels

    def _sweep_panels(self, samples: Iterable[_Sample]) -> list[Panel]:
        scenarios = {each.name: each for each in self.study.scenarios}
        curves: dict[tuple[Sweep, str], dict[float, np.ndarray]] = defaultdict(dict)
        chances: dict[Sweep, list[float]] = defaultdict(list)
        for sample in samples:
            scenario, chance = scenarios[sample.scenario], self._chance(sample)
            if (sweep := scenario.sweep) and sample.measure == TARGETS + HITS and chance is not None:
                curves[sweep, sample.method][getattr(scenario.model, sweep.parameter)] = sample.values[:, 0]
                chances[sweep].append(chance[0])
        methods = list(dict.fromkeys(method for _, method in curves))
        panels = []
        for (sweep, method), runs in curves.items():
            panel = sweep_panel(
                sweep.name, sweep.caption, f"{TARGETS}hits@1", runs, float(np.mean(chances[sweep]))
            )
            panels.append(
                replace(panel, subtitle=method, row=methods.index(method), column=list(chances).index(sweep))
            )
        return panels

    def _chance(self, sample: _Sample) -> np.ndarray | None:
        if sample.is_difference:
            return None
        trials = (trial for trial in self.trials if trial.scenario == sample.scenario)
        return np.mean([t.chance[sample.measure] for t in trials if sample.measure in t.chance], axis=0)

    def _samples(self, figures: Callable[[Trial], Mapping[str, Any]]) -> Iterator[_Sample]:
        """Per scenario and measure: each method's runs, then the first method's less each other's."""
        first, *others = (method.name for method in self.study.methods)
        for scenario in self.study.scenarios:
            found: dict[str, dict[str, dict[int, Any]]] = defaultdict(lambda: defaultdict(dict))
            for trial in self.trials:
                if trial.scenario == scenario.name:
                    for measure, value in figures(trial).items():
                        found[measure][trial.method][trial.run] = value
            for measure, runs in found.items():
                for method in (first, *others):
                    if runs[method]:
                        yield _Sample(
                            scenario.name, measure, method, np.array([*runs[method].values()]), False
                        )
                for other in others:
                    if paired := [
                        value - runs[other][r] for r, value in runs[first].items() if r in runs[other]
                    ]:
                        yield _Sample(
                            scenario.name, measure, f"{first} minus {other}", np.array(paired), True
                        )

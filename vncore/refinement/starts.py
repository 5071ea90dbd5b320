"""The starting points worth trying, the likeliest first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from vncore.cache import StageCache
from vncore.errors import InputError
from vncore.progress import Progress
from vncore.refinement.network import Network
from vncore.refinement.pairs import Pairs
from vncore.refinement.priors import structural_prior
from vncore.refinement.problem import SMALL_CELLS, Fit
from vncore.refinement.residual import BlockGuess, align_residuals, is_block_like
from vncore.refinement.solver import finish, from_prior, from_structure
from vncore.refinement.task import Task
from vncore.settings import Trim
from vncore.spectral.mahalanobis import distances
from vncore.spectral.procedure import run_spectral
from vncore.spectral.results import SpectralRun

STRUCTURE = "local structure"
_TRIM_NAMES: dict[Trim, str] = {
    "model": "model trimming",
    "diffuse": "diffuse trimming",
    "two-stage": "two-stage trimming",
    "degree": "degree trimming",
    "none": "no trimming",
}
_LOW, _HIGH = 0.55, 0.7  # Edge correlations to assume. The low one finds most pairs.


@dataclass(frozen=True, eq=False)
class Trial:
    name: str
    solve: Callable[[Progress], Fit | None]  # None: the start led nowhere
    run: SpectralRun | None = None  # the trim that it starts from, if any


@dataclass(frozen=True, eq=False)
class Starts:
    """Lists trials lazily, in waves. The trials of one wave can run side by side."""

    task: Task
    run: SpectralRun
    cache: StageCache
    progress: Progress  # for the further spectral runs that listing needs

    def waves(self) -> Iterator[list[Trial]]:
        problem = self.task.problem
        g1 = Network.of(self.task.g1.adjacency, weighted=False)
        block_like = problem.affords_dense and is_block_like(g1, self.run.clustering1.labels)
        opening = [[self._structure()]]
        if block_like:
            opening.insert(0 if problem.dense else 1, [self._blocks(self.run, "paired", _LOW)])
        yield from opening
        if block_like:
            yield from self._other_block_readings()
        yield self._second_opinions()

    def _other_block_readings(self) -> Iterator[list[Trial]]:
        yield [self._blocks(self.run, "unpaired", _LOW), self._blocks(self.run, "unpaired", _HIGH)]
        if self.task.problem.cells > 4 * SMALL_CELLS:
            return
        for run in self._other_runs():
            yield [self._blocks(run, "paired", _LOW), self._blocks(run, "unpaired", _HIGH)]
        yield [self._blocks(self.run, "paired", _HIGH), self._blocks(self.run, "untrimmed", _HIGH)]

    def _other_runs(self) -> Iterator[SpectralRun]:
        """Runs that vary what the user left automatic. A wrong d or K is the usual reason a trim fails."""
        task, given, d = self.task, self.task.settings, self.run.embedding1.dimension
        first = replace(given, trim=self.run.trim)
        if given.block_match or given.keep_blocks:
            return
        options = [replace(first, trim="two-stage")] if given.trim == "auto" else []
        if not any((given.d1, given.d2, given.k1, given.k2)):
            options += [replace(first, d1=k, d2=k, k1=k) for k in (d, d + 1, d + 2)]
        seen = [self.run]
        for settings in options:
            with suppress(InputError):  # The graphs are too small for this variation.
                run = run_spectral(task.g1, task.g2, settings, self.progress, self.cache)
                if not any(_same_reading(run, other) for other in seen):
                    seen.append(run)
                    yield run

    def _second_opinions(self) -> list[Trial]:
        task, problem = self.task, self.task.problem
        trials = [self._structure(blur=1)]
        if problem.cells <= 500 * SMALL_CELLS:
            trials.append(self._structure(blur=2))
        if problem.dense:
            trials.append(Trial(_TRIM_NAMES[self.run.trim], self._from_positions, self.run))
        if task.weighted:
            trials.append(Trial(f"{STRUCTURE} without weights", self._without_weights, self._named_run))
        if len(problem.pins.known):
            trials.append(Trial("the known pairs", self._from_known))
        return trials

    def last_resort(self) -> list[Trial]:
        """For mid-sized graphs whose hubs gave no lead: every pair, at many times the cost."""
        problem = self.task.problem
        if problem.dense or problem.cells > 8 * SMALL_CELLS:
            return []
        prior = structural_prior(problem.x.features, problem.y.features)
        return [Trial(f"{STRUCTURE}, over all pairs", partial(from_prior, problem, prior))]

    @property
    def _named_run(self) -> SpectralRun | None:
        """The trim that the user asked for by name, which every start then respects."""
        return None if self.task.settings.trim == "auto" else self.run

    @property
    def _columns(self) -> np.ndarray:
        if self._named_run and not self.task.swapped:
            return self.run.kept
        return np.ones(self.task.problem.y.size, bool)

    def _structure(self, blur: int = 0) -> Trial:
        rng = self.task.rng(f"blur {blur}") if blur else None
        return Trial(
            STRUCTURE, partial(from_structure, self.task.problem, self._columns, rng=rng), self._named_run
        )

    def _without_weights(self, progress: Progress) -> Fit:
        fit = from_structure(self.task.posed(weighted=False), self._columns, progress.part(0, 0.6))
        return finish(self.task.problem, fit.matches, progress.part(0.6, 1))

    def _from_known(self, progress: Progress) -> Fit:
        problem = self.task.problem
        if problem.dense:
            return from_prior(
                problem, 0.15 * structural_prior(problem.x.features, problem.y.features), progress
            )
        return finish(problem, problem.pins.known, progress)

    def _from_positions(self, progress: Progress) -> Fit:
        """Start from the paper's ranking."""
        distance = distances(self.run, np.arange(self.task.g1.vertex_count)).astype(np.float32)
        prior = -0.5 * np.minimum(distance**2, 40) - np.float32(5) * ~self.run.kept
        return from_prior(
            self.task.problem, np.ascontiguousarray(prior.T if self.task.swapped else prior), progress
        )

    def _blocks(self, run: SpectralRun, pairing: str, correlation: float) -> Trial:
        blocks1 = run.clustering1.labels
        if run.matching is None or run.blocks2 is None or pairing == "untrimmed":
            blocks1, blocks2 = np.split(run.joint.labels, [len(blocks1)])
            allowed = np.eye(run.joint.count, dtype=bool)
        else:
            blocks2 = run.blocks2
            allowed = np.eye(len(run.matching.b2), dtype=bool)[list(run.matching.chosen.blocks)]
        if pairing != "untrimmed":
            blocks2 = np.where(run.kept, blocks2, -1)
        guess = self.task.turn(BlockGuess(blocks1, blocks2, allowed | (pairing == "unpaired")))

        def solve(progress: Progress) -> Fit | None:
            found: Pairs | None = align_residuals(
                self.task.problem, guess, correlation, progress.part(0, 0.7)
            )
            return None if found is None else finish(self.task.problem, found, progress.part(0.7, 1))

        if pairing == "untrimmed":
            return Trial("the blocks, untrimmed", solve)
        return Trial(
            _TRIM_NAMES[run.trim] + (", blocks unpaired" if pairing == "unpaired" else ""), solve, run
        )


def _same_reading(run: SpectralRun, other: SpectralRun) -> bool:
    return run.clustering1.count == other.clustering1.count and float((run.kept != other.kept).mean()) < 0.005

"""The starting points worth trying, the likeliest first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from vncore.errors import InputError
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.problem import Fit
from vncore.refinement.search.dense import SLOW_SEARCH
from vncore.refinement.search.moves import finish, from_prior, from_structure, from_terms
from vncore.refinement.search.priors import structural_prior
from vncore.refinement.search.residual import BRISK, PATIENT, BlockGuess, Pace, align_residuals, is_block_like
from vncore.runtime.progress import Progress
from vncore.settings import Trim
from vncore.spectral.mahalanobis import distances
from vncore.spectral.procedure import run_spectral
from vncore.spectral.results import BlockMatch, SpectralRun

STRUCTURE = "local structure"
_TRIM_NAMES: dict[Trim, str] = {
    "model": "model trimming",
    "diffuse": "diffuse trimming",
    "two-stage": "two-stage trimming",
    "degree": "degree trimming",
    "none": "no trimming",
}
_RUNNERS_UP = 4
_FAR_OFF, _TRIMMED = (
    40.0,
    5.0,
)  # The most that a squared distance counts, and the log odds against the trimmed.


@dataclass(frozen=True, eq=False)
class Trial:
    name: str
    solve: Callable[[Progress], Fit | None]  # None: the start led nowhere
    run: SpectralRun | None = None  # the trim that it starts from, if any


@dataclass(frozen=True, eq=False)
class StartPlan:
    """Lists trials lazily, in waves. The trials of one wave can run side by side."""

    inputs: Inputs
    run: SpectralRun
    progress: Progress  # for the further spectral runs that listing needs

    def waves(self) -> Iterator[list[Trial]]:
        problem = self.inputs.problem
        opening = [[self._structure()]]
        if self._block_like:
            opening.insert(0 if problem.dense else 1, [self._paired(self.run, BRISK)])
        if not problem.dense and any(len(term.proposals()) for term in problem.terms):
            opening.insert(0, [Trial("the attributes", partial(from_terms, problem))])
        yield from opening
        if self._block_like and problem.dense:  # On the sparse route each would cost many whole searches.
            yield from self._other_block_readings()

    @cached_property
    def _block_like(self) -> bool:
        return is_block_model(self.inputs, self.run)

    def _other_block_readings(self) -> Iterator[list[Trial]]:
        """For when the trim or its pairing of the blocks was wrong, or the correlation is weak."""
        run = self.run
        yield [self._unpaired(run)]
        if run.matching and not self.inputs.settings.block_match:
            for match in run.matching.candidates[1 : 1 + _RUNNERS_UP]:
                yield [self._paired(run, BRISK, runner_up=match)]
        if self.inputs.problem.heavy:
            return
        yield [
            Trial(_TRIM_NAMES[run.trim], partial(self._slowly, by_position=True), run),
            Trial(STRUCTURE, partial(self._slowly, by_position=False)),
        ]
        for other in self._other_runs():
            yield [self._paired(other, BRISK), self._unpaired(other)]
        yield [self._paired(run, PATIENT), self._untrimmed(PATIENT)]

    def _other_runs(self) -> Iterator[SpectralRun]:
        """Runs that vary what the user left automatic. A wrong d or K is the usual reason a trim fails."""
        inputs, given, d = self.inputs, self.inputs.settings, self.run.embedding1.dimension
        first = replace(given, trim=self.run.trim)
        if given.block_match or given.keep_blocks:
            return
        options = [replace(first, trim="two-stage")] if given.trim == "auto" else []
        if not any((given.d1, given.d2, given.k1, given.k2)):
            options += [replace(first, d1=k, d2=k, k1=k) for k in (d, d + 1, d + 2)]
        seen = [self.run]
        for settings in options:
            with suppress(InputError):  # The graphs are too small for this variation.
                run = run_spectral(inputs.g1, inputs.g2, settings, self.progress, inputs.cache)
                if not any(_same_reading(run, other) for other in seen):
                    seen.append(run)
                    yield run

    def second_opinions(self) -> list[Trial]:
        """Starts that should end where the first did, if that was right."""
        problem = self.inputs.problem
        trials = [self._structure(blur=1)]
        if len(problem.pins.known):
            trials.append(Trial("the known pairs", self._from_known))
        elif problem.quick:
            trials.append(self._structure(blur=2))
        return trials

    def other_kinds(self) -> list[Trial]:
        """For when the second opinions disagree: the channels or the trim may have misled them all."""
        problem, trials = self.inputs.problem, []
        if problem.x.channels:
            trials.append(Trial(f"{STRUCTURE} of the bare ties", self._from_bare_ties))
        if problem.x.suspects is not None or problem.y.suspects is not None:
            trials.append(Trial(f"{STRUCTURE}, untrimmed", self._untrimmed_structure))
        return trials

    @property
    def _columns(self) -> np.ndarray:
        """Where the structural start looks first: a trim asked for by name narrows it."""
        if self.inputs.settings.trim != "auto" and not self.inputs.swapped:
            return self.run.kept
        return np.ones(self.inputs.problem.y.size, bool)

    def _structure(self, blur: int = 0) -> Trial:
        rng = self.inputs.rng(f"blur {blur}") if blur else None
        return Trial(STRUCTURE, partial(from_structure, self.inputs.problem, self._columns, rng=rng))

    def _from_bare_ties(self, progress: Progress) -> Fit:
        return self._structure_without(progress, channels=())

    def _untrimmed_structure(self, progress: Progress) -> Fit:
        return self._structure_without(progress, suspects=None)

    def _structure_without(self, progress: Progress, **changes: Any) -> Fit:
        problem = self.inputs.problem
        plainer = replace(problem, x=replace(problem.x, **changes), y=replace(problem.y, **changes))
        fit = from_structure(plainer, self._columns, progress.part(0, 0.6))
        return finish(problem, fit.matches, progress.part(0.6, 1))

    def _from_known(self, progress: Progress) -> Fit:
        problem = self.inputs.problem
        if problem.dense:
            return from_prior(
                problem, 0.15 * structural_prior(problem.x.features, problem.y.features), progress
            )
        return finish(problem, problem.pins.known, progress)

    def _slowly(self, progress: Progress, by_position: bool) -> Fit:
        """For sparse blocks, whose residuals do not lock on. `by_position` adds the paper's ranking."""
        problem, run = self.inputs.problem, self.run
        prior = structural_prior(problem.x.features, problem.y.features)
        if by_position:
            gaps = distances(run, np.arange(self.inputs.g1.vertex_count)) ** 2
            costs = np.minimum(gaps, _FAR_OFF) / 2 + _TRIMMED * ~run.kept
            prior -= costs.T if self.inputs.swapped else costs
            prior /= 2
        return from_prior(problem, prior, progress, SLOW_SEARCH)

    def _paired(self, run: SpectralRun, pace: Pace, runner_up: BlockMatch | None = None) -> Trial:
        name, (blocks1, blocks2, allowed) = _TRIM_NAMES[run.trim], _blocks_of(run)
        kept = run.kept
        if runner_up:
            name += ", with a runner-up block match"
            allowed = np.eye(allowed.shape[1], dtype=bool)[list(runner_up.blocks)]
            kept = np.isin(blocks2, runner_up.blocks)
        return self._residual(name, BlockGuess(blocks1, np.where(kept, blocks2, -1), allowed), pace, run)

    def _unpaired(self, run: SpectralRun) -> Trial:
        blocks1, blocks2, allowed = _blocks_of(run)
        guess = BlockGuess(blocks1, np.where(run.kept, blocks2, -1), np.ones_like(allowed))
        return self._residual(f"{_TRIM_NAMES[run.trim]}, with the blocks unpaired", guess, BRISK, run)

    def _untrimmed(self, pace: Pace) -> Trial:
        return self._residual("the blocks, untrimmed", BlockGuess(*_joint_blocks(self.run)), pace, None)

    def _residual(self, name: str, guess: BlockGuess, pace: Pace, run: SpectralRun | None) -> Trial:
        problem = self.inputs.problem

        def solve(progress: Progress) -> Fit | None:
            found = align_residuals(problem, self.inputs.turn(guess), pace, progress.part(0, 0.7))
            return None if found is None else finish(problem, found, progress.part(0.7, 1))

        return Trial(name, solve, run)


def is_block_model(inputs: Inputs, run: SpectralRun) -> bool:
    """Whether G1 looks like one, and the graphs are small enough for the starts that suit it."""
    return inputs.problem.affords_dense and is_block_like(inputs.networks[0], run.clustering1.labels)


def _blocks_of(run: SpectralRun) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each graph's blocks, and which are paired. A run aligned by seeds has only its joint clusters."""
    if run.matching is None or run.blocks2 is None:
        return _joint_blocks(run)
    paired = np.eye(len(run.matching.b2), dtype=bool)[list(run.matching.chosen.blocks)]
    return run.clustering1.labels, run.blocks2, paired


def _joint_blocks(run: SpectralRun) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    blocks1, blocks2 = np.split(run.joint.labels, [len(run.clustering1.labels)])
    return blocks1, blocks2, np.eye(run.joint.count, dtype=bool)


def _same_reading(run: SpectralRun, other: SpectralRun) -> bool:
    return run.clustering1.count == other.clustering1.count and float((run.kept != other.kept).mean()) < 0.005

"""Tries starts until one is decisive, and otherwise pools what they found."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from vncore.progress import Progress
from vncore.refinement.problem import Fit, mean_chances
from vncore.refinement.results import Start
from vncore.refinement.solver import from_consensus, from_structure
from vncore.refinement.starts import STRUCTURE, Starts, Trial
from vncore.refinement.task import Task
from vncore.refinement.threads import in_parallel

_PEERS_FROM = 0.75  # Share of the best support from which an alignment joins the consensus.
_CONSENSUS_ROUNDS = 4
_WORTHWHILE_GAIN = 1.01


@dataclass(frozen=True, eq=False)
class Attempt:
    trial: Trial
    fit: Fit | None

    @property
    def support(self) -> float:
        return max(self.fit.support, 0.0) if self.fit else 0.0


@dataclass(eq=False)
class Search:
    task: Task
    progress: Progress
    attempts: list[Attempt] = field(default_factory=list)
    _waves_done: int = 0

    def run(self, starts: Starts) -> None:
        for wave in starts.waves():
            self.attempt(wave)
            if self._finished:
                break
        else:
            self.pool()
        self._look_for_a_second_copy()

    def attempt(self, trials: list[Trial]) -> None:
        # How many waves it takes is not known, so each uses up a share of what is left of the bar.
        left, self._waves_done = 0.7**self._waves_done, self._waves_done + 1
        part = self.progress.part(1 - left, 1 - 0.7 * left)
        fits = in_parallel(lambda trial: trial.solve(part), trials, self.task.problem.heavy)
        self.attempts += map(Attempt, trials, fits)

    def pool(self) -> None:
        """Restart from the consensus of the good alignments, for as long as that gains."""
        for step in range(_CONSENSUS_ROUNDS):
            leader = self.winner
            peers = [a.fit for a in self.attempts if a.fit and a.support >= _PEERS_FROM * leader.support]
            recent = [*peers, *peers[-1:] * step]
            solve = partial(
                from_consensus, self.task.problem, mean_chances(recent), rng=self.task.rng(f"pool {step}")
            )
            self.attempt([replace(leader.trial, solve=solve)])
            if self._finished or (step and self.attempts[-1].support < _WORTHWHILE_GAIN * leader.support):
                return

    @property
    def winner(self) -> Attempt:
        return max((attempt for attempt in self.attempts if attempt.fit), key=lambda attempt: attempt.support)

    @property
    def best(self) -> Fit:
        assert self.winner.fit is not None
        return self.winner.fit

    @property
    def rival(self) -> Fit | None:
        """The best-supported alignment that mostly uses other vertices of Y."""
        taken = self.best.chances.column_sums()
        elsewhere = [
            a.fit
            for a in self.attempts
            if a.fit
            and taken[a.fit.matches.columns] @ a.fit.matches.values < 0.5 * a.fit.matches.values.sum()
        ]
        return max(elsewhere, key=lambda fit: fit.support, default=None)

    def summary(self) -> tuple[Start, ...]:
        """Each kind of start once, with its best support, the winner first."""
        supports: dict[str, float] = {}
        for attempt in sorted(self.attempts, key=lambda a: (a is not self.winner, -a.support)):
            supports.setdefault(attempt.trial.name, attempt.support)
        return tuple(Start(name, support) for name, support in supports.items())

    @property
    def _finished(self) -> bool:
        return any(attempt.fit for attempt in self.attempts) and self.best.decisive

    def _look_for_a_second_copy(self) -> None:
        """If the unmatched part of Y could hold X again, see whether it does: a mirror image or a decoy."""
        problem = self.task.problem
        free = self.best.chances.column_sums() < 0.5
        if len(problem.pins.known) or free.sum() < 0.9 * problem.x.size or self.rival:
            return
        columns = np.flatnonzero(free)
        rest = problem.within(np.arange(problem.x.size), columns)

        def solve(progress: Progress) -> Fit:
            fit = from_structure(rest, np.ones(len(columns), bool), progress)
            chances = replace(fit.chances, shape=problem.shape, columns=columns[fit.chances.columns])
            return replace(fit, chances=chances)

        self.attempt([Trial(f"{STRUCTURE}, in the unmatched part", solve)])

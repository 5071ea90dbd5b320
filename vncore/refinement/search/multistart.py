"""Tries starts until one is decisive, and otherwise pools what they found."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

import numpy as np

from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import SMALL_CELLS, Fit, Problem
from vncore.refinement.results import StartSummary
from vncore.refinement.search.moves import from_consensus, from_structure, shake
from vncore.refinement.search.starts import STRUCTURE, StartPlan, Trial
from vncore.runtime.progress import Progress
from vncore.runtime.threads import in_parallel

_PEERS_FROM = 0.75  # Share of the best support from which an alignment joins the consensus.
_SAME_IDEA_FROM = 0.5  # Agreement between two starts that spares the other kinds,
_AGREED_FROM, _NEARLY_THE_SAME = 0.96, 0.99  # and pooling too, where it is dear and where it is cheap.
_FAR_AHEAD = 1.5  # A start with this many times the support of any other needs no second opinion.
_FOUND_FROM, _ROOM_FOR_A_COPY = 0.4, 0.9  # Shares of X.
_KNOWN_EVIDENCE = 1.0  # Per known pair. One whose neighbours disagree can still pass for altered, at about 0.
_IDLE_BELOW = 0.015  # Nats per tie. A search finds up to half of that in pure noise.
_BLEND_ROUNDS = 5
_WORTHWHILE_GAIN = 1.015
_BREAKTHROUGH_GAIN = 1.06  # Where the starts disagree, even a false alignment gains a little every time.


@dataclass(frozen=True, eq=False)
class Attempt:
    trial: Trial
    fit: Fit | None

    @property
    def support(self) -> float:
        return max(self.fit.support, 0.0) if self.fit else 0.0


@dataclass(eq=False)
class Search:
    inputs: Inputs
    progress: Progress
    attempts: list[Attempt] = field(default_factory=list)
    _waves_done: int = 0
    _disputed: bool = False  # whether the second opinions found other alignments altogether

    def run(self, starts: StartPlan, preview: Callable[[Fit], None] | None = None) -> None:
        """On large graphs, `preview` is given the best alignment whenever the search goes on past it."""
        shown = None
        for wave in chain(starts.waves(), self._further_waves(starts)):
            self.attempt(wave)
            if self._finished:
                break
            if preview and self.inputs.problem.cells > SMALL_CELLS and self._found and self.best is not shown:
                preview(shown := self.best)
        if not self._finished and not self._agreed:
            self.pool()
        self._look_for_a_second_copy()

    def _further_waves(self, starts: StartPlan) -> Iterator[list[Trial]]:
        supports = sorted(attempt.support for attempt in self.attempts if attempt.fit)
        if (
            len(supports) > 1
            and supports[-1] >= _FAR_AHEAD * supports[-2]
            and self._fits_known_pairs(self.best)
        ):
            return
        yield starts.second_opinions()
        self._disputed = self._agreement < _SAME_IDEA_FROM
        if self._disputed and (trials := starts.other_kinds()):
            yield trials

    @property
    def _agreement(self) -> float:
        """How much of the best alignment the closest other one repeats."""
        best = self.best
        return max((best.agreement(a.fit) for a in self.attempts if a.fit and a.fit is not best), default=0.0)

    @property
    def _agreed(self) -> bool:
        problem = self.inputs.problem
        return self._agreement >= (_NEARLY_THE_SAME if problem.quick and not problem.dense else _AGREED_FROM)

    def attempt(self, trials: list[Trial]) -> None:
        # How many waves it takes is not known, so each uses up a share of what is left of the bar.
        left, self._waves_done = 0.7**self._waves_done, self._waves_done + 1
        part = self.progress.part(1 - left, 1 - 0.7 * left)
        fits = in_parallel(lambda trial: trial.solve(part), trials, self.inputs.problem.heavy)
        self.attempts += map(Attempt, trials, fits)

    def pool(self) -> None:
        """Restart from a blend of the good alignments, for as long as that gains."""
        problem, rng = self.inputs.problem, self.inputs.rng
        worthwhile = _BREAKTHROUGH_GAIN if self._disputed else _WORTHWHILE_GAIN
        for step in range(_BLEND_ROUNDS):
            before = self.winner.support
            if problem.quick:
                # Starts can share a mistake. Variations of the best give the blend something to choose from.
                self._vary(
                    *(partial(shake, problem, self.best, rng=rng(f"shake {step} {i}")) for i in (1, 2))
                )
                if self._agreed:
                    return
            peers = [a.fit for a in self.attempts if a.fit and a.support >= _PEERS_FROM * self.winner.support]
            self._vary(partial(from_consensus, problem, _blend(problem, peers), rng=rng(f"blend {step}")))
            if self._finished or self.winner.support <= worthwhile * before:
                return

    def _vary(self, *solvers: Callable[[Progress], Fit]) -> None:
        """Try descendants of the winner, which keep its name."""
        self.attempt([replace(self.winner.trial, solve=solve) for solve in solvers])

    @property
    def winner(self) -> Attempt:
        """The best supported, unless the known pairs speak against it and for one nearly as good."""
        least = _PEERS_FROM * max(attempt.support for attempt in self.attempts)
        contenders = (attempt for attempt in self.attempts if attempt.fit and attempt.support >= least)
        return max(contenders, key=lambda attempt: (self._fits_known_pairs(attempt.fit), attempt.support))

    def _fits_known_pairs(self, fit: Fit | None) -> bool:
        """Known pairs are pinned in every alignment, but only in the right one do their neighbours agree."""
        known = self.inputs.problem.pins.known
        return fit is not None and fit.chances.with_values(fit.evidence).at(
            known
        ).sum() >= _KNOWN_EVIDENCE * len(known)

    @property
    def best(self) -> Fit:
        assert self.winner.fit is not None
        return self.winner.fit

    @property
    def rival(self) -> Fit | None:
        """The best-supported alignment that mostly uses other vertices of Y."""
        taken, settled = self.best.chances.column_sums(), self._fits_known_pairs(self.best)
        elsewhere = [
            a.fit
            for a in self.attempts
            if a.fit
            and (self._fits_known_pairs(a.fit) or not settled)
            and taken[a.fit.matches.columns] @ a.fit.matches.values < 0.5 * a.fit.matches.values.sum()
        ]
        return max(elsewhere, key=lambda fit: fit.support, default=None)

    def idle_channels(self) -> tuple[str, ...]:
        """Those that say nothing under the best alignment, if they may have kept it from being better."""
        x, y = self.inputs.problem.x, self.inputs.problem.y
        return tuple(
            own.name
            for rates, own, other in zip(self.best.model.channels, x.channels, y.channels, strict=True)
            if rates.information(own, other) < _IDLE_BELOW and not self._finished
        )

    def summary(self) -> tuple[StartSummary, ...]:
        """Each kind of start once, with its best support, the winner first."""
        supports: dict[str, float] = {}
        for attempt in sorted(self.attempts, key=lambda a: (a is not self.winner, -a.support)):
            supports.setdefault(attempt.trial.name, attempt.support)
        return tuple(StartSummary(name, support) for name, support in supports.items())

    @property
    def _found(self) -> bool:
        return any(attempt.fit for attempt in self.attempts)

    @property
    def _finished(self) -> bool:
        return self._found and self.best.decisive and self._fits_known_pairs(self.best)

    def _look_for_a_second_copy(self) -> None:
        """If the unmatched part of Y could hold X again, see whether it does: a mirror image or a decoy."""
        problem = self.inputs.problem
        known = problem.pins.known
        free = (self.best.chances.column_sums() < 0.5) | (known.column_sums() > 0)
        found_one = self.best.matches.values.sum() >= _FOUND_FROM * problem.x.size
        # Known pairs that fit say which copy is meant. Those that do not may point to the other.
        settled = self._fits_known_pairs(self.best) and (len(known) or self.rival)
        if not found_one or free.sum() < _ROOM_FOR_A_COPY * problem.x.size or settled:
            return
        columns = np.flatnonzero(free)
        rest = problem.within(np.arange(problem.x.size), columns)

        def solve(progress: Progress) -> Fit:
            fit = from_structure(rest, np.ones(len(columns), bool), progress)
            chances = replace(fit.chances, shape=problem.shape, columns=columns[fit.chances.columns])
            return replace(fit, chances=chances)

        self.attempt([Trial(f"{STRUCTURE}, in the unmatched part", solve)])


def _blend(problem: Problem, fits: list[Fit]) -> Pairs:
    """Average alignments, leaning in each neighbourhood towards those that explain it best."""
    x = problem.x
    own = np.array([fit.chances.with_values(fit.chances.values * fit.evidence).row_sums() for fit in fits])
    around = (own + own @ x.pattern) / (x.degrees + 1)
    weights = np.exp(around - around.max(axis=0))
    weights /= weights.sum(axis=0)
    tables = (fit.chances for fit in fits)
    return Pairs.total(*(t.with_values(t.values * w[t.rows]) for t, w in zip(tables, weights, strict=True)))

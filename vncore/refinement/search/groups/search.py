"""The search for one connected group: starts of several kinds, and attempts to improve on the best."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, islice
from operator import attrgetter

import numpy as np

from vncore.refinement.search.groups.beam import Beam, Guide, placing_order
from vncore.refinement.search.groups.communities import likely_communities, match_within, surroundings
from vncore.refinement.search.groups.keeping import all_but_a_circle, well_fitting
from vncore.refinement.search.groups.likeness import Likeness
from vncore.refinement.search.groups.placements import presence
from vncore.refinement.search.groups.polish import Found, polish, splice
from vncore.refinement.search.groups.rates import NOWHERE, Rates, Setting, barring
from vncore.refinement.search.groups.recognition import Recognition
from vncore.refinement.search.groups.subjects import Subjects
from vncore.runtime.progress import Progress

_RECOGNISED = 30.0  # Evidence from which we stop looking elsewhere.
_MOST_ROUNDS = 8
_STARTS_PER_ROUND = 3
_PATIENCE = 2  # Rounds without a gain that end the search.
_GAIN = 0.6  # Times the root of the group's size.
_SAME_PLACE = 0.3  # Two placements that agree on this share of the rows are variations of one.
_START_WORK, _REGROW_WORK = 1e5, 3e4
_WHOLE_CELLS = 500_000  # Up to this many pairs, the group is also matched against all of Y at once.
_MENDINGS, _MENDED_FROM = 3, 80  # The beam takes in a smaller group all at once.
_ROOTS = 200
_SUBJECT_STARTS = 4  # One in each round.
_COMMUNITY_SIZE = 1.25  # Times the group's.

_merit = attrgetter("merit")

Start = Callable[[Progress], np.ndarray]


class Search:
    """Gives the places that it found, best first, each as a list of its variations, best first."""

    def __init__(self, setting: Setting, recognition: Recognition, rng: np.random.Generator) -> None:
        self._setting, self._problem, self._rng = setting, setting.problem, rng
        self._guess, self.recognition = Rates.guess(setting), recognition
        self._found: list[Found] = []
        self._likeness: Likeness | None = None  # Worked out when the first starts are used up.
        self._size = min(int(_COMMUNITY_SIZE * self._problem.x.size) + 5, self._problem.y.size)

    def run(self, progress: Progress) -> list[list[Found]]:
        self._search(progress.part(0, 0.8), _MOST_ROUNDS)
        leaders = [variations[0] for variations in self._places()]
        if presence(leaders, self.recognition.attainable) >= 0.5 and not len(self._problem.pins.known):
            self._found += self._elsewhere(leaders[0], progress.part(0.8, 1))
        return self._places()

    def _search(self, progress: Progress, rounds: int) -> None:
        starts, idle, merit = self._starts(progress.part(0, 0)), 0, -np.inf
        subjects = list(self.recognition.subjects[:_SUBJECT_STARTS])
        from_subjects = Subjects(self._guess, self._rng)
        for number in range(rounds):
            part, earlier = progress.part(1 - 0.6**number, 1 - 0.6 ** (number + 1)), len(self._found)
            if number == 0 or not self._recognised:
                share = 0.5 / _STARTS_PER_ROUND
                for step, start in enumerate(islice(starts, _STARTS_PER_ROUND)):
                    self._attempt(start, part.part(step * share, (step + 1) * share))
            if subjects and not self._recognised:
                self._attempt(partial(from_subjects.grow, subjects.pop(0)), part.part(0.5, 0.5))
            self._improve(self._found[earlier:], part.part(0.5, 1))
            before, merit = merit, self._best.merit
            idle = 0 if merit > before + _GAIN * np.sqrt(self._problem.x.size) else idle + 1
            if idle >= _PATIENCE:
                break

    def _elsewhere(self, best: Found, progress: Progress) -> list[Found]:
        """A shorter search without the best place, since the network may hold the same pattern twice."""
        problem = barring(self._problem, best.placement[best.placement != NOWHERE])
        rival = Search(replace(self._setting, problem=problem), self.recognition, self._rng)
        rival._search(progress, 1)
        return rival._found

    def _places(self) -> list[list[Found]]:
        places: list[list[Found]] = []
        for found in sorted(self._found, key=lambda each: -each.merit):
            same = [place for place in places if found.agreement(place[0]) >= _SAME_PLACE]
            if same:
                same[0].append(found)
            else:
                places.append([found])
        return places

    @property
    def _best(self) -> Found:
        return max(self._found, key=_merit)

    @property
    def _recognised(self) -> bool:
        return self._best.evidence >= _RECOGNISED

    @property
    def _partly_right(self) -> bool:
        """Whether a large group has a foothold, but less evidence than its true place should have."""
        if self._problem.x.size < _MENDED_FROM:
            return False
        foothold = len(self._problem.pins.known) > 0 or self._best.evidence > -self._problem.x.size / 2
        return foothold and self._best.evidence < self.recognition.attainable + _RECOGNISED

    def _attempt(self, start: Start, progress: Progress, parent: Found | None = None) -> None:
        placement = start(progress.part(0, 0.7))
        rates = self._rates_for(parent) if parent else self._guess
        found = polish(rates, [placement], self.recognition, self._rng, progress.part(0.7, 0.85))
        relatives = [each for each in self._found if each.agreement(found) >= _SAME_PLACE]
        partner = max(relatives or self._found, key=_merit, default=None)
        self._found.append(found)
        if partner is None:
            return
        worse, better = sorted([found, partner], key=_merit)
        spliced = splice(better, worse)
        if relatives or (spliced != better.placement).any():
            both = spliced, better.placement, worse.placement
            self._found.append(
                polish(better.rates, both, self.recognition, self._rng, progress.part(0.85, 1))
            )

    def _rates_for(self, found: Found) -> Rates:
        """Rates learnt from a resemblance would mislead."""
        return found.rates if found.evidence >= _RECOGNISED else self._guess

    def _improve(self, newcomers: list[Found], progress: Progress) -> None:
        """A place that is partly right may trail a well-worked wrong one, so the best newcomer has a turn."""
        moves = [self._rematch, self._regrow, self._regrow]
        moves += [self._mend, self._regrow] * (_MENDINGS * self._partly_right)
        for step, move in enumerate(moves):
            best = self._best
            others = [each for each in newcomers if each.agreement(best) < _SAME_PLACE]
            if step == 1 and others and not self._recognised:
                best = max(others, key=lambda each: each.evidence)
            self._attempt(move(best), progress.part(step / len(moves), (step + 1) / len(moves)), best)

    def _starts(self, progress: Progress) -> Iterator[Start]:
        """The likeliest first. Later beams begin with only some known pairs, in case one is wrong."""
        problem, known, rng = self._problem, self._problem.pins.known, self._rng
        if len(known) or problem.terms or problem.x.channels:
            yield self._beam(known.rows)
        yield from self._communities(rng.permutation(known.columns)[:2], progress)
        self._likeness = Likeness.of(self._guess, self.recognition.order, progress)
        guesses = self._likeness.anchors()
        roots = rng.permutation(np.flatnonzero(~problem.pins.barred_columns))[:_ROOTS]
        communities = self._communities(roots, progress)
        for turn in count():
            if len(known):
                yield self._beam(rng.permutation(known.rows)[: 1 + turn % len(known)])
            for row, column in guesses[turn : turn + 1]:
                yield self._beam(np.array([row]), column)
                yield from self._communities(np.array([column]), progress)
            yield from communities[turn : turn + 1] or [self._beam(known.rows)]
            if turn == 0 and problem.cells <= _WHOLE_CELLS:
                yield self._community(np.arange(problem.y.size))

    def _beam(self, first: np.ndarray, *columns: int) -> Start:
        guide = self._guide(always=bool(columns))
        beam = Beam(self._guess, placing_order(self._setting.ties, first, self._rng), _START_WORK, guide)
        return lambda progress: beam.grow(np.array(columns, np.int64), progress)

    def _guide(self, always: bool = False) -> Guide | None:
        return self._likeness.guide if self._likeness and (always or self._rng.random() < 0.5) else None

    def _communities(self, roots: np.ndarray, progress: Progress) -> list[Start]:
        return list(map(self._community, likely_communities(self._problem, roots, self._size, progress)))

    def _community(self, columns: np.ndarray) -> Start:
        return lambda progress: match_within(self._problem, columns, self._rng, progress)

    def _rematch(self, found: Found) -> Start:
        """A wrong placement is often in the right neighbourhood."""
        placed = found.placement[found.placement != NOWHERE]
        return self._community(surroundings(self._problem, placed, self._size))

    def _regrow(self, found: Found) -> Start:
        return self._around(found, well_fitting(found, self._rng), _REGROW_WORK)

    def _mend(self, found: Found) -> Start:
        return self._around(found, all_but_a_circle(found, self._rng), _START_WORK)

    def _around(self, found: Found, kept: np.ndarray, work: float) -> Start:
        """Keep these rows where they are, and place the rest again."""
        order = placing_order(self._setting.ties, kept, self._rng)
        return partial(Beam(self._rates_for(found), order, work, self._guide()).grow, found.placement[kept])

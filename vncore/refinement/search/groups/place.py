"""Whether a problem is that of a small group in a large network, and its solution from end to end."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import expit

from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit, Problem
from vncore.refinement.search.candidates import SparseScorer
from vncore.refinement.search.dense import CANDIDATES
from vncore.refinement.search.groups.links import LinkOdds
from vncore.refinement.search.groups.placements import (
    Placement,
    Placements,
    advice_for,
    member_chances,
    place_shares,
    presence,
)
from vncore.refinement.search.groups.rates import Setting, as_pairs, barring
from vncore.refinement.search.groups.recognition import Recognition
from vncore.refinement.search.groups.search import Search
from vncore.runtime.progress import Progress

_GROUP_SIZES = ((200, 3.5), (600, 10.0))  # At most so many members, in a network so many times as large.
_SECOND_TRY = (400, 3.0)
_DWARFED_FROM = 10.0
_LEAST_PIECE, _MOST_PIECES = 12, 4
_LOOSE_TRUST = 0.3  # In members with no path to the rest, which were only sought near it.


@dataclass(frozen=True, eq=False)
class _Piece:
    """What was found for some of the rows, numbered as in the whole problem."""

    places: list[Placement]
    chances: list[Pairs]  # given each place
    presence: float
    plain: bool


def is_group(problem: Problem) -> bool:
    members, everybody = problem.shape
    return any(members <= most and everybody >= ratio * members for most, ratio in _GROUP_SIZES)


def may_be_group(problem: Problem) -> bool:
    """Whether the search for a group is worth a try when the general one finds nothing."""
    members, everybody = problem.shape
    return members <= _SECOND_TRY[0] and everybody >= _SECOND_TRY[1] * members


def is_dwarfed(problem: Problem) -> bool:
    """Whether Y is too much the larger to be X with noise added."""
    return problem.y.size >= _DWARFED_FROM * problem.x.size


def place_group(
    problem: Problem, rng_for: Callable[[str], np.random.Generator], progress: Progress
) -> Placements:
    rng, pins = rng_for("group"), problem.pins
    links, parts = LinkOdds.of(problem.y, rng), _pieces(problem)
    edges = np.cumsum([0, *map(len, parts)]) / problem.x.size
    pieces: list[_Piece] = []
    remaining = problem
    for number, rows in enumerate(parts):
        piece = _place_piece(remaining, rows, links, rng, progress.part(edges[number], edges[number + 1]))
        pieces.append(piece)
        if piece.presence >= 0.5:
            remaining = barring(remaining, piece.places[0].matches.columns)

    leading = max(pieces, key=lambda piece: round(piece.presence, 1))
    others = [piece.places[0].matches for piece in pieces if piece is not leading]
    alternatives = tuple(
        Placement(pins.impose(Pairs.total(place.matches, *others)).one_to_one(), place.share)
        for place in leading.places
    )
    shared = (
        given.with_values(given.values * place.share * piece.presence)
        for piece in pieces
        for place, given in zip(piece.places, piece.chances, strict=True)
    )
    chances = _tidied(problem, Pairs.total(*shared))
    best = _tidied(problem, Pairs.total(*(piece.chances[0] for piece in pieces)))
    model = problem.fitted(alternatives[0].matches)
    evidence, _ = SparseScorer(problem, model, alternatives[0].matches, np.ones(problem.x.size)).evidence(
        best, progress.part(1, 1)
    )
    plain = leading.plain and float(np.median(chances.row_maxima(empty=0.0))) < 0.5
    rivals = len(alternatives) > 1 and leading.presence >= 0.5
    advice = advice_for(leading.presence, plain, rivals, len(pins.known) > 0)
    return Placements(
        chances, Fit(best, evidence, model), alternatives if rivals else (), leading.presence, plain, advice
    )


def _pieces(problem: Problem) -> list[np.ndarray]:
    """Large components may lie far apart, so each is sought alone. Small ones go with the largest."""
    _, component = connected_components(problem.x.pattern, directed=False)
    sizes = np.bincount(component)
    apart = [
        each for each in np.argsort(-sizes, kind="stable")[1:_MOST_PIECES] if sizes[each] >= _LEAST_PIECE
    ]
    return [
        np.flatnonzero(~np.isin(component, apart)),
        *(np.flatnonzero(component == each) for each in apart),
    ]


def _place_piece(
    problem: Problem, rows: np.ndarray, links: LinkOdds, rng: np.random.Generator, progress: Progress
) -> _Piece:
    part = problem
    if len(rows) < problem.x.size:
        spoken_for = problem.pins.known.where(~np.isin(problem.pins.known.rows, rows)).columns
        part = replace(barring(problem, spoken_for).within(rows, np.arange(problem.y.size)), y=problem.y)
    setting = Setting.of(part, links, rng)
    recognition = Recognition.of(setting, rng)
    places = Search(setting, recognition, rng).run(progress.part(0, 0.85, "Looking for the group"))
    leaders = [variations[0] for variations in places]
    shares = place_shares(leaders)

    def renumbered(pairs: Pairs) -> Pairs:
        return Pairs(problem.shape, rows[pairs.rows], pairs.columns, pairs.values)

    found, chances, weighing = [], [], progress.part(0.85, 1, "Weighing the placements")
    for number, (share, variations) in enumerate(zip(shares, places, strict=False)):
        matches = as_pairs(variations[0].placement, problem.y.size)
        given = member_chances(
            variations, rng, weighing.part(number / len(shares), (number + 1) / len(shares))
        )
        trust = _component_trust(replace(part, terms=variations[0].rates.terms), matches)
        found.append(Placement(renumbered(matches), float(share)))
        chances.append(renumbered(given.with_values(given.values * trust[given.rows])))
    attainable = recognition.attainable
    return _Piece(found, chances, presence(leaders, attainable), attainable < 0)


def _component_trust(problem: Problem, matches: Pairs) -> np.ndarray:
    """For each row. A loose component could lie anywhere, unless a known pair or its pair terms place it."""
    count, component = connected_components(problem.x.pattern, directed=False)
    said = sum((term.at(matches.rows, matches.columns) for term in problem.terms), np.zeros(len(matches)))
    trust = np.maximum(
        expit(np.bincount(component[matches.rows], said, count) - np.log(problem.y.size)), _LOOSE_TRUST
    )
    trust[component[problem.pins.known.rows]] = trust[np.bincount(component).argmax()] = 1
    return np.asarray(trust[component])


def _tidied(problem: Problem, chances: Pairs) -> Pairs:
    """With the pins imposed, a few candidates per row, and no column claimed more than once."""
    chances = problem.pins.impose(chances.where(chances.places() < CANDIDATES))
    return chances.with_values(chances.values / np.maximum(chances.column_sums(), 1)[chances.columns])

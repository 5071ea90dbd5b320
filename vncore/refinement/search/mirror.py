"""Looks for a mirror image: another alignment over the same vertices, from a near symmetry of Y.

An alignment that grows back from its own pairs is stable, but need not be the only one.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vncore.refinement.model.arrays import standardised
from vncore.refinement.model.pairs import Pairs, Pins
from vncore.refinement.model.problem import Fit, Problem, mean_chances
from vncore.refinement.search.candidates import SparseScorer
from vncore.refinement.search.dense import SEARCH, solve_dense
from vncore.refinement.search.moves import finish, from_consensus
from vncore.refinement.search.priors import structural_prior
from vncore.runtime.progress import SILENT, Progress

_CORE = 300  # The best-connected matches, among which the symmetry is sought.
LEAST_PART = 8  # vertices; smaller rivals turn up in the regrowths
_ALONE_AT_MOST = 0.6
_SURE_FROM = 0.5
_PURIFYING_ROUNDS, _WORTHWHILE_GAIN = 3, 1.005
_PROMISING_FROM = 0.75  # The image's support in the core, as a share of the alignment's.


def near_symmetry(
    problem: Problem, fit: Fit, progress: Progress, rng: np.random.Generator | None
) -> Pairs | None:
    """Y by Y: where the best-connected matches go under a symmetry that explains X nearly as well.

    Y is aligned with itself, each vertex barred from its own place.
    """
    matches = fit.matches
    busiest = np.argsort(-problem.x.degrees[matches.rows], kind="stable")[:_CORE]
    rows, columns = matches.rows[busiest], matches.columns[busiest]
    size = len(rows)
    if size < LEAST_PART:
        return None
    shape, places, core = (size, size), np.arange(size), problem.y.among(columns)
    nobody, itself = np.zeros(size, bool), Pairs.of(shape, places, places)
    features = standardised(problem.y.features[columns])
    reflexive = Problem(core, core, Pins(Pairs.none(shape), itself, nobody, nobody))
    prior = structural_prior(features, features, rng)
    symmetry = solve_dense(reflexive, prior, SEARCH, progress.part(0, 0.8)).matches
    symmetry = symmetry.where(symmetry.values >= _SURE_FROM)
    # A part that has no twin stays where it is.
    moved = (symmetry.row_sums() + symmetry.column_sums()) > 0
    image = Pairs.total(symmetry, itself.where(~moved))
    inner = replace(
        problem.within(rows, columns), pins=Pins(Pairs.none(shape), Pairs.none(shape), nobody, nobody)
    )
    own, other = (finish(inner, start, progress.part(0.8, 1)) for start in (itself, image))
    if other.support < _PROMISING_FROM * own.support or moved_together(inner, own, other).sum() < LEAST_PART:
        return None
    return Pairs.of((problem.y.size,) * 2, columns[image.rows], columns[image.columns], image.values)


def mirror_image(problem: Problem, fit: Fit, symmetry: Pairs, progress: Progress) -> Fit:
    image = (fit.matches.matrix() @ symmetry.matrix()).tocoo()
    return finish(problem, Pairs.of(problem.shape, image.row, image.col, image.data), progress)


def both_sides(
    problem: Problem, fit: Fit, symmetry: Pairs, progress: Progress, rng: np.random.Generator
) -> tuple[Fit, Fit]:
    """An alignment and its mirror image. If `fit` takes some of each, two purer ones take its place."""
    image = mirror_image(problem, fit, symmetry, progress.part(0, 0.2))
    for step in range(_PURIFYING_ROUNDS):
        part = progress.part(0.2 + 0.8 * step / _PURIFYING_ROUNDS, 0.2 + 0.8 * (step + 1) / _PURIFYING_ROUNDS)
        purer = from_consensus(problem, mean_chances([fit, image]), part.part(0, 0.8), rng)
        if purer.support < _WORTHWHILE_GAIN * max(fit.support, image.support):
            break
        fit, image = purer, mirror_image(problem, purer, symmetry, part.part(0.8, 1))
    return fit, image


def moved_together(problem: Problem, own: Fit, image: Fit) -> np.ndarray:
    """Flags the rows whose place in `image` fits only because their neighbours moved too, unlike a twin's."""
    moved = image.matches.where(
        (image.matches.values >= _SURE_FROM) & (own.chances.at(image.matches) < _SURE_FROM)
    )
    alone, _ = SparseScorer(problem, own.model, own.chances, np.ones(problem.x.size)).evidence(moved, SILENT)
    together = image.chances.with_values(image.evidence).at(moved)
    return moved.where((together > 0) & (alone < _ALONE_AT_MOST * together)).row_sums() > 0

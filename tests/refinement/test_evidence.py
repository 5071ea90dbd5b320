"""The evidence model, against its formula written out in full and against known rates."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom, hypergeom

from vncore.graph import Graph
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.alteration import altered_evidence
from vncore.refinement.model.evidence import Scorer
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.routes import DenseRoute, SparseCells, SparseRoute
from vncore.runtime.progress import SILENT
from vncore.settings import Settings


def table(matrix):
    return Pairs.of(matrix.shape, *np.nonzero(matrix), matrix[np.nonzero(matrix)])


def random_graph(size, kinds, rng):
    count = 2 * size
    return Graph.from_edges(
        [str(v) for v in range(size)],
        rng.integers(size, size=count),
        rng.integers(size, size=count),
        rng.lognormal(size=count) if "weights" in kinds else None,
        directed="direction" in kinds,
        layers=rng.integers(3, size=count) if "layers" in kinds else None,
        layer_names=[f"{size}{letter}" for letter in "abc"] if "layers" in kinds else (),
    )


def as_matrix(network, values):
    matrix = np.zeros(network.pattern.shape)
    matrix[network.owners, network.pattern.indices] = values
    return matrix


def evidence_by_the_formula(problem, model, chances, weights):
    x, y = problem.x, problem.y
    matched, own, other = chances.sum(axis=1), x.relative_degrees, y.relative_degrees
    explaining, heard = matched * model.fidelity[0].rate, chances * model.fidelity[1].rate
    expected = heard @ as_matrix(y, model.tie_survival(y))
    types = [
        [
            (
                as_matrix(x, ours.types.toarray()[:, t]),
                heard @ as_matrix(y, theirs.types @ rates.survival[:, t]),
            )
            for t in range(len(ours.shares))
        ]
        for ours, theirs, rates in zip(x.channels, y.channels, model.channels, strict=True)
    ]
    evidence = np.zeros(problem.shape)
    for i, j, k in np.ndindex(*problem.shape, x.size):
        rate, explained = (x.degrees[k] + 0.5) / x.size, explaining[k] * (1 - model.background)
        said = rate * (matched[k] * own[i] - (matched[k] - explained) * other[j])
        if x.pattern[i, k]:
            bare = np.log(1 - explained + expected[k, j] / (rate * other[j]))
            said += bare + matched[k] * np.log(other[j] / own[i])
            for channel, rates, kinds in zip(x.channels, model.channels, types, strict=True):
                said -= bare
                for (ties, chance), share, background in zip(
                    kinds, channel.shares, rates.background, strict=True
                ):
                    unexplained = 1 - explaining[k] * (1 - background)
                    said += ties[k, i] * np.log(unexplained + chance[k, j] / (share * rate * other[j]))
        elif k != i:
            said += np.log(1 - expected[k, j])
        evidence[i, j] += weights[k] * said
    unexplained = weights * (matched - explaining * (1 - model.background))
    seen, mean = (x.pattern @ unexplained)[:, None], unexplained @ (x.degrees + 0.5) / x.size * other
    evidence += (seen + 3) * np.log((seen + 3) / (mean + 3)) - seen + mean
    return evidence


@pytest.mark.parametrize("kinds", ["", "weights", "direction", "layers", "weights direction layers"])
def test_both_routes_compute_the_documented_evidence(kinds):
    rng = np.random.default_rng(0)
    problem = Inputs(random_graph(10, kinds, rng), random_graph(13, kinds, rng), Settings()).problem
    x, y = problem.x, problem.y
    assert [channel.name for channel in x.channels] == kinds.split()
    chances = (rng.dirichlet(np.ones(14), 10)[:, :13] * (rng.random((10, 13)) < 0.4)).astype(np.float32)
    model, weights = problem.fitted(table(chances).one_to_one()), rng.gamma(4, 0.25, 10)
    model = replace(
        model, fidelity=[replace(f, rate=rng.uniform(0.3, 1, len(f.rate))) for f in model.fidelity]
    )
    expected = evidence_by_the_formula(problem, model, chances, weights)

    dense, cells = DenseRoute(x, y, chances, SILENT), SparseCells(y, table(chances))
    listed = SparseRoute(x, y, cells, *np.divmod(np.arange(130), 13))
    everywhere, some = Scorer(problem, model, dense, weights), Scorer(problem, model, cells, weights)
    assert everywhere.scores(dense, altered=False).total() == pytest.approx(expected, abs=2e-3)
    assert some.scores(listed, altered=False).total() == pytest.approx(expected.ravel(), abs=2e-3)
    hiding = everywhere.scores(dense, altered=True).total()
    assert (hiding >= expected - 2e-3).all()
    assert some.scores(listed, altered=True).total() == pytest.approx(hiding.ravel(), abs=2e-3)


def test_among_random_ties_an_altered_pair_is_judged_by_the_hypergeometric_law():
    size, own, other, shared = 5000, 20, 150, np.arange(21.0)
    found = altered_evidence(
        shared, shared * np.log(size / other), np.full(21, own), other, other / size, 0.9
    )
    likelihood = 0.5 * binom.pmf(shared, own, 0.9) + 0.5 * (shared + 1) / (shared + 1).sum()
    assert found == pytest.approx(np.log(likelihood) - hypergeom.logpmf(shared, size, own, other), abs=0.2)


def test_the_fitted_model_recovers_the_sampling_rate(make_pair):
    g1, g2, truth = make_pair(nx.gnp_random_graph(300, 0.1, seed=2), edges_kept=0.7)
    inputs = Inputs(g1, g2, Settings())
    model = inputs.problem.fitted(inputs.pairs(tuple(truth.items())))
    assert (model.survival, model.background) == pytest.approx((0.7, 0.3), abs=0.02)

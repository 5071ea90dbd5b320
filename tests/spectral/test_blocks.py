from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from vncore.errors import InputError
from vncore.spectral import blocks
from vncore.spectral.blocks import Blocks, block_matrix, match_blocks, override_match, pair_blocks


def symmetric(size, rng):
    matrix = rng.random((size, size))
    return (matrix + matrix.T) / 2


def test_block_matrix_respects_the_signature():
    assert block_matrix(np.array([[2.0, 1], [1, 3]]), np.array([1, -1])).tolist() == [[3, -1], [-1, -8]]


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, 10_000), st.integers(1, 5), st.integers(0, 2), st.sampled_from([1, 8]))
def test_the_best_matches_are_those_of_brute_force(seed, k1, extra, count):
    rng = np.random.default_rng(seed)
    b1, b2 = symmetric(k1, rng), symmetric(k1 + extra, rng)
    ranked = sorted((np.linalg.norm(b1 - b2[np.ix_(p, p)]), p) for p in permutations(range(k1 + extra), k1))
    found = match_blocks(b1, b2, count=count)
    assert found.exact
    assert [(pytest.approx(match.cost), match.blocks) for match in found.candidates] == ranked[:count]


def test_a_planted_match_is_found_among_many_blocks():
    rng = np.random.default_rng(0)
    b2, planted = symmetric(27, rng), tuple(rng.permutation(27)[:9].tolist())
    assert match_blocks(b2[np.ix_(planted, planted)] + 0.01, b2).chosen.blocks == planted


def test_a_search_past_its_budget_is_labelled_heuristic(monkeypatch):
    rng = np.random.default_rng(0)
    b1, b2 = symmetric(6, rng), symmetric(10, rng)
    assert match_blocks(b1, b2).exact
    monkeypatch.setattr(blocks, "SEARCH_BUDGET", 600)
    found = match_blocks(b1, b2)
    assert not found.exact
    assert len(set(found.chosen.blocks)) == 6


@pytest.mark.parametrize(("within", "expected"), [(0.498, ((1, 0), 2)), (0.1, ((0, 1), 1))])
def test_size_and_degree_decide_only_near_ties(within, expected):
    def cliques(*sizes):
        edges = sparse.csr_array(sparse.block_diag([1 - np.eye(size) for size in sizes]))
        return np.repeat([0, 1], sizes), edges

    first = Blocks(np.diag([0.5, within]), *cliques(30, 10))
    found = pair_blocks(first, Blocks(np.diag([0.501, within - 0.001]), *cliques(10, 30)))
    assert (found.chosen.blocks, found.near_ties) == expected


def test_an_override_is_priced_or_refused():
    matching = match_blocks(np.diag([1.0, 2]), np.diag([1.0, 2, 5]))
    assert override_match(matching, (0, 2)).chosen.cost == pytest.approx(3)
    for wrong in [(0,), (1, 1), (0, 3), (-1, 0), (0, 1, 2)]:
        with pytest.raises(InputError, match="block_match"):
            override_match(matching, wrong)

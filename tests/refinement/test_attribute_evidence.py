"""Attributes and names as evidence, on generated pairs with known answers."""

from dataclasses import replace

import numpy as np
import pytest

import vncore
from vncore.errors import InputError
from vncore.graph import Graph
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.attributes.names import name_conflicts
from vncore.refinement.model.attributes.term import EMPHASIS
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.search.moves import from_terms
from vncore.runtime.progress import SILENT
from vncore.settings import Settings

SIZE = 150


def words(count, seed):
    return ["".join(w) for w in np.random.default_rng(seed).choice(list("abcdefghiklmnoprstu"), (count, 10))]


def misspelt(texts):
    return [text[:5] + "z" + text[6:] for text in texts]


def pair(first, second, size=SIZE, kept=0.8, degree=8, names=None):
    """Two samples of one random graph. Vertex i of G1 is vertex i of G2; the pipeline reorders them."""
    rng = np.random.default_rng(0)
    ends = rng.integers(size, size=(2, size * degree // 2))
    ends = ends[:, ends[0] != ends[1]]
    names = names or ([f"a{v}" for v in range(size)], [f"b{v}" for v in rng.permutation(size)])
    return [
        replace(
            Graph.from_edges(own, *ends[:, rng.random(ends.shape[1]) < kept]),
            attributes={title: tuple(map(str, values)) for title, values in columns.items()},
        )
        for own, columns in zip(names, (first, second), strict=True)
    ]


def term_of(graphs, match_on="all"):
    return Inputs(*graphs, Settings(match_on=match_on)).problem.terms[-1]


def truth(size=SIZE):
    return Pairs.of((size, size), np.arange(size), np.arange(size))


def first_choices(term):
    return (term.everywhere().argmax(axis=1) == np.arange(SIZE)).mean()


def hits(result, graphs):
    return (result.ranks(zip(graphs[0].names, graphs[1].names, strict=True)) == 1).mean()


def test_agreement_counts_as_fellegi_and_sunter_say():
    rng, size = np.random.default_rng(1), 3000
    shares = np.array([0.6, 0.3, 0.08, 0.02])
    first = rng.choice(4, size, p=shares)
    second = np.where(rng.random(size) < 0.8, first, rng.choice(4, size, p=shares))
    labels = np.array(["ww", "xx", "yy", "zz"])
    term = term_of(pair({"c": labels[first]}, {"c": labels[second]}, size)).refitted(truth(size))
    rows, columns = ([np.flatnonzero(side == value)[0] for value in range(4)] for side in (first, second))
    found = term.at(np.repeat(rows, 4), np.tile(columns, 4)).reshape(4, 4)
    assert np.allclose(found / EMPHASIS, np.log(0.8 * np.eye(4) / shares + 0.2), atol=0.3)


@pytest.mark.parametrize(
    ("first", "second", "least"),
    [
        (words(SIZE, 1), misspelt(words(SIZE, 1)), 0.98),
        (np.arange(SIZE) ** 2, np.arange(SIZE) ** 2 * 0.3048 + 0.01, 0.98),
        (
            np.datetime64("1990-01-01") + 40 * np.arange(SIZE),
            np.datetime64("1990-01-02") + 40 * np.arange(SIZE),
            0.9,
        ),
    ],
    ids=["misspelt", "another scale", "a day out"],
)
def test_values_need_not_be_equal(first, second, least):
    term = term_of(pair({"v": first}, {"v": second})).refitted(truth())
    ratios = term.everywhere()
    assert (ratios.diagonal() >= ratios.max(axis=1)).mean() >= least
    assert ratios.diagonal().mean() > 3


def test_categories_may_be_coded_differently():
    codes = np.arange(SIZE) % 3
    graphs = pair({"c": np.array(["red", "green", "blue"])[codes]}, {"c": codes})
    ratios = term_of(graphs).refitted(truth()).everywhere()
    assert np.allclose(ratios[codes[:, None] == codes], EMPHASIS * np.log(3), atol=0.4)
    assert ratios[codes[:, None] != codes].max() < -1.5


def test_a_repeated_column_counts_once_and_a_missing_value_not_at_all():
    values = ["", *(f"{v % 10}" * 3 + "x" for v in range(1, SIZE))]
    graphs = pair(*[dict.fromkeys("pqr", values)] * 2)
    once, thrice = (term_of(graphs, chosen).refitted(truth()).everywhere() for chosen in ("p", "all"))
    assert once[1, 11] > 2
    assert np.allclose(once, thrice, atol=0.01)
    assert np.allclose(once[0], 0, atol=1e-6)


def test_both_routes_and_any_part_get_the_same_bounded_ratios():
    rng = np.random.default_rng(2)
    numbers, texts = rng.normal(size=SIZE), words(SIZE, 2)
    term = term_of(pair({"n": numbers, "t": texts}, {"n": numbers.round(1), "t": misspelt(texts)}))
    term = term.refitted(truth())
    rows, columns, ratios = rng.permutation(SIZE)[:40], rng.permutation(SIZE)[:40], term.everywhere()
    assert np.allclose(term.at(rows, columns), ratios[rows, columns], atol=1e-4)
    assert np.allclose(term.within(rows, columns).everywhere(), ratios[np.ix_(rows, columns)], atol=1e-4)
    assert np.allclose(sum(term.parts(rows, columns).values()), ratios[rows, columns], atol=1e-3)
    assert ratios.min() > -8
    assert np.log(SIZE) - 0.1 < ratios.max() < np.log(SIZE) + 0.01


def test_a_shuffled_column_counts_for_nothing_from_the_start():
    good, bad = words(SIZE, 3), words(SIZE, 4)
    graphs = pair({"good": good, "bad": bad}, {"good": good, "bad": np.roll(bad, 1)})
    term = term_of(graphs, "bad")
    assert not len(term.proposals())
    assert not term.everywhere().any()
    assert not term.refitted(truth()).everywhere().any()
    assert first_choices(term_of(graphs)) == 1


@pytest.mark.parametrize("count", [2, 15, 50])
def test_shuffled_categories_are_not_believed_in_a_thin_graph(count):
    first, second = ([f"x{v % count}" for v in np.random.default_rng(s).permutation(SIZE)] for s in (1, 2))
    assert not term_of(pair({"c": first}, {"c": second}, degree=4)).refitted(truth()).learnt


def test_two_hubs_with_one_value_do_not_vouch_for_a_column():
    graphs, texts = [], words(SIZE, 9)
    for seed, graph in enumerate(pair({}, {}, degree=4)):
        ends = np.hstack([graph.adjacency.nonzero(), [[0] * 99, range(1, 100)]])
        values = (texts[0], *np.random.default_rng(seed).permutation(texts[1:]).tolist())
        graphs.append(replace(Graph.from_edges(graph.names, *ends), attributes={"t": values}))
    assert not term_of(graphs).learnt


def test_a_value_that_a_whole_group_shares_is_believed_unless_shuffled():
    rng, size = np.random.default_rng(5), 1200
    sources = rng.integers(size, size=4 * size)
    targets = sources // 60 * 60 + (sources + rng.integers(1, 60, len(sources))) % 60
    towns = [f"town{v // 60}" for v in range(size)]
    whole = replace(Graph.from_edges(words(size, 10), sources, targets), attributes={"t": tuple(towns)})
    shuffled = replace(whole, attributes={"t": tuple(rng.permutation(towns).tolist())})
    assert term_of([whole.subgraph(range(60)), whole]).learnt
    assert not term_of([whole.subgraph(range(60)), shuffled]).learnt


def test_a_column_does_not_learn_from_matches_that_only_it_supports():
    """The column is right for a third of the vertices, and half of the matches merely follow its errors."""
    texts, partners = np.array(words(600, 5)), np.arange(600)
    partners[300:] = np.roll(partners[300:], 1)
    second = np.array(words(600, 6))
    second[:100], second[partners[300:]] = texts[:100], texts[300:]
    problem = Inputs(*pair({"t": texts}, {"t": second}, 600, degree=24), Settings(match_on="t")).problem
    (term,) = problem.fitted(Pairs.of(problem.shape, np.arange(600), partners)).terms
    disagreeing = np.exp(np.median(term.everywhere()[100:300]) / EMPHASIS)
    assert 0.5 < disagreeing < 0.7  # Trusting every match would give a third.


def test_weak_columns_together_propose_the_counterparts_of_a_large_sparse_pair():
    size = 1500
    columns = {
        f"c{n}": values for n, values in enumerate(np.random.default_rng(3).integers(3, size=(7, size)))
    }
    problem = Inputs(*pair(columns, columns, size, degree=5), Settings(match_on="all")).problem
    proposals = problem.terms[0].proposals()
    assert not problem.dense
    assert len(proposals) <= 8 * size
    assert (proposals.at(truth(size), missing=-1) == 0).mean() > 0.95
    assert truth(size).at(from_terms(problem, SILENT).matches).sum() > 0.9 * size


def test_attributes_separate_look_alikes():
    names = [[f"{prefix}{v}" for v in range(9)] for prefix in "ab"]
    stars = [Graph.from_edges(own, [0] * 8, range(1, 9)) for own in names]
    graphs = [replace(star, attributes={"t": tuple(words(9, 7))}) for star in stars]
    assert hits(vncore.nominate(*graphs, match_on="t"), graphs) == 1


@pytest.fixture(scope="module")
def forged():
    """Names survive misspelt, but vertex 0 has a new one and vertex 1 has taken its old one."""
    names = words(SIZE, 8)
    others = ["somebody", names[0], *misspelt(names[2:])]
    zones = [["east", "west", "north"][v % 3] for v in range(SIZE)]
    ages = [str(20 + v % 50) for v in range(SIZE)]
    second = {"zone": [*zones[:5], "", *zones[6:]], "age": [*ages[:2], "23", "old", *ages[4:]]}
    graphs = pair({"zone": zones, "age": ages}, second, degree=16, kept=0.9, names=(names, others))
    return graphs, vncore.nominate(*graphs, match_names=True, match_on="age", require_same="zone")


def test_clear_ties_overrule_a_copied_name(forged):
    (g1, g2), result = forged
    assert hits(result, (g1, g2)) == 1
    assert name_conflicts(g1, g2, truth()) == ((g1.names[0], g2.names[1]),)


def test_a_hard_rule_holds_to_the_end_of_a_list(forged):
    (g1, _), result = forged
    listed = result.nominations(g1.names[0])
    zones = np.array(result.g2.attributes["zone"])[listed.candidate]
    assert set(zones[:51]) == {"east", ""}
    assert set(zones[51:]) == {"west", "north"}
    assert not listed.confidence[51:].any()


def test_the_evidence_and_the_warnings_name_the_values(forged):
    (g1, g2), result = forged

    def values(query, candidate):
        return [value.agreement for value in result.evidence(g1.names[query], g2.names[candidate]).values]

    assert values(2, 2) == ["similar", "same", "similar"]
    assert values(3, 3)[0] == values(5, 5)[1] == "missing"
    assert values(0, 1)[1:] == ["different", "same"]
    age = result.evidence(g1.names[3], g2.names[3]).values[0]
    assert (age.title, age.value1, age.value2) == ("age", "23", "old")
    assert any('"age" of G2' in warning for warning in result.warnings)


def test_a_rule_that_no_pair_can_keep_is_refused():
    graphs = pair({"c": ["FR", "DE"] * 75}, {"c": ["France", "Germany"] * 75})
    with pytest.raises(InputError, match='no value of "c" in common'):
        vncore.nominate(*graphs, require_same="c")


def test_without_refinement_attributes_change_nothing_and_that_is_said(forged):
    graphs, _ = forged
    options = {"refine": False, "trim": "none", "d1": 2, "d2": 2, "k1": 2, "k2": 2}
    plain = vncore.nominate(*graphs, **options)
    asked = vncore.nominate(*graphs, **options, match_names=True, require_same="zone")
    assert np.array_equal(plain.nominations().candidate, asked.nominations().candidate)
    assert "only in the refinement" in asked.warnings[0]


def test_direction_separates_the_look_alikes_of_a_complete_graph():
    ends = np.random.default_rng(4).permuted(np.array(np.triu_indices(20, 1)), axis=0)
    graphs = [Graph.from_edges([f"{p}{v}" for v in range(20)], *ends, directed=True) for p in "ab"]
    assert hits(vncore.nominate(*graphs), graphs) == 1

"""Reading attributes: the settings' entries, kinds, values and what is offered."""

from datetime import date

import numpy as np
import pytest

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.refinement.model.attributes.agreement import agreement
from vncore.refinement.model.attributes.columns import chosen_entries
from vncore.refinement.model.attributes.entries import MatchEntry
from vncore.refinement.model.attributes.offers import column_offers, names_alike
from vncore.refinement.model.attributes.spelling import Spellings, similarity
from vncore.refinement.model.attributes.values import NO_VALUE, read_column
from vncore.settings import Settings
from vncore.simulation import BlockModel


def path(names, **columns):
    graph = Graph.from_edges(names, range(len(names) - 1), range(1, len(names)))
    return graph.with_attributes({t: dict(zip(names, v, strict=True)) for t, v in columns.items()})


def serial(prefix, count=12):
    return [f"{prefix}{number}" for number in range(count)]


def words(count, seed):
    return ["".join(w) for w in np.random.default_rng(seed).choice(list("abcdefghiklmnoprstu"), (count, 9))]


@pytest.mark.parametrize(
    "entry",
    [
        MatchEntry("city", "city"),
        MatchEntry("born", "birth", "date"),
        MatchEntry("a=b", "a=b"),
        MatchEntry("a=b", "c:text", "number"),
        MatchEntry("c:text", "c:text"),
        MatchEntry("all", "all"),
    ],
)
def test_an_entry_reads_back_whatever_its_titles_hold(entry):
    titles = ["city", "born", "birth", "a=b", "c:text", "all"]
    assert entry.text != "all"
    assert MatchEntry.parse(entry.text, titles, titles) == entry


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("contry", 'G1 has no attribute "contry". Did you mean "country"?'),
        ("country", 'G2 has no attribute "country".*G1_TITLE=G2_TITLE'),
        ("country=lnd", 'G2 has no attribute "lnd". Did you mean "land"?'),
        ("country:word", '"word" is not a kind'),
    ],
)
def test_an_unknown_column_is_refused_with_advice(text, message):
    with pytest.raises(InputError, match=message):
        MatchEntry.parse(text, ["country"], ["land"])


@pytest.mark.parametrize(
    ("first", "second", "kind"),
    [
        (["1,234.5", "2", "N/A"], ["1.234,5", "2,0", ""], "number"),
        (["2001-03-04", "1999-12-31", "?"], ["3/4/2001", "12/31/99", ""], "date"),
        (["4 March 2001", "31.12.1999", ""], ["Mar 4th, 2001", "1999/12/31", "null"], "date"),
        (["0471", "0815", ""], ["0471", "0815", ""], "text"),
        (["Red", "blue", "", "red", "red"], [" RED ", "Blue", "unknown", "red", "red"], "category"),
    ],
)
def test_each_graph_may_write_the_same_values_its_own_way(first, second, kind):
    column = read_column("t", first, second)
    assert (column.kind, column.warnings) == (kind, ())
    assert column.codes1.tolist() == column.codes2.tolist()
    assert column.codes1[0] != column.codes1[1]
    assert column.codes1[2] == NO_VALUE


def test_dates_become_days():
    column = read_column("t", ["2001-03-04 12:00"], ["2001-02-30", "5/3/2001"], "date")
    assert (column.values - date(2001, 3, 4).toordinal()).tolist() == [0.5, 1]


def test_unreadable_and_mixed_values_are_named():
    numbers = [str(n) for n in range(9)]
    (warning,) = read_column("age", numbers, [*numbers, "forty"]).warnings
    assert all(part in warning for part in ('"age" of G2', "1 of 10", '"forty"'))
    (warning,) = read_column("age", numbers, numbers + words(9, 0)).warnings
    assert '"age" mixes numbers' in warning


@pytest.mark.parametrize(
    ("first", "second"), [("москва", "moskva"), ("北京", "bei jing"), ("αθήνα", "athina")]
)
def test_spellings_meet_across_scripts(first, second):
    assert similarity(first, second) > 0.9
    assert similarity(first, "quux") == 0


def test_codes_that_differ_in_a_number_are_not_similar():
    column = read_column("", ["district 4", "northern"], ["district 9", "nothern"], "category")
    assert [agreement(column, row, row) for row in (0, 1)] == ["different", "similar"]


def test_the_nearest_spellings_are_those_of_a_full_comparison():
    texts = words(150, 1)
    spellings = Spellings(texts + [text[:4] + "z" + text[5:] for text in texts])
    first, second = np.arange(150), np.arange(150, 300)
    near, grid = spellings.nearest(first, second), spellings.grid(first, second)
    assert np.allclose(near.values, grid[near.rows, near.columns - 150], atol=1e-5)
    assert np.allclose(near.row_maxima()[:150], grid.max(axis=1), atol=1e-5)


def test_all_pairs_columns_by_title_or_clearly_by_values():
    towns, small = ["north", "south", "west"] * 4, ["1", "2"] * 6
    g1 = path(serial("a"), Home_Town=towns, team=["x", "y"] * 6, floor=small, same=["k"] * 12)
    g2 = path(serial("b"), **{"home town": towns}, squad=["y", "x"] * 6, children=small, same=["k"] * 12)
    entries = chosen_entries(g1, g2, Settings(match_on=["all", "team=squad:text"]))
    assert [entry.text for entry in entries] == ["Home_Town=home town", "team=squad:text"]
    assert [(offer.title2, offer.advised) for offer in column_offers(g1, g2)] == [
        ("home town", True),
        ("same", False),
        ("squad", True),
    ]


def test_all_takes_no_answer_key():
    pair = BlockModel().sample(np.random.default_rng(0))
    assert "block" in pair.g1.attributes
    assert column_offers(pair.g1, pair.g2) == ()
    keys = {"original": serial("a"), "side (answer key)": ["x", "y"] * 6}
    assert column_offers(path(serial("a"), **keys), path(serial("b"), **keys)) == ()


def test_names_are_alike_only_if_they_are_words_that_recur():
    names = words(40, 2)
    assert names_alike(path(names), path([name.upper() + "s" for name in names]))
    assert not names_alike(path(names), path(words(40, 3)))
    assert not names_alike(path(serial("", 40)), path(serial("", 40)))

"""The quick way to cut text into cells must agree with the careful one."""

import numpy as np
import pytest

from vncore.io.tables.delimited import split_cells
from vncore.io.tables.plain import split_plain

PIECES = ["a", "b", "12345678", "é", "人", " ", "\t", ",", ",", ";", "\n", "\n", "\udc80"]


@pytest.mark.parametrize("separator", [",", "\t", " "])
def test_random_text_gives_the_same_cells(separator):
    rng, compared = np.random.default_rng(0), 0
    for size in rng.integers(0, 400, 150):
        text = "".join(rng.choice(PIECES, size)) + "\n"
        if found := split_plain(text, separator):
            distinct, picks = found
            assert [distinct[pick] for pick in picks] == split_cells(text, separator)
            assert len(set(distinct)) == len(distinct)
            compared += 1
    assert compared > 50


def test_names_that_differ_only_late_stay_apart():
    names = [f"{'x' * 33}{number}" for number in np.random.default_rng(0).integers(3000, size=10_000)]
    distinct, picks = split_plain(",".join(names) + "\n", ",")
    assert distinct == [*dict.fromkeys(names), "\n"]
    assert [distinct[pick] for pick in picks[:-1]] == names


@pytest.mark.parametrize(
    ("text", "separator"),
    [('"a,b",c\n', ","), ("a b # note\n", " "), ("a,a\0\n", ","), ("x" * 41 + ",y\n", ","), ("a§b\n", "§")],
)
def test_other_text_is_left_to_the_careful_way(text, separator):
    assert split_plain(text, separator) is None

import codecs
import csv
import io
import os

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.io import (
    atomic_write,
    read_graph_file,
    read_pairs,
    table_text,
    write_graph,
    write_nominations,
    write_table,
)
from vncore.io.spellings import canonical
from vncore.io.tables.cells import BLANKS
from vncore.nominations import Nominations

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "'=quoted"]
ORDINARY = ["Ann Lee", "-5", "-1.5e3", "007", "'tis", "a-b", "<b>x</b>"]
AWKWARD = [
    *FORMULAS,
    *ORDINARY,
    "#",
    "# a",
    "%x",
    '"',
    '""',
    'a"b',
    "a,b",
    "a\nb",
    "a\tb",
    "NA",
    "#N/A",
    "source",
]
AWKWARD += ["target", "weight", "Total", "_x000A_", "{}", "sep=;", "```", "1", "2", "0", "\\", '\\"']

NAMES = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=("Cs", "Cc")) | st.sampled_from("\"',;#=- \t\n\\"),
    min_size=1,
    max_size=6,
).filter(lambda name: name == name.strip(BLANKS))


@st.composite
def graphs(draw):
    names = sorted(draw(st.lists(NAMES, min_size=2, max_size=8, unique_by=canonical)))
    vertex = st.integers(0, len(names) - 1)
    weight = st.just(1.0) if draw(st.booleans()) else st.floats(1e-30, 1e30) | st.sampled_from([1.234, 2.0])
    edges = draw(st.lists(st.tuples(vertex, vertex, weight), max_size=12))
    return Graph.from_edges(names, *zip((0, 1, 1.0), *edges, strict=True))


@pytest.mark.parametrize(("suffix", "examples"), [(".csv", 120), (".tsv", 40), (".xlsx", 25)])
def test_any_graph_is_read_back_exactly(tmp_path, suffix, examples):
    @given(graphs())
    @settings(derandomize=True, deadline=None, max_examples=examples, database=None)
    def check(graph):
        write_graph(tmp_path / f"graph{suffix}", graph)
        back = read_graph_file(tmp_path / f"graph{suffix}").graph
        assert back.names == graph.names
        digits = 1e-15 if suffix == ".xlsx" else 0  # A workbook keeps 16 digits.
        np.testing.assert_allclose(back.adjacency.toarray(), graph.adjacency.toarray(), rtol=digits)

    check()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_awkward_pairs_are_read_back_exactly(tmp_path, suffix):
    pairs = tuple(zip(AWKWARD, AWKWARD[::-1], strict=True))
    write_table(tmp_path / f"pairs{suffix}", ["g1", "g2"], pairs)
    assert read_pairs(tmp_path / f"pairs{suffix}", AWKWARD, AWKWARD).pairs == pairs


def test_only_formula_like_names_are_guarded_in_text():
    stream = io.StringIO()
    write_table(stream, ["name"], [[name] for name in FORMULAS + ORDINARY])
    assert stream.getvalue().splitlines()[1:] == ["'" + name for name in FORMULAS] + ORDINARY
    assert table_text(["a", "b", "c"], [["=x", -0.5, None]]) == "a\tb\tc\n'=x\t-0.5\t\n"


def test_a_workbook_stores_names_as_text_and_numbers_as_numbers(tmp_path):
    write_table(
        tmp_path / "t.xlsx", ["name", "x"], [[name, np.float32(-2)] for name in [*FORMULAS, "#N/A", "007"]]
    )
    rows = list(openpyxl.load_workbook(tmp_path / "t.xlsx").active.iter_rows(min_row=2))
    assert [(row[0].value, row[0].data_type) for row in rows] == [
        (n, "s") for n in [*FORMULAS, "#N/A", "007"]
    ]
    assert {row[1].value for row in rows} == {-2}


def test_a_byte_order_mark_comes_only_with_other_scripts(tmp_path):
    path = tmp_path / "t.csv"
    write_table(path, ["name"], [["Zoe"]])
    assert path.read_bytes() == b"name\nZoe\n"
    write_table(path, ["name"], [["a"]] * 30_000 + [["Zoë"]])
    assert path.read_bytes() == codecs.BOM_UTF8 + ("name\n" + "a\n" * 30_000 + "Zoë\n").encode()


def test_a_rank_list_is_the_same_in_every_destination(tmp_path):
    columns = [0, 0], [1, 2], [1, 0], [-0.0, -1.25], [0.75, np.nan], [0, 1]
    nominations = Nominations(["a,b"], ["x", "=y"], *map(np.array, columns))
    attributes, stream = {"status": ("old", "new")}, io.StringIO()
    for destination in (stream, tmp_path / "n.csv", tmp_path / "n.xlsx"):
        write_nominations(destination, nominations, attributes)
    assert list(csv.reader(io.StringIO(stream.getvalue()))) == [
        ["query", "rank", "candidate", "score", "confidence", "status", "candidate status"],
        ["a,b", "1", "'=y", "0", "0.75", "kept", "new"],
        ["a,b", "2", "x", "-1.25", "", "trimmed", "old"],
    ]
    assert (tmp_path / "n.csv").read_bytes() == stream.getvalue().encode()
    rows = list(openpyxl.load_workbook(tmp_path / "n.xlsx").active.values)
    assert rows[1:] == [
        ("a,b", 1, "=y", 0, 0.75, "kept", "new"),
        ("a,b", 2, "x", -1.25, None, "trimmed", "old"),
    ]


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, name):
    def rows():
        yield ["a"]
        raise KeyboardInterrupt

    (tmp_path / name).write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_table(tmp_path / name, ["name"], rows())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_an_impossible_destination_is_explained(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_table(tmp_path / "absent" / "t.csv", ["a"], [])
    with pytest.raises(InputError, match="is a folder"):
        write_table(tmp_path, ["a"], [])


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")
def test_replacing_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    with atomic_write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (True, b"new", 0o600)

"""A program written against the release's docs/api.md. It pins meanings, not refined numbers."""

import csv
import dataclasses
import io
import math
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pytest
from scipy import sparse

import vncore
from vncore import Cancelled, Graph, InputError, Result, Settings

FOLDER = Path(__file__).with_name("sessions")
TRUTH = dict(line.split(",") for line in (FOLDER / "truth.csv").read_text().split()[1:])
COLUMNS = ["query", "rank", "candidate", "score", "confidence", "status"]
DEFAULTS = {
    **{"trim": "auto", "refine": True, "use_weights": True, "elbow": 2, "sphere": False},
    **{"alignment": "orthogonal", "random_seed": 0},
    **dict.fromkeys(["d1", "d2", "k1", "k2", "penalty", "block_match"]),
    **dict.fromkeys(["seeds", "confirmed", "rejected", "force_keep", "force_trim", "keep_blocks"], ()),
}
PAPER = {"refine": False, "trim": "two-stage", "d1": 2, "d2": 3, "k1": 2, "k2": 3, "penalty": 0.5}


@pytest.fixture(scope="module")
def result():
    return vncore.nominate(FOLDER / "g1.csv", str(FOLDER / "g2.csv"))


def test_graphs_come_from_files_networkx_and_matrices():
    Path("odd.txt").write_text("x;y;2\ny;x;5\ny;z;1\nz;z;1\n")
    network = nx.MultiDiGraph([("x", "y", {"weight": 2}), ("y", "x", {"weight": 5}), ("y", "z"), ("z", "z")])
    network.nodes["x"]["age"] = 7
    matrix = np.array([[0, 2, 0], [5, 0, 1], [0, 0, 1]])
    for graph in (
        vncore.read_graph("odd.txt", separator=";", header=False, source=1, target=2, weight=3),
        vncore.read_graph(network),
        vncore.read_graph(matrix, vertex_names="xyz"),
        vncore.read_graph(sparse.csr_matrix(matrix), vertex_names="xyz"),
    ):
        assert isinstance(graph, Graph) and isinstance(graph.adjacency, sparse.csr_array)
        assert (graph.names, graph.vertex_count, graph.edge_count) == (("x", "y", "z"), 3, 2)
        assert graph.adjacency.toarray().tolist() == [[0, 5, 0], [5, 0, 1], [0, 1, 0]]
    assert vncore.read_graph(network).attributes == {"age": ("7", "", "")}
    assert vncore.read_graph(matrix).names == ("0", "1", "2")


def test_settings_are_frozen_keywords_with_the_documented_defaults():
    assert {name: getattr(Settings(), name) for name in DEFAULTS} == DEFAULTS
    for trim in ("model", "diffuse", "two-stage", "degree", "none"):
        assert Settings(trim=trim, alignment="indefinite").trim == trim
    with pytest.raises(dataclasses.FrozenInstanceError):
        Settings().trim = "none"
    with pytest.raises(TypeError):
        Settings("model")


def test_a_result_answers_every_documented_question(result):
    assert isinstance(result, Result) and result.settings == Settings()
    assert (set(result.g1.names), result.g2.vertex_count) == (set(TRUTH), 48)
    assert result.verdict.level == "strong" and result.verdict.summary
    assert all(isinstance(text, str) for text in (result.verdict.advice, *result.warnings))
    rows = list(result.nominations(["a01"]))
    assert [row.rank for row in rows] == list(range(1, 49))
    assert list(rows[0]._fields) == COLUMNS and rows[0][:3] == ("a01", 1, TRUTH["a01"])
    assert sorted((row.score for row in rows), reverse=True) == [row.score for row in rows]
    assert 0.9 <= rows[0].confidence <= sum(row.confidence for row in rows) <= 1 + 1e-9
    assert {row.status for row in rows} <= {"kept", "trimmed", "readmitted"}
    assert len(result.nominations(top=2)) == 80 and result.nominations(top=2)[0] == rows[0]
    together = result.nominations(["a01", "a02"], top=2, combine=True)
    assert {(row.query, row.candidate) for row in together} == {(a, TRUTH[a]) for a in ("a01", "a02")}
    assert list(result.ranks([("a01", rows[0].candidate), ("a01", rows[40].candidate)])) == [1, 41]
    assert set(result.contamination) == {row.candidate for row in rows if row.status == "trimmed"}
    assert set(result.cleaned_g2().names) == set(result.g2.names) - set(result.contamination)


def test_evidence_sorts_every_neighbour(result):
    evidence = result.evidence("a01", TRUTH["a01"])
    first, second = (
        nx.parse_edgelist(Path(f).read_text().split()[1:], delimiter=",") for f in ("g1.csv", "g2.csv")
    )
    assert evidence.agreeing and all(TRUTH[a] == b for a, b in evidence.agreeing)
    assert sorted(a for a, _ in evidence.agreeing + evidence.only_query) == sorted(first["a01"])
    assert sorted(b for _, b in evidence.agreeing + evidence.only_candidate) == sorted(second[TRUTH["a01"]])


def test_knowledge_is_given_as_pairs_a_mapping_or_a_file():
    Path("known.csv").write_text("a03,b30\n")
    result = vncore.nominate(
        "g1.csv",
        "g2.csv",
        Settings(random_seed=3, force_keep=["b17"]),
        seeds="known.csv",
        confirmed={"a01": "b46"},
        rejected=[("a02", "b47")],
        force_trim=["b12"],
    )
    assert (result.settings.random_seed, result.settings.seeds) == (3, (("a03", "b30"),))
    assert [(row.candidate, row.confidence) for row in result.nominations(["a03", "a01"], top=1)] == [
        ("b30", 1),
        ("b46", 1),
    ]
    assert "b47" not in [row.candidate for row in result.nominations(["a02"])]
    assert "b12" in result.contamination and "b17" not in result.contamination
    scored = vncore.evaluate(result, [*TRUTH.items(), ("nobody", "b01")])
    assert (set(scored.given), scored.absent) == ({("a01", "b46"), ("a03", "b30")}, (("nobody", "b01"),))


def test_the_papers_procedure_gives_the_released_list():
    result = vncore.nominate("g1.csv", "g2.csv", **PAPER)
    with Path("unrefined-all.csv").open() as file:
        then = list(csv.DictReader(file))
    now = list(result.nominations(top=3))
    assert [(row.query, row.candidate, row.status) for row in now] == [
        (row["query"], row["candidate"], row["status"]) for row in then
    ]
    assert [row.score for row in now] == pytest.approx([float(row["score"]) for row in then], abs=1e-3)
    assert result.verdict is None and now[0].confidence is None


def test_evaluation(result):
    for truth in (TRUTH, list(TRUTH.items()), "truth.csv"):
        scored = vncore.evaluate(result, truth)
        assert dict(scored.pairs) == TRUTH and list(scored.ranks) == list(result.ranks(scored.pairs))
    assert scored.hits(1) == np.mean(scored.ranks == 1) == scored.curve(3)[0] >= 0.9
    assert scored.mean_reciprocal_rank == pytest.approx(np.mean(1 / scored.ranks))
    assert list(scored.chance(2)) == [1 / 48, 2 / 48]
    assert min(scored.trim_precision, scored.trim_recall) >= 0.75
    assert math.isnan(vncore.evaluate(result, TRUTH, contamination=[]).trim_recall)


def test_lists_are_written_with_six_columns(result):
    listed, stream = result.nominations(["a01"], top=2), io.StringIO()
    for destination in (stream, "list.csv", Path("list.tsv"), "list.xlsx"):
        vncore.write_nominations(destination, listed)
    rows = list(csv.reader(stream.getvalue().splitlines()))
    assert (rows[0], len(rows)) == (COLUMNS, 3)
    assert (
        Path("list.csv").read_text() == stream.getvalue() == Path("list.tsv").read_text().replace("\t", ",")
    )
    assert [list(row[:3]) for row in openpyxl.load_workbook("list.xlsx").active.values][:2] == [
        COLUMNS[:3],
        ["a01", 1, TRUTH["a01"]],
    ]


def test_sessions_open():
    g1, g2, settings, result = saved = vncore.open_session("window.vnsession")
    assert (saved.g1, saved.g2, saved.settings, saved.result) == (g1, g2, settings, result)
    assert (g1.vertex_count, g2.vertex_count, result.settings) == (40, 48, settings)
    assert vncore.open_session(Path("never-run.vnsession")).result is None


def test_progress_cancelling_and_bad_input():
    def stop(activity, share):
        assert isinstance(activity, str) and 0 <= share <= 1
        raise Cancelled

    with pytest.raises(Cancelled):
        vncore.nominate("g1.csv", "g2.csv", progress=stop)
    with pytest.raises(InputError, match=r"absent\.csv") as refusal:
        vncore.nominate("g1.csv", "absent.csv")
    assert isinstance(refusal.value, ValueError)

"""Journeys in which nothing is staged: what the window says comes from a run on the files."""

import csv
import re

import networkx as nx
import numpy as np
import pytest
from PySide6.QtWidgets import QLabel

from vncore.io import write_table
from vncore.reporting.evaluation import evaluate
from vncore.reporting.flags import flags_of
from vngui.panels.nominations.dossier import Dossier
from vngui.panels.nominations.evidence_lines import flattened, sections


@pytest.fixture
def run_on(window, settle, click):
    """`run_on(paths, subjects)` loads two files and presses the button."""

    def run(paths, subjects):
        window.open_files(paths)
        settle(window.document)
        window.document.set_queries(subjects)
        click(window.panels.nominations, "Find counterparts")
        settle(window.document)
        return window.document, window.panels.nominations

    return run


@pytest.fixture
def export(window, settle, next_file, tmp_path):
    def write(command, name):
        next_file(tmp_path / name)
        window.commands[command].trigger()
        settle(window.document)
        return (tmp_path / name).read_text(encoding="utf-8-sig")

    return write


def edge_files(folder, *graphs):
    paths = [folder / f"g{side}.csv" for side in (1, 2)]
    for path, edges in zip(paths, graphs, strict=True):
        write_table(path, ("source", "target"), list(edges))
    return paths


def cells(panel, query, *keys):
    rows = panel.lists.table.rows
    listed = (row for row in range(rows.rowCount()) if rows.text(row, "query") == query)
    return [[rows.text(row, key) for key in keys] for row in listed]


def words(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def test_decisions_on_the_enron_mail_mislead_nobody(run_on, shared_data, settle, click, export):
    folder = shared_data / "pairs" / "enron"
    document, panel = run_on([folder / "g1.csv", folder / "g2.csv"], ["V132", "V19", "V10", "V5"])
    table = panel.lists.table
    assert table.verticalScrollBar().maximum() == 0  # Every answer is in view.

    document.select(["V132"], ["b123"])
    settle(document)
    click(panel, "✓ Confirm")
    settle(document)
    assert cells(panel, "V132", "confidence", "status")[0] == ["Your word", "Confirmed guess"]
    assert panel.evidence.confidence.text() == "Your word"
    assert cells(panel, "V19", "answer", "status")[0] == ["Cannot tell", "Look-alike"]

    lines = flattened(sections(Dossier.of(document.result, ("V10", "b111"))))
    kept = [line for line in lines if line.kind == "kept"]
    ranks = document.result.ranks(line.texts for line in kept).tolist()
    assert max(ranks) > 1 and not all(line.doubtful for line in kept)
    for line, rank in zip(kept, ranks, strict=True):
        assert line.label(1) == line.texts[1] + f" (rank {rank})" * (rank > 1)
        assert line.doubtful or rank == 1

    document.select(["V10"], ["b111"])
    settle(document)
    click(panel, "✕ Reject")
    settle(document)
    page = export("export_report", "report.html")
    suspects = dict(re.findall(r"<td>(b\d+)</td><td>\d+</td><td>(.*?)</td>", page))
    assert suspects["b111"].startswith("You rejected it for V10") and "b30" not in suspects
    assert "Only a guess, at &lt;1%" not in page  # A hopeless nominee is not put as a question.
    assert "<td>Use edge weights</td><td>No</td>" in page and "how active" not in page


def test_one_file_loaded_twice_is_never_good_news(run_on, tmp_path, export):
    paths = edge_files(tmp_path, *[nx.florentine_families_graph().edges] * 2)
    _, panel = run_on(paths[:1] * 2, ["Medici"])
    assert panel.verdict.card.property("role") == "warning" and "same network" in panel.verdict.text.text()
    assert "same network" in export("export_report", "report.html")


def test_copies_and_a_borrowed_name_are_pointed_out(run_on, tmp_path, click, export):
    novel = nx.les_miserables_graph()
    disguised = nx.relabel_nodes(novel, {"Fantine": "Leblanc", "Javert": "Fantine", "Marius": "x1"})
    disguised.add_edges_from([("x2", each) for each in disguised["x1"]])
    _, panel = run_on(edge_files(tmp_path, novel.edges, disguised.edges), ["Fantine", "Marius"])
    assert cells(panel, "Fantine", "answer", "candidate")[0] == ["Found", "Leblanc"]
    assert cells(panel, "Marius", "answer")[0] == ["One of these copies"]
    assert sorted(cells(panel, "Marius", "candidate")[:2]) == [["x1"], ["x2"]]
    click(panel.verdict, "1 vertex appears more than once…")
    assert "Marius has copies" in words(panel.findings)
    assert "Fantine of G1 is probably not Fantine of G2" in words(panel.findings)
    rows = csv.DictReader(export("export_full", "list.csv").splitlines())
    flags = {(row["query"], row["candidate"]): row["flags"] for row in rows}
    assert "name conflict" in flags["Fantine", "Fantine"] and "copy (one of 2)" in flags["Marius", "x2"]


def test_a_group_that_fits_twice_is_placed_by_one_confirmation(
    window, run_on, tmp_path, click, settle, export
):
    group, rng = nx.gnp_random_graph(20, 0.35, seed=2), np.random.default_rng(0)
    crowd = [(f"x{a}", f"x{b}") for a, b in nx.gnm_random_graph(300, 700, seed=1).edges]
    for place in "pq":
        crowd += [(f"{place}{a}", f"{place}{b}") for a, b in group.edges]
        crowd += [(f"{place}{a}", f"x{rng.integers(300)}") for a in group]
    paths = edge_files(tmp_path, ((f"g{a}", f"g{b}") for a, b in group.edges), crowd)
    document, panel = run_on(paths, ["g1", "g2"])
    first, second, *_ = cells(panel, "g1", "candidate", "status")
    assert sorted([first, second]) == [["p1", "Rival placement"], ["q1", "Rival placement"]]
    flags = flags_of(document.result, "g1", max(document.g2.names))
    assert "outside the group" in [flag.label for flag in flags]
    assert not Dossier.of(document.result, ("g1", first[0])).convincing
    offered = [
        key for key in ("cleaned", "contamination", "group") if window.commands[f"export_{key}"].isVisible()
    ]
    assert offered == ["group"] and "trim recall" not in evaluate(document.result, [("g1", "p1")]).scores()

    click(panel.verdict, "Two placements fit…")
    deciding = document.result.findings.readings[1].deciding
    document.confirm(deciding)
    settle(document)
    assert "Both found" in panel.verdict.title.text()
    rows = list(csv.reader(export("export_group", "group.csv").splitlines()))[1:]
    assert len(rows) == len(group.edges) and {name[0] for row in rows for name in row[:2]} == {deciding[1][0]}

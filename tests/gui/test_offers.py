"""Journeys through what the files offer as evidence."""

import pytest
from PySide6.QtWidgets import QLabel

from vncore.io import write_table
from vngui.files.preview import PreviewDialog
from vngui.panels.loader.columns import ColumnsDialog
from vngui.panels.loader.period import SplitDialog


@pytest.fixture
def log(tmp_path):
    """Twelve days of calls and texts around a ring. Only the calls are returned, and 0 rings 1 daily."""
    rows = [(f"p{v}", f"p{(v + 1) % 12}", "call", f"2024-01-{v + 1:02}") for v in range(12)]
    rows += [(b, a, kind, day) for a, b, kind, day in rows]
    rows += [(f"p{v}", f"p{(v + 2) % 12}", "text", f"2024-01-{v + 1:02}") for v in range(12)]
    rows += [("p0", "p1", "call", f"2024-01-{day:02}") for day in range(2, 13)]
    write_table(tmp_path / "log.csv", ("source", "target", "layer", "date"), rows)
    return tmp_path / "log.csv"


def ticks(window):
    return {caption: box.isChecked() for caption, box in window.panels.loader.offers.boxes.items()}


def weight(graph):
    return graph.adjacency[graph.index["p0"], graph.index["p1"]]


def test_a_logs_offers_are_ticked_can_be_changed_and_survive_a_session(
    window, log, tmp_path, settle, click, next_file, qtbot
):
    document, card = window.document, window.panels.loader.offers
    window.open_files([log])
    settle(document)
    assert ticks(window) == {
        "Direction of ties": True,
        "Repeats as weights": True,
        "Layers in “layer”": True,
        "Times in “date”": False,
    }
    assert document.g1.ties.layer_names == ("call", "text") and weight(document.g1) == 13

    click(card, "Split…")
    qtbot.keyClicks(window.findChild(SplitDialog).time, "2024-01-05\r")
    settle(document)
    assert (weight(document.g1), weight(document.g2)) == (5, 8) and all(ticks(window).values())

    next_file(tmp_path / "case.vnsession")
    window.commands["save"].trigger()
    settle(document)
    window.open_files([tmp_path / "case.vnsession"])
    settle(document)
    click(card, "Repeats as weights")
    settle(document)
    assert (weight(document.g1), weight(document.g2)) == (1, 1) and "1 unused" in card.fold.heading.text()
    document.undo_stack.undo()
    assert all(ticks(window).values())

    next_file(log.rename(tmp_path / "moved.csv"))
    click(window.panels.loader.cards[1], "Preview and adjust…")
    settle(document)
    assert window.findChild(PreviewDialog).options.until == "2024-01-05"


def test_columns_are_suggested_paired_and_made_rules_but_never_the_answer_key(
    answered, tmp_path, settle, click, next_file
):
    document, card, truth = answered.document, answered.panels.loader.offers, answered.document.truth
    assert not card.isVisible()
    tables = {
        1: (
            ("name", "town", "born", "partner"),
            [(a, f"town {n % 9}", 1950 + n % 5, b) for n, (a, b) in enumerate(truth)],
        ),
        2: (
            ("name", "town", "year", "partner"),
            [(b, f"town {n % 9}", 1950 + n % 5, a) for n, (a, b) in enumerate(truth)],
        ),
    }
    for side, table in tables.items():
        write_table(tmp_path / "table.csv", *table)
        next_file(tmp_path / "table.csv")
        answered.importer.side_files.choose_attributes(side)
        settle(document)
    assert document.settings.match_on == ("town",) and ticks(answered) == {"“town”": True}
    assert document.stale and document.undo_stack.count() == 2
    assert "Not used: born, partner and year." in [label.text() for label in card.findChildren(QLabel)]

    click(card, "Choose columns…")
    dialog = answered.findChild(ColumnsDialog)
    town, born = dialog.rows
    assert born.partner.findText("partner") < 0
    born.partner.set_value("year")
    born.partner.activated.emit(0)
    born.kind.set_value("category")
    town.rule.click()
    click(dialog, "OK")
    assert (document.settings.match_on, document.settings.require_same) == (
        ("born=year:category", "town"),
        ("town",),
    )
    click(answered.panels.nominations, "Run again")
    settle(document)
    values = answered.panels.nominations.evidence.evidence.values
    assert [each.agreement for each in values] == ["same", "same"]
    assert "Values: 2 same" in answered.panels.nominations.evidence.summary.text()

    answered.commands["swap"].trigger()
    settle(document)
    assert document.settings.match_on == ("town", "year=born:category")
    answered.importer.side_files.remove_attributes(1)
    assert not document.settings.uses_attributes


def test_similar_names_are_ticked_once_and_stay_as_the_user_leaves_them(window, tmp_path, settle, click):
    towns = ["Lisbon", "Marseille", "Rotterdam", "Hamburg", "Valencia", "Gothenburg"]
    for name, names in (("first.csv", towns), ("second.csv", [town.upper() for town in towns])):
        write_table(tmp_path / name, ("source", "target"), [(names[0], other) for other in names[1:]])
    window.open_files([tmp_path / "first.csv", tmp_path / "second.csv"])
    settle(window.document)
    assert window.document.settings.match_names
    click(window.panels.loader.offers, "Similar names")
    window.importer.load_graph(2, tmp_path / "second.csv")
    settle(window.document)
    assert not window.document.settings.match_names and not ticks(window)["Similar names"]

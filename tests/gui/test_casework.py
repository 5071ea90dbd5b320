"""Journeys through a case: answers, evidence, findings, decisions, and what is handed over."""

import csv
import threading
from dataclasses import replace
from datetime import datetime

import networkx as nx
import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QLabel, QLineEdit, QScrollArea

from vncore import pipeline
from vncore.refinement import results as found
from vncore.session import load_session
from vngui import drafts, theme
from vngui.panels.loader.known_pair import KnownPairDialog
from vngui.panels.nominations.dossier import Dossier
from vngui.panels.nominations.evidence_lines import flattened, sections
from vngui.shell.help import Glossary

NOTHING_ALTERED = found.Alterations(*[np.zeros(0, np.int64)] * 3)


def with_findings(result, **parts):
    parts = {"alterations": NOTHING_ALTERED, "expected_hits": found.ExpectedHits(0.3, 0.45, 0.7, 20), **parts}
    return replace(result, refinement=replace(result.refinement, findings=found.Findings(**parts)))


def with_chances(result, **first_nominees):
    """Every first nominee is confident and has no rival, except where a chance is given."""
    confidence = np.zeros_like(result.refinement.shortlist.confidence)
    confidence[:, 0] = 0.99
    confidence[result.g1.positions(first_nominees), 0] = list(first_nominees.values())
    shortlist = replace(result.refinement.shortlist, confidence=confidence)
    return with_findings(replace(result, refinement=replace(result.refinement, shortlist=shortlist)))


@pytest.fixture
def always_finds(monkeypatch):
    """`always_finds(result)` stands in for every later run."""

    def stand_in(result):
        monkeypatch.setattr(pipeline, "run_pipeline", lambda *given, **_: replace(result, settings=given[2]))

    return stand_in


def first(result, name):
    return name, result.nominations([name], top=1)[0].candidate


def words(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def is_green(image):
    look = theme.colours()
    return any((image == QColor(each).getRgb()[:3]).all(axis=2).any() for each in (look.good, look.good_soft))


def test_the_banner_speaks_of_the_subjects_and_a_guess_is_never_green(answered, small_result, settle, pixels):
    document, panel = answered.document, answered.panels.nominations
    document.adopt(with_chances(small_result))
    settle(document)
    assert "Both found" in panel.verdict.title.text() and panel.verdict.card.property("role") == "good"
    assert not panel.verdict.advice.isVisible() and is_green(pixels(panel.evidence))
    assert not panel.tabs.isTabVisible(panel.tabs.indexOf(panel.findings))

    document.adopt(with_chances(small_result, a03=0.04))
    settle(document)
    assert "1 found, 1 with no likely counterpart" in panel.verdict.title.text()
    assert panel.verdict.card.property("role") == "warning" and panel.verdict.advice.isVisible()
    answers = [panel.lists.table.rows.text(row, "answer") for row in range(4)]
    assert answers == ["No likely counterpart", "", "", "Found"]
    assert not is_green(pixels(panel.evidence)) and "4%" in panel.evidence.caution.text()
    panel.lists.restore_view({})
    assert panel.lists.length.value() == 20  # as deep as these findings say to read


def test_the_evidence_accounts_for_every_tie_and_marks_doubtful_neighbours(small_result):
    pair = first(small_result, "a03")
    doubtful = small_result.evidence(*pair).kept[0]
    assert doubtful == first(small_result, doubtful[0])
    dossier = Dossier.of(with_chances(small_result, **{doubtful[0]: 0.3}), pair)
    lines = flattened(sections(dossier))
    for side, graph in enumerate((small_result.g1, small_result.g2)):
        neighbours = [graph.names[vertex] for vertex in graph.neighbours(graph.index[pair[side]])]
        assert sorted(line.texts[side] for line in lines if line.has_tie(side)) == sorted(neighbours)
    signs = {line.texts: line.sign for line in lines if line.kind == "kept"}
    assert signs[doubtful] == "30%" and "" in signs.values()
    thinned = flattened(sections(dossier), most=10)
    assert {line.kind for line in thinned} == {line.kind for line in lines} and "shown" in thinned[0].texts[0]


def test_a_long_picture_of_the_evidence_scrolls_and_leads_to_its_neighbours(answered, qtbot, settle):
    evidence = answered.panels.nominations.evidence
    picture, area = evidence.neighbourhoods, evidence.findChild(QScrollArea)
    lines = flattened(sections(Dossier.of(answered.document.result, answered.document.selection.pair)))
    place = max(place for place, line in enumerate(lines) if line.kind == "kept")
    pitch = picture.minimumHeight() // (len(lines) + 1)
    point = QPoint(picture.width() // 3, round((place + 1.5) * pitch))
    assert not picture.visibleRegion().contains(point)
    area.ensureVisible(*picture.mapTo(area.widget(), point).toTuple())
    assert picture.visibleRegion().contains(point)
    qtbot.mouseDClick(picture, Qt.MouseButton.LeftButton, pos=point)
    settle(answered.document)
    assert answered.document.selection.pair == lines[place].texts and area.verticalScrollBar().value() == 0


def test_findings_are_told_and_can_be_acted_on(answered, small_result, settle, click):
    document, panel, g2 = answered.document, answered.panels.nominations, small_result.g2
    subject, deciding, partners = (
        first(small_result, "a03"),
        first(small_result, "a50"),
        small_result.refinement.shortlist.partners,
    )
    copies = tuple(each.candidate for each in small_result.nominations(["a07"], top=2))
    document.adopt(
        with_findings(
            with_chances(small_result),
            alterations=found.Alterations(g2.positions(subject[1:]), np.array([12]), np.array([31])),
            readings=(found.Reading(0.6, partners, deciding), found.Reading(0.4, np.roll(partners, 1), None)),
            imitations=(found.Imitation("a07", copies, "copies"),),
            name_conflicts=(("a09", g2.names[0]),),
            contributions=(found.Contribution("ties", 0.75), found.Contribution("country", 0.25)),
        )
    )
    settle(document)
    assert panel.tabs.tabBar().tabRect(panel.tabs.indexOf(panel.findings)).width() > 0
    assert "1 may have tried to hide" in panel.verdict.title.text()
    assert "12 dropped, 31 added" in panel.evidence.caution.text()
    panel.tabs.setCurrentWidget(panel.details)
    assert "country 25%" in words(panel.details) and "In the first 20 70%" in words(panel.details)

    click(panel.verdict, "Two readings fit…")
    told = words(panel.findings)
    for fact in (
        "Reading 2 has 40%",
        "dropped 12 ties and added 31",
        *copies,
        f"a09 of G1 is probably not {g2.names[0]}",
    ):
        assert fact in told
    click(panel.findings, "Confirm this pair")
    settle(document)
    assert document.result.settings.confirmed == (deciding,)


def test_a_wrong_known_pair_is_doubted_not_found_and_the_better_nominee_is_offered(answered, settle, click):
    document, panel, truth = answered.document, answered.panels.nominations, dict(answered.document.truth)
    right = document.truth[10:40:5]
    document.edit_settings("Set known pairs", seeds=[*right, ("a03", truth["a60"])], rerun=True)
    settle(document)
    title = panel.verdict.title.text()
    assert "1 where the given pair looks wrong" in title and "hide" not in title
    click(panel.verdict, "1 known pair looks wrong…")
    click(panel.findings, f"Use {truth['a03']}")
    settle(document)
    assert document.result.settings.seeds == (("a03", truth["a03"]), *right)
    assert not document.result.findings.doubted


def test_the_pairs_worth_checking_are_stepped_through(answered, small_result, settle, click, always_finds):
    document, panel = answered.document, answered.panels.nominations
    pairs = tuple(first(small_result, name) for name in ("a11", "a12", "a13"))  # none of them is listed
    result = with_findings(with_chances(small_result, a03=0.4), check_next=pairs)
    always_finds(result)
    document.adopt(result)
    settle(document)
    click(panel.verdict, "Check the most useful pairs")
    for pair, caption in zip(pairs, ("✓ Confirm", "Skip", "✕ Reject"), strict=True):
        settle(document)
        assert (panel.evidence.evidence.query, panel.evidence.evidence.candidate) == pair
        click(panel, caption)
    settle(document)
    assert (document.settings.confirmed, document.settings.rejected) == (pairs[:1], pairs[2:])
    assert not panel.review.isVisible()


def test_a_known_pair_is_typed_with_a_spelling_to_click(
    answered, small_result, qtbot, settle, click, always_finds
):
    document, (_, counterpart) = answered.document, answered.document.truth[50]
    always_finds(small_result)
    qtbot.keyClick(answered, Qt.Key.Key_K, Qt.KeyboardModifier.ControlModifier)
    dialog = answered.findChild(KnownPairDialog)
    qtbot.keyClicks(dialog.names[1], "a50x")
    qtbot.keyClicks(dialog.names[2], counterpart + "\r")
    qtbot.keyClicks(dialog.note, "Seen together")
    click(dialog, "Add")
    assert "a50x" in dialog.remark.text() and not document.settings.seeds
    click(dialog, "a50")
    click(dialog, "Add")
    settle(document)
    assert document.result.settings.seeds == (("a50", counterpart),)
    assert answered.panels.nominations.decisions.log.index(0, 2).data() == "Seen together"


def test_decisions_and_notes_reach_the_exports_and_the_session(
    answered, qtbot, settle, click, next_file, tmp_path
):
    document, panel = answered.document, answered.panels.nominations
    table, listing = panel.lists.table, panel.lists.listing
    confirmed, rejected = (
        (listing.pair(0), listing.pair(3)),
        tuple(sorted([listing.pair(1), listing.pair(2)])),
    )

    def select(*rows):
        table.clearSelection()
        for row in rows:
            centre = table.visualRect(table.model().index(row, 0)).center()
            qtbot.mouseClick(
                table.viewport(), Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier, centre
            )

    def export(command, name):
        next_file(tmp_path / name)
        answered.commands[command].trigger()
        settle(document)
        return tmp_path / name

    select(1, 2)
    click(panel, "✓ Confirm 2 pairs")
    assert "one counterpart" in answered.problems.message.text() and not document.settings.confirmed
    click(panel, "✕ Reject 2 pairs")
    settle(document)
    select(0, 3)
    click(panel, "✓ Confirm 2 pairs")
    settle(document)
    assert (document.settings.confirmed, document.settings.rejected) == (confirmed, rejected)
    select(0)
    settle(document)
    result, steps = document.result, document.undo_stack.count()
    qtbot.keyClicks(panel.evidence.note, "Same desk")
    assert document.result is result and not document.stale and document.undo_stack.count() == steps + 1
    panel.tabs.setCurrentWidget(panel.decisions)
    panel.decisions.table.selectRow([note.pair for _, note in panel.decisions.log.entries].index(rejected[0]))
    click(panel.decisions, "Write a note")
    qtbot.keyClicks(panel.decisions.table.findChild(QLineEdit), "Abroad\r")
    qtbot.waitUntil(lambda: document.state.note_on(rejected[0]).text == "Abroad")

    with export("export_full", "list.csv").open(encoding="utf-8-sig") as file:
        rows = {(row["query"], row["candidate"]): row for row in csv.DictReader(file)}
    assert [rows[confirmed[0]][key] for key in ("decision", "note", "verdict")] == [
        "confirmed",
        "Same desk",
        "strong",
    ]
    assert [rows[rejected[0]][key] for key in ("decision", "note")] == ["rejected", "Abroad"]
    assert "Strong match" in next(
        openpyxl.load_workbook(export("export_shown", "list.xlsx"))["Verdict"].values
    )
    page = export("export_report", "report.html").read_text(encoding="utf-8")
    assert "Same desk" in page and "Abroad" in page and page.count('<figure class="evidence">') == 2
    assert len(nx.read_graphml(export("export_merged", "merged.graphml"))) < 80 + 110
    assert "dropped" in export("export_changes", "changes.csv").read_text()
    answered.commands["copy"].trigger()
    settle(document)
    assert QGuiApplication.clipboard().text().splitlines()[1].endswith("\tstrong\tSame desk")
    answered.commands["export_details"].trigger()
    assert export("export_full", "plain.csv").read_text().splitlines()[0].endswith("confidence,status")

    notes = document.state.notes
    answered.open_files([export("save", "case.vnsession")])
    settle(document)
    assert document.state.notes == notes and len(notes) == 4
    assert abs(datetime.now().astimezone() - datetime.fromisoformat(notes[0].time)).total_seconds() < 600
    document.withdraw(rejected)
    assert {note.pair for note in document.state.notes} == set(confirmed)


@pytest.mark.parametrize("cancelled", [False, True])
def test_provisional_lists_are_shown_but_never_kept(
    answered, small_result, qtbot, settle, monkeypatch, next_file, tmp_path, cancelled
):
    document, panel, finish = answered.document, answered.panels.nominations, threading.Event()

    def run(g1, g2, settings, progress, provisional, **_):
        provisional(replace(small_result, settings=settings, provisional=True))
        while not finish.wait(0.005):
            progress("Working", 0.5)
        return replace(small_result, settings=settings)

    monkeypatch.setattr(pipeline, "run_pipeline", run)
    monkeypatch.setattr(drafts, "LONG_RUN_MS", 0)
    document.edit_settings("Change", random_seed=1, rerun=True)
    qtbot.waitUntil(lambda: panel.lists.footer.text().startswith("Provisional"), timeout=60_000)
    assert (
        panel.lists.table.rows.text(0, "confidence") == "Not yet known"
        and "Provisional" in panel.verdict.text.text()
    )
    for command in ("export_full", "export_shown", "export_report", "export_merged", "copy", "confirm"):
        assert not answered.commands[command].isEnabled()
    next_file(tmp_path / "case.vnsession")
    answered.commands["save"].trigger()
    qtbot.waitUntil(lambda: document.path is not None, timeout=60_000)
    assert load_session(document.path).result.settings.random_seed == 0

    answered.commands["cancel"].trigger() if cancelled else finish.set()
    settle(document)
    assert not panel.lists.listing.request.result.provisional and "Provisional" not in words(panel)
    assert document.stale == cancelled


def test_help_shows_the_manuals_glossary(window, qtbot):
    window.commands["glossary"].trigger()
    glossary = window.findChild(Glossary)
    assert "Counterpart." in glossary.page.toPlainText()
    qtbot.keyClicks(glossary.search, "confident")
    assert glossary.page.toPlainText().startswith("Confident. Having a confidence of 90% or more.")

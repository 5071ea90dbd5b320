"""Whatever is saved comes back the same."""

import csv
import dataclasses
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vncore.graph import Graph
from vncore.io import ImportOptions
from vncore.notes import DecisionNote
from vncore.pipeline import run_pipeline
from vncore.session import Session, SessionGraph, load_session, save_session
from vncore.settings import TRIMS, Settings

FIXTURE = Path(__file__).with_name("format-1.vnsession")


def test_a_format_1_file_opens_whole(session):
    assert (session.g1.source, session.g1.summary.vertices, session.g1.options.separator) == (
        "trusted.csv",
        40,
        ",",
    )
    assert session.g2.graph.edge_count == session.g2.summary.edges
    assert sorted(session.result.g2.attributes["block"]) == sorted("012" * 20)
    assert (len(session.truth), session.settings.seeds) == (40, session.truth[:2])
    assert session.view == {"example": [1, {"nested": True}]}
    assert session.result.spectral.model and session.result.spectral.diffuse
    assert session.result.verdict.level and session.result.refinement.undecided
    with FIXTURE.with_suffix(".csv").open(encoding="utf-8-sig") as file:
        saved = list(csv.DictReader(file))
    listed = list(session.result.nominations(session.queries, top=5))
    assert [(row.query, row.candidate, row.status) for row in listed] == [
        (row["query"], row["candidate"], row["status"]) for row in saved
    ]
    assert [row.score for row in listed] == pytest.approx([float(row["score"]) for row in saved], rel=1e-4)


@pytest.mark.parametrize(("trim", "refine"), [("auto", True), *((trim, False) for trim in TRIMS[1:])])
def test_every_stage_of_a_result_comes_back(session, path, trim, refine, assert_same):
    chosen = Settings(trim=trim, refine=refine, d1=2, d2=3, k1=2, k2=3, penalty=2.0)
    result = run_pipeline(session.g1.graph, session.g2.graph, chosen)
    fresh = dataclasses.replace(session, result=result, settings=chosen)
    save_session(path, fresh)
    back = load_session(path)
    assert_same(fresh, back)
    assert list(back.result.nominations()) == list(result.nominations())
    with zipfile.ZipFile(path) as archive:
        stored = archive.namelist()
    assert [name for name in stored if ".edges.indices" in name] == [
        "arrays/g1.graph.edges.indices.npy",
        "arrays/g2.graph.edges.indices.npy",
    ]


def test_a_stale_result_keeps_its_own_graphs_and_settings(session, path, assert_same):
    reweighted = dataclasses.replace(session.g1.graph, adjacency=2 * session.g1.graph.adjacency)
    annotated = session.g2.graph.with_attributes({"note": {"007": "new"}})
    for g1 in (None, SessionGraph(reweighted)):
        stale = dataclasses.replace(session, g1=g1, g2=SessionGraph(annotated), settings=Settings())
        save_session(path, stale)
        assert_same(stale, load_session(path))


def test_new_attributes_make_a_result_stale_only_if_they_count_as_evidence(session):
    changed = SessionGraph(session.g2.graph.with_attributes({"block": {"007": "new"}}))
    matching = dataclasses.replace(session.settings, match_on=["block"])
    result = dataclasses.replace(session.result, settings=matching)
    on_blocks = dataclasses.replace(session, settings=matching, result=result)
    assert not on_blocks.stale and not dataclasses.replace(session, g2=changed).stale
    assert dataclasses.replace(on_blocks, g2=changed).stale


TEXT = st.text(st.characters(), max_size=5)


@st.composite
def sessions(draw):
    names = draw(st.lists(TEXT, min_size=1, max_size=6, unique=True))
    vertex, name = st.integers(0, len(names) - 1), st.sampled_from(names)
    edges = draw(st.lists(st.tuples(vertex, vertex, st.floats(-1e300, 1e300)), min_size=1, max_size=8))
    table = draw(st.dictionaries(TEXT, st.dictionaries(name, TEXT), max_size=2))
    layer_names = draw(st.lists(TEXT, max_size=2, unique=True))
    graph = Graph.from_edges(
        names,
        *zip(*edges, strict=True),
        directed=draw(st.booleans()),
        layers=np.arange(len(edges)) % len(layer_names) if layer_names else None,
        layer_names=layer_names,
    ).with_attributes(table)
    if draw(st.booleans()):
        graph = dataclasses.replace(graph, modes=np.arange(len(names), dtype=np.int8) % 2)
    options = draw(
        st.none() | st.builds(ImportOptions, source=st.integers(1, 9) | TEXT, header=st.booleans())
    )
    pairs = st.lists(st.tuples(name, name), max_size=3).map(tuple)
    return Session(
        g1=draw(st.sampled_from([None, SessionGraph(graph)])),
        g2=SessionGraph(graph.subgraph(draw(st.permutations(range(len(names))))), draw(TEXT), options),
        settings=Settings(penalty=draw(st.none() | st.floats(1e-9, 1e9)), rejected=draw(pairs)),
        queries=tuple(draw(st.lists(name, max_size=3))),
        truth=draw(pairs),
        notes=tuple(DecisionNote.now(pair, draw(TEXT)) for pair in draw(pairs)),
        view=draw(st.dictionaries(TEXT, st.none() | TEXT | st.lists(st.integers()), max_size=2)),
    )


def test_any_session_comes_back(path, assert_same):
    @given(sessions())
    @settings(derandomize=True, deadline=None, max_examples=50, database=None)
    def check(session):
        save_session(path, session)
        assert_same(session, load_session(path))

    check()


def test_findings_come_back(session, path, assert_same, with_findings):
    save_session(path, with_findings(session))
    assert_same(with_findings(session), load_session(path))


def test_the_way_to_a_source_file_moves_with_the_session_and_names_no_other_folder(session, tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    source = dataclasses.replace(session.g1, path=str(old / "data" / "calls.csv"))
    save_session(old / "case.vnsession", Session(g1=source))
    old.rename(new)
    with zipfile.ZipFile(new / "case.vnsession") as archive:
        assert json.loads(archive.read("session.json"))["g1"]["path"] == "data/calls.csv"
    assert Path(load_session(new / "case.vnsession").g1.path) == new / "data" / "calls.csv"

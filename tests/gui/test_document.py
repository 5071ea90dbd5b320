import threading
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from vncore.errors import InputError
from vncore.settings import Settings
from vngui.document import Document
from vngui.state import Source, State


def test_a_change_makes_the_result_stale_and_undo_mends_it(loaded, small_result):
    loaded.adopt(small_result)
    loaded.edit_settings("Change", d1=3)
    assert loaded.stale and loaded.result is small_result
    loaded.undo_stack.undo()
    assert not loaded.stale and not loaded.running


def test_another_vertex_of_interest_needs_no_rerun(loaded, small_result):
    loaded.adopt(small_result)
    loaded.add_queries(["a01", "a02", "a01"])
    assert loaded.queries == ("a01", "a02") and not loaded.stale and loaded.modified


def test_an_invalid_change_is_reported_and_not_made(loaded):
    problems = []
    loaded.problem_reported.connect(problems.append)
    assert not loaded.edit_settings("Change", d1=0)
    assert "d1" in problems[0].message and not problems[0].details
    assert loaded.settings == Settings() and not loaded.undo_stack.canUndo()


def test_merged_edits_undo_as_one(loaded):
    for penalty in (0.1, 0.2, 0.3):
        loaded.edit_settings("Move lambda", penalty=penalty, merge=True)
    loaded.undo_stack.undo()
    assert loaded.settings.penalty is None


def test_block_overrides_go_with_the_clustering_they_refer_to(loaded):
    loaded.edit_settings("Pick", block_match=(1, 0))
    loaded.edit_settings("Weights", use_weights=False)
    assert loaded.settings.block_match == (1, 0)
    loaded.edit_settings("Blocks", k2=5)
    assert loaded.settings.block_match is None


def test_another_graph_drops_the_result_and_choices_about_lost_vertices(loaded, small_result):
    loaded.adopt(small_result)
    loaded.set_queries(["a01", "a70"])
    loaded.set_source(1, Source(loaded.g1.subgraph(range(40)), "half"))
    assert (loaded.result, loaded.queries, len(loaded.truth)) == (None, ("a01",), 0)
    loaded.undo_stack.undo()
    assert (loaded.result, loaded.queries) == (small_result, ("a01", "a70"))


def test_rereading_the_same_file_keeps_the_pairs_that_still_apply(loaded, tmp_path):
    loaded.set_source(1, Source(loaded.g1, "first", tmp_path))
    loaded.set_source(1, Source(loaded.g1.subgraph(range(40)), "first", tmp_path))
    assert len(loaded.truth) == 40


def test_attributes_reach_the_result_without_a_rerun(loaded, small_result):
    loaded.adopt(small_result)
    graph = loaded.g2.with_attributes({"echo": {name: name.upper() for name in loaded.g2.names}})
    loaded.set_source(2, Source(graph, "second"))
    assert loaded.result.g2.attributes["echo"] == tuple(name.upper() for name in loaded.result.g2.names)
    assert not loaded.stale


def test_attributes_that_are_evidence_make_a_result_stale_even_after_reopening(loaded, small_result):
    def labelled(side, label):
        graph = loaded.graph(side)
        return Source(graph.with_attributes({"tag": {name: label(name) for name in graph.names}}), "graph")

    state = State(labelled(1, str), labelled(2, str))
    result = replace(state.with_its_attributes(small_result), settings=Settings(match_on="tag"))
    loaded.reset(replace(state, settings=result.settings), result)
    assert not loaded.stale
    loaded.set_source(2, labelled(2, str.upper))
    assert loaded.stale and loaded.result.g2.attributes["tag"] == result.g2.names
    saved = loaded.state, loaded.result
    loaded.undo_stack.undo()
    assert not loaded.stale and not loaded.running
    loaded.reset(*saved)
    assert loaded.stale


def test_swapping_turns_the_pairs_round(loaded):
    state = replace(loaded.state, settings=Settings(seeds=loaded.truth[:1], d1=2), queries=("a01",)).swapped()
    assert state.source1.label == "second" and state.queries == ()
    assert state.settings == Settings(seeds=(loaded.truth[0][::-1],), d2=2)


EDITS = st.one_of(
    st.tuples(st.sampled_from(["d1", "k2", "random_seed"]), st.integers(1, 3)),
    st.tuples(st.just("force_trim"), st.lists(st.sampled_from("xyz"))),
)


@settings(derandomize=True, max_examples=25, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(EDITS, max_size=8))
def test_undo_and_redo_retrace_any_edits(edits):
    document = Document()
    for name, value in edits:
        document.edit_settings("Change", **{name: value})
    last = document.state
    document.undo_stack.setIndex(0)
    assert document.state == State()
    document.undo_stack.setIndex(document.undo_stack.count())
    assert document.state == last


def test_a_replaced_job_never_delivers(document, settle):
    release, delivered = threading.Event(), []
    document.jobs.start("Slow", lambda _: release.wait() and "old", delivered.append, key="same")
    document.jobs.start("Quick", lambda _: "new", delivered.append, key="same")
    release.set()
    settle(document)
    assert delivered == ["new"]


@pytest.mark.parametrize(("error", "detailed"), [(InputError("Say why."), False), (KeyError("oops"), True)])
def test_a_failed_job_reports_with_details_only_if_unexpected(document, settle, error, detailed):
    problems = []
    document.problem_reported.connect(problems.append)

    def fail(progress):
        raise error

    document.jobs.start("Testing", fail)
    settle(document)
    assert problems[0].title == "Testing failed"
    assert ("Traceback" in problems[0].details) == detailed


def test_closing_lets_an_essential_job_finish(document):
    release, finished = threading.Event(), []

    def save(progress):
        release.wait()
        progress("Saving", 0.5)
        finished.append(True)

    document.jobs.start("Saving", save, essential=True)
    document.jobs.cancel()
    threading.Timer(0.05, release.set).start()
    document.jobs.shut_down()
    assert finished

import csv
import dataclasses
import io
import json
import os
import random
import subprocess
import sys
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from vncore.errors import Cancelled, InputError, UnreadableResult
from vncore.graph import Graph
from vncore.io import ImportOptions
from vncore.notes import DecisionNote
from vncore.pipeline import run_pipeline
from vncore.refinement.results import (
    Alterations,
    Contribution,
    DoubtedPair,
    ExpectedHits,
    Findings,
    Imitation,
    Reading,
)
from vncore.runtime.progress import Progress
from vncore.session import Session, SessionGraph, files, load_session, save_session
from vncore.settings import TRIMS, Settings

FIXTURE = Path(__file__).with_name("format-1.vnsession")
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 150))


@pytest.fixture(scope="module")
def session():
    return load_session(FIXTURE)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "work.vnsession"


def assert_same(a, b):
    if dataclasses.is_dataclass(a):
        assert type(a) is type(b)
        for field in dataclasses.fields(a):
            assert_same(getattr(a, field.name), getattr(b, field.name))
    elif sparse.issparse(a):
        assert_same(a.toarray(), b.toarray())
    elif isinstance(a, np.ndarray):
        np.testing.assert_array_equal(a, b, strict=True)
    elif isinstance(a, tuple):
        assert isinstance(b, tuple)
        for x, y in zip(a, b, strict=True):
            assert_same(x, y)
    elif isinstance(a, Mapping):
        assert_same(tuple(a.items()), tuple(b.items()))
    else:
        assert a == b or (a != a and b != b)


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, changes):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members(FIXTURE) | changes).items():
            if content is not None:
                archive.writestr(name, content)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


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
def test_every_stage_of_a_result_comes_back(session, path, trim, refine):
    chosen = Settings(trim=trim, refine=refine, d1=2, d2=3, k1=2, k2=3, penalty=2.0)
    result = run_pipeline(session.g1.graph, session.g2.graph, chosen)
    fresh = dataclasses.replace(session, result=result, settings=chosen)
    save_session(path, fresh)
    back = load_session(path)
    assert_same(fresh, back)
    assert list(back.result.nominations()) == list(result.nominations())
    assert [name for name in members(path) if ".edges.indices" in name] == [
        "arrays/g1.graph.edges.indices.npy",
        "arrays/g2.graph.edges.indices.npy",
    ]


def test_a_stale_result_keeps_its_own_graphs_and_settings(session, path):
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


def test_any_session_comes_back(path):
    @given(sessions())
    @settings(derandomize=True, deadline=None, max_examples=50, database=None)
    def check(session):
        save_session(path, session)
        assert_same(session, load_session(path))

    check()


CONTENT = members(FIXTURE)["session.json"]
LABELS = "arrays/result.spectral.joint.labels.npy"
REFUSED = {
    "newer Vertex Nominator": {"manifest.json": '{"kind": "vertex-nominator-session", "format": 99}'},
    "not a Vertex Nominator session": {"manifest.json": None},
    "labels.npy is missing": {LABELS: None},
    "does not fit together": {LABELS: npy(np.full(100, 99))},
    "not the array of numbers": {LABELS: npy(np.array([{}]))},
    "that it should be": {LABELS: npy(np.zeros(100)).replace(b"(100,), }" + b" " * 9, b"(100000000000,), }")},
    "not a reordering": {"arrays/result.g1.order.npy": npy(np.zeros(40, int))},
    "impossible choice": {"session.json": CONTENT.replace(b'"d1":2', b'"d1":0')},
    "wrong kind of value": {"session.json": CONTENT.replace(b'"queries":[', b'"queries":[7,')},
    "damaged": {"session.json": "[" * 100_000},
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_file_is_refused_with_the_reason_and_left_alone(path, message):
    rewrite(path, REFUSED[message])
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        load_session(path)
    assert path.read_bytes() == before


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("session.json", b" " * (33 << 20))
    with pytest.raises(InputError, match="unpacks to more than"):
        load_session(path)


@pytest.mark.parametrize("message", ["labels.npy is missing", "does not fit together", "not a reordering"])
def test_the_work_outlives_a_damaged_result(session, path, message):
    rewrite(path, REFUSED[message])
    with pytest.raises(UnreadableResult, match="can be run again"):
        load_session(path)
    assert_same(dataclasses.replace(session, result=None), load_session(path, result=False))


def test_a_damaged_network_is_not_taken_for_a_damaged_result(path):
    rewrite(path, {"arrays/g2.graph.edges.data.npy": None})
    with pytest.raises(InputError, match="Use another copy") as refusal:
        load_session(path)
    assert not isinstance(refusal.value, UnreadableResult)


def with_findings(session, **changes):
    result, (pair, other) = session.result, session.truth[5:7]
    findings = Findings(
        Alterations(np.array([3, 9]), np.array([4, 0]), np.array([11, 7])),
        ExpectedHits(0.5, 0.7, 0.9, None),
        imitations=(Imitation(pair[0], (pair[1], other[1]), "split"),),
        readings=(
            Reading(0.6, result.refinement.shortlist.partners, None),
            Reading(0.4, np.arange(40), pair),
        ),
        doubted=(DoubtedPair(*pair, None),),
        check_next=(pair, other),
        contributions=(Contribution("ties", 1.0),),
        name_conflicts=(other,),
    )
    refinement = dataclasses.replace(result.refinement, findings=dataclasses.replace(findings, **changes))
    return dataclasses.replace(session, result=dataclasses.replace(result, refinement=refinement))


def test_findings_come_back(session, path):
    save_session(path, with_findings(session))
    assert_same(with_findings(session), load_session(path))


@pytest.mark.parametrize(
    "damage",
    [
        {"alterations": Alterations(np.array([60]), np.array([1]), np.array([1]))},
        {"alterations": Alterations(np.array([1, 2]), np.array([1]), np.array([1, 1]))},
        {"readings": (Reading(0.5, np.arange(39), None),)},
        {"expected_hits": ExpectedHits(float("nan"), 1, 1, 1)},
        {"check_next": (("nobody", "007"),)},
        {"doubted": (DoubtedPair("Zoë 1", "007", "nobody"),)},
    ],
)
def test_findings_that_do_not_fit_the_graphs_are_refused(session, path, damage, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(files, "check_result", lambda result: None)
        save_session(path, with_findings(session, **damage))
    with pytest.raises(UnreadableResult):
        load_session(path)


@pytest.mark.parametrize(
    ("member", "values"),
    [("ties.targets", [1, 3]), ("ties.layers", [0, 1]), ("ties.weights", [1.0]), ("modes", [0, 1, 2])],
)
def test_impossible_ties_and_modes_are_refused(path, member, values):
    graph = Graph.from_edges("abc", [0, 2], [1, 1], directed=True)
    save_session(path, Session(g1=SessionGraph(dataclasses.replace(graph, modes=np.array([0, 1, 0])))))
    rewrite(path, members(path) | {f"arrays/g1.graph.{member}.npy": npy(np.array(values))})
    with pytest.raises(InputError, match=r"impossible tie|the modes"):
        load_session(path)


def test_the_way_to_a_source_file_moves_with_the_session_and_names_no_other_folder(session, tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    source = dataclasses.replace(session.g1, path=str(old / "data" / "calls.csv"))
    save_session(old / "case.vnsession", Session(g1=source))
    old.rename(new)
    assert json.loads(members(new / "case.vnsession")["session.json"])["g1"]["path"] == "data/calls.csv"
    assert Path(load_session(new / "case.vnsession").g1.path) == new / "data" / "calls.csv"


def test_changed_bytes_are_refused_or_harmless(session, path):
    chance, refused = random.Random(0), 0
    for _ in range(ROUNDS):
        content = bytearray(FIXTURE.read_bytes())
        place = chance.randrange(len(content))
        content[place : place + chance.choice([1, 1, 1, 50, len(content)])] = chance.randbytes(1)
        path.write_bytes(content)
        try:
            assert_same(session, load_session(path))
        except InputError:
            refused += 1
    assert refused > ROUNDS / 2


def mangled_member(stored, chance):
    if chance.random() < 0.5:
        name = chance.choice([name for name in stored if name.endswith(".npy")])
        array = np.load(io.BytesIO(stored[name]))
        changes = [
            array[1:],
            array[:0],
            array.T,
            array.ravel(),
            array[..., :1],
            array + 99,
            array * np.nan,
            array > 0,
        ]
        return {
            name: npy(
                chance.choice([*changes, -1 - array.astype(int), np.array(1), array.astype(np.float16)])
            )
        }
    content = parent = json.loads(stored["session.json"])
    while True:
        key = chance.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if not (isinstance(parent[key], dict | list) and parent[key]) or chance.random() < 0.15:
            break
        parent = parent[key]
    parent[key] = chance.choice([None, -1, 0, 10**400, 1.5, True, "", "nan", [], [[]], {}, LABELS])
    if chance.random() < 0.2:
        del parent[key]
    return {"session.json": json.dumps(content)}


def test_whatever_opens_can_be_used(path):
    chance, stored, opened = random.Random(1), members(FIXTURE), 0
    for _ in range(ROUNDS):
        rewrite(path, mangled_member(stored, chance))
        try:
            result = load_session(path).result
        except InputError:
            continue
        opened += 1
        if result:
            first = result.nominations()[0]
            assert result.evidence(first.query, first.candidate).query == first.query
            assert result.cleaned_g2().vertex_count + len(result.contamination) == result.g2.vertex_count
    assert 0 < opened < ROUNDS


@pytest.fixture
def saved(path):
    save_session(path, Session(queries=("the last good one",)))
    return path


def assert_untouched(path):
    assert load_session(path).queries == ("the last good one",)


def resave(path, setup):
    """Another process that saves the fixture over `path`."""
    script = f"""
import os, sys
from pathlib import Path
from vncore.errors import InputError
from vncore.runtime.progress import SILENT, Progress
from vncore.session import load_session, save_session
session, path, progress = load_session(sys.argv[1]), Path(sys.argv[2]), SILENT
{setup}
try:
    save_session(path, session, progress)
except InputError as error:
    print(error)
"""
    return subprocess.Popen(
        [sys.executable, "-c", script, FIXTURE, path],
        stdout=subprocess.PIPE,
        stdin=subprocess.PIPE,
        text=True,
    )


def test_a_kill_in_mid_save_leaves_the_last_good_file(saved):
    with resave(saved, "progress = Progress(lambda _, done: done > 0.5 and input('half way\\n'))") as process:
        assert process.stdout.readline() == "half way\n"
        process.kill()
    assert len(list(saved.parent.glob("*.part"))) == 1
    assert_untouched(saved)


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
def test_running_out_of_room_leaves_the_last_good_file(saved):
    with resave(saved, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))") as process:
        assert "Cannot write" in process.stdout.read()
    assert list(saved.parent.iterdir()) == [saved]
    assert_untouched(saved)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs the device that is always full")
def test_a_full_disk_is_named(session, saved):
    def fill(activity, done):
        if done > 0.5:
            (draft,) = saved.parent.glob("*.part")
            handles = [link for link in Path("/proc/self/fd").iterdir() if link.resolve() == draft.resolve()]
            with Path("/dev/full").open("wb") as full:
                for handle in handles:
                    os.dup2(full.fileno(), int(handle.name))

    with pytest.raises(InputError, match="disk is full"):
        save_session(saved, session, Progress(fill))
    assert list(saved.parent.iterdir()) == [saved]
    assert_untouched(saved)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_read_only_folder_is_named(saved):
    saved.parent.chmod(0o555)
    as_ordinary_user = "os.chdir(path.parent); path = Path(path.name); os.getuid() or os.setuid(65534)"
    try:
        with resave(saved, as_ordinary_user) as process:
            assert "read-only" in process.stdout.read()
    finally:
        saved.parent.chmod(0o755)
    assert_untouched(saved)


def test_a_result_that_would_not_open_is_not_saved(session, saved):
    swapped = dataclasses.replace(session.result, g1=session.result.g2)
    with pytest.raises(InputError, match="Cannot save"):
        save_session(saved, Session(result=swapped))
    assert_untouched(saved)


def test_a_cancelled_save_leaves_the_last_good_file(session, saved):
    def cancel(activity, done):
        if done > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        save_session(saved, session, Progress(cancel))
    assert_untouched(saved)

"""A damaged session is refused with the reason, or gives up only its result."""

import dataclasses
import io
import json
import os
import random
import zipfile
from pathlib import Path

import numpy as np
import pytest

from vncore.errors import InputError, UnreadableResult
from vncore.graph import Graph
from vncore.refinement.results import (
    Alterations,
    DoubtedPair,
    ExpectedHits,
    Reading,
)
from vncore.session import Session, SessionGraph, files, load_session, save_session

FIXTURE = Path(__file__).with_name("format-1.vnsession")
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 150))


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
def test_the_work_outlives_a_damaged_result(session, path, message, assert_same):
    rewrite(path, REFUSED[message])
    with pytest.raises(UnreadableResult, match="can be run again"):
        load_session(path)
    assert_same(dataclasses.replace(session, result=None), load_session(path, result=False))


def test_a_damaged_network_is_not_taken_for_a_damaged_result(path):
    rewrite(path, {"arrays/g2.graph.edges.data.npy": None})
    with pytest.raises(InputError, match="Use another copy") as refusal:
        load_session(path)
    assert not isinstance(refusal.value, UnreadableResult)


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
def test_findings_that_do_not_fit_the_graphs_are_refused(session, path, damage, monkeypatch, with_findings):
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


def test_changed_bytes_are_refused_or_harmless(session, path, assert_same):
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
            first = result.nominations(top=1)[0]
            assert result.evidence(first.query, first.candidate).query == first.query
            assert result.cleaned_g2().vertex_count + len(result.contamination) == result.g2.vertex_count
    assert 0 < opened < ROUNDS

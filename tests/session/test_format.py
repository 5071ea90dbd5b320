"""The format changes only on purpose, and older files get the values that they really had."""

import dataclasses
import shlex
from pathlib import Path

import numpy as np
import pytest

from vncore.session import Session, files, load_session, migrations
from vncore.session.archive import Damage
from vncore.session.codec import Decoder, Encoder
from vncore.session.schema import describe

HERE = Path(__file__).parent
FORMAT_1 = HERE / "format-1.vnsession"


def written_down(version):
    lines = (HERE / f"format-{version}.txt").read_text("utf-8").splitlines()
    return dict(line.split(": ", 1) for line in lines)


def test_the_format_is_the_one_written_down_for_its_version():
    assert describe(Session) == written_down(migrations.FORMAT), (
        'See "Changing the format" in docs/sessions.md.'
    )


def test_every_entry_that_format_1_lacks_is_given_its_old_value():
    old = written_down(1)
    lacking = {
        place for place in written_down(2) if place not in old and place.rpartition(".")[0] in {"", *old}
    }
    given = {
        f"{place}.{name}".removeprefix(".")
        for places, entries in migrations.ADDED_IN_2.items()
        for place in places
        for name in entries
    }
    assert lacking <= given, "Add these to ADDED_IN_2 in vncore/session/migrations.py."


def test_a_format_2_file_opens_whole_and_exports_the_same_list(run_vncore):
    path = HERE / "format-2.vnsession"
    session = load_session(path)
    for graph in (session.g2.graph, session.result.g2):
        assert (graph.ties.directed, graph.ties.layer_names, graph.modes.sum()) == (
            True,
            ("call", "text"),
            20,
        )
    assert (session.settings.match_on, session.notes[0].time) == (("town",), "2025-03-01T09:30:00+01:00")
    assert session.result.findings.expected_hits.first > 0.5
    exported = run_vncore(f"export {shlex.quote(str(path))} --all --top 2 --details")
    assert exported.out.splitlines() == path.with_suffix(".csv").read_text("utf-8").splitlines()


def test_format_1_used_nothing_but_the_ties():
    session = load_session(FORMAT_1)
    for settings in (session.settings, session.result.settings):
        assert (settings.match_on, settings.require_same, settings.match_names) == ((), (), False)
    assert (session.notes, session.simulated, session.g1.path) == ((), False, "")
    assert session.result.findings is session.result.g2.ties is session.g1.graph.modes is None


def test_a_simulation_in_format_1_is_known_by_its_answer_key():
    document = {
        "g1": {"graph": {"attributes": {}}},
        "g2": {"graph": {"attributes": {"noise (answer key)": []}}},
    }
    migrations.migrate(migrations.Contents(document, None), 1)
    assert (document["g1"]["simulated"], document["g2"]["simulated"]) == (False, True)


def test_a_migration_can_rewrite_an_array(monkeypatch):
    def halve(contents):
        for shortlist in contents.records("result.refinement.shortlist"):
            shortlist["confidence"] = contents.add_array(contents.array(shortlist["confidence"]) / 2)

    before = load_session(FORMAT_1).result.refinement.shortlist.confidence
    monkeypatch.setitem(migrations.MIGRATIONS, migrations.FORMAT, halve)
    for module in (migrations, files):
        monkeypatch.setattr(module, "FORMAT", module.FORMAT + 1)
    np.testing.assert_array_equal(load_session(FORMAT_1).result.refinement.shortlist.confidence, before / 2)


@dataclasses.dataclass
class Before:
    size: int = 1


@dataclasses.dataclass
class After:
    count: int = dataclasses.field(metadata={"stored_as": "size"})
    scratch: object = dataclasses.field(default=None, metadata={"stored_as": None})


def test_the_code_can_change_without_the_format():
    assert describe(Before) == describe(After) == {"size": "integer"}
    stored = Encoder(None).encode(After(3, object()), After, "record")
    assert (stored, Decoder(None).decode(stored, After, "record")) == ({"size": 3}, After(3))


def test_a_default_never_fills_a_gap():
    with pytest.raises(Damage, match="size is missing"):
        Decoder(None).decode({}, Before, "record")

"""What the analyst says about pairs, as changes of the `State`. Each decision keeps its time and a note."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from vncore.errors import InputError
from vncore.notes import DecisionNote
from vncore.settings import Pair
from vngui.state import State


def confirming(state: State, pairs: Collection[Pair]) -> State:
    """The pairs are true. They take the place of any other confirmation of their vertices."""
    settings = state.settings
    new = set(pairs).difference(settings.seeds, settings.confirmed)
    if any(len({pair[side] for pair in pairs}) < len(pairs) for side in (0, 1)):
        raise InputError("A vertex has one counterpart. Select one row for each vertex and each nominee.")
    confirmed = (*_apart_from(settings.confirmed, new), *new)
    return _stamped(_with(state, confirmed=confirmed, rejected=set(settings.rejected) - new), new)


def rejecting(state: State, pairs: Collection[Pair]) -> State:
    settings = state.settings
    new = set(pairs).difference(settings.seeds, settings.rejected)
    changed = _with(state, confirmed=set(settings.confirmed) - new, rejected=(*settings.rejected, *new))
    return _stamped(changed, new)


def knowing(state: State, pair: Pair, text: str = "") -> State:
    """One more known pair, in place of whatever was said of its vertices' counterparts."""
    settings = state.settings
    changed = _with(
        state,
        seeds=(*_apart_from(settings.seeds, [pair]), pair),
        confirmed=_apart_from(settings.confirmed, [pair]),
        rejected=set(settings.rejected) - {pair},
    )
    return _stamped(changed, [pair], text)


def withdrawing(state: State, pairs: Collection[Pair]) -> State:
    kinds = ("seeds", "confirmed", "rejected")
    return _with(state, **{kind: set(getattr(state.settings, kind)).difference(pairs) for kind in kinds})


def noting(state: State, pair: Pair, text: str) -> State:
    """The decision keeps its time. One that came from a file has none, and is not given one."""
    note = replace(state.note_on(pair) or DecisionNote(*pair), text=text)
    return _with_notes(state, [note]) if note.text or note.time else _with_notes(state, [], [pair])


def _with(state: State, **pairs: Iterable[Pair]) -> State:
    return replace(state, settings=replace(state.settings, **pairs))  # type: ignore[arg-type]


def _apart_from(pairs: Iterable[Pair], others: Collection[Pair]) -> list[Pair]:
    firsts, seconds = {a for a, _ in others}, {b for _, b in others}
    return [(a, b) for a, b in pairs if a not in firsts and b not in seconds]


def _stamped(state: State, pairs: Iterable[Pair], text: str = "") -> State:
    """A change of mind gets a new time, and keeps what was written."""
    written = {note.pair: note.text for note in state.notes}
    return _with_notes(
        state, [DecisionNote.now(pair, text or written.get(pair, "")) for pair in sorted(pairs)]
    )


def _with_notes(state: State, new: list[DecisionNote], gone: Collection[Pair] = ()) -> State:
    notes = {note.pair: note for note in (*state.notes, *new)}
    return replace(state, notes=tuple(note for pair, note in notes.items() if pair not in gone))

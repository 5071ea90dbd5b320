"""What the user has put together, as immutable values. Undo swaps one `State` for another."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from vncore.analysis_key import AnalysisKey, analysis_key
from vncore.errors import InputError
from vncore.notes import DecisionNote
from vncore.refinement.model.attributes.entries import ALL, MatchEntry
from vncore.settings import Pair, Settings

if TYPE_CHECKING:
    from pathlib import Path

    import numpy as np

    from vncore.graph import Graph
    from vncore.io import ImportOptions, ImportSummary
    from vncore.result import Result

T = TypeVar("T")
Side = Literal[1, 2]
SIDES: tuple[Side, Side] = (1, 2)


@dataclass(frozen=True, eq=False)
class Source:
    """A graph and where it came from. One that was simulated has no path."""

    graph: Graph
    label: str
    path: Path | None = None
    options: ImportOptions | None = None  # as resolved, guesses included
    overrides: ImportOptions | None = None  # only what the user corrected
    summary: ImportSummary | None = None
    simulated: bool = False
    reopened: bool = False  # it came from a session, and its file may have changed since


@dataclass(frozen=True)
class Selection:
    """The selected vertices of each graph, by name."""

    g1: tuple[str, ...] = ()
    g2: tuple[str, ...] = ()
    rows: tuple[Pair, ...] = ()  # which goes with which, when several rows of a list are selected
    # Every panel asks the same questions, and going through 200,000 names for each would stall the window.
    _answers: dict[str, tuple[object, Any]] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def of_vertices(cls, result: Result, vertices: Mapping[Side, np.ndarray]) -> Selection:
        """From positions in both of the result's graphs."""
        first, second = (
            tuple([graph.names[vertex] for vertex in vertices[side].tolist()])
            for side, graph in zip(SIDES, (result.g1, result.g2), strict=True)
        )
        return cls(first, second, _answers={"vertices": (result, vertices)})

    @classmethod
    def of_pairs(cls, pairs: Sequence[Pair]) -> Selection:
        first, second = (tuple(dict.fromkeys(pair[side] for pair in pairs)) for side in (0, 1))
        return cls(first, second, tuple(pairs) if len(pairs) > 1 else ())

    def vertices(self, result: Result) -> Mapping[Side, np.ndarray]:
        """The positions in the result's graphs."""
        return self._answer(
            "vertices", result, lambda: {1: result.g1.positions(self.g1), 2: result.g2.positions(self.g2)}
        )

    def count_outside(self, queries: tuple[str, ...]) -> int:
        """How many selected vertices of G1 are not among these."""
        if not (queries and self.g1):
            return len(self.g1)
        return self._answer("outside", queries, lambda: len(set(self.g1).difference(queries)))

    def _answer(self, question: str, about: object, work: Callable[[], T]) -> T:
        if question not in self._answers or self._answers[question][0] is not about:
            self._answers[question] = about, work()
        return self._answers[question][1]

    def __bool__(self) -> bool:
        return bool(self.g1 or self.g2)

    @property
    def pair(self) -> Pair | None:
        """The selection as a vertex and its nominee, when it is just that."""
        return (self.g1[0], self.g2[0]) if len(self.g1) == len(self.g2) == 1 else None

    @property
    def pairs(self) -> tuple[Pair, ...]:
        """What a decision would be about."""
        return (self.pair,) if self.pair else self.rows


@dataclass(frozen=True)
class State:
    source1: Source | None = None
    source2: Source | None = None
    settings: Settings = field(default_factory=Settings)
    queries: tuple[str, ...] = ()  # the vertices of interest
    truth: tuple[Pair, ...] = ()
    notes: tuple[DecisionNote, ...] = ()

    def source(self, side: Side) -> Source | None:
        return self.source1 if side == 1 else self.source2

    def graph(self, side: Side) -> Graph | None:
        source = self.source(side)
        return source.graph if source else None

    @cached_property
    def key(self) -> AnalysisKey | None:
        """What a run would depend on; None until there are two graphs."""
        if self.source1 is None or self.source2 is None:
            return None
        return analysis_key(self.source1.graph, self.source2.graph, self.settings)

    def key_of(self, result: Result) -> AnalysisKey:
        """The key of a result of the loaded graphs. Its own copies of them are in another order."""
        assert self.source1 is not None and self.source2 is not None
        key = analysis_key(self.source1.graph, self.source2.graph, result.settings)
        from_other_attributes = key.attributes and self._attributed(result) is not result
        return key._replace(attributes=()) if from_other_attributes else key

    @property
    def fingerprints(self) -> tuple[str, ...]:
        return tuple(source.graph.fingerprint for source in (self.source1, self.source2) if source)

    @property
    def simulated(self) -> bool:
        return any(source.simulated for source in (self.source1, self.source2) if source)

    def note_on(self, pair: Pair) -> DecisionNote | None:
        return next((note for note in self.notes if note.pair == pair), None)

    def entries(self, texts: tuple[str, ...]) -> dict[str, MatchEntry]:
        """Those of the settings' attribute entries whose columns the graphs have, by their text."""
        entries: dict[str, MatchEntry] = {}
        if self.source1 and self.source2:
            titles = self.source1.graph.attributes, self.source2.graph.attributes
            for text in texts:
                with suppress(InputError):
                    entries[text] = MatchEntry.parse(text, *titles)
        return entries

    def without_leftovers(self) -> State:
        """Without the notes on decisions that are gone, and the evidence from columns that are gone."""
        settings = self.settings
        decided = {*settings.seeds, *settings.confirmed, *settings.rejected} if self.notes else set()
        notes = tuple(note for note in self.notes if note.pair in decided)
        match_on, require_same = (
            tuple(
                text
                for text in texts
                if text in self.entries((text,)) or (text == ALL and self.shared_attributes)
            )
            for texts in (settings.match_on, settings.require_same)
        )
        if (match_on, require_same) != (settings.match_on, settings.require_same):
            settings = replace(settings, match_on=match_on, require_same=require_same)
        return replace(self, settings=settings, notes=notes)

    @property
    def shared_attributes(self) -> list[str]:
        if self.source1 is None or self.source2 is None:
            return []
        return [name for name in self.source1.graph.attributes if name in self.source2.graph.attributes]

    @property
    def can_be_checked(self) -> bool:
        """Whether there is anything to measure a result against."""
        return bool(self.truth or self.shared_attributes)

    @property
    def knowledge(self) -> dict[str, int]:
        """How much the user has said about particular vertices, by kind."""
        settings = self.settings
        return {
            "vertices of interest": len(self.queries),
            "known pairs": len(settings.seeds),
            "the answer key": len(self.truth),
            "decisions": len(settings.confirmed) + len(settings.rejected),
            "forced vertices": len(settings.force_keep) + len(settings.force_trim),
        }

    def with_source(self, side: Side, source: Source) -> State:
        """With one graph replaced.

        Claims about its vertices survive only a re-reading of the same file: in another network, the same
        name may well be another vertex.
        """
        old = self.source(side)
        state = replace(self, source1=source) if side == 1 else replace(self, source2=source)
        if old is None or old.graph.fingerprint == source.graph.fingerprint:
            return state
        same_file = source.path is not None and source.path == old.path
        known, settings = source.graph.index if same_file else {}, self.settings

        def surviving(pairs: tuple[Pair, ...]) -> tuple[Pair, ...]:
            return tuple(pair for pair in pairs if pair[side - 1] in known)

        def present(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(name for name in names if side == 1 or name in known)

        queries = tuple(name for name in self.queries if side == 2 or name in source.graph.index)
        settings = replace(
            settings,
            seeds=surviving(settings.seeds),
            confirmed=surviving(settings.confirmed),
            rejected=surviving(settings.rejected),
            force_keep=present(settings.force_keep),
            force_trim=present(settings.force_trim),
            block_match=None,
            keep_blocks=(),
        )
        return replace(state, settings=settings, queries=queries, truth=surviving(self.truth))

    def with_its_attributes(self, result: Result) -> Result:
        """The result, with the attributes loaded now. One that used them as evidence keeps its own."""
        return result if result.settings.uses_attributes else self._attributed(result)

    def _attributed(self, result: Result) -> Result:
        assert self.source1 is not None and self.source2 is not None
        g1, g2 = _reordered(self.source1.graph, result.g1), _reordered(self.source2.graph, result.g2)
        return result if (g1, g2) == (result.g1, result.g2) else replace(result, g1=g1, g2=g2)

    def prepare_to_show(self, result: Result) -> None:
        """Call this in a worker: it builds the look-ups that the GUI thread would otherwise wait for."""
        shown = self.with_its_attributes(result)
        self.key_of(result)
        shown.g1.index, shown.g2.index  # noqa: B018

    def swapped(self) -> State:
        """With the graphs' roles exchanged. Choices that belong to a role are dropped."""
        old = self.settings

        def turned(texts: tuple[str, ...]) -> tuple[str, ...]:
            entries = self.entries(texts).items()
            flipped = {
                text: replace(each, title1=each.title2, title2=each.title1).text for text, each in entries
            }
            return tuple(flipped.get(text, text) for text in texts)

        settings = replace(
            old,
            d1=old.d2,
            d2=old.d1,
            k1=old.k2,
            k2=old.k1,
            match_on=turned(old.match_on),
            require_same=turned(old.require_same),
            seeds=_flipped(old.seeds),
            confirmed=_flipped(old.confirmed),
            rejected=_flipped(old.rejected),
            block_match=None,
            keep_blocks=(),
            force_keep=(),
            force_trim=(),
        )
        notes = tuple(replace(note, query=note.candidate, candidate=note.query) for note in self.notes)
        return State(self.source2, self.source1, settings, (), _flipped(self.truth), notes)


def same_but_for_decisions(first: Settings, second: Settings) -> bool:
    """Field by field, because building settings sorts their names anew."""
    names = (each.name for each in fields(Settings) if each.name not in ("confirmed", "rejected"))
    return all(getattr(first, name) == getattr(second, name) for name in names)


@lru_cache(maxsize=6)
def _reordered(loaded: Graph, ordered: Graph) -> Graph:
    """`ordered`, with the attributes of `loaded`."""
    order = loaded.positions(ordered.names).tolist() if loaded.attributes else []
    attributes = {column: tuple([values[v] for v in order]) for column, values in loaded.attributes.items()}
    return ordered if attributes == ordered.attributes else replace(ordered, attributes=attributes)


def _flipped(pairs: tuple[Pair, ...]) -> tuple[Pair, ...]:
    return tuple((b, a) for a, b in pairs)

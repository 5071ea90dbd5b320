"""What goes into the report. Anything cut short says so."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from vncore.nominations import Nominations
from vncore.reporting.answers import Answer, answers
from vncore.reporting.evaluation import REPORTED_DEPTHS, Evaluation, evaluate
from vncore.runtime.progress import ProgressCallback
from vncore.wording import natural_key
from vngui.panels.nominations.dossier import Dossier
from vngui.state import State

if TYPE_CHECKING:
    from vncore.result import Result

MOST_ROWS = 2000
MOST_QUERIES = 200
MOST_DOSSIERS = 50
NOMINEES_EACH = 10


class Picture(NamedTuple):
    title: str
    caption: str
    png: bytes


@dataclass(frozen=True, eq=False)
class Contents:
    result: Result
    state: State
    nominations: Nominations
    answers: Sequence[Answer]
    dossiers: Mapping[str, Dossier]  # on the first nominee, by vertex of interest
    scope: str  # which lists these are
    evaluation: Evaluation | None
    accuracy: str
    stale: bool

    @property
    def embedding_counted(self) -> bool:
        """Whether the ranking came from the embedding and its trim, or at least started there."""
        return self.result.refinement is None or self.result.refinement.used_trim


def gather(result: Result, state: State, stale: bool, progress: ProgressCallback) -> Contents:
    if state.queries:
        names, top = state.queries[:MOST_QUERIES], NOMINEES_EACH
        scope = "There is one answer for each vertex of interest."
    else:
        names, top = tuple(sorted(result.g1.names, key=natural_key)[:MOST_ROWS]), 1
        scope = "No vertex of interest was chosen, so this is the first nominee for each vertex of G1."
    if len(names) < (wanted := len(state.queries) or result.g1.vertex_count):
        scope += f" Only the first {len(names):,} of {wanted:,} are here; the exported lists have them all."
    nominations = result.nominations(names, top=top, progress=progress)
    firsts = [(each.query, each.candidate) for each in nominations if each.rank == 1] if state.queries else []
    dossiers = {pair[0]: Dossier.of(result, pair) for pair in firsts[:MOST_DOSSIERS]}

    sample = sorted(state.truth)[:: len(state.truth) // MOST_ROWS + 1]
    scored, accuracy = evaluate(result, sample) if sample else None, ""
    if scored and scored.pairs:
        found = ", ".join(
            f"{scored.hits(k):.1%} " + (f"in the first {k}" if k > 1 else "came first")
            for k in REPORTED_DEPTHS
        )
        sampled = f" sampled from {len(state.truth):,}" * (len(sample) < len(state.truth))
        accuracy = f"Of {len(scored.pairs):,} true counterparts{sampled}: {found}."
        accuracy += " Known and confirmed pairs are not scored." * bool(scored.given)
    return Contents(
        result, state, nominations, answers(result, names), dossiers, scope, scored, accuracy, stale
    )

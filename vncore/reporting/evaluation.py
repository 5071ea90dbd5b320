"""How good a result is, judged by known counterparts."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.reporting.kinds import sought_a_group
from vncore.reporting.places import exact_places, quick_places
from vncore.runtime.progress import Progress, ProgressCallback
from vncore.settings import Pair

if TYPE_CHECKING:
    from vncore.result import Result

REPORTED_DEPTHS = (1, 5, 20)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A result against the truth. A figure with nothing to average over is NaN.

    Attributes
    ----------
    pairs, ranks
        The true pairs that were scored, and where each counterpart stands in its list, from 1.
    candidates
        The length of a full list.
    given
        True pairs that are not scored because a seed or a confirmation settled their G1 vertex.
    absent
        Rows of the truth that are not scored because they name a vertex missing from its graph.
    trim_precision, trim_recall
        The share of the trimmed vertices that are contamination, and of the contamination that is trimmed.
    estimated
        How many of the ranks, all beyond the deepest of `REPORTED_DEPTHS`, come from a sample.
    """

    pairs: tuple[Pair, ...]
    ranks: np.ndarray
    candidates: int
    given: tuple[Pair, ...]
    absent: tuple[Pair, ...]
    trim_precision: float
    trim_recall: float
    estimated: int = 0

    def hits(self, k: int) -> float:
        """The share of true counterparts among their vertex's first k nominees."""
        return _share(int((self.ranks <= k).sum()), len(self.ranks))

    def curve(self, depth: int) -> np.ndarray:
        """hits@1 to hits@depth."""
        return np.array([self.hits(k) for k in range(1, depth + 1)])

    def chance(self, depth: int) -> np.ndarray:
        """The same curve for lists in random order."""
        return np.minimum(np.arange(1, depth + 1) / self.candidates, 1.0)

    @property
    def mean_reciprocal_rank(self) -> float:
        return _share(float((1 / self.ranks).sum()), len(self.ranks))

    def scores(self) -> dict[str, float]:
        """The headline figures by name, without those that are undefined."""
        figures = {f"hits@{k}": self.hits(k) for k in REPORTED_DEPTHS} | {
            "mean reciprocal rank": self.mean_reciprocal_rank,
            "trim precision": self.trim_precision,
            "trim recall": self.trim_recall,
        }
        return {name: value for name, value in figures.items() if not math.isnan(value)}

    def describe(self) -> list[str]:
        """The evaluation in sentences, including what was left out of it."""
        chance = {f"hits@{k}": f" (chance {self.chance(k)[-1]:.2g})" for k in REPORTED_DEPTHS}
        figures = ", ".join(
            f"{name} {value:.3f}{chance.get(name, '')}" for name, value in self.scores().items()
        )
        lines = [
            f"Against {len(self.pairs):,} true pairs: {figures}." if self.pairs else "No true pair is scored."
        ]
        if self.estimated:
            lines.append(
                "The hits are exact. The mean reciprocal rank is an estimate: of the counterparts beyond the "
                f"first {max(REPORTED_DEPTHS)} nominees, a sample was ranked, and stands in for "
                f"{self.estimated:,} others."
            )
        if self.given:
            lines.append(f"Not scored, being seeds or confirmed: {len(self.given):,} of the true pairs.")
        if self.absent:
            first = ", ".join(f'"{name}"' for name in self.absent[0])
            lines.append(
                f"Not scored, naming a vertex that is not in its graph: {len(self.absent):,} of the "
                f"truth's rows, such as {first}."
            )
        return lines


def split_truth(g1: Graph, g2: Graph, truth: Iterable[Pair]) -> tuple[tuple[Pair, ...], tuple[Pair, ...]]:
    """The distinct pairs whose vertices both exist, and the others. A truth with none to use is refused."""
    rows = sorted({(str(a), str(b)) for a, b in truth})
    present = tuple((a, b) for a, b in rows if a in g1.index and b in g2.index)
    if rows and not present:
        swapped = any(b in g1.index and a in g2.index for a, b in rows)
        remedy = "Its columns seem to be swapped." if swapped else "Check that it belongs to these graphs."
        raise InputError(f"No row of the truth has a vertex of G1 followed by a vertex of G2. {remedy}")
    return present, tuple(sorted(set(rows).difference(present)))


def evaluate(
    result: Result,
    truth: Iterable[Pair],
    contamination: Collection[str] | None = None,
    *,
    may_estimate: bool = False,
    progress: ProgressCallback | None = None,
) -> Evaluation:
    """Score `result`. Without `contamination`, every vertex of G2 that the truth leaves unpaired is noise."""
    present, absent = split_truth(result.g1, result.g2, truth)
    settled = {a for a, _ in (*result.settings.seeds, *result.settings.confirmed)}
    pairs = tuple(pair for pair in present if pair[0] not in settled)
    if contamination is None:
        noise = set(result.g2.names).difference(b for _, b in present)
    else:
        result.g2.positions(contamination, "G2")
        noise = set(contamination)
    if sought_a_group(result):  # Everybody else is no contamination, and no trim was meant to catch them.
        noise.clear()
    trimmed = result.contamination
    caught = len(noise.intersection(trimmed))
    bar = Progress(progress, "Scoring against the truth")
    if may_estimate:
        ranks, estimated = quick_places(result, pairs, max(REPORTED_DEPTHS), bar)
    else:
        ranks, estimated = exact_places(result, pairs, bar), 0
    return Evaluation(
        pairs=pairs,
        ranks=ranks,
        candidates=result.g2.vertex_count,
        given=tuple(pair for pair in present if pair[0] in settled),
        absent=absent,
        trim_precision=_share(caught, len(trimmed)),
        trim_recall=_share(caught, len(noise)),
        estimated=estimated,
    )


def _share(part: float, whole: int) -> float:
    return part / whole if whole else math.nan

"""Figures derived from a result for showing it: outlines, groupings, and what each stage of the trim did."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from vncore.nominations import READMITTED, TRIMMED
from vncore.reporting.evaluation import LabelPrecision, precision_by_label, shared_labels
from vncore.reporting.places import MOST_COMPARISONS
from vncore.spectral.results import BlockMatching, RemovedBy

if TYPE_CHECKING:
    from vncore.result import Result

StageName = Literal["diffuse", "model", "degree", "user", "edges", "outcome"]
_DIGITS = re.compile(r"\d+")
_RADIUS_OF_95_PERCENT = math.sqrt(-2 * math.log(0.05))


@dataclass(frozen=True, eq=False)
class TrimStage:
    """What one stage did, as masks over G2."""

    name: StageName
    removed: np.ndarray
    restored: np.ndarray  # removed earlier, and taken back here
    advisory: bool = False  # the refinement started from all of G2, so this stage removed nothing in the end


def trim_stages(result: Result, penalty: float | None = None) -> list[TrimStage]:
    """The stages that ran, in order, and last the outcome.

    `penalty` previews the diffuse stage at another lambda, around the same centres. Later stages are
    left as they ran.
    """
    run, refinement, trimmed = result.spectral, result.refinement, result.status == TRIMMED
    by, nobody = run.removed_by, np.zeros(len(trimmed), dtype=bool)
    advisory = refinement is not None and not refinement.used_trim
    stages = []
    if run.diffuse:
        strays = by == RemovedBy.DIFFUSE
        if penalty is not None:
            settings = result.settings
            strays = run.diffuse.distances >= penalty
            fixed = (*settings.force_keep, *settings.force_trim, *(name for _, name in settings.seeds))
            strays[result.g2.positions(fixed)] = False
        stages.append(TrimStage("diffuse", strays, nobody, advisory))
    if run.model:
        stages.append(TrimStage("model", by == RemovedBy.MODEL, nobody, advisory))
    if run.degree:
        extreme = (by == RemovedBy.LOW_DEGREE) | (by == RemovedBy.HIGH_DEGREE)
        stages.append(TrimStage("degree", extreme, nobody, advisory))
    forced_out, forced_in = nobody.copy(), nobody.copy()
    forced_out[result.g2.positions(result.settings.force_trim)] = True
    forced_in[result.g2.positions(result.settings.force_keep)] = True
    if forced_out.any() or forced_in.any():
        stages.append(TrimStage("user", forced_out, forced_in))
    if refinement is not None:
        gone_before = forced_out if advisory else forced_out | ~run.kept
        stages.append(TrimStage("edges", trimmed & ~gone_before, result.status == READMITTED))
    return [*stages, TrimStage("outcome", trimmed, result.status == READMITTED)]


def settings_behind_blocks(result: Result) -> dict[str, Any]:
    """What to fix in the settings so that a rerun finds the blocks on show, with the same numbers.

    The refinement may have won with another trim, d or K than the automatic run has, and a choice among
    blocks would then land on other blocks.
    """
    run, asked = result.spectral, result.settings
    used = {
        "trim": run.trim if asked.trim == "auto" and run.trim != "model" else asked.trim,
        "d1": None if run.embedding1.automatic else run.embedding1.dimension,
        "d2": None if run.embedding2.automatic else run.embedding2.dimension,
        "k1": None if run.clustering1.automatic else run.clustering1.count,
    }
    return {name: value for name, value in used.items() if getattr(asked, name) in (None, "auto") and value}


@dataclass(frozen=True, eq=False)
class LabelSummary:
    """Precision by label: over all of an attribute's values, and for the commonest ones."""

    commonest: dict[str, LabelPrecision]
    values: int
    queries: int
    first: float  # the share of first nominees that have their vertex's value
    chance: float
    sampled: bool


def summarise_labels(result: Result, column: str, most: int, depth: int) -> LabelSummary:
    """Large graphs are judged by evenly spaced vertices of G1, among those whose value G2 has too."""
    shared, values = set(shared_labels(result.g1, result.g2, column)), result.g1.attributes[column]
    labelled = [vertex for vertex, value in enumerate(values) if value in shared]
    step = math.ceil(len(labelled) * result.g2.vertex_count / MOST_COMPARISONS)
    if step > 1:
        chosen = set(labelled[::step])
        thinned = tuple(value if vertex in chosen else "" for vertex, value in enumerate(values))
        result = replace(result, g1=replace(result.g1, attributes={column: thinned}))
    labels = precision_by_label(result, column, depth)
    queries = sum(each.queries for each in labels.values())
    commonest = sorted(labels, key=lambda label: -labels[label].queries)[:most]
    return LabelSummary(
        commonest={label: labels[label] for label in sorted(commonest, key=natural_key)},
        values=len(shared),
        queries=queries,
        first=sum(each.curve[0] * each.queries for each in labels.values()) / queries,
        chance=sum(each.chance * each.queries for each in labels.values()) / queries,
        sampled=step > 1,
    )


def natural_key(text: str) -> str:
    """Sorts texts in the order that people expect, with v2 before v10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(24), text.casefold())


def block_difference(matching: BlockMatching, blocks: Sequence[int]) -> np.ndarray:
    """G2's block matrix on `blocks`, less G1's."""
    return matching.b2[np.ix_(blocks, blocks)] - matching.b1


def ellipse(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean of points in the plane, and the outline holding 95% of a Gaussian with their spread."""
    centre = points.mean(axis=0)
    variances, axes = np.linalg.eigh(np.cov(points.T, bias=True))
    return centre, centre + (circle() * np.sqrt(variances.clip(0)) * _RADIUS_OF_95_PERCENT) @ axes.T


def circle() -> np.ndarray:
    """Points around the unit circle, the last on the first."""
    angles = np.linspace(0, 2 * math.pi, 73)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def group_values(values: Sequence[str], most: int) -> tuple[list[str], np.ndarray]:
    """At most `most` labels for an attribute, and each value's place among them; -1 for a missing one.

    Too many distinct numbers become ranges of about equal count. Of too many texts, the rarest are pooled.
    """
    counts = Counter(values)
    counts.pop("", None)
    numbers = _as_numbers(list(counts))
    if len(counts) <= most:
        labels = sorted(counts, key=None if numbers is None else float)
        places = {label: place for place, label in enumerate(labels)}
    elif numbers is not None:
        quantiles = np.arange(1, most) / most
        cuts = np.quantile(numbers, quantiles, weights=list(counts.values()), method="inverted_cdf")
        _, bins = np.unique(np.searchsorted(cuts, numbers), return_inverse=True)
        spans = ((numbers[bins == each].min(), numbers[bins == each].max()) for each in range(bins.max() + 1))
        labels = [f"{low:g}" if low == high else f"{low:g} to {high:g}" for low, high in spans]
        places = dict(zip(counts, bins.tolist(), strict=True))
    else:
        common = sorted(value for value, _ in counts.most_common(most - 1))
        labels = [*common, f"{len(counts) - len(common):,} other values"]
        places = dict.fromkeys(counts, most - 1) | {label: place for place, label in enumerate(common)}
    return labels, np.array([places.get(value, -1) for value in values], dtype=np.int64)


def _as_numbers(texts: list[str]) -> np.ndarray | None:
    try:
        numbers = np.array([float(text) for text in texts])
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None

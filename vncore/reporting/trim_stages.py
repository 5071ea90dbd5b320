"""What each stage of the trim did, and the settings that its blocks came from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from vncore.nominations import READMITTED, TRIMMED
from vncore.spectral.results import RemovedBy

if TYPE_CHECKING:
    from vncore.result import Result

StageName = Literal["diffuse", "model", "degree", "user", "edges", "outcome"]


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

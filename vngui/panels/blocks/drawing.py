"""The two block matrices and their difference, as heat maps."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from vncore.reporting.kinds import sought_a_group
from vncore.spectral.results import BlockMatching
from vngui.panels.embedding.drawing import block_letter
from vngui.plots.figure import Figure
from vngui.plots.heatmap import Header, HeatMap, Matrix
from vngui.plots.legend import Entry
from vngui.widgets.text import counted

if TYPE_CHECKING:
    from vncore.result import Result

Shown = Literal["all", "g1", "g2", "difference"]
Fate = Literal["Matched", "Kept by you", "Trimmed", "Flagged", "Unmatched"]


def pairing_text(blocks: Sequence[int]) -> str:
    return "  ".join(f"{block_letter(index)}–{block + 1}" for index, block in enumerate(blocks))


def block_sizes(result: Result, among: np.ndarray | bool = True) -> tuple[np.ndarray, np.ndarray]:
    """The sizes of G1's blocks, and of G2's counting only the vertices in the mask `among`."""
    run = result.spectral
    assert run.matching is not None and run.blocks2 is not None
    return run.clustering1.sizes, np.bincount(
        run.blocks2[(run.blocks2 >= 0) & among], minlength=len(run.matching.b2)
    )


def block_fate(result: Result, block: int, pairing: Sequence[int], keep: Sequence[int]) -> Fate:
    if block in pairing:
        return "Matched"
    if result.spectral.model is None or sought_a_group(result):
        return "Unmatched"
    if block in keep:
        return "Kept by you"
    return "Flagged" if result.refinement and not result.refinement.used_trim else "Trimmed"


@dataclass(frozen=True, eq=False)
class BlocksDrawing:
    """G2's blocks are put in the order of `pairing`, so that the framed corner should look like G1."""

    result: Result
    matching: BlockMatching
    pairing: tuple[int, ...]
    keep: tuple[int, ...]
    shown: Shown = "all"
    select: Callable[[Sequence[int], Sequence[int]], None] = lambda blocks1, blocks2: None

    def __call__(self, figure: Figure) -> None:
        look, b1, b2, paired = figure.look, self.matching.b1, self.matching.b2, self.pairing
        sizes1, sizes2 = block_sizes(self.result)
        colours: dict[Fate, str] = {
            "Matched": look.status("kept"),
            "Kept by you": look.status("readmitted"),
            "Trimmed": look.status("trimmed"),
            "Flagged": look.status("trimmed"),
            "Unmatched": look.disabled,
        }
        fates = [block_fate(self.result, block, paired, self.keep) for block in range(len(b2))]
        order = sorted(range(len(b2)), key=lambda block: list(colours).index(fates[block]))
        order[: len(paired)] = paired
        letters = [block_letter(block) for block in range(len(b1))]
        matched = colours["Matched"]
        headers1 = [Header(name, f"({size:,})", matched) for name, size in zip(letters, sizes1, strict=True)]
        headers2 = [
            Header(
                str(block + 1),
                f"({sizes2[block]:,})",
                colours[fates[block]],
                fates[block] in ("Trimmed", "Flagged"),
            )
            for block in order
        ]
        pairs = [Header(name, f"= {block + 1}", matched) for name, block in zip(letters, paired, strict=True)]
        limit = float(max(np.abs(b1).max(), np.abs(b2).max()))
        ordered, difference = b2[np.ix_(order, order)], b2[np.ix_(paired, paired)] - b1
        matrices = {
            "g1": Matrix(
                "G1",
                b1,
                headers1,
                limit,
                partial(_about, b1, letters, sizes1),
                lambda *cell: self.select(cell, ()),
            ),
            "g2": Matrix(
                "G2",
                ordered,
                headers2,
                limit,
                partial(_about, ordered, [each.name for each in headers2], sizes2[order]),
                lambda *cell: self.select((), [order[index] for index in cell]),
                framed=len(paired),
            ),
            "difference": Matrix(
                "Difference",
                difference,
                pairs,
                limit,
                lambda i, j: f"G1: {b1[i, j]:.3g}\nG2: {ordered[i, j]:.3g}\nG2 − G1: {difference[i, j]:+.3g}",
                lambda *cell: self.select(cell, [paired[index] for index in cell]),
                signed=True,
            ),
        }
        draw_matrices(figure, matrices, self.shown)
        present = [fate for fate in colours if fate in fates] if self.shown in ("all", "g2") else []
        figure.legend.set_entries([Entry(fate, colours[fate], "line") for fate in present])


def draw_matrices(figure: Figure, matrices: Mapping[str, Matrix], shown: Shown) -> None:
    """`matrices` holds those of G1, of G2 and of their difference, under the names in `Shown`."""
    first, second = matrices["g1"], matrices["g2"]
    chosen = list(matrices.values()) if shown == "all" else [matrices[shown]]
    placing = partial(_place_three, len(first.values), len(second.values)) if shown == "all" else None
    skewed = bool(np.median(np.abs(second.values)) < second.limit / 100)
    for tile, matrix in zip(figure.grid(HeatMap, len(chosen), placing), chosen, strict=True):
        tile.set_matrix(replace(matrix, skewed=skewed))


def cell_name(names: Sequence[str], sizes: np.ndarray, row: int, column: int) -> str:
    first, second = (f"{names[i]} ({counted(int(sizes[i]), 'vertex', 'vertices')})" for i in (row, column))
    return f"Within group {first}" if row == column else f"Between groups {first} and {second}"


def _about(values: np.ndarray, names: Sequence[str], sizes: np.ndarray, row: int, column: int) -> str:
    value = values[row, column]
    beyond = "\nThe fit overshoots here. Read it as " + ("nearly always." if value > 1 else "hardly ever.")
    return f"{cell_name(names, sizes, row, column)}\nFitted tie score: {value:.3g}" + beyond * (
        not 0 <= value <= 1
    )


def _place_three(k1: int, k2: int, width: int, height: int) -> list[tuple[float, float, float, float]]:
    """G1, G2 and the difference in a row, or the small ones stacked, whichever gives larger cells."""
    margin = 60  # about what the headers take, in pixels
    in_row = min((width - 3 * margin) / (2 * k1 + k2), (height - margin) / k2)
    stacked = min((width - 2 * margin) / (k1 + k2), (height - margin) / k2, (height / 2 - margin) / k1)
    if in_row >= stacked:
        small = (margin + k1 * (width - 3 * margin) / (2 * k1 + k2)) / max(width, 1)
        small = min(max(small, 0.24), 1 / 3)
        return [(0, 0, small, 1), (small, 0, 1 - 2 * small, 1), (1 - small, 0, small, 1)]
    small = min(max(k1 / (k1 + k2), 0.34), 0.5)
    return [(0, 0, small, 0.5), (small, 0, 1 - small, 1), (0, 0.5, small, 0.5)]

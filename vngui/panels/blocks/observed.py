"""How densely the matched groups are really tied in each graph, as heat maps."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from vncore.reporting.kinds import sought_a_group
from vncore.views.agreement import Densities, MatchedGroups, matched_groups
from vngui.panels.blocks.drawing import Shown, cell_name, draw_matrices
from vngui.panels.embedding.drawing import block_letter
from vngui.panels.result_panel import Caption, guess_warning
from vngui.plots.figure import Figure
from vngui.plots.heatmap import Header, Matrix
from vngui.plots.legend import Entry
from vngui.state import SIDES, Side
from vngui.widgets.text import counted

if TYPE_CHECKING:
    from vncore.result import Result

TITLE = "Share of pairs that are tied, within and between groups"


def observed_caption(result: Result) -> Caption:
    matched = int((result.partners >= 0).sum())
    first, second = (graph.vertex_count - matched for graph in (result.g1, result.g2))
    return Caption(
        "Each cell is the share of pairs that are tied. A lettered group holds the same matched vertices in "
        "both networks, so the two frames should look alike.",
        guess_warning(result) or f"{matched:,} matched; unmatched are {first:,} in G1 and {second:,} in G2.",
        "Observed densities. The groups are clusters of G1's embedding, carried to G2 by the matches. "
        "G2's unmatched vertices are divided by the clusters of its own embedding. The matches were "
        "chosen to make ties agree, so a likeness here is no separate proof of them.",
    )


@dataclass(frozen=True, eq=False)
class ObservedDrawing:
    result: Result
    shown: Shown = "all"
    select: Callable[[Mapping[Side, np.ndarray]], None] = lambda vertices: None

    def __call__(self, figure: Figure) -> None:
        groups, look = matched_groups(self.result), figure.look
        count, graphs = len(groups.blocks), {1: groups.first, 2: groups.second}
        matched = look.status("kept")
        unmatched = look.disabled if sought_a_group(self.result) else look.status("trimmed")
        limit = groups.highest_share
        matrices: dict[str, Matrix] = {}
        for side in SIDES:
            names = _names(groups, graphs[side])
            headers = [
                Header(name, f"({size:,})", matched if group < count else unmatched)
                for group, (name, size) in enumerate(zip(names, graphs[side].sizes, strict=True))
            ]
            matrices[f"g{side}"] = Matrix(
                f"G{side}",
                graphs[side].shares,
                headers,
                limit,
                partial(_about, graphs[side], names),
                partial(self._select, {side: graphs[side]}),
                shares=True,
                framed=count,
            )
        matrices["difference"] = Matrix(
            "Difference, G2 less G1",
            groups.difference,
            [header._replace(detail="") for header in matrices["g1"].headers[:count]],
            limit,
            lambda *cell: "\n".join(f"G{side}: {_share(each, *cell)}" for side, each in graphs.items()),
            partial(self._select, {1: groups.first, 2: groups.second}),
            signed=True,
            shares=True,
        )
        draw_matrices(figure, matrices, self.shown)
        entries = [Entry("Matched vertices", matched, "line"), Entry("Unmatched (?)", unmatched, "line")]
        figure.legend.set_entries(entries[: 1 + any(len(each.sizes) > count for each in graphs.values())])

    def _select(self, graphs: Mapping[Side, Densities], *cell: int) -> None:
        self.select({side: np.flatnonzero(np.isin(each.labels, cell)) for side, each in graphs.items()})


def _names(groups: MatchedGroups, graph: Densities) -> list[str]:
    extra = len(graph.sizes) - len(groups.blocks)
    return [*map(block_letter, groups.blocks), *(f"?{n + 1}" if extra > 1 else "?" for n in range(extra))]


def _share(graph: Densities, row: int, column: int) -> str:
    if not (pairs := int(graph.pairs[row, column])):
        return "a single vertex, so no pairs"
    share = np.format_float_positional(100 * graph.shares[row, column], 3, fractional=False, trim="-")
    return f"{counted(int(graph.ties[row, column]), 'tie')} among {counted(pairs, 'pair')} ({share}%)"


def _about(graph: Densities, names: Sequence[str], row: int, column: int) -> str:
    return f"{cell_name(names, graph.sizes, row, column)}\n{_share(graph, row, column)}"

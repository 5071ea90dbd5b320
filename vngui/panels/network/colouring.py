"""What the colours of vertices stand for in the network view."""

from __future__ import annotations

from typing import Literal

import numpy as np

from vncore.refinement.confidence.verdict import CONFIDENT_FROM
from vngui.panels.network.scene import Scene
from vngui.panels.palettes import Palette, attribute_palettes, kind_palette
from vngui.state import Side
from vngui.theme import Colours

Colouring = tuple[Literal["plain", "confidence", "kind", "attribute"], str]  # with an attribute's title
PLAIN: Colouring = ("plain", "")
_CONFIDENCE_STEPS = (0.1, 0.5, CONFIDENT_FROM)


def colourings(scene: Scene) -> list[tuple[str, Colouring]]:
    view = scene.request.view
    options = [("By network" if view == "pair" else "By community", PLAIN)]
    if scene.best:
        options += [("By confidence", ("confidence", "")), ("By kind", ("kind", ""))]
    graphs = scene.graphs.values() if view == "pair" else [scene.graphs[view]]
    titles = dict.fromkeys(title for graph in graphs for title in graph.attributes)
    return [*options, *((f"By “{title}”", ("attribute", title)) for title in titles)]


def palettes_for(scene: Scene, colouring: Colouring, look: Colours) -> dict[Side, Palette]:
    """For each graph; empty for the plain colouring, which each drawing has its own way."""
    (by, title), result = colouring, scene.result
    if by == "attribute":
        return dict(zip(scene.graphs, attribute_palettes([*scene.graphs.values()], title, look), strict=True))
    if by == "confidence":
        low, middle, high = (f"{step:.0%}" for step in _CONFIDENCE_STEPS)
        labels = [f"Best match {high} or more", f"{middle} to {high}", f"{low} to {middle}", f"Under {low}"]
        colours = [look.series[0], look.series[4], look.series[1], look.disabled]
        return {
            side: Palette(len(labels) - 1 - np.digitize(best.confidence, _CONFIDENCE_STEPS), labels, colours)
            for side, best in scene.best.items()
        }
    if by == "kind" and result is not None and scene.kinds is not None:
        second = kind_palette(result, scene.kinds, look)
        places = np.where(result.partners >= 0, scene.kinds[result.partners], len(second.labels))
        return {1: Palette(places, [*second.labels, "Not matched"], [*second.colours, look.faint]), 2: second}
    return {}

"""The one statement of what a result depends on. Caches look results up by it, and it decides staleness."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.settings import Settings


class AnalysisKey(NamedTuple):
    """Runs with equal keys give the same lists."""

    graphs: tuple[str, ...]
    attributes: tuple[str, ...]  # empty unless the settings make them evidence
    settings: Settings


def analysis_key(g1: Graph, g2: Graph, settings: Settings) -> AnalysisKey:
    attributes = (g1.attribute_fingerprint, g2.attribute_fingerprint) if settings.uses_attributes else ()
    return AnalysisKey((g1.fingerprint, g2.fingerprint), attributes, settings)

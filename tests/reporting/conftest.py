"""A result made by hand, so that every answer about it is known."""

from dataclasses import replace

import numpy as np
import pytest

from vncore.graph import Graph
from vncore.pipeline import run_pipeline
from vncore.refinement.results import (
    Alterations,
    Contribution,
    DoubtedPair,
    ExpectedHits,
    Findings,
    Imitation,
    Reading,
    Refinement,
    Shortlist,
    Verdict,
)
from vncore.settings import Settings

# G2 writes G1's names in capitals. It drops B-C, adds B-D, lacks h, and has the strangers X, Y and Z.
EDGES1, EDGES2 = "ab ac bc cd de af eg ah", "AB AC BD CD DE AF EG AX DY YZ"
CHANCES = {
    "a": {"A": 0.99},
    "b": {"B": 0.95},
    "c": {"C": 0.97},
    "d": {"D": 0.7, "Y": 0.02},
    "e": {"E": 0.45, "Y": 0.4},
    "f": {"F": 0.49, "X": 0.49},
    "g": {"G": 0.92},
    "h": {"Z": 0.04},
}


def graph_of(edges, **options):
    names = sorted(set(edges) - {" "})
    return Graph.from_edges(
        names, *([names.index(edge[end]) for edge in edges.split()] for end in (0, 1)), **options
    )


def refinement_of(g1, g2, chances, level):
    table = np.array([[chances.get(a, {}).get(b, 0.0) for b in g2.names] for a in g1.names])
    order = np.argsort(-table, axis=1, kind="stable")
    confidence = np.take_along_axis(table, order, axis=1)
    partners = np.where(confidence[:, 0] > 0.3, order[:, 0], -1)
    lookalikes = np.arange(g2.vertex_count)
    lookalikes[g2.index["X"]] = g2.index["F"]
    return Refinement(
        shortlist=Shortlist(order, np.log(confidence + 1e-12), confidence, partners),
        lookalikes=lookalikes,
        unmatched=table.sum(axis=0) < 0.25,
        starts=(),
        reason="",
        used_trim=False,
        used_weights=False,
        route="dense",
        verdict=Verdict(level, "A summary.", "Some advice."),
        trust=1.0,
        ambiguous=False,
    )


@pytest.fixture(scope="session")
def unrefined():
    settings = Settings(refine=False, trim="none", d1=1, d2=1, k1=1, k2=1, seeds=[("a", "A")])
    return run_pipeline(graph_of(EDGES1), graph_of(EDGES2), settings)


@pytest.fixture
def made(unrefined):
    """`made(level, chances, **settings)` is a result with findings. Decisions apply on top of the chances."""

    def make(level="strong", chances=CHANCES, **choices):
        g1, g2, settings = unrefined.g1, unrefined.g2, Settings(**choices)
        before = refinement_of(g1, g2, chances, level)
        decided = {
            a: {b: c for b, c in row.items() if (a, b) not in settings.rejected} for a, row in chances.items()
        }
        decided |= {a: {b: 1.0} for a, b in settings.seeds + settings.confirmed}
        after = refinement_of(g1, g2, decided, level)
        rival = after.shortlist.partners.copy()
        rival[g1.index["e"]] = g2.index["Y"]
        findings = Findings(
            Alterations(g2.positions("B"), np.array([1]), np.array([2])),
            ExpectedHits(0.6, 0.8, 0.9, 3),
            imitations=(Imitation("f", ("F", "X"), "copies"),),
            readings=(Reading(0.55, after.shortlist.partners, ("e", "E")), Reading(0.45, rival, ("e", "Y"))),
            doubted=(DoubtedPair("g", "Z", "G"),) * (("g", "Z") in settings.seeds),
            check_next=(("e", "E"),),
            contributions=(Contribution("ties", 0.8), Contribution("names", 0.2)),
            name_conflicts=(("h", "Y"),),
        )
        undecided = before if settings.confirmed or settings.rejected else None
        return replace(
            unrefined, settings=settings, refinement=replace(after, findings=findings, undecided=undecided)
        )

    return make


@pytest.fixture
def graph():
    return graph_of

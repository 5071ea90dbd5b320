"""The built-in examples. Listing them imports nothing heavy; building one does."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from vncore import simulation

if TYPE_CHECKING:
    from vncore.simulation.pair import SimulatedPair
    from vncore.simulation.parameters import Model

_SUGGESTED = 5


@dataclass(frozen=True)
class Example:
    key: str
    title: str
    description: str  # one plain sentence
    model: Callable[[], Model]
    queries: tuple[str, ...] = ("a001", "a002", "a003")  # suggested vertices of interest, if they are fixed
    featured: bool = True  # whether the welcome screen has room for it

    def build(self, random_seed: int = 0) -> SimulatedPair:
        import numpy as np

        return self.model().sample(np.random.default_rng(random_seed))

    def suggested(self, pair: SimulatedPair) -> tuple[str, ...]:
        """Its vertices of interest, or else the best connected ones that are not known already."""
        degrees, known = dict(zip(pair.g1.names, pair.g1.degrees.tolist(), strict=True)), dict(pair.known)
        unknown = sorted(degrees.keys() - known.keys(), key=lambda name: (-degrees[name], name))
        return self.queries or tuple(unknown[:_SUGGESTED])


def _les_miserables() -> Model:
    """The characters' co-appearances, from D. E. Knuth's Stanford GraphBase by way of networkx."""
    import networkx as nx

    from vncore.io.in_memory import read_networkx
    from vncore.io.options import ImportOptions

    graph, _ = read_networkx(nx.les_miserables_graph(), ImportOptions())
    return simulation.Attack(graph=graph, edges_kept=0.92, white_noise=12, prefix="Alias ")


def _small_group() -> Model:
    import numpy as np

    from vncore.simulation.circles import social_circles

    return simulation.Group(graph=social_circles(5_000, np.random.default_rng(0)), size=60, known=3)


EXAMPLES: tuple[Example, ...] = (
    Example(
        "les-miserables",
        "Les Misérables under false names",
        "Find the novel's characters in a copy where everyone has an alias, some ties are missing "
        "and 12 strangers have joined.",
        _les_miserables,
        ("Valjean", "Javert", "Cosette", "Marius", "Fantine"),
    ),
    Example(
        "block-noise",
        "Two communities with 200 impostors",
        "The paper's simulation: 500 vertices hidden among 200 added ones that imitate their communities.",
        lambda: simulation.BlockModel(block_noise=200),
    ),
    Example(
        "heavy-block-noise",
        "Two communities with 400 impostors",
        "The paper's harder simulation, in which nearly half of the second network is planted.",
        lambda: simulation.BlockModel(block_noise=400),
        featured=False,
    ),
    Example(
        "two-stage",
        "Impostors and random noise together",
        "The paper's hardest simulation: 500 vertices hidden among 1,000 impostors and 500 random ones.",
        lambda: simulation.BlockModel(block_noise=1000, white_noise=500),
    ),
    Example(
        "small-group",
        "A small group in a large network",
        "Find a known group of 60 within a generated network of 5,000, starting from three known pairs.",
        _small_group,
        queries=(),
    ),
)

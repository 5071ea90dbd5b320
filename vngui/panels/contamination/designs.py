"""What can be simulated, and which of each model's parameters the form shows."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from vncore import simulation
from vncore.simulation.attacks import TACTICS
from vncore.simulation.parameters import Model


@dataclass(frozen=True)
class Design:
    caption: str
    explanation: str
    model: type[Model]
    use_of_g1: Literal["keeps", "divides"] | None = None  # None: it draws both networks itself
    shown: tuple[str, ...] | None = None  # None shows every parameter
    starting_values: dict[str, float] = field(default_factory=dict)
    tactic: str | None = None  # what the attack's targets do, if it has any


def _targeted(caption: str, explanation: str, tactic: str) -> Design:
    shown = ("random_targets", "least_degree", *TACTICS[tactic], "edges_kept")
    values = {"random_targets": 5, "edges_kept": 0.9}
    return Design(caption, explanation, simulation.Attack, "keeps", shown, values, tactic)


DESIGNS = (
    _targeted(
        "My G1: camouflage",
        "G2 becomes a renamed copy of G1 in which the targets drop some of their ties and add others.",
        "camouflage",
    ),
    _targeted(
        "My G1: copies",
        "G2 becomes a renamed copy of G1 in which new vertices imitate each target's ties.",
        "copies",
    ),
    _targeted(
        "My G1: split identities",
        "G2 becomes a renamed copy of G1 in which each target divides its ties between several vertices.",
        "split",
    ),
    Design(
        "My G1: planted hubs",
        "G2 becomes a renamed copy of G1, joined by strangers with many random ties.",
        simulation.Attack,
        "keeps",
        ("hubs", "hub_ties", "edges_kept"),
        {"hubs": 20, "edges_kept": 0.9},
    ),
    Design(
        "My G1: the paper's attack",
        "G2 becomes a renamed copy of G1, with edges planted and hidden and noise added.",
        simulation.Attack,
        "keeps",
        ("edges_kept", "white_noise", "pi_plus", "s_plus", "pi_minus", "s_minus", "dimension"),
        {"pi_plus": 0.1, "pi_minus": 0.1, "edges_kept": 0.95},
    ),
    Design(
        "My G1: redrawn, with noise",
        "G2 is drawn afresh from G1's embedding, as in the paper's political blogs experiment.",
        simulation.Resample,
        "keeps",
    ),
    Design(
        "My G1: a small group in it",
        "A close-knit group is cut out of G1, and sought in a renamed copy of the whole.",
        simulation.Group,
        "divides",
    ),
    Design(
        "My G1: overlapping parts",
        "G1 is divided into two networks that have only some of their vertices in common.",
        simulation.Overlap,
        "divides",
    ),
    Design(
        "Random communities",
        "Both networks are drawn from a stochastic block model.",
        simulation.BlockModel,
        starting_values={"block_noise": 200},
    ),
    Design(
        "Random positions",
        "Both networks are drawn from a generalised random dot product graph.",
        simulation.DotProductModel,
    ),
    Design(
        "Random with hubs",
        "Two samples of a network with a few very large hubs.",
        simulation.HeavyTailedModel,
    ),
)

# In the order shown. A parameter's tooltip comes from its model.
CAPTIONS = {
    "random_targets": "How many",
    "least_degree": "Fewest ties",
    "drop": "Share dropped",
    "add": "Added per tie",
    "nearby": "Share added nearby",
    "copies": "Copies of each",
    "copied": "Share copied",
    "parts": "Parts of each",
    "hubs": "Hubs",
    "hub_ties": "Ties of each",
    "size": "Group size",
    "subjects": "Or subjects",
    "shared": "Share in common",
    "known": "Known pairs",
    "vertices": "Vertices",
    "rho": "Similarity",
    "sparsity": "Density",
    "mean_degree": "Mean degree",
    "exponent": "Tail exponent",
    "edges_kept": "Edges kept",
    "extra": "Extra vertices",
    "block_noise": "Impostors",
    "white_noise": "Noise vertices",
    "pi_plus": "Share gaining edges",
    "s_plus": "Chance to add",
    "pi_minus": "Share losing edges",
    "s_minus": "Chance to delete",
    "dimension": "Dimensions",
    "negative": "Negative ones",
}

"""The user's graphs and choices, put in the solvers' terms."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol, Self, TypeVar

import numpy as np

from vncore.analysis_key import analysis_key
from vncore.graph import Graph
from vncore.refinement.model.attributes.columns import ChosenColumns
from vncore.refinement.model.attributes.rules import SameValue
from vncore.refinement.model.attributes.term import attribute_terms
from vncore.refinement.model.backbone import backbone, have_backbones
from vncore.refinement.model.channels import shared_channels
from vncore.refinement.model.modes import SameMode, mode_terms
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs, Pins
from vncore.refinement.model.planted import planted_suspects
from vncore.refinement.model.problem import Problem
from vncore.refinement.model.terms import PairTerm
from vncore.runtime.cache import StageCache
from vncore.runtime.progress import SILENT, Progress
from vncore.runtime.randomness import generator_for
from vncore.settings import Pair, Settings


class _Flippable(Protocol):
    def flipped(self) -> Self: ...


Table = TypeVar("Table", bound=_Flippable)


@dataclass(frozen=True, eq=False)
class Inputs:
    g1: Graph
    g2: Graph
    settings: Settings
    progress: Progress = SILENT  # lets Cancel land while attributes are compared
    cache: StageCache = field(default_factory=StageCache)  # keeps those comparisons for a decision
    may_thin: bool = True  # whether thick weighted graphs may be reduced to their backbones
    idle: tuple[str, ...] = ()  # the channels that proved to be noise, and are left out

    @property
    def swapped(self) -> bool:
        """Whether G2 plays X: the solvers explain the smaller graph by the larger."""
        return self.g1.vertex_count > self.g2.vertex_count

    @property
    def weighted(self) -> bool:
        return "weights" in (*self.idle, *(channel.name for channel in self.problem.x.channels))

    @cached_property
    def thinned(self) -> bool:
        return self.may_thin and self.settings.use_weights and have_backbones(self.g1, self.g2)

    @property
    def networks(self) -> tuple[Network, Network]:
        """Those of G1 and G2."""
        x, y = self.problem.x, self.problem.y
        return (y, x) if self.swapped else (x, y)

    def turn(self, table: Table) -> Table:
        """From G1-by-G2 to the solvers' X-by-Y, or back."""
        return table.flipped() if self.swapped else table

    @cached_property
    def pins(self) -> Pins:
        """G1 by G2."""
        settings, barred = self.settings, np.zeros(self.g2.vertex_count, bool)
        barred[self.g2.positions(settings.force_trim)] = True
        known, rejected = self.pairs(settings.seeds + settings.confirmed), self.pairs(settings.rejected)
        return Pins(known, rejected, np.zeros(self.g1.vertex_count, bool), barred)

    @cached_property
    def problem(self) -> Problem:
        x, y = (self.g2, self.g1) if self.swapped else (self.g1, self.g2)
        if self.thinned:
            x, y = backbone(x), backbone(y)
        channels = [each for each in shared_channels(x, y, self.settings) if each[0].name not in self.idle]
        pins = self.turn(self.pins)
        first, second = (tuple(channel[side] for channel in channels) for side in (0, 1))
        networks = [Network.of(x.adjacency, first), Network.of(y.adjacency, second)]
        trusted, suspect = (1, 0) if self.swapped else (0, 1)
        if self.settings.trim != "none":
            networks[suspect] = networks[suspect].suspecting(
                planted_suspects(networks[trusted], networks[suspect])
            )
        chosen, rng = ChosenColumns(self.g1, self.g2, self.settings), self.rng("attributes")
        attributes = self.cache.get(
            ("attributes", analysis_key(self.g1, self.g2, self.settings.without_decisions()), self.thinned),
            lambda: attribute_terms(
                chosen.evidence, networks[0], networks[1], self.swapped, rng, self.progress
            ),
        )
        terms: tuple[PairTerm, ...] = (
            *mode_terms(x, y, pins.known),
            *(self.turn(rule).excusing(pins.known) for rule in chosen.rules),
            *attributes,
        )
        return Problem(networks[0], networks[1], pins, terms)

    @cached_property
    def rules(self) -> list[SameValue]:
        """The hard rules, G1 by G2."""
        terms = (term for term in self.problem.terms if isinstance(term, SameMode | SameValue))
        return [self.turn(SameValue(term.first, term.second, term.name)) for term in terms]

    def pairs(self, named: tuple[Pair, ...]) -> Pairs:
        distinct, shape = set(named), (self.g1.vertex_count, self.g2.vertex_count)
        return Pairs.of(
            shape, self.g1.positions(a for a, _ in distinct), self.g2.positions(b for _, b in distinct)
        )

    def rng(self, purpose: str) -> np.random.Generator:
        return generator_for(self.settings.random_seed, purpose)

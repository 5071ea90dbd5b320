"""Puts a run's beliefs together as a `Refinement`: lists, verdict and findings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vncore.refinement.confidence import verdict
from vncore.refinement.confidence.belief import Belief
from vncore.refinement.confidence.examination import Examiner
from vncore.refinement.confidence.lookalikes import Lookalikes
from vncore.refinement.confidence.shortlist import build_shortlist, offer_better
from vncore.refinement.findings.alterations import NO_ALTERATIONS, find_alterations, partner_confidence
from vncore.refinement.findings.contributions import contributions
from vncore.refinement.findings.next_steps import describe_readings, expected_hits, worth_checking
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.attributes.names import name_conflicts
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit
from vncore.refinement.results import Findings, Imitation, Refinement, Shortlist, StartSummary, Verdict
from vncore.spectral.results import SpectralRun

_CLAIMED_FROM = 0.25
_CONFLICT_AT_MOST = 0.4


@dataclass(frozen=True, eq=False)
class Conclusion:
    inputs: Inputs
    belief: Belief
    lookalikes: Lookalikes
    examiner: Examiner
    sure: np.ndarray  # how well each vertex of G1 is placed, given the winning reading
    failure: Verdict | None  # what to say if the alignment is not believed
    alternatives: Sequence[tuple[Pairs, float]] = ()  # the readings, G1 by G2, with their shares
    imitations: tuple[Imitation, ...] = ()
    group: bool = False

    def refinement(
        self, starts: tuple[StartSummary, ...], reason: str, trust: float, trim: SpectralRun | None
    ) -> Refinement:
        """`trim` is the spectral run that the result started from, if any."""
        inputs, belief = self.inputs, self.belief
        if self.failure:
            most = belief.confidence.where(inputs.pins.still_open(belief.confidence)).values.max(initial=1e-9)
            belief = belief.scaled(min(verdict.UNBELIEVED_AT_MOST / most, 1))
        shortlist = build_shortlist(inputs, belief.chances, belief.confidence)
        findings = self._findings(shortlist)
        if findings.name_conflicts:
            confidence = _doubting(inputs.pairs(findings.name_conflicts), belief.confidence)
            shortlist = build_shortlist(inputs, belief.chances, confidence)
        offer_better(inputs, shortlist, findings.doubted)
        if self.failure or self.group:  # Nobody is accused: the rest of G2 is just everybody else.
            unmatched = (~trim.kept if trim and self.failure else inputs.pins.barred_columns) & (
                inputs.pins.known.column_sums() == 0
            )
        else:
            unmatched = matches_nothing(self.lookalikes.claimed(belief.chances))
        return Refinement(
            shortlist=shortlist,
            lookalikes=self.lookalikes.groups2.astype(np.int32),
            unmatched=unmatched,
            starts=starts,
            reason=reason,
            used_trim=trim is not None and not self.group,
            used_weights=inputs.weighted,
            route=inputs.problem.route,
            verdict=self.failure
            or verdict.judge(inputs, shortlist, findings.expected_hits, findings.readings, self.group),
            trust=trust,
            ambiguous=bool(findings.readings),
            findings=findings,
        )

    def _findings(self, shortlist: Shortlist) -> Findings:
        inputs, believed = self.inputs, self.failure is None
        matches = partner_confidence(shortlist, inputs.g2.vertex_count)
        readings = describe_readings(
            inputs, [(each.partners(), share) for each, share in self.alternatives], self.sure
        )
        return Findings(
            alterations=find_alterations(inputs, shortlist, self.belief.doubted)
            if believed
            else NO_ALTERATIONS,
            expected_hits=expected_hits(inputs, self.belief.outcomes, believed),
            imitations=self.imitations,
            readings=readings,
            doubted=self.belief.doubted if believed else (),
            check_next=worth_checking(inputs, shortlist, readings),
            contributions=contributions(inputs, self.examiner, matches) if believed else (),
            name_conflicts=name_conflicts(inputs.g1, inputs.g2, matches)
            if inputs.settings.match_names and believed
            else (),
            group=self.group,
            backbone=inputs.thinned,
        )


def provisional_refinement(inputs: Inputs, fit: Fit) -> Refinement:
    """Lists in the order of an alignment that has not been tested, and so with no confidence."""
    chances, size = inputs.turn(fit.chances), inputs.g2.vertex_count
    return Refinement(
        shortlist=build_shortlist(inputs, chances, Pairs.none(chances.shape)),
        lookalikes=np.arange(size, dtype=np.int32),
        unmatched=np.zeros(size, bool),
        starts=(),
        reason="",
        used_trim=False,
        used_weights=inputs.weighted,
        route=inputs.problem.route,
        verdict=verdict.PROVISIONAL,
        trust=0.0,
        ambiguous=False,
    )


def matches_nothing(claimed: np.ndarray) -> np.ndarray:
    """From each G2 vertex's chance of being somebody's counterpart."""
    return claimed < _CLAIMED_FROM


def _doubting(conflicts: Pairs, confidence: Pairs) -> Pairs:
    """A namesake with other ties may be the subject in hiding, or an impostor."""
    ceiling = np.where(conflicts.at(confidence) > 0, _CONFLICT_AT_MOST, 1.0)
    return confidence.with_values(np.minimum(confidence.values, ceiling))

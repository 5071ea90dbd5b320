"""Everything that decides a result besides the two graphs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Literal, get_args

from vncore.errors import InputError

Trim = Literal["auto", "model", "diffuse", "two-stage", "degree", "none"]
AlignmentKind = Literal["orthogonal", "indefinite"]
Pair = tuple[str, str]
"""A G1 name and a G2 name."""

TRIMS: tuple[Trim, ...] = get_args(Trim)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Choices for one run. `None` means automatic.

    Attributes
    ----------
    trim
        The defence against contamination. "auto" tries several and keeps what the edges support.
    refine
        Whether the edges refine the ranking. Without it a named trim is the paper's procedure.
    d1, d2
        Embedding dimensions of G1 and G2.
    k1, k2
        Numbers of blocks in G1 and G2.
    elbow
        Which Zhu-Ghodsi elbow gives an automatic dimension.
    penalty
        Lambda of robust K-means: a vertex farther than this from every centre is trimmed.
    sphere
        Whether robust K-means works on positions projected onto the unit sphere.
    alignment
        The Procrustes problem that aligns the two embeddings.
    use_weights
        Whether edge weights count as evidence when both graphs have them.
    match_on
        Attributes that count as evidence: "all", or each as TITLE or G1_TITLE=G2_TITLE. A suffix of
        ":category", ":number", ":date" or ":text" overrides the kind that is recognised.
    require_same
        Attributes, titled likewise, on which counterparts must agree wherever both have a value.
    match_names
        Whether similar vertex names count as evidence.
    seeds
        Pairs known beforehand. Every stage uses them.
    confirmed, rejected
        Decisions on nominees. They re-rank from the result reached without them.
    block_match
        For each block of G1, the block of G2 to pair it with, in place of the best match.
    keep_blocks
        Blocks of G2 to keep although nothing matches them.
    force_keep, force_trim
        Vertices of G2 to keep or to trim, whatever the method says.
    """

    trim: Trim = "auto"
    refine: bool = True
    d1: int | None = None
    d2: int | None = None
    k1: int | None = None
    k2: int | None = None
    elbow: int = 2
    penalty: float | None = None
    sphere: bool = False
    alignment: AlignmentKind = "orthogonal"
    use_weights: bool = True
    match_on: tuple[str, ...] = ()
    require_same: tuple[str, ...] = ()
    match_names: bool = False
    random_seed: int = 0
    seeds: tuple[Pair, ...] = ()
    confirmed: tuple[Pair, ...] = ()
    rejected: tuple[Pair, ...] = ()
    block_match: tuple[int, ...] | None = None
    keep_blocks: tuple[int, ...] = ()
    force_keep: tuple[str, ...] = ()
    force_trim: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._normalise()
        self._check_choices()
        self._check_pairs()

    def without_decisions(self) -> Settings:
        return replace(self, confirmed=(), rejected=())

    @property
    def uses_attributes(self) -> bool:
        return bool(self.match_on or self.require_same)

    def _normalise(self) -> None:
        """Sort what has no order, so that equal choices compare equal and row order cannot matter."""
        for name in ("seeds", "confirmed", "rejected"):
            object.__setattr__(self, name, _sorted_pairs(getattr(self, name), name))
        for name in ("force_keep", "force_trim", "match_on", "require_same"):
            names = getattr(self, name)
            object.__setattr__(
                self, name, (names,) if isinstance(names, str) else tuple(sorted(set(map(str, names))))
            )
        object.__setattr__(self, "keep_blocks", tuple(sorted(set(map(int, self.keep_blocks)))))
        if self.block_match is not None:
            object.__setattr__(self, "block_match", tuple(map(int, self.block_match)))

    def _check_choices(self) -> None:
        for name, allowed in (("trim", TRIMS), ("alignment", get_args(AlignmentKind))):
            if getattr(self, name) not in allowed:
                raise InputError(f"{name} is {getattr(self, name)!r}; choose one of {', '.join(allowed)}.")
        for name in ("refine", "sphere", "use_weights", "match_names"):
            if getattr(self, name) not in (True, False):
                raise InputError(f"{name} is {getattr(self, name)!r}; give True or False.")
        for name, least in {"d1": 1, "d2": 1, "k1": 1, "k2": 1, "elbow": 1, "random_seed": 0}.items():
            value = getattr(self, name)
            if value is None and name not in ("elbow", "random_seed"):
                continue
            if not isinstance(value, Integral) or int(value) < least:
                raise InputError(f"{name} is {value!r}; give a whole number of at least {least}.")
        if self.penalty is not None and not (isinstance(self.penalty, Real) and 0 < self.penalty < math.inf):
            raise InputError(f"penalty is {self.penalty!r}; give a number above 0, or leave it automatic.")

    def _check_pairs(self) -> None:
        known = sorted({*self.seeds, *self.confirmed})
        for side, label in enumerate(("G1", "G2")):
            partner: dict[str, str] = {}
            for pair in known:
                name, other = pair[side], pair[1 - side]
                if partner.setdefault(name, other) != other:
                    raise InputError(
                        f'{label} vertex "{name}" is paired with both "{partner[name]}" and "{other}". '
                        "A vertex has one counterpart: remove one of the two pairs."
                    )
        for a, b in sorted(set(known) & set(self.rejected)):
            raise InputError(f'The pair "{a}", "{b}" is both known and rejected. Remove it from one list.')
        for name in sorted(set(self.force_trim) & {*self.force_keep, *(b for _, b in known)}):
            raise InputError(
                f'G2 vertex "{name}" is forced out, but is also forced in or part of a known pair. '
                "Remove one of the two choices."
            )


def _sorted_pairs(given: Iterable[Sequence[object]], field: str) -> tuple[Pair, ...]:
    pairs = list(given.items() if isinstance(given, Mapping) else given)
    for pair in pairs:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"{field} holds {pair!r}; give pairs of a G1 name and a G2 name.")
    return tuple(sorted({(str(a), str(b)) for a, b in pairs}))

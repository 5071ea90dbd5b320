"""Tells the user which values of a query and a candidate agree."""

from __future__ import annotations

import re
from typing import Literal

import numpy as np

from vncore.refinement.model.attributes.spelling import similarity
from vncore.refinement.model.attributes.values import NO_VALUE, Column

Agreement = Literal["same", "similar", "different", "missing"]

_SIMILAR_SPELLING = 0.5
_SIMILAR_WITHIN = 0.05  # Numbers are similar if no larger a share of all values lies between them.


def agreement(column: Column, row: int, other: int) -> Agreement:
    """How the value of a vertex of G1 compares with that of a vertex of G2, as they are written."""
    first, second = column.codes1[row], column.codes2[other]
    if NO_VALUE in (first, second):
        return "missing"
    if first == second:
        return "same"
    if column.ordered:
        between = np.mean(column.shares, axis=0)[min(first, second) : max(first, second) + 1]
        alike = between.sum() - (between[0] + between[-1]) / 2 <= _SIMILAR_WITHIN
    else:
        texts = column.values[first], column.values[second]
        # Codes that differ only in their numbers, such as D4 and D9, are not misspellings of each other.
        codes = column.kind == "category" and len({re.sub(r"\d", "", text) for text in texts}) == 1
        alike = not codes and similarity(*texts) >= _SIMILAR_SPELLING
    return "similar" if alike else "different"

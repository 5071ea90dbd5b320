"""Numbers, names and lists as people expect to read them."""

from __future__ import annotations

import re
from collections.abc import Sequence

_DIGITS = re.compile(r"\d+")


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def percentage(share: float) -> str:
    """Never rounds up to certainty, or down to impossibility."""
    if share < 0.01:
        return "<1%"
    return ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def series(items: Sequence[str], joint: str = "and", most: int = 8) -> str:
    """As in "a, b and c". A long series ends with a count of the rest."""
    shown = list(items) if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return f" {joint} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def natural_key(text: str) -> str:
    """Sorts texts in the order that people expect, with v2 before v10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(24), text.casefold())

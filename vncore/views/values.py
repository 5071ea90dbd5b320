"""An attribute's values in a few groups, one for each colour."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np


def group_values(values: Sequence[str], most: int) -> tuple[list[str], np.ndarray]:
    """At most `most` labels for an attribute, and each value's place among them; -1 for a missing one.

    Too many distinct numbers become ranges of about equal count. Of too many texts, the rarest are pooled.
    """
    counts = Counter(values)
    counts.pop("", None)
    numbers = _as_numbers(list(counts))
    if len(counts) <= most:
        labels = sorted(counts, key=None if numbers is None else float)
        places = {label: place for place, label in enumerate(labels)}
    elif numbers is not None:
        quantiles = np.arange(1, most) / most
        cuts = np.quantile(numbers, quantiles, weights=list(counts.values()), method="inverted_cdf")
        _, bins = np.unique(np.searchsorted(cuts, numbers), return_inverse=True)
        spans = ((numbers[bins == each].min(), numbers[bins == each].max()) for each in range(bins.max() + 1))
        labels = [f"{low:g}" if low == high else f"{low:g} to {high:g}" for low, high in spans]
        places = dict(zip(counts, bins.tolist(), strict=True))
    else:
        common = sorted(value for value, _ in counts.most_common(most - 1))
        labels = [*common, f"{len(counts) - len(common):,} other values"]
        places = dict.fromkeys(counts, most - 1) | {label: place for place, label in enumerate(common)}
    return labels, np.array([places.get(value, -1) for value in values], dtype=np.int64)


def _as_numbers(texts: list[str]) -> np.ndarray | None:
    try:
        numbers = np.array([float(text) for text in texts])
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None

"""How alike two texts are spelt: the cosine of their letter pairs and triples, weighted by rarity."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from anyascii import anyascii
from scipy import sparse

from vncore.refinement.model.arrays import batches, with_data
from vncore.refinement.model.pairs import Pairs
from vncore.runtime.progress import SILENT, Progress
from vncore.runtime.threads import in_parallel

_NEIGHBOURS = 10
_LONGEST = 300  # Characters of a text that are read.
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]|\d+")  # Transliteration starts each Chinese syllable with a capital.
_SEARCH_WORK, _LEAST_WORK_PER_TEXT = 4e7, 300
_BATCH_WORK, _BATCH_TEXTS = 2e6, 5000


class Spellings:
    """Texts in any script, compared through their transliteration into Latin letters."""

    def __init__(self, texts: Sequence[str], progress: Progress = SILENT) -> None:
        self._progress = progress
        number: dict[str, int] = {}
        rows: list[list[int]] = []
        for start in range(0, len(texts), _BATCH_TEXTS):
            progress()
            batch = map(_grams, texts[start : start + _BATCH_TEXTS])
            rows += [[number.setdefault(gram, len(number)) for gram in grams] for grams in batch]
        starts = np.cumsum([0, *map(len, rows)])
        grams = np.fromiter((gram for row in rows for gram in row), np.int32, starts[-1])
        weights = (1 + np.log((len(texts) + 1) / (np.bincount(grams) + 1)))[grams]
        owners = np.repeat(np.arange(len(texts)), np.diff(starts))
        weights /= np.sqrt(np.bincount(owners, weights**2))[owners]
        matrix = sparse.csr_array((weights, grams, starts), shape=(len(texts), len(number) + 1))
        self._vectors = with_data(matrix, weights).sorted_indices()

    def between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The cosine of each pair of texts, given by their positions."""
        lengths, ones = np.diff(self._vectors.indptr), np.ones(self._vectors.shape[1], np.float32)
        parts = batches(lengths[first] + lengths[second], _BATCH_WORK)
        return np.concatenate(
            [self._vectors[first[p]].multiply(self._vectors[second[p]]) @ ones for p in parts]
        )

    def grid(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return (self._vectors[first] @ self._vectors[second].T).toarray()

    def nearest(self, first: np.ndarray, second: np.ndarray) -> Pairs:
        """For each of `first`, the closest few of `second` with their cosines. Both must be ascending."""
        holders = sparse.csr_array(self._vectors[second].T)
        asking, costs = self._rarest_grams(first, np.diff(holders.indptr))
        size = self._vectors.shape[0]

        def search(part: slice) -> Pairs:
            self._progress()
            rough = _leading(asking[part] @ holders, 3 * _NEIGHBOURS)
            rows, columns = first[part][rough.rows], second[rough.columns]
            found = Pairs.of((size, size), rows, columns, self.between(rows, columns))
            return found.where(found.places() < _NEIGHBOURS)

        return Pairs.total(*in_parallel(search, batches(costs, _BATCH_WORK)))

    def _rarest_grams(self, texts: np.ndarray, holders: np.ndarray) -> tuple[sparse.csr_array, np.ndarray]:
        """As many of each text's rarest grams as it can afford to look up, and what that costs."""
        vectors = self._vectors[texts]
        owners, costs = np.repeat(np.arange(len(texts)), np.diff(vectors.indptr)), holders[vectors.indices]
        order = np.lexsort((costs, owners))
        spent = np.concatenate([[0], np.cumsum(costs[order], dtype=np.int64)])
        budget = max(_SEARCH_WORK / max(len(texts), 1), _LEAST_WORK_PER_TEXT)
        vectors.data[order[spent[:-1] - spent[vectors.indptr[owners]] > budget]] = 0
        work = np.bincount(owners, costs * (vectors.data > 0), len(texts))
        vectors.eliminate_zeros()
        return vectors, work


def similarity(first: str, second: str) -> float:
    """The cosine of two texts on their own, with nothing to say which grams are rare."""
    own, other = set(_grams(first)), set(_grams(second))
    return len(own & other) / max(len(own) * len(other), 1) ** 0.5


def _grams(text: str) -> list[str]:
    latin = text[:_LONGEST] if text.isascii() else anyascii(text[:_LONGEST])
    words = [f" {word.lower()} " for word in _WORD.findall(latin)]
    return sorted({word[at : at + n] for word in words for n in (2, 3) for at in range(len(word) - n + 1)})


def _leading(scores: sparse.csr_array, count: int) -> Pairs:
    """The largest few of each row. Rows are long, so all that are far from the top go before sorting."""
    rows = np.repeat(np.arange(scores.shape[0]), np.diff(scores.indptr))
    found = Pairs(scores.shape, rows, scores.indices, scores.data.astype(np.float64))
    found = found.where(found.values >= 0.35 * found.row_maxima()[rows])
    return found.where(found.places() < count)

"""Cuts text without quotes into cells at array speed.

A large edge list repeats each name many times. Making a Python string of every cell, and looking it up, is
most of the cost of reading it, so the repeats are found first, among the bytes.
"""

from __future__ import annotations

import numpy as np

_WORD = 8
_LONGEST_CELL = 5 * _WORD  # Enough for a UUID. Every cell costs as much as the longest.
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], np.uint64)
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)
_LINE_END = ord("\n")


def split_plain(lines: str, separator: str) -> tuple[list[str], np.ndarray] | None:
    """The different cells of whole lines, and which of them each of `split_cells`'s cells is.

    None if the text needs more care: it has quotes, long cells, or what may be a comment after spaces.
    """
    spaced = separator == " "
    if '"' in lines or "\0" in lines or (spaced and "#" in lines) or len(separator.encode()) != 1:
        return None
    text = (lines.replace("\t", " ") if spaced else lines).encode(errors="surrogatepass")
    raw = np.frombuffer(text + bytes(_LONGEST_CELL + _WORD), np.uint8)
    ends = np.flatnonzero((raw == ord(separator)) | (raw == _LINE_END)).astype(np.int32)
    starts = np.concatenate([np.zeros(1, np.int32), ends[:-1] + 1])
    lengths = ends - starts
    if (longest := int(lengths.max())) > _LONGEST_CELL:
        return None
    from_each_byte = np.ndarray(len(raw) - _WORD, "<u8", raw, strides=1)
    words = [
        from_each_byte[offset:][starts] & _FIRST_BYTES[np.clip(lengths - offset, 0, _WORD)]
        for offset in range(0, max(longest, 1), _WORD)
    ]
    first = _first_equal(words)
    new = first == np.arange(len(first), dtype=np.int32)
    padded = np.column_stack([*(word[new] for word in words), np.full(new.sum(), _LINE_END, np.uint64)])
    listed = padded.astype("<u8", copy=False).tobytes().translate(None, b"\0")
    distinct = listed.decode(errors="surrogatepass").split("\n")[:-1]
    # After each cell comes a place for the end of its row.
    picks = np.full((len(first), 2), len(distinct), np.int32)
    picks[:, 0] = (np.cumsum(new, dtype=np.int32) - 1)[first]
    present = np.column_stack([(lengths > 0) | (not spaced), raw[ends] == _LINE_END])
    return [*distinct, "\n"], picks[present]


def _first_equal(words: list[np.ndarray]) -> np.ndarray:
    """For each cell, the first with the same words. Cells that lose their slot in a hash table try again."""
    first, pending = np.empty(len(words[0]), np.int32), np.arange(len(words[0]), dtype=np.int32)
    hashes = np.zeros(len(pending), np.uint64)
    while count := len(pending):
        for word in words:
            hashes ^= word ^ (hashes >> np.uint64(32))
            hashes *= _SCRAMBLE
        bits = count.bit_length()
        slots, owners = (hashes >> np.uint64(64 - bits)).astype(np.intp), np.full(1 << bits, count, np.int32)
        np.minimum.at(owners, slots, np.arange(count, dtype=np.int32))
        owner = owners[slots]
        first[pending] = pending[owner]
        lost = np.flatnonzero(np.logical_or.reduce([word != word[owner] for word in words]))
        pending, hashes, words = pending[lost], hashes[lost], [word[lost] for word in words]
    return first

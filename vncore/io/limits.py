"""The largest input that is read. Past these sizes a file is refused before it can exhaust memory."""

from __future__ import annotations

from vncore.errors import InputError

FILE_BYTES = 1 << 30
LINE_CHARACTERS = 10_000_000
NAME_CHARACTERS = 10_000
ROWS = 30_000_000
CELLS = 150_000_000
VERTICES = 5_000_000
DECLARED_VERTICES_ALLOWANCE = 200_000
ATTRIBUTES = 200
LAYERS = 10_000
TOTAL_WEIGHT = 1e307  # so that no sum overflows
JSON_CHARACTERS = 1 << 28  # Parsed, it takes some ten times as many bytes.
SHEET_COLUMNS = 16_384
SHEET_ROWS = 1_048_576  # all that a worksheet can hold

# Real tables shrink some tenfold. Sparse matrices shrink far more, hence the allowance.
PACKING_RATIO = 200
PACKING_ALLOWANCE = 32 << 20


def check(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(f"It has more than {limit:,} {what}, which is the limit. Use a part of the data.")


def check_weights(total: float) -> None:
    if total > TOTAL_WEIGHT:
        raise InputError("Its weights are too large to add up. Divide them all by one number.")


def check_declared_vertices(count: int, characters: int) -> None:
    """A format that only counts its vertices could make a few bytes ask for millions."""
    check(count, VERTICES, "vertices")
    if count > max(DECLARED_VERTICES_ALLOWANCE, 10 * characters):
        raise InputError(f"It declares {count:,} vertices, far more than it describes. Correct that count.")


def unpacked_limit(packed: int) -> int:
    return min(FILE_BYTES, max(PACKING_ALLOWANCE, PACKING_RATIO * packed))


def check_unpacked(unpacked: int, packed: int) -> None:
    limit = unpacked_limit(packed)
    if unpacked > limit:
        raise InputError(
            f"It unpacks to more than {limit >> 20:,} MB, the limit for a packed file of its size. "
            "If it really is your data, save it as plain text."
        )

"""Weights as people write them: decimal points or commas, and thousands in groups."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from vncore.errors import InputError
from vncore.io.reading import Reading, quote
from vncore.io.tables.cells import Cells

EARLIEST_TIMESTAMP = 1e8  # seconds since 1970: early 1973
_NUMBER_LIKE = re.compile(r"[+\-−]?[.,]?\d[\d.,'’ \xa0\u202f]*(?:[eE][+-]?\d+)?")
_DATE_LIKE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d|\d{4}-\d\d$|\d\d?[-/.]\d\d?[-/.]\d{4}")
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?", re.ASCII
    )
    for mark, group in (".,", ",.")
}
_TRUTHS = {"true": 1.0, "false": 0.0}


def looks_numeric(text: str) -> bool:
    return bool(_NUMBER_LIKE.fullmatch(text))


def looks_like_date(text: str) -> bool:
    return bool(_DATE_LIKE.match(text))


def to_number(text: str, decimal: str = ".") -> float:
    """The value, or NaN for anything that is not a finite number."""
    plain = unicodedata.normalize("NFKC", text.strip()).replace("−", "-")
    if not _SPELLINGS[decimal].fullmatch(plain):
        return _TRUTHS.get(plain.lower(), math.nan)
    try:
        value = float(re.sub(rf"[^\d{decimal}eE+-]", "", plain).replace(",", "."))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def weight_fault(text: str, column: str = "") -> str:
    """Why a weight cannot be used, to follow the words "Line 12"."""
    place = column and f" in the column {quote(column)}"
    return (
        f"has the weight {quote(text)}{place}, which is not a number"
        if text
        else f"has an empty weight{place}"
    )


def parse_cells(cells: Cells, codes: np.ndarray, reading: Reading) -> np.ndarray:
    """The value of each of these cells; NaN where there is none."""
    distinct = cells.distinct(codes)
    texts = cells.spell(distinct)
    decimal = reading.options.decimal or _guess_decimal(texts, reading)
    reading.resolve(decimal=decimal)
    values = np.full(len(cells.texts), np.nan)
    parts = [_parse(batch, decimal) for batch in reading.batches(texts, 0.7, 0.78)]
    values[distinct] = np.concatenate([[], *parts])
    return values[codes]


def _parse(texts: Sequence[str], decimal: str) -> np.ndarray:
    joined = "\0".join(texts)
    if not re.search(rf"[^0-9{decimal}eE+\-\0]", joined):
        try:
            values = np.array(list(map(float, joined.replace(",", ".").split("\0"))))
            return np.where(np.isfinite(values), values, np.nan)
        except ValueError:
            pass
    return np.array([to_number(text, decimal) for text in texts])


def _guess_decimal(texts: list[str], reading: Reading) -> str:
    continental = reading.options.separator == ";"
    if not continental and not any("," in text for text in texts):
        return "."
    marked = [text for text in texts if "," in text or "." in text][:20_000]
    unclear = [text for text in marked if _COULD_BE_THOUSANDS.fullmatch(text)]
    clear = [text for text in marked if not _COULD_BE_THOUSANDS.fullmatch(text)]
    votes = {mark: sum(not math.isnan(to_number(text, mark)) for text in clear) for mark in ".,"}
    if votes["."] != votes[","] or not unclear:
        return "," if votes[","] > votes["."] else "."
    example = min(unclear, key=lambda text: ("," not in text, text))
    if continental and "," in example:
        return ","
    doubt = f"The weight {quote(example)} could have a decimal mark or a thousands mark."
    if "," in example:
        raise InputError(f'{doubt} Set the import option "decimal" to a comma or a point.')
    reading.warn(f'{doubt} It was read as a decimal; if not, set the import option "decimal" to a comma.')
    return "."

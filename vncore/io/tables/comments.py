"""Tells comment lines from rows whose first name starts with # or %."""

from __future__ import annotations

import re

import numpy as np

from vncore.io import vocabulary
from vncore.io.reading import Reading, quote
from vncore.io.results import counted
from vncore.io.tables.cells import Cells
from vncore.io.tables.numbers import looks_numeric

_PLAIN_COMMENT = re.compile(r"[#%]+(?:\s|$)|[#%][#%!=*-]")


def starts_plain_comment(text: str) -> bool:
    return bool(_PLAIN_COMMENT.match(text))


def find_comments(rows: Cells, reading: Reading) -> np.ndarray:
    """Which of these rows, none of them blank, are comments."""
    choice = reading.options.comments
    if choice or not rows.marked.any():
        reading.resolve(comments=choice is not False)
        return rows.marked
    plain = rows.take(~rows.marked)
    first, second = rows.column(0), rows.column(1)
    named = np.zeros(len(rows.texts), dtype=bool)
    named[plain.flat()[2]] = True
    openers = rows.distinct(first[rows.marked])
    obvious = np.isin(first, openers[[starts_plain_comment(text) for text in rows.spell(openers)]])
    shaped = rows.marked & (rows.widths > 1)
    if len(plain):
        shaped &= rows.lengths == plain.usual_length()
    spaced = reading.options.separator == " "
    doubtful = shaped & (~obvious | (not spaced and named[first] | named[second]))
    below_top = np.maximum.accumulate(~rows.marked)
    if choice is None:
        choice = not doubtful.any() or _are_comments(rows, doubtful, below_top, named, reading)
    reading.resolve(comments=choice)
    return rows.marked if choice else rows.marked & ~doubtful & (obvious | ~below_top)


def _are_comments(
    rows: Cells, doubtful: np.ndarray, below_top: np.ndarray, named: np.ndarray, reading: Reading
) -> bool:
    suspects = rows.take(doubtful)
    first, second = suspects.column(0), suspects.column(1)
    if named[first].any() or np.isin(first, second).any():
        reading.note("Some names start with # or %, so lines that start so are read as rows.")
        return False
    at_top = not below_top[doubtful].any()
    example = suspects.row(0)
    if at_top and len(suspects) == 1 and (vocabulary.named_ends(example) or vocabulary.twin_ends(example)):
        return True
    plain = rows.take(~rows.marked)
    names = set(rows.spell(rows.distinct(np.concatenate([plain.column(0), plain.column(1)]))))
    sources = rows.spell(plain.column(0)[:1000])
    if not names:
        verdict = False
    elif any(text.lstrip("#% ") in names for text in rows.spell(first[:1000])):
        verdict = True  # rows that someone has commented out
    elif at_top and all(map(looks_numeric, sources)):
        verdict = True
    else:
        verdict = not named[second].any() and (at_top or reading.options.separator == " ")
    reading.warn(
        f"Line {suspects.lines[0]} starts with {quote(example[0])} and could be a comment or a row. "
        f"{counted(len(suspects), 'such line')} {'left out as comment' if verdict else 'read as data'}; "
        f'if that is wrong, turn the import option "comments" {"off" if verdict else "on"}.'
    )
    return verdict

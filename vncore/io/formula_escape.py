"""Keeps spreadsheets from running a name as a formula, in a way that reading undoes."""

from __future__ import annotations

import re

# Apostrophes already in front count too, or the name '=x would come back as =x.
_RISKY = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def is_risky(text: str) -> bool:
    return bool(_RISKY.match(text)) and not _NEGATIVE_NUMBER.fullmatch(text)


def escape_formula(text: str) -> str:
    return "'" + text if is_risky(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and is_risky(text[1:]) else text

"""Names are text and are never corrected. These checks point out the ones that look like accidents."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Sequence

from vncore.io import vocabulary
from vncore.io.reading import Reading, quote

_ROUNDED = re.compile(r"\d[.,]\d{1,5}E\+\d\d")
_WHOLE_AS_FLOAT = re.compile(r"\d+\.0|\d(?:\.\d+)?e\+\d\d")  # by pandas, or by R and NumPy
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)")
_LIST_MARK = re.compile(r"[;,|](?=.)")
_INVISIBLE = re.compile(r"[\u00ad\u200b\u200e\u200f\u2060\ufeff]")


def canonical(name: str) -> str:
    """One spelling for names that differ only in how accents and spaces are stored."""
    return name if name.isascii() else unicodedata.normalize("NFC", name).replace("\xa0", " ")


def merge_spellings(names: Sequence[str], reading: Reading) -> Sequence[str]:
    """Names stay as written, unless the file stores one in two ways that look the same."""
    groups: dict[str, set[str]] = {}
    for batch in reading.batches(names, 0.8, 0.8):
        for name in batch:
            if not name.isascii() and (usual := canonical(name)) != name:
                groups.setdefault(usual, set()).add(name)
    if not groups:
        return names
    present = set(names)
    merged = {
        name: usual for usual, group in groups.items() if usual in present or len(group) > 1 for name in group
    }
    if merged:
        reading.warn(
            f"Names such as {quote(min(merged.values()))} are stored in more than one way (accents or "
            "no-break spaces). Each was read as one vertex."
        )
    return [merged.get(name, name) for name in names]


def remark_on_names(names: Sequence[str], reading: Reading) -> None:
    """Warn once about each kind of oddity."""
    seen: dict[str, str] = {}
    oddities: dict[str, str] = {}
    listed: list[str] = []
    for batch in reading.batches(names, 0.83, 0.85):
        listed += filter(_LIST_MARK.search, batch)
        for name in batch:
            loose = name.casefold() if name.isalnum() and name.isascii() else _loosely(name)
            if (twin := seen.setdefault(loose, name)) != name and len(name) > 1 and "twin" not in oddities:
                oddities["twin"] = (
                    f"{quote(twin)} and {quote(name)} were read as two vertices. If they are one, correct "
                    "the file."
                )
            if (loose in vocabulary.MISSING or not name.isalnum()) and (oddity := _oddity(name)):
                oddities.setdefault(oddity, f"The name {quote(name)} {oddity}.")
    if "source" in seen and "target" in seen:
        reading.warn(f"{quote(seen['source'])} was read as a vertex. Check for a header among the rows.")
    if joined := next((name for name in listed if _lists_others(name, seen)), None):
        reading.warn(
            f"{quote(joined)} was read as one vertex. If it lists several, give each a row of its own."
        )
    reading.warnings += oddities.values()


def _lists_others(name: str, seen: Container[str]) -> bool:
    """Whether the name is made of other vertices' names, as an e-mail's recipients are."""
    return all(_loosely(part) in seen for part in _LIST_MARK.split(name))


def remark_on_layers(layers: Sequence[str], reading: Reading) -> None:
    seen: dict[str, str] = {}
    for layer in sorted(layers):
        if (twin := seen.setdefault(_loosely(layer), layer)) != layer:
            reading.warn(
                f"{quote(twin)} and {quote(layer)} were read as two layers. If they are one, correct the "
                "file."
            )
            return


def _loosely(name: str) -> str:
    if not name.isascii():
        name = _INVISIBLE.sub("", unicodedata.normalize("NFKC", name))
    return " ".join(name.casefold().removesuffix(".0").rstrip(".,;").split())


def _oddity(name: str) -> str | None:
    if "\n" in name:
        return "runs over several lines. Check for a stray quote"
    if vocabulary.is_placeholder(name):
        return "was read as a vertex. If it stands for a missing value, remove its rows"
    if _WHOLE_AS_FLOAT.fullmatch(name):
        return "was kept as written. It is not the same vertex as that number written another way"
    if _DATE.fullmatch(name):
        return "looks like a date, which a spreadsheet makes of names such as SEPT2 or 1-2"
    if "E+" in name and _ROUNDED.fullmatch(name):
        return "looks like a long number that a spreadsheet has rounded, which can merge vertices"
    return None

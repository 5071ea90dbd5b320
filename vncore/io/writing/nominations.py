"""Writes rank lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from vncore.io.writing.columns import Numbers, Texts, write_columns
from vncore.io.writing.tables import Destination, Sheets
from vncore.nominations import STATUSES, Nominations
from vncore.runtime.progress import SILENT, Progress


def write_nominations(
    destination: Destination,
    nominations: Nominations,
    attributes: Mapping[str, Sequence[str]] | None = None,
    progress: Progress = SILENT,
    *,
    details: Mapping[str, Texts] | None = None,
    sheets: Sheets | None = None,
) -> None:
    """Write a rank list. `attributes` adds columns about each candidate, in the order of `names2`."""
    columns: dict[str, Texts | Numbers] = {
        "query": Texts(nominations.names1, nominations.query),
        "rank": Numbers(nominations.rank, "{:.0f}".format),
        "candidate": Texts(nominations.names2, nominations.candidate),
        "score": Numbers(nominations.score, "{:.6g}".format),
        "confidence": Numbers(nominations.confidence, "{:.6g}".format),
        "status": Texts(STATUSES, nominations.status),
        **(details or {}),
    }
    for title, values in (attributes or {}).items():
        while title in columns:
            title = f"candidate {title}"
        columns[title] = Texts(values, nominations.candidate)
    write_columns(destination, columns, len(nominations), progress, sheets)

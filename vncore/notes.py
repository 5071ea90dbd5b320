"""What the analyst wrote down about a decision. It never affects a result."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime

from vncore.settings import Pair


@dataclass(frozen=True)
class DecisionNote:
    """When a pair was decided, and why."""

    query: str
    candidate: str
    text: str = ""
    time: str = ""  # ISO 8601 with the offset from UTC; empty if unknown

    @classmethod
    def now(cls, pair: Pair, text: str = "") -> DecisionNote:
        return cls(*pair, text, datetime.now().astimezone().isoformat(timespec="seconds"))

    @property
    def pair(self) -> Pair:
        return self.query, self.candidate

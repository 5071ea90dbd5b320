"""Writes down the format that sessions are now saved in: python tests/session/pin_format.py

It refuses a released format, whose description stands for the files that users hold.
"""

import sys
from pathlib import Path

from vncore.session import Session
from vncore.session.migrations import FORMAT
from vncore.session.schema import describe

LAST_RELEASED = 1

if __name__ == "__main__":
    if FORMAT <= LAST_RELEASED:
        sys.exit(f"Format {FORMAT} is released. Raise FORMAT and add a migration; see docs/sessions.md.")
    lines = [f"{place}: {kind}\n" for place, kind in describe(Session).items()]
    Path(__file__).with_name(f"format-{FORMAT}.txt").write_text("".join(lines), "utf-8", newline="\n")

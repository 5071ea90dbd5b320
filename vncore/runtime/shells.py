"""Writes a command so that a shell passes each word on exactly as it is."""

from __future__ import annotations

import re
import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from vncore.errors import InputError

Shell = Literal["posix", "cmd", "powershell"]
USUAL_SHELL: Shell = "cmd" if sys.platform == "win32" else "posix"

_LONGEST_LINE: dict[Shell, int] = {"posix": 32_000, "cmd": 8_191, "powershell": 32_000}
# Command Prompt cannot quote a line break. PowerShell before 7.3 loses double quotes and empty words, and
# takes a backslash that ends a word with spaces for an escape.
_UNQUOTABLE: dict[Shell, str] = {"cmd": r"[\r\n]", "powershell": r'"|\A\Z|\s.*\\\Z'}


def vncore_program() -> list[str]:
    """What starts this installation's command line. Its folder is seldom on a terminal's path."""
    running = Path(sys.executable)
    beside = running.with_name("vncore.exe" if sys.platform == "win32" else "vncore")
    if beside.is_file():  # as in an environment, and in the standalone application
        return [str(beside)]
    with_console = running.with_name(running.name.replace("pythonw", "python"))
    return [str(with_console), "-m", "vncore.cli"]


def command_line(words: Sequence[str], shell: Shell) -> str:
    for word in words:
        if shell in _UNQUOTABLE and re.search(_UNQUOTABLE[shell], word):
            raise InputError(f"This shell cannot pass {word!r} on unchanged. Copy as Python instead.")
    if shell == "posix":
        line = shlex.join(words)
    elif shell == "cmd":
        line = " ".join([f'"{words[0]}"', *map(_for_cmd, words[1:])])
    else:
        line = " ".join(["&", *map(_for_powershell, words)])
    if len(line) > _LONGEST_LINE[shell]:
        raise InputError(
            "There are too many names to fit in one command. Copy as Python instead, or save the session "
            'and run "vncore nominate SESSION --all".'
        )
    return line


def _for_cmd(word: str) -> str:
    """Quoted for the program, which splits its own command line, and then shielded from the shell.

    The shell expands %NAME% even between quotes, so a word with anything special has its quotes escaped too.
    """
    quoted = subprocess.list2cmdline([word])
    return re.sub(r'[()%!^"<>&|]', r"^\g<0>", quoted) if re.search(r'[()%!^"<>&|]', word) else quoted


def _for_powershell(word: str) -> str:
    if re.fullmatch(r"--[a-z0-9-]+|\w[\w.:\\-]*", word):
        return word
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"

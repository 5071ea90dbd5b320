import json
import os
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from vncore.errors import InputError
from vncore.runtime import shells
from vncore.runtime.shells import command_line, vncore_program

WORDS = ["--top", r"C:\my data\g1.csv", "a&b $c", "O'Neil", "1,2", "%OS%", "(x) | y^2 > z!", "Zoë"]
QUOTED = ['say "a & b"', "ends in \\", '\\"', ""]


def through_command_prompt(line):
    """What a program receives, by the rules that Microsoft documents for cmd and for the C runtime."""
    line = re.sub("%OS%", "Windows_NT", line)
    passed = ""
    for escaped, quoted, plain in re.findall(r'\^(.)|("[^"]*"?)|(.)', line):
        assert plain not in list("&|<>"), "the shell would act on this"
        passed += escaped + quoted + plain
    words, inside = [None], False
    for slashes, other in re.findall(r'(\\*)"|(.)', passed):
        if other == " " and not inside:
            words.append(None)
            continue
        inside ^= not other and len(slashes) % 2 == 0
        words[-1] = (words[-1] or "") + (other or "\\" * (len(slashes) // 2) + '"' * (len(slashes) % 2))
    return words


def test_command_prompt_passes_every_word_on():
    words = [r"C:\Program Files (x86)\V & N\vncore.exe", *WORDS, *QUOTED]
    assert through_command_prompt(command_line(words, "cmd")) == words


def test_powershell_gets_the_program_as_a_call_and_names_as_literal_text():
    line = command_line([r"C:\Program Files\vncore.exe", "--top", "a&b $c", "O'Neil", "1,2"], "powershell")
    assert line == r"& 'C:\Program Files\vncore.exe' --top 'a&b $c' 'O''Neil' '1,2'"


@pytest.mark.parametrize(("shell", "word"), [("cmd", "a\nb"), *(("powershell", word) for word in QUOTED)])
def test_a_word_that_the_shell_would_change_is_refused(shell, word):
    with pytest.raises(InputError, match="Copy as Python"):
        command_line(["vncore", word], shell)


def test_command_prompt_takes_shorter_lines_than_the_others():
    assert command_line(["vncore", "x" * 9000], "powershell")
    with pytest.raises(InputError, match="too many names"):
        command_line(["vncore", "x" * 9000], "cmd")


@pytest.mark.parametrize("shell", ["cmd", "powershell"] if os.name == "nt" else ["posix"])
def test_the_real_shell_passes_every_word_on(shell, tmp_path):
    (echo := tmp_path / "echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = command_line([sys.executable, str(echo), *WORDS], shell)
    command = [shutil.which(shell), "-NoProfile", "-Command", line] if shell == "powershell" else line
    assert json.loads(subprocess.check_output(command, shell=shell != "powershell")) == WORDS


def test_the_program_is_named_in_full_and_has_a_console(tmp_path, monkeypatch):
    monkeypatch.setattr(shells, "sys", SimpleNamespace(platform="win32", executable=tmp_path / "pythonw.exe"))
    assert vncore_program() == [str(tmp_path / "python.exe"), "-m", "vncore.cli"]
    (tmp_path / "vncore.exe").touch()
    assert vncore_program() == [str(tmp_path / "vncore.exe")]

#!/usr/bin/env python3
"""Run Vertex Nominator from a checkout, in an environment that this script makes and keeps up to date.

python run.py                  open the application on the example
python run.py FILE [FILE]      open it on a session, or on two networks
python run.py vncore ...       use the command line
python run.py test [...]       run the tests, passing anything further to pytest
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from vngui.shell import system_libraries

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
OLDEST_PYTHON = (3, 11)


def main(arguments: list[str]) -> int:
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info < OLDEST_PYTHON:
        return subprocess.call([*newer_python(), __file__, *arguments])
    if arguments[:1] == ["test"]:
        prepare("dev")
        if not provide_qt_libraries(display=False):
            return 1
        if not arguments[1:]:
            os.environ.setdefault("PYTEST_ADDOPTS", "--numprocesses auto --maxprocesses 4")
        return subprocess.call([program("python"), "-m", "pytest", *arguments[1:]], cwd=ROOT)
    prepare()
    if arguments[:1] == ["vncore"]:
        return subprocess.call([program("vncore"), *arguments[1:]])
    if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        provide_qt_libraries(display=True)
    return subprocess.call([program("vngui"), *(arguments or ["--example"])])


def newer_python() -> list[str]:
    """A recent enough Python, for systems whose `python` is an old one."""
    check = f"import sys; sys.exit(sys.version_info < {OLDEST_PYTHON})"
    named = [[f"python3.{minor}"] for minor in range(OLDEST_PYTHON[1], OLDEST_PYTHON[1] + 10)]
    for command in (["python3"], ["py", "-3"], *named):
        if succeeds([*command, "-c", check]):
            return command
    oldest = ".".join(map(str, OLDEST_PYTHON))
    sys.exit(
        f"Vertex Nominator needs Python {oldest} or newer. Get it from https://www.python.org/downloads/"
    )


def program(name: str) -> str:
    return str(
        ENVIRONMENT / "Scripts" / f"{name}.exe" if sys.platform == "win32" else ENVIRONMENT / "bin" / name
    )


def prepare(extra: str = "") -> None:
    """Install the project, unless the environment already holds this pyproject.toml's needs."""
    stamp = ENVIRONMENT / "installed.txt"
    # The folder counts because an environment stops working when it is moved.
    place = hashlib.sha256(os.fsencode(ROOT)).hexdigest()
    needs = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    state = stamp.read_text().split() if stamp.is_file() else []
    works = succeeds([program("python"), "-c", ""])
    if works and state in ([place, needs, "dev"], [place, needs, *extra.split()]):
        return
    # An environment that the user made is added to, but never emptied.
    ours = ENVIRONMENT / "made-by-run.txt"
    if ours.exists() and not (works and state[:1] == [place]):
        shutil.rmtree(ENVIRONMENT)
    if not ENVIRONMENT.exists():
        ENVIRONMENT.mkdir()
        ours.touch()
    if not succeeds([program("python"), "-m", "pip", "--version"]):
        create_environment()
    say("Installing what the project needs. The first time, this takes a few minutes.")
    target = f".[{extra}]" if extra else "."
    install = [program("python"), "-m", "pip", "install", "--disable-pip-version-check", "-q", "-e", target]
    if subprocess.call(install, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed, for the reason above. Check the connection and run this again.")
    stamp.write_text(f"{place} {needs} {extra}")


def create_environment() -> None:
    say(f"Making a Python environment in {ENVIRONMENT}")
    create = [sys.executable, "-m", "venv", str(ENVIRONMENT)]
    if succeeds(create):
        return
    if shutil.which("apt-get"):  # Debian and Ubuntu ship this part of Python separately.
        package = f"python3.{sys.version_info.minor}-venv"
        if not run_as_root([["apt-get", "update"], ["apt-get", "install", "-y", package]]):
            say(f"Python may lack its venv module. Install with:\n  sudo apt-get install {package}")
    if subprocess.call(create, stdout=sys.stderr):
        sys.exit("The environment could not be made, for the reason above.")


def provide_qt_libraries(*, display: bool) -> bool:
    """Whether Qt's system libraries are there, after installing them if that is permitted."""
    lacking = system_libraries.missing(display=display)
    if lacking and run_as_root(system_libraries.install_commands(lacking)):
        return True
    if lacking:
        say(system_libraries.advice(lacking))
    return not lacking


def run_as_root(commands: list[list[str]]) -> bool:
    """Run commands if that takes no password, and say whether the last one succeeded."""
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not commands or not succeeds([*prefix, "true"]):
        return False
    for command in commands:
        say(f"Running: {' '.join([*prefix, *command])}")
        status = subprocess.call(
            [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", *command], stdout=sys.stderr
        )
    return status == 0


def succeeds(command: list[str]) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit(f"{error}. Check that this folder is writable, or delete {ENVIRONMENT} and run this again.")

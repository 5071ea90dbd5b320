"""What release 0.1 promised. These tests may gain cases, but an existing one is never loosened."""

import csv
import io
import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from vncore.cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.code == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture(autouse=True)
def released_files(tmp_path, monkeypatch):
    """Each test runs in a copy of sessions/, whose pair has the vertices a01 to a40 and b01 to b48."""
    shutil.copytree(Path(__file__).with_name("sessions"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(capsys):
    def run(line, code=0):
        capsys.readouterr()
        try:
            ended = main(shlex.split(line))
        except SystemExit as leaving:
            ended = leaving.code
        outcome = Outcome(ended, *capsys.readouterr())
        assert outcome.code == code, outcome.err
        return outcome

    return run

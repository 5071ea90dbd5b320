"""What release 0.1 promised. These tests may gain cases, but an existing one is never loosened."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def released_files(tmp_path, monkeypatch):
    """Each test runs in a copy of sessions/, whose pair has the vertices a01 to a40 and b01 to b48."""
    shutil.copytree(Path(__file__).with_name("sessions"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(run_vncore):
    def run(line, code=0):
        outcome = run_vncore(line)
        assert outcome.code == code, outcome.err
        return outcome

    return run

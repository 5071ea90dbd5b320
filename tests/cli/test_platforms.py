"""The command line on systems that are simulated here."""

import errno
import os
import time
from pathlib import Path

import pytest

from vncore.runtime import machine

QUICK = "nominate g1.csv g2.csv --query a01 --no-refine --d1 2 --d2 2 --k1 2 --k2 2"


def test_the_memory_check_can_be_overruled(cli, monkeypatch):
    usual = cli(QUICK).rows
    monkeypatch.setattr(machine, "memory_available", lambda: 0)
    study = "study seeds --runs 1 --workers 1 --method none:d1=2,d2=2,k1=2"
    assert "--ignore-memory" in cli(QUICK).err and "--ignore-memory" in cli(study).err
    assert cli(f"{QUICK} --ignore-memory").rows == usual
    assert cli(f"{study} --ignore-memory").rows


def test_files_are_told_apart_on_a_drive_that_gives_them_no_numbers(cli, monkeypatch):
    real = Path.stat

    def numberless(path, **options):
        mode, _, *rest = real(path, **options)
        return os.stat_result((mode, 0, *rest))

    Path("list.csv").touch()
    monkeypatch.setattr(Path, "stat", numberless)
    assert cli(f"{QUICK} --out list.csv").code == 0
    assert "is also an input" in cli(f"{QUICK} --out ./g1.csv").err


@pytest.mark.parametrize(("refusals", "saved"), [(3, True), (1000, False)])
def test_saving_waits_a_while_for_a_scanner_to_let_go(cli, monkeypatch, refusals, saved):
    real, pauses = Path.replace, []

    def held(path, target):
        if len(pauses) >= refusals:
            return real(path, target)
        error = PermissionError(errno.EACCES, "being used by another process")
        error.winerror = 32
        raise error

    Path("list.csv").write_text("earlier")
    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(time, "sleep", pauses.append)
    ended = cli(f"{QUICK} --out list.csv")
    assert (Path("list.csv").read_bytes() != b"earlier") == saved
    assert ("another program has it open" in ended.err) != saved
    assert sum(pauses) < 5 and not list(Path().glob("*.part"))

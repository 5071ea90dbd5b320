"""The launcher's decisions, with the programs that it starts replaced by a record of them."""

import importlib.util
import os
import shutil
from pathlib import Path

import pytest

from vngui.shell import system_libraries


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    shutil.copy(Path(__file__).parents[2] / "run.py", tmp_path)
    (tmp_path / "pyproject.toml").write_text("first")
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    launcher = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(launcher)
    launcher.steps, launcher.pip_status = [], 0
    python = Path(launcher.program("python"))

    def succeeds(command):
        if "venv" in command:
            launcher.steps.append("create")
            python.parent.mkdir(exist_ok=True)
            python.touch()
        return python.exists()

    def call(command, **_):
        installing = "install" in command
        launcher.steps.append(f"install {command[-1]}" if installing else command[-1])
        return launcher.pip_status if installing else 0

    monkeypatch.setattr(launcher, "succeeds", succeeds)
    monkeypatch.setattr(launcher.subprocess, "call", call)
    monkeypatch.setattr(system_libraries, "_loads", lambda library: True)
    monkeypatch.setattr(system_libraries, "_has_font", lambda: True)
    return launcher


def steps(launcher, *arguments):
    launcher.steps.clear()
    assert launcher.main(list(arguments)) == 0
    return launcher.steps


def test_it_installs_once_and_again_when_the_needs_change(launcher):
    assert steps(launcher) == ["create", "install .", "--example"]
    assert steps(launcher) == ["--example"]
    assert steps(launcher, "test") == ["install .[dev]", "pytest"]
    assert steps(launcher, "a.vnsession") == ["a.vnsession"]
    (launcher.ROOT / "pyproject.toml").write_text("second")
    assert steps(launcher, "test") == ["install .[dev]", "pytest"]


def test_a_half_made_or_broken_environment_is_made_again(launcher):
    launcher.pip_status = 1
    with pytest.raises(SystemExit, match="installation failed"):
        launcher.main([])
    launcher.pip_status = 0
    assert steps(launcher) == ["create", "install .", "--example"]
    Path(launcher.program("python")).unlink()
    assert steps(launcher) == ["create", "install .", "--example"]


def test_the_users_own_environment_is_never_emptied(launcher):
    keepsake = launcher.ENVIRONMENT / "theirs"
    keepsake.mkdir(parents=True)
    steps(launcher)
    Path(launcher.program("python")).unlink()
    assert steps(launcher) == ["create", "install .", "--example"]
    assert keepsake.exists()


@pytest.mark.skipif(os.name != "posix", reason="about Linux")
@pytest.mark.parametrize("user", [0, 1000])
def test_qt_libraries_are_installed_where_permitted_and_otherwise_named(launcher, monkeypatch, capsys, user):
    steps(launcher, "test")
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setattr(os, "geteuid", lambda: user)
    monkeypatch.setattr(shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(launcher, "succeeds", lambda command: "sudo" not in command)
    monkeypatch.setattr(system_libraries, "_loads", lambda library: library != "libEGL.so.1")
    if user == 0:
        assert steps(launcher, "test") == ["update", "install libegl1", "pytest"]
    else:
        assert launcher.main(["test"]) == 1
        assert "sudo apt-get install -y --no-install-recommends libegl1\n" in capsys.readouterr().err

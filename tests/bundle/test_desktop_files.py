"""The parts of the bundle that can be checked without building it. bundle/prove.py checks a built one."""

import configparser
import os
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from vncore.session import SUFFIX

ROOT = Path(__file__).parents[2]
BUILD = runpy.run_path(str(ROOT / "bundle" / "build.py"))
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it installs for a Linux desktop")


def unpacked(folder):
    (folder.parent / "vertex-nominator.svg").write_text("<svg/>")
    BUILD["add_desktop_files"](folder, folder.parent)
    variables = os.environ | {"XDG_DATA_HOME": str(folder.parent / "data")}
    return lambda *words: subprocess.run([folder / "install.sh", *words], env=variables, capture_output=True)


@linux_only
def test_installing_adds_a_menu_entry_that_opens_sessions_and_removing_takes_it_away(tmp_path):
    install, data = unpacked(tmp_path / "my apps & tools"), tmp_path / "data"
    assert install().returncode == 0
    entries = configparser.RawConfigParser()
    entries.read(data / "applications" / "vertex-nominator.desktop")
    entry = entries["Desktop Entry"]
    assert shlex.split(entry["Exec"]) == [str(tmp_path / "my apps & tools" / "vngui"), "%f"]
    assert list(data.glob(f"icons/hicolor/*/apps/{entry['Icon']}.svg"))
    if shutil.which("update-mime-database"):
        assert f"{entry['MimeType'].rstrip(';')}:*{SUFFIX}" in (data / "mime" / "globs2").read_text()
    assert install("--remove").returncode == 0
    assert not list(data.rglob("vertex-nominator*"))


@linux_only
def test_a_folder_that_a_menu_entry_cannot_name_is_refused(tmp_path):
    ended = unpacked(tmp_path / "100%")()
    assert ended.returncode == 1 and b"Move the folder" in ended.stderr
    assert not (tmp_path / "data").exists()


def test_the_citation_names_this_version():
    assert f"\nversion: {BUILD['VERSION']}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")

"""A save that fails, in whatever way, leaves the last good file."""

import dataclasses
import os
import subprocess
import sys
from pathlib import Path

import pytest

from vncore.errors import Cancelled, InputError
from vncore.runtime.progress import Progress
from vncore.session import Session, load_session, save_session

FIXTURE = Path(__file__).with_name("format-1.vnsession")


@pytest.fixture
def saved(path):
    save_session(path, Session(queries=("the last good one",)))
    return path


def assert_untouched(path):
    assert load_session(path).queries == ("the last good one",)


def resave(path, setup):
    """Another process that saves the fixture over `path`."""
    script = f"""
import os, sys
from pathlib import Path
from vncore.errors import InputError
from vncore.runtime.progress import SILENT, Progress
from vncore.session import load_session, save_session
session, path, progress = load_session(sys.argv[1]), Path(sys.argv[2]), SILENT
{setup}
try:
    save_session(path, session, progress)
except InputError as error:
    print(error)
"""
    return subprocess.Popen(
        [sys.executable, "-c", script, FIXTURE, path],
        stdout=subprocess.PIPE,
        stdin=subprocess.PIPE,
        text=True,
    )


def test_a_kill_in_mid_save_leaves_the_last_good_file(saved):
    with resave(saved, "progress = Progress(lambda _, done: done > 0.5 and input('half way\\n'))") as process:
        assert process.stdout.readline() == "half way\n"
        process.kill()
    assert len(list(saved.parent.glob("*.part"))) == 1
    assert_untouched(saved)


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
def test_running_out_of_room_leaves_the_last_good_file(saved):
    with resave(saved, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))") as process:
        assert "Cannot write" in process.stdout.read()
    assert list(saved.parent.iterdir()) == [saved]
    assert_untouched(saved)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs the device that is always full")
def test_a_full_disk_is_named(session, saved):
    def fill(activity, done):
        if done > 0.5:
            (draft,) = saved.parent.glob("*.part")
            handles = [link for link in Path("/proc/self/fd").iterdir() if link.resolve() == draft.resolve()]
            with Path("/dev/full").open("wb") as full:
                for handle in handles:
                    os.dup2(full.fileno(), int(handle.name))

    with pytest.raises(InputError, match="disk is full"):
        save_session(saved, session, Progress(fill))
    assert list(saved.parent.iterdir()) == [saved]
    assert_untouched(saved)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_read_only_folder_is_named(saved):
    saved.parent.chmod(0o555)
    as_ordinary_user = "os.chdir(path.parent); path = Path(path.name); os.getuid() or os.setuid(65534)"
    try:
        with resave(saved, as_ordinary_user) as process:
            assert "read-only" in process.stdout.read()
    finally:
        saved.parent.chmod(0o755)
    assert_untouched(saved)


def test_a_result_that_would_not_open_is_not_saved(session, saved):
    swapped = dataclasses.replace(session.result, g1=session.result.g2)
    with pytest.raises(InputError, match="Cannot save"):
        save_session(saved, Session(result=swapped))
    assert_untouched(saved)


def test_a_cancelled_save_leaves_the_last_good_file(session, saved):
    def cancel(activity, done):
        if done > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        save_session(saved, session, Progress(cancel))
    assert_untouched(saved)

import subprocess
import sys

import pytest

from vncore.errors import InputError
from vncore.session import Autosave, Session, find_recoverable

WINDOW = """
import sys
from pathlib import Path
from vncore.session import Autosave, Session
autosave = Autosave(sys.argv[1])
autosave.save(Session(queries=("unsaved",)), Path(sys.argv[1], "Zoë.vnsession"))
input("saved\\n")
"""


def test_work_is_recoverable_only_once_its_window_has_died(tmp_path):
    mine = Autosave(tmp_path)
    mine.save(Session())
    command = [sys.executable, "-c", WINDOW, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        assert other.stdout.readline() == "saved\n"
        assert find_recoverable(tmp_path) == []
        other.kill()
    (found,) = find_recoverable(tmp_path)
    assert (found.load().queries, found.origin) == (("unsaved",), tmp_path / "Zoë.vnsession")
    found.discard()
    mine.close()
    assert list(tmp_path.iterdir()) == []


def test_saving_goes_on_after_clear_and_stops_after_close(tmp_path):
    autosave = Autosave(tmp_path / "new")
    for end, copies in ((autosave.clear, 1), (autosave.close, 0)):
        end()
        autosave.save(Session())
        assert len(list(tmp_path.rglob("*.vnsession"))) == copies


def test_an_unusable_folder_is_reported(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Cannot autosave"):
        Autosave(tmp_path / "file").save(Session())
    assert find_recoverable(tmp_path / "absent") == []

import csv
import io
import shlex
import shutil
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


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    assert (
        main(
            [*shlex.split("simulate blocks --sizes 30,30 --white-noise 10 --rho 0.95 -q --out"), str(folder)]
        )
        == 0
    )
    return folder


@pytest.fixture
def cli(simulated, tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds a simulated pair: a01 to a60, and b01 to b70."""
    shutil.copytree(simulated, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(line):
        capsys.readouterr()
        try:
            code = main(shlex.split(line))
        except SystemExit as leaving:
            code = leaving.code
        return Outcome(code, *capsys.readouterr())

    return run

import shlex
import shutil

import pytest

from vncore.cli import main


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
def cli(simulated, tmp_path, monkeypatch, run_vncore):
    """Runs a command line in a folder that holds a simulated pair: a01 to a60, and b01 to b70."""
    shutil.copytree(simulated, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return run_vncore

"""Check that the last commit installs and works outside the checkout.

python scripts/check_installs.py [readme] [wheel] [git] [oldest]

readme       in a fresh clone, run the README's two commands; the second on the API's tests only
wheel, git   install that way into a new environment, then run both commands from another folder
oldest       run the tests with every dependency at the lower bound that pyproject.toml declares
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

WINDOW = """
from PySide6.QtWidgets import QApplication
from vngui.app import show_window
from vngui.assets import GLOSSARY
window = show_window(QApplication([]))
assert window.isVisible() and not window.windowIcon().pixmap(32).isNull() and GLOSSARY.is_file()
window.close_without_asking()
"""


def run(*command: str | Path, folder: Path, **variables: str) -> str:
    print("+", *(str(part).strip().splitlines()[0] for part in command), flush=True)
    inherited = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "PYTHONPATH")}
    done = subprocess.run(command, cwd=folder, env=inherited | variables, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}\nThat command failed.")
    return done.stdout


def environment(folder: Path, *requirements: str | Path) -> Path:
    """The programs of a new environment that holds these requirements."""
    venv.create(folder / "environment", with_pip=True)
    programs = folder / "environment" / ("Scripts" if sys.platform == "win32" else "bin")
    run(programs / "python", "-m", "pip", "install", "-q", "--no-compile", *requirements, folder=folder)
    return programs


def clone(folder: Path) -> Path:
    run("git", "clone", "-q", ROOT, "source", folder=folder)
    return folder / "source"


def use(programs: Path, folder: Path) -> None:
    """The main job: a network against a renamed copy of itself, on the command line and in the window."""
    make = "import networkx as nx; g = nx.les_miserables_graph(); nx.write_gml(g, 'g1.gml'); "
    make += "nx.write_graphml(nx.relabel_nodes(g, str.upper), 'g2.graphml')"
    run(programs / "python", "-c", make, folder=folder)
    question = "--query", "Valjean"
    nominate = "nominate", "g1.gml", "g2.graphml", *question, "--save", "s.vnsession"
    listed = run(programs / "vncore", *nominate, folder=folder)
    if len(listed.splitlines()) != 1 + 77 or "Valjean,1,VALJEAN," not in listed:
        sys.exit(f"{listed}\nThat is not the expected list.")
    if run(programs / "vncore", "export", "s.vnsession", *question, folder=folder) != listed:
        sys.exit("The saved session gives another list.")
    run(programs / "vngui", "--help", folder=folder)
    private = {"XDG_CONFIG_HOME": str(folder), "XDG_DATA_HOME": str(folder), "XDG_STATE_HOME": str(folder)}
    run(programs / "python", "-c", WINDOW, folder=folder, QT_QPA_PLATFORM="offscreen", **private)


def readme(folder: Path) -> None:
    source = clone(folder)
    if "Valjean" not in (printed := run(sys.executable, "run.py", folder=source)):
        sys.exit(f"{printed}\nThose are not the example's nominations.")
    print(run(sys.executable, "run.py", "test", "-q", "tests/api", folder=source).splitlines()[-1])
    if litter := run("git", "status", "--porcelain", folder=source):
        sys.exit(f"{litter}\nThe commands left these in the checkout.")


def wheel(folder: Path) -> None:
    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", clone(folder), folder=folder)
    use(environment(folder, *folder.glob("*.whl")), folder)


def git(folder: Path) -> None:
    use(environment(folder, f"git+{ROOT.as_uri()}"), folder)


def oldest(folder: Path) -> None:
    source = clone(folder)
    project = tomllib.loads((source / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["cluster"]
    pins = [re.sub(r">=([^,]+).*", r"==\1", requirement) for requirement in declared]
    programs = environment(folder, "-e", f"{source}[dev]", *pins)
    print(run(programs / "python", "-m", "pytest", "-q", folder=source).splitlines()[-1])


if __name__ == "__main__":
    checks = {check.__name__: check for check in (readme, wheel, git, oldest)}
    if not set(sys.argv[1:]) <= set(checks):
        sys.exit(__doc__)
    for name in sys.argv[1:] or checks:
        with tempfile.TemporaryDirectory() as scratch:
            checks[name](Path(scratch))
        print(f"{name}: passed")

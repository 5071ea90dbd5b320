"""How the files in sessions/ were made. It runs only against the code of commit 50ae8b1:

    PYTHONPATH=CHECKOUT_OF_50ae8b1 python tests/release/make_sessions.py

Those files stand for the ones that users hold, so they are never made again with later code.
"""

import json
import os
import shlex
import shutil
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication

from vncore import io
from vncore.cli import main as vncore
from vncore.session import load_session
from vngui import theme
from vngui.main_window import MainWindow

SESSIONS = Path(__file__).resolve().with_name("sessions")
PAIR = "g1.csv g2.csv --attributes1 attributes1.csv --attributes2 attributes2.csv --truth truth.csv"


def run(line):
    assert vncore(shlex.split(line)) == 0


def from_the_command_line(truth):
    run(f"nominate {PAIR} --query a01 --query a02 --no-refine --trim two-stage --d1 2 --d2 3 --k1 2 --k2 3 "
        "--penalty 0.5 --out list.csv --save unrefined.vnsession")  # fmt: skip
    run(f"nominate {PAIR} --query a04 --query a05 --seed-pair a03 {truth['a03']} "
        f"--confirm a04 {truth['a04']} --reject a05 {truth['a05']} --force-trim {truth['a06']} "
        f"--force-keep {truth['a07']} --out list.csv --save decisions.vnsession")  # fmt: skip


def from_the_window(truth):
    app = QApplication([])
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "preferences")
    theme.apply(app, "light")
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.start()
    document = window.document

    def settle():
        began = time.monotonic()
        while time.monotonic() < began + 0.3 or not document.jobs.idle:
            app.processEvents()
            time.sleep(0.005)

    def save(name):
        settle()
        document.path = Path(f"{name}.vnsession")
        window.sessions.save()
        settle()

    window.open_files([Path("g1.csv"), Path("g2.csv")])
    settle()
    document.set_queries(["a01", "a02", "a20"])
    window.importer.set_pairs("seeds", [("a03", truth["a03"])])
    window.importer.set_pairs("truth", list(truth.items()))
    save("never-run")
    document.run()
    settle()
    document.confirm(("a01", truth["a01"]))
    settle()
    document.reject(("a02", document.result.nominations(["a02"])[1].candidate))
    settle()
    window.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, window.docks["embedding"])
    window.docks["blocks"].close()
    window.panels.nominations.lists.restore_view({"length": 2})
    save("window")
    document.edit_settings("Change the defence", trim="diffuse", random_seed=7)
    save("stale")
    window.close_without_asking()


def record(name):
    """Keep the session, with what this version reads from it."""
    shutil.copy(f"{name}.vnsession", SESSIONS)
    session = load_session(f"{name}.vnsession")
    held = {"settings": vars(session.settings), "queries": session.queries, "view": session.view}
    if session.result:
        export = f"export {name}.vnsession"
        run(f"{export} --all --top 3 --out {SESSIONS / name}-all.csv --report report.json")
        run(f"{export} --query a02 --query a05 --with-attributes --out {SESSIONS / name}-full.csv")
        held["report"] = json.loads(Path("report.json").read_text())
    (SESSIONS / f"{name}.json").write_text(json.dumps(held) + "\n")


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        run("simulate blocks --sizes 20,20 --white-noise 8 --rho 0.95 --out .")
        names = (io.read_graph_file(f"g{side}.csv").graph.names for side in "12")
        pairs = dict(io.read_pairs(Path("truth.csv"), *names).pairs)
        from_the_command_line(pairs)
        from_the_window(pairs)
        for each in ("unrefined", "decisions", "never-run", "window", "stale"):
            record(each)
        for each in ("g1", "g2", "truth", "noise", "attributes1", "attributes2"):
            shutil.copy(f"{each}.csv", SESSIONS)

"""Put a built application through its main jobs, and report its start-up time.

On Linux give it the .tar.gz. It is unpacked in a new root folder that has no Python, only the system
libraries that the bundle leaves out, and is run there under chroot. That takes root, `unshare` and Xvfb.
On Windows and macOS give it the folder that holds vngui; it runs there with an empty PATH.
"""

from __future__ import annotations

import argparse
import csv
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

PATIENCE_SECONDS = 900
SYSTEM_DATA = ("/etc/fonts", "/usr/share/fonts/truetype/dejavu", "/usr/share/X11/xkb")
# The mounts belong to a namespace of their own, and end with the program.
ENTER = """
root=$1; shift
for each in /dev/null /dev/urandom "$SOCKET"; do mount --bind "$each" "$root$each" || exit; done
mount -t proc proc "$root/proc" && exec unshare --root="$root" --wd=/work "$@"
"""


@dataclass(frozen=True)
class Place:
    """Where the programs run. They start in `work`."""

    work: Path
    programs: Path
    variables: dict[str, str]
    prefix: tuple[str | Path, ...] = ()

    def run(self, program: str, *words: str) -> str:
        command = [*self.prefix, self.programs / program, *words]
        done = subprocess.run(
            command, cwd=self.work, env=self.variables, capture_output=True, timeout=PATIENCE_SECONDS
        )
        if done.returncode:
            sys.exit(f"{program} {' '.join(words)} failed:\n{done.stderr.decode(errors='replace')}")
        return done.stdout.decode()

    def trial(self, *words: str) -> dict:
        began = time.time()
        self.run("vngui", "--trial", ".", *words)
        facts = json.loads((self.work / "trial.json").read_text(encoding="utf-8"))
        if facts["problems"]:
            sys.exit("\n".join(facts["problems"]))
        shown, answered = facts["shown_at"] - began, facts["answered_at"] - began
        print(f"vngui {' '.join(words)}: the window after {shown:.1f} s, its lists after {answered:.1f} s")
        return facts


def require(holds: object, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def prove(place: Place, samples: list[Path]) -> None:
    place.run("vncore", "simulate", "blocks", "--sizes", "60,60", "--rho", "0.95", "--out", ".")
    with (place.work / "truth.csv").open(encoding="utf-8", newline="") as file:
        truth = dict(list(csv.reader(file))[1:])
    first = place.trial("--example")
    require(len(set(first["opened"].values())) > 40, "the example opens and is answered")
    require(first["pair"] == truth, "the window reads a pair and finds every counterpart")
    require(first["study"]["processes"] == 2 and first["study"]["scored"], "a study runs on two processes")
    require("standalone" in first["bug_report"] and "absent" not in first["bug_report"], "versions are known")
    require(first["in_latin_letters"] == "Zhanna", "names can be compared across scripts")
    require(first["glossary"], "the glossary is there")
    require(place.trial("saved.vnsession")["opened"] == truth, "the saved session reopens with its lists")

    question = "--all", "--top", "1"
    listed = place.run("vncore", "nominate", "g1.csv", "g2.csv", *question)
    firsts = {row["query"]: row["candidate"] for row in csv.DictReader(io.StringIO(listed))}
    require(firsts == truth, "the command line finds the same")
    require(place.run("vncore", "export", "saved.vnsession", *question) == listed, "it reads the session")
    place.run("vncore", "export", "saved.vnsession", *question, "--out", "list.xlsx")
    require((place.work / "list.xlsx").read_bytes().startswith(b"PK"), "it writes a workbook")
    study = "study", "seeds", "--runs", "2", "--method", "none:d1=2,d2=2,k1=2"
    apart, together = (
        place.run("vncore", *study, "--workers", count, "--figure", figure)
        for count, figure in (("2", "study.svg"), ("1", "study.pdf"))
    )
    require(apart == together, "its study gives the same on two processes as on one, with figures")
    for sample in samples:
        shutil.copy(sample, place.work)
        require(
            json.loads(place.run("vncore", "inspect", sample.name, "--json"))["edges"],
            f"it reads {sample.name}",
        )


@contextmanager
def without_python(archive: Path, root: Path) -> Iterator[Place]:
    with tarfile.open(archive) as packed:
        packed.extractall(root / "opt", filter="data")
    (application,) = (root / "opt").iterdir()
    borrowed = system_libraries(application)
    for library in borrowed:
        (root / library.parent.relative_to("/")).mkdir(parents=True, exist_ok=True)
        shutil.copy(library, root / library.relative_to("/"))
    for data in SYSTEM_DATA:
        shutil.copytree(data, root / data[1:], ignore_dangling_symlinks=True)
    print("From the system:", *sorted(library.name for library in borrowed))
    outside = (path for path in root.rglob("*python*") if not path.is_relative_to(application))
    require(not any(outside), "there is no Python outside the bundle")
    for folder in ("proc", "dev/shm", "tmp/.X11-unix", "work", "home"):
        (root / folder).mkdir(parents=True)
    with display() as number:
        socket = f"/tmp/.X11-unix/X{number}"
        for mount_point in ("/dev/null", "/dev/urandom", socket):
            (root / mount_point[1:]).touch()
        variables = {"PATH": os.environ["PATH"], "HOME": "/home", "DISPLAY": f":{number}", "SOCKET": socket}
        prefix = "unshare", "--mount", "--pid", "--kill-child", "sh", "-c", ENTER, "sh", root
        yield Place(root / "work", Path("/opt", application.name), variables | {"LANG": "C.UTF-8"}, prefix)


def system_libraries(application: Path) -> set[Path]:
    """What the programs and Qt's X11 plug-in load from outside the bundle."""
    own = {path.name for path in application.rglob("*.so*")}
    found = loaded_by(*application.rglob("libqxcb.so"), *application.rglob("libpython*"))
    (libc,) = (path for path in found if path.name == "libc.so.6")
    parts = (libc.with_name(name) for name in ("librt.so.1", "libutil.so.1", "libmvec.so.1"))
    lacking = {path for path in (*found, *filter(Path.exists, parts)) if path.name not in own}
    return lacking | loaded_by(application / "vngui")  # It starts before the bundle's libraries can be found.


def loaded_by(*files: Path) -> set[Path]:
    listing = subprocess.run(["ldd", *files], capture_output=True, text=True).stdout
    return {Path(path) for path in re.findall(r"(/\S+) \(0x", listing)}


@contextmanager
def display() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("application", type=Path)
    parser.add_argument("samples", nargs="*", type=Path, help="graph files that it must be able to read")
    parser.add_argument("--screenshots", type=Path, metavar="FOLDER", help="where to keep them")
    arguments = parser.parse_args()
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if sys.platform == "linux":
            place = stack.enter_context(without_python(arguments.application, scratch))
        else:
            place = Place(scratch, arguments.application.resolve(), os.environ | {"PATH": ""})
        prove(place, arguments.samples)
        if arguments.screenshots:
            arguments.screenshots.mkdir(parents=True, exist_ok=True)
            for picture in place.work.glob("*.png"):
                shutil.copy(picture, arguments.screenshots)


if __name__ == "__main__":
    main()

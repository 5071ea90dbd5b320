"""Build the standalone application, and its installer, for the system that this runs on.

It needs only Python 3.11 or newer, and on Windows Inno Setup 6. docs/development.md has the details.
"""

from __future__ import annotations

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tomllib
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROJECT = tomllib.loads((HERE.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NAME, VERSION = PROJECT["name"], PROJECT["version"]
STEM = f"{NAME}-{VERSION}-{platform.system().lower()}-{platform.machine().lower()}"

# PyInstaller leaves out the C library and what must match the graphics driver or the display server.
DEBIAN_CONTROL = """\
Package: {name}
Version: {version}
Architecture: {architecture}
Maintainer: The Vertex Nominator contributors
Section: science
Priority: optional
Installed-Size: {kilobytes}
Depends: libc6 (>= {libc}), libegl1, libgl1, libxcb1, zlib1g, fontconfig, fonts-dejavu-core, xkb-data
Description: {description}
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, default=HERE.parent / "build", help="for temporary files")
    parser.add_argument("--out", type=Path, default=HERE.parent / "dist", help="for the installers")
    arguments = parser.parse_args()
    work, out = arguments.work.resolve() / "bundle", arguments.out.resolve()
    for folder in (work, out):
        folder.mkdir(parents=True, exist_ok=True)
    frozen = freeze(work)
    package = {"win32": for_windows, "darwin": for_macos}.get(sys.platform, for_linux)
    for made in package(frozen, work, out):
        print(f"{made}: {made.stat().st_size / 1e6:.0f} MB, which unpacks to {size_of(frozen) / 1e6:.0f} MB")


def freeze(work: Path) -> Path:
    """Install the project in an environment of its own, so that nothing else can slip into the bundle."""
    python = work / "environment" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not python.parent.is_dir():
        venv.create(work / "environment", with_pip=True)
    run(python, "-m", "pip", "install", "-q", "--no-compile", f"{HERE.parent}[bundle]", folder=work)
    run(python, HERE / "prepare.py", work / "icons", folder=work)
    places = "--workpath", work / "analysis", "--distpath", work / "frozen"
    run(
        python, "-m", "PyInstaller", "-y", "--log-level=WARN", *places, HERE / "application.spec", folder=work
    )
    return work / "frozen" / ("Vertex Nominator.app" if sys.platform == "darwin" else NAME)


def for_linux(frozen: Path, work: Path, out: Path) -> list[Path]:
    """An archive for any distribution and, where its tools are at hand, a Debian package."""
    add_desktop_files(frozen, work / "icons")
    with tarfile.open(archive := out / f"{STEM}.tar.gz", "w:gz", compresslevel=6) as packed:
        packed.add(frozen, NAME, filter=without_owner)
    if not shutil.which("dpkg-deb"):
        return [archive]
    root = emptied(work / "debian")
    shutil.copytree(frozen, root / "opt" / NAME, symlinks=True, ignore=shutil.ignore_patterns("install.sh"))
    shutil.copytree(frozen / "share", root / "usr" / "share")
    for folder in ("DEBIAN", "usr/bin"):
        (root / folder).mkdir()
    for program in ("vngui", "vncore"):
        (root / "usr" / "bin" / program).symlink_to(f"/opt/{NAME}/{program}")
    control = DEBIAN_CONTROL.format(
        **PROJECT,
        architecture=subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip(),
        kilobytes=size_of(root) // 1024,
        libc=platform.libc_ver()[1],
    )
    (root / "DEBIAN" / "control").write_text(control, encoding="utf-8")
    run("dpkg-deb", "--root-owner-group", "-Zgzip", "-z6", "--build", root, out / f"{STEM}.deb", folder=work)
    return [archive, out / f"{STEM}.deb"]


def without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def add_desktop_files(application: Path, icons: Path) -> None:
    """The menu entry, the file type and the icon, laid out as under /usr/share, and their installer."""
    for source, place in (
        (HERE / "linux" / f"{NAME}.desktop", "share/applications"),
        (HERE / "linux" / f"{NAME}.xml", "share/mime/packages"),
        (icons / f"{NAME}.svg", "share/icons/hicolor/scalable/apps"),
        (HERE / "linux" / "install.sh", "."),
    ):
        (application / place).mkdir(parents=True, exist_ok=True)
        shutil.copy(source, application / place)


def for_windows(frozen: Path, work: Path, out: Path) -> list[Path]:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "Inno Setup 6")
    compiler = shutil.which("iscc") or shutil.which("iscc", path=usual)
    if compiler is None:
        sys.exit(
            f"The application is in {frozen}. To make its installer, install Inno Setup 6 and build again."
        )
    values = f"/DVersion={VERSION}", f"/DFrozen={frozen}", f"/DIcon={work / 'icons' / NAME}.ico"
    run(compiler, "/Q", *values, f"/O{out}", f"/F{STEM}", HERE / "windows" / "installer.iss", folder=work)
    return [out / f"{STEM}.exe"]


def for_macos(frozen: Path, work: Path, out: Path) -> list[Path]:
    contents, image = emptied(work / "image"), out / f"{STEM}.dmg"
    run("ditto", frozen, contents / frozen.name, folder=work)  # It keeps the links and the signatures.
    (contents / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-ov", "-volname", frozen.stem, "-srcfolder", contents, image, folder=work)
    return [image]


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder


def size_of(folder: Path) -> int:
    return sum(path.lstat().st_size for path in folder.rglob("*"))


def run(*command: str | Path, folder: Path) -> None:
    print("+", *command, flush=True)
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    if subprocess.call(command, cwd=folder, env=variables):
        sys.exit("The build failed, for the reason above.")


if __name__ == "__main__":
    main()

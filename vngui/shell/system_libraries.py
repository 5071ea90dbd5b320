"""The Linux libraries that Qt needs and pip does not bring. The launcher uses this before any install."""

from __future__ import annotations

import ctypes
import shlex
import shutil
import sys
from pathlib import Path

# Each library's package in Debian and in Arch. RPM systems install by the library's own name.
_FOR_DRAWING = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libzstd.so.1": ("libzstd1", "zstd"),
}
_FOR_A_DISPLAY = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
_FONT = "a font"
_PACKAGES = {**_FOR_DRAWING, **_FOR_A_DISPLAY, _FONT: ("fonts-dejavu-core", "ttf-dejavu")}


def missing(*, display: bool = True) -> list[str]:
    """What this system lacks. Drawing off screen, as the tests do, needs less."""
    if sys.platform != "linux":
        return []
    lacking = [name for name in (*_FOR_DRAWING, *(_FOR_A_DISPLAY if display else ())) if not _loads(name)]
    return lacking if _has_font() else [*lacking, _FONT]


def install_commands(lacking: list[str]) -> list[list[str]]:
    """What to run as root, in order; nothing if the package manager is not one that is known."""
    debian, arch = (sorted({_PACKAGES[name][side] for name in lacking}) for side in (0, 1))
    rpm = ["font(dejavusans)" if name == _FONT else f"{name}()(64bit)" for name in lacking]
    managers = {
        "apt-get": [["update"], ["install", "-y", "--no-install-recommends", *debian]],
        "dnf": [["install", "-y", *rpm]],
        "zypper": [["install", "-y", *rpm]],
        "pacman": [["-S", "--needed", "--noconfirm", *arch]],
    }
    for manager, steps in managers.items():
        if shutil.which(manager):
            return [[manager, *step] for step in steps]
    return []


def advice(lacking: list[str]) -> str:
    """What is missing, and the line that installs it."""
    line = " && ".join(shlex.join(["sudo", *command]) for command in install_commands(lacking))
    remedy = f"Install with:\n  {line}" if line else "Install with your system's package manager."
    return f"Qt needs {', '.join(lacking)}. {remedy}"


def _has_font() -> bool:
    return any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]"))


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True

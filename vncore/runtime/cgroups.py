"""The limits that Linux control groups set: those of containers, systemd units and batch jobs.

A limit may stand on this process's group or on any group above it, in version 1 or version 2 of the
interface. On other systems the files are absent, and there is no limit.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

PROCESS = Path("/proc/self")

# The limit, the usage, and the prefix in memory.stat of the totals that include the groups below.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)
_QUOTA_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def memory_left() -> float:
    """Bytes before the nearest limit is reached. Cached files do not count, as the kernel can drop them."""
    left = math.inf
    for group in _groups("memory"):
        for limit, usage, prefix in _MEMORY_FILES:
            with suppress(OSError, ValueError):  # "max" means no limit.
                left = min(
                    left, int(_text(group / limit)) - int(_text(group / usage)) + _cached(group, prefix)
                )
    return left


def cpu_quota() -> float:
    """How many cores' worth of time the process may have."""
    cores = math.inf
    for group in _groups("cpu"):
        for names in _QUOTA_FILES:
            with suppress(OSError, ValueError):
                quota, period = (int(word) for name in names for word in _text(group / name).split())
                if quota > 0:  # Version 1 writes -1 for no limit.
                    cores = min(cores, quota / period)
    return cores


def _cached(group: Path, prefix: str) -> int:
    with suppress(OSError):
        counts = dict(line.split() for line in _text(group / "memory.stat").splitlines())
        return sum(int(counts.get(f"{prefix}{age}_file", 0)) for age in ("active", "inactive"))
    return 0


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it, as far as they are mounted."""
    with suppress(OSError, ValueError):
        memberships = (line.split(":", 2) for line in _text(PROCESS / "cgroup").splitlines())
        # Version 2 has one hierarchy, which goes by the empty name.
        paths = {name: PurePosixPath(path) for _, names, path in memberships for name in names.split(",")}
        for line in _text(PROCESS / "mountinfo").splitlines():
            mount, _, system = line.partition(" - ")
            (root, folder), words = mount.split()[3:5], system.split()
            holds_it = words[0] == "cgroup2" or (words[0] == "cgroup" and controller in words[-1].split(","))
            if holds_it and (path := paths.get("" if words[0] == "cgroup2" else controller)):
                # A container sees its own group as the whole mount, perhaps under the host's name for it.
                below = path.relative_to(root) if path.is_relative_to(root) else PurePosixPath()
                yield from (Path(folder.replace(r"\040", " "), each) for each in (below, *below.parents))


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="surrogateescape")

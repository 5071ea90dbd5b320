"""Other systems are simulated by the files and figures that their documentation describes."""

import os
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import vncore
from vncore.runtime import cgroups, machine
from vncore.simulation import BlockModel

GB = 10**9


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Lays out /proc and /sys for a machine with 16 cores and 50 GB free."""
    monkeypatch.setattr(cgroups, "PROCESS", tmp_path)
    monkeypatch.setattr(machine, "sys", SimpleNamespace(platform="linux"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=50 * GB))

    def lay_out(membership, mounts, files):
        place = tmp_path.as_posix().replace(" ", r"\040")
        lines = [f"30 20 0:26 {root} {place}/{name} rw shared:4 - {kind}" for root, name, kind in mounts]
        files = {
            "cgroup": membership,
            "mountinfo": "\n".join(["1 0 8:1 / / rw - ext4 /dev/a rw", *lines]),
        } | files
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return lay_out


def test_without_control_groups_the_whole_machine_counts(system):
    assert (machine.core_count(), machine.memory_available()) == (16, 50 * GB)


def test_a_version_2_limit_on_a_group_above_counts_with_what_others_use_of_it(system):
    files = {
        "v2/jobs/mine/memory.max": "max",
        "v2/jobs/mine/memory.current": 1 * GB,
        "v2/jobs/mine/cpu.max": "max 100000",
        "v2/jobs/memory.max": 8 * GB,
        "v2/jobs/memory.current": 7 * GB,
        "v2/jobs/memory.stat": f"anon {4 * GB}\nactive_file {GB}\ninactive_file {2 * GB}",
        "v2/jobs/cpu.max": "250000 100000",
    }
    system("0::/jobs/mine", [("/", "v2", "cgroup2 cgroup2 rw")], files)
    assert (machine.core_count(), machine.memory_available()) == (3, 4 * GB)


@pytest.mark.parametrize(("root", "group"), [("/", "docker/abc/"), ("/docker/abc", "")])
@pytest.mark.parametrize(("quota", "cores"), [(50_000, 1), (-1, 16)])
def test_version_1_limits_count_on_the_host_and_in_a_container(system, root, group, quota, cores):
    files = {
        f"memory/{group}memory.limit_in_bytes": 3 * GB,
        f"memory/{group}memory.usage_in_bytes": 2 * GB,
        f"memory/{group}memory.stat": f"inactive_file 5\ntotal_inactive_file {GB}",
        f"cpu/{group}cpu.cfs_quota_us": quota,
        f"cpu/{group}cpu.cfs_period_us": 100_000,
    }
    mounts = [(root, "memory", "cgroup cgroup rw,memory"), (root, "cpu", "cgroup cgroup rw,cpu,cpuacct")]
    system("4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n0::/", mounts, files)
    assert (machine.core_count(), machine.memory_available()) == (cores, 2 * GB)


def test_on_macos_compressible_memory_counts(system, monkeypatch):
    machine.sys.platform = "darwin"
    full = SimpleNamespace(total=16 * GB, available=1 * GB, wired=3 * GB)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: full)
    monkeypatch.setattr(machine, "memory_used", lambda: 2 * GB)
    assert machine.memory_available() == 11 * GB


@pytest.mark.parametrize(("platform", "processes"), [("win32", 61), ("linux", 100)])
def test_windows_gets_no_more_processes_than_a_pool_can_have(system, platform, processes):
    machine.sys.platform = platform
    assert (machine.process_count(100), machine.process_count(None)) == (processes, 16)


def test_python_can_overrule_the_memory_check_and_gets_the_same_result(monkeypatch):
    pair = BlockModel(vertices=40).sample(np.random.default_rng(0))
    usual = vncore.nominate(pair.g1, pair.g2, refine=False)
    monkeypatch.setattr(machine, "memory_available", lambda: 0)
    with pytest.raises(vncore.InputError, match="run it anyway"):
        vncore.nominate(pair.g1, pair.g2, refine=False)
    forced = vncore.nominate(pair.g1, pair.g2, refine=False, ignore_memory=True)
    assert forced.settings == usual.settings
    assert list(forced.nominations(top=3)) == list(usual.nominations(top=3))

"""How many cores this process may use, which in a container or a batch job is not all of them."""

import math
import os
from pathlib import Path

import psutil

_CGROUP = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    try:
        cores = len(psutil.Process().cpu_affinity())
    except (AttributeError, psutil.Error):  # macOS has no affinity.
        cores = os.cpu_count() or 1
    return max(1, min(cores, _quota() or cores))


def _quota() -> int | None:
    """The cores' worth of time that a Linux container gets, under either version of cgroups."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            allowed, period = " ".join((_CGROUP / name).read_text() for name in names).split()
            return math.ceil(int(allowed) / int(period)) if int(allowed) > 0 else None
        except (OSError, ValueError):
            continue
    return None

"""Cores and memory."""

import os
import resource
import sys
from contextlib import suppress
from pathlib import Path


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def memory_in_use() -> int:
    """The resident bytes of this process; their peak where the system does not tell the present figure."""
    with suppress(OSError), open("/proc/self/statm", "rb") as file:
        return int(file.read().split()[1]) * resource.getpagesize()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def memory_ceiling(limit_in_megabytes: float | None) -> int:
    """The user's limit, or nine tenths of what the machine, its container and `ulimit -v` allow if that is less."""
    ceilings = [os.sysconf("SC_PHYS_PAGES") * resource.getpagesize()]
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        ceilings.append(address_space)
    with suppress(OSError, ValueError):
        ceilings.append(int(Path("/sys/fs/cgroup/memory.max").read_bytes()))
    return int(min(0.9 * min(ceilings), (limit_in_megabytes or float("inf")) * 10**6))

"""Cores and memory."""

import math
import os
import resource
import sys
import time
from contextlib import suppress
from functools import lru_cache

from bnbstab.runtime.cgroups import Quota, read_quota

_QUOTA_SECONDS = 10  # for which a reading holds: it opens a dozen files, which takes longer than a small search


def available_cores() -> int:
    """Those that the process may run on, or fewer under a CPU quota such as that of `docker --cpus`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(cores, _quota().cores))


def memory_in_use() -> int:
    """The resident bytes of this process; their peak where the system does not tell the present figure."""
    with suppress(OSError), open("/proc/self/statm", "rb") as file:
        return int(file.read().split()[1]) * resource.getpagesize()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def memory_ceiling(limit_in_megabytes: float | None) -> int:
    """The user's limit, or nine tenths of what the machine, its cgroups and `ulimit -v` allow if that is less."""
    ceilings = [os.sysconf("SC_PHYS_PAGES") * resource.getpagesize(), _quota().memory]
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        ceilings.append(address_space)
    return int(min(0.9 * min(ceilings), (limit_in_megabytes or math.inf) * 10**6))


def _quota() -> Quota:
    return _quota_during(time.monotonic() // _QUOTA_SECONDS)


@lru_cache(maxsize=1)
def _quota_during(period: float) -> Quota:
    return read_quota()

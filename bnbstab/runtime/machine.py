"""Cores and memory."""

import math
import os

from bnbstab import system
from bnbstab.runtime.cgroups import current_quota

_THREAD_ADDRESS_SPACE = 80 * 2**20  # a stack and an arena of the allocator, which are mapped but hardly used


def available_cores() -> int:
    """Those that the process may run on, or fewer under a CPU quota such as that of `docker --cpus`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(cores, current_quota().cores))


def memory_in_use() -> int:
    """The resident bytes of this process."""
    return system.process_sizes()[1]


def memory_ceiling(limit_in_megabytes: float | None) -> int:
    """The user's limit, or nine tenths of what the machine, its cgroups and `ulimit -v` allow if that is less."""
    allowed = min(system.physical_memory(), current_quota().memory)
    if (unmapped := _address_space_left()) < allowed:
        allowed = min(allowed, memory_in_use() + unmapped)
    return int(min(0.9 * allowed, (limit_in_megabytes or math.inf) * 10**6))


def threads_that_fit(wanted: int) -> int:
    """Under `ulimit -v`, threads may take half of what is left."""
    return int(max(1, min(wanted, _address_space_left() / (2 * _THREAD_ADDRESS_SPACE))))


def _address_space_left() -> float:
    limit = system.address_space_limit()
    return limit if limit == math.inf else max(0, limit - system.process_sizes()[0])

"""The limits that Linux control groups put on this process: those of a container, or of a Slurm job."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

_QUOTA_SECONDS = 10  # for which a reading holds: it opens a dozen files, which takes longer than a small search


class Quota(NamedTuple):
    memory: float  # bytes
    cores: float


def current_quota() -> Quota:
    return _quota_during(time.monotonic() // _QUOTA_SECONDS)


@lru_cache(maxsize=1)
def _quota_during(period: float) -> Quota:
    return read_quota()


def read_quota(process: Path = Path("/proc/self")) -> Quota:
    """The tightest limits of the process's groups and of the groups above them; infinite where there is none."""
    memory = cores = math.inf
    for folder in _groups(process, "memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            memory = min([memory, *_numbers(folder / name)])
    for folder in _groups(process, "cpu"):
        share = _numbers(folder / "cpu.max") or [
            *_numbers(folder / "cpu.cfs_quota_us"),
            *_numbers(folder / "cpu.cfs_period_us"),
        ]
        if len(share) == 2 and min(share) > 0:
            cores = min(cores, share[0] / share[1])
    return Quota(memory, cores)


def _groups(process: Path, controller: str) -> Iterator[Path]:
    """Their folders, under version 2 and under this controller's hierarchy of version 1."""
    paths = {}
    for line in _text(process / "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            paths["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _text(process / "mountinfo").splitlines():
        mount, _, system = (part.replace("\\040", "\0").split(" ") for part in line.partition(" - "))
        if system[0] not in paths or (system[0] == "cgroup" and controller not in system[-1].split(",")):
            continue
        root, top = (field.replace("\0", " ") for field in mount[3:5])
        group = paths[system[0]]
        # A container may see only its own group, mounted at the top, under the name that it has on the host.
        below = group.relative_to(root) if group.is_relative_to(root) and ".." not in group.parts else PurePosixPath()
        yield from (Path(top, folder) for folder in (below, *below.parents))


def _numbers(path: Path) -> list[int]:
    """None for a missing file, or for "max"."""
    with suppress(ValueError):
        return [int(word) for word in _text(path).split()]
    return []


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(errors="surrogateescape")
    return ""

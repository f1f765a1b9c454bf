"""Checks of the options that several functions share."""

import math
import os
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from bnbstab.errors import OptionError
from bnbstab.files import PathLike, check_writable

MAX_THREADS = 1024


def check_number(name: str, value: Any, least: float, most: float = math.inf, *, whole: bool = False) -> None:
    """None, which stands for no limit or the default, always passes."""
    if value is None:
        return
    kinds = (int, Integral) if whole else (float, int, Real)  # the plain types first, since they are quick to test
    if isinstance(value, bool) or not isinstance(value, kinds) or not least <= value <= most:  # type: ignore[operator]
        span = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
        raise OptionError(f"{name} must be a {'whole ' * whole}number {span}, not {value!r:.40}")


def check_common(time_limit: float | None, seed: int, threads: int | None = None) -> None:
    check_number("the time limit", time_limit, 0)
    check_number("the seed", -1 if seed is None else seed, 0, 2**63 - 1, whole=True)
    check_number("the number of threads", threads, 1, MAX_THREADS, whole=True)


def check_outputs(inputs: list[Any], *outputs: PathLike | None) -> None:
    """Each can be written, and none would replace an input or another output."""
    taken = {Path(source).resolve() for source in inputs if isinstance(source, str | os.PathLike)}
    for output in outputs:
        if output is None:
            continue
        if not isinstance(output, str | os.PathLike):
            raise OptionError(f"a file to write is given by its path, not {output!r:.40}")
        check_writable(output)
        if Path(output).resolve() in taken:
            raise OptionError(f"{output} is named twice, and writing it would destroy the other file")
        taken.add(Path(output).resolve())


def one_cluster(client: Any, cluster: Any) -> Any:
    """A client, a scheduler's address, or None."""
    if client is not None and cluster is not None:
        raise OptionError("give a client or a cluster, not both")
    if client is not None and not hasattr(client, "nthreads"):
        raise OptionError(f"client must be a distributed.Client, not {client!r:.40}")
    if cluster is None:
        return client
    if isinstance(cluster, str) or hasattr(cluster, "nthreads"):
        return cluster
    if not isinstance(address := getattr(cluster, "scheduler_address", None), str):
        raise OptionError(f"cluster must be a scheduler's address or a Dask cluster, not {cluster!r:.40}")
    return address

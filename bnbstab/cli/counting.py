"""The flag `solve --count`."""

import logging
import sys
import time
from argparse import Namespace
from typing import Any

import bnbstab
from bnbstab.cli import inputs
from bnbstab.errors import LimitReachedError, OptionError
from bnbstab.graph import Graph
from bnbstab.results import CoverResult, Result, Status


def check_flags(options: Namespace) -> None:
    if options.count is None:
        return
    if options.count < 1:
        raise OptionError(f"--count takes a number of levels of at least 1, not {options.count}")
    for flag, is_given in (
        ("all", options.all),
        ("target", options.target is not None),
        ("gap", options.gap is not None),
    ):
        if is_given:
            raise OptionError(f"--{flag} does not combine with --count")


def fields(graph: Graph, result: Result | CoverResult, options: Namespace, time_limit: float | None) -> dict[str, Any]:
    """What the count adds to the report of a search, or changes in it. Without a whole count, `counts` is None."""
    if result.status != Status.OPTIMAL:
        return {"counts": None}
    sys.set_int_max_str_digits(0)  # a count may have more digits than Python prints by default
    started = time.monotonic()
    found: dict[str, Any]
    try:
        counts = bnbstab.count_sets(
            graph,
            options.count,
            complement=options.complement,
            cover=options.cover,
            time_limit=None if time_limit is None else max(time_limit - result.seconds, 0),
            memory_limit=options.memory_limit,
            seed=options.seed,
            threads=options.threads,
            **inputs.restrictions(graph, options),
        )
        found = {"counts": list(counts.items())}
    except LimitReachedError as error:
        logging.getLogger("bnbstab").warning(error)
        is_late = time_limit is not None and result.seconds + time.monotonic() - started >= time_limit
        found = {"counts": None, "status": Status.TIME_LIMIT if is_late else Status.MEMORY_LIMIT}
    except KeyboardInterrupt:
        found = {"counts": None, "status": Status.INTERRUPTED}
    return found | {"seconds": result.seconds + time.monotonic() - started}

"""Work is counted, never timed, in units of about a nanosecond."""

from typing import NamedTuple

MS = 1_000_000
_MAX_FORECAST = 10**30


class Forecast(NamedTuple):
    work: float
    """Expected to close the node. A step that only may close it divides its cost by its chance."""
    turn: float = 0
    """The least budget with which the method can do anything of use."""


def whole_work(work: float) -> int:
    """Forecasts are kept as whole numbers, so that sums of them can be kept up to date exactly."""
    return int(min(work, _MAX_FORECAST))

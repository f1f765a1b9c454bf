"""Further good sets around the best one, as many as the limits allow."""

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.runtime.machine import memory_ceiling, memory_in_use
from bnbstab.search.settings import Settings

# What one set costs on its way to a list of labels.
_BYTES_A_MEMBER = 64
_SECONDS_A_VERTEX, _SECONDS_AN_EDGE = 1e-7, 2e-9
_SPARE_SECONDS = 0.1  # after the limit, so that a stopped search has a pool too
_NEGLIGIBLE_BYTES = 2**20


def pool_around(graph: Graph, best: Ints, settings: Settings, stop: native.Stop, least: int = 0) -> list[Ints]:
    seconds = 0 if stop.reached() else stop.seconds_left()
    seconds_a_set = _SECONDS_A_VERTEX * (graph.n + 1) + _SECONDS_AN_EDGE * graph.m
    count = min(settings.pool or 0, (seconds + _SPARE_SECONDS) / seconds_a_set)
    if count * (size := _BYTES_A_MEMBER * len(best)) > _NEGLIGIBLE_BYTES:
        count = min(count, (memory_ceiling(settings.memory_limit) - memory_in_use()) / size)
    return native.sets_around(graph, best, max(int(count), 1), least)

from bnbstab._native.module import Stop
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph

class Partition:
    part: Ints
    bounds: Ints

def partition_into_cliques(graph: Graph, rounds: int, seed: int, stop: Stop, /) -> Partition: ...
def partition_into_runs(graph: Graph, stop: Stop, /) -> Partition: ...
def greedy_stable_set(graph: Graph, scores: Floats, /) -> Ints: ...
def anneal(
    graph: Graph, start: Ints, goal: int, heat: float, refill: bool, budget: int, seed: int, stop: Stop, /
) -> Ints: ...
def anneal_by_chains(
    graph: Graph,
    start: Ints,
    goal: int,
    first_heat: float,
    last_heat: float,
    reach: float,
    depth: int,
    budget: int,
    seed: int,
    stop: Stop,
    /,
) -> tuple[Ints, int]: ...
def fill_empty_cliques(
    graph: Graph, start: Ints, part: Ints, goal: int, heat: float, budget: int, seed: int, stop: Stop, /
) -> Ints: ...
def recombine(graph: Graph, members: Ints, sizes: Ints, stop: Stop, /) -> tuple[Ints, int]: ...
def is_scattered(graph: Graph, /) -> bool: ...
def renumbered_for_locality(graph: Graph, stop: Stop, /) -> tuple[Ints, Ints, Ints]: ...
def swap_with_edge_weights(graph: Graph, start: Ints, goal: int, budget: int, seed: int, stop: Stop, /) -> Ints: ...

"""The `reduce` step: moves that change a graph and never lower the gain plus α."""

from collections.abc import Iterator

import numpy as np

from bnbstab.proof.checker.children import LastChild
from bnbstab.proof.checker.records import LARGEST_ENTRY, Reader, Record, integer, numbers, require, text
from bnbstab.proof.checker.scope import Scope, check_transformed_size, transformed
from bnbstab.proof.checker.search import SEARCH_LIMIT, exceeds

_MOST_NAMES = 2**30
_LONGEST_CHAIN = 64
_LARGEST_REGION = 62
_MOST_OPTIONS = 4096
_MOST_VISITS = 65_536


class _Numbers:
    """The numbers of one payload, read in order."""

    def __init__(self, record: Record) -> None:
        self._values, self._next = numbers(record), 0

    def __bool__(self) -> bool:
        return self._next < len(self._values)

    def many(self, count: int) -> list[int]:
        self._next += count
        require(self._next <= len(self._values), "the payload ends inside a move")
        values: list[int] = self._values[self._next - count : self._next].tolist()
        return values

    def one(self, low: int = 0, high: int = LARGEST_ENTRY) -> int:
        [value] = self.many(1)
        require(low <= value <= high, f"a number of a move is outside {low} to {high}")
        return value


class _Graph:
    """The present vertices, by name. The dictionaries keep the names in increasing order."""

    def __init__(self, scope: Scope, reader: Reader) -> None:
        self.reader = reader
        self.weight: dict[int, int] = dict(enumerate(scope.weights.tolist()))
        self.around: dict[int, set[int]] = {v: set() for v in self.weight}
        check_transformed_size(len(scope), scope.edge_count(), reader)
        tails, heads = scope.edges()
        for u, v in zip(tails.tolist(), heads.tolist(), strict=True):
            self.around[u].add(v)
            self.around[v].add(u)
        self.names, self.edges, self.total, self.gain = len(scope), len(tails), scope.total(), 0

    def present(self, vertices: list[int]) -> list[int]:
        require(all(v in self.weight for v in vertices), "a move names a vertex that is not present")
        return vertices

    def distinct(self, vertices: list[int]) -> list[int]:
        require(len(set(vertices)) == len(vertices), "a move repeats a vertex")
        return self.present(vertices)

    def weight_of(self, vertices: set[int] | list[int]) -> int:
        return sum(self.weight[v] for v in vertices)

    def remove(self, v: int) -> None:
        self.total -= self.weight.pop(v)
        self.edges -= len(self.around[v])
        for u in self.around.pop(v):
            self.around[u].remove(v)

    def add(self, weight: int, neighbours: set[int]) -> None:
        check_transformed_size(len(self.weight) + 1, self.edges + len(neighbours), self.reader)
        self.weight[self.names], self.around[self.names] = weight, neighbours
        for u in neighbours:
            self.around[u].add(self.names)
        self.names += 1
        self.edges += len(neighbours)
        self.total += weight

    def scope(self) -> Scope:
        position = {name: k for k, name in enumerate(self.weight)}
        ends = (position[x] for u, around in self.around.items() for v in around if u < v for x in (u, v))
        pairs = np.fromiter(ends, np.int64, 2 * self.edges)
        return transformed(pairs[::2], pairs[1::2], np.array(list(self.weight.values()), np.int64), self.reader)


def check_reduce(scope: Scope, record: Record, reader: Reader) -> LastChild:
    graph = _Graph(scope, reader)
    while True:
        more, source = integer(record, "more", 0, 1), _Numbers(record)
        while source:
            (_charge, _exclude, _replace)[source.one(0, 2)](graph, source)
            require(graph.gain + graph.total <= LARGEST_ENTRY, "the gain and the weights reach 2^62")
            require(graph.names <= _MOST_NAMES, "the moves make too many vertices")
        if not more:
            return LastChild(graph.scope(), offset=graph.gain)
        record = reader.read()
        require(text(record, "step") == "reduce", "a reduce step is not continued")


def _charge(graph: _Graph, source: _Numbers) -> None:
    amount = source.one()
    clique = graph.distinct(source.many(source.one(1)))
    joined = all(graph.around[v].issuperset(clique[:k]) for k, v in enumerate(clique))
    require(joined, "the vertices of a charge are not a clique")
    graph.gain += amount
    for v in clique:
        if graph.weight[v] <= amount:
            graph.remove(v)
        else:
            graph.weight[v] -= amount
            graph.total -= amount


def _exclude(graph: _Graph, source: _Numbers) -> None:
    chain = graph.present(source.many(2 * source.one(1, _LONGEST_CHAIN)))
    forced: set[int] = set()
    near: set[int] = set()  # N[forced]
    for k in range(0, len(chain), 2):
        vertex, rival = chain[k : k + 2]
        require(vertex not in near, "the forced vertices of an exclusion are not a stable set")
        forced.add(vertex)
        near |= {vertex, *graph.around[vertex]}
        displaced = graph.around[rival] & forced
        slack = graph.weight[rival] - graph.weight_of(displaced)
        require(displaced and slack >= 0, "the rival of an exclusion cannot displace the forced vertices")
        rest = list(graph.around[rival] - near - set(chain[k + 2 : k + 3]))
        if graph.weight_of(rest) > slack:
            require(len(rest) <= SEARCH_LIMIT, "the rival of an exclusion has too many other neighbours")
            matrix = np.array([[u in graph.around[v] for u in rest] for v in rest])
            weights = np.array([graph.weight[v] for v in rest], np.int64)
            require(not exceeds(matrix, weights, slack), "the rival of an exclusion is too light for its neighbours")
    graph.remove(chain[0])


def _replace(graph: _Graph, source: _Numbers) -> None:
    gain = source.one()
    region = graph.distinct(source.many(source.one(1, _LARGEST_REGION)))
    masks = source.many(source.one(0, _MOST_OPTIONS))
    inside = set(region)
    outside = {v: graph.around[v] - inside for v in region}

    def out(members: list[int]) -> set[int]:
        return set().union(*(outside[v] for v in members))

    # The new edges are counted before they are built.
    edges = graph.edges - sum(len(graph.around[v]) + len(outside[v]) for v in region) // 2
    options: list[tuple[int, set[int]]] = []
    for mask in masks:
        require(not mask >> len(region), "an option has a vertex outside its region")
        members = [v for j, v in enumerate(region) if mask >> j & 1]
        require(all(graph.around[v].isdisjoint(members) for v in members), "an option is not a stable set")
        require(graph.weight_of(members) > gain, "an option weighs no more than the gain")
        options.append((graph.weight_of(members), out(members)))
        edges += len(options[-1][1]) + len(options) - 1
        check_transformed_size(0, edges, graph.reader)
    for visits, members in enumerate(_visit(graph, [], region, gain), 1):
        require(visits <= _MOST_VISITS, "a region has too many stable sets")
        if (weight := graph.weight_of(members)) > gain:
            blocked = out(members)
            matched = any(other >= weight and needed <= blocked for other, needed in options)
            require(matched, "no option matches a stable set of the region")
    graph.gain += gain
    for v in region:
        graph.remove(v)
    first = graph.names
    for weight, neighbours in options:
        graph.add(weight - gain, neighbours.union(range(first, graph.names)))


def _visit(graph: _Graph, chosen: list[int], candidates: list[int], gain: int) -> Iterator[list[int]]:
    """`chosen`, and every stable extension of it by `candidates` that could weigh more than `gain`."""
    yield chosen
    reach = graph.weight_of(chosen) + graph.weight_of(candidates)
    for k, v in enumerate(candidates):
        if reach <= gain:
            return
        reach -= graph.weight[v]
        yield from _visit(graph, [*chosen, v], [u for u in candidates[k + 1 :] if u not in graph.around[v]], gain)

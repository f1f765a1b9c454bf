"""The clauses that have a solution if a graph has a colouring with k colours, as the format's page words them."""

from collections.abc import Iterator
from itertools import count

MAX_CELLS = 30_000_000  # of k × (vertices + edges), which is about the number of clauses
_TRUE = 2**31  # as a literal, whose negative is false


def formula(n: int, edges: list[list[int]], q: int, k: int) -> tuple[int, Iterator[list[int]]]:
    """The number of variables, and the clauses. An edge has its earlier end first, and vertex i < q has colour i."""
    allowed = [{v} if v < q else set(range(k)) for v in range(n)]
    for u, v in edges:
        if u < q:
            allowed[v].discard(u)
    numbers, at_least = count(1), []
    for colours in allowed:
        literal = -_TRUE
        own = dict(zip(sorted(colours), [_TRUE, *(next(numbers) for _ in range(len(colours) - 1))], strict=False))
        at_least.append([literal := own.get(c, literal) for c in range(k, -1, -1)][::-1])
    reached = {(v, c): next(numbers) for v in range(q, n) for c in range(q, k - 1)}

    def clauses() -> Iterator[list[int]]:
        for colours, own in zip(allowed, at_least, strict=True):
            yield [own[0]]
            yield from ([-own[c + 1], own[c]] for c in colours)
        for u, v in edges:
            left, right = at_least[u], at_least[v]
            yield from ([-left[c], left[c + 1], -right[c], right[c + 1]] for c in allowed[u] & allowed[v])
        for (v, c), variable in reached.items():
            earlier = reached.get((v - 1, c), -_TRUE)
            yield from ([-at_least[v][c + 1], earlier], [-variable, earlier, at_least[v][c]])

    return next(numbers) - 1, ([x for x in clause if x != -_TRUE] for clause in clauses() if _TRUE not in clause)

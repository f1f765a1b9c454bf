"""The formula that has a solution if a subgraph has a colouring with k colours.

It is the partial-order encoding of Faber, Jabrayilov and Mutzel, "SAT encoding of partial ordering models for graph
coloring problems". Each checker builds it for itself.
"""

from typing import NamedTuple

import numpy as np

from bnbstab.arrays import Ints

MAX_CELLS = 30_000_000  # of k × (vertices + edges), which is about the number of clauses
TRUE = 2**31 - 1  # and its negative is false
_CELLS_AT_A_TIME = 2**20


class Formula(NamedTuple):
    variables: int
    clauses: Ints  # int32; each ends with 0
    at_least: Ints  # by vertex v and c from 0 to k: the literal for "the colour of v is at least c"


def edges_among(edges: Ints, n: int, vertices: Ints) -> Ints:
    """The edges between these vertices of a graph on n, by their places in the list, the earlier first."""
    places = np.full(n, -1)
    places[vertices] = np.arange(len(vertices))
    ends = np.sort(places[edges], axis=1)
    return ends[ends[:, 0] >= 0]


def colouring_formula(n: int, edges: Ints, clique: int, k: int) -> Formula:
    """The first `clique` vertices, at most k, are adjacent to each other and take the first colours."""
    allowed = np.ones((n, k), bool)
    allowed[:clique] = np.eye(clique, k, dtype=bool)
    from_clique = edges[edges[:, 0] < clique]
    allowed[from_clique[:, 1], from_clique[:, 0]] = False

    # A vertex with d colours has d − 1 variables. A colour that it cannot take shares the literal of the next.
    below = np.column_stack([np.zeros(n, int), allowed.cumsum(axis=1)])
    choices = below[:, -1:]
    counts = np.maximum(choices - 1, 0)
    at_least = np.where(below == 0, TRUE, counts.cumsum(axis=0) - counts + below)
    at_least = np.where(below == choices, -TRUE, at_least).astype(np.int32)
    variables = int(counts.sum())

    groups = [_clauses(at_least[:, 0]), _clauses(-at_least[:, 1:][allowed], at_least[:, :-1][allowed])]
    for some in np.array_split(edges, len(edges) * k // _CELLS_AT_A_TIME + 1):
        edge, colour = np.nonzero(allowed[some[:, 0]] & allowed[some[:, 1]])
        u, v = some[edge].T
        groups.append(
            _clauses(-at_least[u, colour], at_least[u, colour + 1], -at_least[v, colour], at_least[v, colour + 1])
        )

    # The other colours are alike, so they may first appear in increasing order.
    if (free := k - clique - 1) > 0 and n > clique:
        reaches = at_least[clique:, clique:k]
        seen = variables + 1 + np.arange((n - clique) * free).reshape(-1, free)  # some vertex up to v reaches c
        earlier = np.vstack([np.full(free, -TRUE), seen[:-1]])
        groups += [_clauses(-reaches[:, 1:], earlier), _clauses(-seen, earlier, reaches[:, :-1])]
        variables += seen.size
    return Formula(variables, np.concatenate(groups), at_least)


def _clauses(*columns: Ints) -> Ints:
    """One from each row, without the constants."""
    rows = np.column_stack([*(column.ravel() for column in columns), np.zeros(columns[0].size, np.int32)])
    rows = rows[(rows != TRUE).all(axis=1)]
    return np.asarray(rows[rows != -TRUE], np.int32)

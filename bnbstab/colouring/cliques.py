"""The largest clique."""

import numpy as np

from bnbstab.colouring.stable_sets import FIRST_NODE_LIMIT, solver_for, work_of
from bnbstab.colouring.state import Part, Turn, Turns
from bnbstab.results import Status

_GROWTH = 4  # each search starts again, so it gets so many times the nodes of the last


def largest_clique(part: Part, seed: int) -> Turns:
    solver, node_limit = solver_for(part.graph, part.stop, complement=True, seed=seed), FIRST_NODE_LIMIT
    while True:
        result = solver.solve(start=part.clique.tolist(), node_limit=node_limit)
        if result.value > len(part.clique):
            part.clique = np.array(result.vertices, np.int32)
            part.prove(len(part.clique), [part.clique_step(part.clique)])
        yield Turn(work_of(result), ahead=_GROWTH * work_of(result) * (result.status == Status.NODE_LIMIT))
        if result.status != Status.NODE_LIMIT:
            return
        node_limit *= _GROWTH

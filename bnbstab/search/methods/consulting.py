"""Asking an oracle about a node, for the methods that do so."""

import math
from typing import Any

import numpy as np

from bnbstab.oracles.admission import ask
from bnbstab.oracles.protocol import Bound, BoundOracle, Controls, Request, steered
from bnbstab.oracles.solver_choice import DENSE_ORDER
from bnbstab.search.methods.local_search import offer_rounding
from bnbstab.search.visit import Visit

# How many rounds of cuts the cutoff may be away before branching is cheaper. A root that closes saves a whole tree.
ROOT_PATIENCE, NODE_PATIENCE = 100, 3
_WORK_A_PAIR = 20  # assumed of an oracle that does not count its work
_ROUNDING_SHARE = 25  # rounding x gets one part in so many of the oracle's work


def consult(visit: Visit, oracle: BoundOracle, *, patience: float, budget: float = math.inf, **controls: Any) -> Bound:
    """Bound the node, and round the fractional solution. `controls` are further fields of `Controls`."""
    graph, warm = visit.graph, visit.node.warm
    request = Request(
        graph=graph,
        cutoff=visit.target + 1,
        stop=visit.stop,
        seed=visit.next_seed(),
        warm=warm.state if warm else None,
        kept=np.searchsorted(warm.vertices, visit.node.free) if warm else None,
        controls=Controls(
            patience=patience,
            budget=budget,
            certify=visit.proof.is_wanted,
            symmetry=visit.settings.symmetry,
            memory=visit.settings.memory if graph.n > DENSE_ORDER else math.inf,
            report=visit.show,
            threads=visit.threads,
        ),
    )
    answer = ask(oracle, steered(request, **controls))
    visit.count()
    visit.spend(answer.findings.work or _WORK_A_PAIR * graph.n**2)
    visit.tighten(answer.value, answer.findings.proof)
    if answer.state is not None:
        visit.keep_warm(answer.state)
    if not visit.is_closed:
        x = graph.weights / (graph.degrees + 1.0) if answer.x is None else np.asarray(answer.x, float)
        offer_rounding(visit, x, answer.findings.work // _ROUNDING_SHARE)
    return answer

"""Lasserre's moment matrix as a model. See Laurent, "A comparison of the Sherali-Adams, Lovász-Schrijver and Lasserre
relaxations for 0-1 programming".

Its rows belong to a basis of stable sets: the empty one, each vertex, and larger ones. A set is a row of increasing
vertices, filled up with n. The entry of two sets depends only on their union, and is 0 unless that is stable.
"""

import math

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.sdp.layout import Layout
from bnbstab.sdp.models import Model, blank_model
from bnbstab.structure.sets import action_on, basis_with, set_numbers, stable_pairs
from bnbstab.structure.symmetry import Symmetry


def stable_sets_up_to(graph: Graph, k: int, limit: int) -> Ints | None:
    """The basis of level k, or None if it has over `limit` sets."""
    later = np.triu(~graph.adjacency(), 1)
    level, candidates, levels = np.arange(graph.n)[:, None], later, [np.zeros((0, 1), int)]
    count = 1 + graph.n
    while level.shape[1] < k and candidates.any():
        if (count := count + int(candidates.sum())) > limit:
            return None
        parents, added = np.nonzero(candidates)
        level, candidates = np.column_stack([level[parents], added]), candidates[parents] & later[added]
        levels.append(level)
    filled = [np.pad(sets, [(0, 0), (0, level.shape[1] - sets.shape[1])], constant_values=graph.n) for sets in levels]
    return basis_with(np.vstack(filled), graph.n)


def lifted_group(symmetry: Symmetry, sets: Ints) -> Symmetry:
    """The action on the sets but the empty one, which the group must map to each other."""
    generators = action_on(sets[1:], symmetry.generators)
    return Symmetry(generators, native.orbits(len(sets) - 1, generators))


def moment_model(graph: Graph, sets: Ints, layout: Layout, most_vertices: int, stop: native.Stop) -> Model:
    """No stable set has more than `most_vertices`."""
    model, count = blank_model(layout, nonnegative=False), len(layout.pairs)
    model.form, model.sets = "moments", sets
    firsts, seconds, unions = stable_pairs(sets, graph.adjacency(), stop)
    variables, union = layout.whole(np.arange(count, dtype=np.int32))[firsts, seconds], set_numbers(unions)
    stop.check()
    # The variables that meet a union are the same for its whole orbit, so they agree on a leader: a diagonal one.
    leaders = np.full(union.max() + 1, count)
    np.minimum.at(leaders, union, variables - count * (firsts == seconds))
    source = np.full(count, -1)
    source[variables] = leaders[union] % count
    model.fix(source != np.arange(count), 0)
    model.fix(model.corner, 1)
    model.followers = np.flatnonzero((source >= 0) & (source != np.arange(count)))
    model.leaders = source[model.followers]

    weights, is_vertex = graph.weights.astype(float), model.diagonal & (model.rows <= graph.n)
    model.objective[is_vertex] = weights[model.rows[is_vertex] - 1]
    model.penalty, sizes = weights.mean(), (sets < graph.n).sum(axis=1)
    shares = 1 / sizes.clip(1) / model.penalty  # of each member's weight, in the trace
    model.scale = np.sqrt(shares * np.append(weights, 0)[sets].sum(axis=1))
    model.scale[0] = model.trace_constant = 1.0
    for size in range(1, sets.shape[1] + 1):  # a vertex of a solution is in only so many of the sets within it
        most = int(np.bincount(sets[sizes == size, :size].ravel()).max())
        model.trace_slope += float(shares[sizes == size][0]) * min(most, math.comb(most_vertices - 1, size - 1))
    return model

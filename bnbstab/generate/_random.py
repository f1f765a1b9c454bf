"""Random families. The same seed gives the same graph."""

import math

import numpy as np

from bnbstab.arrays import Bools, Ints
from bnbstab.errors import OptionError
from bnbstab.generate._colouring import mycielski
from bnbstab.generate._draws import distinct_draws, random_pairs, random_weights, seeded
from bnbstab.generate._parameters import check_buildable, check_choice, number, probability, whole
from bnbstab.graph import Graph

_MYCIELSKI_BLOCKS = {"myc5": 2, "myc11": 3, "myc23": 4}
_BLOCKS = (*_MYCIELSKI_BLOCKS, "chv12", "s3m25")


def random(n: int, p: float, seed: int = 0) -> Graph:
    """The Erdős-Rényi graph: each pair is joined with probability p."""
    n, p = whole("n", n, 0), probability("p", p)
    check_buildable(n, 0)
    check_buildable(n, round(p * math.comb(n, 2)))
    return Graph(n, random_pairs(n, p, seeded(seed)))


def near_regular(n: int, degree: int, seed: int = 0) -> Graph:
    """A random regular multigraph without its loops and repeated edges.

    It is a random perfect matching on n·degree points, merged in groups of `degree`, as Pucher and Rendl describe
    in "Practical Experience with Stable Set and Coloring Relaxations".
    """
    n = whole("n", n, 1)
    degree = whole("degree", degree, 0, n - 1)
    if n * degree % 2:
        raise OptionError(f"n times degree must be even, not {n} times {degree}")
    check_buildable(n, n * degree // 2)
    return Graph(n, seeded(seed).permutation(np.arange(n).repeat(degree)).reshape(-1, 2)).without_loops()


def sparse(n: int, degree: float = 5.0, max_weight: int = 1, *, seed: int = 0) -> Graph:
    """The Erdős-Rényi graph with the given mean degree."""
    n, generator = whole("n", n, 2), seeded(seed)
    check_buildable(n, 0)
    degree = number("degree", degree, 0, n - 1)
    check_buildable(n, round(n * degree / 2))
    return Graph(n, random_pairs(n, degree / (n - 1), generator), weights=random_weights(n, max_weight, generator))


def cubic(n: int, max_weight: int = 1, *, seed: int = 0) -> Graph:
    """A uniformly random graph in which every vertex has three neighbours."""
    n, generator = whole("n", n, 4), seeded(seed)
    if n % 2:
        raise OptionError(f"n must be even, not {n}")
    check_buildable(n, 3 * n // 2)
    while True:  # about one pairing in seven has no loop and no repeated edge
        pairs = generator.permutation(np.arange(n).repeat(3)).reshape(-1, 2)
        if (pairs[:, 0] != pairs[:, 1]).all() and Graph(n, pairs).m == len(pairs):
            return Graph(n, pairs, weights=random_weights(n, max_weight, generator))


def model_rb(variables: int, values: int, tightness: float = 0.25, *, seed: int = 0) -> Graph:
    """A constraint problem with a hidden solution, as in the frb graphs of BHOSLIB.

    This is Xu and Li's model RB at its threshold. Each variable is a clique of its values, and each constraint forbids
    the share `tightness` of the pairs of values of two variables, but never the hidden pair. So α is `variables`.
    BHOSLIB has about variables^0.8 values. Vertices are numbered variable by variable.
    """
    variables, values, generator = whole("variables", variables, 2), whole("values", values, 2), seeded(seed)
    check_buildable(variables * values, variables * math.comb(values, 2))
    tightness = number("tightness", tightness, 1 / values**2, 1 - 1 / values**2)
    constraints = round(variables * math.log(values) / -math.log1p(-tightness))
    forbidden = round(tightness * values**2)
    check_buildable(variables * values, variables * math.comb(values, 2) + constraints * forbidden)
    hidden = generator.randint(values, size=variables)
    first = generator.randint(variables, size=constraints)
    second = (first + generator.randint(1, variables, size=constraints)) % variables
    pairs = distinct_draws(values**2 - 1, np.full(constraints, forbidden), generator).reshape(constraints, forbidden)
    pairs += pairs >= (hidden[first] * values + hidden[second])[:, None]
    between = np.stack([first[:, None] * values + pairs // values, second[:, None] * values + pairs % values], axis=-1)
    within = np.column_stack(np.triu_indices(values, 1)) + values * np.arange(variables)[:, None, None]
    return Graph(variables * values, np.concatenate([within.reshape(-1, 2), between.reshape(-1, 2)]))


def evil(block: str, copies: int, noise: float = 0.02, seed: int = 0) -> Graph:
    """Copies of the block myc5, myc11, myc23, chv12 or s3m25, with noise between them.

    This follows the EVIL clique benchmarks of Szabó and Zaválnij, complemented. A block is the complement of a
    Mycielski graph, of the Chvátal graph, or of the lexicographic square of the 5-cycle. Vertices of different
    copies are joined with probability `noise`, except within one hidden stable set that is largest in every copy.
    So α is 4·copies for s3m25 and 2·copies for the others. The vertices are shuffled.
    """
    check_choice("block", block, _BLOCKS)
    copies, noise, generator = whole("copies", copies, 1), probability("noise", noise), seeded(seed)
    original, clique = _block_with_largest_clique(block)
    inside, size = np.argwhere(np.triu(~original, 1)), len(original)
    n = size * copies
    check_buildable(n, 0)
    check_buildable(n, copies * len(inside) + round(noise * math.comb(n, 2)))
    pairs = random_pairs(n, noise, generator)
    copy, place = np.divmod(pairs, size)
    between = pairs[(copy[:, 0] != copy[:, 1]) & ~np.isin(place, clique).all(axis=1)]
    within = (inside + size * np.arange(copies)[:, None, None]).reshape(-1, 2)
    return Graph(n, generator.permutation(n)[np.concatenate([within, between])])


def _block_with_largest_clique(block: str) -> tuple[Bools, Ints]:
    if block == "s3m25":
        cycle = mycielski(2).adjacency()  # 0 and 1 are adjacent
        square = np.kron(cycle, np.ones((5, 5), bool)) | np.kron(np.eye(5, dtype=bool), cycle)
        return square, np.array([0, 1, 5, 6])
    if block == "chv12":
        import networkx as nx

        graph = Graph(12, list(nx.chvatal_graph().edges))
    else:
        graph = mycielski(_MYCIELSKI_BLOCKS[block])
    return graph.adjacency(), graph.edges()[0]  # these have no triangle

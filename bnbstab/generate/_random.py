"""Random families. The same seed gives the same graph."""

import math

import numpy as np

from bnbstab.arrays import Bools, Ints
from bnbstab.errors import OptionError
from bnbstab.generate._colouring import mycielski
from bnbstab.generate._parameters import check_buildable, check_choice, probability, whole
from bnbstab.graph import Graph

_MYCIELSKI_BLOCKS = {"myc5": 2, "myc11": 3, "myc23": 4}
_BLOCKS = (*_MYCIELSKI_BLOCKS, "chv12", "s3m25")


def random(n: int, p: float, seed: int = 0) -> Graph:
    """The Erdős-Rényi graph: each pair is joined with probability p."""
    n, p = whole("n", n, 0), probability("p", p)
    check_buildable(n, 0)
    check_buildable(n, round(p * math.comb(n, 2)))
    return Graph(n, _random_pairs(n, p, _generator(seed)))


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
    return Graph(n, _generator(seed).permutation(np.arange(n).repeat(degree)).reshape(-1, 2))


def evil(block: str, copies: int, noise: float = 0.02, seed: int = 0) -> Graph:
    """Copies of the block myc5, myc11, myc23, chv12 or s3m25, with noise between them.

    This follows the EVIL clique benchmarks of Szabó and Zaválnij, complemented. A block is the complement of a
    Mycielski graph, of the Chvátal graph, or of the lexicographic square of the 5-cycle. Vertices of different
    copies are joined with probability `noise`, except within one hidden stable set that is largest in every copy.
    So α is 4·copies for s3m25 and 2·copies for the others. The vertices are shuffled.
    """
    check_choice("block", block, _BLOCKS)
    copies, noise, generator = whole("copies", copies, 1), probability("noise", noise), _generator(seed)
    original, clique = _block_with_largest_clique(block)
    inside, size = np.argwhere(np.triu(~original, 1)), len(original)
    n = size * copies
    check_buildable(n, 0)
    check_buildable(n, copies * len(inside) + round(noise * math.comb(n, 2)))
    pairs = _random_pairs(n, noise, generator)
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


def _generator(seed: int) -> np.random.RandomState:
    """NumPy keeps the streams of RandomState fixed across its versions, and not those of Generator."""
    return np.random.RandomState(np.random.PCG64(whole("seed", seed, 0)))


def _random_pairs(n: int, p: float, generator: np.random.RandomState) -> Ints:
    """Each pair u < v with probability p. Drawing the gaps between chosen pairs keeps sparse graphs cheap."""
    total, rate = math.comb(n, 2), math.inf if p == 1 else -math.log1p(-p)
    batches = [np.array([-1.0])]  # ranks of pairs, which stay far below 2⁵³
    while batches[-1][-1] < total:
        with np.errstate(divide="ignore", over="ignore"):
            gaps = 1 + np.floor(generator.standard_exponential(16 + int(p * total / 8)) / abs(rate))
            batches.append(batches[-1][-1] + np.cumsum(gaps))
    drawn = np.concatenate(batches[1:])
    ranks = drawn[drawn < total].astype(np.int64)
    firsts = np.cumsum(np.arange(n)) - np.arange(n)  # the rank of (0, v)
    larger = np.searchsorted(firsts, ranks, side="right") - 1
    return np.column_stack([ranks - firsts[larger], larger])

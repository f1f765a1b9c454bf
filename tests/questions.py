"""Small problems of every kind, answered by trying each subset in exact fractions."""

import itertools
import random
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import networkx as nx

import bnbstab

KINDS = ("stable", "clique", "cover")
WEIGHTS = {
    "unit": lambda rng: 1,
    "integers": lambda rng: rng.randint(-2, 6),
    "multiples": lambda rng: 1000 * rng.randint(1, 4),
    "decimals": lambda rng: rng.randint(-5, 30) / 10,
    "floats": lambda rng: rng.random() ** 3 - 0.05,
    "extremes": lambda rng: rng.choice([1, 1, 1, -1]) * rng.random() * 10.0 ** rng.randint(-300, 300),
    "huge": lambda rng: rng.randint(1, 5) * 1e300,
    "tiny": lambda rng: rng.random() * 1e-300,
    "near ties": lambda rng: 1 + Fraction(rng.randint(0, 3), 10**30),
    "long integers": lambda rng: 10**25 + rng.randint(0, 3),
    "mixed": lambda rng: rng.choice([Fraction(1, rng.randint(1, 10**9)), Decimal("0.1"), 2, rng.random()]),
}

# Too long for 62 bits, but exact by levels.
LEVELLED = {
    "big M": lambda rng: rng.choice([10**20, rng.randint(-5, 100)]),
    "big M in floats": lambda rng: rng.choice([1e20, 3e20, rng.randint(1, 999) / 100]),
    "remainders": lambda rng: rng.randint(0, 1000) * 7**40 + rng.randint(-50, 50),
    "three levels": lambda rng: sum(rng.randint(0, 4) * size for size in (2**300, 3**70, 1)),
    "fractions": lambda rng: rng.choice([Decimal("2.5e40"), Fraction(10**40, 3), Fraction(rng.randint(1, 9), 7)]),
}


def exact(number):
    return Fraction(str(number))


@dataclass
class Case:
    kind: str
    graph: nx.Graph
    weights: dict
    include: list
    exclude: list

    @property
    def sign(self):
        """Times this, more weight is better."""
        return -1 if self.kind == "cover" else 1

    @property
    def tolerance(self):
        return sum(abs(exact(weight)) for weight in self.weights.values()) / 10**12

    def weigh(self, vertices):
        return sum(exact(self.weights[v]) for v in vertices)

    def is_solution(self, vertices):
        chosen = set(vertices)
        if len(chosen) < len(vertices) or not chosen >= set(self.include) or chosen & set(self.exclude):
            return False
        if self.kind == "cover":
            return all(u in chosen or v in chosen for u, v in self.graph.edges)
        return all(self.graph.has_edge(*pair) == (self.kind == "clique") for pair in itertools.combinations(chosen, 2))

    def solutions(self):
        subsets = (itertools.combinations(self.graph, size) for size in range(len(self.graph) + 1))
        return [frozenset(subset) for subset in itertools.chain(*subsets) if self.is_solution(subset)]

    def optimum(self):
        return self.sign * max(self.sign * self.weigh(solution) for solution in self.solutions())

    def solve(self, **keywords):
        function = {"stable": bnbstab.solve, "clique": bnbstab.max_clique, "cover": bnbstab.min_vertex_cover}[self.kind]
        return function(self.graph, **self._keywords(), **{"threads": 1} | keywords)

    def maximum_sets(self, **keywords):
        return bnbstab.maximum_sets(self.graph, **self._keywords(), **self._terms(), threads=1, **keywords)

    def count_sets(self, levels, **keywords):
        return bnbstab.count_sets(self.graph, levels, **self._keywords(), **self._terms(), threads=1, **keywords)

    def verify(self, certificate, **keywords):
        return bnbstab.verify(self.graph, certificate, **self._keywords(), **self._terms(), threads=1, **keywords)

    def bound_of(self, result):
        return result.lower_bound if self.kind == "cover" else result.upper_bound

    def assert_sound(self, result, optimum):
        assert self.is_solution(result.vertices)
        weight = self.weigh(result.vertices)
        assert result.value == (weight if isinstance(result.value, int) else float(weight))
        assert self.sign * exact(self.bound_of(result)) >= self.sign * optimum

    def _keywords(self):
        return {"weight": self.weights, "include": self.include or None, "exclude": self.exclude or None}

    def _terms(self):
        return {"complement": self.kind == "clique", "cover": self.kind == "cover"}


def random_case(seed, kind, weights, restricted=False, largest=9):
    """With text labels and some loops. A restricted case has a solution."""
    rng = random.Random(f"{seed} {kind} {weights}")
    graph = nx.gnp_random_graph(rng.randint(1, largest), rng.uniform(0.1, 0.8), rng.getrandbits(32))
    graph.add_edges_from((v, v) for v in list(graph) if rng.random() < 0.1)
    graph = nx.relabel_nodes(graph, {v: f"v{v}" for v in graph})
    case = Case(kind, graph, {v: (WEIGHTS | LEVELLED)[weights](rng) for v in graph}, [], [])
    if restricted:
        solution = rng.choice(case.solutions())
        case.include = [v for v in graph if v in solution and rng.random() < 0.4]
        case.exclude = [v for v in graph if v not in solution and rng.random() < 0.3]
    return case

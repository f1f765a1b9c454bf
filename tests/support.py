"""Seeded graphs, and answers that owe nothing to bnbstab."""

import itertools
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np

import bnbstab
from bnbstab.convert import as_graph

ROOT = Path(__file__).parent.parent
INSTANCES = ROOT / "instances"
COMMAND = [sys.executable, "-m", "bnbstab"]

PROVABLE = [
    "clique-cover",
    "clique-lp",
    "theta",
    "theta+",
    "triangle",
    "clique",
    "clique-cycle",
    "rank",
    "esh:k=4",
    "esh:k=3,exhaustive=true",
    "lesh:k=1",
    "lesh:k=3",
    "lasserre",
    "lasserre:size=24",
    "nplus-edge",
    "nplus-clique",
    "nplus-clique:cliques=all",
    "nplus-nodal:r=degree",
    "nplus-nodal:r=theta",
    "nplus-nodal:r=alpha",
]
UNPROVABLE = ["cesh:k=4", "sesh:k=4", "clique:round=true"]
UNWEIGHTED_ONLY = ["hoffman", "quadratic", "quadratic:cuts=true", "quadratic:form=star"]


def with_weights(graph, seed, most=20):
    rng = random.Random(seed)
    nx.set_node_attributes(graph, {v: rng.randint(1, most) for v in graph}, "weight")
    return graph


def random_graph(seed, smallest=6, largest=16, weighted=False):
    """Of several shapes, since sparse, dense, regular and circulant graphs take different paths."""
    rng = random.Random(seed)
    n = rng.randint(smallest, largest)
    graph = rng.choice(
        [
            lambda: nx.gnp_random_graph(n, rng.uniform(0.15, 0.7), seed),
            lambda: nx.gnm_random_graph(n, int(n * rng.uniform(1, 2.5)), seed),
            lambda: nx.random_regular_graph(4, n, seed),
            lambda: nx.circulant_graph(n, rng.sample(range(1, n // 2 + 1), rng.randint(1, 3))),
        ]
    )()
    return with_weights(graph, seed, rng.choice([2, 20, 1000])) if weighted else graph


def stable_sets(graph):
    """Every one, as 0-1 rows, for a graph on the vertices 0 to n − 1."""
    sets = [()]
    for vertex in range(len(graph)):
        sets += [(*chosen, vertex) for chosen in sets if not any(graph.has_edge(vertex, u) for u in chosen)]
    return np.array([[v in chosen for v in range(len(graph))] for chosen in sets], int)


def brute_force(graph):
    return int((stable_sets(graph) @ [graph.nodes[v].get("weight", 1) for v in range(len(graph))]).max())


def by_networkx(graph):
    complement = nx.complement(graph)
    nx.set_node_attributes(complement, {v: graph.nodes[v].get("weight", 1) for v in graph}, "weight")
    return nx.max_weight_clique(complement, backend="networkx")[1]


def by_integer_program(graph):
    from scipy.optimize import LinearConstraint, milp

    weights = np.array([graph.nodes[v].get("weight", 1) for v in graph], float)
    edges = LinearConstraint(nx.incidence_matrix(graph).T, ub=1)
    return round(-milp(-weights, constraints=edges, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0}).fun)


def colourings(graph):
    """Every partition into stable sets, as a tuple of colours."""
    found = [()]
    for vertex in range(len(graph)):
        found = [
            (*colours, colour)
            for colours in found
            for colour in range(max(colours, default=-1) + 2)
            if all(colours[u] != colour for u in graph[vertex] if u < vertex)
        ]
    return found


def chromatic_by_brute_force(graph):
    order = sorted(graph, key=graph.degree, reverse=True)

    def extends(colours, k):
        if len(colours) == len(order):
            return True
        vertex = order[len(colours)]
        free = set(range(min(k, max(colours.values(), default=-1) + 2))) - {colours.get(u) for u in graph[vertex]}
        return any(extends(colours | {vertex: colour}, k) for colour in free)

    return next(k for k in itertools.count() if extends({}, k))


def as_networkx(graph):
    converted = nx.empty_graph(graph.n)
    converted.add_edges_from(graph.edges().tolist())
    return converted


def assert_solution(graph, result, optimum):
    assert not any(graph.has_edge(u, v) for u, v in itertools.combinations(result.vertices, 2))
    assert sum(graph.nodes[v].get("weight", 1) for v in set(result.vertices)) == result.value
    assert result.value <= optimum <= result.upper_bound
    assert (result.status == "optimal") == (result.value == result.upper_bound)


def assert_optimal(graph, optimum, **options):
    result = bnbstab.solve(graph, **{"threads": 1} | options)
    assert_solution(graph, result, optimum)
    assert result.status == "optimal"
    if result.certificate is not None:
        assert bnbstab.verify(graph, result.certificate) == bnbstab.Verdict(
            valid=True, value=optimum, upper_bound=optimum
        )
    return result


def write_dimacs(path, graph):
    path.write_text(bnbstab.formats.dimacs_text(as_graph(graph)))
    return path


def run_command(*arguments, **keywords):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=120, **keywords)

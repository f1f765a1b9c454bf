"""Hand-built certificates for each step, and each kind of fault. The references are NetworkX and enumeration."""

import ast
import gzip
import itertools
import json
import sys
import tracemalloc
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from bnbstab.graph import Graph
from bnbstab.proof import checker
from bnbstab.proof.checker import FORMAT, VERSION, Rejected, record_limit
from bnbstab.proof.checker.quadratic import Quadratic
from checkers import check_both

TOTAL = {"step": "total"}
END = {"step": "end"}


def dual_value(adjacent, weights, numerator, denominator, terms):
    quadratic = Quadratic(len(weights), {"numerator": numerator, "denominator": denominator})
    for term in terms:
        quadratic.add(term)
    return quadratic.bound(adjacent, weights)


def graph_of(network, weights=None):
    network = nx.convert_node_labels_to_integers(network)
    return Graph(len(network), list(network.edges), weights=weights)


def random_graph(rng, n, density, heaviest=9):
    network = nx.gnp_random_graph(n, density, seed=int(rng.integers(2**30)))
    return graph_of(network, rng.integers(heaviest, size=n, endpoint=True).tolist() if heaviest > 1 else None)


def alpha(graph):
    network = nx.from_numpy_array(graph.complement().adjacency())
    nx.set_node_attributes(network, dict(enumerate(graph.weights.tolist())), "weight")
    return nx.max_weight_clique(network)[1]


def stable_vectors(graph):
    vectors = np.array(list(itertools.product((0, 1), repeat=graph.n)))
    return vectors[((vectors @ graph.adjacency()) * vectors).sum(axis=1) == 0]


def lines_of(graph, proof, bound, **header):
    header = {"format": FORMAT, "version": VERSION, "n": graph.n, "unit": 1, "value": 0, "stable_set": []} | header
    records = [header | {"upper_bound": bound}, *proof, END]
    return b"".join(json.dumps(record, default=lambda value: value.tolist()).encode() + b"\n" for record in records)


def check_bytes(graph, data):
    return check_both(graph, data)


def verify(graph, proof, bound=2**200, **header):
    return check_bytes(graph, gzip.compress(lines_of(graph, proof, bound, **header), 1))


def yields(graph, proof, bound):
    """Whether the proof yields exactly `bound`."""
    with pytest.raises(Rejected, match=r"upper.bound"):
        verify(graph, proof, bound - 1)
    return verify(graph, proof, bound) == (0, bound)


def search(bound):
    return {"step": "search", "bound": bound}


def dominated(removed, by):
    return {"step": "dominated", "removed": removed, "by": by}


def partition(labels):
    return {"step": "partition", "part": labels}


def branch(vertices, automorphisms=()):
    return {"step": "branch", "vertices": vertices, "automorphisms": list(automorphisms)}


def table(*inequalities):
    """Each inequality is ({vertex: coefficient}, rhs)."""
    return {
        "sizes": [len(terms) for terms, _ in inequalities],
        "vertices": [v for terms, _ in inequalities for v in terms],
        "coefficients": [c for terms, _ in inequalities for c in terms.values()],
        "rhs": [rhs for _, rhs in inequalities],
        "nested": [],
    }


def rank(vertices, rhs):
    return dict.fromkeys(vertices, 1), rhs


def cover(*inequalities, **fields):
    return {"step": "cover", "denominator": 1, "multipliers": [1] * len(inequalities)} | table(*inequalities) | fields


def dual(*terms, **fields):
    return [{"step": "dual", "numerator": 1, "denominator": 1, "terms": len(terms)} | fields, *terms]


def squares(entries, first=0):
    return {"term": "squares", "first": first, "entries": entries}


def product(inequality, **fields):
    """The inequality times the constant 1."""
    return {"term": "products", "left": [0], "right": [1], "multipliers": [1]} | table(inequality, ({}, 1)) | fields


def split(inequality, multiplier=1):
    return {"term": "splits", "multipliers": [multiplier]} | table(inequality)


def local(entries, rhs, multiplier=1):
    rows, columns, coefficients = map(list, zip(*entries, strict=True))
    fields = {"rows": rows, "columns": columns, "coefficients": coefficients, "multipliers": [multiplier]}
    return {"term": "locals", "sizes": [len(entries)], "rhs": [rhs]} | fields


C5 = graph_of(nx.cycle_graph(5))
C71 = graph_of(nx.cycle_graph(71))
PATH = graph_of(nx.path_graph(4), [1, 2, 3, 1])
ROTATION = [1, 2, 3, 4, 0]


def test_header_gives_the_value_and_the_claimed_bound():
    assert verify(C5, [search(2)], 3, value=2, stable_set=[3, 0]) == (2, 3)


@pytest.mark.parametrize(
    "proof", [[TOTAL], [search(0)], [partition([])], [cover()], dual(), [dominated([], []), TOTAL]]
)
def test_empty_graph(proof):
    assert yields(Graph(0), proof, 0)


@pytest.mark.parametrize("heaviest", [1, 3, 200, 2**55])
@pytest.mark.parametrize(("n", "density"), [(9, 0.3), (24, 0.08), (26, 0.15), (30, 0.3), (50, 0.23), (64, 0.6)])
def test_search_agrees_with_networkx(n, density, heaviest):
    rng = np.random.default_rng([n, heaviest])
    for _ in range(12 if n <= 30 else 1):
        graph = random_graph(rng, n, density, heaviest)
        best = alpha(graph)
        assert verify(graph, [search(best)], best) == (0, best)
        with pytest.raises(Rejected, match="record 2: a stable set weighs more"):
            verify(graph, [search(best - 1)])


@pytest.mark.parametrize(
    ("block", "copies", "best"),
    [(nx.cycle_graph(5), 12, 24), (nx.complement(nx.cycle_graph(9)), 7, 14), (nx.hypercube_graph(6), 1, 32)],
)
def test_search_on_unions(block, copies, best):
    graph = graph_of(nx.disjoint_union_all([block] * copies))
    assert yields(graph, [search(best)], best)
    with pytest.raises(Rejected, match="weighs more"):
        verify(graph, [search(best - 1)])


def test_domination_is_accepted_exactly_when_it_holds_in_order():
    rng = np.random.default_rng(0)
    accepted = 0
    for _ in range(600):
        graph = random_graph(rng, 5, 0.8, 2)
        removed, by = rng.integers(5, size=(2, 2)).tolist()
        closed = [{v, *graph.neighbours(v).tolist()} for v in range(5)]
        present, holds = set(range(5)), True
        for u, v in zip(removed, by, strict=True):
            holds &= u != v and {u, v} <= present & closed[u] and graph.weights[v] >= graph.weights[u]
            holds &= closed[v] & present <= closed[u]
            present -= {u}
        if holds:
            accepted += 1
            assert yields(graph, [dominated(removed, by), TOTAL], graph.weight_of(sorted(present)))
            assert alpha(graph.induced(np.array(sorted(present)))) == alpha(graph)
        else:
            with pytest.raises(Rejected, match="record 2"):
                verify(graph, [dominated(removed, by), TOTAL])
    assert accepted > 10


def test_partition_sums_its_parts_in_order():
    assert yields(PATH, [partition([1, 0, 0, -1]), search(3), search(1)], 5)
    assert yields(PATH, [partition([-1] * 4)], 7)


def test_branch_drops_whole_orbits():
    assert yields(C5, [branch([0], ROTATION), search(1), search(0)], 2)
    assert yields(C5, [branch([1], [0, 4, 3, 2, 1]), search(1), TOTAL], 3)


def random_proof(rng, graph):
    """A proof of branches and partitions, and the bound that it yields."""
    if graph.n == 0 or rng.random() < 0.25:
        return [TOTAL], int(graph.weights.sum())
    if rng.random() < 0.5:
        labels = np.unique([-1, *rng.integers(-1, 3, graph.n)], return_inverse=True)[1][1:] - 1
        children = [random_proof(rng, graph.induced(np.flatnonzero(labels == k))) for k in range(labels.max() + 1)]
        step, bound = partition(labels), graph.weight_of(labels < 0) + sum(bound for _, bound in children)
    else:
        chosen = rng.integers(graph.n, size=2)
        scopes = [*map(graph.non_neighbours, chosen), np.setdiff1d(range(graph.n), chosen)]
        children = [random_proof(rng, graph.induced(scope)) for scope in scopes]
        gains = [*graph.weights[chosen].tolist(), 0]
        step, bound = branch(chosen), max(gain + bound for gain, (_, bound) in zip(gains, children, strict=True))
    return [step, *(record for proof, _ in children for record in proof)], bound


def test_random_trees():
    rng = np.random.default_rng(1)
    for _ in range(40):
        graph = random_graph(rng, 9, 0.4)
        proof, bound = random_proof(rng, graph)
        assert bound >= alpha(graph)
        assert yields(graph, proof, bound)


def test_inequalities_are_accepted_exactly_when_valid():
    rng = np.random.default_rng(2)
    for density in np.linspace(0.1, 1, 20):
        graph = random_graph(rng, 8, density)
        rows = rng.integers(-2, 4, (6, 8)) * (rng.random((6, 8)) < rng.random((6, 1)))
        rhs, multipliers = (stable_vectors(graph) @ rows.T).max(axis=0), rng.integers(4, size=6)
        inequalities = [({v: c for v, c in enumerate(row) if c}, b) for row, b in zip(rows, rhs, strict=True)]
        step = cover(*inequalities, multipliers=multipliers, denominator=3)
        bound = int(multipliers @ rhs + np.maximum(3 * graph.weights - multipliers @ rows, 0).sum()) // 3
        assert bound >= alpha(graph)
        assert yields(graph, [step], bound)
        for row in range(6):
            with pytest.raises(Rejected, match=f"record 2: inequality {row} fails"):
                verify(graph, [step | {"rhs": rhs - (np.arange(6) == row)}])


def test_cover_is_exact_beyond_int64():
    heavy = 2**59 + 1
    graph = graph_of(nx.cycle_graph(5), [heavy] * 5)
    assert yields(graph, [cover(rank(range(5), 2), multipliers=[heavy * 3**50], denominator=3**50)], 2 * heavy)
    step = cover((dict.fromkeys(range(5), heavy), 2 * heavy), denominator=512)
    assert yields(graph, [step], (2 + 5 * 511) * heavy // 512)


def test_large_cliques_and_nested_proofs():
    assert yields(graph_of(nx.complete_graph(400)), [cover(rank(range(400), 1))], 1)
    nested = [branch([0]), partition(np.arange(68) // 34), search(17), search(17)]
    nested += [partition(np.arange(70) // 36), search(18), search(17)]
    assert yields(C71, [cover(rank(range(71), 35), nested=[0]), *nested], 35)
    assert yields(C71, [*dual(product(rank(range(71), 35), nested=[0]), terms=2), *nested, squares([])], 35)
    assert yields(C5, [cover(({0: 3, 2: -7, 3: 2}, 5), nested=[0], multipliers=[0]), TOTAL], 5)


def test_dual_proves_theta_of_the_pentagon():
    adjacent, root = C5.adjacency(), 5**0.5
    slack = np.full((6, 6), -1.0)
    slack[0, 0], slack[1:, 1:] = root, np.eye(5) + adjacent * (root - 1) / 2
    values, vectors = np.linalg.eigh(slack)
    rows = np.rint(2**20 * (vectors * np.sqrt(values.clip(0))).T).astype(int)
    graph = graph_of(nx.cycle_graph(5), [1000] * 5)
    assert yields(graph, dual(squares(rows.ravel()), numerator=1000, denominator=2**40), 2236)


def random_terms(rng, n):
    """One term of each kind, valid in every graph, and their sum as a function."""
    first = int(rng.integers(n + 1))
    rows = rng.integers(-(2**20), 2**20, (3, n + 1 - first))
    lines = rng.integers(-3, 4, (4, n)) * (rng.random((4, n)) < rng.random((4, 1)))
    rhs, offsets = lines.clip(0).sum(axis=1), rng.integers(-3, 4, 4)
    left, right = rng.integers(4, size=(2, 5))
    mu = rng.integers(2**36, size=5)
    shared = table(*(({v: c for v, c in enumerate(line) if c}, 0) for line in lines))
    entries = [(*sorted(rng.integers(n, size=2)), c) for c in (2, -3, 1, 2)]
    terms = [
        squares(rows.ravel(), first),
        shared | {"term": "products", "rhs": rhs, "left": left, "right": right, "multipliers": mu},
        shared | {"term": "splits", "rhs": offsets, "multipliers": mu[:4]},
        local(entries, 5, 2**38),
    ]

    def quadratic(s):
        slack, gap = rhs - lines @ s, offsets - lines @ s
        total = ((rows @ np.append(1, s)[first:]) ** 2).sum() + mu @ (slack[left] * slack[right])
        return int(total + mu[:4] @ (gap * (gap + 1)) + 2**38 * (5 - sum(c * s[i] * s[j] for i, j, c in entries)))

    return terms, quadratic


@pytest.mark.parametrize("n", [1, 2, 5, 8, 9, 70])
def test_dual_agrees_with_interpolation(n):
    rng = np.random.default_rng(n)
    graph, unit = random_graph(rng, n, 0.4), np.eye(n, dtype=int)
    terms, quadratic = random_terms(rng, n)
    p, q = 3**70, 2**145
    constant = quadratic(np.zeros(n, int))
    linear = [quadratic(s) - constant for s in unit]
    pairs = [quadratic(unit[i] + unit[j]) - linear[i] - linear[j] - constant for i, j in graph.complement().edges()]
    total = p * constant + sum(max(0, q * int(w) + p * c) for w, c in zip(graph.weights, linear, strict=True))
    bound = (total + p * sum(max(0, c) for c in pairs)) // q
    assert dual_value(graph.adjacency(), graph.weights, p, q, terms) == bound >= alpha(graph)
    assert yields(graph, dual(*terms, numerator=p, denominator=q), bound)


def test_dual_sums_exactly_at_the_guard():
    graph, terms = Graph(40), [squares([2**30] * 41)]
    assert dual_value(graph.adjacency(), graph.weights, 1, 1, terms) == 40 + 41**2 * 2**60
    with pytest.raises(Rejected, match="overflow"):
        dual_value(graph.adjacency(), graph.weights, 1, 1, [*terms, squares([1], 40)])


def test_local_cuts_are_accepted_exactly_when_valid():
    rng = np.random.default_rng(3)
    graph = random_graph(rng, 12, 0.2)
    vectors = stable_vectors(graph)
    sizes = np.concatenate([np.arange(15), np.full(80, 40)])
    rows, columns = np.sort(rng.integers(12, size=(2, sizes.sum())), axis=0)
    coefficients = rng.integers(-5, 6, sizes.sum())
    parts = np.split(vectors[:, rows] * vectors[:, columns] * coefficients, np.cumsum(sizes)[:-1], axis=1)
    rhs = np.array([part.sum(axis=1).max() for part in parts])
    term = {"term": "locals", "sizes": sizes, "rows": rows, "columns": columns, "coefficients": coefficients}
    term |= {"rhs": rhs, "multipliers": 0 * rhs}
    assert yields(graph, dual(term), int(graph.weights.sum()))
    for cut in [*range(15), 90, 94]:
        with pytest.raises(Rejected, match=f"record 3: inequality {cut} fails"):
            verify(graph, dual(term | {"rhs": rhs - (np.arange(len(rhs)) == cut)}))


def test_large_sparse_graph():
    n = 100_000
    graph = Graph(n, np.column_stack([np.arange(n - 1), np.arange(1, n)]))
    even = np.arange(0, n, 2)
    assert verify(graph, [dominated(even + 1, even), TOTAL], n // 2, value=n // 2, stable_set=even) == (n // 2, n // 2)
    assert yields(graph, [cover(*(rank((v, v + 1), 1) for v in range(0, n, 2)))], n // 2)
    assert yields(graph, [branch([0], range(n - 1, -1, -1)), TOTAL, TOTAL], n - 1)
    with pytest.raises(Rejected, match="is no clique"):
        verify(graph, [cover(rank(range(n), 1))])
    with pytest.raises(Rejected, match="more than 8192 vertices"):
        verify(graph, dual())
    with pytest.raises(Rejected, match="weighs more"):
        verify(Graph(n), [partition([0, 0] + [-1] * (n - 2)), search(1)])


def test_depth_does_not_reach_the_stack():
    depth = sys.getrecursionlimit()
    assert yields(C5, [cover(rank(range(5), 2), nested=[0])] * depth + [search(2)], 2)


def test_open_steps_are_capped():
    with pytest.raises(Rejected, match="memory cap"):
        verify(C5, [cover(rank(range(5), 2), nested=[0], padding="x" * 2**20)] * 30)


FAULTY_PROOFS = [
    (C5, [], "record 2: a step of the proof must come here, not 'end'"),
    (C5, [TOTAL, TOTAL], 'record 3: .* must be "end"'),
    (C5, [{"step": "trust"}], "not 'trust'"),
    (C5, [{"step": 1}], "not a string"),
    (C5, [{"step": "search"}], '"bound" is missing'),
    (C5, [search(-1)], '"bound" is outside'),
    (C5, [search([2])], "not an integer"),
    (C71, [search(71)], "the limit is 64"),
    (C5, [dominated([0], [])], "0 entries, not 1"),
    (C5, [dominated([-1], [0])], "outside 0 to 4"),
    (C5, [partition([0, 0, 0, 0])], "4 entries, not 5"),
    (C5, [partition([0, 0, 2, 2, 2])], "a part is empty"),
    (C5, [partition([0, 0, 0, 0, -2])], "outside -1 to 4"),
    (C5, [partition([0, 0, 1, 1, 1]), TOTAL], "record 4: a step"),
    (C5, [partition("00000")], "not an array"),
    (C5, [branch([])], "needs a vertex"),
    (C5, [branch([5])], "outside 0 to 4"),
    (C5, [branch([0], ROTATION[:4])], "rows of 5"),
    (C5, [branch([0], [0, 1, 0, 1, 0])], "not a permutation"),
    (C5, [branch([0], [*ROTATION, 1, 0, 2, 3, 4])], "edge to a non-edge"),
    (PATH, [branch([0], [3, 2, 1, 0])], "changes a weight"),
    (C5, [branch([0]), TOTAL], "record 4: a step"),
    (C5, [cover(rank([0, 1], 1), multipliers=[-1])], '"multipliers" has an entry outside'),
    (C5, [cover(rank([0, 1], 1), multipliers=[1, 1])], "2 entries, not 1"),
    (C5, [cover(rank([0, 1], 1), denominator=0)], '"denominator" is outside'),
    (C5, [cover(rank([1, 0], 1))], "must increase"),
    (C5, [cover(rank([0, 1], 1), vertices=[0, 0])], "must increase"),
    (C5, [cover(rank([0, 1], 1), sizes=[1])], "do not add up"),
    (C5, [cover(rank([0, 1], 1), coefficients=[1, 2**63])], "outside"),
    (C5, [cover(rank([0, 1], 1), coefficients=[1, -(2**63)])], "outside"),
    (C5, [cover((dict.fromkeys(range(4), 2**62 - 1), 2**62 - 1))], "fails on a stable set"),
    (C5, [cover(rank([0, 1], 1), nested=[0, 0])], '"nested" must increase'),
    (C5, [cover(rank([0, 1], 1), nested=[1])], "outside 0 to 0"),
    (C5, [cover(rank([0, 1], 1), nested=[0]), TOTAL], "record 3: .* inequality 0 of record 2 yields 2, above 1"),
    (C71, [cover(rank(range(71), 35))], "no nested proof"),
    (C5, dual(numerator=-1), '"numerator" is outside'),
    (C5, dual(denominator=2**200 + 1), '"denominator" is outside'),
    (C5, dual(terms=2**100), 'record 3: "term" is missing'),
    (C5, dual({"term": "cubes"}), "no term 'cubes'"),
    (C5, dual(squares([1] * 7)), "rows of 6"),
    (C5, dual(squares([], 6)), '"first" is outside'),
    (C5, dual(squares([2**32], 5)), "overflow"),
    (C5, dual(product(rank([0, 2], 1))), "record 3: inequality 0 fails"),
    (C5, dual(product(rank([0, 1], 1), right=[2])), '"right" has an entry outside'),
    (C5, dual(product(rank([0, 1], 1), multipliers=[-1])), '"multipliers" has an entry outside'),
    (C5, dual(product(rank([0, 1], 2**31), multipliers=[2**33])), "overflow"),
    (C5, dual(split(rank([0, 1], 1), -1)), '"multipliers" has an entry outside'),
    (C5, dual(split(rank([0, 1], 1), 2**60)), "overflow"),
    (C5, dual(local([(1, 0, 1)], 1)), "row above its column"),
    (C5, dual(local([(0, 0, 1)], 1, -1)), '"multipliers" has an entry outside'),
    (C5, dual(local([(0, 0, 1)], 2, 2**60)), "overflow"),
    (C5, dual(local([(0, 0, 2**61)] * 8, 0, 0)), "overflow"),
    (C71, dual(local([(v, v, 1) for v in range(13)], 13)), "more than 12 vertices"),
]


@pytest.mark.parametrize(("graph", "proof", "reason"), FAULTY_PROOFS, ids=[reason for *_, reason in FAULTY_PROOFS])
def test_faulty_proofs(graph, proof, reason):
    with pytest.raises(Rejected, match=reason):
        verify(graph, proof)


@pytest.mark.parametrize(
    ("header", "reason"),
    [
        ({"format": "other"}, "format"),
        ({"version": 4}, "version 4"),
        ({"version": 0}, "version 0"),
        ({"unit": 0}, "outside"),
        ({"unit": 2}, "does not divide"),
        ({"n": 6}, "for 6 vertices"),
        ({"value": 2, "stable_set": [0, 1]}, "holds an edge"),
        ({"value": 2, "stable_set": [0, 0]}, "repeats"),
        ({"value": 2, "stable_set": [0]}, "weighs 1, not 2"),
        ({"value": 1, "stable_set": [5]}, "outside"),
    ],
)
def test_faulty_headers(header, reason):
    with pytest.raises(Rejected, match=f"record 1: .*{reason}"):
        verify(C5, [TOTAL], **header)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (b"", "not JSON"),
        (b"\xff\xfe", "not JSON"),
        (b'{"step":"total"}{}', "not JSON"),
        (b"[1]", "not a JSON object"),
        (b'{"step":"total","step":"total"}', "repeated"),
        (b'{"step":"search","bound":2.0}', "not an integer"),
        (b'{"step":"search","bound":NaN}', "not an integer"),
        (b'{"step":"search","bound":true}', "flat array"),
        (b'{"step":"partition","part":[0,0,0,0,false]}', "flat array"),
        (b'{"step":"partition","part":[[0,0,0,0,0]]}', "flat array"),
        (b'{"step":{}}', "flat array"),
        (b"[" * 10**6, "too many"),
        (b'{"step":"search","bound":' + b"9" * 10**6 + b"}", "too long"),
    ],
    ids=lambda value: str(value[:40]),
)
def test_faulty_lines(line, reason):
    with pytest.raises(Rejected, match=f"record 2: .*{reason}"):
        check_bytes(C5, gzip.compress(lines_of(C5, [TOTAL], 5).replace(b'{"step": "total"}', line)))


def test_damaged_files():
    plain = lines_of(C5, [search(2)], 2)
    data = gzip.compress(plain)
    flipped = [data[:i] + bytes([data[i] ^ 1]) + data[i + 1 :] for i in range(10, len(data))]
    cut = [data[:length] for length in range(len(data))]
    for damaged in [plain, data + b"more", data + data, gzip.compress(plain + b"\n"), *cut, *flipped]:
        with pytest.raises(Rejected, match=r"^record \d"):
            check_bytes(C5, damaged)


def test_an_oversized_line_is_not_read_whole():
    data = gzip.compress(b" " * 2**20) * 1000
    tracemalloc.start()
    try:
        with pytest.raises(Rejected, match="longer than"):
            check_bytes(C5, data)
        assert tracemalloc.get_traced_memory()[1] < 4 * record_limit(5)
    finally:
        tracemalloc.stop()


def test_the_checker_imports_nothing_of_the_solver():
    for path in Path(checker.__file__).parent.glob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        for module in modules:
            assert module.startswith(checker.__name__) or module.split(".")[0] in {"numpy", *sys.stdlib_module_names}
        assert not any(isinstance(node, ast.Div) for node in nodes)
        assert not any(isinstance(node, ast.Constant) and isinstance(node.value, float) for node in nodes)

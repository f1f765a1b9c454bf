"""The formats that number their vertices: DIMACS, PACE, METIS, Matrix Market and graph6."""

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from bnbstab.errors import TooLargeError
from bnbstab.formats import read_graphs
from file_samples import BINARY_SAMPLE, edge_set, is_sample, labelled_edges, read, refusal, save

EDGES = "e 1 2\ne 2 3\ne 3 4\n"
REVERSED = "e 2 1\ne 3 2\ne 4 3\n"
MTX = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        *((f"p {problem} 5 3\n{EDGES}", "") for problem in ("edge", "edges", "col", "band")),
        (f"p edge 5 3\n{EDGES}{REVERSED}", ""),
        (f"p edge 5 6\n{EDGES}{REVERSED}", ""),
        (f"p edge 5 6\n{EDGES}", "twice as many"),
        (f"p edge 5 2\n{EDGES}", "all are read"),
        (f"p edge 5 4\n{EDGES}e 5 5\n", "dropped 1 loop"),
        (f"{EDGES}p edge 5 3\n", ""),
        ("cFILE\np col 5 3 c size\ne 1 2 c first\nc\n  e 2 3 7\ne 3 4 0.5\nc end", ""),
        (f"p edge 5 3\nd 2 L2\nv 1 0.5 0.5\nx seed 1\nf 1 2 3\n{EDGES}", ""),
        (f"p edge 5 3\nv 1 9 9\n{EDGES}", ""),
        ("p sp 5 3\na 1 2 9\na 2 3 9\na 3 4 9\n", "directed"),
        ("c" + " long" * 40_000 + f"\np edge 5 3\n{EDGES}", ""),
        ("c" + "_" * 105 + f"\np edge 5 3\n{EDGES}", ""),  # the first line is also graph6
        ("5 3 1\n2 9\n1 9 3 9\n2 9 4 9\n3 9\n\n", ""),
        ("5 3 100\n7 2\n7 1 3\n% between\n7 2 4\n7 3\n7\n", ""),
        ("5 3\n2\n1 3\n2 4\n3\n", ""),
        ("5 3\n2\n1 3\n2 4\n3\n5\n", "dropped 1 loop"),
        ("%MatrixMarket matrix coordinate pattern general\n5 5 3\n1 2\n3 2\n3 4\n", "not symmetric"),
        (f"{MTX}coordinate integer symmetric\n5 5 5\n2 1 1\n3 2 1\n4 3 -1\n5 1 0\n5 5 4\n", "dropped 1 loop"),
        (f"{MTX}coordinate complex hermitian\n5 5 4\n2 1 0 1\n3 2 1 0\n4 3 1 1\n5 1 0.0 -0e3\n", ""),
    ],
    ids=lambda value: value[:30],
)
def test_ordinary_forms(tmp_path, caplog, content, warning):
    graph = read(tmp_path, content)
    assert is_sample(graph) and graph.labels == range(1, 6)
    assert len(caplog.messages) == bool(warning) and warning in caplog.text


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a", f"c\np edge 5 4\n{EDGES}", "line 2: the 'p' line promises 4 edges"),
        ("a", "p edge 5 3\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", "line 1: the 'p' line promises 3 edges"),
        ("a", "p edge 3 1\n\ne 1 4\n", "line 3: '4' is outside"),
        ("a", "p edge 3 1\ne 0 1\n", "line 2: '0' is outside"),
        ("a", "p edge 3 1\ne 1 2.5\n", "line 2: '2.5' is not a vertex"),
        ("a", "p edge 3 1\ne 1\n", "line 2: expected"),
        ("a", "p edge 3 1\ne 1 2 e 2 3\n", "line 2: expected"),
        ("a", "p edge 3 1\ne 1 2 x\n", "line 2: 'x' is not a number"),
        ("a", "p edge 3 1\ne 1 2\n2 3\n", "line 3: a line without a keyword"),
        ("a", "p edge 3 0\np edge 3 0\n", "line 2: a second 'p'"),
        ("a", "p edge -3 0\n", "line 1: '-3'"),
        ("a", "p cnf 3 1\n1 2 0\n", "line 1: the problem 'cnf'"),
        ("a", "p edge 3 0\nn 1 2\nn 1 3\n", "line 3: a second, different weight"),
        ("a", "p edge 3 0\nn 1 inf\n", "line 2: the weight 'inf' is not a finite"),
        ("a", "p td 3 2\n1 2\n", "line 1: the 'p' line promises"),
        ("a", "p td 3 1\n1 2 3\n", "line 2: expected two"),
        ("a", BINARY_SAMPLE[:-1], "cut off or shifted"),
        ("a", BINARY_SAMPLE + b"\n", "cut off or shifted"),
        ("a", BINARY_SAMPLE.replace(b"11", b"12"), "cut off or shifted"),
        ("a", BINARY_SAMPLE.replace(b"11", b"10"), "cut off or shifted"),
        ("a", BINARY_SAMPLE.replace(b"\x80", b"\x01"), "row 2 of the matrix"),
        ("a.graph", "3 1\n2\n3\n\n", "line 2: vertex 1 lists 2, but 2 does not list 1"),
        ("a", "3 1\n\n% note\n\n1\n", "line 5: vertex 3 lists 1"),
        ("a.graph", "4 4\n2 4\n1 3\n", "line 1: the header promises 4 vertices"),
        ("a.graph", "2 5\n2\n1\n", "line 1: the header promises 5 edges"),
        ("a.graph", "2 1\n2\n1\n1\n", "line 4: more lines"),
        ("a.graph", "2 1 1\n2 5\n1\n", "line 3: a weight"),
        ("a", f"{MTX}coordinate pattern general\n2 3 0\n", "line 2: expected the size of a square"),
        ("a", f"{MTX}coordinate pattern general\n3 3 2\n1 2\n", "line 2: fewer entries"),
        ("a", f"{MTX}coordinate pattern general\n3 3 1\n1 2\n2 3\n", "Line 4: Too many lines"),
        ("a", f"{MTX}coordinate real general\n3 3 1\n1 2 nan\n", "NaN"),
        ("a", f"{MTX}coordinate real general\n3 3 1\n1 2\n", "Line 3: Invalid"),
        ("a.mtx", "3 3 1\n1 2 1\n", "line 1: expected '%%MatrixMarket"),
        ("a.g6", "D?\n", "line 1: the graph6 body is cut off"),
        ("a", "Dh?\nDh??\n", "line 2: the graph6 body is too long"),
        ("a", "Dh@\n", "padding"),
        ("a.g6", "Dh?\nD h\n", "line 2: not graph6"),
        ("a", ">>graph6<<\n", "no graph"),
        ("a", ":~?@?_?\n", "sparse6 body is cut off"),
        ("a", "Dh?\nDh?\n", "several graphs"),
    ],
)
def test_damage(tmp_path, name, content, message):
    assert message in refusal(tmp_path, content, name)


@pytest.mark.parametrize(
    "content",
    ["p edge 99999999999 0", "p td 5 " + "9" * 5000, "e 1 99999999999", ":~~~~~~~~", "18\np edge 99999999 0\n"],
    ids=range(5),
)
def test_counts_past_the_limits(tmp_path, content):
    assert "limit" in refusal(tmp_path, content, error=TooLargeError)


def test_dimacs_without_a_problem_line(tmp_path, caplog):
    assert read(tmp_path, EDGES).labels == range(1, 5)
    assert "no 'p' line" in caplog.text


def test_weights_are_exact(tmp_path):
    graph = read(tmp_path, "p edge 4 1\nn 1 0.1\ne 1 2\nn 2 -3\nn 4 4294967296\n")
    assert (graph.weights.tolist(), graph.denominator) == ([1, 0, 10, 42949672960], 10)
    assert read(tmp_path, f"p edge 2 0\nn 1 {2**61}\nn 2 {2**61}\n").weighting.numbers() == [2**61, 2**61]


@pytest.mark.parametrize(
    "content", ["3 1 10\n4 2\n5 1\n6\n", "3 1 011\n4 2 9\n5 1 9\n6\n", "3 1 110 1\n9 4 2\n9 5 1\n9 6"]
)
def test_metis_vertex_weights(tmp_path, content):
    graph = read(tmp_path, content)
    assert (graph.weights.tolist(), graph.edges().tolist()) == ([4, 5, 6], [[0, 1]])


@pytest.mark.parametrize(
    ("word", "m"), [("0", 0), ("-.0e5", 0), ("0d0", 0), ("1e-300", 1), ("1.5D+00", 1), ("-inf", 1)]
)
def test_matrix_values(tmp_path, word, m):
    assert read(tmp_path, f"{MTX}coordinate real symmetric\n2 2 1\n2 1 {word}\n").m == m


def test_a_pace_loop_excludes_its_vertex(tmp_path, caplog):
    graph = read(tmp_path, "p td 3 2\n2 2\n1 3\n")
    assert graph.unweighted().weights.tolist() == [1, 0, 1] and not caplog.messages


@pytest.mark.parametrize("n", [1, 8, 9, 70])
def test_binary_dimacs(tmp_path, n):
    lower = np.tril(np.random.default_rng(n).random((n, n)) < 0.5, -1)
    preamble = f"c random\np edge {n} {lower.sum()}\nn 1 7\n".encode()
    body = b"".join(np.packbits(lower[row, : row + 1]).tobytes() for row in range(n))
    graph = read(tmp_path, b"%d\n" % len(preamble) + preamble + body)
    assert (graph.adjacency() == lower | lower.T).all() and graph.weights[0] == 7


@pytest.mark.parametrize("degree", [2, 3])
def test_regular_metis_is_not_an_edge_list(tmp_path, degree):
    expected = nx.relabel_nodes(nx.random_regular_graph(degree, 12, seed=1), lambda v: v + 1)
    rows = "".join(" ".join(map(str, expected[v])) + "\n" for v in sorted(expected))
    if degree == 2:
        assert "format='metis' or format='edgelist'" in refusal(tmp_path, f"12 12\n{rows}")
    assert labelled_edges(read(tmp_path, f"12 {6 * degree}\n{rows}", "a.graph" if degree == 2 else "a")) == edge_set(
        expected.edges
    )


def test_the_line_of_a_fault_in_a_long_file(tmp_path):
    assert refusal(tmp_path, "p edge 2 1\r\n" + "e 1 2\r\n" * 100_000 + "e 1 3\r\n").startswith("line 100002: ")


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_matrix_market_from_scipy(tmp_path, dense, symmetry):
    generator = np.random.default_rng(0)
    lower = np.tril(generator.normal(size=(9, 9)) * (generator.random((9, 9)) < 0.4), -1)
    matrix = lower + {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry] * lower.T
    scipy.io.mmwrite(tmp_path / "a.mtx", matrix if dense else scipy.sparse.coo_array(matrix), symmetry=symmetry)
    (graph,) = read_graphs(tmp_path / "a.mtx")
    assert (graph.adjacency() == (lower + lower.T != 0)).all()


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 8, 16, 17, 32, 36, 49, 62, 63, 64, 100])
def test_graph6_and_sparse6_from_networkx(tmp_path, encode, n):
    expected = [nx.gnp_random_graph(n, density, seed=seed) for seed, density in enumerate([0.5, 0, 1] + [0.1] * 9)]
    content = b"".join(encode(graph, header=n % 3 == 2) for graph in expected)
    for graph, original in zip(read_graphs(save(tmp_path, content)), expected, strict=True):
        assert graph.labels == range(n) and labelled_edges(graph) == edge_set(original.edges)


def test_a_stream_warns_once(tmp_path, caplog):
    graphs = list(read_graphs(save(tmp_path, "&AO\n&AG\n")))
    assert [graph.m for graph in graphs] == [1, 1] and len(caplog.messages) == 1 and "directed" in caplog.text

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from bnbstab.convert import as_graph
from bnbstab.errors import InputError, OptionError
from bnbstab.graph import Graph

MATRIX = [[5, 1, 0], [1, 0, -2], [0, -2, 0]]
PATH = [[0, 1], [1, 2]]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_networkx(caplog, kind):
    original = kind([("a", (1, 2)), ((1, 2), "a"), ((1, 2), 7), (7, 7)])
    nx.set_node_attributes(original, 1, "Weight")
    original.add_node(frozenset(), Weight=3)
    before = original.copy()
    graph = as_graph(original)
    assert (graph.labels, graph.edges().tolist(), graph.weights.tolist()) == (list(original), PATH, [1, 1, 1, 3])
    assert "1 loop" in caplog.text and ("directed" in caplog.text) == original.is_directed()
    assert nx.utils.graphs_equal(original, before)


@pytest.mark.parametrize(("names", "labels"), [("abc", "abc"), ("aab", range(3)), (["a", None, "c"], range(3))])
def test_igraph(caplog, names, labels):
    original = igraph.Graph(3, PATH, directed=True, vertex_attrs={"name": list(names), "cost": [2, 1, 4]})
    graph = as_graph(original, weight="cost")
    assert (list(graph.labels), graph.edges().tolist(), graph.weights.tolist()) == (list(labels), PATH, [2, 1, 4])
    assert "directed" in caplog.text


@pytest.mark.parametrize("empty", [nx.Graph(), igraph.Graph(), [], np.zeros((0, 0)), scipy.sparse.csr_array((0, 0))])
def test_empty_graphs(empty):
    assert as_graph(empty).n == 0


@pytest.mark.parametrize(
    "kind", [list, np.array, np.float32, np.bool_, scipy.sparse.csr_array, scipy.sparse.lil_matrix]
)
def test_matrices(caplog, kind):
    assert as_graph(kind(MATRIX)).edges().tolist() == PATH and "symmetric" not in caplog.text
    assert as_graph(kind(np.triu(MATRIX).tolist())).edges().tolist() == PATH and "not symmetric" in caplog.text


def test_stored_zeros_are_not_edges():
    matrix = scipy.sparse.coo_array(([0, 1, -1, 1], ([0, 0, 0, 1], [1, 2, 2, 2])), shape=(3, 3))
    assert as_graph(matrix).edges().tolist() == [[1, 2]] and matrix.nnz == 4


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.zeros((2, 3)), "square"),
        (scipy.sparse.csr_array((2, 3)), "square"),
        ([[0, np.nan], [1, 0]], "NaN"),
        ([[0, None], [1, 0]], "missing"),
        (scipy.sparse.csr_array([[0, np.nan], [1, 0]]), "NaN"),
        (np.array([["a", "b", "c"]] * 3), "numbers"),
        ([[0, 1], [1]], "equally long"),
        (7, "NetworkX or igraph"),
        ([[0, 1], [1, 2]], "format='matrix' or"),
        (np.array([(0, 1), (1, 2)]), "format='matrix' or"),
        ([(0, 1, 5), (1, 2, 3), (0, 2, 4)], "format='matrix' or"),
        (igraph.Graph.Ring(6).get_adjlist(), "lists of neighbours"),
        (igraph.Graph.Famous("petersen").get_adjlist(), "lists of neighbours"),
        ([(0, 1), (1, None), (2, 3)], "label is missing"),
        ([(0, [1]), (2, 3), (3, 4)], "hashable"),
        (["ab", "bc"], "pairs of vertices"),
        ({"a": "bc"}, "collection of neighbours"),
        ({(0, 1): 2.5}, "collection of neighbours"),
        ({"0": [1], "1": [0]}, "same type"),
        ({"a": [("b", 2)], "b": []}, "carry a weight"),
        ({"source": [0, 1], "target": [1, 2]}, "name columns"),
        (pd.DataFrame({"x": [0.1, 0.2, 0.5], "y": [1.5, 2.5, 0.5]}), "no plain list of edges"),
        (pd.DataFrame({"source": [1, 2, 3], "target": [2, None, 4]}), "label is missing"),
        (pd.DataFrame({"source": [1, 2, 3], "target": ["2", "3", "x"]}), "one type"),
        (pd.DataFrame({"time": [5, 6], "who": [1, 2], "whom": [2, 3]}), "columns="),
        (pd.DataFrame(np.eye(3), index=list("abc"), columns=list("xyz")), "different names"),
        (None, "NoneType"),
    ],
)
def test_not_a_graph(value, message):
    with pytest.raises(InputError, match=message):
        as_graph(value)


NAMED = nx.path_graph("abc")


@pytest.mark.parametrize(
    ("value", "labels"),
    [
        ([(0, 1), (1, 2)], range(3)),
        ([(2, 1), (0, 1), (1, 0)], range(3)),
        ([[5, 6], [6, 7], [7, 6]], [5, 6, 7]),
        ([["a", "b"], ["b", "c"]], "abc"),
        ({(1, 2), (0, 1)}, range(3)),
        (zip("ab", "bc", strict=True), "abc"),
        (NAMED.edges, "abc"),
        (NAMED.edges(data=True), "abc"),
        ([(0, 1, 0.5), (1, 2, 2)], range(3)),
        (np.array([(1, 2), (2, 3), (3, 2)], float), [1, 2, 3]),
        (np.array([(1, 2, 3), (2, 3, 2)]), [1, 2, 3]),
        (((0, 1, 0), (1, 0, 1), (0, 1, 0)), range(3)),
        (NAMED.adj, "abc"),
        ({"a": {"b"}, "b": ("c",)}, "abc"),
        (nx.to_pandas_adjacency(NAMED), "abc"),
        (nx.to_pandas_adjacency(NAMED)[["b", "c", "a"]].astype("Int64"), "abc"),
        (nx.to_pandas_adjacency(NAMED).reset_index(drop=True), "abc"),
        (nx.to_pandas_adjacency(NAMED).to_dict(), "abc"),
        (nx.to_pandas_adjacency(nx.path_graph(3)).rename(columns=str), range(3)),
        (nx.to_pandas_edgelist(NAMED).assign(km=2.5).iloc[:, ::-1], "abc"),
        (pd.DataFrame(NAMED.edges), "abc"),
        (igraph.Graph(PATH).get_adjacency(), range(3)),
    ],
)
def test_containers_and_frames(caplog, value, labels):
    graph = as_graph(value)
    assert (list(graph.labels), graph.edges().tolist()) == (list(labels), PATH) and not caplog.messages


def test_the_columns_of_a_frame():
    frame = pd.DataFrame({"time": [5, 6], "who": [1, 2], "whom": [2, 3]})
    for columns in (("who", "whom"), "2,3", (2, "whom")):
        assert as_graph(frame, columns=columns).labels == [1, 2, 3]


@pytest.mark.parametrize(
    ("labels", "weight", "expected"),
    [
        ("abc", pd.Series({"b": 10, "a": 1, "c": 2}), [1, 10, 2]),
        ([0, 1, 2], {2: 7, 1: 6, 0: 5}, [5, 6, 7]),
        ("abc", pd.Series([3, 4, 5]), [3, 4, 5]),
        ([1, 2, 3], pd.Series([3, 4, 5]), [3, 4, 5]),
        ([2, 0, 1], pd.Series([3, 4, 5]), [5, 3, 4]),
        ([0, 1, 2], pd.Series([3, 5, 4]).sort_values(), [3, 5, 4]),
    ],
)
def test_weights_are_matched_by_label(labels, weight, expected):
    assert as_graph(nx.path_graph(labels), weight=weight).weights.tolist() == expected
    assert Graph(3, labels=labels, weights=weight).weights.tolist() == expected


@pytest.mark.parametrize("index", [["a", "b", "b"], ["a", "b", "z"], [2, 1, 0]])
def test_a_series_with_other_labels(index):
    with pytest.raises(OptionError, match=r"twice|not a vertex"):
        as_graph(NAMED, weight=pd.Series([1, 2, 3], index))


@pytest.mark.parametrize("value", [[(0, 0), (0, 1), (1, 2)], {0: [0, 1], 1: [2]}, np.triu(MATRIX), nx.Graph([(0, 0)])])
def test_loops_are_kept_for_covers(value):
    assert as_graph(value).loops.tolist() == [0]


def test_files_and_graphs_keep_their_weights(tmp_path):
    path = tmp_path / "a"
    path.write_text("p td 3 2\n1 1\n2 3\nn 2 5\n")
    graph = as_graph(path)
    assert as_graph(graph) is graph
    assert as_graph(str(path), weight=None, format="pace").weights.tolist() == [0, 1, 1]
    assert as_graph(graph, weight={1: 9, 2: 1, 3: 7}).weights.tolist() == [0, 1, 7]
    assert graph.weights.tolist() == [0, 5, 1]
    with pytest.raises(OptionError, match="no vertex has the attribute 'cost'"):
        as_graph(path, weight="cost")


@pytest.mark.parametrize("weight", [[0.5, 1, 2], np.array([0.5, 1, 2]), {"a": 0.5, "c": 2, "b": 1}])
def test_given_weights_replace_the_attribute(weight):
    original = nx.path_graph("abc")
    original.nodes["b"]["weight"] = "heavy"
    graph = as_graph(original, weight=weight, complement=True)
    assert (graph.weights.tolist(), graph.denominator, graph.edges().tolist()) == ([1, 2, 4], 2, [[0, 2]])


@pytest.mark.parametrize("graph", [nx.path_graph(3), igraph.Graph(PATH), MATRIX, Graph(3)])
@pytest.mark.parametrize(
    "options", [{"weight": "cost"}, {"weight": [1]}, {"weight": {9: 1}}, {"weight": 3}, {"format": "dimacs"}]
)
def test_options_that_do_not_fit(graph, options):
    with pytest.raises(OptionError):
        as_graph(graph, **options)

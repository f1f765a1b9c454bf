"""The formats that name their vertices: edge lists, CSV, GraphML and GML."""

import igraph
import networkx as nx
import pytest

from bnbstab.formats import read_graph, read_graphs
from file_samples import edge_set, labelled_edges, read, refusal, save

NUMBERS = [(1, 2), (2, 30), (30, 4)]
NAMES = [("New York", "Genève"), ("Genève", "Oslo")]


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("1 2\n2 30\n30 4\n", NUMBERS),
        ("# a\n% b\n1\t2\n2 30 # c\n\n  30   4", NUMBERS),
        ("1 2 0.5 x\n2 30 0,5 y\n30 4 1 z\n", NUMBERS),
        ("1 2 {}\n2 30 {'a': 1, 'b': 2}\n30 4 {'a': 1}\n", NUMBERS),
        ("1, 2\n2, 30\n# c\n30 ,4\n,\n", NUMBERS),
        ("sep=;\n1;2;0,5\n2;30;1,5\n30;4;\n", NUMBERS),
        ('"Source","Target"\n"1","2"\n"2","30"\n"30","4"\n', NUMBERS),
        (",weight,target,source\n0,9,2,1\n1,9,30,2\n2,9,4,30\n", NUMBERS),
        ("FromNodeId\tToNodeId\n1\t2\n2\t30\n30\t4\n", NUMBERS),
        ("left right\n1 2\n2 30\n30 4\n", NUMBERS),
        ("1 2\n2\u00a030\n30 4\u00a0\n", NUMBERS),
        ("from;to\nNew York;Genève\nGenève;Oslo\n", NAMES),
        ("from;to\nNew York;Genève\nGenève;Oslo\n".encode("cp1252"), NAMES),
        ("city1,city2\nNew York,Genève\nGenève,Oslo\n", NAMES),
        ("here,there,km\nNew York,Genève,6200\nGenève,Oslo,1550\n", NAMES),
        ("New York\tGenève\nGenève\tOslo\n", NAMES),
        ('"New York" Genève\nGenève Oslo\n', NAMES),
        ('"a, b",c\nc,d\n', [("a, b", "c"), ("c", "d")]),
        ("c d\nd e\ne p\np n\n", ["cd", "de", "ep", "pn"]),
        ("a b\n", ["ab"]),
        (f"-5 0\n0 {10**17}\n{10**30} 0\n", [(-5, 0), (0, 10**17), (0, 10**30)]),
        ("3 4\n1 2\n2 3\n", [(3, 4), (1, 2), (2, 3)]),
        ("2 2\n1 7\n7 2\n", [(1, 7), (7, 2)]),
    ],
)
def test_edge_lists(tmp_path, content, edges):
    graph = read(tmp_path, content)
    assert labelled_edges(graph) == edge_set(edges) and set(graph.labels) == set().union(*edges)


@pytest.mark.parametrize(
    ("content", "labels", "m"),
    [
        ("3 3\n1 2\n2 3\n3 1\n", [1, 2, 3], 3),
        ("4 2\n1,2\n2,3\n", [1, 2, 3, 4], 2),
    ],
)
def test_a_header_of_counts(tmp_path, content, labels, m):
    graph = read(tmp_path, content)
    assert (list(graph.labels), graph.m) == (labels, m)


def test_a_name_late_in_a_long_list_of_integers(tmp_path):
    content = "".join(f"{v} {v + 1}\n" for v in range(100_000)) + "0 hub\n"
    assert refusal(tmp_path, content).startswith("line 100001: 'hub' looks like a slip")
    graph = read(tmp_path, content, as_written=True)
    assert (graph.n, graph.m) == (100_002, 100_001) and frozenset(["0", "hub"]) in labelled_edges(graph)


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ";"])
@pytest.mark.parametrize("label", [int, lambda v: v * 10**9 - 5, "v{}".format])
def test_edge_lists_from_networkx(tmp_path, delimiter, label):
    expected = nx.relabel_nodes(nx.gnp_random_graph(30, 0.2, seed=2), label)
    nx.write_edgelist(expected, tmp_path / "a", delimiter=delimiter)
    assert labelled_edges(read_graph(tmp_path / "a")) == edge_set(expected.edges)


@pytest.mark.parametrize(("write", "oracle"), [(nx.write_graphml, nx.read_graphml), (nx.write_gml, nx.read_gml)])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_graphml_and_gml_from_networkx(tmp_path, caplog, write, oracle, kind):
    original = kind(nx.relabel_nodes(nx.gnp_random_graph(12, 0.3, seed=3), "é {}".format))
    nx.set_node_attributes(original, {node: {"weight": 1, "cost": 1} for node in original})
    original.add_node("alone", weight=2.5, cost=4)
    write(original, tmp_path / "a")
    graph, expected = read_graph(tmp_path / "a"), oracle(tmp_path / "a")
    assert graph.labels == list(expected) and labelled_edges(graph) == edge_set(expected.edges())
    assert (graph.weights.tolist(), graph.denominator) == ([2] * 12 + [5], 2)
    assert read_graph(tmp_path / "a", weight="cost").weights.tolist() == [1] * 12 + [4]
    assert ("directed" in caplog.text) == expected.is_directed()


@pytest.mark.parametrize("format", ["graphml", "gml"])
def test_graphml_and_gml_from_igraph(tmp_path, format):
    igraph.Graph(4, [(0, 1), (0, 1), (1, 2)], vertex_attrs={"weight": [1, 2, 3, 1e15]}).write(
        str(tmp_path / "a"), format
    )
    graph = read_graph(tmp_path / "a")
    assert (graph.edges().tolist(), graph.weights.tolist()) == ([[0, 1], [1, 2]], [1, 2, 3, 10**15])


def test_nested_and_repeated_graphml(tmp_path):
    key = '<key id="k" attr.name="weight"><default>3</default></key>'
    nested = '<graph><node id="a"><graph><node id="b"/></graph></node><edge source="a" target="b"/></graph>'
    first, second = read_graphs(save(tmp_path, f"<graphml>{key}{nested}<graph/></graphml>"))
    assert (first.labels, first.m, first.weights.tolist(), second.n) == (["a", "b"], 1, [3, 3], 0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<graphml><graph>\n<node id="a"/>\n<edge source="a" target="b"/></graph></graphml>', "ends at 'b'"),
        ('<graphml><graph>\n<node id="a"/><node id="a"/></graph></graphml>', "a second <node>"),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", "hyperedges"),
        ('<graphml><graph>\n<node id="a"/>', "cut off"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entities"),
        ("graph [\nnode [ id 1 ]\nnode [ id ? ]\n]", "line 3"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "Unknown target"),
        ("graph [ node 1 ]", "not a list"),
    ],
)
def test_damaged_graphml_and_gml(tmp_path, content, message):
    assert message in refusal(tmp_path, content)

"""The formats that name their vertices: edge lists, CSV, GraphML and GML."""

import igraph
import networkx as nx
import pytest

from bnbstab.formats import read_graph, read_graphs
from test_formats_support import edge_set, labelled_edges, read, refusal, save

NUMBERS = [(1, 2), (2, 30), (30, 4)]
NAMES = [("New York", "Genève"), ("Genève", "Oslo")]
CHAIN = "".join(f"{v} {v + 1}\n" for v in range(1, 12))


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("1 2\n2 30\n30 4\n", NUMBERS),
        ("# a\n% b\n1\t2\n2 30 # c\n\n  30   4", NUMBERS),
        ("1 2 0.5 x\n2 30 0,5 y\n30 4 1 z\n", NUMBERS),
        ("1 2\n2 30 0.5\n30 4\n", NUMBERS),
        ("1 2 {}\n2 30 {'a': 1, 'b': 2}\n30 4 {'a': 1}\n", NUMBERS),
        ("1, 2\n2, 30\n# c\n30 ,4\n,\n", NUMBERS),
        ("sep=;\n1;2;0,5\n2;30;1,5\n30;4;\n", NUMBERS),
        ('"Source","Target"\n"1","2"\n"2","30"\n"30","4"\n', NUMBERS),
        (",weight,target,source\n0,9,2,1\n1,9,30,2\n2,9,4,30\n", NUMBERS),
        ("FromNodeId\tToNodeId\n1\t2\n2\t30\n30\t4\n", NUMBERS),
        ("Roads,2024\n,\nsource,target\n1,2\n2,30\n30,4\n", NUMBERS),
        ("a,é,1\n".encode() + b"\xc3\xa9,b,\xff\n", ["aé", "éb"]),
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
        ("v1 v2\nv3 v4\n", [("v1", "v2"), ("v3", "v4")]),
        ("1 2\n2 3\n3 01\n", ["12", "23", ("3", "01")]),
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
        ("4 2\n1 2\n2 3\n", [1, 2, 3, 4], 2),
        ("4 2\n0 1\n1 2\n", [0, 1, 2, 3], 2),
        ("3 3\n1 2\n2 3\n3 1\n", [1, 2, 3], 3),
        ("4 2\n1,2\n2,3\n", [1, 2, 3, 4], 2),
        ("3 1\na b\n", ["a", "b", "(isolated 1)"], 1),
    ],
)
def test_a_header_of_counts(tmp_path, content, labels, m):
    graph = read(tmp_path, content)
    assert (list(graph.labels), graph.m) == (labels, m)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("1 2\n2 2\n", "dropped 1 loop"),
        ("# Directed graph\n1 2\n2 3\n3 1\n", "directed"),
        ("1 2\n2 3\n3 l\n", "line 3: 'l' is read as a label among numbers"),
        ("1 2\n2 3\n3 1.0\n", "line 3: '1.0' and '1' are read as two vertices"),
        ("3 4\n1 2\n2 3\n", "line 1 is read as an edge"),
        ("3 2\n1 2\n2 1\n2 3\n3 2\n", "line 1 is read as an edge"),
        ("a,#b\n#b,c\n", "like '#b' is a comment"),
        ("a \u00e9\na e\u0301\n", "two vertices"),
        ("who,whom\nAda,Bob\n", "line 1 is read as an edge"),
    ],
)
def test_doubts_are_reported(tmp_path, caplog, content, warning):
    read(tmp_path, content)
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n2 3\n3\n", "line 3: an edge needs two labels"),
        ("a,b\nb,c\n,c\n", "line 3: an edge needs two labels"),
        ("1 2\n2 3\n3 4 5 6\n", "line 3: 4 fields, but line 2 has 2"),
        ("Oslo Bern\nNew York Oslo\n", "line 1: 2 fields, but line 2 has 3"),
        ("a -> b\nb -> c\n", "'->' does not look like a vertex"),
        ('a,b\n"b,c\n', "line 2: the quotation marks"),
        ("1,2\n#N/A,3\n", "line 2: '#N/A' is a spreadsheet error"),
        ("source,target\n", "no edge"),
        ("source,target\na,b\nsource,target\n", "line 3: 'source' is both"),
        (f"12 30\n{CHAIN}", "but 11 follow"),
        ("% bip unweighted\n0 1\n1 2\n", "bipartite"),
    ],
)
def test_ambiguous_edge_lists(tmp_path, content, message):
    assert message in refusal(tmp_path, content)


def test_naming_the_format_settles_doubts(tmp_path):
    assert read(tmp_path, "1 2\n2 3\n3 4 5 6\n", format="edgelist").m == 3
    assert read(tmp_path, f"12 30\n{CHAIN}", format="edgelist").m == 12


def test_a_name_late_in_a_long_list_of_integers(tmp_path):
    graph = read(tmp_path, "".join(f"{v} {v + 1}\n" for v in range(60_000)) + "0 hub\n")
    assert (graph.n, graph.m) == (60_002, 60_001) and frozenset(["0", "hub"]) in labelled_edges(graph)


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
        ('<graphml><graph>\n<node id="a"/>\n<edge source="a" target="b"/></graph></graphml>', "line 3: the edge ends"),
        ('<graphml><graph>\n<node id="a"/><node id="a"/></graph></graphml>', "line 2: a second <node>"),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", "line 2: the element 'hyperedge'"),
        ('<graphml><graph>\n<node id="a"/>', "cut off"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entities"),
        ('<?xml version="1.0" encoding="none"?><graphml/>', "encoding"),
        ("graph [\nnode [ id 1 ]\nnode [ id ? ]\n]", "line 3: not valid GML"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "undefined target"),
        ("graph [ node 1 ]", "wrong structure"),
    ],
)
def test_damaged_graphml_and_gml(tmp_path, content, message):
    assert message in refusal(tmp_path, content)

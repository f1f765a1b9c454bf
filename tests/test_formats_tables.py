"""Telling edge lists, matrices and lists of neighbours apart, and the flags that settle it."""

import itertools
import logging
import subprocess
import sys

import networkx as nx
import pytest

from bnbstab.errors import OptionError
from bnbstab.formats.tables import neighbours
from test_formats_support import edge_set, labelled_edges, read, refusal, save

GRAPH = nx.circulant_graph(9, [1, 3])
EDGES = sorted(GRAPH.edges)
NAME = ["ant", "bee", "cow", "doe", "elk", "fox", "gnu", "hen", "jay"]
NAMED = nx.relabel_nodes(GRAPH, NAME.__getitem__)
UNEVEN = nx.Graph([*EDGES[:-3], (0, 4)])


def rows(pattern, header=""):
    """A line for each edge: its ends as numbers u and v and as names a and b, and its position i."""
    lines = (
        pattern.format(u=u, v=v, a=NAME[u], b=NAME[v], i=i, j=i + 1, w=i * 7 % 5) for i, (u, v) in enumerate(EDGES)
    )
    return header + "".join(f"{line}\n" for line in lines)


def matrix(delimiter, one="1", zero="0", diagonal=None, named=False, end="", graph=GRAPH):
    def cell(u, v):
        return one if graph.has_edge(u, v) else diagonal if u == v and diagonal else zero

    return "".join(delimiter.join([NAME[u]] * named + [cell(u, v) for v in range(9)]) + f"{end}\n" for u in range(9))


def lists(pattern, separator, graph=GRAPH):
    return "".join(pattern.format(v, separator.join(map(str, graph[v])), d=len(graph[v])) + "\n" for v in graph)


CLEAR = {
    "a third column": (rows("{u} {v} {w}"), GRAPH),
    "a time last": (rows("{u} {v} 1 17000000{i:02}"), GRAPH),
    "a kind last": (rows("{a},{b},road"), NAMED),
    "a row number": (rows("{j},{u},{v}", "id,node1,node2\n"), GRAPH),
    "a row number under #": (rows("{j},{a},{b}", "#,source,target\n"), NAMED),
    "a family first": (rows("f{w}\t{a}\t{b}\t0.25", "FID\tID1\tID2\tKinship\n"), NAMED),
    "a time under a comment": (rows("{i}00 {u} {v}", "# t i j\n"), GRAPH),
    "scores in pairs": (rows("{a},{b},{w},{w}", "gene,partner,score1,score2\n"), NAMED),
    "row names": (rows('"{j}" "{a}" "{b}"', '"from" "to"\n'), NAMED),
    "an unnamed weight": (rows("{u} {v} {w}", "source target\n"), GRAPH),
    "a header above like pairs": ("node1 node2\nv0 v1\nv1 v2\n", nx.path_graph(["v0", "v1", "v2"])),
    "one column of floats": (rows("{u},{v}.0"), GRAPH),
    "numbered names": (rows("{a},{b}", "0,1\n"), NAMED),
    "the order": (rows("{u} {v}", "9\n"), GRAPH),
    "the order and the size": (rows("{u} {v}", "9\n18\n"), GRAPH),
    "a path with weights": ("0 1 4\n1 2 1\n2 3 3\n3 4 2\n", nx.path_graph(5)),
    "a star with weights": ("0 1 3\n0 2 1\n0 3 2\n0 4 2\n", nx.star_graph(4)),
    "a triangle with weights": ("0 1 2\n1 2 0\n0 2 1\n".replace(" 0\n", " 5\n"), nx.complete_graph(3)),
    "two sides": ("".join(f"{u} {v} {u + 1}\n" for u in range(3) for v in (3, 4)), nx.complete_bipartite_graph(3, 2)),
    "a matrix under its order": ("9\n" + matrix(" "), GRAPH),
    "a matrix under its shape": ("9 9\n" + matrix(" "), GRAPH),
    "a matrix of bits": ("9\n" + matrix(""), GRAPH),
    "a matrix with trailing commas": (matrix(",", end=","), GRAPH),
    "a matrix of crosses": (f";{';'.join(NAME)}\n" + matrix(";", "x", "", named=True), NAMED),
    "a matrix from R": (" ".join(NAME) + "\n" + matrix(" ", "TRUE", "FALSE", "NA", named=True), NAMED),
    "a matrix under V1": (f",{','.join(f'V{v}' for v in range(1, 10))}\n" + matrix(",", named=True), NAMED),
    "a matrix under capitals": (f",{','.join(NAME).upper()}\n" + matrix(",", named=True), NAMED),
    "a matrix of lengths": (matrix("\t", "2,5", "0,0"), GRAPH),
    "a size line without a banner": (rows("{u} {v} 1", "9 9 18\n"), GRAPH),
    "lists from pandas": (",0,1,2,3\n" + lists("{},{}", ","), GRAPH),
    "lists from nauty": ("\nGraph 1, order 9.\n" + lists("  {} : {};", " "), GRAPH),
    "even lists": (lists("{} {}", " "), GRAPH),
    "uneven lists": (lists("{} {}", " ", UNEVEN), UNEVEN),
    "lists under counts": ("9 18\n" + lists("{} {}", " "), GRAPH),
    "lists with degrees": (lists("{} {d} {}", " ", UNEVEN), UNEVEN),
    "lists after colons": (lists("{}: {}", " ", NAMED), NAMED),
    "lists in brackets": (lists("{} : [{}]", ", "), GRAPH),
    "lists after a tab": (lists("{}\t{}", ","), GRAPH),
    "lists in a cell": ("animal,rivals\n" + lists("{},{}", ";", NAMED), NAMED),
}


@pytest.mark.parametrize("kind", CLEAR)
def test_what_a_file_shows_is_read_without_a_warning(tmp_path, caplog, kind):
    content, expected = CLEAR[kind]
    graph = read(tmp_path, content)
    assert labelled_edges(graph) == edge_set(expected.edges) and set(graph.labels) == set(expected)
    assert not caplog.messages


# The content, whether it is refused, the flag that the message names, and the keywords that settle it.
DOUBTFUL = {
    "a time first": (rows("17000000{i:02} {u} {v}"), True, "--columns 2,3", {"columns": (2, 3)}),
    "a date first": (rows("2024-01-{j:02},{a},{b}"), True, "--columns 2,3", {"columns": "2,3"}),
    "seconds first": (rows("{j}00 {u} {v}"), False, "--columns 2,3", {"columns": (2, 3)}),
    "a layer first": (rows("1 {u} {v} 1"), True, "--columns 2,3", {"columns": (2, 3)}),
    "a kind between": (rows("{a}\tbinds\t{b}"), True, "--columns 1,3", {"columns": (1, 3)}),
    "a length between": (rows("{u} {j}.5 {v}"), True, "--columns", {"columns": (1, 3)}),
    "a row number": (rows("{j} {a} {b}"), True, "--columns 2,3", {"columns": (2, 3)}),
    "an id": (rows("e{i},{a},{b}", "key,who,whom\n"), False, "--columns 2,3", {"columns": ("who", "WHOM")}),
    "families": (rows("0 {a} 0 {b}", "#FID1 IID1 FID2 IID2\n"), True, "--columns 2,4", {"columns": "IID1,IID2"}),
    "own families": (rows("{a} {a} {b} {b} 0.5", "FID1 IID1 FID2 IID2 K\n"), True, "--columns", {"columns": (2, 4)}),
    "a header of words": (rows("{a} {b}", "hunter prey\n"), False, "--header", {"header": True}),
    "cut off or not": (rows("{u} {v}", "9 40\n"), True, "--header", {"header": True}),
    "one-way lists": ("".join(f"{v} {(v + 1) % 9} {(v + 3) % 9}\n" for v in GRAPH), False, "--format adjlist", None),
}


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_doubt_names_the_flag_that_settles_it(tmp_path, caplog, kind):
    content, is_refused, flag, options = DOUBTFUL[kind]
    assert flag in (refusal(tmp_path, content) if is_refused else read(tmp_path, content) and caplog.text)
    caplog.clear()
    graph = read(tmp_path, content, **options or {"format": "adjlist"})
    assert labelled_edges(graph) in (edge_set(GRAPH.edges), edge_set(NAMED.edges)) and graph.n == 9
    assert len(caplog.messages) == (kind == "cut off or not")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (matrix(",")[:-36], "7 rows and 9 columns"),
        (f",{','.join(NAME)}\n" + matrix(",", named=True)[:-22], "8 rows and 10 columns"),
        (f",{','.join(NAME)}\n" + matrix(",", "WAHR", "FALSCH", named=True), "'FALSCH' is not a number"),
        (f",{','.join('abcdefghi')}\n" + matrix(",", named=True), "different names"),
        (matrix(" ", "inf", "0"), "matrix"),
        (lists("{1}", " ", nx.relabel_nodes(GRAPH, {}, copy=True)), "does not name"),
        ("0.5 1.25\n2.5 0.75\n1.5 3.5\n4.5 0.25\n", "coordinates"),
        (" ".join(str(u) for u, _ in EDGES) + "\n" + " ".join(str(v) for _, v in EDGES), "transpose"),
        (rows("{u} {v}", "18\n"), "could count the vertices or the edges"),
        (rows("{u} {v}", "9\n20\n"), "cut off"),
    ],
    ids=range(10),
)
def test_tables_that_are_no_graph(tmp_path, content, message):
    assert message in refusal(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("".join(f"{u} {v} {int(GRAPH.has_edge(u, v))}\n" for u, v in itertools.combinations(GRAPH, 2)), "every pair"),
        (matrix(" ", "0.9", "0.1", "1"), "--format matrix"),
        (f",{','.join(NAME)}\n" + matrix(",", "0.9", "0.1", "1", named=True), "the graph is complete"),
        (f"Rivals,\n,{','.join(NAME)}\n" + matrix(",", named=True), "skipped as a title"),
        (rows("{a},{b}", "from,to\n") + "ant,NA\n", "missing value"),
        (
            rows("{a} {b} ant").replace("ant ", "owl ").replace(" ant\n", " yak\n") + "yak owl bee\n",
            "holds vertices too",
        ),
        (rows("{u} {v}", "# Nodes: 12 Edges: 18\n"), "promises 12 vertices"),
        ("% sym unweighted\n% 3 4 4\n1 2\n2 3\n", "cut off"),
        ("0,1\n1,2\n1,3\n2,3\n", "may be a header"),
        (rows("edge({u},{v})."), "part of one"),
        ("".join(f"{v} {NAME[v]}\n" for v in GRAPH) + "#\n" + rows("{u} {v}"), "one table followed another"),
        ("9 18\n" + "".join(f"{v} {v + 20}\n" for v in GRAPH) + rows("{u} {v}"), "a row for each of 9 vertices"),
        (rows("{u} {v} 1", "12 18 1\n"), "may count vertices and edges"),
        (rows("{u} {v}") + "-1 -1\n", "marks the end"),
        (rows("{u} {v}").replace("\n", " "), "a line of its own"),
        (rows("{a},{b},1", "from,to,connected\n") + "ant,cow,0\n", "'connected' denies it"),
        (rows("{u},{w},{v},{w}", "x1,y1,x2,y2\n"), "pairs 'x1' with 'x2'"),
        ("id,node1,node2\n", "may be a header"),
        (rows("{j},{u},{v}", "id,node1,node2\n") + "Total,45,99\n", "line 20: 'Total,45,99' is read as an edge"),
        (rows("{j},{u},{v}", "Roads,Ends,\nid,node1,node2\n"), "line 1 is skipped as a title"),
        (rows("{j},{u}", "id,node\n"), "numbers the rows"),
        (rows("{a},{b}") + "ANT,bee\n", "'ANT' and 'ant' are read as two vertices"),
    ],
    ids=lambda value: value[:20],
)
def test_doubts_about_the_whole_table(tmp_path, caplog, content, warning):
    assert warning in (refusal(tmp_path, content) if "--" in warning else read(tmp_path, content) and caplog.text)


@pytest.mark.parametrize(
    "comment", ["% sym unweighted\n% 2 5 5\n", "# type: sparse\n# nnz: 2\n# rows: 5\n# columns: 5\n"]
)
def test_a_count_of_vertices_in_a_comment(tmp_path, caplog, comment):
    graph = read(tmp_path, f"{comment}1 2\n2 4\n")
    assert (graph.labels, graph.edges().tolist()) == (range(1, 6), [[0, 1], [1, 3]]) and not caplog.messages


def test_a_header_can_be_denied(tmp_path):
    assert read(tmp_path, "3 2\n1 2\n2 1\n", header=False).m == 2
    assert read(tmp_path, "source,target\na,b\n", header=False).n == 4


def test_a_matrix_by_name_with_and_without_a_header(tmp_path):
    content = "0 2 3\n2 0 0\n3 0 0\n"
    assert read(tmp_path, content, format="matrix").edges().tolist() == [[0, 1], [0, 2]]
    assert read(tmp_path, content, format="matrix", header=True).labels == [2, 3]
    assert "square" in refusal(tmp_path, rows("{u} {v}"), format="matrix")


def test_a_long_edge_list_is_not_held_as_lists(tmp_path, monkeypatch):
    """Its opening repeats no vertex, and so could be that of lists of neighbours."""
    monkeypatch.delattr(neighbours, "_plain_rows")
    content = "".join(f"{v % 5000} {v + 5000} {v + 10**6}\n" for v in range(6000))
    assert read(tmp_path, content).m == 6000


def test_columns_far_into_a_long_file(tmp_path):
    content = "".join(f"{17 * 10**8 + v} {v} {v + 1}\n" for v in range(40_000))
    assert "--columns 2,3" in refusal(tmp_path, content)
    assert list(read(tmp_path, content, columns=(2, 3)).labels) == list(range(40_001))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("a,b,c\n1,2,3\n", {"columns": "a,d"}, "no column is named 'd'"),
        ("a,b,c\n1,2,3\n", {"columns": (1, 4)}, "no column 4"),
        ("a,b,c\n1,2,3\n", {"columns": (0, 1)}, "no column 0"),
        ("a,b,c\n1,2,3\n", {"columns": ("a", 1)}, "both ends"),
        ("a,a,c\n1,2,3\n", {"columns": "a,c"}, "several columns"),
        ("a,b,c\n1,2,3\n", {"columns": "a"}, "two different"),
        ("a,b,c\n1,2,3\n", {"columns": "a,b", "header": False}, "without a header"),
        ("a,b,c\n1,2,3\n", {"columns": "a,b", "format": "matrix"}, "in an edge list"),
        ("p edge 2 1\ne 1 2\n", {"header": True}, "belong to a table"),
    ],
)
def test_options_that_do_not_fit(tmp_path, content, options, message):
    with pytest.raises(OptionError, match=message):
        read(tmp_path, content, **options)


def test_the_log_says_how_a_file_was_read(tmp_path, caplog):
    caplog.set_level(logging.INFO, "bnbstab")
    read(tmp_path, matrix(",", named=True))
    read(tmp_path, "p edge 2 1\nn 1 4\ne 1 2\n")
    assert [message.partition(": ")[2] for message in caplog.messages] == [
        "read as an adjacency matrix with names on its rows: 9 vertices, 18 edges, no weights",
        "read as DIMACS: 2 vertices, 1 edge, vertex weights",
    ]


def test_a_doubt_reaches_a_program_that_keeps_no_log(tmp_path):
    program = "import sys, bnbstab; [bnbstab.read_graph(path) for path in sys.argv[1:]]"
    paths = save(tmp_path, rows("{j}00 {u} {v}"), "doubtful"), save(tmp_path, "1 1\n1 2\n", "looped")
    said = subprocess.run([sys.executable, "-c", program, *paths], capture_output=True, text=True).stderr
    assert "--columns 2,3" in said and "looped" not in said

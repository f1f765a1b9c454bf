"""Telling edge lists, matrices and lists of neighbours apart, and the flags that settle it."""

import itertools
import logging

import networkx as nx
import pytest

from bnbstab.cli.main import run
from bnbstab.errors import OptionError
from bnbstab.formats.tables import sheet
from file_samples import edge_set, labelled_edges, read, refusal, save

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
    "a title": (rows("{j},{u},{v}", "Roads,Ends,\n\nid,node1,node2\n"), GRAPH),
    "a title above a matrix": (f"Rivals,\n,{','.join(NAME)}\n" + matrix(",", named=True), NAMED),
    "a separator after each cell": (rows("{a};{b};", "From;To;\n") + ";;\n;;\n", NAMED),
    "a long path with weights": ("".join(f"{v} {v + 1} {v % 4 + 1}\n" for v in range(30)), nx.path_graph(31)),
    "hashtags": ("from,to\n#a,b\n# a remark\nb,Room # 1\n", nx.path_graph(["#a", "b", "Room # 1"])),
    "a hashtag first": ("#a,b\nb,c\n", nx.path_graph(["#a", "b", "c"])),
    "codes under words": ("student,course\ns1,c1\ns2,c1\n", nx.path_graph(["s1", "c1", "s2"])),
    "accents in two forms": ("from,to\n\u00e9,a\ne\u0301,b\n", nx.path_graph("a\u00e9b")),
    "a third column": (rows("{u} {v} {w}"), GRAPH),
    "a time last": (rows("{u} {v} 1 17000000{i:02}"), GRAPH),
    "a kind last": (rows("{a},{b},road"), NAMED),
    "a row number": (rows("{j},{u},{v}", "id,node1,node2\n"), GRAPH),
    "a row number under #": (rows("{j},{a},{b}", "#,source,target\n"), NAMED),
    "a family first": (rows("f\t{a}\t{b}\t0.25", "FID\tID1\tID2\tYears\n"), NAMED),
    "a time under a comment": (rows("{i}00 {u} {v}", "# t i j\n"), GRAPH),
    "scores in pairs": (rows("{a},{b},{w},{w}", "gene,partner,score1,score2\n"), NAMED),
    "row names": (rows('"{j}" "{a}" "{b}"', '"from" "to"\n'), NAMED),
    "a header above like pairs": ("node1 node2\nv0 v1\nv1 v2\n", nx.path_graph(["v0", "v1", "v2"])),
    "one column of floats": (rows("{u},{v}.0"), GRAPH),
    "numbered names": (rows("{a},{b}", "0,1\n"), NAMED),
    "the order": (rows("{u} {v}", "9\n"), GRAPH),
    "the order and the size": (rows("{u} {v}", "9\n18\n"), GRAPH),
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
    "lists after colons": (lists("{}: {}", " ", NAMED), NAMED),
    "lists in brackets": (lists("{} : [{}]", ", "), GRAPH),
}


@pytest.mark.parametrize("kind", CLEAR)
def test_what_a_file_shows_is_read_without_a_warning(tmp_path, caplog, kind):
    content, expected = CLEAR[kind]
    graph = read(tmp_path, content)
    assert labelled_edges(graph) == edge_set(expected.edges) and set(graph.labels) == set(expected)
    assert not caplog.messages


@pytest.mark.parametrize(
    ("content", "expected", "header"),
    [
        (",0,1,2,3\n" + lists("{},{}", ","), GRAPH, True),
        ("\nGraph 1, order 9.\n" + lists("  {} : {};", " "), GRAPH, True),
        ("9 18\n" + lists("{} {}", " "), GRAPH, True),
        ("animal,rivals\n" + lists("{},{}", ";", NAMED), NAMED, True),
        (lists("{} {}", " "), GRAPH, None),
        (lists("{} {}", " ", UNEVEN), UNEVEN, None),
        (lists("{} {d} {}", " ", UNEVEN), UNEVEN, None),
        (lists("{}\t{}", ","), GRAPH, None),
        (lists('{},"[{}]"', ", "), GRAPH, None),
        ("".join(f"{v} {(v + 1) % 9} {(v + 3) % 9}\n" for v in GRAPH), GRAPH, None),
    ],
    ids=range(10),
)
def test_lists_of_neighbours_are_declared(tmp_path, content, expected, header):
    assert refusal(tmp_path, content)
    assert (
        not header
        or "header=True" in refusal(tmp_path, content, format="adjlist")
        or "colon" in refusal(tmp_path, content, format="adjlist")
    )
    assert labelled_edges(read(tmp_path, content, format="adjlist", header=header)) == edge_set(expected.edges)


# The content, and the keywords that settle it. The message must name the first of them.
OPEN = {
    "a time first": (rows("17000000{i:02} {u} {v}"), {"columns": (2, 3)}),
    "a date first": (rows("2024-01-{j:02},{a},{b}"), {"columns": "2,3"}),
    "seconds first": (rows("{j}00 {u} {v}"), {"columns": (2, 3)}),
    "a layer first": (rows("1 {u} {v} 1"), {"columns": (2, 3)}),
    "a kind between": (rows("{a}\tbinds\t{b}"), {"columns": (1, 3)}),
    "a length between": (rows("{u} {j}.5 {v}"), {"columns": (1, 3)}),
    "a row number": (rows("{j} {a} {b}"), {"columns": (2, 3)}),
    "a row number before numbers": (rows("{i} {u} {v}"), {"columns": (2, 3)}),
    "an id": (rows("e{i},{a},{b}", "key,who,whom\n"), {"columns": ("who", "WHOM")}),
    "a header of words": (rows("{a} {b}", "hunter prey\n"), {"header": True}),
    "cut off or not": (rows("{u} {v}", "9 40\n"), {"header": True}),
    "a score": (rows("{a},{b},0.{j}", "id1,id2,kinship\n"), {"format": "edgelist"}),
    "intervals": (rows("{u},{v}", "start,end\n"), {"columns": "start,end"}),
    "coordinates": (rows("{u},{v}", "x,y\n"), {"radius": None, "format": "edgelist"}),
    "rows that are denied": (rows("{a},{b},1", "from,to,real\n") + "ant,cow,0\n", {"above": 0}),
    "every pair": (
        "".join(f"{u} {v} {2 + GRAPH.has_edge(u, v)}\n" for u, v in itertools.combinations(GRAPH, 2)),
        {"above": 2},
    ),
    "scores": (matrix(" ", "0.9", "0.1", "1"), {"above": 0.5}),
    "scores with names": (f",{','.join(NAME)}\n" + matrix(",", "1", "7", "0", named=True), {"below": 2}),
    "weights above a matrix": ("5 3 5 7 1 2 2 4 9\n" + matrix(" "), {"header": False}),
}


@pytest.mark.parametrize("kind", OPEN)
def test_what_could_mean_two_problems_names_the_keyword_that_settles_it(tmp_path, caplog, kind):
    content, options = OPEN[kind]
    assert f"{next(iter(options))}=" in refusal(tmp_path, content)
    graph = read(tmp_path, content, **options)
    assert labelled_edges(graph) in (edge_set(GRAPH.edges), edge_set(NAMED.edges)) and graph.n == 9
    assert not caplog.messages


def test_a_refusal_shows_the_first_rows_and_speaks_of_flags_in_a_command(tmp_path, capsys):
    assert run(["solve", str(save(tmp_path, "hunter,prey\nfox,hen\nhen,ant\n"))]) == 2
    assert "--header or --no-header. The table begins 'hunter | prey' / 'fox | hen'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("row", "looks"),
    [
        ("ant,NA", "a missing value"),
        ("#N/A,ant", "a missing value"),
        ("ANT,bee", "another spelling of 'ant'"),
        ("bee,ant.", "another spelling of 'ant'"),
        ("# gone, for now", "a comment"),
        ("from,to", "a second header"),
        ("ant,bee;cow", "a list"),
        ("(ant,bee)", "part of a name"),
        ("ant,0.5", "a coordinate, a score or a price"),
    ],
)
def test_unlikely_labels_are_refused_unless_taken_as_written(tmp_path, row, looks):
    content = rows("{a},{b}", "from,to\n") + row
    assert refusal(tmp_path, content).startswith("line 20: ") and f"looks like {looks}" in refusal(tmp_path, content)
    assert frozenset(map(str.strip, row.split(","))) in labelled_edges(read(tmp_path, content, as_written=True))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (matrix(",")[:-36], "no square matrix"),
        (f",{','.join(NAME)}\n" + matrix(",", named=True)[:-22], "'jay' names only a column"),
        (f",{','.join(NAME)}\n" + matrix(",", "WAHR", "FALSCH", named=True), "'FALSCH' in 'ant' is not a number"),
        (f",{','.join('abcdefghi')}\n" + matrix(",", named=True), "different names"),
        ("0.5 1.25\n2.5 0.75\n1.5 3.5\n4.5 0.25\n", "a coordinate"),
        (" ".join(str(u) for u, _ in EDGES) + "\n" + " ".join(str(v) for _, v in EDGES), "columns="),
        (rows("{u} {v}", "18\n"), "counts the vertices"),
        (rows("{u} {v}", "9\n20\n"), "cut off"),
        ("% sym unweighted\n% 3 4 4\n1 2\n2 3\n", "cut off"),
        ("0,1\n1,2\n1,3\n2,3\n", "header="),
        ("4 2\n1 2\n2 3\n", "header="),
        ("v1 v2\nv3 v4\nv4 v5\n", "header="),
        ("".join(f"{v} {NAME[v]}\n" for v in GRAPH) + "#\n" + rows("{u} {v}"), "a slip among numbers"),
        ("1 2\n2 3\n3 01\n", "another spelling of '1'"),
        (rows("{u} {v}") + "-1 -1\n", "mark the end"),
        (rows("{j},{u},{v}", "id,node1,node2\n") + "Total,45,99\n", "line 20: 'Total' looks like a sum"),
        (rows("{a} {b}") + "#ant bee\n", "could be a comment or a row"),
        ("a,b\nb,c\nsource,target\nc,d\n", "line 3: rows stand above this header"),
        ("1 2\n2 3\n3\n", "line 3: this row has fewer cells"),
        ("a,b\nb,c\nc,d\nd,\n", "line 4: a label is missing"),
        ("source target\na b 1\nb c 2\n", "more cells than the 2 names"),
        ('a,b\nb,"c\nc,d\nd,e"\n', "line 2: a quotation mark"),
        ("source,target\n", "no row"),
        ("name,ash,elm\n", "columns="),
        ("% bip unweighted\n0 1\n1 2\n", "bipartite"),
    ],
    ids=lambda value: value[:12],
)
def test_tables_that_are_no_graph(tmp_path, content, message):
    assert message in refusal(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "options"),
    [("% sym unweighted\n% 2 5 5\n1 2\n2 4\n", {}), ("5 2\n1 2\n2 4\n", {"header": True}), ("5 2\n1 2 7\n2 4 7\n", {})],
)
def test_a_count_of_vertices(tmp_path, content, options):
    graph = read(tmp_path, content, **options)
    assert (graph.labels, graph.edges().tolist()) == (range(1, 6), [[0, 1], [1, 3]])


def test_a_count_of_vertices_among_names(tmp_path):
    for content in ("3\na b\n", "# Nodes: 3 Edges: 1\na b\n"):
        assert read(tmp_path, content).labels == ["a", "b", "(isolated 1)"]


def test_a_header_can_be_denied(tmp_path):
    assert read(tmp_path, "3 2\n1 2\n2 1\n", header=False).m == 2
    assert read(tmp_path, "source,target\na,b\n", header=False).n == 4


def test_a_small_square_is_declared(tmp_path):
    content = "0 2 3\n1 0 7\n3 2 0\n"
    assert "format='matrix' or format='edgelist'" in refusal(tmp_path, content)
    assert [read(tmp_path, content, format=format).n for format in ("matrix", "edgelist")] == [3, 4]
    assert "square" in refusal(tmp_path, rows("{u} {v}"), format="matrix")


@pytest.mark.parametrize("kind", CLEAR)
def test_the_reader_of_long_tables_agrees(tmp_path, monkeypatch, kind):
    short = read(tmp_path, CLEAR[kind][0])
    monkeypatch.setattr(sheet, "LONG_TEXT_BYTES", 0)
    long = read(tmp_path, CLEAR[kind][0])
    assert (list(long.labels), long.edges().tolist()) == (list(short.labels), short.edges().tolist())


def test_columns_far_into_a_long_file(tmp_path):
    content = "".join(f"{17 * 10**8 + v} {v} {v + 1}\n" for v in range(100_000))
    assert "columns=" in refusal(tmp_path, content)
    assert list(read(tmp_path, content, columns=(2, 3)).labels) == list(range(100_001))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("a,b,c\n1,2,3\n", {"columns": "a,d"}, "no column 'd'"),
        ("a,b,c\n1,2,3\n", {"columns": (1, 4)}, "no column '4'"),
        ("a,b,c\n1,2,3\n", {"columns": (0, 1)}, "no column '0'"),
        ("a,b,c\n1,2,3\n", {"columns": ("a", 1)}, "two different"),
        ("a,a,c\n1,2,3\n", {"columns": "a,c"}, "several columns"),
        ("a,b,c\n1,2,3\n", {"columns": "a"}, "two different"),
        ("a,b,c\n1,2,3\n", {"columns": "a,b", "header": False}, "no column 'a'"),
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
        "read as an adjacency matrix: 9 vertices, 18 edges, no weights",
        "read as DIMACS: 2 vertices, 1 edge, vertex weights",
    ]

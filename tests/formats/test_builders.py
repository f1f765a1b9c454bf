"""Graphs from groups, sets, points and scores, against plain double loops."""

import itertools
import json
import math
import random

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import bnbstab
from bnbstab import InputError, OptionError, TooLargeError, from_groups, from_points, from_scores, from_sets
from file_samples import edge_set, labelled_edges, read, refusal, save


def loop(labels, conflict):
    return edge_set((labels[u], labels[v]) for u, v in itertools.combinations(range(len(labels)), 2) if conflict(u, v))


def great_circle(a, b):
    (lat, lon), (other_lat, other_lon) = map(math.radians, a), map(math.radians, b)
    share = (
        math.sin((lat - other_lat) / 2) ** 2
        + math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
    )
    return 2 * 6371.0088 * math.asin(min(1, math.sqrt(share)))


@pytest.mark.parametrize("seed", range(5))
def test_groups_and_sets(tmp_path, seed):
    generator = random.Random(seed)
    rows = [[f"item{generator.randrange(25)}" for _ in range(generator.randint(1, 5))] for _ in range(15)]
    items, text = sorted(set().union(*rows)), "".join(f"{';'.join(row)}\n" for row in rows)
    table = pd.DataFrame([[item in row for item in items] for row in rows], columns=items)
    forms = [
        rows,
        map(set, rows),
        dict(enumerate(rows)),
        pd.Series(rows),
        pd.DataFrame([row + [None] * (5 - len(row)) for row in rows]),
        table,
        table * 1,
    ]
    for graph in [*map(from_groups, forms), read(tmp_path, text, format="groups")]:
        assert sorted(graph.labels) == items
        assert labelled_edges(graph) == loop(items, lambda u, v: any({items[u], items[v]} <= set(row) for row in rows))
    expected = loop(range(15), lambda u, v: set(rows[u]) & set(rows[v]))
    cells = table.to_numpy()
    for form in (rows, pd.Series(rows), table, cells, cells.tolist(), scipy.sparse.csr_array(cells)):
        assert labelled_edges(from_sets(form)) == expected
    graph = read(tmp_path, text, format="sets")
    assert graph.labels == range(1, 16) and edge_set(graph.edges().tolist()) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n3 4\n5\n",
        "{1, 2, 3}\n{3, 4}\n{5}",
        "1,2,3\n3,4,\n5,,\n",
        "a: 1 2 3\nb: 3 4\nc: 5",
        "[[1, 2, 3], [3, 4], [5]]",
        json.dumps({"a": [1, 2, 3], "b": [3, 4], "c": [5]}, indent=1),
        "group,item\na,1\nb,4\na,2\na,3\nb,3\nc,5\n",
        "Item ID\tSet\n1\ta\n2\ta\n3\ta\n3\tb\n4\tb\n5\tc\n",
        "1 1 1 0 0\n0 0 1 1 0\n0 0 0 0 0\n",
        pd.DataFrame([[1, 1, 1, 0, 0], [0, 0, 1, 1, 0], [0, 0, 0, 0, 1]], columns=range(1, 6)).to_csv(),
    ],
)
def test_ways_to_write_groups(tmp_path, text):
    graph = read(tmp_path, text, format="groups")
    assert (graph.labels, graph.m) == ([1, 2, 3, 4, 5], 4)
    graph = read(tmp_path, text, format="sets")
    assert (graph.n, graph.edges().tolist()) == (3, [[0, 1]])


def test_the_labels_of_sets(tmp_path):
    bids = pd.DataFrame({"bid": list("aabc"), "item": [1, 2, 2, 3]})
    for graph in (from_sets(bids.groupby("bid")["item"]), read(tmp_path, "a: 1 2\nb: 2\nc: 3\n", format="sets")):
        assert graph.labels == list("abc") and labelled_edges(graph) == edge_set(["ab"])
    assert labelled_edges(from_sets(bids)) == edge_set(["ab"])


DISTANCES = {
    "euclidean": math.dist,
    "manhattan": lambda a, b: sum(abs(a - b)),
    "chebyshev": lambda a, b: max(abs(a - b)),
}


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("dimensions", [1, 2, 5])
def test_points_strictly_within_the_radius(metric, dimensions):
    points = np.random.default_rng(dimensions).integers(7, size=(60, dimensions))
    for radius in (0, 1, 5):
        expected = loop(range(60), lambda u, v, radius=radius: DISTANCES[metric](points[u], points[v]) < radius)
        assert labelled_edges(from_points(points, radius, metric)) == expected


@pytest.mark.parametrize("radius", [30, 150, 15_000, 21_000])
def test_the_date_line_and_the_poles(radius):
    generator = np.random.default_rng(radius)
    polar = np.column_stack(
        [generator.choice([-1, 1], 30) * generator.uniform(89, 90, 30), generator.uniform(-180, 180, 30)]
    )
    dated = np.column_stack(
        [generator.uniform(-1, 1, 30), generator.choice([-1, 1], 30) * generator.uniform(179, 180, 30)]
    )
    points = np.vstack([polar, dated, [[90, 0], [90, 77], [0, 180], [0, -180], [0, 0]]])
    frame = pd.DataFrame({"Longitude": points[:, 1], "lat": points[:, 0]}, index=range(100, 165))
    expected = loop(range(100, 165), lambda u, v: great_circle(points[u], points[v]) < radius)
    assert labelled_edges(from_points(frame, radius, "haversine")) == expected
    assert labelled_edges(from_points(dict(enumerate(points, 100)), radius, "haversine")) == expected


@pytest.mark.parametrize(
    ("text", "options", "labels"),
    [
        ("0 0\n1 0\n2 0\n", {}, [1, 2, 3]),
        ("name;x;y;depth\na;0,0;0;7\nb;1,0;0;70\nc;2,0;0;700\n", {}, list("abc")),
        (",pc1,pc2\n7,0,0\n8,1,0\n9,2,0\n", {}, [7, 8, 9]),
        ("Sites,,\n\nkind,X,Y\nfox,0,0\nfox,1,0\nowl,2,0\n", {}, [1, 2, 3]),
        ("a,b,c\n9,0,0\n90,1,0\n900,2,0\n", {"columns": "b,c", "labels": "a"}, [9, 90, 900]),
        ("0;\u22121;\n0;0;\n0;1;\n", {}, [1, 2, 3]),
        ('id,x,y,note\na,0,0,"two\n\n""lines"""\nb,1,0,5" tall\nc,2,0,\n', {}, list("abc")),
        ("id\tnote\tx\ty\tyear\na\t\t0\t0\t1999\nb\t\t1\t0\t7\nc\ta b;\t2\t0\t\n", {}, list("abc")),
        ("time\n0\n1\n2\n", {}, [1, 2, 3]),
    ],
)
def test_files_of_points(tmp_path, text, options, labels):
    graph = read(tmp_path, text, radius=1.5, **options)
    assert (list(graph.labels), graph.edges().tolist()) == (labels, [[0, 1], [1, 2]])


def test_the_weights_of_points():
    frame = pd.DataFrame({"x": [0, 1, 2], "y": 0, "quality": [1, 2.5, 1]}, index=list("abc"))
    assert bnbstab.solve(from_points(frame, 1.5), weight="quality").vertices == ["b"]


CUTOFFS = [{"above": 0.5}, {"below": -0.2}, {"above": 0.5, "absolute": True}, {"below": 0.2, "absolute": True}]


@pytest.mark.parametrize("cutoff", [*CUTOFFS, {"above": 0.7, "below": -0.7}], ids=str)
def test_scores(tmp_path, cutoff):
    def conflict(u, v):
        score = abs(matrix[u, v]) if cutoff.get("absolute") else matrix[u, v]
        return score > cutoff.get("above", math.inf) or score < cutoff.get("below", -math.inf)

    matrix, names = np.corrcoef(np.random.default_rng(1).normal(size=(12, 4))).round(1), list("abcdefghijkl")
    frame, expected = pd.DataFrame(matrix, names, names), loop(names, conflict)
    triples = [(names[u], names[v], matrix[u, v]) for u, v in itertools.combinations(range(12), 2)]
    pairs = pd.DataFrame(triples, columns=["one", "other", "r"])
    triangle = frame.where(np.tri(12, dtype=bool))
    for form in (
        frame,
        frame.reset_index(),
        frame.iloc[:, ::-1],
        triangle,
        frame.stack(),
        triples,
        pairs,
        {t[:2]: t[2] for t in triples},
    ):
        graph = from_scores(form, **cutoff)
        assert labelled_edges(graph) == expected and sorted(graph.labels) == names
    files = [frame.to_csv(), frame.to_csv(index=False), triangle.to_csv(sep=";", decimal=","), pairs.to_csv()]
    for text in (*files, frame.to_csv(sep=" ", index_label=False), pairs.to_csv(header=False, index=False)):
        graph = read(tmp_path, text, **cutoff)
        assert labelled_edges(graph) == expected and sorted(graph.labels) == names and not len(graph.loops)
    assert labelled_edges(from_scores(matrix.tolist(), **cutoff)) == loop(range(12), conflict)


def test_a_matrix_of_several_tiles():
    matrix = np.random.default_rng(0).random((600, 600))
    assert (
        from_scores(matrix + matrix.T, 1.8).adjacency() == (matrix + matrix.T > 1.8) & ~np.eye(600, dtype=bool)
    ).all()


def test_members_are_told_from_their_families(tmp_path):
    text = "FID1 ID1 FID2 ID2 N Kinship\nf a f b 9 0.3\nf a g c 9 0.01\ng c g d 8 0.2\n"
    assert labelled_edges(read(tmp_path, text, above=0.1, score="kinship")) == edge_set(["ab", "cd"])
    assert "'N', 'Kinship'" in refusal(tmp_path, text, above=0.1)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: bnbstab.solve([{1, 2, 3}, {3, 4}]), InputError, "from_groups.*from_sets"),
        (lambda: from_groups(["ab", "cd"]), InputError, "collection"),
        (lambda: from_sets([[1, None]]), InputError, "None"),
        (lambda: from_points([(0, 0), (1,)], 1), InputError, "same number"),
        (lambda: from_points([(120, 30)], 1, "haversine"), InputError, "no latitude"),
        (lambda: from_points([(0, 0)], -1), OptionError, "radius"),
        (lambda: from_points([(0, 0)], 1, "cosine"), OptionError, "no metric"),
        (lambda: from_points(np.random.default_rng(0).random((30_000, 2)) / 2, 1), TooLargeError, "unit"),
        (lambda: from_scores(np.eye(4)), OptionError, "cutoff"),
        (lambda: from_scores(np.ones((4, 5)), 0), InputError, "square"),
        (lambda: from_scores(np.eye(4), above=0, below=1), OptionError, "all pairs"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(
    ("table", "weight", "expected"),
    [
        ("4\n5\n0.5\n", "weight", {1: 4, 2: 5, 3: 0.5}),
        ("3\n1\n7\n2\n", "weight", {1: 1, 2: 1, 3: 1, 7: 1}),
        ("3 6\n1 4\n2 5\n9 2\n", "weight", {1: 4, 2: 5, 3: 6, 9: 2}),
        ("team;id;cost\n1;3;6,5\n1;1;4\n2;2;5\n", "cost", {1: 4, 2: 5, 3: 6.5}),
        (pd.DataFrame({"weight": [6, 4, 5]}, index=[3, 1, 2]), "weight", {1: 4, 2: 5, 3: 6}),
    ],
    ids=range(5),
)
def test_a_table_of_vertices(tmp_path, caplog, table, weight, expected):
    source = save(tmp_path, table, "vertices") if isinstance(table, str) else table
    graph = read(tmp_path, "p edge 3 2\ne 1 2\ne 2 3\n", vertices=source, weight=weight)
    assert dict(zip(graph.labels, graph.weighting.numbers(), strict=True)) == expected
    assert labelled_edges(graph) == edge_set([(1, 2), (2, 3)]) and not caplog.messages


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("4\n5\n", "list or weigh"),
        ("4\n5\n6\n", "each name before its weight"),
        ("x\ny\n", "no column names"),
        ("a 1\nb 2\nb 3\n", "line 3: 'b' has a second row"),
        ("id,weight\na,1\nb,\nc,2\n", "line 3: '' in 'weight' is not a number"),
    ],
)
def test_tables_of_vertices_that_do_not_fit(tmp_path, table, message):
    assert message in refusal(tmp_path, "a b\nb c\n", vertices=save(tmp_path, table, "vertices"))


def test_a_bad_score_is_blamed_and_not_its_header(tmp_path):
    with pytest.raises(bnbstab.InputError, match="line 3: '#DIV/0!' in 'score'"):
        read(tmp_path, "a,b,score\nann,bob,0.9\nbob,cy,#DIV/0!\n", above=0.5)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("origin", [0, 47, -1000])
def test_a_distance_that_is_the_radius_but_for_rounding_is_no_conflict(dtype, origin):
    line = (origin + np.arange(30) / 10).astype(dtype)
    assert (from_points(line, 0.1).m, from_points(line, 0.1001).m, from_points(line, 0.3).m) == (0, 29, 57)


@pytest.mark.parametrize(
    ("rows", "columns", "cause"),
    [("abcdS", "abcd", "'S' names only a row"), ("abcd", "abcdS", "'S' names only a column")],
)
def test_a_matrix_of_scores_with_a_sum_names_it(tmp_path, rows, columns, cause):
    pd.DataFrame(0.5, list(rows), list(columns)).to_csv(tmp_path / "scores.csv")
    with pytest.raises(InputError, match=cause):
        bnbstab.read_graph(tmp_path / "scores.csv", above=0.1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("names", ["none", "first", "last", "under the order"])
@pytest.mark.parametrize("shape", ["square", "lower", "upper", "strictly lower", "strictly upper"])
def test_the_shapes_of_a_matrix_of_scores(tmp_path, seed, names, shape):
    n, generator = 7 + seed, np.random.default_rng(seed)
    scores = np.triu(generator.uniform(0.1, 0.9, (n, n)).round(3), 1)
    scores += scores.T + np.diag(generator.uniform(0.95, 1.05, n))
    gap = "strictly" in shape
    spans = {"square": lambda row: (0, n), "lower": lambda row: (0, row + 1 - gap), "upper": lambda row: (row + gap, n)}
    rows = [list(map(str, scores[row, slice(*spans[shape.split()[-1]](row))])) for row in range(n)]
    labels = list(range(n)) if names == "none" else list("abcdefghij"[:n])
    if names == "last":
        rows = [[*scores[row].astype(str), labels[row]] for row in range(n)]
    elif names != "none":
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    text = f"{n}\n" * (names == "under the order") + "".join(" ".join(row) + "\n" for row in rows)
    if gap and names == "none":
        assert "vertices=" in refusal(tmp_path, text, above=0.5)
    graph = read(tmp_path, text, above=0.5, vertices=labels if gap and names == "none" else None)
    assert list(graph.labels) == labels
    assert labelled_edges(graph) == loop(labels, lambda u, v: scores[u, v] > 0.5)


def test_an_id_that_recurs_in_other_families_is_several_people(tmp_path):
    text = "FID1 IID1 FID2 IID2 PI_HAT\nf 1 g 1 0.5\nf 1 h 1 0.0\ng 1 h 2 0.1\n"
    graph = read(tmp_path, text, above=0.2, score="PI_HAT")
    assert (graph.n, labelled_edges(graph)) == (4, edge_set([("f:1", "g:1")]))


def test_a_cell_of_several_lines_keeps_the_numbers_of_later_ones(tmp_path):
    assert "line 5" in refusal(tmp_path, 'x,y,note\n0,0,"a\nb"\n1,1,\n2,far,\n', radius=1)
    assert "line 2" in refusal(tmp_path, 'x,y,note\n0,0,"a\n' + "1,1,\n" * 200, radius=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: from_sets([((1, 2), 5.0), ((2, 3), 7)]), "their price"),
        (lambda: from_sets([(5, {1, 2})]), "their price"),
        (lambda: from_points({"x": [0, 1, 5], "y": [0, 0, 0]}, 2), "hold columns"),
        (lambda: from_points(np.array([1 + 1j, 1 + 5j]), 2), "must be numbers"),
        (lambda: from_points([(1e308, 0), (-1e308, 0)], 2), "too large"),
        (lambda: from_scores(np.array([[1, 0.9j], [-0.9j, 1]]), 0.8, absolute=True), "real numbers"),
    ],
)
def test_what_would_be_taken_for_something_else_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_coordinates_that_floats_cannot_tell_apart():
    assert from_points([2**52, 2**52 + 1, 2**52 + 3], 2).m == 1
    with pytest.raises(InputError, match="too coarse"):
        from_points([2**60, 2**60 + 3], 2)

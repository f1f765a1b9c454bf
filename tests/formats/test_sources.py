"""A table gives one graph, whether it is text, a workbook, Parquet, JSON or a frame, and to every function."""

import json
import subprocess
import sys

import geopandas
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars
import pyarrow
import pytest

import bnbstab
from bnbstab import InputError, OptionError, TooLargeError, from_groups, from_points, from_scores, from_sets
from bnbstab.cli.main import run
from bnbstab.formats.tables import sheet
from file_samples import edge_set, labelled_edges, read, refusal, save

PATH = edge_set(["ab", "bc", "cd"])
NAMES = list("abcd")
SCORES = pd.DataFrame(np.eye(4) + 0.7 * nx.to_numpy_array(nx.path_graph(4)) + 0.1, columns=NAMES)
KINDS = {
    "edges": (pd.DataFrame({"km": [1.5, 2, 3], "Target": list("bcd"), "Source": list("abc")}), {}),
    "columns": (pd.DataFrame({"at": [7, 8, 9], "who": list("abc"), "whom": list("bcd")}), {"columns": "who,whom"}),
    "matrix": (nx.to_pandas_adjacency(nx.path_graph(NAMES), dtype=int).reset_index(names="name"), {}),
    "scores": (SCORES, {"above": 0.5}),
    "pairs": (pd.DataFrame({"id1": list("abca"), "id2": list("bcdd"), "r": [0.9, 0.8, 0.7, 0.1]}), {"above": 0.5}),
    "points": (pd.DataFrame({"n": NAMES, "y": 0.5, "x": [0, 1, 2, 3], "q": 7}), {"radius": 1.5, "labels": "n"}),
    "groups": (pd.DataFrame({"c": list("abbccd"), "s": list("ppqqrr")}), {"format": "groups", "columns": "s,c"}),
    "sets": (pd.DataFrame({"n": NAMES, "p": [1, 1, 0, 0], "q": [0, 1, 1, 0], "r": [0, 0, 1, 1]}), {"format": "sets"}),
}
SOURCES = {
    "pandas": lambda frame, path: frame,
    "Polars": lambda frame, path: polars.from_pandas(frame),
    "Arrow": lambda frame, path: pyarrow.Table.from_pandas(frame),
    "text": lambda frame, path: frame.to_csv(path, index=False) or path,
    "long text": lambda frame, path: frame.to_csv(path, index=False, sep="\t") or path,
    "European text": lambda frame, path: frame.to_csv(path, index=False, sep=";", decimal=",") or path,
    "Parquet": lambda frame, path: frame.to_parquet(path) or path,
    "JSON": lambda frame, path: frame.to_json(path, orient="records") or path,
    "workbook": lambda frame, path: frame.to_excel(path := path.with_suffix(".xlsx"), index=False, startrow=1) or path,
}


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_from_each_source(tmp_path, monkeypatch, kind, source):
    monkeypatch.setattr(sheet, "LONG_TEXT_BYTES", 0 if source == "long text" else 2**16)
    frame, keywords = KINDS[kind]
    graph = bnbstab.as_graph(SOURCES[source](frame, tmp_path / "table"), **keywords)
    assert labelled_edges(graph) == PATH and list(graph.labels) == NAMES


@pytest.mark.parametrize("source", sorted(SOURCES.keys() - {"JSON"}))
def test_vertices_from_each_source(tmp_path, source):
    table = SOURCES[source](pd.DataFrame({"pay": [2.5, 1, 4], "job": list("zba")}), tmp_path / "table")
    graph = bnbstab.as_graph([("a", "b")], vertices=table, weight="pay")
    assert (graph.labels, graph.weighting.numbers()) == (list("abz"), [4, 1, 2.5])


def test_vertices_as_labels():
    assert from_scores([("a", "b", 1)], above=0, vertices=["b", "z"]).labels == list("abz")
    assert from_groups([[1, 2]], vertices=range(4)).labels == [1, 2, 0, 3]
    assert from_scores(SCORES.to_numpy(), above=0.5, vertices=pd.Series(NAMES)).labels == NAMES


def test_every_function_takes_every_reading_option(tmp_path):
    path = save(tmp_path, "a,b,u\nb,c,v\nc,a,u\nd,b,w\n")  # a triangle in the first two columns
    keywords = {"columns": (1, 3), "header": False, "vertices": ["z"]}
    colouring = bnbstab.colour(path, certify=True, **keywords)
    assert colouring.value == bnbstab.chromatic_number(path, **keywords) == 2
    assert bnbstab.verify(path, colouring.certificate, colouring=True, **keywords).lower_bound == 2
    assert bnbstab.chromatic_bound(path, **keywords).integer == 2
    result = bnbstab.Solver(path, **keywords).solve(certify=True)
    assert result.value == bnbstab.verify(path, result.certificate, **keywords).value == 5
    assert bnbstab.bound(path, **keywords).integer == 5 and bnbstab.count_sets(path, **keywords) == {5: 4}
    assert len(list(bnbstab.maximum_sets(path, **keywords))) == 4
    assert [each.value for each in bnbstab.compare([path], ["theta"], **keywords)] == [5]
    assert [row[2].integer for row in bnbstab.bound_table([path], ["theta"], **keywords)] == [5]


def test_the_sheets_of_a_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "a.xlsx"
    book.active.append(["Exported on a Monday"])
    for name, edges in (("one", ["ab"]), ("two", ["ab", "bc"])):
        table = book.create_sheet(name)
        for row in (["from", "to"], *map(list, edges)):
            table.append(row)
        book.save(path)
        assert name == "two" or bnbstab.read_graph(path).m == 1
    assert "'one', 'two' with sheet=" in refusal(tmp_path, path.read_bytes())
    assert bnbstab.read_graph(path, sheet="two").m == 2
    assert "no sheet is named" in refusal(tmp_path, path.read_bytes(), error=OptionError, sheet="three")
    table["XFD1048576"] = 1
    book.save(path)
    assert "limit" in refusal(tmp_path, path.read_bytes(), error=TooLargeError)


def test_geometry_is_the_coordinates(tmp_path):
    places = geopandas.points_from_xy([8.0, 8.01, 9.0], [47.0, 47.0, 47.0])
    towns = geopandas.GeoDataFrame({"population": [5, 9000, 5]}, index=list("abc"), geometry=places, crs=4326)
    text = save(tmp_path, towns.to_csv())
    for source in (towns, towns.geometry, towns.rename_geometry("at"), save(tmp_path, towns.to_json(), "j"), text):
        assert labelled_edges(from_points(source, 2, "haversine")) == edge_set(["ab"])
    assert labelled_edges(from_points(towns.to_crs(32632), 2000)) == edge_set(["ab"])
    assert bnbstab.solve(from_points(towns, 2, "haversine"), weight="population").value == 9005
    for source in (towns, tmp_path / "j", towns.get_coordinates().set_axis(["lon", "lat"], axis=1)):
        with pytest.raises(InputError, match="metric='haversine'"):
            from_points(source, 2)
    with pytest.raises(InputError, match="is no point"):
        from_points(towns.to_crs(32632).buffer(5), 2)


def test_records_without_coordinates_are_left_out_and_counted(tmp_path):
    text = "id\tnote\tlat\tlon\tprivate_lat\tweight\n"
    text += 'a\t"open\t1\t1\t\t2\nb\t\t\t\t\t\nc\t"x" y\t1\t1\t\t3\nd\t5"\t9\t9\t\t1\n'
    with pytest.warns(UserWarning, match="left out 1 record "):
        graph = read(tmp_path, text, radius=5, metric="haversine")
    assert (graph.labels, graph.m, graph.weights.tolist()) == (list("acd"), 1, [2, 3, 1])
    with pytest.warns(UserWarning, match="left out 1 record "):
        assert from_points([(0, np.nan), (1, 1)], 1).labels == [1]


CROSSTAB = pd.crosstab(pd.Series(list("aabc")), pd.Series(list("ppqr")))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: from_points(pd.DataFrame({"east": [0, 1], "north": 0, "quality": [1, 9]}), 2), "columns="),
        (lambda: from_points(pd.DataFrame({"at": pd.to_datetime(["2024-01-01", "2024-01-02"])}), 60), "not a number"),
        (lambda: from_points(pd.Series(pd.to_datetime(["2024-01-01", "2024-01-02"])), 60), "must be numbers"),
        (lambda: from_sets(CROSSTAB), "could count"),
        (lambda: from_sets(CROSSTAB.to_numpy()), "could count"),
        (lambda: from_sets(np.eye(2, dtype=int)), "could count"),
        (lambda: from_groups(pd.DataFrame({"student": list("aab"), "course": list("pqp"), "year": 1})), "columns="),
        (lambda: bnbstab.solve(SCORES.set_axis(NAMES)), "above="),
        (lambda: bnbstab.solve(SCORES.set_axis(NAMES).to_dict()), "above="),
        (lambda: bnbstab.solve(SCORES.to_numpy()), "above="),
        (lambda: bnbstab.solve(pd.DataFrame({"start": [1, 2, 5], "end": [3, 4, 6]})), "columns="),
        (lambda: from_scores(np.triu(np.full((5, 5), 0.9)) + np.tri(5) * 0.01, above=0.5), "not symmetric"),
        (lambda: bnbstab.solve(nx.path_graph("ab"), weight={"a": 0.1}), "'b'"),
        (lambda: bnbstab.solve(nx.path_graph("ab"), weight=pd.Series({"b": 0.1})), "'a'"),
        (lambda: bnbstab.solve([("a", "b")], vertices=pd.DataFrame({"id": ["a"], "weight": 0.1})), "'b'"),
        (lambda: bnbstab.solve(bnbstab.Graph(1, weights=[0.1]), vertices=[1]), "no weight"),
    ],
    ids=range(16),
)
def test_objects_that_could_mean_another_problem(call, message):
    with pytest.raises((InputError, OptionError), match=message) as caught:
        call()
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("student,course\nann,art\nann,law\nbob,art\n", {"format": "groups"}, "columns='GROUP,ITEM'"),
        ("s1 c1\ns1 c2\ns2 c1\n", {"format": "groups"}, "columns='GROUP,ITEM'"),
        ("a b c\nc d\nx,y\n", {"format": "groups"}, "more than one way"),
        ("20 desk,lamp\n31 lamp,rug\n", {"format": "sets"}, "more than one way"),
        ("9.5 desk lamp\n9.5 chair\n", {"format": "sets"}, "a price"),
        ("bid,first,second\nann,desk,lamp\nbob,desk\n", {"format": "sets"}, "header="),
        ("3 4\n1 2\n2 3 4\n3 4\n", {"format": "sets"}, "header="),
        ("3 5\n7 8 9 9 2\n2\n1 2\n3\n2 3 4\n2\n4 5\n", {"format": "groups"}, "count the items"),
        ("2 7 8\n3 1 7 9\n", {"format": "groups"}, "count the items"),
        ("ann: a, b\nb, c\n", {"format": "groups"}, "line 2: other lines start with a name"),
        ("set\tgenes\ns1\tA,B\ns2\tB,C\n", {"format": "sets", "columns": "set,genes"}, "looks like a list"),
        ("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n", {"radius": 1}, "line 4: 'Total' looks like a sum"),
        ("1 0.5 0.5\n2 0.7 0.1\n3 0.2 0.9\n", {"radius": 1}, "columns="),
        ("x\ty\n1,250\t3\n2,500\t4\n", {"radius": 1}, "decimal or thousands"),
        ("x;y;weight\n1;3;950\n2;4;1.200\n", {"radius": 1}, "decimal or thousands"),
        ("ID1 ID2 N r\na b 9 0.3\nID1 ID2 r\nb c 0.4\n", {"above": 0.1, "score": "r"}, "line 3"),
        ("SNP_A SNP_B R2\n. . 0.9\n", {"above": 0.1}, "a missing value"),
    ],
    ids=range(17),
)
def test_files_that_could_mean_another_problem(tmp_path, text, options, message):
    assert message in refusal(tmp_path, text, **options)


def test_sets_that_were_meant():
    assert from_sets(np.eye(2)).m == from_sets(CROSSTAB > 0).m == 0
    bundles = polars.DataFrame({"who": list("ab"), "wants": [[1, 2], [2]]})
    assert labelled_edges(from_sets(bundles, columns="who,wants")) == edge_set(["ab"])


@pytest.mark.parametrize("triangle", [np.triu, np.tril])
def test_a_triangle_of_zeros_is_unused(triangle):
    distances = np.abs(np.subtract.outer(np.arange(6.0), np.arange(6.0)))
    assert from_scores(triangle(distances), below=1.5).m == 5


@pytest.mark.parametrize("cutoff", [0.1, np.float64(0.1), np.float32(0.1)])
def test_single_precision_scores_that_equal_the_cutoff(cutoff):
    matrix = np.full((4, 4), 0.1, np.float32)
    pairs = pd.DataFrame({"u": ["a"], "v": ["b"], "score": matrix[0, :1]})
    for form in (matrix, pd.DataFrame(matrix), pairs, polars.from_pandas(pairs), [("a", "b", matrix[0, 0])]):
        assert from_scores(form, above=cutoff).m == from_scores(form, below=cutoff).m == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bnbstab.as_graph([(0, 0), (0, 1), (1, 2)]), "dropped 1 loop"),
        (lambda: from_scores([("a", "b", None)], above=0), "1 pair without a score"),
        (lambda: bnbstab.as_graph([("a", "b")], vertices=pd.DataFrame({"id": ["a", "b"], "pay": 2})), "can name 'pay'"),
    ],
)
def test_what_is_dropped_reaches_a_program_that_keeps_no_log(call, message):
    with pytest.warns(UserWarning, match=message):
        call()


def test_ids_that_are_unique_only_within_a_family_or_a_contig(tmp_path):
    linked = read(tmp_path, "CHR\tPOS1\tPOS2\tR^2\nc1\t5\t9\t0.9\nc2\t5\t9\t0.1\n", above=0.5)
    assert (linked.n, labelled_edges(linked)) == (4, edge_set([("c1:5", "c1:9")]))
    pairs, kept = save(tmp_path, "FID\tID1\tID2\tKinship\nf\t1\t2\t0.3\n", "a.kin"), tmp_path / "kept.txt"
    flags = ["--above", "0.1", "--vertices", str(save(tmp_path, "f 1 0 0 1 -9\nf 2 0 0 1 -9\ng 1 0 0 1 -9\n", "a.fam"))]
    assert run(["solve", str(pairs), *flags, "--exclude", "f:1", "--output", str(kept)]) == 0
    assert kept.read_text() == "f\t2\ng\t1\n" and run(["verify", str(pairs), str(kept), *flags]) == 0
    assert read(tmp_path, "#FID1\tIID1\tFID2\tIID2\tKINSHIP\n", above=0.1, vertices=tmp_path / "a.fam").n == 3


def test_separations_are_not_dropped_from_a_colouring(tmp_path, capsys):
    path = save(tmp_path, "p band 2 1\ne 1 2 5\n")
    with pytest.raises(InputError, match="weight=None"):
        bnbstab.colour(path)
    assert run(["colour", str(path)]) == 2 and "--unweighted" in capsys.readouterr().err
    assert run(["colour", str(path), "--unweighted", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == bnbstab.chromatic_number(path, weight=None) == 2


@pytest.mark.parametrize("content", ["p edge 2 1\ne 1 2\n", "from,to\na,b\n"])
def test_a_heavy_library_loads_only_for_its_own_format(tmp_path, content):
    program = "import sys, bnbstab; bnbstab.as_graph(sys.argv[1]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program, save(tmp_path, content)], capture_output=True, text=True)
    modules = set(done.stdout.split())
    assert "numpy" in modules and not modules & {"scipy", "networkx", "igraph", "pyarrow", "pandas", "highspy"}


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (1, 2, 3, 0), (1, 0, 2, 3)])
def test_the_names_of_sets_may_stand_in_any_column(tmp_path, order):
    rows = [["name", "desk", "lamp", "rug"], ["ann", "1", "0", "0"], ["bob", "1", "1", "0"], ["cy", "0", "0", "1"]]
    (path := tmp_path / "bids.csv").write_text("".join(",".join(row[at] for at in order) + "\n" for row in rows))
    graph = bnbstab.read_graph(path, "sets")
    assert (graph.labels, graph.edges().tolist()) == (["ann", "bob", "cy"], [[0, 1]])


def test_a_point_beside_decimal_commas_may_group_thousands(tmp_path):
    (path := tmp_path / "towns.tsv").write_text("x\ty\tweight\n0,5\t1,25\t1.769\n7,5\t2,25\t640\n")
    with pytest.raises(bnbstab.InputError, match="thousands"):
        bnbstab.read_graph(path, radius=1)


@pytest.mark.parametrize(
    ("above", "labels"),
    [
        ("", ["ann", "cy", "bob", "zed"]),
        ("#source\ttarget\n", ["ann", "cy", "bob", "zed"]),
        ("source\ttarget\n", ["zed", "bob", "ann", "cy"]),
        ("5\n", ["ann", "cy", "bob", "zed", "(isolated 1)"]),
        ("5\t3\n", ["zed", "bob", "ann", "cy", "(isolated 1)"]),
    ],
)
def test_vertices_keep_the_order_that_stored_certificates_use(tmp_path, above, labels):
    (path := tmp_path / "edges.txt").write_text(above + "zed\tbob\nann\tcy\nbob\tann\n")
    assert bnbstab.read_graph(path).labels == labels


def test_two_numbered_pairs_are_no_matrix(tmp_path):
    (path := tmp_path / "edges.csv").write_text(",0,1\n0,0,1\n1,2,3\n")
    assert bnbstab.read_graph(path).edges().tolist() == [[0, 1], [2, 3]]


@pytest.mark.parametrize("text", ["p edge 3 2\ne 1\r 2\ne 2\r 3\n", "source,target\n1\r,2\r\n2\r,3\r\n", "1 2\r 2 3\r"])
def test_returns_within_lines(tmp_path, text):
    (path := tmp_path / "graph").write_bytes(text.encode())
    assert bnbstab.read_graph(path).edges().tolist() == [[0, 1], [1, 2]]

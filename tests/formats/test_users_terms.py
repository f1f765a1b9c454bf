"""Input that was once misread or refused, and answers as rows and pictures."""

import json
import logging
import math
import sys
import types

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import bnbstab
from bnbstab.cli.main import run
from bnbstab.errors import OptionError
from file_samples import edge_set, labelled_edges, read, refusal, save, saved_by

PATH = "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n"
PAJEK = "*Vertices 3\n*Edges\n1 2\n2 3\n*Partition side\n*Vertices 3\n1\n2\n1\n*Vector cost\n*Vertices 3\n2\n5\n2\n"
SPARSE = scipy.sparse.csr_array(nx.to_numpy_array(nx.path_graph(3)))
PARTS = {f"adj_{part}": getattr(SPARSE, part) for part in ("data", "indices", "indptr", "shape")}


@pytest.mark.parametrize(
    ("content", "options", "value", "labels"),
    [
        (f"4\n5 9 6 1\n{PATH}", {"header": False}, 11, range(4)),
        (f"5 9 5 9\n{PATH}", {"header": False}, 18, range(4)),
        (f"4\n5 9 6 1\n{PATH}", {"header": True}, 2, [5, 9, 6, 1]),
        (f"4\n1 2 3 4\n{PATH}", {}, 2, [1, 2, 3, 4]),
        (f"4\n1 2 3 4\n{PATH}", {"header": False}, 6, range(4)),
        ("a,b,c,who\n0,1,0,a\n1,0,1,b\n0,1,0,c\n", {}, 2, "abc"),
        ("% bip unweighted\n% 2 3 2\n1 1\n2 1\n", {}, 4, ["L1", "L2", "L3", "R1", "R2"]),
        (PAJEK, {"weight": "cost"}, 5, [1, 2, 3]),
        ("*Vertices 3 1\n*Matrix\n1 1\n", {}, 2, [1, 2, 3]),
        ("*Vertices 3\n*Matrix\n0 1\n0\n1 0\n1\n0 1\n0\n", {}, 2, [1, 2, 3]),
        (saved_by(np.savez, **PARTS, labels=[0, 1, 0]), {}, 2, range(3)),
        ("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 -inf\n2 3 1.0D+00\n1 3 0d0\n", {}, 2, [1, 2, 3]),
        ('<graphml><graph><node id="a\u00a0b"/><node id="a b"/></graph></graphml>', {}, 2, ["a\u00a0b", "a b"]),
    ],
    ids=range(13),
)
def test_forms(tmp_path, content, options, value, labels):
    graph = read(tmp_path, content, **options)
    assert (bnbstab.alpha(graph), list(graph.labels)) == (value, list(labels))


@pytest.mark.parametrize("format", ["gml", "graphml"])
def test_files_from_igraph(tmp_path, caplog, format):
    attributes = {"name": list("abc"), "ID": [7, 8, 9], "weight": [2, 1, 3], "far": [math.inf, -math.inf, 1]}
    original = igraph.Graph(3, [(0, 1), (1, 2)], vertex_attrs=attributes, edge_attrs={"Source": ["x", "y"]})
    original.write(str(path := tmp_path / "a"), format)
    caplog.set_level(logging.INFO, "bnbstab")
    assert bnbstab.read_graph(path).weights.tolist() == [2, 1, 3] and "labels='name'" in caplog.text
    assert labelled_edges(bnbstab.read_graph(path, labels="name")) == edge_set(["ab", "bc"])
    assert bnbstab.as_graph(original).weights.tolist() == [2, 1, 3]
    original.vs[1]["weight"] = math.nan
    original.write(str(path), format)
    for source in (original, path):
        with pytest.raises(bnbstab.InputError, match="has no 'weight'"):
            bnbstab.as_graph(source)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, lambda g, to: nx.to_pandas_edgelist(g).to_csv(to)])
def test_a_weight_that_only_edges_have(tmp_path, capsys, write):
    write(graph := nx.Graph([(0, 1, {"weight": 2, "cost": 3}), (1, 2, {"weight": 2, "cost": 3})]), tmp_path / "a")
    assert "only the edges" in refusal(tmp_path, (tmp_path / "a").read_text(), error=OptionError, weight="cost")
    assert run(["solve", str(tmp_path / "a")]) == 0 and run(["solve", str(tmp_path / "a"), "--weight", "weight"]) == 2
    assert "only the edges" in capsys.readouterr().err
    with pytest.raises(OptionError, match="only the edges"):
        bnbstab.solve(graph, weight="cost")


def test_columns_of_a_frame():
    frame = pd.DataFrame({"when": [1, 2], "a": ["x", "y"], "b": ["y", "z"]})
    result = bnbstab.solve(frame, columns=("a", "b"), certify=True)
    assert result.vertices == ["x", "z"] and bnbstab.verify(frame, result.certificate, columns=("a", "b"))


def test_rustworkx(monkeypatch):
    class PyGraph:
        node_indices, edge_list = lambda _: [0, 2, 3], lambda _: [(0, 2), (2, 3)]
        nodes = lambda _: [{"weight": 1}, {"weight": 5}, {"weight": 1}]  # noqa: E731

    monkeypatch.setitem(sys.modules, "rustworkx", types.SimpleNamespace(PyGraph=PyGraph))
    assert bnbstab.solve(PyGraph()).vertices == [2]


def test_a_solution_from_kamis(tmp_path):
    for graph in (nx.path_graph(3), nx.path_graph("abc")):
        assert bnbstab.verify(graph, save(tmp_path, "1\n0\n1\n")).value == 2
        assert not bnbstab.verify(graph, save(tmp_path, "1\n1\n0\n"))


def test_chosen_rows_and_a_picture(tmp_path, capsys):
    points = save(tmp_path, 'note;x;y;code\n=1+1;-1.50;0;007\n=1+1;-0.5;0;008\n"a, b";0.5;0;009\n', "points.csv")
    kept, picture, flags = tmp_path / "kept.csv", tmp_path / "kept.svg", ["--radius", "1.5"]
    assert run(["solve", str(points), *flags, "--output", str(kept), "--draw", str(picture)]) == 0
    assert kept.read_text() == 'note,x,y,code\n\'=1+1,-1.50,0,007\n"a, b",0.5,0,009\n'
    assert "chosen (2)" in picture.read_text()
    capsys.readouterr()
    assert run(["verify", str(points), str(kept), *flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == 2


def test_rows_of_a_table_of_vertices(tmp_path):
    edges, jobs = save(tmp_path, "a b\nb c\n"), save(tmp_path, "job,pay\nz,1\nc,2\nb,9\na,2\n", "jobs.csv")
    flags = ["solve", str(edges), "--vertices", str(jobs), "--weight", "pay"]
    assert run([*flags, "--output", str(tmp_path / "best.csv"), "--draw", str(tmp_path / "best.png")]) == 0
    assert (tmp_path / "best.csv").read_text() == "job,pay\nb,9\nz,1\n" and (tmp_path / "best.png").exists()
    assert run([*flags, "--output", str(jobs)]) == 2

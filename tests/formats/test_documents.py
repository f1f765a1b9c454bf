"""JSON, GEXF, Pajek and the files of NumPy and MATLAB, and the weights in all formats with attributes."""

import json
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from bnbstab.errors import InputError, OptionError, TooLargeError
from bnbstab.formats import read_graph, streams
from file_samples import PATH_MATRIX, is_sample, read, refusal, saved_by


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_gexf, nx.write_pajek, write_json])
def test_attributes_and_loops(tmp_path, write):
    original = nx.Graph([("a", "b", {"Weight": "9"}), ("b", "c"), ("c", "c")])
    nx.set_node_attributes(original, {"a": "2", "b": "0.5", "c": "1"}, "Weight")
    nx.set_node_attributes(original, {"c": "7"}, "cost")
    write(original, path := tmp_path / "a")
    graph = read_graph(path)
    assert (graph.labels, graph.weighting.numbers(), graph.loops.tolist()) == (["a", "b", "c"], [2, 0.5, 1], [2])
    with pytest.raises(InputError, match="the vertex 'a' has no 'cost'"):
        read_graph(path, weight="cost")
    assert read_graph(path, weight=None).weights.tolist() == [1, 1, 1]
    with pytest.raises(OptionError, match="no vertex has the attribute 'price'"):
        read_graph(path, weight="price")


def test_the_exact_name_of_an_attribute_wins(tmp_path):
    original = nx.Graph()
    original.add_node("a", Weight=2, weight=3)
    nx.write_graphml(original, tmp_path / "a")
    assert read_graph(tmp_path / "a").weights.tolist() == [3]


def test_weights_on_v_lines(tmp_path, caplog):
    assert read(tmp_path, "p edge 3 1\nv 1 4\nv 3 2\ne 1 2\n").weights.tolist() == [4, 1, 2]
    assert read(tmp_path, "p edge 2 0\nv 1 4\nn 2 3\n").weights.tolist() == [1, 3]
    assert read(tmp_path, "p edge 2 0\nd 1 L2\nv 1 4\n").weights.tolist() == [1, 1]
    assert not caplog.messages


@pytest.mark.parametrize(
    "content",
    [
        '{"n": 5, "edges": [[0, 1], [1, 2], [2, 3]]}',
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}, {"name": "e"}], "links": '
        '[{"source": 0, "target": 1}, {"source": 1, "target": 2}, {"source": 2, "target": 3}]}',
        '{"graph": {"nodes": {"1": {}, "2": {}, "3": {}, "4": {}, "5": {}}, "edges": '
        '[{"from": 1, "to": 2}, {"from": 2, "to": 3}, {"from": 3, "to": 4}]}}',
        json.dumps(nx.node_link_data(nx.relabel_nodes(nx.Graph(PATH_MATRIX), lambda v: (v, 0)), edges="edges")),
        json.dumps(PATH_MATRIX.tolist()),
        '*Network roads\n*Vertices 5\n*Arcs\n*Edges :1 "near"\n1 2\n2 3 0.5 c Blue\n3 4\n',
        "*Vertices 5\n*Arcslist\n2 1 3\n4 3\n",
        "*Vertices 5\n*Matrix\n0 1 0 0 0\n1 0 1 0 0\n0 1 0 2.5 0\n0 0 2.5 0 0\n0 0 0 0 0\n",
        saved_by(scipy.io.savemat, {"Problem": {"name": "path", "A": scipy.sparse.csc_array(PATH_MATRIX * 1.0)}}),
        saved_by(scipy.io.savemat, {"A": PATH_MATRIX > 0, "title": "a path", "xy": np.zeros((5, 2))}),
        saved_by(scipy.sparse.save_npz, scipy.sparse.coo_array(PATH_MATRIX)),
        saved_by(np.save, np.asfortranarray(PATH_MATRIX.astype(">f4"))),
    ],
    ids=range(12),
)
def test_other_forms(tmp_path, content):
    assert is_sample(read(tmp_path, content))


def test_weights_beside_a_matrix(tmp_path):
    content = saved_by(scipy.io.savemat, {"A": PATH_MATRIX, "w": [1, 2, 3, 4, 5]})
    graph = read(tmp_path, content, weight="w")
    assert (graph.labels, graph.weights.tolist()) == (range(1, 6), [1, 2, 3, 4, 5])


def test_the_first_version_of_matlab(tmp_path):
    assert is_sample(read(tmp_path, saved_by(scipy.io.savemat, {"A": PATH_MATRIX * 1.0}, format="4"), "a.mat"))


def test_damaged_matlab_gives_a_graph_or_our_error(tmp_path):
    sample = saved_by(scipy.io.savemat, {"P": {"A": scipy.sparse.csc_array(PATH_MATRIX * 1.0)}, "weight": range(5)})
    refused = 0
    for position in range(128, len(sample), 4):
        try:
            read(tmp_path, sample[:position] + bytes([14]) + sample[position + 1 :])
        except InputError:
            refused += 1
    assert refused > 30


def with_stray_index():
    arrays = {"format": b"csr", "shape": (2, 2), "data": [1], "indices": [10**6], "indptr": [0, 1, 1]}
    return saved_by(np.savez, **arrays)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"nodes": [{"id": 1}], "edges": [{"source": 1, "target": 2}]}', "ends at 2"),
        ('{"nodes": [{"id": 1}, {"id": 1}], "edges": []}', "same id"),
        ('{"nodes": [], "edges": [{"source": 1}]}', "a source and a target"),
        ('{"nodes": [{"id": 1},\n{"id"', "line 2: not valid JSON"),
        ('{"left": [1, 2], "right": [2, 3]}', "may name columns"),
        ('{"error": "not found"}', "no known form"),
        ("[" * 100_000, "nested too deeply"),
        ("*Vertices 3\n1 a\n", "cut off"),
        ("*Vertices 3\n*Edges\n1 4\n", "line 3: '4' is outside"),
        ("*Vertices 3\n*Matrix\n0 1 0\n1 0 0\n", "needs 3 rows of 3"),
        ("*Vertices 2\n*Edges\n1 2\n*Network more\n*Vertices 2\n", "line 4: expected edges"),
        ('<gexf><graph>\n<edge source="a" target="b"/></graph></gexf>', "ends at 'a'"),
        (saved_by(np.save, np.array([[None]])), "pickled objects"),
        (saved_by(np.savez, a=np.array([[None]])), "pickled objects"),
        (saved_by(np.save, PATH_MATRIX)[:-3], "cut off"),
        (saved_by(np.save, PATH_MATRIX).replace(b"(5, 5), }      ", b"(9999, 9999), }"), "too short"),
        (saved_by(np.save, np.ones((3, 4))), "square"),
        (saved_by(np.savez, a=PATH_MATRIX, b=PATH_MATRIX), "several arrays"),
        (with_stray_index(), "damaged"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
    ],
    ids=range(20),
)
def test_damage(tmp_path, content, message):
    assert message in refusal(tmp_path, content)


def test_arrays_past_the_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "FREELY_EXPANDED_BYTES", 2**10)
    zeros = np.zeros((600, 600))
    for content in (
        saved_by(np.savez_compressed, zeros),
        saved_by(scipy.io.savemat, {"A": zeros}, do_compression=True),
        saved_by(scipy.sparse.save_npz, scipy.sparse.coo_array((10**9, 10**9))),
    ):
        assert "limit" in refusal(tmp_path, content, error=TooLargeError)


def test_another_zip_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "a", "w") as archive:
        archive.writestr("sheet.xml", "<a/>")
    assert "zip archive" in refusal(tmp_path, (tmp_path / "a").read_bytes())

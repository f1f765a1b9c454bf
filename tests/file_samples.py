"""Samples and helpers shared by the tests of the formats."""

import io

import numpy as np
import pytest
import scipy.io

from bnbstab.errors import InputError
from bnbstab.formats import read_graph

# The path on four vertices, then an isolated vertex, in every format.
PATH_EDGES = [[0, 1], [1, 2], [2, 3]]
TEXT_SAMPLES = {
    "dimacs": "c a path\np edge 5 3\ne 1 2\ne 2 3\ne 3 4\n",
    "pace": "c a path\np td 5 3\n1 2\n2 3\n3 4\n",
    "metis": "% a path\n5 3\n2\n1 3\n2 4\n3\n\n",
    "graph6": "Dh?\n",
    "sparse6": ":DaY\n",
    "mtx": "%%MatrixMarket matrix coordinate real symmetric\n% a path\n5 5 3\n2 1 1.5\n3 2 -1\n4 3 2e-3\n",
    "edgelist": "# a path\n5 3\n1 2 1\n2 3 1\n3 4 1\n",
    "csv": "5\n1,2\n2,3\n3,4\n",
    "graphml": '<?xml version="1.0"?>\n<graphml>\n'
    '<key id="w" for="node" attr.name="weight"><default>1</default></key>\n<graph>\n'
    '<node id="a"><data key="w">1</data></node>\n<node id="b"/><node id="c"/><node id="d"/><node id="e"/>\n'
    '<edge source="a" target="b"/>\n<edge source="b" target="c"/>\n<edge source="c" target="d"/>\n'
    "</graph>\n</graphml>\n",
    "gml": "graph [\nnode [ id 1 size 1 ]\nnode [ id 2 ] node [ id 3 ] node [ id 4 ] node [ id 5 ]\n"
    "edge [ source 1 target 2 ]\nedge [ source 2 target 3 ]\nedge [ source 3 target 4 ]\n]\n",
    "matrix": "# a path\n0 1 0 0 0\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 0 0\n0 0 0 0 0\n",
    "adjlist": "# a path\na b\nb a c\nc b d\nd c\nz\n",
    "sif": "a pp b\nc pp b d\nz\n",
    "gexf": '<gexf>\n<graph>\n<nodes><node id="a"/><node id="b"/><node id="c"/><node id="d"/><node id="e"/></nodes>\n'
    '<edges><edge source="a" target="b"/>\n<edge source="b" target="c"/>\n<edge source="c" target="d"/></edges>\n'
    "</graph>\n</gexf>\n",
    "json": '{"nodes": [{"id": 1, "size": 1}, {"id": 2}, {"id": 3}, {"id": 4}, {"id": 5}],\n'
    '"edges": [{"source": 1, "target": 2}, {"source": 2, "target": 3}, {"source": 3, "target": 4}]}\n',
    "pajek": '% a path\n*Vertices 5\n1 "a" 0.1 0.2\n2 "b"\n*Edges\n1 2 1.0\n*Edgeslist\n3 2 4\n',
    "lp": "\\ a path\nMaximize\nobj: a + b + c + d + z\nSubject To\na + b <= 1\nb + c <= 1\nc + d <= 1\n"
    "Binary\na b c d z\nEnd\n",
    "mps": "* a path\nNAME path\nROWS\n N o\n L r\n L s\n L t\nCOLUMNS\n a o -1 r 1\n b o -1 r 1\n b s 1\n c o -1 s 1\n"
    " c t 1\n d o -1 t 1\n z o -1\nRHS\n R r 1 s 1\n R t 1\nBOUNDS\n"
    + "".join(f" BV B {name}\n" for name in "abcdz")
    + "ENDATA\n",
    "wcnf": "c a path\np wcnf 5 8 9\n9 -1 -2 0\n9 -2 -3 0\n9 -3 -4 0\n1 1 0\n1 2 0\n1 3 0\n1 4 0\n1 5 0\n",
    "hgr": "% a path\n3 5\n1 2\n2 3\n3 4\n",
    "cats": "% a path\ngoods 4\nbids 5\ndummy 0\n0 1 0 #\n1 1 0 1 #\n2 1 1 2 #\n3 1 2 #\n4 1 3 #\n",
    "qubo": "c a path\np qubo 0 5 5 3\n0 0 -1\n1 1 -1\n2 2 -1\n3 3 -1\n4 4 -1\n0 1 2\n1 2 2\n2 3 2\n",
    "groups": "# a path\na b\nb c\nc d\nz\n",
    "sets": "# a path\n1\n1 2\n2 3\n3\n4\n",
}
BINARY_SAMPLE = b"11\np edge 5 3\n\x00\x80\x40\x20\x00"
PATH_MATRIX = np.loadtxt(io.StringIO(TEXT_SAMPLES["matrix"]), np.int8)


def saved_by(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


SAMPLES = {format: text.encode() for format, text in TEXT_SAMPLES.items()} | {
    "dimacs-binary": BINARY_SAMPLE,
    "npy": saved_by(np.save, PATH_MATRIX),
    "npz": saved_by(np.savez, PATH_MATRIX),
    "mat": b"MATLAB 5.0 MAT-file".ljust(116) + saved_by(scipy.io.savemat, {"A": PATH_MATRIX})[116:],  # without the date
}
EXTENSIONS = {"sif": ".sif", "adjlist": ".adjlist", "hgr": ".hgr"}  # for the formats that only their extension shows
ONLY_NAMED = {"groups", "sets"}


def save(folder, content, name="input"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(folder, content, name="input", **options):
    return read_graph(save(folder, content, name), **options)


def refusal(folder, content, name="input", error=InputError, **options):
    """The message, which must name the file and be safe to print."""
    with pytest.raises(error) as caught:
        read(folder, content, name, **options)
    prefix, message = f"{folder / name}: ", str(caught.value)
    assert message.startswith(prefix) and message.isprintable()
    return message.removeprefix(prefix)


def is_sample(graph):
    return graph.n == 5 and graph.edges().tolist() == PATH_EDGES and not graph.is_weighted


def labelled_edges(graph):
    return edge_set((graph.labels[u], graph.labels[v]) for u, v in graph.edges())


def edge_set(edges):
    return {frozenset(edge) for edge in edges}

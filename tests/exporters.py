"""The ways in which pandas, NumPy, SciPy, NetworkX and igraph write a graph, with their usual options.

Each takes a NetworkX graph and a path. `keeps` says what the file holds: "all", the vertices' "order" without their
names, only the "edges", or only "numbered edges".
"""

import json
from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse


class Exporter(NamedTuple):
    write: object
    keeps: str
    suffix: str = ".txt"


def matrix(graph, dtype=int, weight=None):
    return nx.to_numpy_array(graph, dtype=dtype, weight=weight)


def frame(graph, dtype=int, weight=None):
    return nx.to_pandas_adjacency(graph, dtype=dtype, weight=weight)


def edges(graph, *names):
    return pd.DataFrame(list(graph.edges), columns=names or None)


def numbered(graph):
    return np.array(nx.convert_node_labels_to_integers(graph).edges)


def in_igraph(graph):
    return igraph.Graph(len(graph), numbered(graph).tolist(), vertex_attrs={"name": list(map(str, graph))})


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph), indent=len(graph) % 2 or None))


def to_csv(make, keeps, **options):
    return Exporter(lambda graph, path: make(graph).to_csv(path, **options), keeps, ".csv")


def savetxt(make, keeps, **options):
    return Exporter(lambda graph, path: np.savetxt(path, make(graph), **options), keeps)


def by_igraph(format, keeps):
    return Exporter(lambda graph, path: in_igraph(graph).write(str(path), format), keeps)


EXPORTERS = {
    "frame": to_csv(frame, "all"),
    "frame of floats": to_csv(lambda graph: frame(graph, float), "all", sep="\t"),
    "frame of booleans": to_csv(lambda graph: frame(graph, bool), "all", index_label="id"),
    "frame of weights": to_csv(lambda graph: frame(graph, float, "length"), "all", sep=";", decimal=","),
    "frame with blanks": to_csv(lambda graph: frame(graph).replace(0, np.nan), "all"),
    "frame without a corner": to_csv(frame, "all", index_label=False, sep=" "),
    "frame in quotes": to_csv(frame, "all", quoting=1, encoding="utf-8-sig", lineterminator="\r\n"),
    "frame with shuffled columns": to_csv(lambda graph: frame(graph).iloc[:, ::-1], "all"),
    "frame without an index": to_csv(frame, "all", index=False),
    "frame without a header": to_csv(frame, "all", header=False),
    "frame without either": to_csv(frame, "order", header=False, index=False),
    "frame with default rows": to_csv(lambda graph: frame(graph).reset_index(drop=True), "shape"),
    "frame as JSON": Exporter(lambda graph, path: frame(graph).to_json(path), "all"),
    "frame as a string": Exporter(lambda graph, path: frame(graph).to_string(path), "all"),
    "edges": to_csv(nx.to_pandas_edgelist, "edges"),
    "edges without an index": to_csv(nx.to_pandas_edgelist, "edges", index=False, sep="\t"),
    "edges without a header": to_csv(nx.to_pandas_edgelist, "edges", header=False),
    "edges without either": to_csv(nx.to_pandas_edgelist, "edges", header=False, index=False),
    "edges as R writes them": to_csv(lambda g: edges(g, "V1", "V2"), "edges", index_label=False, sep=" ", quoting=1),
    "pairs with default names": to_csv(edges, "edges"),
    "pairs with own names": to_csv(lambda graph: edges(graph, "who", "whom"), "edges"),
    "pairs with default names only": to_csv(edges, "edges", index=False),
    "pairs with own names only": to_csv(lambda graph: edges(graph, "who", "whom"), "edges", index=False),
    "pairs with an index only": to_csv(edges, "edges", header=False),
    "pairs with an id": to_csv(lambda graph: edges(graph, "u", "v"), "edges", index_label="id"),
    "pairs, filtered": to_csv(lambda graph: edges(graph, "a", "b").rename(lambda row: 3 * row + 2), "edges"),
    "stacked frame": to_csv(lambda graph: frame(graph).stack(), "all"),
    "edges as JSON": Exporter(lambda graph, path: nx.to_pandas_edgelist(graph).to_json(path), "edges"),
    "edges as records": Exporter(lambda g, path: nx.to_pandas_edgelist(g).to_json(path, orient="records"), "edges"),
    "padded lists": to_csv(lambda g: pd.DataFrame({v: pd.Series(list(g[v])) for v in g}).T, "all", header=False),
    "lists in cells": to_csv(lambda graph: pd.Series(nx.to_dict_of_lists(graph), name="neighbours"), "all"),
    "savetxt": savetxt(matrix, "order"),
    "savetxt of integers": savetxt(matrix, "order", fmt="%d", delimiter=",", header="a graph"),
    "savetxt of bits": savetxt(matrix, "order", fmt="%d", delimiter=""),
    "savetxt of weights": savetxt(lambda graph: matrix(graph, float, "length"), "order", fmt="%.3f"),
    "savetxt of counts": savetxt(lambda graph: matrix(graph, int, "count"), "order", fmt="%3d"),
    "savetxt of a triangle": savetxt(lambda graph: np.triu(matrix(graph)), "order", fmt="%d"),
    "savetxt of edges": savetxt(numbered, "numbered edges"),
    "savetxt of named edges": savetxt(numbered, "numbered edges", fmt="%d", header="u v", comments=""),
    "savetxt of two rows": savetxt(lambda graph: numbered(graph).T, "numbered edges", fmt="%d"),
    "savetxt of incidences": savetxt(lambda graph: nx.incidence_matrix(graph).toarray(), "order", fmt="%d"),
    "npy": Exporter(lambda graph, path: np.save(path, matrix(graph, bool)), "order", ".npy"),
    "npy of edges": Exporter(lambda graph, path: np.save(path, numbered(graph)), "numbered edges", ".npy"),
    "npz": Exporter(lambda graph, path: np.savez_compressed(path, matrix(graph, float)), "order", ".npz"),
    "sparse npz": Exporter(lambda g, path: scipy.sparse.save_npz(path, nx.adjacency_matrix(g)), "order", ".npz"),
    "mat": Exporter(lambda graph, path: scipy.io.savemat(path, {"A": matrix(graph)}), "order", ".mat"),
    "sparse mat": Exporter(
        lambda graph, path: scipy.io.savemat(path, {"G": nx.adjacency_matrix(graph)}, do_compression=True), "order"
    ),
    "edgelist": Exporter(nx.write_edgelist, "edges"),
    "edgelist with commas": Exporter(lambda graph, path: nx.write_edgelist(graph, path, delimiter=","), "edges"),
    "edgelist without data": Exporter(lambda graph, path: nx.write_edgelist(graph, path, data=False), "edges"),
    "edgelist of lengths": Exporter(lambda graph, path: nx.write_edgelist(graph, path, data=["length"]), "edges"),
    "edgelist of counts": Exporter(lambda graph, path: nx.write_edgelist(graph, path, data=["count"]), "edges"),
    "adjlist": Exporter(nx.write_adjlist, "all"),
    "adjlist with commas": Exporter(lambda graph, path: nx.write_adjlist(graph, path, delimiter=","), "all"),
    "adjlist with tabs": Exporter(lambda graph, path: nx.write_adjlist(graph, path, delimiter="\t"), "all"),
    "adjlist without comments": Exporter(lambda g, path: path.write_text("\n".join(nx.generate_adjlist(g))), "all"),
    "multiline adjlist": Exporter(nx.write_multiline_adjlist, "all"),
    "gexf": Exporter(nx.write_gexf, "all"),
    "gml": Exporter(nx.write_gml, "all"),
    "graphml": Exporter(nx.write_graphml, "all"),
    "pajek": Exporter(lambda graph, path: nx.write_pajek(nx.Graph(nx.to_dict_of_lists(graph)), path), "all"),
    "node-link": Exporter(as_json(lambda graph: nx.node_link_data(graph, edges="edges")), "all"),
    "node-link with links": Exporter(as_json(lambda graph: nx.node_link_data(graph, edges="links")), "all"),
    "adjacency data": Exporter(as_json(nx.adjacency_data), "all"),
    "cytoscape data": Exporter(as_json(nx.cytoscape_data), "all"),
    "dict of lists": Exporter(as_json(nx.to_dict_of_lists), "all"),
    "dict of dicts": Exporter(as_json(nx.to_dict_of_dicts), "all"),
    "list of pairs": Exporter(as_json(lambda graph: list(graph.edges)), "edges"),
    "igraph adjacency": by_igraph("adjacency", "order"),
    "igraph edgelist": by_igraph("edgelist", "numbered edges"),
    "igraph gml": by_igraph("gml", "order"),
    "igraph graphmlz": by_igraph("graphmlz", "order"),
    "igraph pajek": by_igraph("pajek", "order"),
    "igraph ncol": Exporter(lambda graph, path: in_igraph(graph).write_ncol(str(path), weights=None), "edges"),
    "igraph lgl": Exporter(lambda graph, path: in_igraph(graph).write_lgl(str(path), weights=None), "edges"),
    "igraph dot": by_igraph("dot", "order"),
}

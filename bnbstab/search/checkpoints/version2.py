"""The current version: the search's nested shape as JSON, in which each array is its place in one list."""

import json
import shutil
import zipfile
from collections import Counter
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.proof.tree import Entry
from bnbstab.search.checkpoints.archive import check_node, checked_graph, expect, read_arrays, read_spool, write_arrays
from bnbstab.search.nodes import Node
from bnbstab.search.state import SearchState
from bnbstab.search.trees import Part, Split, Tree

VERSION = 2
_NODE_FIELDS = {
    "id": int,
    "bound": int,
    "depth": int,
    "counted": bool,
    "simplified": bool,
    "forecast": int,
    "turn": int,
}
_Json = dict[str, Any]


def store(archive: zipfile.ZipFile, state: SearchState) -> None:
    writer = _Writer()
    search = {"top": writer.split(state.top), "start": writer.array(state.start), "statistics": state.statistics}
    archive.writestr("search.json", json.dumps(search, default=lambda number: number.item()))
    write_arrays(archive, "arrays", writer.arrays)
    if state.proof is not None:
        write_arrays(archive, "proof-index", [_row(entry) for entry in state.proof.entries])
        state.proof.spool.seek(0)
        undeflated = zipfile.ZipInfo("proof")  # it is packed already
        with archive.open(undeflated, "w", force_zip64=True) as member:
            shutil.copyfileobj(state.proof.spool, member)


def restore(archive: zipfile.ZipFile, summary: _Json, graph: Graph) -> SearchState:
    search = json.loads(archive.read("search.json"))
    reader = _Reader(read_arrays(archive, "arrays"))
    top = reader.split(search["top"], None, graph.n)
    state = SearchState(graph, top, None, nodes=int(summary["nodes"]), tasks=int(summary["tasks"]))
    state.start = reader.arrays[search["start"]]
    state.statistics.update({method: Counter(counts) for method, counts in search["statistics"].items()})
    if summary["certified"]:
        state.proof = read_spool(archive)
        state.proof.entries = [_entry(row.tolist()) for row in read_arrays(archive, "proof-index")]
    return state


def _row(entry: Entry) -> Ints:
    children = (number for child in entry.children for number in child)
    return np.array([entry.node, entry.start, entry.size, entry.bound, entry.adds, entry.held, *children], np.int64)


def _entry(row: list[int]) -> Entry:
    node, start, size, bound, adds, held, *children = row
    return Entry(node, start, size, bound, tuple(zip(children[::2], children[1::2], strict=True)), bool(adds), held)


class _Writer:
    def __init__(self) -> None:
        self.arrays: list[Ints] = []

    def array(self, array: Ints) -> int:
        self.arrays.append(array)
        return len(self.arrays) - 1

    def split(self, split: Split) -> _Json:
        decomposition = split.decomposition
        return {
            "node": split.node and self._node(split.node),
            "gain": decomposition.gain,
            "settled": self.array(decomposition.settled),
            "undo": self.array(decomposition.undo),
            "origins": [self.array(origin) for origin in decomposition.origins],
            "parts": [self._part(part) for part in split.parts],
        }

    def _part(self, part: Part) -> _Json:
        return {
            "id": part.id,
            "edges": self.array(part.graph.edges()),
            "weights": self.array(part.graph.weights),
            "best": self.array(part.best),
            "floor": part.floor,
            "upper_bound": part.upper_bound,
            "races": part.races,
            "planted": sorted(part.planted),
            "trees": [self._tree(tree) for tree in part.trees],
        }

    def _tree(self, tree: Tree) -> _Json:
        return {
            "method": tree.method,
            "work": tree.work,
            "nodes": [self._node(node) for node in tree.open_nodes()],
            "splits": [self.split(split) for split in tree.splits],
        }

    def _node(self, node: Node) -> _Json:
        arrays = {"taken": self.array(node.taken), "free": self.array(node.free)}
        guidance = {"guest": node.guest, "refused": node.refused, "memory": node.memory}
        return {name: getattr(node, name) for name in _NODE_FIELDS} | arrays | guidance


class _Reader:
    def __init__(self, arrays: list[Ints]) -> None:
        self.arrays = arrays

    def split(self, saved: _Json, owner: Part | None, order: int = 0) -> Split:
        node = None if owner is None else self._node(saved["node"], owner)
        parts = [self._part(part) for part in saved["parts"]]
        decomposition = Decomposition(
            order=order if node is None else len(node.free),
            parts=[part.graph for part in parts],
            origins=[self.arrays[origin] for origin in saved["origins"]],
            settled=self.arrays[saved["settled"]],
            undo=self.arrays[saved["undo"]],
            gain=int(saved["gain"]),
        )
        expect([len(origin) for origin in decomposition.origins] == [part.graph.n for part in parts])
        return Split(decomposition, parts, node, owner.graph.weight_of(node.taken) if owner and node else 0)

    def _part(self, saved: _Json) -> Part:
        edges, weights, best = (self.arrays[saved[name]] for name in ("edges", "weights", "best"))
        part = Part(
            id=int(saved["id"]),
            graph=checked_graph(edges, weights, best),
            best=best,
            floor=int(saved["floor"]),
            upper_bound=int(saved["upper_bound"]),
            races=bool(saved["races"]),
            planted=set(saved["planted"]),
        )
        part.trees = [self._tree(tree, part) for tree in saved["trees"]]
        return part

    def _tree(self, saved: _Json, part: Part) -> Tree:
        tree = Tree(str(saved["method"]), int(saved["work"]))
        tree.splits = [self.split(split, part) for split in saved["splits"]]
        for node in saved["nodes"]:
            tree.frontier.push(self._node(node, part))
        tree.frontier.prune(part.floor)  # a node that was running may have been overtaken
        return tree

    def _node(self, saved: _Json, part: Part) -> Node:
        node = Node(
            taken=self.arrays[saved["taken"]].astype(np.int32),
            free=self.arrays[saved["free"]].astype(np.int32),
            guest=saved["guest"],
            refused=tuple(saved["refused"]),
            memory=dict(saved["memory"]),
            **{name: kind(saved[name]) for name, kind in _NODE_FIELDS.items()},
        )
        check_node(node, part)
        return node

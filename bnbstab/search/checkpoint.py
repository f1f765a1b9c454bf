"""Saving and resuming a search. docs/long-runs.md defines the format."""

import hashlib
import json
import logging
import shutil
import time
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import BackendError, BnbstabError, InputError
from bnbstab.files import PathLike, atomic_write, remove_partial_files
from bnbstab.graph import Graph
from bnbstab.proof.tree import ProofTree
from bnbstab.search.nodes import Node, Plan
from bnbstab.search.state import Part, SearchState

FORMAT, VERSION = "bnbstab-checkpoint", 1
_NODE_FIELDS = ("id", "part", "bound", "depth", "counted", "simplified")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, RuntimeError, AssertionError)
_log = logging.getLogger("bnbstab")


class Checkpointer:
    def __init__(self, path: PathLike, interval: float) -> None:
        self.path, self._interval, self._due = Path(path), interval, time.monotonic() + interval

    def load(self, graph: Graph) -> SearchState | None:
        """None if there is nothing to resume."""
        state = load(self.path, graph) if self.path.exists() else None
        remove_partial_files(self.path)
        return state

    def save_if_due(self, state: SearchState) -> None:
        if time.monotonic() >= self._due:
            self.save(state)

    def save(self, state: SearchState) -> bool:
        """A failure costs only this save: the search goes on, and the last checkpoint stays."""
        started = time.monotonic()
        try:
            save(self.path, state)
        except BackendError as error:
            _log.warning("%s; the previous checkpoint, if any, is kept", error)
            return False
        finally:  # with a large proof, saving must not crowd out the search
            self._due = time.monotonic() + max(self._interval, 5 * (time.monotonic() - started))
        return True


def save(path: PathLike, state: SearchState) -> None:
    nodes = [node for part in state.parts for node in part.open_nodes()]
    plans = {plan: number for number, plan in enumerate(dict.fromkeys(node.plan for node in nodes))}
    summary = {
        "format": FORMAT,
        "version": VERSION,
        "graph": _fingerprint(state.graph),
        "certified": state.proof is not None,
        "gain": state.gain,
        "nodes": state.nodes,
        "tasks": state.tasks,
        "work": [[part.work, part.heuristic_work] for part in state.parts],
        "plans": [asdict(plan) for plan in plans],
    }
    lists: dict[str, Sequence[Ints]] = {
        "presolve": [state.settled, state.decisions],
        "part-edges": [part.graph.edges() for part in state.parts],
        "part-weights": [part.graph.weights for part in state.parts],
        "part-origin": [part.origin for part in state.parts],
        "part-best": [part.best for part in state.parts],
        "node-fields": [
            np.array([*(getattr(node, name) for name in _NODE_FIELDS), plans[node.plan]]) for node in nodes
        ],
        "node-taken": [node.taken for node in nodes],
        "node-free": [node.free for node in nodes],
    }
    if state.proof is not None:
        lists["proof-index"] = [state.proof.index()]
    with atomic_write(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("summary.json", json.dumps(summary))
        for name, arrays in lists.items():
            sizes = np.array([len(arrays), *(array.size for array in arrays)])
            archive.writestr(name, np.concatenate([sizes, *map(np.ravel, arrays)]).astype("<i8").tobytes())
        if state.proof is not None:
            state.proof.spool.seek(0)
            undeflated = zipfile.ZipInfo("proof")  # it is packed already
            with archive.open(undeflated, "w", force_zip64=True) as member:
                shutil.copyfileobj(state.proof.spool, member)


def load(path: PathLike, graph: Graph) -> SearchState:
    try:
        with zipfile.ZipFile(path) as archive:
            summary = json.loads(archive.read("summary.json"))
            _expect(summary["format"] == FORMAT)
            if summary["version"] != VERSION:
                raise InputError(f"{path}: this checkpoint has version {summary['version']!r:.20}; update bnbstab")
            if summary["graph"] != _fingerprint(graph):
                raise InputError(
                    f"{path}: this checkpoint belongs to another graph, or other weights; it was not touched"
                )
            try:
                return _restore(archive, summary, graph)
            except BnbstabError as error:
                raise ValueError(error) from error
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path}: this is not a checkpoint, or a damaged one; it was not touched") from error
    except OSError as error:
        raise InputError(f"{path}: cannot read the checkpoint: {error.strerror or error}") from error


def _restore(archive: zipfile.ZipFile, summary: dict[str, Any], graph: Graph) -> SearchState:
    """The archive's checksums catch damage. The checks here keep a wrong index from reaching compiled code."""

    def read(*names: str) -> Any:
        return zip(*(_split(archive.read(name)) for name in names), strict=True)

    parts = []
    for (edges, weights, origin, best), work in zip(
        read("part-edges", "part-weights", "part-origin", "part-best"), summary["work"], strict=True
    ):
        part = Part(Graph(len(weights), edges.reshape(-1, 2), weights=weights), origin, best)
        _expect(weights.min() > 0 and best.min(initial=0) >= 0 and part.graph.is_stable(best))
        part.work, part.heuristic_work = map(int, work)
        parts.append(part)
    plans = [Plan(**plan) for plan in summary["plans"]]
    plans = [plan if plan.families is None else replace(plan, families=tuple(plan.families)) for plan in plans]
    for numbers, taken, free in read("node-fields", "node-taken", "node-free"):
        *values, plan = numbers.tolist()
        fields = dict(zip(_NODE_FIELDS, values, strict=True))
        node = Node(**fields, taken=taken.astype(np.int32), free=free.astype(np.int32), plan=plans[plan])
        both = np.concatenate([taken, free])
        _expect(((both >= 0) & (both < parts[node.part].graph.n)).all() and (np.diff(free) > 0).all())
        parts[node.part].frontier.push(node)
    settled, decisions = _split(archive.read("presolve"))
    counters = int(summary["nodes"]), int(summary["tasks"])
    state = SearchState(graph, parts, settled, decisions, int(summary["gain"]), None, *counters)
    state.best_set()
    if summary["certified"]:
        state.proof = ProofTree()
        state.proof.load_index(_split(archive.read("proof-index"))[0])
        with archive.open("proof") as member:
            shutil.copyfileobj(member, state.proof.spool)
    return state


def _split(data: bytes) -> list[Ints]:
    numbers = np.frombuffer(data, "<i8").astype(np.int64)
    sizes, entries = numbers[1 : 1 + numbers[0]], numbers[1 + numbers[0] :]
    _expect(len(sizes) == numbers[0] and sizes.min(initial=0) >= 0 and sizes.sum() == len(entries))
    return np.split(entries, np.cumsum(sizes))[:-1]


def _expect(condition: object) -> None:
    if not condition:
        raise ValueError("inconsistent checkpoint")


def _fingerprint(graph: Graph) -> str:
    digest = hashlib.sha256()
    for array, kind in ((graph.indptr, "<i8"), (graph.indices, "<i4"), (graph.weights, "<i8")):
        digest.update(np.ascontiguousarray(array, kind).data)
    return digest.hexdigest()

"""What every version shares: a zip archive with a JSON summary and lists of integer arrays."""

import hashlib
import shutil
import zipfile
import zlib
from collections.abc import Sequence

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.proof.tree import ProofTree
from bnbstab.search.nodes import Node
from bnbstab.search.trees import Part

FORMAT = "bnbstab-checkpoint"
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, RuntimeError, AssertionError)


def fingerprint(graph: Graph) -> str:
    digest = hashlib.sha256()
    for array, kind in ((graph.indptr, "<i8"), (graph.indices, "<i4"), (graph.weights, "<i8")):
        digest.update(np.ascontiguousarray(array, kind).data)
    return digest.hexdigest()


def write_arrays(archive: zipfile.ZipFile, name: str, arrays: Sequence[Ints]) -> None:
    sizes = np.array([len(arrays), *(array.size for array in arrays)])
    archive.writestr(name, np.concatenate([sizes, *map(np.ravel, arrays)]).astype("<i8").tobytes())


def read_arrays(archive: zipfile.ZipFile, name: str) -> list[Ints]:
    numbers = np.frombuffer(archive.read(name), "<i8").astype(np.int64)
    sizes, entries = numbers[1 : 1 + numbers[0]], numbers[1 + numbers[0] :]
    expect(len(sizes) == numbers[0] and sizes.min(initial=0) >= 0 and sizes.sum() == len(entries))
    return np.split(entries, np.cumsum(sizes))[:-1]


def read_spool(archive: zipfile.ZipFile) -> ProofTree:
    proof = ProofTree()
    with archive.open("proof") as member:
        shutil.copyfileobj(member, proof.spool)
    return proof


# The archive's checksums catch damage. The checks below keep a wrong index from reaching compiled code.


def expect(condition: object) -> None:
    if not condition:
        raise ValueError("inconsistent checkpoint")


def checked_graph(edges: Ints, weights: Ints, best: Ints) -> Graph:
    graph = Graph(len(weights), edges.reshape(-1, 2), weights=weights)
    expect(weights.min() > 0 and np.array_equal(graph.weights, weights))
    expect(best.min(initial=0) >= 0 and graph.is_stable_by_number(best))
    return graph


def check_node(node: Node, part: Part) -> None:
    both = np.concatenate([node.taken, node.free])
    expect(((both >= 0) & (both < part.graph.n)).all() and (np.diff(node.free) > 0).all())

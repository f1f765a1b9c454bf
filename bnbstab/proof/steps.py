"""The records of a certificate, as docs/certificate-format/ defines them. Vertices are positions in the scope."""

import gzip
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.graph import Graph
from bnbstab.proof.generators import with_same_orbits
from bnbstab.structure.blocks import Blocks

Record = dict[str, Any]  # "payload", where there is one, holds the bytes themselves or an array of uint8
Entry = Record | bytes  # bytes are whole records as a kernel wrote them, uncompressed, and are never parsed
TOTAL: Record = {"step": "total"}

_encode = json.JSONEncoder(separators=(",", ":"), default=lambda value: value.ravel().tolist()).encode


@dataclass(frozen=True)
class Proof:
    """Records that show that no stable set of some graph weighs more than `bound`."""

    bound: int
    records: Sequence[Entry]


def encode(record: Entry) -> bytes:
    """The record as it stands in a decompressed file."""
    if isinstance(record, bytes):
        return record
    if "payload" not in record:
        return f"{_encode(record)}\n".encode()
    payload = bytes(record["payload"])
    return f"{_encode(record | {'payload': len(payload)})}\n".encode() + payload


def waiting_sizes(record: Entry) -> tuple[int, int]:
    """At least the bytes of line and of payload that a checker counts while this step waits for a child."""
    data = encode(record)
    line = data[: data.index(b"\n") + 1]
    is_tree = line.startswith(b'{"step":"tree"')  # whose long program is a second record, which does not count
    return len(line), json.loads(line)["payload"] if is_tree else len(data)


def pack(records: Iterable[Entry]) -> bytes:
    """One gzip member. Members may be joined, so workers compress their own steps and nothing is packed twice."""
    data = b"".join(map(encode, records))
    return gzip.compress(data, compresslevel=1, mtime=0) if data else b""


def search_step(bound: int) -> Record:
    return {"step": "search", "bound": int(bound)}


def partition_step(part: Ints) -> Record:
    return {"step": "partition", "part": part}


def branch_step(vertices: Sequence[int] | Ints, automorphisms: Ints = NO_VERTICES) -> Record:
    """`automorphisms` has one permutation a row, and may have any number of them."""
    return {"step": "branch", "vertices": vertices, "automorphisms": with_same_orbits(automorphisms)}


def table(sizes: Any, vertices: Any, coefficients: Any, rhs: Any) -> Record:
    """Inequalities, which are integral even where the solver holds them as floats."""
    columns = {"sizes": sizes, "vertices": vertices, "coefficients": coefficients, "rhs": rhs}
    return {key: np.asarray(values, np.int64) for key, values in columns.items()}


def cover_step(inequalities: Record, multipliers: Any, denominator: int = 1) -> Record:
    return {"step": "cover", "denominator": denominator, "multipliers": multipliers, "nested": [], **inequalities}


def total_proof(graph: Graph) -> Proof:
    return Proof(int(graph.weights.sum()), [TOTAL])


def clique_partition_proof(cliques: Blocks) -> Proof:
    members = np.argsort(cliques.part, kind="stable")
    inequalities = table(np.bincount(cliques.part), members, np.ones(len(members)), np.ones(len(cliques.bounds)))
    return Proof(cliques.total, [cover_step(inequalities, cliques.bounds)])


def small_blocks_proof(blocks: Blocks) -> Proof:
    """For blocks that the checker can search by itself."""
    return Proof(blocks.total, [partition_step(blocks.part), *map(search_step, blocks.bounds.tolist())])


def without_weightless(graph: Graph) -> tuple[Graph, list[Record]]:
    """The subgraph on the vertices of positive weight, and the steps whose one child it is."""
    if graph.weights.all():
        return graph, []
    steps = [partition_step(np.sign(graph.weights) - 1)] if graph.weights.any() else []
    return graph.induced(np.flatnonzero(graph.weights)), steps

"""The one object that a search reports its reasoning to. Without a certificate it is a log that keeps nothing."""

import math
from collections.abc import Callable, Sequence

from bnbstab.graph import Graph
from bnbstab.proof.limits import graph_bytes, waiting_bytes
from bnbstab.proof.steps import TOTAL, Proof, encode, pack, waiting_sizes
from bnbstab.proof.tree import Step

LazyProof = Proof | Callable[[], Proof | None] | None  # a function is called only if a proof is wanted

_PACKED_TOTAL = pack([TOTAL])
_PARTITION_BYTES_A_VERTEX = 8  # of a line that lists each vertex's part


class NoProofLog:
    is_wanted = False

    def bound(self, node: int, bound: float, proof: LazyProof) -> float:
        """The bound that is to count."""
        return bound

    def total(self, node: int, weight: int) -> None:
        """The bound that any graph has."""

    def cases(self, node: int, proof: LazyProof, children: Sequence[tuple[int, int]], order: int) -> bool:
        """Children as (weight taken, id), of a node with `order` vertices. Returns whether the division may count."""
        return True

    def parts(self, node: int, packed: bytes, gain: int, children: Sequence[tuple[int, Graph]]) -> None:
        """Children as (id, graph), whose bounds add up."""


class ProofLog(NoProofLog):
    is_wanted = True

    def __init__(self, steps: list[Step]) -> None:
        self._steps = steps

    def bound(self, node: int, bound: float, proof: LazyProof) -> float:
        proof = proof() if callable(proof) else proof
        if proof is None:
            return math.inf
        self._steps.append(Step(node, pack(proof.records), proof.bound))
        return proof.bound

    def total(self, node: int, weight: int) -> None:
        self._steps.append(Step(node, _PACKED_TOTAL, weight))

    def cases(self, node: int, proof: LazyProof, children: Sequence[tuple[int, int]], order: int) -> bool:
        proof = proof() if callable(proof) else proof
        if proof is None:
            return False
        records = [encode(record) for record in proof.records]
        held = max(waiting_bytes(order, *waiting_sizes(record)) for record in records)
        self._steps.append(Step(node, pack(records), proof.bound, tuple(children), held=held))
        return True

    def parts(self, node: int, packed: bytes, gain: int, children: Sequence[tuple[int, Graph]]) -> None:
        order = sum(graph.n for _, graph in children)
        size = sum(graph.m for _, graph in children)
        held = waiting_bytes(order, _PARTITION_BYTES_A_VERTEX * order) + graph_bytes(order, size)
        self._steps.append(Step(node, packed, gain, tuple((0, child) for child, _ in children), adds=True, held=held))

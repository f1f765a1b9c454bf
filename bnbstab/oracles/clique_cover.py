"""The cheap baseline."""

from bnbstab.oracles.protocol import Bound, BuiltinOracle, Findings, Request
from bnbstab.proof.steps import clique_partition_proof
from bnbstab.structure.blocks import clique_blocks


class CliqueCover(BuiltinOracle):
    """A greedy partition into cliques; a stable set has at most the heaviest vertex of each."""

    def bound(self, request: Request) -> Bound:
        cliques = clique_blocks(request.graph, request.stop)
        return Bound(
            cliques.total,
            findings=Findings(proof=clique_partition_proof(cliques) if request.controls.certify else None),
        )

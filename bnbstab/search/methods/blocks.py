"""A bound from a partition into dense blocks whose stability numbers are known."""

from bnbstab.graph import Graph
from bnbstab.proof.steps import small_blocks_proof
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure.blocks import Blocks, community_blocks, consecutive_blocks
from bnbstab.structure.locality import far_share
from bnbstab.structure.randomness import looks_random

_MAX_ORDER = 20_000
_WORK_A_VERTEX = 20_000  # for the searches in the blocks of one partition
_COMMUNITIES_WORK = 60 * MS  # mostly that of starting igraph
_HEAD_START = 40 * MS  # for the searches that end sooner than that
_ODDS = 3  # against a partition closing the part
_RANDOM_DELAY = 20  # communities wait so many times as long in a graph that shows no pattern

# A large part has no communities, and runs of its vertices are no blocks if hardly any edge lies within one.
_LARGE_ORDER = 5000
_LONGEST_RUN = 32
_MOST_FAR_SHARE = 0.97


class DenseBlocks(Method):
    name = "dense blocks"

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        if graph.n >= _LARGE_ORDER and far_share(graph, _LONGEST_RUN) > _MOST_FAR_SHARE:
            return None
        work = _WORK_A_VERTEX * graph.n
        return Forecast(_HEAD_START + _ODDS * work, turn=max(work, _HEAD_START / 10)) if graph.n <= _MAX_ORDER else None

    def run(self, visit: Visit) -> None:
        """Runs of consecutive vertices first, which cost little, and then communities, which suit any order."""
        if not visit.recall("tried_runs"):
            _bound_by(visit, consecutive_blocks(visit.graph, visit.stop))
            visit.remember(tried_runs=True)
            work = _COMMUNITIES_WORK * (_RANDOM_DELAY if looks_random(visit.graph) else 1)
            visit.expect(_ODDS * work, turn=work / 2)
            return
        for blocks in community_blocks(visit.graph, visit.next_seed(), visit.stop):
            _bound_by(visit, blocks)
        visit.spend(_COMMUNITIES_WORK)
        visit.give_up()


def _bound_by(visit: Visit, blocks: Blocks) -> None:
    visit.spend(_WORK_A_VERTEX * visit.graph.n)
    visit.tighten(blocks.total, lambda: small_blocks_proof(blocks))


METHOD = DenseBlocks()

"""`auto`: cheap steps under growing budgets, then at each node the method whose counted work promises to be least."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from bnbstab.oracles.families import NAMED_FAMILIES
from bnbstab.oracles.protocol import Bound
from bnbstab.oracles.semidefinite import Semidefinite
from bnbstab.proof.checker import SEARCH_LIMIT
from bnbstab.sdp.models import iteration_work, memory_needed
from bnbstab.search.bitset import estimate_work, hand_over, try_to_finish
from bnbstab.search.cheap_bounds import bound_by_cliques, bound_by_communities, bound_by_lp, bound_by_runs
from bnbstab.search.local_search import first_budget
from bnbstab.search.nodes import Node
from bnbstab.search.single_oracle import NODE_PATIENCE
from bnbstab.search.visit import Visit
from bnbstab.structure.exact import UNLIMITED, greedy_set
from bnbstab.structure.symmetry import Symmetry, find_symmetry

MS = 1_000_000  # about a millisecond of work
_MAX_SDP_ORDER = 1500
_SDP_NODE_ITERATIONS = 120  # the cost of a typical node, separation included
_FIRST_PATIENCE = 15  # rounds; the children go on from where the first SDP stops


def _local_search(budget: int) -> Callable[[Visit], None]:
    """Small graphs need less, and huge ones a few sweeps."""
    return lambda visit: visit.search_locally(max(min(budget, first_budget(visit.graph)), budget // MS * visit.graph.m))


def _sparse_lp(visit: Visit) -> None:
    """On denser graphs the LP's x is below ⅓ or so, and violates no odd cycle."""
    if visit.graph.m <= 6 * visit.graph.n:
        bound_by_lp(visit, 20 * iteration_work(min(visit.graph.n, _MAX_SDP_ORDER)) + 300 * MS, cycles=True)


def _finish_if_near(visit: Visit) -> None:
    """Random dives miss the rare huge subtrees of structured graphs. A failure here shows that they do."""
    if (work := estimate_work(visit, 3 * MS)) < 500 * MS and not try_to_finish(visit, 3 * work + 50 * MS):
        visit.replan(distrust=20.0)


@dataclass(frozen=True)
class _Step:
    name: str
    run: Callable[[Visit], object]
    skip_below: int = 0  # not worth it when the bitset search is estimated to finish with less work


_OPENING = (
    _Step("local search", _local_search(2 * MS)),
    _Step("a clique cover", bound_by_cliques),
    _Step("the bitset search", lambda visit: try_to_finish(visit, 3 * MS)),
    _Step("local search", _local_search(15 * MS)),
    _Step("blocks of consecutive vertices", bound_by_runs),
    _Step("the bitset search", lambda visit: try_to_finish(visit, 20 * MS)),
    _Step("local search", _local_search(50 * MS), 100 * MS),
    _Step("the bitset search", _finish_if_near),
    _Step("the clique LP", lambda visit: bound_by_lp(visit, 120 * MS, cycles=False)),
    _Step("dense blocks", bound_by_communities),
    _Step("local search", _local_search(250 * MS), 2000 * MS),
    _Step("the clique and odd-cycle LP", _sparse_lp),
)


@dataclass(frozen=True)
class Hybrid:
    sdp_memory: int  # bytes that one worker may use
    common_start: bool = False  # begin with the incumbent that a single oracle would have

    def visit(self, visit: Visit) -> list[Node]:
        node = visit.node
        if node.depth == 0 and node.plan.step < len(_OPENING):
            self._open(visit)
            return [visit.node]
        if visit.settings.certify:
            if visit.graph.n <= SEARCH_LIMIT and try_to_finish(visit, UNLIMITED):
                return []
        elif node.plan.handed_over:
            return hand_over(visit)
        return self._decide(visit)

    def _open(self, visit: Visit) -> None:
        number, before = visit.node.plan.step, (visit.target, visit.bound)
        step = _OPENING[number]
        if number == 0 and self.common_start:
            visit.search_locally(first_budget(visit.graph), visit.settings.seed)
        if not step.skip_below or estimate_work(visit, 2 * MS) >= step.skip_below:
            step.run(visit)
        visit.replan(step=number + 1)
        if visit.is_closed:
            visit.note(f"{visit.graph.n:,} vertices closed by {step.name}")
        elif visit.bound < before[1]:
            visit.note(f"{visit.graph.n:,} vertices bounded by {step.name}")

    def _decide(self, visit: Visit) -> list[Node]:
        graph, at_root = visit.graph, visit.node.counted
        sdp_node = _SDP_NODE_ITERATIONS * iteration_work(graph.n) + 2 * MS
        bitset = estimate_work(visit, min(sdp_node // 40, 5 * MS))
        symmetry = self._symmetry(visit) if bitset > (500 if at_root else 20) * MS else None
        if symmetry is not None and symmetry.is_transitive:
            if at_root:
                visit.note(f"{graph.n:,} vertices are all alike: taking one")
            return visit.branch(None, symmetry)
        fits = graph.n <= _MAX_SDP_ORDER and memory_needed(graph.n) <= self.sdp_memory
        answer = None
        # Idle workers can share a bitset search, and cannot share the first SDP.
        sharing = min(visit.bench.task.pieces, 16) if visit.node.plan.families is None else 1
        if fits and bitset > sdp_node * max(2, sharing, visit.node.plan.sdp_nodes):
            answer = self._solve_sdp(visit)
            if visit.is_closed:
                return []
            visit.stop.check()
        wanted = answer is None or bitset <= sdp_node * max(2, visit.node.plan.sdp_nodes)
        if wanted and symmetry is None and math.isfinite(bitset):
            if at_root:
                visit.note(f"handing {graph.n:,} vertices to the bitset search")
            if not visit.settings.certify:
                return hand_over(visit)
            if try_to_finish(visit, 4 * min(bitset, 1e12)):
                return []
        if answer is None:
            visit.count()
            visit.offer(greedy_set(graph))
            bound_by_cliques(visit)
            return [] if visit.is_closed else visit.branch(None, symmetry)
        if at_root:
            visit.note(f"branching with an SDP at the nodes{', on orbits' if symmetry else ''}")
        return visit.branch(answer.x, symmetry, answer.findings.useless)

    @staticmethod
    def _symmetry(visit: Visit) -> Symmetry | None:
        """Looked for only below graphs that had some, and used only while its orbits are large enough to matter."""
        if not visit.settings.symmetry or not visit.node.plan.symmetric:
            return None
        symmetry = find_symmetry(visit.graph, visit.stop)
        visit.spend(2000 * visit.graph.m)
        useful = len(symmetry.representatives) <= 0.75 * visit.graph.n
        visit.replan(symmetric=useful)
        return symmetry if useful else None

    def _solve_sdp(self, visit: Visit) -> Bound:
        families = visit.node.plan.families
        if families is None:
            answer = self._choose_families(visit)
        else:
            answer = visit.consult(_oracle(families), NODE_PATIENCE, fix_vertices=True)
        # On random graphs each further vertex of gap multiplies the tree by about e.
        gap = (min(answer.value, visit.bound + 1) - visit.target - 1) / visit.graph.weights.mean()
        visit.replan(sdp_nodes=math.exp(min(gap, 100.0)))
        return answer

    @staticmethod
    def _choose_families(visit: Visit) -> Bound:
        """The first SDP of a part. Odd cycles and triangles are tried only where cliques are small."""
        graph = visit.graph
        tried = ("clique", "triangle", "odd-cycle") if graph.m <= 5 * graph.n else ("clique",)
        answer = visit.consult(_oracle(tried), _FIRST_PATIENCE, fix_vertices=True)
        total = sum(answer.cuts.values())
        active = {name: sum(count for kind, count in answer.cuts.items() if name in kind) for name in tried}
        families = tuple(name for name in tried if active[name] > max(0.15 * total, 0.2 * graph.n))
        visit.replan(families=families)
        outcome = "closed" if visit.is_closed else "bounded"
        visit.note(f"{graph.n:,} vertices {outcome} by an SDP; cuts that pay: {', '.join(families) or 'none'}")
        return answer


def _oracle(families: tuple[str, ...]) -> Semidefinite:
    return Semidefinite(tuple(NAMED_FAMILIES[name] for name in families if name in NAMED_FAMILIES))

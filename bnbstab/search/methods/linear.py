"""Branch and cut on the linear program over clique and odd-cycle inequalities."""

from collections.abc import Callable
from dataclasses import dataclass, field

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES
from bnbstab.graph import Graph
from bnbstab.proof.steps import Proof
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.methods.sparse_simplex import SparseSimplex
from bnbstab.search.nodes import Subproblem
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure import heuristics

_TURN_WORK_A_VERTEX = 10_000  # a few pivots
_OPENING_TURNS = 15  # a first node takes a few turns, and closes one graph in a few
MAX_ORDER = 2**15  # separation has a bit for each pair of vertices
_MAX_ORDER_WITHOUT_HIGHS = 5000  # a pivot can cost the square of this
_BYTES_AN_ENTRY = 24  # of the inverse, which a node copies twice
_BYTES_AN_ARC, _BYTES_A_VERTEX = 8, 3000

_HOPELESS = 1e10 * MS  # months
_WIDE_GAP = 0.02  # of the bound; a better set may yet close most of a narrower one
# In a gap this narrow, a forecast says more about the best set than about the tree, and the search finds better ones.
_NARROW_GAP = 0.005
_NARROW_FORECAST = 3  # times the work so far, at most
# The first node of a large part takes seconds, and the clique LP has most of its bound. So the search waits for a gap
# that branching may close, and looks again whenever the other methods' work has doubled.
_LARGE_ORDER = 5000
_CLOSABLE_GAP = 12  # mean weights
_LONGEST_WAIT = 10_000 * MS
_ROUNDING_SHARE = 0.1  # of a turn on the first node, for annealing from its solution

# A node with at most this share of the part's vertices is a core, which no rival's own tree has seen.
_CORE_SHARE = 0.5
_RIVAL_MARGIN = 10  # a rival's forecast is rougher than one from the node's own gap


class _NeedsHighs(Exception):
    pass


@dataclass
class _Progress:
    search: native.BranchAndCut
    records: list[bytes] = field(default_factory=list)

    @property
    def nbytes(self) -> int:
        return self.search.nbytes + sum(map(len, self.records))

    def proof(self) -> Proof:
        """Its remaining children are the search's open nodes."""
        return Proof(self.search.settled_bound, self.records)


@dataclass(eq=False)
class BranchAndCut(Method):
    name = "branch and cut"
    wants_reduced_nodes = False  # a child goes on from its parent's basis, which a reduction would spoil

    most_dense_rows: int = 1000  # tight ones; with more, HiGHS is quicker than the dense inverse
    work_between_divisions: int = 1000 * MS  # what a checkpoint may lose; each division costs an inversion a child
    least_offered_work: int = 100 * MS  # forecast for a core; a quicker one is not worth asking the rivals

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        if graph.n > MAX_ORDER or _memory_needed(graph, self.most_dense_rows) > settings.memory:
            return None
        turn = _TURN_WORK_A_VERTEX * graph.n
        return Forecast(_OPENING_TURNS * turn, turn=turn)

    def run(self, visit: Visit) -> None:
        visit.offer(NO_VERTICES)
        if _is_too_early(visit):
            if visit.nodes_left < visit.graph.n:  # waiting counts no nodes, so the node limit would never come
                visit.give_up()
            else:
                visit.expect(_HOPELESS, turn=2 * visit.budget)
            return
        if visit.is_root:
            visit.remember(order=visit.graph.n)
        progress = _resumed(visit, self.most_dense_rows)
        search = progress.search
        if not search.work and visit.node.forecast >= self.least_offered_work and _hand_over_a_core(visit):
            return
        try:
            is_at_node_limit = _advance(visit, progress)
        except _NeedsHighs:
            visit.give_up()
            return
        if not search.open_count:
            visit.tighten(search.settled_bound, progress.proof)
            return
        visit.tighten(search.first_bound, lambda: Proof(search.first_bound, [search.first_proof()]))
        has_branched = search.nodes > 1 or search.open_count > 1
        is_due = visit.pieces > 1 or search.work > self.work_between_divisions or visit.recall("starts_cold")
        if visit.is_root and search.nodes > 1 and _is_hopeless(visit, search):
            visit.give_up()
        elif has_branched and (is_due or is_at_node_limit) and not visit.is_closed:
            _divide(visit, progress)
        else:
            visit.expect(_forecast(visit, search))
            visit.keep_warm(progress)


def _is_too_early(visit: Visit) -> bool:
    graph = visit.graph
    if graph.n <= _LARGE_ORDER or visit.recall("has_begun") or visit.budget > _LONGEST_WAIT:
        return False
    return bool(visit.goal - visit.target > _CLOSABLE_GAP * graph.weights.mean())


def _memory_needed(graph: Graph, dense_rows: int) -> int:
    inverse = _BYTES_AN_ENTRY * min(graph.n, dense_rows) ** 2
    return inverse + graph.n**2 // 8 + _BYTES_AN_ARC * len(graph.indices) + _BYTES_A_VERTEX * graph.n


def _sparse_solver(visit: Visit) -> Callable[[native.SparseQuestion], native.SparseAnswer | None]:
    """Where HiGHS cannot be loaded, the dense method goes on if the graph is small enough for it."""
    graph, simplex = visit.graph, SparseSimplex()
    may_stay_dense = graph.n <= _MAX_ORDER_WITHOUT_HIGHS and _memory_needed(graph, graph.n) <= visit.settings.memory

    def solve(question: native.SparseQuestion) -> native.SparseAnswer | None:
        answer = simplex.solve(question)
        if answer is None and not may_stay_dense:
            raise _NeedsHighs
        return answer

    return solve


def _resumed(visit: Visit, most_dense_rows: int) -> _Progress:
    warm = visit.node.warm
    if warm is not None and isinstance(warm.state, _Progress) and warm.vertices is visit.node.free:
        progress = warm.state
    else:
        # Where state does not last from turn to turn, as on a cluster, only open nodes can keep what a turn did.
        visit.remember(starts_cold=visit.recall("has_begun", False))
        memory = visit.settings.memory // 2
        search = native.BranchAndCut(visit.graph, memory, visit.next_seed(), visit.proof.is_wanted, most_dense_rows)
        progress = _Progress(search)
        visit.spend(search.work)
    visit.remember(has_begun=True)
    return progress


def _is_hopeless(visit: Visit, search: native.BranchAndCut) -> bool:
    return search.forecast() > _HOPELESS and visit.bound - visit.target > _WIDE_GAP * visit.bound


def _forecast(visit: Visit, search: native.BranchAndCut) -> float:
    is_narrow = visit.bound - visit.target <= _NARROW_GAP * visit.bound
    return min(search.forecast(), _NARROW_FORECAST * search.work) if is_narrow else search.forecast()


def _hand_over_a_core(visit: Visit) -> bool:
    if visit.graph.n > _CORE_SHARE * visit.recall("order", 0):
        return False
    rival = visit.rival()
    if rival is None or _RIVAL_MARGIN * rival[1].work > visit.node.forecast:
        return False
    visit.hand_over(*rival)
    return True


def _advance(visit: Visit, progress: _Progress) -> bool:
    """Returns whether the node limit allows no further node."""
    search = progress.search
    work, nodes = search.work, max(search.nodes, 1)
    budget = visit.budget if visit.recall("starts_cold") else visit.slice
    search.advance(visit.target, budget, visit.nodes_left - (search.nodes > 0), visit.stop, _sparse_solver(visit))
    visit.spend(search.work - work)
    visit.count(max(search.nodes - nodes, 0))
    visit.offer(search.best())
    if records := search.take_records():
        progress.records.append(records)
    if visit.is_root and search.nodes == 1 and search.open_count:
        budget = int(_ROUNDING_SHARE * budget)
        point = search.point()
        visit.offer(heuristics.round_solution(visit.graph, point, visit.goal, budget, visit.next_seed(), visit.stop))
        visit.spend(budget)
    return visit.nodes_left <= 1


def _divide(visit: Visit, progress: _Progress) -> None:
    search = progress.search
    searches = [search.detach_next() for _ in range(search.open_count)]
    children = [Subproblem(child.taken, child.free, child.forecast(), warm=_Progress(child)) for child in searches]
    visit.divide(children, progress.proof)


METHOD = BranchAndCut()

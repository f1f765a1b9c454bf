"""Better sets, by runs of local search that grow longer."""

from bnbstab.arrays import Floats
from bnbstab.graph import Graph
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure import heuristics
from bnbstab.structure.recombining import RecombiningSearch, has_regions, recombine, shortest_run

_WORK_AN_EDGE = 4  # of the shortest run that moves every vertex
_EARLY_DIVISOR = 5  # at first it gets about a sixth of the work, since every other method prunes on its sets
_SETTLED_WORK = 600 * MS  # fruitless work after which its forecast grows faster, and its share falls
_SETTLED_WORK_A_VERTEX = MS // 2  # likewise, in a large graph
_MOST_SETTLED_WORK_A_VERTEX = MS  # a small graph has been searched through sooner
_QUICK_SUCCESS = 8  # its share also falls once it has been fruitless this many times as long as its best set took
_MOST_QUICK_DOUBT = 2.5
_NARROW_GAP = 0.005  # below this, one slow cooling may end the whole search, so the share stays up

# Recombining short runs beats one long run on these graphs, by more the larger they are.
_LARGE_ORDER = 5000
_LEAST_WEIGHTED_ORDER = 200
_LEAST_UNWEIGHTED_ORDER = 1000


class LocalSearch(Method):
    name = "local search"
    least_share = 1 / 50
    closes_nodes = False

    def __init__(self, waits: bool = False) -> None:
        """With `waits`, another method finds the first set, and this one joins only a long search."""
        self._waits = waits

    def opening(self, graph: Graph, settings: Settings) -> Forecast:
        if self._waits:
            first = heuristics.first_budget(graph)
            return Forecast(2 * _EARLY_DIVISOR * first, turn=first)
        return Forecast(0, turn=shortest_run(graph) if _is_large(graph) else _WORK_AN_EDGE * graph.m)

    def run(self, visit: Visit) -> None:
        before = visit.target
        if visit.settings.common_start and not self._waits and visit.recall("fruitless") is None:
            find_common_start(visit)
        else:
            recombining = int(_recombining_share(visit.graph) * visit.budget)
            if recombining < shortest_run(visit.graph):
                recombining = 0
            if recombining < visit.budget:
                _improve(visit, visit.budget - recombining, visit.next_seed())
            if recombining and visit.target < visit.goal:
                _recombine(visit, recombining)
        fruitless = visit.recall("fruitless", 0) + visit.budget
        if visit.target > before:  # local search that still succeeds has earned more
            visit.remember(useful=fruitless)
            fruitless //= 2
        visit.remember(fruitless=fruitless)
        is_narrow = visit.goal - visit.target <= _NARROW_GAP * visit.target
        doubt = 1 if is_narrow else _doubt(visit.graph, fruitless, visit.recall("useful", 0))
        visit.expect(_EARLY_DIVISOR * fruitless * doubt, turn=visit.node.turn)


def find_common_start(visit: Visit) -> None:
    """The same first set for every bound, so that their trees can be compared."""
    _improve(visit, heuristics.first_budget(visit.graph), visit.settings.seed)


def offer_rounding(visit: Visit, x: Floats, budget: int) -> None:
    """Search near the point x. Even a set that is lighter than the best one may be heavier in some regions."""
    graph = visit.graph
    found = heuristics.round_solution(graph, x, visit.goal, budget, visit.next_seed(), visit.stop)
    visit.spend(budget)
    if heuristics.is_guided(graph) and len(found):
        found, work = recombine(graph, [visit.best, found], visit.stop)
        visit.spend(work)
    visit.offer(found)


def _improve(visit: Visit, budget: int, seed: int) -> None:
    visit.offer(heuristics.improve(visit.graph, visit.best, visit.goal, budget, seed, visit.stop))
    visit.spend(budget)


def _is_large(graph: Graph) -> bool:
    return graph.n >= _LARGE_ORDER and has_regions(graph)


def _doubt(graph: Graph, fruitless: int, useful: int) -> float:
    quick = min(fruitless / (_QUICK_SUCCESS * max(useful, MS)), _MOST_QUICK_DOUBT)
    return max(1, quick) * max(1, fruitless / _settled_work(graph)) ** 2


def _settled_work(graph: Graph) -> int:
    if _is_large(graph):
        return _SETTLED_WORK_A_VERTEX * graph.n
    return min(_SETTLED_WORK, _MOST_SETTLED_WORK_A_VERTEX * max(graph.n, 1))


def _recombining_share(graph: Graph) -> float:
    if not has_regions(graph):
        return 0
    if _is_large(graph):
        return 1
    if graph.weights.min() < graph.weights.max():
        return 2 / 3 if graph.n >= _LEAST_WEIGHTED_ORDER else 0
    return 1 / 3 if graph.n >= _LEAST_UNWEIGHTED_ORDER else 0


def _recombine(visit: Visit, budget: int) -> None:
    warm = visit.node.warm
    kept = warm.state if warm and isinstance(warm.state, RecombiningSearch) else None
    search, work = (kept, kept.work) if kept else (RecombiningSearch(visit.graph, visit.stop), 0)
    visit.offer(search.improve(visit.best, visit.goal, budget, visit.next_seed(), visit.stop))
    visit.spend(search.work - work)
    visit.keep_warm(search)


METHOD = LocalSearch()

"""Which tree has the next turn, and for how long. It reads counted work and forecasts, and nothing else."""

from dataclasses import dataclass

from bnbstab.search.forecast import MS, Forecast
from bnbstab.search.portfolio import Portfolio
from bnbstab.search.settings import Settings
from bnbstab.search.trees import Part, Place, Split, Tree

_FIRST_TURN = 2 * MS  # a few times the cost of sending a task
_TURN_GROWTH = 0.5  # a turn is this share of the tree's work so far, so no turn overshoots by much
_FAVOURITE_BONUS = 6  # while no tree is near its end, the most hopeful one gets this many times its share
_TRIAL = 50 * MS  # until then a tree is still finding out what to forecast
_OVERRUN = 1.5  # forecasts are rough, so one counts as broken only at this multiple
_MAX_DOUBT = 64
_LEAST_DOUBTED_FORECAST = 0.25  # of the work so far, since doubt cannot raise a forecast of nothing


@dataclass(frozen=True)
class Turn:
    path: list[Place]  # to a tree with a node to work on
    budget: int


@dataclass(frozen=True, kw_only=True)
class Conditions:
    may_count_nodes: bool = True  # False at the node limit, where only nodes that are counted already may run
    lends_threads: bool = False  # an idle thread can help a task that is running


class Scheduler:
    def __init__(self, portfolio: Portfolio, settings: Settings) -> None:
        self._portfolio = portfolio
        self._settings = settings

    def next_turn(self, split: Split, floor: int, conditions: Conditions) -> Turn | None:
        """Parts take turns, so that all of them have a bound early. None if every open node is running."""
        for _ in range(len(split.turns)):
            part = split.turns.popleft()
            split.pass_down(floor, part)
            if part.is_closed:
                continue
            split.turns.append(part)
            if turn := self._turn_in_part(split, part, conditions):
                return turn
        return None

    def _turn_in_part(self, split: Split, part: Part, conditions: Conditions) -> Turn | None:
        if not part.is_excerpt:
            self._plant(part)
        for tree in self._ranked(part.trees):
            method = self._portfolio[tree.method]
            if not (
                method.closes_nodes or conditions.may_count_nodes or part.is_excerpt or self._has_counted_work(part)
            ):
                continue
            place, budget = Place(split, part, tree), _budget(tree)
            # Splits come before new nodes, since each holds graphs of its own until it is finished.
            for inner in list(tree.splits):
                if turn := self.next_turn(inner, part.floor, conditions):
                    has_rivals = any(len(below.part.trees) > 1 for below in turn.path)
                    return Turn([place, *turn.path], turn.budget if has_rivals else max(budget, turn.budget))
            if tree.frontier and (conditions.may_count_nodes or tree.frontier.peek().counted):
                return Turn([place], budget)
            if conditions.lends_threads and tree.running and method.uses_idle_threads:
                return None
            # A tree that has branched will soon have nodes again, and a rival's turn would hold the worker for long.
            if any(node.depth for node in tree.running.values()):
                return None
        return None

    def _has_counted_work(self, part: Part) -> bool:
        closers = (tree for tree in part.trees if self._portfolio[tree.method].closes_nodes)
        return any(tree.frontier and tree.frontier.peek().counted for tree in closers)

    def _plant(self, part: Part) -> None:
        if part.races:
            for method in self._portfolio:
                if method.name not in part.planted:
                    part.planted.add(method.name)
                    if forecast := method.opening(part.graph, self._settings):
                        part.plant(method.name, forecast)
        if not any(self._portfolio[tree.method].closes_nodes for tree in part.trees):
            part.plant(self._portfolio.last_resort.name, Forecast(0))

    def _ranked(self, trees: list[Tree]) -> list[Tree]:
        """By the work after which each expects to have ended. No forecast counts for more than a multiple of the work
        that its tree has had, so every tree keeps a share, and one that overruns falls back by itself."""
        if len(trees) == 1:
            return trees
        methods = {tree: self._portfolio[tree.method] for tree in trees}
        tightest, second = sorted(trees, key=Tree.bound)[:2]
        has_best_bound = tightest if tightest.bound() < second.bound() else None
        ends = {tree: _expected_end(tree, is_trusted=tree is has_best_bound) for tree in trees}
        caps = {tree: (tree.work + _budget(tree)) / methods[tree].least_share for tree in trees}
        favourite, *others = sorted((tree for tree in trees if methods[tree].closes_nodes), key=ends.__getitem__)
        # Further down the list the shares fall, or each new method would slow every long search by as much again.
        for rank, tree in enumerate((tree for tree in others if tree.work > _TRIAL), 1):
            caps[tree] *= rank
        if favourite.work:
            caps[favourite] = max(caps[favourite] / _FAVOURITE_BONUS, favourite.work)
        return sorted(trees, key=lambda tree: min(ends[tree], caps[tree]))


def _expected_end(tree: Tree, *, is_trusted: bool) -> int:
    """A tree that runs well past its own forecast is believed half as much each time, unless it has results to show."""
    forecast = tree.forecast()
    if tree.work > max(_OVERRUN * tree.due, _TRIAL):
        tree.doubt = min(2 * tree.doubt, _MAX_DOUBT) if tree.due else 1
        tree.due = tree.work + forecast
    tree.due = min(tree.due, tree.work + forecast)
    if is_trusted or tree.doubt == 1:
        return tree.work + forecast
    return tree.work + tree.doubt * max(forecast, int(_LEAST_DOUBTED_FORECAST * tree.work))


def _budget(tree: Tree) -> int:
    least = tree.frontier.peek().turn if tree.frontier else 0
    return max(_FIRST_TURN, least, int(_TURN_GROWTH * tree.work))


def adopt_strays(top: Split, portfolio: Portfolio) -> None:
    """After a resume with other methods: of the trees that have lost theirs, the last resort takes the furthest."""
    for part in top.all_parts():
        strays = [tree for tree in part.trees if tree.method not in portfolio]
        part.trees = [tree for tree in part.trees if tree.method in portfolio]
        part.planted = {name for name in part.planted if name in portfolio}
        branched = [tree for tree in strays if tree.splits or any(node.depth for node in tree.open_nodes())]
        if branched:
            heir = max(branched, key=lambda tree: tree.work)
            heir.method = portfolio.last_resort.name
            part.trees.append(heir)
            part.planted.add(heir.method)

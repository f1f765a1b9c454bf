"""What a worker does with a task."""

import time

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.search.scheduler import Conditions, Scheduler
from bnbstab.search.tasks import Outcome, Task
from bnbstab.search.trees import Part, Place, Split, Tree, refresh_upwards
from bnbstab.search.visit import Visit
from bnbstab.search.workbench import Workbench

_NOTHING_UNDONE = Decomposition(order=0, parts=[], origins=[], settled=NO_VERTICES, undo=NO_VERTICES, gain=0)


def perform(task: Task, stop: native.Stop) -> Outcome:
    """Explore the task's subtree as a small search of its own, and return what is still open when the turn is over."""
    bench = Workbench(task, stop)
    outcome = bench.outcome
    tree = Tree(task.method)
    tree.frontier.push(task.node)
    part = Part(
        id=task.part,
        graph=bench.graph,
        best=task.best,
        floor=task.floor,
        upper_bound=task.node.bound,
        trees=[tree],
        is_excerpt=True,
    )
    top = Split(_NOTHING_UNDONE, [part], None, 0)
    scheduler = Scheduler(bench.portfolio, bench.settings)
    while outcome.work < min(task.budget, task.slice) and part.value < task.enough and not stop.reached():
        turn = scheduler.next_turn(top, 0, Conditions(may_count_nodes=outcome.nodes < task.max_nodes))
        if turn is None or not _visit_next_node(bench, turn.path):
            break
    if part.best is not task.best:
        outcome.best = part.best
    outcome.open_nodes = list(tree.frontier)
    outcome.splits = tree.splits
    return outcome


def _visit_next_node(bench: Workbench, path: list[Place]) -> bool:
    """Whether the task may go on. It may not when a method has paused, or others are to join in."""
    _, part, tree = path[-1]
    work, started = bench.outcome.work, time.perf_counter()
    visit = Visit(bench, path, tree.frontier.pop())
    statistics = bench.outcome.statistics[visit.method.name]
    if visit.target < 0:  # the taken vertices alone are a better set
        visit.offer(NO_VERTICES)
    try:
        if visit.method.wants_reduced_nodes:
            visit.simplify()
        if not visit.is_closed:
            visit.method.run(visit)
    except native.Stopped:
        pass  # whatever was reported until then holds
    work = bench.outcome.work - work
    statistics.update(calls=1, work=work, closed=visit.is_closed)
    statistics["microseconds"] += int(1e6 * (time.perf_counter() - started))
    tree.frontier.set_diving(bench.task.diving)
    for node in visit.successors():
        if node.bound > part.floor:
            tree.frontier.push(node)
    tree.splits += visit.splits
    refresh_upwards(path, work)
    if visit.is_retired and len(path) == 1:
        bench.outcome.retired = True
    elif visit.is_retired and not part.is_closed:
        part.trees.remove(tree)
        return True
    return visit.has_moved_on and not any(inner.races for split in visit.splits for inner in split.parts)

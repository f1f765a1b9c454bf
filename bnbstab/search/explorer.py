"""What a worker does with a task."""

from bnbstab._native import native
from bnbstab.search.frontier import Frontier
from bnbstab.search.local_search import improve
from bnbstab.search.tasks import Outcome, Task
from bnbstab.search.visit import Visit, Workbench


def perform(task: Task, stop: native.Stop) -> Outcome:
    """Explore the task's subtree until the budget is spent, and return the nodes that are still open."""
    bench = Workbench(task, stop)
    outcome = bench.outcome
    if task.node is None:
        bench.offer(improve(task.graph, task.best, task.upper_bound, task.budget, bench.next_seed(), stop))
        return outcome
    frontier = Frontier(task.diving)
    frontier.push(task.node)
    while frontier and outcome.work < task.budget and not stop.reached():
        if frontier.peek().bound <= bench.value:
            frontier.pop()
        elif bench.nodes_left > 0 or frontier.peek().counted:
            visit = Visit(bench, frontier.pop())
            try:
                visit.simplify()
                successors = [] if visit.is_closed else task.strategy.visit(visit)
            except native.Stopped:
                successors = [visit.node]
            for node in successors:
                frontier.push(node)
        else:
            break
    outcome.open_nodes = list(frontier)
    return outcome

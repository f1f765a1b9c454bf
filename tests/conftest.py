import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run side by side
pytest.register_assert_rewrite("support")


@pytest.fixture
def weak_heuristics(monkeypatch):
    """Local search finds the optimum of any small graph at once, and would hide a search that loses it."""
    from bnbstab.arrays import NO_VERTICES
    from bnbstab.search import launch
    from bnbstab.structure import exact, heuristics

    shipped = launch.built_in_methods
    monkeypatch.setattr(launch, "built_in_methods", lambda: [method for method in shipped() if method.closes_nodes])
    monkeypatch.setattr(heuristics, "improve", lambda graph, start, *_: start)
    monkeypatch.setattr(heuristics, "round_solution", lambda *_: NO_VERTICES)
    monkeypatch.setattr(exact, "greedy_set", lambda graph: NO_VERTICES)


@pytest.fixture
def no_shortcuts(monkeypatch):
    """`auto` solves small components outright, which would leave its methods untested."""
    from bnbstab.search import state, visit

    def without_search(reduce):
        return lambda *arguments, **keywords: reduce(*arguments, **keywords | {"search_small": False})

    monkeypatch.setattr(state, "presolve", without_search(state.presolve))
    monkeypatch.setattr(visit, "restrict", without_search(visit.restrict))


@pytest.fixture
def only_methods(monkeypatch, weak_heuristics, no_shortcuts):
    """Call it with names or objects, and `auto` has those methods alone, beside its last resort."""
    from bnbstab.search import launch, portfolio

    def choose(*methods):
        shipped = {method.name: method for method in portfolio.built_in_methods()}
        chosen = [shipped[method] if isinstance(method, str) else method for method in methods]
        monkeypatch.setattr(launch, "built_in_methods", lambda: chosen)

    return choose


@pytest.fixture
def tiny_tasks(monkeypatch):
    """So that a small search is cut into many tasks, as a large one is."""
    from bnbstab.runtime.executors import ThreadExecutor

    monkeypatch.setattr(ThreadExecutor, "task_budget", 20_000)

import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run side by side
pytest.register_assert_rewrite("support")


@pytest.fixture
def weak_heuristics(monkeypatch):
    """Local search finds the optimum of any small graph at once, and would hide a search that loses it."""
    from bnbstab.arrays import NO_VERTICES
    from bnbstab.search import explorer, hybrid, state, visit

    for module in (visit, explorer):
        monkeypatch.setattr(module, "improve", lambda graph, start, *_: start)
    monkeypatch.setattr(visit, "round_solution", lambda *_: NO_VERTICES)
    for module in (state, hybrid):
        monkeypatch.setattr(module, "greedy_set", lambda graph: NO_VERTICES)


@pytest.fixture
def no_shortcuts(monkeypatch):
    """`auto` solves small components outright, which would leave its tree untested."""
    from bnbstab.presolve import simplify

    monkeypatch.setattr(simplify, "best_set_within", lambda *_: None)


@pytest.fixture
def tiny_tasks(monkeypatch):
    """So that a small search is cut into many tasks, as a large one is."""
    from bnbstab.runtime.executors import ThreadExecutor

    monkeypatch.setattr(ThreadExecutor, "task_budget", 20_000)

import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run side by side
pytest.register_assert_rewrite("support")


@pytest.fixture
def by_default(monkeypatch):
    """Call it with keywords of `solve`, and every call in the test has them."""

    from bnbstab.options import Options

    def change(**keywords):
        for name, value in keywords.items():
            monkeypatch.setattr(Options, name, value)

    return change


@pytest.fixture
def weak_heuristics(monkeypatch):
    """Local search finds the optimum of any small graph at once, and would hide a search that loses it."""
    from bnbstab.arrays import NO_VERTICES
    from bnbstab.search import launch
    from bnbstab.structure import exact, heuristics

    def only_by_name(opening):
        return lambda self, graph, settings: opening(self, graph, settings) if settings.insists else None

    for method in launch.built_in_methods().values():
        if not method.closes_nodes:
            monkeypatch.setattr(type(method), "opening", only_by_name(type(method).opening))
    monkeypatch.setattr(heuristics, "improve", lambda graph, start, *_: start)
    monkeypatch.setattr(heuristics, "round_solution", lambda *_: NO_VERTICES)
    monkeypatch.setattr(exact, "greedy_set", lambda graph: NO_VERTICES)


@pytest.fixture
def no_shortcuts(monkeypatch):
    """`auto` solves small graphs and components outright, which would leave its race untested."""
    from bnbstab.search.settings import Settings

    monkeypatch.setattr(Settings, "searches_small_components", False)


@pytest.fixture
def only_methods(by_default, weak_heuristics):
    """Call it with names or objects, for the keyword `methods`."""
    return lambda *methods: by_default(methods=methods)


@pytest.fixture
def tiny_tasks(monkeypatch):
    """So that a small search is cut into many tasks, as a large one is."""
    from bnbstab.runtime.executors import ThreadExecutor

    monkeypatch.setattr(ThreadExecutor, "task_budget", 20_000)

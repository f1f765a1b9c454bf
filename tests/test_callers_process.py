"""The library leaves its caller's objects, solvers and signals as they were."""

import pickle
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab.formats.problems import highs_model


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("kind", ["generator", "edited", "file"])
def test_a_solver_keeps_the_graph_as_it_was_given(kind, tmp_path):
    graph = nx.path_graph(5)
    nx.write_edgelist(graph, path := tmp_path / "edges.txt", data=False)
    solver = bnbstab.Solver({"generator": iter(graph.edges), "edited": graph, "file": path}[kind], weight=iter([1] * 5))
    graph.add_edges_from(nx.complete_graph(5).edges)
    nx.write_edgelist(graph, path, data=False)
    for each in (solver, pickle.loads(pickle.dumps(solver))):
        assert (each.solve().value, each.solve(complement=True).value) == (3, 2)
    if kind == "generator":
        assert solver.solve(format="edgelist").value == 3
    else:
        with pytest.raises(bnbstab.InputError, match="has changed"):
            solver.solve(as_written=True)


def test_the_caller_s_highs_may_have_any_number_of_threads():
    code = """
import bnbstab, highspy
from bnbstab.search.methods.sparse_simplex import SparseSimplex
SparseSimplex._answer = lambda *_: 1 / 0  # one program is enough
try:
    bnbstab.solve(bnbstab.generate.disks(6000, 30, 200), threads=1, methods=["branch and cut"], time_limit=60)
except ZeroDivisionError:
    print(True)
highs = highspy.Highs()
highs.silent()
highs.setOptionValue("threads", 2)
highs.addVar(0, 1)
print(highs.run() == highspy.HighsStatus.kOk)
"""
    assert python(code).split() == ["True", "True"]


def test_a_pool_is_as_large_as_the_limits_allow():
    n = 100_000
    path = bnbstab.Graph(n, np.column_stack([np.arange(n - 1), np.arange(1, n)]))
    assert 1 <= len(bnbstab.solve(path, pool=1000, time_limit=1).pool) < 150
    call = "bnbstab.solve(networkx.path_graph(10**5), pool=1000, memory_limit=300)"
    code = f"import bnbstab, networkx; print(len({call}.pool))"
    assert 1 < int(python(code)) < 100


@pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc")
def test_a_busy_child_ends_with_its_parent(tmp_path):
    announce = f"open({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid()))"
    (program := tmp_path / "busy.py").write_text(f"import os\ndef hold(): {announce}; sum(range(10**11))")
    code = f"""
from bnbstab._native import native
from bnbstab.runtime.children import Child
Child({str(program)!r}).call(native.Stop(60), "hold")
"""
    with subprocess.Popen([sys.executable, "-c", code]) as parent:
        while parent.poll() is None and not ((tmp_path / "pid").exists() and (pid := (tmp_path / "pid").read_text())):
            time.sleep(0.01)
        parent.kill()
    for _ in range(2000):
        try:
            if Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z":
                return
        except OSError:
            return
        time.sleep(0.01)
    pytest.fail("the child runs on")


def test_ctrl_c_while_highs_is_imported_is_not_lost(tmp_path, monkeypatch):
    lists_of = highs_model.lists_of

    def interrupted(path):
        """As highspy's compiled module answers an exception while it starts."""
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt as error:
            raise ImportError("initialization failed") from error
        return lists_of(path)

    monkeypatch.setattr(highs_model, "lists_of", interrupted)
    (path := tmp_path / "model.lp").write_text("Maximize\n x + y\nSubject To\n x + y <= 1\nBinary\n x y\nEnd\n")
    with pytest.raises(KeyboardInterrupt):
        bnbstab.read_graph(path)


def test_a_list_that_a_limit_cuts_short_says_so():
    graph = nx.gnp_random_graph(60, 0.2, 1)
    with pytest.warns(UserWarning, match="node limit ended the list"):
        list(bnbstab.maximum_sets(graph, target=1, node_limit=50))
    with warnings.catch_warnings(action="error"):
        assert len(list(bnbstab.maximum_sets(graph, target=1, max_sets=3))) == 3


def test_is_stable_takes_labels():
    graph = bnbstab.Graph(3, [(0, 1)], labels=[2, 0, 1])
    assert graph.is_stable(bnbstab.solve(graph).vertices)
    assert [graph.is_stable(each) for each in ([0, 1], [2, 0], [1, 1], [])] == [True, False, False, True]
    with pytest.raises(bnbstab.OptionError, match="not a vertex"):
        graph.is_stable([3])

import contextlib
import math
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import bnbstab
from bnbstab._native import native
from bnbstab.convert import as_graph
from bnbstab.sdp.conic import conic_program
from bnbstab.sdp.external import mosek_task, solve_with_mosek
from bnbstab.sdp.models import stable_set_model
from bnbstab.sdp.relaxation import AdmmRelaxation
from support import with_weights

scs = pytest.importorskip("scs")
GRAPH = nx.random_regular_graph(4, 15, 2)


@pytest.mark.parametrize("spec", ["theta", "theta+", "nplus-edge", "cesh:k=3,exhaustive=true", "quadratic"])
def test_scs_agrees_with_admm(spec):
    expected = bnbstab.bound(GRAPH, spec).value
    assert bnbstab.bound(GRAPH, spec, sdp_solver="scs").value == pytest.approx(expected, abs=3e-3)


def test_scs_gives_chromatic_bounds_and_certificates():
    expected = bnbstab.chromatic_bound(GRAPH, "triangle").value
    assert bnbstab.chromatic_bound(GRAPH, "triangle", sdp_solver="scs").value == pytest.approx(expected, abs=3e-3)
    graph = with_weights(GRAPH.copy(), 0)
    result = bnbstab.bound(graph, "clique", sdp_solver="scs", certify=True)
    assert bnbstab.verify(graph, result.certificate).upper_bound == result.integer


def test_the_mosek_task_holds_the_model():
    """Reads the data back from the task, and has SCS solve that."""
    mosek = pytest.importorskip("mosek")
    graph, never = as_graph(nx.cycle_graph(7)), native.Stop(math.inf)
    model = stable_set_model(graph, True, 3)
    relaxation = AdmmRelaxation(model)
    relaxation.advance(50, never)
    relaxation.add(native.triangles(native.Round(graph, relaxation.moments(), 100, 1e-4, False, 0, never)))
    with mosek_task(conic_program(model, relaxation.admm)) as task:
        rows, columns, entries = task.getafeftrip()
        matrix = sparse.csc_array((entries, (rows, columns)), shape=(task.getnumafe(), task.getnumvar()))
        order = np.concatenate([task.getaccafeidxlist(acc) for acc in range(task.getnumacc())])
        kinds = [task.getdomaintype(task.getaccdomain(acc)) for acc in range(task.getnumacc())]
        assert kinds == [mosek.domaintype.rplus, mosek.domaintype.svec_psd_cone]
        assert task.getobjsense() == mosek.objsense.minimize
        data = {"A": -matrix[order], "b": np.array(task.getafegslice(0, len(order)))[order], "c": np.array(task.getc())}
        solution = scs.solve(data, {"l": task.getaccn(0), "s": [8]}, eps_abs=1e-7, eps_rel=1e-7, verbose=False)
    assert -solution["info"]["pobj"] == pytest.approx(relaxation.advance(2000, never), abs=1e-3)
    assert -solution["info"]["pobj"] < 3.3  # θ is 3.318, so the cuts are in the task


@pytest.mark.skipif(
    "MOSEKLM_LICENSE_FILE" in os.environ or (Path.home() / "mosek").exists(), reason="a licence is set up"
)
def test_mosek_without_a_licence_says_so():
    pytest.importorskip("mosek")
    with pytest.raises(bnbstab.BackendError, match=r"no valid licence \(error 1008\)"):
        bnbstab.bound(GRAPH, "theta", sdp_solver="mosek")


@pytest.mark.parametrize(
    ("status", "ending", "outcome"),
    [
        ("optimal", "ok", None),
        ("unknown", "trm_stall", None),
        ("prim_infeas_cer", "ok", bnbstab.BackendError),
        (None, "trm_numerical_problem", bnbstab.BackendError),
        (None, "trm_user_callback", native.Stopped),
    ],
)
def test_mosek_gets_one_thread_and_a_callback_and_its_status_is_read(status, ending, outcome, monkeypatch):
    """A real task, but for the optimiser, which needs a licence."""
    mosek = pytest.importorskip("mosek")
    stop, callbacks = native.Stop(math.inf), []

    def optimize(task):
        assert task.getintparam(mosek.iparam.num_threads) == 1
        assert callbacks[0](0) == 0
        stop.request()
        assert callbacks[0](0) == 1
        return getattr(mosek.rescode, ending)

    monkeypatch.setattr(mosek.Task, "set_Progress", lambda _, callback: callbacks.append(callback))
    monkeypatch.setattr(mosek.Task, "optimize", optimize)
    monkeypatch.setattr(mosek.Task, "solutiondef", lambda *_: status is not None)
    monkeypatch.setattr(mosek.Task, "getsolsta", lambda *_: getattr(mosek.solsta, status))
    monkeypatch.setattr(mosek.Task, "getxx", lambda *_: [1.0])
    monkeypatch.setattr(mosek.Task, "getaccdotys", lambda *_: [2.0])
    model = stable_set_model(as_graph(nx.cycle_graph(5)), True, 2)
    with pytest.raises(outcome) if outcome else contextlib.nullcontext():
        assert solve_with_mosek(conic_program(model, AdmmRelaxation(model).admm), 1e-6, stop) == (1, 2)

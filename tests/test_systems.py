"""A little of everything that depends on the processor or the system. scripts/other_systems runs it on each."""

import ast
import builtins
import importlib
import json
import math
import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx
import pytest

import bnbstab
from bnbstab import system
from bnbstab.runtime import machine
from support import assert_optimal, brute_force, by_networkx, random_graph, run_command, with_weights

HARD = bnbstab.generate.random(400, 0.1)


@pytest.mark.parametrize("options", [{}, {"bound": "theta"}, {"bound": "clique"}, {"bound": "clique-lp"}], ids=str)
def test_certified_optima(options):
    for seed in range(4):
        graph = random_graph(seed, 14, 22, weighted=seed % 2)
        assert_optimal(graph, by_networkx(graph), certify=True, reductions=False, **options)


@pytest.mark.parametrize(
    "method", ["bitset search", "elimination", "branch and cut", "branch and reduce", "low-rank theta"]
)
def test_methods_on_weights_wider_than_a_double(method):
    for seed in range(3):
        graph = with_weights(random_graph(seed, 14, 20), seed, 3)
        nx.set_node_attributes(graph, {v: 2**56 + w for v, w in graph.nodes(data="weight")}, "weight")
        assert_optimal(graph, brute_force(graph), methods=[method], certify=True, reductions=False)


@pytest.mark.parametrize("solver", ["admm", "low-rank"])
def test_theta_is_safe_and_close(solver):
    for n in (5, 31):
        exact = n * math.cos(math.pi / n) / (1 + math.cos(math.pi / n))
        value = bnbstab.bound(nx.cycle_graph(n), "theta", sdp_solver=solver, symmetry=False).value
        assert exact <= value <= 1.001 * exact


def test_child_processes():
    assert bnbstab.bound(bnbstab.generate.paley(61), "theta").value == pytest.approx(math.sqrt(61), rel=1e-4)
    assert bnbstab.chromatic_number(nx.mycielski_graph(4), methods=["branch and price"]) == 4


def test_threads_limits_and_checkpoints(tmp_path):
    first = bnbstab.solve(HARD, threads=2, time_limit=1, checkpoint=tmp_path / "state")
    second = bnbstab.solve(HARD, threads=2, time_limit=1, checkpoint=tmp_path / "state")
    assert first.status == second.status == "time_limit"
    assert first.value <= second.value < second.upper_bound <= first.upper_bound


def test_ctrl_c():
    once = threading.Lock()

    def press(_):
        if once.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)

    assert bnbstab.solve(HARD, progress=press, time_limit=100).status == "interrupted"


def test_a_spawned_process():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(bnbstab.solve, bnbstab.generate.torus(5, 5)).result().value == 10


def test_without_proc_and_cgroups(monkeypatch):
    def hiding(opener):
        def opened(path, *arguments, **keywords):
            if str(path).startswith(("/proc", "/sys")):
                raise FileNotFoundError(path)
            return opener(path, *arguments, **keywords)

        return opened

    monkeypatch.setattr(builtins, "open", hiding(open))
    monkeypatch.setattr(Path, "open", hiding(Path.open))
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    assert 0 < machine.memory_in_use() < system.physical_memory()
    assert bnbstab.solve(HARD, node_limit=1000, memory_limit=10_000).status == "node_limit"


def test_the_command_with_decimals_and_other_scripts(tmp_path):
    (tmp_path / "points.csv").write_text("name,x,y\nα,0.5,0\nβ,1.25,0\n城,2.0e0,0\n", encoding="utf-8")
    done = run_command("solve", tmp_path / "points.csv", "--radius", 1, "--json", "--output", tmp_path / "kept.csv")
    assert json.loads(done.stdout)["vertices"] == ["α", "城"]
    assert (tmp_path / "kept.csv").read_text(encoding="utf-8").split() == ["name,x,y", "α,0.5,0", "城,2.0e0,0"]


@pytest.mark.parametrize("name", ["bnbstab._native._core", "bnbstab.proof._compiled"])
def test_the_stubs_name_what_was_compiled(name):
    module = importlib.import_module(name)
    stub = ast.parse(
        Path(bnbstab.__file__).parents[1].joinpath(*name.split(".")).with_suffix(".pyi").read_text("utf-8")
    )
    declared = {node.target.id if isinstance(node, ast.AnnAssign) else getattr(node, "name", "_") for node in stub.body}
    assert declared - {"_"} == {each for each in dir(module) if not each.startswith("_")}

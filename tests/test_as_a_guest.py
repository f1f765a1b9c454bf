"""bnbstab inside other people's programs, and under their limits."""

import math
import os
import resource
import signal
import subprocess
import sys
import textwrap
import threading

import networkx as nx
import pytest

import bnbstab
from bnbstab._native import native
from bnbstab.runtime import machine
from bnbstab.runtime.cgroups import Quota, read_quota
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.structure import igraph_client

HARD = nx.gnp_random_graph(300, 0.1, 0)
PRELUDE = """
import os, signal, sys, bnbstab, networkx as nx
hard = nx.gnp_random_graph(300, 0.1, 0)
def terminate(_):
    os.kill(os.getpid(), signal.SIGTERM)
"""


def run_program(text, *arguments):
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(text), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_sigterm_saves_the_checkpoint_and_then_ends_the_program(tmp_path):
    program = """
        bnbstab.solve(hard, threads=1, checkpoint=sys.argv[1], progress=terminate)
        print("still running")
    """
    ended = run_program(program, tmp_path / "state")
    assert (ended.returncode, ended.stdout, ended.stderr) == (-signal.SIGTERM, "", "")
    assert (tmp_path / "state").exists()
    assert bnbstab.solve(HARD, checkpoint=tmp_path / "state", time_limit=0).status == "time_limit"


def test_an_applications_own_handler_stays_in_charge(tmp_path):
    program = """
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(7))
        bnbstab.solve(hard, threads=1, checkpoint=sys.argv[1], progress=terminate)
    """
    assert run_program(program, tmp_path / "state").returncode == 7
    assert (tmp_path / "state").exists()


def test_a_child_forked_during_a_search_can_be_terminated():
    program = """
        def fork(_):
            if (child := os.fork()) == 0:
                terminate(None)
                os._exit(0)
            sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) != -signal.SIGTERM)
        bnbstab.solve(hard, threads=1, progress=fork)
    """
    assert run_program(program).returncode == 0


@pytest.mark.parametrize("how", ["signal", "simulated", "nested"])
def test_ctrl_c_gives_a_result_and_then_belongs_to_python_again(how):
    import _thread

    def interrupt(_):
        if how == "simulated":
            _thread.interrupt_main()
        elif how == "signal":
            signal.raise_signal(signal.SIGINT)
        else:
            inner = bnbstab.solve(HARD, threads=1, progress=lambda _: signal.raise_signal(signal.SIGINT))
            assert inner.status == "interrupted"

    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals go to the main thread")
    assert bnbstab.solve(HARD, threads=1, progress=interrupt).status == "interrupted"
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_ctrl_c_at_the_end_of_a_quick_call_is_not_lost(monkeypatch):
    monkeypatch.setattr(Supervisor, "seconds", 0.0)  # however slow the machine
    with pytest.raises(KeyboardInterrupt):
        bnbstab.solve(nx.path_graph(3), progress=lambda _: signal.raise_signal(signal.SIGINT))


def automorphisms_of_a_cycle():
    graph = bnbstab.Graph(7, [(v, (v + 1) % 7) for v in range(7)])
    return igraph_client.ask_igraph("automorphisms", graph, [0] * 7, 0, native.Stop(math.inf))


def test_symmetry_with_many_open_files(monkeypatch):
    igraph_client.CHILDREN.close()
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= limits[1] < 2048:
        pytest.skip("this process may not open that many files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (2048, limits[1]))
    descriptors = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    try:
        assert len(automorphisms_of_a_cycle()) > 0
    finally:
        igraph_client.CHILDREN.close()
        for descriptor in descriptors:
            os.close(descriptor)
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)


@pytest.mark.parametrize("case", ["none", "embedded", "frozen", "no interpreter"])
def test_the_application_is_never_started_again(case, monkeypatch, tmp_path):
    application = tmp_path / "application"
    application.write_text(f"#!/bin/sh\ntouch {tmp_path / 'restarted'}\n")
    application.chmod(0o755)
    igraph_client.CHILDREN.close()
    monkeypatch.setattr(sys, "executable", None if case == "none" else str(application))
    monkeypatch.setattr(sys, "frozen", case == "frozen", raising=False)
    if case == "no interpreter":
        monkeypatch.setattr(sys, "exec_prefix", str(tmp_path))
    assert (len(automorphisms_of_a_cycle()) > 0) == (case in ("none", "embedded"))
    igraph_client.CHILDREN.close()
    assert not (tmp_path / "restarted").exists()


@pytest.mark.parametrize(
    ("groups", "mounts", "files", "expected"),
    [
        (  # a Slurm step below its job's limit
            "0::/slurm/job 1/step",
            [("/", "all", "cgroup2 cgroup2 rw")],
            {"all/slurm/job 1/step/memory.max": "max", "all/slurm/job 1/memory.max": 500, "all/slurm/memory.max": 900},
            (500, math.inf),
        ),
        ("0::/", [("/", "all", "cgroup2 cgroup2 rw")], {"all/cpu.max": "150000 100000"}, (math.inf, 1.5)),
        ("0::/", [("/", "all", "cgroup2 cgroup2 rw")], {"all/cpu.max": "max 100000"}, (math.inf, math.inf)),
        (  # a container under version 1, which sees its own groups at the top
            "4:memory:/docker/a\n2:cpu,cpuacct:/docker/a\n1:cpuset:/other",
            [("/docker/a", "m", "cgroup cgroup rw,memory"), ("/docker/a", "c", "cgroup cgroup rw,cpu,cpuacct")],
            {"m/memory.limit_in_bytes": 700, "c/cpu.cfs_quota_us": 200000, "c/cpu.cfs_period_us": 100000},
            (700, 2),
        ),
        (
            "4:memory:/job\n2:cpu:/job",
            [("/", "m", "cgroup cgroup rw,memory"), ("/", "c", "cgroup cgroup rw,cpu")],
            {"m/job/memory.limit_in_bytes": 300, "c/job/cpu.cfs_quota_us": -1, "c/job/cpu.cfs_period_us": 100000},
            (300, math.inf),
        ),
        ("", [], {}, (math.inf, math.inf)),
    ],
)
def test_control_groups(groups, mounts, files, expected, tmp_path):
    (tmp_path / "cgroup").write_text(groups)
    lines = [f"33 32 0:30 {root} {tmp_path / top} rw shared:9 - {system}\n" for root, top, system in mounts]
    (tmp_path / "mountinfo").write_text("".join(lines))
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert read_quota(tmp_path) == expected


def test_a_quota_limits_threads_and_memory(monkeypatch):
    monkeypatch.setattr(machine, "current_quota", lambda: Quota(memory=10**9, cores=0.5))
    assert (machine.available_cores(), machine.memory_ceiling(None), machine.memory_ceiling(5)) == (1, 9 * 10**8, 5e6)


def test_public_modules_need_no_import_of_their_own():
    assert run_program("bnbstab.formats.write_solution").returncode == 0


def test_on_a_dask_cluster(tmp_path):
    """A cluster object, a question, and Ctrl-C in `compare`, which must leave the workers free."""
    distributed = pytest.importorskip("distributed")
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals go to the main thread")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path), "silence_logs": 100}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        petersen, question = nx.petersen_graph(), {"include": [0], "weight": [0.5] * 10}
        runs = bnbstab.compare(
            [petersen, HARD],
            ["auto"],
            cluster=cluster,
            time_limit=60,
            progress=lambda _: signal.raise_signal(signal.SIGINT),
        ).runs
        assert [run.status for run in runs] == ["optimal", "interrupted"]
        assert runs[1].value <= runs[1].upper_bound
        for target, status in ((2, "target_reached"), (2.1, "target_impossible")):
            question["target"] = target
            result = bnbstab.solve(petersen, bound="clique-cover", reductions=False, cluster=cluster, **question)
            assert (result.status, 0 in result.vertices) == (status, True)
    with pytest.raises(bnbstab.OptionError, match="a Dask cluster"):
        bnbstab.solve(petersen, cluster=8786)

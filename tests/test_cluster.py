"""Against real schedulers and worker processes that each test starts on loopback."""

import json
import os
import signal
import socket

import networkx as nx
import pytest

import bnbstab
from bnbstab.runtime import cluster as cluster_module
from bnbstab.runtime.executors import Lost, ThreadExecutor
from bnbstab.search import launch
from support import assert_optimal, by_networkx, run_command, write_dimacs

distributed = pytest.importorskip("distributed")

GRAPH = nx.gnp_random_graph(70, 0.3, 1)
OPTIMUM = by_networkx(GRAPH)


@pytest.fixture
def client(monkeypatch, tmp_path):
    monkeypatch.setattr(cluster_module.DaskExecutor, "task_budget", 5_000_000)
    monkeypatch.chdir(tmp_path)
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path), "silence_logs": 100}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False, timeout=5) as client,
    ):
        yield client


def once_under_way(action):
    done = []

    def progress(moment):
        if moment.nodes > 40 and not done:
            done.append(moment)
            action()

    return progress, done


def test_a_killed_worker_loses_no_node(client):
    victim = next(iter(client.run(os.getpid).values()))
    progress, killed = once_under_way(lambda: os.kill(victim, signal.SIGKILL))
    result = assert_optimal(GRAPH, OPTIMUM, bound="clique-cover", client=client, certify=True, progress=progress)
    assert killed[0].nodes < result.nodes
    assert victim not in client.run(os.getpid).values()


def test_the_commands_and_compare(client, tmp_path):
    path, address = write_dimacs(tmp_path / "g.col", GRAPH), client.scheduler.address
    solved = run_command(
        "solve",
        path,
        "--cluster",
        address,
        "--json",
        "--no-reductions",
        "--bound",
        "clique-cover",
        "--certificate",
        tmp_path / "proof",
    )
    assert json.loads(solved.stdout)["value"] == OPTIMUM
    assert "2 worker threads" in solved.stderr
    assert bnbstab.verify(path, tmp_path / "proof").upper_bound == OPTIMUM
    there = bnbstab.compare([GRAPH], ["theta", "clique-cover"], client=client)
    here = bnbstab.compare([GRAPH], ["theta", "clique-cover"])
    assert [(r.value, r.nodes) for r in there] == [(r.value, r.nodes) for r in here]
    assert client.status == "running"


def test_a_lost_scheduler_leaves_a_checkpoint(client, tmp_path):
    progress, _ = once_under_way(client.cluster.close)
    with pytest.raises(bnbstab.BackendError, match=r"scheduler was lost.*resume with checkpoint="):
        bnbstab.solve(nx.gnp_random_graph(120, 0.3, 1), bound="clique-cover", client=client, progress=progress)
    (saved,) = tmp_path.glob("*.checkpoint")
    resumed = bnbstab.solve(nx.gnp_random_graph(120, 0.3, 1), checkpoint=saved)
    assert resumed.value == resumed.upper_bound == bnbstab.alpha(nx.gnp_random_graph(120, 0.3, 1))


def test_workers_of_another_version_are_refused(client):
    def age():
        import bnbstab._version

        bnbstab._version.__version__ = "0.0.0"

    client.run(age)
    with pytest.raises(bnbstab.BackendError, match=r"has bnbstab version 0\.0\.0"):
        bnbstab.solve(GRAPH, client=client)


def test_an_unreachable_address():
    with socket.socket() as reserved:  # bound and not listening, so nobody else can be there
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(bnbstab.BackendError, match="cannot reach a Dask scheduler"):
            bnbstab.solve(GRAPH, cluster=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


class Echoing(ThreadExecutor):
    """Delivers every result twice."""

    echo = None

    def collect(self, timeout):
        if self.echo is not None:
            received, self.echo = self.echo, None
            return received
        self.echo = super().collect(timeout)
        return self.echo


class Losing(ThreadExecutor):
    def collect(self, timeout):
        received = super().collect(timeout)
        return (received[0], Lost()) if received and received[0] % 3 == 0 else received


def test_a_result_that_arrives_twice_counts_once(monkeypatch, tiny_tasks):
    expected = assert_optimal(GRAPH, OPTIMUM, bound="clique-cover", certify=True)
    monkeypatch.setattr(launch, "open_executor", lambda _, threads, stop: Echoing(threads, stop))
    assert assert_optimal(GRAPH, OPTIMUM, bound="clique-cover", certify=True).nodes == expected.nodes


def test_lost_tasks_are_done_again(monkeypatch, tiny_tasks, weak_heuristics, caplog):
    monkeypatch.setattr(launch, "open_executor", lambda _, threads, stop: Losing(threads, stop))
    assert_optimal(GRAPH, OPTIMUM, bound="clique-cover", certify=True, threads=3)
    assert "a worker was lost" in caplog.text


def test_a_cluster_object_brings_its_certificates():

    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(security=True, **options) as secured:
        assert_optimal(GRAPH, OPTIMUM, cluster=secured)

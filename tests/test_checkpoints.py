import errno
import json
import logging
import os
import random
import shutil
import subprocess
import sys
import zipfile

import networkx as nx
import pytest

import bnbstab
from support import ROOT, assert_optimal, assert_solution, by_networkx, with_weights

SAMPLES = ROOT / "tests" / "samples"
GRAPH = nx.gnp_random_graph(50, 0.3, 1)


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "state"
    assert (
        bnbstab.solve(GRAPH, bound="clique-cover", node_limit=9, certify=True, checkpoint=path).status == "node_limit"
    )
    return path


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize(("bound", "stride"), [("auto", 10), ("clique-cover", 40), ("theta", 2)])
def test_many_resumes_reach_the_optimum(
    bound, stride, certify, tmp_path, caplog, weak_heuristics, tiny_tasks, no_shortcuts
):
    core = nx.gnp_random_graph(*((120, 0.4) if bound == "auto" else (50, 0.3)), 4)
    nx.set_node_attributes(core, 1, "weight")
    rest = with_weights(nx.disjoint_union(nx.petersen_graph(), nx.path_graph(7)), 1)
    graph, optimum = nx.disjoint_union(core, rest), by_networkx(core) + by_networkx(rest)
    caplog.set_level(logging.INFO, "bnbstab")
    results = []
    while not results or results[-1].status != "optimal":
        limit = stride + (results[-1].nodes if results else 0)
        results.append(bnbstab.solve(graph, bound=bound, node_limit=limit, certify=certify, checkpoint=tmp_path / "c"))
        assert_solution(graph, results[-1], optimum)
        assert len(results) < 500
    assert caplog.text.count("resuming") == len(results) - 1 > 0
    assert [r.upper_bound for r in results] == sorted((r.upper_bound for r in results), reverse=True)
    assert [r.value for r in results] == sorted(r.value for r in results)
    assert not certify or bnbstab.verify(graph, results[-1].certificate).upper_bound == optimum


def test_a_finished_search_is_not_repeated(saved):
    first = assert_optimal(GRAPH, by_networkx(GRAPH), checkpoint=saved, certify=True)
    assert assert_optimal(GRAPH, first.value, checkpoint=saved, certify=True).nodes == first.nodes


def test_a_proof_survives_a_run_that_did_not_ask_for_it(saved):
    bnbstab.solve(GRAPH, bound="clique-cover", node_limit=20, checkpoint=saved)
    assert assert_optimal(GRAPH, by_networkx(GRAPH), checkpoint=saved, certify=True).certificate


def test_a_proof_cannot_begin_half_way(tmp_path):
    bnbstab.solve(GRAPH, bound="clique-cover", node_limit=5, checkpoint=tmp_path / "c")
    with pytest.raises(bnbstab.OptionError, match="without a proof"):
        bnbstab.solve(GRAPH, checkpoint=tmp_path / "c", certify=True)


@pytest.mark.parametrize("other", [nx.gnp_random_graph(50, 0.3, 2), with_weights(GRAPH.copy(), 1)])
def test_another_graph_is_refused(saved, other):
    before = saved.read_bytes()
    with pytest.raises(bnbstab.InputError, match="another graph"):
        bnbstab.solve(other, checkpoint=saved)
    assert saved.read_bytes() == before


def test_damage_is_refused_or_harmless(saved):
    whole, rng, optimum, refused = saved.read_bytes(), random.Random(0), by_networkx(GRAPH), 0
    flips = [rng.randrange(len(whole)) for _ in range(150)]
    damaged = [whole[:at] + bytes([whole[at] ^ 1 << rng.randrange(8)]) + whole[at + 1 :] for at in flips]
    for content in [b"", b"p edge 1 0\n", whole[:100], whole[:-1], *damaged]:
        saved.write_bytes(content)
        try:
            assert_optimal(GRAPH, optimum, checkpoint=saved, certify=True)  # zip has fields that nothing reads
        except bnbstab.InputError:
            assert saved.read_bytes() == content
            refused += 1
    assert refused > 80


def test_a_later_version_is_named(saved):
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("summary.json", json.dumps({"format": "bnbstab-checkpoint", "version": 99}))
    with pytest.raises(bnbstab.InputError, match="version 99"):
        bnbstab.solve(GRAPH, checkpoint=saved)


def test_a_full_disk_keeps_the_last_checkpoint(saved, monkeypatch, caplog):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    assert_optimal(GRAPH, by_networkx(GRAPH), checkpoint=saved, checkpoint_every=0)
    assert "No space left" in caplog.text
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize(("name", "certify"), [("v1-plain.checkpoint", False), ("v1-proof.checkpoint", True)])
def test_stored_samples_still_resume(name, certify, tmp_path):
    graph, path = SAMPLES / "sample.col", shutil.copy(SAMPLES / name, tmp_path)
    stopped = bnbstab.solve(graph, checkpoint=path, time_limit=0)
    assert (stopped.nodes, stopped.status) == (6, "time_limit")
    result = bnbstab.solve(graph, checkpoint=path, certify=certify)
    assert result.value == result.upper_bound == bnbstab.alpha(graph)
    assert not certify or bnbstab.verify(graph, result.certificate).upper_bound == result.value


@pytest.mark.parametrize(("name", "certify"), [("v2-plain.checkpoint", False), ("v2-proof.checkpoint", True)])
def test_stored_samples_with_nested_splits_still_resume(name, certify, tmp_path):
    graph, path = SAMPLES / "nested.col", shutil.copy(SAMPLES / name, tmp_path)
    with zipfile.ZipFile(path) as archive:
        assert b'"splits": [{' in archive.read("search.json")
        nodes = json.loads(archive.read("summary.json"))["nodes"]
    assert bnbstab.solve(graph, checkpoint=path, time_limit=0).nodes == nodes
    result = bnbstab.solve(graph, checkpoint=path, certify=certify)
    assert result.value == result.upper_bound == bnbstab.alpha(graph)
    assert not certify or bnbstab.verify(graph, result.certificate).upper_bound == result.value


def test_being_killed_loses_nothing():
    done = subprocess.run(
        [sys.executable, ROOT / "scripts" / "kill_and_resume.py", "--kills", "4"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "4 kills" in done.stdout

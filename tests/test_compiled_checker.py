"""The compiled checker's own machinery: threads, progress, interruption and its place in `verify`."""

import io
import os
import re
import signal
import subprocess
import sys
import threading

import networkx as nx
import pytest

import bnbstab
from bnbstab.proof import compiled
from bnbstab.proof.checker import Rejected
from bnbstab.proof.checker.table import STEPS
from bnbstab.proof.steps import TOTAL, encode, search_step
from mutation import certificate_of, exact_graph, optimum_of
from support import ROOT

SAMPLES = ROOT / "tests" / "samples"
CHECKERS = ["compiled", "python"]
N = 2000
SPARSE = exact_graph(N, list(nx.random_regular_graph(5, 64, seed=1).edges), [1] * N)
C5 = exact_graph(5, list(nx.cycle_graph(5).edges), [1] * 5)


def check(graph, certificate, **options):
    return compiled.check(graph.indptr, graph.indices, graph.weights, io.BytesIO(certificate), **options)[:2]


def table(size, right_sides, nested=()):
    """Inequalities on the sum of the first `size` vertices."""
    count = len(right_sides)
    rows = {"sizes": [size] * count, "vertices": [*range(size)] * count, "coefficients": [1] * size * count}
    return rows | {"rhs": [*right_sides], "nested": [*nested]}


def cover(rows):
    return {"step": "cover", "denominator": 1, "multipliers": [0] * len(rows["rhs"])} | rows


def searches(*right_sides):
    """A step on `SPARSE` that takes one exact search for each of these bounds."""
    return cover(table(64, right_sides))


def in_turn(*proofs):
    """As nested proofs on the whole of `SPARSE`, so that each is a job of its own."""
    return [cover(table(N, [2**61] * len(proofs), range(len(proofs)))), *proofs]


@pytest.fixture(scope="module")
def alpha():
    """Of the first 64 vertices."""
    return bnbstab.alpha(SPARSE) - (N - 64)


@pytest.fixture(scope="module")
def endless():
    """A dual whose one term takes 10¹² multiplications."""
    factors = dict.fromkeys(["left", "right"], [0] * 250_000) | {"multipliers": [1] * 250_000}
    step = {"step": "dual", "numerator": 0, "denominator": 1, "terms": 1}
    return encode(step) + encode({"term": "products"} | factors | table(N, [N]))


@pytest.mark.parametrize("threads", [1, 2, 8])
def test_the_first_fault_is_reported_although_later_ones_are_found_sooner(alpha, threads):
    proof = in_turn(TOTAL, searches(*[alpha] * 5, alpha - 1), search_step(0), {"step": "unknown"})
    with pytest.raises(Rejected, match="record 4: inequality 5 fails"):
        check(SPARSE, certificate_of(SPARSE, proof, N), threads=threads)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_fault_ends_the_jobs_after_it(alpha, endless, threads):
    proof = in_turn(searches(*[alpha] * 5, alpha - 1), endless, endless)
    with pytest.raises(Rejected, match="record 3"):
        check(SPARSE, certificate_of(SPARSE, proof, N), threads=threads)


@pytest.mark.parametrize("threads", [1, 3])
def test_ctrl_c_ends_a_long_step(endless, threads):
    certificate, reports = certificate_of(SPARSE, in_turn(endless, endless), N), []

    def press_at_the_third(moment):
        reports.append(moment)
        if len(reports) == 3:
            threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT]).start()

    with pytest.raises(KeyboardInterrupt):
        bnbstab.verify(SPARSE, certificate, threads=threads, progress=press_at_the_third)
    assert 1 <= reports[-1].records <= 4
    assert 0 < reports[-1].bytes_read <= reports[-1].bytes_total == len(certificate)


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="threads are counted in /proc")
def test_threads_start_and_end(endless):
    def count():
        return len(os.listdir("/proc/self/task"))

    def leave_once_all_run(records):
        if count() >= before + 2:
            raise LookupError

    before = count()
    with pytest.raises(LookupError):
        check(SPARSE, certificate_of(SPARSE, in_turn(*[endless] * 3), N), threads=3, report=leave_once_all_run)
    assert count() < before + 2


def test_many_small_jobs_combine_in_order():
    graph = exact_graph(3000, [(v, v + 1) for v in range(0, 3000, 2)], range(3000))
    proof = [{"step": "partition", "part": [v // 2 for v in range(3000)]}, *map(search_step, range(1, 3000, 2))]
    assert check(graph, certificate_of(graph, proof, 1500**2), threads=4) == (0, 1500**2)
    with pytest.raises(Rejected, match="yields 2250000"):
        check(graph, certificate_of(graph, proof, 1500**2 - 1), threads=4)


def test_a_chain_of_last_children_takes_no_memory_and_a_chain_of_first_ones_is_capped():
    last = b'{"step":"dominated","removed":[],"by":[]}\n' * 200_000
    assert check(C5, certificate_of(C5, [last, search_step(2)], 2)) == (0, optimum_of(C5))
    first = b'{"step":"cover","denominator":1,"multipliers":[0],"sizes":[0],"vertices":[],"coefficients":[],'
    first += b'"rhs":[0],"nested":[0]}\n'
    with pytest.raises(Rejected, match="memory cap"):
        check(C5, certificate_of(C5, [first * 200_000], 2))


@pytest.mark.parametrize("checker", CHECKERS)
def test_verify_reports_progress_and_passes_on_its_errors(checker):
    sample, moments = SAMPLES / "v1-cuts.certificate", []
    assert bnbstab.verify(SAMPLES / "sample.col", sample, checker=checker, progress=moments.append)
    assert 0 < moments[0].bytes_read <= moments[0].bytes_total == sample.stat().st_size
    with pytest.raises(ZeroDivisionError):
        bnbstab.verify(SAMPLES / "sample.col", sample, checker=checker, progress=lambda moment: 1 / 0)


@pytest.mark.parametrize("options", [{"checker": "c++"}, {"threads": 0}, {"threads": 1.5}, {"progress": True}])
def test_bad_options(options):
    with pytest.raises(bnbstab.OptionError):
        bnbstab.verify(C5, certificate_of(C5, [TOTAL], 5), **options)


@pytest.mark.parametrize("checker", CHECKERS)
def test_a_forgotten_option_gets_a_hint(checker):
    graph = nx.petersen_graph()
    clique, stable = (bnbstab.solve(graph, complement=flag, certify=True).certificate for flag in (True, False))
    assert "with complement=True" in bnbstab.verify(graph, clique, checker=checker).reason
    assert "without complement=True" in bnbstab.verify(graph, stable, complement=True, checker=checker).reason
    assert "the weights that solve had" in bnbstab.verify(graph, stable, weight=range(10, 20), checker=checker).reason


@pytest.mark.parametrize(("checker", "loaded"), [("python", []), ("compiled", ["bnbstab.proof._compiled"])])
def test_which_compiled_code_verify_loads(checker, loaded, tmp_path):
    graph, proof = tmp_path / "graph.col", tmp_path / "proof.gz"
    graph.write_text("p edge 3 2\nn 1 0.25\nn 2 1.5\nn 3 0.333\ne 1 2\ne 2 3\n")
    proof.write_bytes(bnbstab.solve(graph, certify=True).certificate)
    code = f"""if True:
        import sys, bnbstab
        assert bnbstab.verify({str(graph)!r}, {str(proof)!r}, checker={checker!r})
        ours = {{name: module for name, module in sys.modules.items() if name.startswith("bnbstab")}}
        print([name for name, module in ours.items() if not module.__file__.endswith(".py")])
    """
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == str(loaded)


def test_it_knows_every_step_of_the_reference_checker():
    table = re.findall(r'\{"([\w-]+)", (\d), steps::', (ROOT / "checker" / "check.hpp").read_text())
    assert {(name, int(version)) for name, version in table} >= {(name, entry[0]) for name, entry in STEPS.items()}


def test_the_source_includes_nothing_from_outside_its_folder():
    folder = ROOT / "checker"
    for path in folder.rglob("*.?pp"):
        for name in re.findall(r'#include "(.*)"', path.read_text()):
            assert (path.parent / name).resolve(strict=True).is_relative_to(folder.resolve())

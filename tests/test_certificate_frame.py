"""What version 2 adds to every step: payloads, the unit of the weights, and transformed graphs."""

import gzip
import io
import tracemalloc

import numpy as np
import pytest

from bnbstab.proof.checker import Rejected, check, payload_limit
from bnbstab.proof.checker.children import LastChild
from bnbstab.proof.checker.records import each_number, numbers
from bnbstab.proof.checker.scope import transformed
from bnbstab.proof.checker.table import STEPS
from bnbstab.proof.steps import TOTAL, branch_step, encode, pack, partition_step, search_step
from checkers import payload_of
from mutation import (
    accepts,
    assert_mutants_are_sound,
    assert_yields,
    certificate_of,
    checked,
    exact_graph,
    records_of,
)

PENTAGON = [(v, (v + 1) % 5) for v in range(5)]
C5 = exact_graph(5, PENTAGON, [1] * 5)


def by_python(graph, certificate):
    return check(graph.indptr, graph.indices, graph.weights, io.BytesIO(certificate))[:2]


def test_numbers_come_back_at_every_length():
    values = [0, *(2**bits + shift for bits in range(1, 62) for shift in (-1, 0)), 2**62 - 1] * 3000
    assert numbers({"payload": payload_of(values)}).tolist() == values
    assert list(each_number({"payload": payload_of(values[:200])})) == values[:200]
    assert payload_of([300, 1]) == b"\xac\x02\x01"
    assert numbers({"payload": b"\x81\x00"}).tolist() == [1]
    assert numbers({"payload": payload_of([])}).tolist() == []


@pytest.mark.parametrize(
    ("data", "reason"), [(b"\x01\x80", "inside"), (b"\x80" * 9 + b"\x00", "9 bytes"), (b"\x80" * 8 + b"\x40", "2.62")]
)
def test_faulty_numbers(data, reason):
    for decode in (numbers, each_number):
        with pytest.raises(Rejected, match=reason):
            list(decode({"payload": data}))


def test_a_payload_may_hold_any_bytes():
    step = search_step(2) | {"payload": bytes(range(256)) + b'\n{"step":"end"}\n'}
    assert_yields(C5, [step], 2)
    assert records_of(pack([encode(step), TOTAL]) + pack([step])) == [step, TOTAL, step]


@pytest.mark.parametrize(("size", "reason"), [(99, "inside"), (payload_limit(5) + 1, "outside"), ([1], "an integer")])
def test_faulty_payloads(size, reason):
    line = b'{"step":"total","payload":%s}\n' % str(size).encode()
    with pytest.raises(Rejected, match=f"record 2: .*{reason}"):
        checked(C5, certificate_of(C5, [line], 5))
    assert accepts(C5, [line], 5, version=1)


def test_version_1_admits_no_later_step():
    for name in [name for name, (version, _) in STEPS.items() if version > 1]:
        with pytest.raises(Rejected, match="record 2"):
            checked(C5, certificate_of(C5, [{"step": name}], 5, version=1))
    assert accepts(C5, [TOTAL], 5, version=1, unit=0)


def test_the_unit_divides_the_weights():
    graph = exact_graph(5, PENTAGON, [12] * 5)
    for unit in (1, 2, 3, 12):
        weight = 12 // unit
        proof = certificate_of(graph, [search_step(2 * weight)], 2 * weight, unit=unit, value=weight, stable_set=[0])
        assert checked(graph, proof) == (12, 24)
    assert checked(graph, certificate_of(graph, [search_step(25)], 25, version=1, unit=12)) == (0, 25)
    for unit in (5, 24, 2**100):
        with pytest.raises(Rejected, match="record 1"):
            checked(graph, certificate_of(graph, [TOTAL], 99, unit=unit))


def test_a_transformed_graph_replaces_the_scope_and_counts_while_steps_wait(monkeypatch):
    def pad(scope, record, reader):
        tails, heads = scope.edges()
        return LastChild(transformed(heads, tails, np.pad(scope.weights, (0, record["extra"])), reader))

    monkeypatch.setitem(STEPS, "pad", (2, pad))
    proof = [partition_step([0, 0, -1, 0, 0]), {"step": "pad", "extra": 3}, search_step(2)]
    assert by_python(C5, certificate_of(C5, proof, 3)) == (0, 3)
    with pytest.raises(Rejected, match="version 1 has no step"):
        by_python(C5, certificate_of(C5, proof, 3, version=1))
    with pytest.raises(Rejected, match="too many vertices"):
        by_python(C5, certificate_of(C5, [{"step": "pad", "extra": 2**21}], 3))
    # Each level waits with 24 MiB for its scope and 32 MiB for its graph, so the seventh passes the cap.
    levels = [{"step": "pad", "extra": 2**20 - 5}, branch_step([4])] + [
        {"step": "pad", "extra": 0},
        branch_step([0]),
    ] * 9
    with pytest.raises(Rejected, match=r"record 15: .*memory cap"):
        by_python(C5, certificate_of(C5, levels, 9))


def test_a_waiting_dual_does_not_hold_the_payload_of_its_term():
    table = {"sizes": [1], "vertices": [0], "coefficients": [1], "rhs": [1], "nested": [0]}
    term = {"term": "products", "left": [], "right": [], "multipliers": [], "payload": bytes(2**22)} | table
    level = [{"step": "dual", "numerator": 1, "denominator": 1, "terms": 1}, term]
    certificate = certificate_of(C5, [*level * 12, TOTAL], 5)
    tracemalloc.start()
    try:
        assert by_python(C5, certificate) == (0, 5)
        assert tracemalloc.get_traced_memory()[1] < 5 * 2**22
    finally:
        tracemalloc.stop()


def test_members_join_inside_a_payload():
    data = gzip.decompress(certificate_of(C5, [TOTAL | {"payload": b"x" * 99}], 5))
    assert checked(C5, gzip.compress(data[:-50]) + gzip.compress(data[-50:])) == (0, 5)


def test_the_harness_notices_an_unsound_step(monkeypatch):
    proof = [branch_step([0]), search_step(1), search_step(2)]
    assert min(assert_mutants_are_sound(C5, proof, seed=0)[key] for key in ("valid", "rejected", "grew")) > 0
    monkeypatch.setitem(STEPS, "search", (1, lambda scope, record, reader: record["bound"]))
    with pytest.raises(AssertionError):
        assert_mutants_are_sound(C5, proof, seed=0)

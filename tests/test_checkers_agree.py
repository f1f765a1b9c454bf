"""The two checkers reach one verdict on stored samples, on odd spellings, and on mutants of the solver's proofs."""

import gzip
import random
from collections import Counter

import pytest

import bnbstab
from bnbstab.proof.checker import Rejected, payload_limit, record_limit
from bnbstab.proof.checker.table import STEPS
from bnbstab.proof.steps import TOTAL
from checkers import check_both
from mutation import (
    accepts,
    assert_mutants_are_sound,
    assert_yields,
    certificate_of,
    exact_graph,
    optimum_of,
    records_of,
)
from support import ROOT

SAMPLES = ROOT / "tests" / "samples"
LATER_SAMPLES = sorted(SAMPLES.glob("v?/*.certificate"))  # the solver's own steps, each beside its graph
EDGE = exact_graph(3, [(0, 1)], [1, 1, 1])


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("v1-*.certificate")), ids=lambda path: path.name)
def test_version_1_samples(sample):
    graph = bnbstab.read_graph(SAMPLES / "sample.col")
    value, upper_bound = check_both(graph, sample.read_bytes())
    assert value <= graph.weight_of([graph.labels.index(v) for v in bnbstab.solve(graph).vertices]) <= upper_bound


@pytest.mark.parametrize("sample", LATER_SAMPLES, ids=lambda path: path.stem)
def test_later_samples_and_their_mutants(sample):
    graph, certificate = bnbstab.read_graph(sample.with_suffix(".col")), sample.read_bytes()
    value, upper_bound = check_both(graph, certificate)
    assert value <= optimum_of(graph) <= upper_bound
    outcomes = assert_mutants_are_sound(graph, records_of(certificate)[1:-1], seed=len(certificate), count=30)
    assert outcomes["valid"] and outcomes["rejected"]


def test_the_samples_hold_every_later_step():
    held = {record.get("step") for sample in LATER_SAMPLES for record in records_of(sample.read_bytes())}
    assert held >= {name for name, (version, _) in STEPS.items() if version >= 2}


ALLOWED = [
    b"-1",
    b"-0",
    b"9" * 61,
    b"[%d]" % 2**100,
    b"[ ]",
    b'"\\ud800"',
    b'"\x7f"',
    b'"\\u0000\\/"',
    '"é😀"'.encode(),
]
REFUSED = [b"01", b"-", b"1e2", b"null", b'["a"]', b"[1,]", b'"\t"', b'"\\x"', b'"\\u12"', b'"' + b"1" * 62 + b'"']
REFUSED += [b'"\xc0\x80"', b'"\xed\xa0\x80"', b'"\xf4\x90\x80\x80"', b'"\xe2\x82"', b"1,", b'1,"\\u0078":2']
REFUSED += ['1,"😀":1,"\\uD83D\\ude00":2'.encode()]


@pytest.mark.parametrize("value", ALLOWED + REFUSED, ids=repr)
def test_values_of_a_key_that_no_step_reads(value):
    assert accepts(EDGE, [b' \t{"st\\u0065p" :\r"total","x":' + value + b"} \r\n"], 3) == (value in ALLOWED)


def test_mutated_bytes():
    rng, outcomes = random.Random(0), Counter()
    line = '{"step":"branch","vertices":[0, 2],"automorphisms":[1,0,2],"é\\u00e9\\n":-10,"payload":2}\nab'.encode()
    plain = gzip.decompress(certificate_of(EDGE, [line, *[TOTAL] * 3], 3, value=1, stable_set=[2]))
    for _ in range(1200):
        data = bytearray(plain)
        place = rng.randrange(len(data))
        data[place : place + rng.randrange(2)] = rng.choices(b'{}[]",:\\u -+.e0129\n\r\t\0\x80\xc3', k=rng.randrange(3))
        try:
            outcomes[check_both(EDGE, gzip.compress(data, 1))] += 1
        except Rejected:
            outcomes["rejected"] += 1
    assert outcomes["rejected"] > 500
    assert outcomes[1, 3] > 100


@pytest.mark.parametrize("excess", [0, 1])
def test_both_sides_of_the_limits_on_a_record(excess):
    start = b'{"step":"total"'
    assert accepts(EDGE, [start.ljust(record_limit(3) + excess - 2) + b"}\n"], 3) != excess
    assert accepts(EDGE, [TOTAL | {"payload": bytes(payload_limit(3) + excess)}], 3) != excess
    assert accepts(EDGE, [start + b',"x":"' + b"[" * (119 + excess) + b'"}\n'], 3) != excess


def test_both_sides_of_the_cap_on_waiting_steps():
    step = b'{"step":"cover","denominator":1,"multipliers":[0],"sizes":[3],"vertices":[0,1,2],"coefficients":[1,1,1],'
    line = (step + b'"rhs":[3],"nested":[0]').ljust(2**16) + b"}\n"
    depth = (384 * 2**20 + 1024 * 3 + 8 * 3**2 + 256) // (4096 + 24 * 3 + 16 * len(line))
    assert accepts(EDGE, [line * depth, TOTAL], 3)
    assert not accepts(EDGE, [line * (depth + 1), TOTAL], 3)


def test_wide_arithmetic_against_python_integers():
    rng = random.Random(1)
    for _ in range(150):
        weights = [rng.getrandbits(rng.randint(1, 60)) for _ in range(3)]
        graph = exact_graph(3, [(0, 1)], weights)
        denominator = rng.choice([2**200, 2**128 - 1, 2**64, rng.getrandbits(rng.randint(80, 200)) + 1])
        multiplier = rng.choice([2**200, 2**192 - 1, rng.getrandbits(rng.randint(1, 200))])
        row = [rng.getrandbits(62), rng.getrandbits(rng.randint(1, 62)), -rng.getrandbits(62)]
        rest = sum(max(0, denominator * w - multiplier * a) for w, a in zip(weights, row, strict=True))
        step = {"step": "cover", "denominator": denominator, "multipliers": [multiplier], "sizes": [3], "nested": []}
        step |= {"vertices": [0, 1, 2], "coefficients": row, "rhs": [max(row)]}
        assert_yields(graph, [step], (multiplier * max(row) + rest) // denominator)

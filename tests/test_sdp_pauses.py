"""A semidefinite bound under a budget pauses, and goes on where it was."""

import math
import pickle

import numpy as np
import pytest

import bnbstab
from bnbstab.oracles.protocol import Controls, Request
from bnbstab.oracles.registry import as_oracle


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize("spec", ["theta", "clique"])
def test_pauses_change_neither_the_bound_nor_the_work(spec, certify):
    graph, oracle = bnbstab.generate.random(40, 0.3, seed=1), as_oracle(spec)
    whole = oracle.bound(Request(graph=graph, controls=Controls(certify=certify)))
    controls, answers, state = Controls(certify=certify, budget=whole.findings.work / 10), [], None
    while not answers or answers[-1].findings.paused:
        answers.append(oracle.bound(Request(graph=graph, warm=state, kept=np.arange(graph.n), controls=controls)))
        state = answers[-1].state
    assert len(answers) > 3
    assert answers[-1].value == whole.value
    assert sum(answer.findings.work for answer in answers) == pytest.approx(whole.findings.work, rel=0.3)
    assert pickle.loads(pickle.dumps(answers[0].state)) is None
    if certify:
        assert all(answer.findings.proof.bound == math.floor(answer.value) for answer in answers)

"""How much of a long search goes to local search."""

import numpy as np

import bnbstab
from bnbstab.search.driver import _local_search_due
from bnbstab.search.nodes import Node
from bnbstab.search.state import Part


def runs_granted(gap, work):
    part = Part(bnbstab.Graph(1000, []), np.arange(1000), best=np.arange(400), work=work)
    part.frontier.push(Node(0, 0, np.arange(0), np.arange(1000), bound=400 + gap))
    runs = []
    while budget := _local_search_due(part):
        runs.append(budget)
        part.heuristic_work += budget
    return runs


def test_a_nearly_closed_gap_earns_more_and_longer_runs():
    work = 10**12
    wide, narrow = runs_granted(3, work), runs_granted(2, work)
    assert 0 < sum(wide) < work / 40
    assert work / 10 < sum(narrow) <= work / 8
    assert max(narrow) > 10 * max(wide)


def test_a_short_search_is_the_same_at_any_gap():
    assert runs_granted(100, 10**9) == runs_granted(1, 10**9) != []

"""The generators against NetworkX, their definitions spelt out, and known values."""

import itertools
import math
import re
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest

from bnbstab import generate
from bnbstab.errors import OptionError, TooLargeError

INSTANCES = Path(__file__).parents[1] / "instances"
TABLE_ROW = r"^\| `(\S+\.col)` \| `([^`]+)` \| (\d+) \| (\d+) \|"


def edges_of(graph):
    return set(map(tuple, graph.edges().tolist()))


def pairs_where(items, joined):
    return {(u, v) for (u, a), (v, b) in itertools.combinations(enumerate(items), 2) if joined(a, b)}


def alpha(graph):
    return nx.max_weight_clique(nx.from_numpy_array(graph.complement().adjacency()), weight=None)[1]


def built(command, seed=0):
    family, *words = command.split()
    return generate.from_words(family, words, seed)


@pytest.mark.parametrize(
    ("command", "reference"),
    [
        ("paley 29", nx.paley_graph(29).to_undirected()),
        ("paley 9", nx.grid_2d_graph(3, 3, periodic=True)),
        ("torus 3 4 5", nx.grid_graph([3, 4, 5], periodic=True)),
        ("torus 2 2 2", nx.hypercube_graph(3)),
        ("torus 7", nx.cycle_graph(7)),
        ("kneser 5 2", nx.petersen_graph()),
        ("kneser 7 3", nx.kneser_graph(7, 3)),
        ("kneser 5 3", nx.empty_graph(10)),
        ("mycielski 1", nx.path_graph(2)),
        ("mycielski 5", nx.mycielski_graph(6)),
        ("circulant 12 1 6 8 11", nx.circulant_graph(12, [1, 4, 6])),
        ("circulant 4", nx.empty_graph(4)),
        ("antiweb 10 3", nx.circulant_graph(10, [1, 2])),
        ("web 10 3", nx.complement(nx.circulant_graph(10, [1, 2]))),
        ("queen 1", nx.empty_graph(1)),
        ("random 0 0.5", nx.empty_graph(0)),
        ("random 9 0", nx.empty_graph(9)),
        ("random 9 1e-320", nx.empty_graph(9)),
        ("random 30 1", nx.complete_graph(30)),
        ("evil chv12 1", nx.complement(nx.chvatal_graph())),
        ("evil myc23 1", nx.complement(nx.mycielski_graph(5))),
        ("evil s3m25 1", nx.complement(nx.lexicographic_product(nx.cycle_graph(5), nx.cycle_graph(5)))),
        ("evil myc5 3 0", nx.disjoint_union_all([nx.cycle_graph(5)] * 3)),
    ],
)
def test_isomorphic_to_networkx(command, reference):
    graph, reference = built(command), nx.convert_node_labels_to_integers(reference)
    assert igraph.Graph(graph.n, graph.edges().tolist()).isomorphic(igraph.Graph(len(reference), list(reference.edges)))


@pytest.mark.parametrize("q", [5, 9, 25, 49, 81, 101, 125])
def test_paley_is_strongly_regular(q):
    adjacent = generate.paley(q).adjacency().astype(int)
    assert (adjacent @ adjacent + adjacent == (q - 1) // 4 * (1 + np.eye(q))).all()


def test_paley_of_a_prime_is_numbered_by_residues():
    assert edges_of(generate.paley(37)) == pairs_where(range(37), lambda a, b: pow(a - b, 18, 37) == 1)


@pytest.mark.parametrize(("length", "distance", "alphabet"), [(5, 3, 2), (3, 2, 3), (3, 1, 2), (2, 999, 4)])
def test_hamming(length, distance, alphabet):
    words = itertools.product(range(alphabet), repeat=length)
    close = pairs_where(words, lambda a, b: np.not_equal(a, b).sum() < distance)
    assert edges_of(generate.hamming(length, distance, alphabet)) == close


@pytest.mark.parametrize(("n", "weight", "distance"), [(8, 4, 4), (7, 3, 5), (7, 5, 3), (6, 2, 2), (5, 2, 10**30)])
def test_johnson(n, weight, distance):
    subsets = map(set, itertools.combinations(range(n), weight))
    assert edges_of(generate.johnson(n, weight, distance)) == pairs_where(subsets, lambda a, b: len(a ^ b) < distance)


@pytest.mark.parametrize(("rows", "columns"), [(5, 5), (3, 7), (6, 2), (1, 4)])
def test_queen(rows, columns):
    def attack(a, b):
        return a[0] == b[0] or a[1] == b[1] or abs(a[0] - b[0]) == abs(a[1] - b[1])

    squares = itertools.product(range(rows), range(columns))
    assert edges_of(generate.queen(rows, columns)) == pairs_where(squares, attack)


def swaps(word):
    return {word[:i] + word[i + 1] + word[i] + word[i + 2 :] for i in range(len(word) - 1)}


RECEIVED = {
    "1dc": lambda word: set(itertools.combinations(word, len(word) - 1)),
    "2dc": lambda word: set(itertools.combinations(word, len(word) - 2)),
    "1tc": lambda word: {word, *swaps(word)},
    "1et": lambda word: {word, *swaps(word), word[-1] + word[1:-1] + word[0]},
    "1zc": lambda word: {word, *(word[:i] + "0" + word[i + 1 :] for i in range(len(word)))},
}


@pytest.mark.parametrize("kind", RECEIVED)
@pytest.mark.parametrize("length", [2, 7])
def test_code(kind, length):
    received = [RECEIVED[kind](f"{word:0{length}b}") for word in range(2**length)]
    assert edges_of(generate.code(kind, 2**length)) == pairs_where(received, set.intersection)


@pytest.mark.parametrize(
    ("command", "value"),
    [
        ("web 11 4", 4),
        ("antiweb 11 3", 3),
        ("hamming 5 3", 4),
        ("johnson 7 3 4", 7),  # the Fano plane
        ("evil myc5 6 0.3", 12),
        ("evil myc11 3 1", 6),
        ("evil myc23 2 0.9", 4),
        ("evil chv12 3 0.9", 6),
        ("evil s3m25 2 0.9", 8),
    ],
)
def test_known_stability_numbers(command, value):
    assert alpha(built(command)) == value


def test_random_treats_all_pairs_alike():
    counts = sum(generate.random(8, 0.3, seed).adjacency().astype(int) for seed in range(500))
    assert np.abs(counts[np.triu_indices(8, 1)] - 150).max() < 4 * math.sqrt(500 * 0.3 * 0.7)


def test_random_may_be_large_if_sparse():
    assert generate.random(200_000, 1e-6).m == pytest.approx(20_000, rel=0.03)


def test_evil_noise():
    assert generate.evil("myc5", 100, 0.1).m - 500 == pytest.approx(0.1 * math.comb(100, 2) * (25 - 4), rel=0.04)


def test_near_regular():
    graph = generate.near_regular(200, 6)
    assert graph.degrees.max() == 6
    assert 575 <= graph.m <= 600


@pytest.mark.parametrize("command", ["random 30 0.2", "near-regular 30 4", "evil myc11 4"])
def test_the_seed_decides_the_graph(command):
    assert edges_of(built(command, 1)) == edges_of(built(command, 1)) != edges_of(built(command, 2))


def test_every_family_is_described():
    usages = dict(generate.describe_families())
    assert [usage.split()[0] for usage in usages] == list(generate.FAMILIES)
    assert {"torus SIDES...", "queen ROWS [COLUMNS]", "random N P"} <= set(usages)
    assert all(summary.endswith(".") for summary in usages.values())


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("payley 5", "choose from paley, torus"),
        ("paley", r"too few parameters \(usage: paley Q\)"),
        ("paley 5 5", "too many"),
        ("paley five", "q must be a whole number"),
        ("paley 21", "prime power"),
        ("paley 7", "1 modulo 4"),
        ("torus", "at least one side"),
        ("torus 3 -3", "at least 2"),
        ("kneser 5 6", "from 1 to 4"),
        ("circulant 5 0", "from 1 to 4"),
        ("web 5 3", "at least 6"),
        ("code 3dc 64", "choose from 1dc"),
        ("code 1dc 9", "power of two"),
        ("random 5 1.5", "from 0 to 1"),
        ("random 5 nan", "from 0 to 1"),
        ("random 5 half", "must be a number"),
        ("near-regular 5 3", "even"),
        ("evil myc7 2", "choose from myc5"),
    ],
)
def test_bad_parameters(command, message):
    with pytest.raises(OptionError, match=message):
        built(command)


def test_bad_arguments_from_python():
    with pytest.raises(OptionError, match="whole number"):
        generate.torus(3.5)
    with pytest.raises(OptionError, match="seed"):
        generate.random(5, 0.5, seed=-1)
    with pytest.raises(TooLargeError):
        generate.queen(np.int32(2**16))


@pytest.mark.parametrize(
    "command",
    [
        *("paley 1000033", "paley HUGE", "torus 1000 1000 1000", "hamming HUGE 2", "hamming 20 10"),
        *("johnson 100000000 50000000 4", "kneser 30 15", "kneser HUGE 2", "mycielski HUGE", "queen 2000"),
        *("circulant HUGE 1", "web 10000000 2", "antiweb HUGE 1000000000000", "code 2dc 1048576"),
        *("random 1000000 0.5", "random HUGE 0", "near-regular 1000000 1000", "evil myc5 HUGE", "evil myc5 1000000"),
    ],
)
def test_huge_graphs_are_refused(command):
    with pytest.raises(TooLargeError):
        built(command.replace("HUGE", "9" * 400))


def test_instances_are_what_their_table_says():
    rows = re.findall(TABLE_ROW, (INSTANCES / "README.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert {name for name, *_ in rows} == {path.name for path in INSTANCES.glob("*.col")} != set()
    for name, command, n, m in rows:
        graph, text = built(command), (INSTANCES / name).read_text(encoding="utf-8")
        assert (graph.n, graph.m) == (int(n), int(m))
        assert f"p edge {n} {m}\n" in text
        assert {(int(u) - 1, int(v) - 1) for u, v in re.findall(r"\ne (\d+) (\d+)", text)} == edges_of(graph)

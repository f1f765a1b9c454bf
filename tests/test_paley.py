"""The closed forms against eigenvalues, exact stability numbers and a linear program."""

import itertools

import igraph
import numpy as np
import pytest
from scipy.optimize import linprog

from bnbstab import generate, paley
from bnbstab.errors import OptionError

PRIMES = [5, 13, 17, 29, 37, 41, 61]
SQUARES = [9, 25, 49]


def alpha(q):
    return igraph.Graph(q, generate.paley(q).complement().edges().tolist()).clique_number()


@pytest.mark.parametrize("q", [*PRIMES, *SQUARES, 125])
def test_the_solution_is_feasible_and_meets_the_ratio_bound(q):
    adjacent = generate.paley(q).adjacency()
    x, matrix = paley.optimal_solution(q)
    least, *_, degree = np.linalg.eigvalsh(adjacent)
    assert x.sum() == pytest.approx(paley.theta(q)) == q / (1 - degree / least)
    assert np.array_equal(matrix.diagonal(), x)
    assert not matrix[adjacent].any()
    assert np.linalg.eigvalsh(matrix - np.outer(x, x))[0] > -1e-12


@pytest.mark.parametrize("q", PRIMES)
def test_bounds_enclose_alpha(q):
    assert paley.cohen(q) <= alpha(q) <= paley.hanson_petridis(q) <= paley.theta(q)
    assert (alpha(q) == paley.hanson_petridis(q)) == (q in (5, 13, 41))


@pytest.mark.parametrize("q", SQUARES)
def test_theta_is_tight_on_squares(q):
    assert paley.theta(q) == alpha(q)


def test_maistrelli_penman():
    assert paley.maistrelli_penman(13) == alpha(13)
    assert paley.maistrelli_penman(125) == 11 >= alpha(125)


def test_cohen():
    assert paley.cohen(5**16) == pytest.approx(1.25 * np.log2(2 * 5**8 / np.log(5**16) ** 2))


def test_stagnation_level_rises_at_odd_squares():
    assert [paley.stagnation_level(q) for q in (5, 9, 17, 25, 41, 49, 73, 81)] == [2, 3, 3, 4, 4, 5, 5, 6]


@pytest.mark.parametrize("q", [13, 29, 53])
def test_subgraphs_at_the_stagnation_level_are_exact(q):
    rng, order = np.random.default_rng(q), paley.stagnation_level(q)
    adjacent, (_, matrix) = generate.paley(q).adjacency(), paley.optimal_solution(q)
    vectors = np.array(list(itertools.product((0, 1), repeat=order)))
    for _ in range(10):
        block = np.ix_(*[rng.choice(q, order, replace=False)] * 2)
        corners = np.array([[1, *np.outer(s, s).flat] for s in vectors if s @ adjacent[block] @ s == 0])
        assert linprog(np.zeros(len(corners)), A_eq=corners.T, b_eq=[1, *matrix[block].flat]).success


@pytest.mark.parametrize("name", paley.__all__)
@pytest.mark.parametrize("q", [1, 7, 21, 16, 13.0])
def test_orders_without_a_paley_graph_are_refused(name, q):
    with pytest.raises(OptionError):
        getattr(paley, name)(q)


@pytest.mark.parametrize(("name", "q"), [("maistrelli_penman", 5), ("maistrelli_penman", 49), ("hanson_petridis", 125)])
def test_orders_outside_a_theorem_are_refused(name, q):
    with pytest.raises(OptionError, match="needs a"):
        getattr(paley, name)(q)

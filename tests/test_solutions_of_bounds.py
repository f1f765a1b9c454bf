"""Both sides of a bound, the solution behind it, and the exported relaxation."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sparse

import bnbstab
from bnbstab import generate
from support import as_networkx, random_graph, run_command, stable_sets, with_weights, write_dimacs


def solve_sdpa(path):
    """The optimum of max ⟨F0, Y⟩ with ⟨Fi, Y⟩ = ci, by SCS on the dual. A second block must be diagonal."""
    scs = pytest.importorskip("scs")
    _, _, blocks, rhs, *entries = (line.split() for line in path.read_text().splitlines() if line[0] != '"')
    order, slacks = int(blocks[0]), -sum(map(int, blocks[1:]))
    place = {ends: slacks + k for k, ends in enumerate(itertools.combinations_with_replacement(range(order), 2))}
    matrices = sparse.lil_array((slacks + len(place), len(rhs) + 1))
    for number, block, i, j, value in entries:
        row = place[int(i) - 1, int(j) - 1] if block == "1" else int(i) - 1
        assert matrices[row, int(number)] == 0
        matrices[row, int(number)] = -float(value) * (1 if i == j else math.sqrt(2))
    data = {"A": matrices.tocsc()[:, 1:], "b": matrices[:, [0]].toarray().ravel(), "c": np.array(rhs, float)}
    return scs.solve(data, {"l": slacks, "s": [order]}, eps_abs=1e-6, eps_rel=1e-6, verbose=False)["info"]["pobj"]


def cut_matrices(result):
    for cut in result.inequalities:
        matrix = np.zeros_like(result.matrix)
        for (i, j), coefficient in cut.coefficients.items():
            matrix[i, j] += coefficient / 2
            matrix[j, i] += coefficient / 2
        yield cut, matrix


def assert_both_sides(graph, result, *, nonnegative):
    weights = np.array([graph.nodes[v].get("weight", 1) for v in graph], float)
    adjacent, matrix, x = nx.to_numpy_array(graph) > 0, result.matrix, result.matrix.diagonal()
    assert np.linalg.eigvalsh(matrix - np.outer(x, x))[0] > -1e-10
    assert not matrix[adjacent].any()
    assert not nonnegative or matrix.min() >= 0
    assert weights @ x == pytest.approx(result.attained, rel=1e-10)
    assert result.gap == pytest.approx(1 - result.attained / result.value, abs=1e-12)
    assert result.vectors @ result.vectors.T == pytest.approx(matrix, abs=1e-9)
    assert result.vectors[:, 0] == pytest.approx(x)

    dual, scale = result.dual, weights.max()
    assert np.linalg.eigvalsh(dual)[0] > -1e-9 * scale
    left, constant = dual[1:, 1:] + np.diag(weights.clip(0) + 2 * dual[0, 1:]), dual[0, 0]
    for cut, form in cut_matrices(result):
        assert cut.multiplier >= 0
        assert (form * matrix).sum() <= cut.rhs + 1e-9 * np.abs(form).sum()
        left, constant = left - cut.multiplier * form, constant + cut.multiplier * cut.rhs
    assert constant == pytest.approx(result.value, rel=1e-8)
    assert (left if nonnegative else np.abs(left))[~adjacent].max() < 1e-8 * scale


GRAPHS = {
    "random": nx.gnp_random_graph(15, 0.3, 3),
    "weighted": with_weights(nx.gnp_random_graph(13, 0.4, 5), 1),
    "symmetric": as_networkx(generate.paley(17)),
    "perfect": with_weights(nx.path_graph(6), 2),
    "edgeless": nx.empty_graph(3),
}


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("spec", ["theta", "theta+", "clique-cycle", "esh:k=5"])
def test_the_matrix_the_dual_and_the_exported_file_bear_the_bound_out(name, spec, tmp_path):
    result = bnbstab.bound(GRAPHS[name], spec, details=True, export=tmp_path / "model.dat-s")
    assert_both_sides(GRAPHS[name], result, nonnegative=spec != "theta")
    assert result.gap <= (1e-5 if spec.startswith("theta") else 1e-2)
    assert result.attained * (1 - 1e-4) <= solve_sdpa(tmp_path / "model.dat-s") <= result.value * (1 + 1e-4)


def test_cuts_that_stood_for_their_orbits_are_all_listed_and_valid():
    graph = as_networkx(generate.paley(17))
    result, sets = bnbstab.bound(graph, "esh:k=5", details=True), stable_sets(graph)
    assert len(result.inequalities) >= 17 * sum(result.cuts.values()) > 0
    assert all(((sets @ form) * sets).sum(axis=1).max() <= cut.rhs for cut, form in cut_matrices(result))


@pytest.mark.parametrize("solver", ["low-rank", "admm", "scs"])
def test_each_solver_gives_the_whole_solution_in_the_callers_weights(solver, tmp_path):
    pytest.importorskip("scs")
    graph = nx.random_regular_graph(3, 20, 1)
    graph = nx.convert_node_labels_to_integers(graph)
    nx.set_node_attributes(graph, {v: [0.5, 0.75, 1.25, 0, 0.75, 0.5, -1][v % 7] for v in graph}, "weight")
    graph.add_edges_from(nx.cycle_graph([0, 1, 2, 4, 5]).edges)
    result = bnbstab.bound(graph, sdp_solver=solver, tolerance=1e-4, details=True, export=tmp_path / "model.dat-s")
    assert_both_sides(graph, result, nonnegative=False)
    assert solve_sdpa(tmp_path / "model.dat-s") == pytest.approx(result.value, rel=2e-4)


def test_a_group_changes_nothing_in_the_solution_of_theta():
    graph = as_networkx(generate.torus(11, 11))
    assert_both_sides(graph, bnbstab.bound(graph, sdp_solver="admm", details=True), nonnegative=False)


def test_low_rank_states_its_cuts_in_the_dual_and_the_file(tmp_path):
    graph = as_networkx(generate.torus(5, 5))
    result = bnbstab.bound(graph, "triangle", sdp_solver="low-rank", details=True, export=tmp_path / "model.dat-s")
    assert result.attained is None
    assert result.dual[0, 0] + sum(cut.multiplier * cut.rhs for cut in result.inequalities) == pytest.approx(
        result.value
    )
    assert solve_sdpa(tmp_path / "model.dat-s") == pytest.approx(result.value, rel=1e-3)


def test_a_huge_graph_gets_sparse_details_and_no_dense_matrix(tmp_path, caplog):
    graph = as_networkx(generate.torus(71, 73))
    result = bnbstab.bound(graph, tolerance=1e-2, symmetry=False, details=True, solution=tmp_path / "solution.npz")
    products = result.vectors @ result.vectors[:50].T
    assert result.matrix is None
    assert "no dense matrix" in caplog.text
    assert abs(products.multiply(nx.adjacency_matrix(graph)[:, :50])).max() < 1e-12
    assert result.vectors.power(2).sum() == pytest.approx(result.attained)
    assert result.dual[0, 0] == pytest.approx(result.value)
    assert len(np.load(tmp_path / "solution.npz")["vectors"]) == result.vectors.nnz


@pytest.mark.parametrize("spec", ["theta", "szegedy", "clique-cycle", "esh:k=5"])
def test_a_chromatic_bound_has_both_sides(spec, tmp_path):
    graph = nx.mycielski_graph(4)
    result = bnbstab.chromatic_bound(graph, spec, details=True, export=tmp_path / "model.dat-s")
    assert np.linalg.eigvalsh(result.matrix - 1 / result.attained)[0] > -1e-10
    assert result.matrix.diagonal() == pytest.approx(1)
    assert not result.matrix[nx.to_numpy_array(graph) > 0].any()
    assert all((form * result.matrix).sum() <= cut.rhs + 1e-9 * abs(form).sum() for cut, form in cut_matrices(result))
    assert result.value <= result.attained < result.value * 1.01
    assert -solve_sdpa(tmp_path / "model.dat-s") == pytest.approx(result.value, rel=1e-3)


@pytest.mark.parametrize("spec", ["cesh:k=1", "lasserre"])
def test_other_models_are_exported_too(spec, tmp_path):
    result = bnbstab.bound(GRAPHS["symmetric"], spec, export=tmp_path / "model.dat-s")
    assert result.gap <= 1e-5
    assert result.matrix is None
    assert solve_sdpa(tmp_path / "model.dat-s") == pytest.approx(result.value, rel=1e-3)


@pytest.mark.parametrize("spec", ["theta", "theta+", "cesh:k=1", "lesh:k=1"])
def test_nine_digits_are_reached(spec):
    for seed in range(4):
        result = bnbstab.bound(random_graph(seed, 20, 30, weighted=seed % 2), spec, tolerance=1e-9)
        assert 0 <= result.gap <= 1e-9


def test_a_degenerate_program_is_solved_or_said_not_to_be(caplog):
    graph = generate.from_words("code", ["1dc", "128"])
    result = bnbstab.bound(graph, tolerance=1e-8)
    assert result.converged
    assert 16.8418795 < result.attained <= result.value < 16.8418805  # CSDP gives 16.841880
    assert not caplog.text
    rough = bnbstab.bound(graph, tolerance=1e-9, sdp_solver="admm")
    assert rough.converged
    assert rough.gap > 1e-9
    assert "tolerance was not reached" in caplog.text
    assert rough.attained < result.value
    assert result.attained < rough.value


def test_the_command_writes_the_solution_without_pickles(tmp_path):
    path = write_dimacs(tmp_path / "graph.col", GRAPHS["random"])
    done = run_command("bound", path, "--bound", "triangle", "--solution", tmp_path / "solution.npz")
    assert "attained" in done.stdout
    saved = np.load(tmp_path / "solution.npz")
    cuts = saved["inequalities"]
    assert saved["matrix"].trace() == pytest.approx(saved["attained"])
    assert saved["dual"][0, 0] + cuts["rhs"] @ cuts["multiplier"] == pytest.approx(saved["value"])
    assert set(saved["terms"]["inequality"]) == set(range(len(cuts)))


def test_refusals_name_their_cause():
    assert bnbstab.bound(nx.cycle_graph(5), "clique-cover").gap is None
    with pytest.raises(bnbstab.OptionError, match="not one semidefinite program"):
        bnbstab.bound(nx.cycle_graph(5), "hoffman", details=True)
    with pytest.raises(bnbstab.OptionError, match="bounds stable sets"):
        bnbstab.chromatic_bound(nx.cycle_graph(5), bnbstab.oracles.sdp_oracle("clique"))

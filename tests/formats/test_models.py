"""Packing models in each format, against HiGHS on the same model."""

import itertools
import json
import random
import sys

import highspy
import pulp
import pyomo.environ as pyomo
import pytest

import bnbstab
from bnbstab.cli.main import run
from file_samples import read, refusal, save


def highs_on(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(path))
    return highs


def lp_text(objective, rows, kinds="Binary\n x y z"):
    return f"{objective}\nSubject To\n" + "".join(f" r{at}: {row}\n" for at, row in enumerate(rows)) + f"{kinds}\nEnd\n"


def lines(rows):
    return "".join(f"{' '.join(map(str, row))}\n" for row in rows)


@pytest.mark.parametrize("seed", range(4))
def test_each_format_against_highs(tmp_path, seed):
    generator, vertices = random.Random(seed), range(1, 21)
    weight = {v: generator.randint(1, 40) for v in vertices}
    groups = [generator.sample(vertices, generator.randint(2, 5)) for _ in range(14)]
    pairs = sorted({pair for group in groups for pair in itertools.combinations(sorted(group), 2)})
    sign, sense = [("+", "Maximize"), ("-", "Minimize")][seed % 2]
    forms = [("+ ", "<= 1"), ("- 2 ", ">= -3"), ("+ 0.6 ", "<= 1")]
    rows = [
        " ".join(f"{term}x{v}" for v in group) + f" {end}" for group, (term, end) in zip(groups, itertools.cycle(forms))
    ]
    objective = f"{sense}\n obj: " + " ".join(f"{sign} {weight[v]} x{v}" for v in vertices)
    highs = highs_on(save(tmp_path, lp_text(objective, rows, "Binary\n" + " ".join(f"x{v}" for v in vertices)), "a.lp"))
    highs.writeModel(str(tmp_path / "a.mps"))
    highs.run()
    soft, count = lines((weight[v], v, 0) for v in vertices), len(pairs) + 20
    bids = ((v, weight[v], *(at for at, group in enumerate(groups) if v in group), "#") for v in vertices)
    texts = {
        "old.wcnf": f"p wcnf 20 {count} 999\n" + lines((999, -u, -v, 0) for u, v in pairs) + soft,
        "new.wcnf": "c comment\n" + lines(("h", -u, -v, 0) for u, v in pairs) + soft,
        "a.hgr": "14 20 11\n" + lines((7, *group) for group in groups) + lines([weight[v]] for v in vertices),
        "a.cats": "goods 10\nbids 20\ndummy 4\n" + lines(bids),
        "a.qs": f"20 {count}\n" + lines((v, v, -weight[v]) for v in vertices) + lines((*pair, 40) for pair in pairs),
    }
    for path in (tmp_path / "a.lp", tmp_path / "a.mps", *(save(tmp_path, text, name) for name, text in texts.items())):
        result, best = bnbstab.solve(path), round(abs(highs.getObjectiveValue()))
        objectives = {".wcnf": sum(weight.values()) - best, ".hgr": None, ".cats": best, ".qs": -best}
        assert (result.value, result.objective) == (best, objectives.get(path.suffix, round(highs.getObjectiveValue())))


@pytest.mark.parametrize(
    ("rows", "kinds"),
    [
        (["x + y <= 1", "2 z + y <= 1"], "Binary\n x y z"),
        (["x + y <= 1", "x + y + z >= 0", "y + z = 0"], "Binary\n x y z"),
        (["0.1 x + 0.2 y <= 0.3", "y + z <= 1"], "Binary\n x y z"),
        (["x + y + z <= 1"], "Bounds\n z <= 0\nGeneral\n x y z"),
    ],
)
def test_rows_that_only_look_different(tmp_path, rows, kinds):
    highs = highs_on(path := save(tmp_path, lp_text("Maximize\n 2 x + 3 y + 7 z", rows, kinds), "a.lp"))
    highs.run()
    assert bnbstab.alpha(path) == round(highs.getObjectiveValue())


@pytest.mark.parametrize(
    "row", ["x + y + z <= 2", "x + y = 1", "x + y >= 1", "x - y <= 0", "2 x + y + z <= 2", "x <= -1"]
)
def test_the_first_other_row_is_named(tmp_path, row):
    assert "'r1' is no packing row" in refusal(tmp_path, lp_text("Maximize\n x + y + z", ["x + z <= 1", row, "x >= 1"]))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.lp", lp_text("Maximize\n x + y", ["x + y <= 1"], "Binary\n x"), "variable 'y'"),
        ("a.lp", lp_text("Maximize\n x + y", ["x + y <= 1"], "Binary\n x y")[:-4], "cut off"),
        ("a.lp", lp_text("Minimize\n - x + [ x * y ] / 2", ["x + y <= 1"], "Binary\n x y"), "quadratic"),
        ("a.wcnf", "h -1 -2 0\nh -1 -2 -3 0\n1 1 0\n", "line 2: this is no packing row"),
        ("a.wcnf", "h -1 2 0\n", "line 1: this is no packing row"),
        ("a.wcnf", "p wcnf 2 3 9\n9 -1 -2 0\n1 1 0\n", "cut off"),
        ("a.hgr", "2 3\n1 2\n2 4\n", "line 3: '4' is outside"),
        ("a.cats", "goods 2\nbids 2\n0 5 1 #\n1 5 1\n", "line 4"),
        ("a.qs", "2 3\n1 1 -5\n2 2 -4\n1 2 1.5\n", "line 4: this QUBO, which is minimised, is no stable set problem"),
    ],
)
def test_other_models(tmp_path, name, text, message):
    assert message in refusal(tmp_path, text, name)


def test_where_highs_cannot_be_imported(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    graph = read(tmp_path, lp_text("Maximize\n x + 2 y + z", ["x + y <= 1"]))
    assert (graph.labels, graph.weights.tolist(), graph.m) == (["x", "y", "z"], [1, 2, 1], 1)


def test_big_m_numbers_are_taken_as_they_stand(tmp_path):
    binding = lp_text("Maximize\n obj: 2 x + y + z", ["10000000000 x + y <= 10000000000"])
    assert bnbstab.alpha(save(tmp_path, binding, "row.lp")) == 3
    heavy = lp_text("Maximize\n obj: 1e20 x + y + 2 z", ["y + z <= 1"])
    assert bnbstab.alpha(save(tmp_path, heavy, "cost.lp")) == 10**20 + 2


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("is_cover", [False, True])
def test_models_from_pulp_and_pyomo(tmp_path, suffix, is_cover):
    costs, pairs = [2, 3, 2], [(0, 1), (1, 2)]
    problem = pulp.LpProblem("a", pulp.LpMinimize if is_cover else pulp.LpMaximize)
    x = [pulp.LpVariable(f"x{at}", cat="Binary") for at in range(3)]
    problem += pulp.lpDot(costs, x)
    model = pyomo.ConcreteModel()
    model.x, model.rows = pyomo.Var(range(3), within=pyomo.Binary), pyomo.ConstraintList()
    sense = pyomo.minimize if is_cover else pyomo.maximize
    model.value = pyomo.Objective(expr=7 + sum(cost * model.x[at] for at, cost in enumerate(costs)), sense=sense)
    for u, v in pairs:
        problem += x[u] + x[v] >= 1 if is_cover else x[u] + x[v] <= 1
        model.rows.add(model.x[u] + model.x[v] >= 1 if is_cover else (0, model.x[u] + model.x[v], 1))
    (problem.writeLP if suffix == "lp" else problem.writeMPS)(str(tmp_path / f"pulp.{suffix}"))
    model.write(str(tmp_path / f"pyomo.{suffix}"))
    for name, constant in (("pulp", 0), ("pyomo", 7)):
        result = bnbstab.solve(tmp_path / f"{name}.{suffix}", cover=is_cover)
        assert (result.value, result.objective) == (4 - is_cover, 4 - is_cover + constant)


def test_the_dialect_of_gurobi(tmp_path, capsys):
    text = "Maximize\n 2 x[a,-1] + 3 x[b] + 2 z + 7 Constant\nSubject To\n c[0]: x[a,-1] + x[b] <= 1\n"
    text += "Lazy Constraints\n x[b] + z <= 1\nBounds\n Constant = 1\nBinaries\n x[a,-1] x[b] z\nEnd\n"
    assert run(["solve", str(save(tmp_path, text)), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["vertices"], result["n"], result["objective"]) == (["x[a,-1]", "z"], 3, 11)


def test_a_cover_model_is_not_solved_as_a_packing(tmp_path):
    path = save(tmp_path, lp_text("Minimize\n x + 5 y + 2 z", ["x + y >= 1", "y + z >= 1", "y >= 1"]))
    with pytest.raises(bnbstab.OptionError, match="cover=True"):
        bnbstab.solve(path)
    assert (bnbstab.min_vertex_cover(path).vertices, bnbstab.min_vertex_cover(path).objective) == (["y"], 5)
    assert bnbstab.min_vertex_cover(path, weight=[1, 1, 1]).objective is None


MPS = "NAME m\n{}ROWS\n N o\n L c\nCOLUMNS\n x o 1 c 1\n y o 2 {} 1\nRHS\n R c 1\nBOUNDS\n BV B x\n BV B y\nENDATA\n"


@pytest.mark.parametrize("sense", ["OBJSENSE MAXIMIZE\n", "OBJSENSE\n  MAX\n", "*SENSE:Maximize\n"])
def test_the_sense_of_an_mps_file(tmp_path, sense):
    assert bnbstab.solve(save(tmp_path, MPS.format(sense, "c") + "\n" * 10**6)).objective == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lp_text("Maximize\n x + y + z", ["x + y - 1 <= 0"]), "line 4: HiGHS would ignore"),
        (lp_text("Maximize\n x + y + z", ["1e-10 x + 1e-10 y <= 1e-10"]), "HiGHS would ignore"),
        (lp_text("Maximize\n 9007199254740993 x + y + z", ["x + y <= 1"]), "would be read as"),
        (lp_text("Minimize\n x + y + z", ["x + y + z >= 1"]), "no packing row"),
        (MPS.format("OBJSENSE MAX\n", "C"), "HiGHS would ignore"),
        (MPS.format("", "c"), "state the sense"),
    ],
    ids=range(6),
)
def test_what_highs_would_ignore_or_change_is_refused(tmp_path, text, message):
    assert message in refusal(tmp_path, text)


def test_repeated_terms_are_summed(tmp_path):
    assert bnbstab.alpha(save(tmp_path, lp_text("Maximize\n 2 x + 3 y + 2 x", ["x + y + z + 0 z <= 1"]))) == 4


def test_an_entry_off_the_diagonal_of_a_qs_file_counts_twice(tmp_path):
    result = bnbstab.solve(save(tmp_path, "# ObjectiveOffset 5\n2 3\n1 1 -2\n2 2 -2\n1 2 1\n", "a.qs"))
    assert (result.value, result.objective) == (2, 3)

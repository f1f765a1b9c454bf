"""Packing models in each format, against HiGHS on the same model."""

import itertools
import random
import sys

import highspy
import pytest

import bnbstab
from test_formats_support import read, refusal, save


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
        assert bnbstab.alpha(path) == round(abs(highs.getObjectiveValue())), path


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
        ("a.qs", "2 3\n1 1 -5\n2 2 -4\n1 2 3\n", "line 4: this QUBO is no stable set problem"),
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

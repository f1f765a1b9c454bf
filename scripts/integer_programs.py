"""Solves a set-packing model for benchmark_peers.py: integer_programs.py highs|cpsat MODEL.json

It is a program of its own because OR-Tools and highspy each bring a HiGHS, and cannot share a process.
"""

import json
import sys
from pathlib import Path


def by_highs(weights: list[int], cliques: list[list[int]]) -> int:
    import highspy

    model, n = highspy.Highs(), len(weights)
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(option, value)
    model.addVars(n, [0] * n, [1] * n)
    model.changeColsCost(n, list(range(n)), [-weight for weight in weights])
    model.changeColsIntegrality(n, list(range(n)), [highspy.HighsVarType.kInteger] * n)
    for clique in cliques:
        model.addRow(-highspy.kHighsInf, 1, len(clique), clique, [1] * len(clique))
    model.run()
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return sum(weight for weight, x in zip(weights, model.getSolution().col_value, strict=True) if round(x))


def by_cpsat(weights: list[int], cliques: list[list[int]]) -> int:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    chosen = [model.new_bool_var(str(v)) for v in range(len(weights))]
    for clique in cliques:
        model.add_at_most_one(chosen[v] for v in clique)
    model.maximize(cp_model.LinearExpr.weighted_sum(chosen, weights))
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # one worker would otherwise leave the cliques out of its LP
    status = solver.solve(model)
    assert status == cp_model.OPTIMAL
    return sum(weight for weight, x in zip(weights, chosen, strict=True) if solver.value(x))


if __name__ == "__main__":
    print({"highs": by_highs, "cpsat": by_cpsat}[sys.argv[1]](*json.loads(Path(sys.argv[2]).read_text())))

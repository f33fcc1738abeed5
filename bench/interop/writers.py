"""Has one tool write every case that it can into a folder.

    writers.py TOOL FOLDER

Each tool gets a process of its own, since several bring their own copies of the same solvers.
"""

import math
import sys
from collections.abc import Callable
from typing import Any

from cases import Case, Row, cases, finite, sides


def total(terms: dict[int, float], x: list[Any]) -> Any:  # noqa: ANN401
    return sum(coef * x[j] for j, coef in terms.items())


def objective(case: Case, x: list[Any]) -> Any:  # noqa: ANN401
    linear = total({j: c.cost for j, c in enumerate(case.columns) if c.cost}, x) + case.constant
    return linear + sum(coef * x[i] * x[j] for (i, j), coef in case.products.items())


def relation(row: Row, x: list[Any]) -> Any:  # noqa: ANN401
    if row.lower == row.upper:
        return total(row.terms, x) == row.lower
    return total(row.terms, x) >= row.lower if math.isfinite(row.lower) else total(row.terms, x) <= row.upper


def one_sided(case: Case) -> list[Row]:
    return [side for row in case.rows for side in sides(row)]


def with_pulp(case: Case, stem: str) -> None:
    import pulp

    # PuLP leaves an objective's constant out of its files.
    if not case.plain or case.constant:
        return
    m = pulp.LpProblem(case.name, pulp.LpMaximize if case.maximize else pulp.LpMinimize)
    kinds = [pulp.LpContinuous, pulp.LpInteger]
    x = [pulp.LpVariable(c.name, finite(c.lower), finite(c.upper), kinds[c.integer]) for c in case.columns]
    m += objective(case, x)
    for row in one_sided(case):
        m += relation(row, x), row.name
    m.writeMPS(stem + ".mps")
    m.writeMPS(stem + ".objsense.mps", with_objsense=True)
    m.writeLP(stem + ".lp")


def pyomo_model(case: Case) -> Any:  # noqa: ANN401
    import pyomo.environ as pyo

    m = pyo.ConcreteModel(case.name)
    m.x = pyo.Var(range(len(case.columns)))
    x = list(m.x.values())
    for v, c in zip(x, case.columns, strict=True):
        v.domain, v.bounds = pyo.Integers if c.integer else pyo.Reals, (finite(c.lower), finite(c.upper))
    m.cost = pyo.Objective(expr=objective(case, x), sense=pyo.maximize if case.maximize else pyo.minimize)
    m.rows = pyo.ConstraintList()
    for row in case.rows:
        m.rows.add((finite(row.lower), total(row.terms, x), finite(row.upper)))
    for k, (kind, members) in enumerate(case.sets):
        m.add_component(f"set{k}", pyo.SOSConstraint(var=m.x, index=members, sos=kind))
    return m


def with_pyomo(case: Case, stem: str) -> None:
    if case.indicators:
        return
    m = pyomo_model(case)
    m.write(stem + ".lp", io_options={"symbolic_solver_labels": True})
    m.write(stem + ".mps", io_options={"symbolic_solver_labels": True})


def with_ortools(case: Case, stem: str) -> None:
    from ortools.linear_solver import pywraplp

    if not case.plain:
        return
    m = pywraplp.Solver.CreateSolver("SCIP")
    x = [m.Var(c.lower, c.upper, c.integer, c.name) for c in case.columns]
    for row in case.rows:
        added = m.RowConstraint(row.lower, row.upper, row.name)
        for j, coef in row.terms.items():
            added.SetCoefficient(x[j], coef)
    (m.Maximize if case.maximize else m.Minimize)(objective(case, x))
    for ending, text in {".lp": m.ExportModelAsLpFormat(False), ".mps": m.ExportModelAsMpsFormat(False, False)}.items():
        with open(stem + ending, "w") as f:
            f.write(text)


def with_mip(case: Case, stem: str) -> None:
    import mip

    # CBC's files lose a maximisation's sense, and the constant.
    if not case.plain or case.maximize or case.constant:
        return
    m = mip.Model(case.name, solver_name=mip.CBC)
    m.verbose = 0
    x = [m.add_var(c.name, c.lower, c.upper, var_type="I" if c.integer else "C") for c in case.columns]
    m.objective = objective(case, x)
    for row in one_sided(case):
        m.add_constr(relation(row, x), row.name)
    m.write(stem + ".lp")
    m.write(stem + ".mps")
    m.optimize()
    m.write(stem + ".sol")


def with_scip(case: Case, stem: str) -> None:
    """Also saves the optimum, which all the other files must have."""
    import pyscipopt

    m = pyscipopt.Model(case.name)
    m.hideOutput()
    kinds = ["B" if c.integer and (c.lower, c.upper) == (0, 1) else "CI"[c.integer] for c in case.columns]
    x = [m.addVar(c.name, kind, finite(c.lower), finite(c.upper)) for c, kind in zip(case.columns, kinds, strict=True)]
    for row in case.rows:
        m.addCons(pyscipopt.ExprCons(total(row.terms, x), finite(row.lower), finite(row.upper)), row.name)
    for k, (kind, members) in enumerate(case.sets):
        add = m.addConsSOS1 if kind == 1 else m.addConsSOS2
        add([x[j] for j in members], list(range(1, len(members) + 1)), f"set{k}")
    for j, value, row in case.indicators:
        m.addConsIndicator(relation(row, x), x[j], activeone=value, name=row.name)
    sense = "maximize" if case.maximize else "minimize"
    if case.products:
        # SCIP holds a quadratic objective as a row, and would write it as one.
        level = m.addVar("level", lb=None)
        m.addCons(level <= objective(case, x) if case.maximize else level >= objective(case, x))
        m.setObjective(level, sense)
    else:
        m.setObjective(objective(case, x), sense)
        m.writeProblem(stem + ".lp", verbose=False)
        m.writeProblem(stem + ".mps", verbose=False)
    m.optimize()
    with open(stem + ".optimum", "w") as f:
        f.write(repr(m.getObjVal()))


TOOLS: dict[str, Callable[[Case, str], None]] = {
    "scip": with_scip,
    "pulp": with_pulp,
    "pyomo": with_pyomo,
    "ortools": with_ortools,
    "mip": with_mip,
}

if __name__ == "__main__":
    tool, folder = sys.argv[1:]
    for each in cases():
        TOOLS[tool](each, f"{folder}/{each.name}.{tool}")

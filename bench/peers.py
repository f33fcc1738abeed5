"""Build one benchmark model with one Python peer, hand it to HiGHS, and print the seconds.

Usage: peers.py PEER linopy|queens|network SIZE. Imports are not timed, and nothing is solved.
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from functools import cache

Builder = Callable[[int], object]


def diagonals(n: int) -> Iterator[list[tuple[int, int]]]:
    for d in range(2 * n - 1):
        rows = range(max(d - n + 1, 0), min(d + 1, n))
        yield [(i, d - i) for i in rows]
        yield [(i, n - 1 - d + i) for i in rows]


@cache
def lanes(n: int) -> dict[str, list[str] | list[float]]:
    """Return the sparse network's data, as bench/build makes it."""
    pairs = [(i, k) for i in range(n) for k in range(min(100, n))]
    plants, stores = [f"plant{i}" for i in range(n)], [f"store{i}" for i in range(n)]
    return {
        "plant": [plants[i] for i, _ in pairs],
        "store": [stores[(i + k * max(n // 100 - 3, 1)) % n] for i, k in pairs],
        "cost": [1.0 + (i + k) % 17 for i, k in pairs],
    }


def with_highspy() -> dict[str, Builder]:
    import highspy
    import numpy as np

    def lp(n: int) -> object:
        h = highspy.Highs()
        h.silent()
        x, y = h.addVariables(n, n, lb=-np.inf, obj=2), h.addVariables(n, n, lb=-np.inf, obj=1)
        h.addConstrs(x[i, j] - y[i, j] >= i - 1 for i in range(n) for j in range(n))
        h.addConstrs(x[i, j] + y[i, j] >= 0 for i in range(n) for j in range(n))
        return h

    def queens(n: int) -> object:
        h = highspy.Highs()
        h.silent()
        x = h.addBinaries(n, n)
        h.addConstrs(h.qsum(line) == 1 for board in (x, x.T) for line in board)
        h.addConstrs(h.qsum(board.diagonal(d)) <= 1 for board in (x, np.fliplr(x)) for d in range(1 - n, n))
        return h

    return {"linopy": lp, "queens": queens}


def with_pyoframe() -> dict[str, Builder]:
    import polars as pl
    import pyoframe as pf

    def lp(n: int) -> object:
        m, cells = pf.Model("highs"), pf.Set(i=range(n), j=range(n))
        m.x, m.y = pf.Variable(cells), pf.Variable(cells)
        m.gap = m.x - m.y >= pf.Param(pl.DataFrame({"i": range(n), "least": range(-1, n - 1)})).over("j")
        m.total = m.x + m.y >= 0
        m.minimize = (2 * m.x + m.y).sum()
        return m

    def queens(n: int) -> object:
        m, cells = pf.Model("highs"), pf.Set(i=range(n), j=range(n))
        m.x = pf.Variable(cells, vtype="binary")
        m.row, m.column = m.x.sum("j") == 1, m.x.sum("i") == 1
        m.rising = m.x.map(cells.data.with_columns(d=pl.col("i") + pl.col("j"))) <= 1
        m.falling = m.x.map(cells.data.with_columns(d=pl.col("i") - pl.col("j"))) <= 1
        return m

    frame = cache(lambda n: pl.DataFrame(lanes(n)))

    def network(n: int) -> object:
        m = pf.Model("highs")
        m.ship = pf.Variable(frame(n).select("plant", "store"), lb=0)
        m.supply, m.demand = m.ship.sum_by("plant") <= 120, m.ship.sum_by("store") >= 100
        m.minimize = (m.ship * pf.Param(frame(n))).sum()
        return m

    return {"linopy": lp, "queens": queens, "network": network, "data": frame}


def with_pyoptinterface() -> dict[str, Builder]:
    import numpy as np
    import pyoptinterface as poi
    from pyoptinterface import highs

    def lp(n: int) -> object:
        m = highs.Model()
        x, y = m.add_m_variables((n, n)), m.add_m_variables((n, n))
        cost = poi.ExprBuilder()
        for i in range(n):
            for a, b in zip(x[i], y[i], strict=True):
                m.add_linear_constraint(a - b, poi.Geq, i - 1)
                m.add_linear_constraint(a + b, poi.Geq, 0)
                cost += 2 * a + b
        m.set_objective(cost)
        return m

    def queens(n: int) -> object:
        m = highs.Model()
        x = m.add_m_variables((n, n), domain=poi.VariableDomain.Binary)
        for i in range(n):
            m.add_linear_constraint(poi.quicksum(x[i, :]), poi.Eq, 1)
            m.add_linear_constraint(poi.quicksum(x[:, i]), poi.Eq, 1)
        for board in (x, np.fliplr(x)):
            for d in range(1 - n, n):
                m.add_linear_constraint(poi.quicksum(board.diagonal(d)), poi.Leq, 1)
        return m

    return {"linopy": lp, "queens": queens}


def with_linopy() -> dict[str, Builder]:
    import highspy  # noqa: F401 - imported here so that it is not timed
    import linopy
    import pandas as pd
    import xarray as xr

    def lp(n: int) -> object:
        m = linopy.Model()
        i, j = pd.RangeIndex(n, name="i"), pd.RangeIndex(n, name="j")
        x, y = m.add_variables(coords=[i, j]), m.add_variables(coords=[i, j])
        m.add_constraints(x - y >= xr.DataArray(i) - 1)
        m.add_constraints(x + y >= 0)
        m.add_objective((2 * x).sum() + y.sum())
        return m.to_highspy(set_names=False)

    def queens(n: int) -> object:
        m = linopy.Model()
        i, j = pd.RangeIndex(n, name="i"), pd.RangeIndex(n, name="j")
        x = m.add_variables(coords=[i, j], binary=True)
        m.add_constraints(x.sum("i") == 1)
        m.add_constraints(x.sum("j") == 1)
        for key in (xr.DataArray(i) + xr.DataArray(j), xr.DataArray(i) - xr.DataArray(j)):
            m.add_constraints(x.groupby(key.rename("diagonal")).sum() <= 1)
        return m.to_highspy(set_names=False)

    frame = cache(lambda n: xr.Dataset.from_dataframe(pd.DataFrame(lanes(n)).rename_axis("lane")))

    def network(n: int) -> object:
        m, data = linopy.Model(), frame(n)
        ship = m.add_variables(lower=0, coords=[data.indexes["lane"]])
        m.add_constraints(ship.groupby(data["plant"]).sum() <= 120)
        m.add_constraints(ship.groupby(data["store"]).sum() >= 100)
        m.add_objective((ship * data["cost"]).sum())
        return m.to_highspy(set_names=False)

    return {"linopy": lp, "queens": queens, "network": network, "data": frame}


def with_pyomo() -> dict[str, Builder]:
    import highspy  # noqa: F401 - imported here so that it is not timed
    import pyomo.environ as pyo
    from pyomo.contrib.appsi.solvers import Highs

    def handed(m: object) -> object:
        solver = Highs(only_child_vars=True)
        solver.set_instance(m)
        return solver

    def lp(n: int) -> object:
        m = pyo.ConcreteModel()
        m.i = pyo.RangeSet(0, n - 1)
        m.x, m.y = pyo.Var(m.i, m.i), pyo.Var(m.i, m.i)
        m.gap = pyo.Constraint(m.i, m.i, rule=lambda m, i, j: m.x[i, j] - m.y[i, j] >= i - 1)
        m.sum = pyo.Constraint(m.i, m.i, rule=lambda m, i, j: m.x[i, j] + m.y[i, j] >= 0)
        m.cost = pyo.Objective(expr=pyo.quicksum(2 * m.x[k] + m.y[k] for k in m.x))
        return handed(m)

    def queens(n: int) -> object:
        m = pyo.ConcreteModel()
        m.i = pyo.RangeSet(0, n - 1)
        m.x = pyo.Var(m.i, m.i, domain=pyo.Binary)
        m.row = pyo.Constraint(m.i, rule=lambda m, i: pyo.quicksum(m.x[i, j] for j in m.i) == 1)
        m.column = pyo.Constraint(m.i, rule=lambda m, j: pyo.quicksum(m.x[i, j] for i in m.i) == 1)
        m.diagonal = pyo.ConstraintList()
        for cells in diagonals(n):
            m.diagonal.add(pyo.quicksum(m.x[k] for k in cells) <= 1)
        m.cost = pyo.Objective(expr=0)
        return handed(m)

    return {"linopy": lp, "queens": queens}


def with_pulp() -> dict[str, Builder]:
    import pulp

    def handed(m: object) -> object:
        solver = pulp.HiGHS(msg=False)
        solver.createAndConfigureSolver(m)
        solver.buildSolverModel(m)
        return m

    def lp(n: int) -> object:
        m = pulp.LpProblem("linopy")
        x, y = (m.add_variable_matrix(name, (range(n), range(n))) for name in "xy")
        m += pulp.lpSum(2 * x[i][j] + y[i][j] for i in range(n) for j in range(n))
        for i in range(n):
            for j in range(n):
                m += x[i][j] - y[i][j] >= i - 1
                m += x[i][j] + y[i][j] >= 0
        return handed(m)

    def queens(n: int) -> object:
        m = pulp.LpProblem("queens")
        x = m.add_variable_matrix("x", (range(n), range(n)), cat="Binary")
        m += 0 * x[0][0]
        for i in range(n):
            m += pulp.lpSum(x[i]) == 1
            m += pulp.lpSum(row[i] for row in x) == 1
        for cells in diagonals(n):
            m += pulp.lpSum(x[i][j] for i, j in cells) <= 1
        return handed(m)

    return {"linopy": lp, "queens": queens}


PEERS = {
    "PyOptInterface": with_pyoptinterface,
    "linopy": with_linopy,
    "Pyoframe": with_pyoframe,
    "highspy": with_highspy,
    "Pyomo": with_pyomo,
    "PuLP": with_pulp,
}


def main() -> None:
    peer, name, size = sys.argv[1:]
    builders = PEERS[peer]()
    build = builders[name]
    if name == "network":
        builders["data"](int(size))  # the data frame is not timed
    build(3)  # some peers import more on first use
    began = time.perf_counter()
    kept = build(int(size))  # freeing the model is not timed
    print(json.dumps({"build": time.perf_counter() - began}), flush=True)
    del kept


if __name__ == "__main__":
    main()

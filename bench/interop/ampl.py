"""Has Pyomo call milp as an AMPL solver.

    ampl.py MILP

Each case must get the optimum that "milp solve" finds in Pyomo's LP file, from values that Pyomo has read back.
"""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from cases import cases
from writers import pyomo_model

# What is checked, the result, and the result that is right.
Check = tuple[str, float | str, float | str]


def solve(milp: Path, m: Any, **options: str) -> Any:  # noqa: ANN401
    solver = pyo.SolverFactory(f"asl:{milp.name}", executable=str(milp))
    results = solver.solve(m, options=options, load_solutions=False)
    if pyo.check_optimal_termination(results):
        m.solutions.load_from(results)
    return results.solver


def optima(milp: Path, folder: Path) -> Iterator[Check]:
    for case in cases():
        if case.indicators:
            continue
        pyomo_model(case).write(str(path := folder / f"{case.name}.lp"))
        direct = subprocess.run([milp, "solve", path, "--json", "--quiet"], capture_output=True, check=True)
        for backend in ["highs", "scip"]:
            m = pyomo_model(case)
            solve(milp, m, backend=backend, time_limit="60")
            yield f"{case.name} on {backend}", pyo.value(m.cost), json.loads(direct.stdout)["objective"]


def workshop() -> Any:  # noqa: ANN401
    m = pyo.ConcreteModel()
    m.x = pyo.Var(domain=pyo.NonNegativeReals)
    m.y = pyo.Var(domain=pyo.NonNegativeReals)
    m.wood = pyo.Constraint(expr=m.x + m.y <= 4)
    m.hours = pyo.Constraint(expr=m.x + 3 * m.y <= 6)
    m.profit = pyo.Objective(expr=2 * m.x + 3 * m.y, sense=pyo.maximize)
    return m


def answers(milp: Path) -> Iterator[Check]:
    m = workshop()
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    yield "the proof", solve(milp, m).message.split()[-1], "certificate)"
    yield "the dual of wood", m.dual[m.wood], 1.5
    yield "the dual of hours", m.dual[m.hours], 0.5

    m = workshop()
    m.disc = pyo.Constraint(expr=m.x**2 + m.y**2 <= 1)
    solve(milp, m)
    yield "a quadratic row", pyo.value(m.profit), math.sqrt(13)

    m = workshop()
    m.order = pyo.Constraint(expr=m.x >= 5)
    yield "too large an order", str(solve(milp, m).termination_condition), "infeasible"

    m = workshop()
    m.x.domain = pyo.Reals
    m.hours.deactivate()
    yield "no limit on hours", str(solve(milp, m).termination_condition), "unbounded"


def agree(got: float | str, want: float | str) -> bool:
    if isinstance(got, str) or isinstance(want, str):
        return got == want
    return math.isclose(got, want, rel_tol=1e-5, abs_tol=1e-5)


def main(milp: Path) -> int:
    with tempfile.TemporaryDirectory() as folder:
        checks = [*optima(milp, Path(folder)), *answers(milp)]
    failures = [f"{what}: want {want}, got {got}" for what, got, want in checks if not agree(got, want)]
    print(f"{len(checks) - len(failures):4} passed: Pyomo calls us with -AMPL")
    print("\n".join(failures) or "No failures.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))

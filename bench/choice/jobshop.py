"""Solves the job shop on standard input with OR-Tools, and prints its makespan and the seconds taken."""

import json
import sys
import time
from collections import defaultdict

from ortools.sat.python import cp_model


def makespan(jobs: list[list[dict[str, int]]], seed: int, workers: int, limit: float) -> float:
    """Returns the optimum, or 0 if the time runs out."""
    model = cp_model.CpModel()
    horizon = sum(task["Length"] for job in jobs for task in job)
    on_machine = defaultdict(list)
    ends = []
    for job in jobs:
        starts = [model.new_int_var(0, horizon, "") for _ in job]
        for k, task in enumerate(job):
            on_machine[task["Machine"]].append(model.new_fixed_size_interval_var(starts[k], task["Length"], ""))
            if k + 1 < len(job):
                model.add(starts[k] + task["Length"] <= starts[k + 1])
        ends.append(starts[-1] + job[-1]["Length"])
    for intervals in on_machine.values():
        model.add_no_overlap(intervals)
    last = model.new_int_var(0, horizon, "")
    model.add_max_equality(last, ends)
    model.minimize(last)

    solver = cp_model.CpSolver()
    solver.parameters.random_seed = seed
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = limit
    return float(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else 0


def main() -> None:
    request = json.load(sys.stdin)
    makespan([[{"Machine": 0, "Length": 1}]], 0, 1, 1)  # so that starting up is not counted
    began = time.perf_counter()
    optimum = makespan(request["jobs"], request["seed"], request["workers"], request["limit"])
    print(optimum, time.perf_counter() - began)


if __name__ == "__main__":
    main()

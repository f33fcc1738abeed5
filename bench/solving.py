"""Measure solving, beside highspy, the highs command and an earlier release.

Usage: solving.py SOLVE MILP [RELEASE], where SOLVE is the program in bench/solve, and MILP and RELEASE
are builds of the command. MILP_DATA names the data. Prints Markdown.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from run import table

REPEATS = 3
T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def best(work: Callable[[], object]) -> float:
    return min(timed(work)[0] for _ in range(REPEATS))


def small(requests: list[dict[str, Any]]) -> float:
    import highspy
    import numpy as np

    total = 0.0
    start, index = np.arange(0, 15, 5, dtype=np.int32), np.tile(np.arange(5, dtype=np.int32), 3)
    kinds, lower, upper, free = np.array([1, 1, 1, 1, 0], np.int32), np.zeros(5), np.full(5, 10.0), np.full(3, -np.inf)
    for r in requests:
        h = highspy.Highs()
        h.silent()
        cost, limit, weight = np.array(r["Value"], float), np.array(r["Limit"], float), np.ravel(r["Weight"]) * 1.0
        h.passModel(5, 3, 15, 2, -1, 0.0, cost, lower, upper, free, limit, start, index, weight, kinds)
        h.run()
        total += h.getObjectiveValue()
    return total


def portfolio(market: dict[str, Any]) -> float:
    import highspy
    import numpy as np

    n, returns, covariance = len(market["Returns"]), market["Returns"], market["Covariance"]
    h, every = highspy.Highs(), np.arange(n, dtype=np.int32)
    h.silent()
    h.addVars(n, np.zeros(n), np.ones(n))
    h.addRow(1, 1, n, every, np.ones(n))
    h.addRow(market["Target"], np.inf, n, every, returns)
    column, row = np.triu_indices(n)
    start = np.searchsorted(column, every).astype(np.int32)
    h.passHessian(n, len(row), 1, start, row.astype(np.int32), 2 * covariance.reshape(n, n)[column, row])
    h.run()
    return float(h.getObjectiveValue())


def beside_highspy(solve: str) -> None:
    import numpy as np

    peers: dict[str, Callable[[Any], float]] = {"small": small, "portfolio": portfolio}
    rows = []
    for name, peer in peers.items():
        with tempfile.TemporaryDirectory() as folder:
            runs = [json.loads(subprocess.check_output([solve, name, folder])) for _ in range(REPEATS)]
            data = json.loads(Path(folder, "data.json").read_text())
        if name == "portfolio":
            data = {key: np.array(value) for key, value in data.items()}
        ours = min(run["seconds"] for run in runs)
        theirs, objective = min(timed(partial(peer, data)) for _ in range(REPEATS))
        if abs(objective / runs[0]["objective"] - 1) > 1e-4:
            sys.exit(f"{name}: highspy has {objective}, and we have {runs[0]['objective']}")
        rows.append([name, f"{ours:.3f}", f"{theirs:.3f}", f"{theirs / ours:.2f}"])
    table(["case", "milp s", "highspy s", "ratio"], rows)


def command(arguments: list[str], folder: str) -> None:
    solution, no_solution = 0, 3
    if subprocess.run(arguments, stdout=subprocess.DEVNULL, cwd=folder).returncode not in (solution, no_solution):
        sys.exit(f"{' '.join(arguments)} failed")


def commands(milp: str, releases: list[str]) -> None:
    import highsbox

    os.environ["LD_LIBRARY_PATH"] = str(highsbox.highs_lib_dir())
    with tempfile.TemporaryDirectory() as folder:
        options = Path(folder, "options.txt")
        options.write_text("mip_rel_gap=0\noutput_flag=false\n")
        ways = {
            "highs": [str(Path(highsbox.highs_bin_path())), "--options_file", str(options)],
            "milp": [milp, "solve", "-q"],
            "milp --no-confirm": [milp, "solve", "-q", "--no-confirm"],
        } | {release: [release, "solve", "-q"] for release in releases}
        rows = {
            path.stem: [best(partial(command, [*way, str(path)], folder)) for way in ways.values()]
            for path in sorted(Path(os.environ["MILP_DATA"], "mps").absolute().glob("*.mps"))
        }
    rows["in sum"] = [sum(column) for column in zip(*rows.values(), strict=True)]
    table(["ms", *ways], [[name] + [f"{1000 * s:.0f}" for s in row] for name, row in rows.items()])


def main() -> None:
    solve, milp, *releases = (str(Path(arg).absolute()) for arg in sys.argv[1:])
    commands(milp, releases)
    beside_highspy(solve)


if __name__ == "__main__":
    main()

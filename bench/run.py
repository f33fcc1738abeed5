"""Measure building, writing and reading models, beside Python peers and HiGHS itself.

Usage: run.py BUILD [--no-peers], where BUILD is the program in bench/build. Prints Markdown.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from peers import PEERS

SIZES = {"linopy": 700, "queens": 1000}
# Repeats stop early once a case has taken this many seconds in all.
REPEATS, ENOUGH = 7, 10.0


def measure(command: list[str]) -> dict[str, float]:
    """Return the median of each figure, with the peak resident memory in MB."""
    runs: list[dict[str, float]] = []
    spent = 0.0
    while len(runs) < REPEATS and spent < ENOUGH:
        child = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"{' '.join(command)} failed")
        figures = json.loads(output.splitlines()[-1])
        spent += sum(figures.values())
        runs.append(figures | {"MB": usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1024)})
    return {key: statistics.median(run[key] for run in runs) for key in runs[0]}


def table(header: list[str], rows: list[list[str]]) -> None:
    for row in [header, ["---"] + ["--:"] * (len(header) - 1), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def building(build: str, peers: list[str]) -> None:
    script = str(Path(__file__).with_name("peers.py"))
    commands = {"arrays by hand": [build, "hand"], "milp": [build, "milp"]}
    commands |= {peer: [sys.executable, script, peer] for peer in peers}
    rows = []
    for label, command in commands.items():
        results = [measure([*command, name, str(size)]) for name, size in SIZES.items()]
        rows.append([label] + [text for r in results for text in (f"{r['build']:.3f}", f"{r['MB']:.0f}")])
    table(["build and hand to HiGHS"] + [f"{name} {unit}" for name in SIZES for unit in ("s", "MB")], rows)


def keyed(build: str, peers: list[str]) -> None:
    script = str(Path(__file__).with_name("peers.py"))
    commands = {"milp, dense": [build, "dense"], "milp, keyed": [build, "keyed"]}
    commands |= {peer: [sys.executable, script, peer] for peer in peers if peer in ("linopy", "Pyoframe")}
    results = {label: measure([*command, "network", "10000"]) for label, command in commands.items()}
    table(["a million lanes", "s", "MB"], [[key, f"{r['build']:.3f}", f"{r['MB']:.0f}"] for key, r in results.items()])
    results = {way: measure([build, way, "plan", "100"]) for way in ("dense", "keyed")}
    rows = [[key, f"{r['build']:.3f}", f"{r['MB']:.0f}"] for key, r in results.items()]
    table(["a million variables over three sets", "s", "MB"], rows)


def files(build: str) -> None:
    rows = []
    for name, size in SIZES.items():
        with tempfile.TemporaryDirectory() as folder:
            r = measure([build, "files", name, str(size), folder])
        for step in ("write mps", "read mps", "write lp", "read lp"):
            ours, theirs = r[step], r["HiGHS " + step]
            rows.append([f"{name}, {step}", f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}"])
    table(["files", "milp s", "HiGHS s", "ratio"], rows)


def scaling(build: str) -> None:
    rows = []
    for name, size in SIZES.items():
        small, large = (measure([build, "milp", name, str(n)]) for n in (size, round(size * 10**0.5)))
        rows.append([name, f"{large['build'] / small['build']:.1f}", f"{large['MB'] / small['MB']:.1f}"])
    table(["ten times the model", "time ratio", "memory ratio"], rows)


def main() -> None:
    build = sys.argv[1]
    peers = [] if "--no-peers" in sys.argv else list(PEERS)
    building(build, peers)
    keyed(build, peers)
    files(build)
    scaling(build)


if __name__ == "__main__":
    main()

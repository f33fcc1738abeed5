"""Checks that milp reads what other tools write, and that solvers read what milp writes.

    run.py MILP [FOLDER]

Every file must have the optimum that SCIP finds for the model as it was built in memory. The solvers' solution files
must pass "milp check". It needs glpsol, lp_solve and cbc, and keeps its files in FOLDER if that is given.
If viprchk is on the path, it must accept our proofs of the linear models.
"""

import json
import math
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import highspy
import pyscipopt
from cases import Case, cases
from writers import TOOLS


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    return done.stdout if done.returncode == 0 else done.stdout + done.stderr


class Checker:
    def __init__(self, milp: str, folder: Path) -> None:
        self.milp, self.folder = milp, folder
        self.passed: Counter[str] = Counter()
        self.failures: list[str] = []

    def judge(self, group: str, path: Path, got: float | str, want: float) -> None:
        if isinstance(got, str) or not math.isclose(got, want, rel_tol=1e-5, abs_tol=1e-5):
            self.failures.append(f"{group}, {path.name}: want {want}, got {got}")
        else:
            self.passed[group] += 1

    def objective(self, *arguments: str | Path) -> float | str:
        out = run(self.milp, *arguments, "--json", "--quiet")
        try:
            return float(json.loads(out)["objective"])
        except (ValueError, TypeError):
            return out.strip()

    def convert(self, source: Path, name: str, *flags: str) -> Path:
        run(self.milp, "convert", source, self.folder / name, *flags)
        return self.folder / name

    def rewritten(self, case: Case, source: Path) -> Iterator[tuple[str, Path, int]]:
        """Has the programs write the case, which they get from a file of ours. Yields each file's sign too."""
        stem, sign = self.folder / case.name, -1 if case.maximize else 1
        if case.plain:
            portable = self.convert(source, f"{case.name}.portable.lp", "--portable")
            for flag, ending in {"--wlp": "lp", "--wmps": "mps", "--wfreemps": "free.mps"}.items():
                run("glpsol", "--check", "--lp", portable, flag, path := Path(f"{stem}.glpk.{ending}"))
                yield "GLPK", path, sign
        if not case.products and not case.indicators:
            own = self.convert(source, f"{case.name}.own.lp", "--format", "lpsolve")
            for flag, ending in {"-wlp": "lp", "-wmps": "mps", "-wfmps": "free.mps"}.items():
                run("lp_solve", "-S1", "-parse_only", own, flag, path := Path(f"{stem}.lpsolve.{ending}"))
                yield "lp_solve", path, sign if flag == "-wmps" else 1

    def solve_ours(self, case: Case, source: Path, want: float) -> None:
        def solved(solver: str, solution: Path, reported: float | None = None) -> None:
            if reported is not None:
                self.judge(f"{solver} reads ours", solution, reported, want)
            got = self.objective("check", source, "--solution", solution)
            self.judge(f"we check {solver}'s solution to ours", solution, got, want)

        for ending in ["lp", "mps"]:
            ours = self.convert(source, f"{case.name}.ours.{ending}")
            scip = pyscipopt.Model()
            scip.hideOutput()
            scip.readProblem(str(ours))
            scip.optimize()
            scip.writeBestSol(f"{ours}.scip")
            solved("SCIP", Path(f"{ours}.scip"), scip.getObjVal())
            if case.plain or case.products and not any(c.integer for c in case.columns):
                highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
                highs.setOptionValue("output_flag", False)
                highs.setOptionValue("mip_rel_gap", 0.0)
                highs.readModel(str(ours))
                highs.run()
                for style in range(5):
                    highs.writeSolution(f"{ours}.highs{style}", style)
                    solved("HiGHS", Path(f"{ours}.highs{style}"), highs.getObjectiveValue() if style == 0 else None)
            if not case.products:
                ours = self.convert(source, f"{case.name}.portable.{ending}", "--portable")
                run("cbc", ours, "solve", "solution", f"{ours}.cbc")
                solved("CBC", Path(f"{ours}.cbc"))
                run("glpsol", "--lp" if ending == "lp" else "--freemps", ours, "-o", f"{ours}.o", "-w", f"{ours}.w")
                solved("GLPK", Path(f"{ours}.o"))
                solved("GLPK", Path(f"{ours}.w"))
        if not case.products:
            own = self.convert(source, f"{case.name}.own.lp", "--format", "lpsolve")
            (solution := own.with_suffix(".out")).write_text(run("lp_solve", "-S3", own))
            solved("lp_solve", solution)

    def certify(self, source: Path, want: float) -> None:
        """Has viprchk check our proof of a linear model's optimum."""
        proof = source.with_suffix(".vipr")
        got = self.objective("solve", source, "--certificate", proof)
        verdict = run("viprchk", proof)
        self.judge("viprchk checks our proof", proof, got if "Successfully verified" in verdict else verdict, want)

    def check(self, case: Case) -> None:
        want = float((self.folder / f"{case.name}.scip.optimum").read_text())
        for tool in TOOLS:
            for path in sorted(self.folder.glob(f"{case.name}.{tool}.*")):
                if path.suffix in {".lp", ".mps", ".gz"}:
                    self.judge(f"we read {tool}'s", path, self.objective("solve", path), want)
                elif path.suffix == ".sol":
                    got = self.objective("check", path.with_suffix(".lp"), "--solution", path)
                    self.judge(f"we check {tool}'s solution", path, got, want)
        source = self.folder / f"{case.name}.{'pyomo' if case.products else 'scip'}.lp"
        for program, path, sign in self.rewritten(case, source):
            self.judge(f"we read {program}'s", path, self.objective("solve", path), sign * want)
        self.solve_ours(case, source, want)
        if case.plain and shutil.which("viprchk"):
            self.certify(source, want)


def main(milp: str, folder: Path) -> int:
    folder.mkdir(exist_ok=True)
    for tool in TOOLS:
        writers = Path(__file__).with_name("writers.py")
        subprocess.run([sys.executable, writers, tool, folder], check=True, stdout=subprocess.DEVNULL)
    checker = Checker(milp, folder)
    for case in cases():
        checker.check(case)
    for group, count in sorted(checker.passed.items()):
        print(f"{count:4} passed: {group}")
    print("\n".join(checker.failures) or "No failures.")
    return 1 if checker.failures else 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(main(sys.argv[1], Path(sys.argv[2] if len(sys.argv) > 2 else temporary)))

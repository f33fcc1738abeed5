package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// suite gathers command lines, and writes the files that they name into a folder.
// It has only lines that the releases answer rightly, if at all.
type suite struct {
	folder string
	lines  [][]string
	files  int
	err    error
}

func commandLines(folder string) ([][]string, error) {
	s := &suite{folder: folder}
	s.tires()
	s.meshes()
	s.routes()
	s.cars()
	s.spheres()
	s.modelFiles()
	s.otherCommands()
	return s.lines, s.err
}

// add adds every combination of one choice from each list. A choice may have several words.
func (s *suite) add(start []string, lists ...[]string) {
	if len(lists) == 0 {
		s.lines = append(s.lines, start)
		return
	}
	for _, choice := range lists[0] {
		s.add(append(start[:len(start):len(start)], strings.Fields(choice)...), lists[1:]...)
	}
}

func solve(target ...string) []string {
	return append(append([]string{"solve"}, target...), "--json", "--quiet", "--threads", "1")
}

func oneOf(choices ...string) []string { return choices }

// file writes a text, and returns its path.
func (s *suite) file(extension, text string) string {
	s.files++
	path := filepath.Join(s.folder, fmt.Sprint(s.files, extension))
	s.err = cmp.Or(s.err, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func (s *suite) read(path string) string {
	text, err := os.ReadFile(path)
	s.err = cmp.Or(s.err, err)
	return string(text)
}

// savedAs returns a text as various editors would save it.
func savedAs(text string) []string {
	return []string{
		text, "\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "  \n\n"),
		strings.ReplaceAll(text, " ", "\t"), strings.TrimSpace(text),
	}
}

func (s *suite) tires() {
	ratios := oneOf("", "--ratios 1,1.2002,1.4", "--ratios 1,4/3,5/3", "--ratios 1,1.001", "--ratios 1,1.11,1.23,1.37", "--ratios 2,2,3")
	s.add(solve("tire", "--N", "5"), ratios, oneOf("", "--backend highs", "--backend lpsolve", "--formulation linear"))
	rules := oneOf("--max-run 2", "--min-occ 2", "--max-occ 3,3,2", "--incompatible 1:3", "--groove 0.3", "--height 1",
		"--harmonics 4", "--length 30", "--min-occ 0", "--min-occ 2 --max-run 1 --incompatible 1:2,1:3")
	s.add(solve("tire", "--N", "6"), rules, oneOf("--method exact", "--formulation tangent"))
	s.add(solve("tire", "--N", "5"), oneOf("--formulation nogood", "--formulation nogood-rotations"), oneOf("", "--no-start"))
	s.add(solve("tire", "--time-limit", "0.3"), oneOf("--N 1 --min-occ 0", "--N 40", "--N 1000"), oneOf("--method anneal", "--method genetic"))
	s.add(solve("tire", "--N", "200", "--backend", "highs", "--time-limit", "2"))
}

func (s *suite) meshes() {
	const grid = "testdata/grid.dat"
	s.add(solve("mesh", grid), oneOf("", "--threshold 1.5", "--threshold 2.2", "--threshold 9"), oneOf("", "--formulation cuts"))
	s.add(solve("mesh", grid), oneOf("--formulation levels", "--formulation lazy-levels", "--formulation flow"))
	s.add(solve("mesh", grid, "--time-limit", "1"), oneOf("--formulation relaxed", "--formulation border", "--method anneal"))
	s.add(solve("mesh", "formulations/mesh/testdata/mesh-35.dat"), oneOf("", "--formulation levels", "--formulation lazy-levels"))
	for _, text := range savedAs(s.read(grid)) {
		s.add(solve("mesh", s.file(".dat", text)))
	}
}

func (s *suite) routes() {
	ways := oneOf("", "--method dp", "--method cp", "--method cp-basic-path", "--formulation cuts", "--formulation flow",
		"--formulation bigm", "--formulation precedence", "--formulation position", "--backend lpsolve", "--method local --time-limit 0.2")
	s.add(solve("tsptw"), oneOf("testdata/route.txt", "testdata/matrix.txt"), ways)
	_, nodes, _ := strings.Cut(s.read("formulations/tsptw/testdata/tsptw-heading.txt"), "\n")
	tops := oneOf("", "8\n", "# x y ready due\n", "# x y ready due\n8\n", "// id, x, y, open, close\n", "% node x y demand ready due service\n",
		"id x y weight open close stop\n", "k x y load from to stay\n", "no x y start open close end\n", "x y ready due\n",
		"Nr Ost Nord Menge von bis Dauer\n", "the ready and due times of each customer at x and y\n", "!! made up\n",
		"R101\n\nVEHICLE\nNUMBER CAPACITY\n25 200\n\nCUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n")
	for _, top := range tops {
		rows := strings.ReplaceAll(top+nodes, "\n ", "\n")
		for _, text := range oneOf(top+nodes, strings.ReplaceAll(rows, " ", ";"), strings.ReplaceAll(top+nodes, "\n", "\r\n")) {
			s.add(solve("tsptw", s.file(".txt", text)))
		}
	}
	for _, text := range savedAs("# x y ready due\n" + s.read("testdata/matrix.txt")) {
		s.add(solve("tsptw", s.file(".txt", text)))
	}
}

func (s *suite) cars() {
	methods := oneOf("--method anneal", "--method greedy", "--method tabu", "--method tabu-sequential", "--method lns")
	s.add(solve("carseq", "--time-limit", "0.5"), oneOf("testdata/day", "testdata/csplib.txt"), methods)
	s.add(solve("carseq", "testdata/csplib.txt"), oneOf("--backend highs", "--backend highs --no-start"))
	for _, text := range savedAs(s.read("testdata/csplib.txt")) {
		s.add(solve("carseq", s.file(".txt", text)))
	}
}

func (s *suite) spheres() {
	s.add(solve("spheres", "--time-limit", "0.3"), oneOf("--N 1", "--N 2", "--N 6", "--N 13", "--N 60"), oneOf("", "--method pso", "--formulation slp"))
}

func (s *suite) modelFiles() {
	s.add(solve("testdata/plan.lp"), oneOf("--backend highs", "--backend scip", "--backend lpsolve", "--backend race"),
		oneOf("", "--seed 3", "--gap 1e-9", "--time-limit 2m", "--confirm", "--no-confirm", "--relax", "--relax --sensitivity", "--measure"))
	for _, text := range savedAs(s.read("testdata/plan.lp")) {
		s.add(solve(s.file(".lp", text)))
	}
	short := s.file(".lp", "Minimize\n x\nSubject To\n need: x + y >= 5\nBounds\n x <= 1\n y <= 1\nEnd\n")
	s.add(solve(short), oneOf("", "--explain", "--repair", "--repair=bounds", "--repair=all"))
	s.add(solve(s.file(".lp", "Maximize\n x\nSubject To\n c: x - y <= 1\nEnd\n")), oneOf("", "--backend lpsolve"))
	for _, pattern := range oneOf("*.lp", "*.mps*") {
		paths, _ := filepath.Glob("cmd/milp/testdata/release/*/" + pattern) // the pattern is well formed
		s.add(solve(), paths)
	}
}

func (s *suite) otherCommands() {
	instances := oneOf("tire --N 6", "tire --N 5 --ratios 1,1.2002,1.4", "mesh testdata/grid.dat", "mesh testdata/grid.dat --formulation levels",
		"tsptw testdata/route.txt", "tsptw testdata/route.txt --formulation position", "carseq testdata/day", "spheres --N 8")
	for _, extension := range oneOf(".mps", ".lp.gz") {
		s.add([]string{"export", "-o", s.file(extension, "")}, instances)
		s.add([]string{"convert", "testdata/plan.lp", s.file(extension, "")}, oneOf("", "--portable"))
	}
	s.add([]string{"inspect", "--json"}, instances)
	logs, _ := filepath.Glob("cmd/milp/testdata/release/*/runs.jsonl") // the pattern is well formed
	s.add([]string{"report"}, logs, oneOf("", "--format markdown", "--format csv", "--format latex", "--format html"))
	s.add(nil, oneOf("list", "list --json", "--version", "completion bash", "check tire --sequence 1311323331", "check carseq testdata/day",
		"compare tire N=4 N=5 --methods exact --seeds 1,2 --shard 2/3", "compare testdata/plan.lp --backends highs,lpsolve"))
}

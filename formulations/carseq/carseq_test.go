package carseq

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/carseq/internal/line"
	"github.com/milp/milp/formulations/carseq/internal/search"
	"github.com/milp/milp/formulations/problemtest"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
)

func randomInstance(rng *rand.Rand, cars, widest int) *Instance {
	in := &Instance{BatchLimit: rng.IntN(min(cars, 8)), Objectives: slices.Clone(objectives[:])}
	rng.Shuffle(3, func(i, j int) { in.Objectives[i], in.Objectives[j] = in.Objectives[j], in.Objectives[i] })
	in.Objectives = in.Objectives[:2+rng.IntN(2)]
	for o := range 1 + rng.IntN(4) {
		p := 1 + rng.IntN(widest)
		in.Options = append(in.Options, Option{Name: fmt.Sprint(o), N: []int{1, rng.IntN(p + 1), rng.IntN(4)}[rng.IntN(3)], P: p, High: rng.IntN(2) == 0})
	}
	previous, colors := rng.IntN(2)*rng.IntN(widest+1), 2+rng.IntN(3)
	for i := range previous + cars {
		car := Car{Ident: fmt.Sprintf("%03d", i), Color: fmt.Sprint(rng.IntN(colors))}
		for _, o := range in.Options {
			car.Has = append(car.Has, rng.IntN(o.P+1) <= o.N)
		}
		in.Cars = append(in.Cars, car)
	}
	in.Previous, in.Cars = in.Cars[:previous], in.Cars[previous:]
	return in
}

// bruteForce returns the optimum, and the least of each level by itself.
func bruteForce(in *Instance) (best float64, least [3]int) {
	best, least = math.Inf(1), [3]int{math.MaxInt, math.MaxInt, math.MaxInt}
	order := in.day().Cars
	oracle.Permutations(order, func() {
		s := in.solutionOf(order)
		if cost, err := in.Evaluate(s); err == nil {
			best = min(best, cost)
			for level, value := range s.Levels {
				least[level] = min(least[level], value)
			}
		}
	})
	return best, least
}

func TestEverythingAgreesWithBruteForce(t *testing.T) {
	rng, solvers := rand.New(rand.NewPCG(1, 6)), testenv.Solvers(t)
	for i := range 120 {
		in := randomInstance(rng, 1+rng.IntN(6), 5)
		optimum, least := bruteForce(in)
		for _, solver := range solvers {
			problemtest.Proves(t, Problem(), in, formulations.Options{Solver: solver, NoStart: i%8 > 0}, optimum)
		}
		d := in.day()
		if _, _, overflows := d.Overflow(); overflows != math.IsInf(optimum, 1) {
			t.Fatalf("overflow is %v, and the optimum %v\n%+v", overflows, optimum, in)
		} else if overflows {
			continue
		}
		for level, l := range d.Levels {
			if bound := d.LowerBounds()[l.Kind]; bound > least[level] || l.Kind == line.Colors && bound != least[level] {
				t.Fatalf("level %d has the bound %d, and the least value %d\n%+v", level+1, bound, least[level], in)
			}
		}
		if built := d.Costs(search.Construct(t.Context(), d, rng)); d.Levels[0].Kind == line.Colors && built[line.Colors] != least[0] {
			t.Fatalf("paint first gives %d changes, not %d\n%+v", built[line.Colors], least[0], in)
		}
		if i%4 == 0 {
			problemtest.Proves(t, Problem(), in, formulations.Options{}, optimum)
			problemtest.Proves(t, Problem(), in, formulations.Options{Method: "lns"}, optimum)
		}
	}
}

func randomMove(rng *rand.Rand, n int) line.Move {
	m := line.Move{Count: 1 + rng.IntN(3)}
	at := rng.IntN(n - 3)
	for k := range m.Count {
		room := n - at - (m.Count - 1 - k)
		length := 1 + rng.IntN(min(room, []int{1, 4, n}[rng.IntN(3)]))
		m.Pieces[k], at = line.Piece{From: at, Length: length, Reversed: m.Count == 1 || rng.IntN(3) == 0}, at+length
	}
	return m
}

func TestEveryDeltaEqualsARecount(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 6))
	for i := range 150 {
		in := randomInstance(rng, 5+rng.IntN(200), []int{6, 30, 130}[i%3])
		in.Objectives = objectives[:]
		d := in.day()
		if _, _, overflows := d.Overflow(); overflows {
			continue
		}
		order := line.NewOrder(d, search.Construct(t.Context(), d, rng), d.Mask(line.High)|d.Mask(line.Low))
		before := in.solutionOf(order.Cars).Levels
		for range 100 {
			m := randomMove(rng, len(d.Cars))
			begin, end := m.Span()
			want := slices.Clone(order.Cars[:begin])
			for _, p := range slices.Backward(m.Pieces[:m.Count]) {
				if want = append(want, order.Cars[p.From:][:p.Length]...); p.Reversed {
					slices.Reverse(want[len(want)-p.Length:])
				}
			}
			want = append(want, order.Cars[end:]...)
			after, costs := in.solutionOf(want).Levels, d.Costs(want)
			got := []int{before[0] + order.RatioDelta(&m, d.Mask(line.High)), before[1] + order.RatioDelta(&m, d.Mask(line.Low)), before[2] + order.ColorDelta(&m)}
			if !slices.Equal(got, after) || !slices.Equal(costs[:], after) || order.KeepsBatchLimit(&m) != d.KeepsBatchLimit(want) {
				t.Fatalf("%+v: deltas give %v, Costs %v, and a recount %v; options %+v", m, got, costs, after, in.Options)
			}
			if order.KeepsBatchLimit(&m) {
				order.Apply(&m)
				if before = after; !slices.Equal(order.Cars, want) {
					t.Fatalf("%+v was made wrongly", m)
				}
			}
		}
	}
}

func readSample(t *testing.T) *Instance {
	in, err := ReadFile(t.Context(), "../../testdata/day")
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestSearchesImproveOnTheConstruction(t *testing.T) {
	in := readSample(t)
	built := problemtest.Solve(t, Problem(), in, formulations.Options{Method: "greedy"})
	for _, method := range []string{"anneal", "tabu", "tabu-sequential", "lns"} {
		problemtest.Reaches(t, Problem(), in, formulations.Options{Method: method, TimeLimit: 20 * time.Second}, *built.Objective-1)
	}
}

func TestAnImpossibleBatchLimitNamesTheColour(t *testing.T) {
	in := &Instance{BatchLimit: 1, Objectives: []Objective{ColorChanges}, Cars: []Car{{Ident: "a", Color: "red"}, {Ident: "b", Color: "red"}}}
	for _, o := range []formulations.Options{{}, {Solver: testenv.HiGHS(t), NoStart: true}} {
		if r := problemtest.Solve(t, Problem(), in, o); r.Status != backends.Infeasible || !strings.Contains(r.Notes[0], "colour red") {
			t.Errorf("%+v", r)
		}
	}
}

func TestPublishedScores(t *testing.T) {
	for _, row := range testenv.Expected(t, "carseq") {
		in, err := ReadFile(t.Context(), dataset.Path(filepath.Join("carseq", row["set"], row["instance"])))
		if err != nil {
			t.Fatal(err)
		}
		s, _ := plantOrder(in, nil)
		want := []int{row.Int("given_level1"), row.Int("given_level2"), row.Int("given_level3")}
		if cost, err := in.Evaluate(*s); err != nil || !slices.Equal(s.Levels, want) || int(cost) != 1_000_000*want[0]+1000*want[1]+want[2] {
			t.Errorf("%s: got %v %v, %v; want %v", row["instance"], s.Levels, cost, err, want)
		}
	}
}

func sampleFolder(t testing.TB) fstest.MapFS {
	folder := fstest.MapFS{}
	for _, table := range tables {
		data, err := os.ReadFile("../../testdata/day/" + table + ".txt")
		if err != nil {
			t.Fatal(err)
		}
		folder[table+".txt"] = &fstest.MapFile{Data: data}
	}
	return folder
}

func TestTablesSavedFromASpreadsheet(t *testing.T) {
	for name, change := range map[string]func(string) string{
		"commas":     func(s string) string { return strings.ReplaceAll(s, ";", ",") },
		"tabs":       func(s string) string { return strings.ReplaceAll(s, ";", "\t") },
		"quotes":     func(s string) string { return `"` + strings.NewReplacer(";", `","`, "\n", "\"\r\n\"").Replace(s) + `"` },
		"empty rows": func(s string) string { return "Title\n" + strings.ReplaceAll(s, "\n", ";;\n;;;\n") },
		"lower case": func(s string) string {
			return strings.NewReplacer("Ident", "ident", "Paint Color", "paint color").Replace(s)
		},
	} {
		folder := sampleFolder(t)
		for _, file := range folder {
			file.Data = []byte(change(string(file.Data)))
		}
		in, err := readFolder(t.Context(), folder, "day")
		if diff := cmp.Diff(readSample(t), in); err != nil || diff != "" {
			t.Errorf("%s: %v\n%.300s", name, err, diff)
		}
	}
}

func TestErrorsGiveFileLineAndCause(t *testing.T) {
	for _, c := range [][4]string{
		{"ratios.txt", "1/3", "03-Jan", "ratios.txt:2: the ratio is"},
		{"ratios.txt", "HPRC1", "HPRC9", `vehicles.txt:1: the header has no column "HPRC9"`},
		{"vehicles.txt", "00105", "00106", "the ident \"00106\" is on line 7 too"},
		{"vehicles.txt", "00105;", "00105;1;", "vehicles.txt:7: the row has"},
		{"optimization_objectives.txt", "paint", "faint", "optimization_objectives.txt:3: the objective"},
		{"paint_batch_limit.txt", "6", "six", "paint_batch_limit.txt:2: the batch limit"},
	} {
		folder := sampleFolder(t)
		folder[c[0]].Data = []byte(strings.Replace(string(folder[c[0]].Data), c[1], c[2], 1))
		if _, err := readFolder(t.Context(), folder, "day"); err == nil || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("got %v, want %s", err, c[3])
		}
	}
}

func FuzzRead(f *testing.F) { problemtest.Fuzz(f, Read, "../../testdata/csplib.txt") }

func FuzzReadFolder(f *testing.F) {
	for i, table := range tables {
		f.Add(uint8(i), sampleFolder(f)[table+".txt"].Data)
	}
	f.Fuzz(func(t *testing.T, table uint8, data []byte) {
		folder := sampleFolder(t)
		folder[tables[table%4]+".txt"].Data = data
		if in, err := readFolder(t.Context(), folder, "fuzz"); err == nil {
			if s, _ := plantOrder(in, nil); len(s.Sequence) == 0 {
				t.Fatal("a day without cars was accepted")
			}
		}
	})
}

package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/milp/milp/compare/internal/table"
	"github.com/milp/milp/internal/resulttext"
)

func words(name string) table.Column { return table.Column{Name: name, Words: true} }

func key(name string) table.Column { return table.Column{Name: name, Words: true, Key: true} }

func numbers(names ...string) (columns []table.Column) {
	for _, name := range names {
		columns = append(columns, table.Column{Name: name})
	}
	return columns
}

// fixed shows NaN as no value, and no minus sign on a zero.
func fixed(x float64, decimals int) string {
	if math.IsNaN(x) {
		return table.None
	}
	if math.Abs(x) < 0.5*math.Pow10(-decimals) {
		x = 0
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// timeDecimals gives the milliseconds where they are what sets runs apart.
func (r *Report) timeDecimals() int {
	if slices.ContainsFunc(r.rows, func(x row) bool { return x.Seconds >= 1 }) {
		return 2
	}
	return 3
}

// runTable gains new columns only at its end, since scripts read it as CSV.
func (r *Report) runTable(number func(*float64) string, decimals int) table.Table {
	t := table.Table{Title: "Runs", Columns: slices.Concat(
		[]table.Column{key("instance"), key("run"), words("status"), {Name: "seed", Blank: "0", Key: true}},
		numbers("columns", "rows", "nonzeros", "LP bound", "LP gap %", "objective", "bound", "nodes", "cuts", "failures", "time", "primal integral"),
		[]table.Column{words("proof")})}
	for _, x := range r.rows {
		work := func(name string) string {
			if n, ok := x.Counts[name]; ok {
				return fmt.Sprint(n)
			}
			return table.None
		}
		status, size := string(x.Status), slices.Repeat([]string{table.None}, 4)
		if x.Error != "" {
			status = "failed"
		}
		if m := x.Model; m != nil {
			size = []string{fmt.Sprint(m.Columns), fmt.Sprint(m.Rows), fmt.Sprint(m.Nonzeros), number(m.LPBound)}
		}
		t.Rows = append(t.Rows, slices.Concat([]string{x.instance, x.setup, status, fmt.Sprint(x.Run.Seed)}, size, []string{
			fixed(x.lpGap(), 1), number(x.Objective), number(x.Bound), work("nodes"), work("cuts"), work("failures"),
			fixed(x.Seconds, decimals), fixed(x.primalIntegral(), 3), cmp.Or(string(x.Proof), table.None),
		}))
	}
	return t
}

func (r *Report) readableRuns() table.Table {
	return r.runTable(resulttext.Number, r.timeDecimals()).Trimmed()
}

func (r *Report) summaryTable() table.Table {
	t := table.Table{Title: "Summary", Columns: slices.Concat(
		[]table.Column{key("run")}, numbers("runs", "proved", "best value"), []table.Column{{Name: "failed", Blank: "0"}},
		numbers("mean LP gap %", "shifted mean time", "mean primal integral"))}
	for _, runs := range r.bySetup(r.rows) {
		t.Rows = append(t.Rows, []string{
			runs[0].setup, fmt.Sprint(len(runs)), fmt.Sprint(count(runs, row.proved)),
			fmt.Sprint(count(runs, func(x row) bool { return x.Objective != nil && !beats(x.best, x.reached()) })),
			fmt.Sprint(count(runs, func(x row) bool { return x.Error != "" })),
			fixed(mean(sample(runs, row.lpGap)), 1),
			fixed(shiftedGeometricMean(sample(runs, row.charged)), r.timeDecimals()),
			fixed(mean(sample(runs, row.primalIntegral)), 3),
		})
	}
	return t.Trimmed()
}

// seedTable has a row for each way of solving that had several seeds on an instance.
func (r *Report) seedTable() table.Table {
	t := table.Table{Title: "Spread over seeds", Columns: append([]table.Column{key("instance"), key("run")},
		numbers("seeds", "proved", "best", "median", "worst", "least time", "median time", "most time")...)}
	decimals := r.timeDecimals()
	for _, peers := range r.groups {
		for _, runs := range r.bySetup(peers) {
			if !slices.ContainsFunc(runs, func(x row) bool { return x.Run.Seed != runs[0].Run.Seed }) {
				continue
			}
			// A seed with no solution is the worst of them, and is not left out.
			values, times, last := sample(runs, row.reached), sample(runs, row.charged), len(runs)-1
			sign := slices.MinFunc(runs, func(a, b row) int { return cmp.Compare(a.reached(), b.reached()) }).sign()
			value := func(x float64) string {
				if math.IsInf(x, 0) || math.IsNaN(x) {
					return table.None
				}
				return resulttext.Number(new(sign * x))
			}
			t.Rows = append(t.Rows, []string{
				runs[0].instance, runs[0].setup, fmt.Sprint(len(runs)), fmt.Sprint(count(runs, row.proved)),
				value(values[0]), value(median(values)), value(values[last]),
				fixed(times[0], decimals), fixed(median(times), decimals), fixed(times[last], decimals),
			})
		}
	}
	return t.Trimmed()
}

// tables returns the runs, and those digests of them that say more.
func (r *Report) tables() []table.Table {
	tables := []table.Table{r.readableRuns()}
	if seeds := r.seedTable(); len(seeds.Rows) > 0 {
		tables = append(tables, seeds)
	}
	if len(r.rows) > len(r.setups) {
		tables = append(tables, r.summaryTable())
	}
	return tables
}

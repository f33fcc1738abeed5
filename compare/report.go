package compare

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Report is a set of runs, by instance and by way of solving.
type Report struct {
	// Records are the runs, in the order given. They are for reading: to report on
	// others, call [NewReport].
	Records []*Record
	// Disagreements describes each run whose claim another run refutes.
	Disagreements []string

	rows []row
	// groups holds the rows of each instance.
	groups [][]row
	setups []string
}

// row is a record that has a Run.
type row struct {
	*Record
	// instance and setup tell this run's from all others in the report.
	instance, setup string
	// best is the least value, times sign, that a comparable run has reached, and
	// horizon the longest time that one took.
	best, horizon float64
}

// NewReport arranges records in a report.
func NewReport(records []*Record) *Report {
	r := &Report{Records: records}
	for _, record := range records {
		filled := *record
		if filled.Run == nil {
			filled.Run = &Run{Method: record.Method, Formulation: record.Formulation, Backend: record.Backend}
		}
		instance := cmp.Or(filled.Run.SameInstance, record.Instance)
		if filled.Run.Relax {
			instance += " (LP relaxation)"
		}
		r.rows = append(r.rows, row{Record: &filled, instance: instance, setup: filled.Run.Label()})
	}
	r.label()
	order := map[string]int{}
	for _, x := range r.rows {
		if _, seen := order[x.instance]; !seen {
			order[x.instance] = len(order)
		}
		if !slices.Contains(r.setups, x.setup) {
			r.setups = append(r.setups, x.setup)
		}
	}
	slices.SortStableFunc(r.rows, func(a, b row) int { return order[a.instance] - order[b.instance] })
	for from, i := 0, 1; i <= len(r.rows); i++ {
		if i == len(r.rows) || r.rows[i].instance != r.rows[from].instance {
			r.groups, from = append(r.groups, r.rows[from:i]), i
		}
	}
	for _, peers := range r.groups {
		setReferences(peers)
		r.Disagreements = append(r.Disagreements, disagreements(peers)...)
	}
	return r
}

// Err returns nil if every run came to its end and all agree. A disagreement wraps
// [ErrDisagreement].
func (r *Report) Err() error {
	var errs []error
	if len(r.Disagreements) > 0 {
		errs = append(errs, fmt.Errorf("%w, so at least one of them is wrong:\n  %s", ErrDisagreement, strings.Join(r.Disagreements, "\n  ")))
	}
	for _, x := range r.rows {
		if x.Error != "" {
			errs = append(errs, errors.New(x.failure()))
		}
	}
	return errors.Join(errs...)
}

func (x row) failure() string { return fmt.Sprintf("%s, %s failed: %s", x.instance, x.setup, x.Error) }

func (r *Report) label() {
	instance, setup := func(x *row) *string { return &x.instance }, func(x *row) *string { return &x.setup }
	r.distinguish(instance, func(x *row) string { return x.Problem })
	r.distinguish(instance, func(x *row) string {
		if x.Run.SameInstance != "" {
			return ""
		}
		return cmp.Or(x.Run.Input, "no file")
	})
	r.distinguishFiles()
	r.distinguish(setup, func(x *row) string { return limitText(x.Run) })
	r.distinguish(setup, func(x *row) string { return fmt.Sprint("gap ", x.Run.Gap) })
	r.distinguish(setup, func(x *row) string { return threadsText(x.Run) })
	r.distinguish(setup, func(x *row) string { return fmt.Sprint("no-start ", x.Run.NoStart) })
	r.distinguish(setup, func(x *row) string { return "start " + cmp.Or(x.Run.Start, "none") })
	r.distinguish(setup, func(x *row) string { return checkingText(x.Run) })
	r.distinguish(setup, func(x *row) string {
		if x.Run.Backend == "" {
			return ""
		}
		return x.solverVersion()
	})
}

// distinguish adds a detail to each label that is shared by runs that differ in it.
// An empty detail is unknown, and differs from none.
func (r *Report) distinguish(label func(*row) *string, detail func(*row) string) {
	first, mixed := map[string]string{}, map[string]bool{}
	for i := range r.rows {
		if name, d := *label(&r.rows[i]), detail(&r.rows[i]); d != "" {
			first[name] = cmp.Or(first[name], d)
			mixed[name] = mixed[name] || first[name] != d
		}
	}
	for i := range r.rows {
		if name, d := label(&r.rows[i]), detail(&r.rows[i]); mixed[*name] && d != "" {
			*name += " (" + d + ")"
		}
	}
}

// distinguishFiles adds the path to formulations of one instance whose files have
// the same name. Across instances, files of one name are one formulation.
func (r *Report) distinguishFiles() {
	first, mixed := map[[2]string]string{}, map[string]bool{}
	for _, x := range r.rows {
		if key := [2]string{x.instance, x.setup}; x.Run.SameInstance != "" {
			first[key] = cmp.Or(first[key], x.Run.Input)
			mixed[x.setup] = mixed[x.setup] || first[key] != x.Run.Input
		}
	}
	for i, x := range r.rows {
		if mixed[x.setup] {
			r.rows[i].setup += " (" + x.Run.Input + ")"
		}
	}
}

// bySetup splits rows by their way of solving, in the report's order.
func (r *Report) bySetup(rows []row) (groups [][]row) {
	all := map[string][]row{}
	for _, x := range rows {
		all[x.setup] = append(all[x.setup], x)
	}
	for _, setup := range r.setups {
		if all[setup] != nil {
			groups = append(groups, all[setup])
		}
	}
	return groups
}

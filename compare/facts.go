package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/milp/milp/internal/resulttext"
)

// fact is a line of what a reader needs to repeat the comparison.
type fact struct{ Name, Text string }

const notRecorded = "not recorded"

func (r *Report) facts() []fact {
	limits := []string{
		r.distinct(" or ", func(x row) string { return limitText(x.Run) }),
		r.distinct(" or ", func(x row) string { return fmt.Sprint("gap ", x.Run.Gap) }),
		r.distinct(" or ", func(x row) string { return threadsText(x.Run) }),
	}
	if slices.ContainsFunc(r.rows, func(x row) bool { return x.Run.NoStart }) {
		limits = append(limits, r.distinct(" or ", func(x row) string { return map[bool]string{true: "no start", false: "a start"}[x.Run.NoStart] }))
	}
	if slices.ContainsFunc(r.rows, func(x row) bool { return x.Run.Confirm || x.Run.NoConfirm || x.Run.Certify }) {
		limits = append(limits, r.distinct(" or ", func(x row) string { return checkingText(x.Run) }))
	}
	facts := []fact{
		{"Problem", r.title()},
		{"Limits", strings.Join(limits, ", ")},
		{"Solvers", r.solvers()},
		{"Machine", r.distinct("; ", row.machine)},
	}
	return slices.DeleteFunc(facts, func(f fact) bool { return f.Text == "" })
}

func (r *Report) title() string {
	problems := r.distinct(", ", func(x row) string {
		if x.Problem == "file" {
			return "model files"
		}
		return x.Problem
	})
	return fmt.Sprintf("%s, %s on %s", problems, resulttext.Count(len(r.rows), "runs"), resulttext.Count(len(r.groups), "instances"))
}

// distinct joins the different texts that the runs have.
func (r *Report) distinct(separator string, of func(row) string) string {
	var texts []string
	for _, x := range r.rows {
		if text := of(x); text != "" && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, separator)
}

func (r *Report) solvers() string {
	return r.distinct("; ", func(x row) string {
		if x.Backend == "" || x.Error != "" && x.solverVersion() == "" {
			return ""
		}
		return cmp.Or(x.Run.Backend, x.Backend) + " " + cmp.Or(x.solverVersion(), "(version "+notRecorded+")")
	})
}

func (x row) machine() string {
	switch e := x.Environment; {
	case e != nil:
		return strings.TrimPrefix(strings.Join([]string{e.Processor, resulttext.Count(e.Cores, "cores"), e.System, e.Go}, ", "), ", ")
	case x.Error != "":
		return ""
	}
	return notRecorded
}

func limitText(run *Run) string {
	if run.TimeLimit == 0 {
		return "no time limit"
	}
	return fmt.Sprintf("limit %v s", run.TimeLimit)
}

func threadsText(run *Run) string {
	if run.Threads == 0 {
		return "all cores"
	}
	return resulttext.Count(run.Threads, "threads")
}

func checkingText(run *Run) string {
	switch {
	case run.Confirm:
		return "claims confirmed in full"
	case run.Certify:
		return "claims certified"
	case run.NoConfirm:
		return "claims not confirmed"
	}
	return "default checking"
}

// remarks returns what is missing, the failures, and the runs with an objective of their own.
func (r *Report) remarks() []string {
	remarks := append(r.Incomplete(), r.unevenCoverage()...)
	for _, x := range r.rows {
		remark := ""
		if x.Error != "" {
			remark = x.failure()
		} else if x.ObjectiveName != "" {
			remark = x.ObjectiveName + " has an objective of its own, which cannot be compared with the others"
		}
		if remark != "" && !slices.Contains(remarks, remark) {
			remarks = append(remarks, remark)
		}
	}
	return remarks
}

package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/internal/resulttext"
)

func printRecord(w io.Writer, r *compare.Record, found *answer) {
	line := func(label, text string) { fmt.Fprintf(w, "%-10s %s\n", label, text) }
	relaxed := ""
	if r.Run != nil && r.Run.Relax {
		relaxed = " for the LP relaxation only"
	}
	line("problem", strings.TrimSpace(r.Problem+" "+r.Instance))
	line("status", statusText(r)+relaxed)
	if r.Objective != nil {
		line("objective", resulttext.Number(r.Objective)+relaxed)
	}
	if gap := resulttext.Gap(r.Objective, r.Bound); gap != "" && r.Status != backends.Optimal {
		line("bound", resulttext.Number(r.Bound)+" (gap "+gap+")")
	} else if r.Bound != nil {
		line("bound", resulttext.Number(r.Bound))
	}
	if r.Proof != "" {
		line("proof", proofText(r))
	}
	if r.Method != methodCheck {
		line("method", methodText(r))
		work := fmt.Sprintf("%.2f s", r.Seconds)
		for _, name := range slices.Sorted(maps.Keys(r.Counts)) {
			work += ", " + resulttext.Count(r.Counts[name], name)
		}
		line("time", work)
	}
	for _, note := range r.Notes {
		line("note", note)
	}
	if r.Repair != nil {
		fmt.Fprint(w, "\n", repairText(r.Repair))
	}
	if r.Sensitivity != nil {
		fmt.Fprint(w, "\n", r.Sensitivity)
	} else if found != nil {
		fmt.Fprint(w, "\n", strings.TrimSuffix(found.text, "\n"), "\n")
	}
	if r.Conflict != nil {
		heading := "These cannot hold together, and without any one of them the rest can:"
		if !r.Conflict.Irreducible {
			heading = "These cannot hold together; some of them may be needless:"
		}
		fmt.Fprintf(w, "\n%s\n%s\n", heading, indent(strings.TrimSpace(r.Conflict.String())))
	}
}

func repairText(r *compare.Repair) string {
	switch {
	case r.Status == backends.Infeasible:
		return "There is no repair: it is not enough that these give way. --repair=all lets both rows and bounds do so.\n"
	case r.Total == nil:
		return "No repair was found before the search stopped.\n"
	}
	quality := "the least there is"
	if r.Status != backends.Optimal {
		quality = "not proved the best"
	}
	var b strings.Builder
	fmt.Fprintf(&b, "The model is infeasible. A repair, %s, breaks it by %s in total:\n", quality, resulttext.Number(r.Total))
	for _, v := range r.Violations {
		fmt.Fprintln(&b, indent(v.String()))
	}
	fmt.Fprintf(&b, "The repaired point is no solution of the model. Its objective is %s, and its values are:\n", resulttext.Number(r.Objective))
	return b.String()
}

var stopTexts = map[backends.Stop]string{
	backends.StopTimeLimit:   "stopped at the time limit",
	backends.StopInterrupt:   "interrupted",
	backends.StopNodeLimit:   "stopped at the node limit",
	backends.StopSolverLimit: "stopped at a limit of the solver's own",
	compare.StopMemoryLimit:  "out of memory",
	compare.StopCrash:        "the search crashed",
}

func statusText(r *compare.Record) string {
	switch {
	case r.Method == methodCheck:
		return "feasible (checked)"
	case stopTexts[r.Stop] != "":
		return fmt.Sprintf("%s (%s)", r.Status, stopTexts[r.Stop])
	case r.Proof == "":
		return string(r.Status)
	}
	basis := "proved"
	if r.Proof == backends.ProofSolver {
		basis = "says " + cmp.Or(r.Backend, "the solver") + ","
	}
	if r.Gap > 0 {
		basis += fmt.Sprint(" to a gap of ", r.Gap)
	}
	return fmt.Sprintf("%s (%s)", r.Status, strings.TrimSuffix(basis, ","))
}

func proofText(r *compare.Record) string {
	switch r.Proof {
	case backends.ProofCertificate:
		return "a certificate, checked against the model with no solver's word in it"
	case backends.ProofConfirmed:
		if r.Status == backends.Infeasible {
			return "confirmed: a second search, by a different path, found no solution either"
		}
		return "confirmed: a second search, by a different path, found nothing better"
	case backends.ProofSolver:
		text := "the word of " + cmp.Or(r.Backend, "one solver") + " alone"
		if r.Run != nil && r.Run.Certify {
			return text + "; --confirm would check it by a second search"
		}
		return text + "; --certify would check it"
	case backends.ProofSearch:
		return "the problem's own exact search or bound, with no solver's word in it"
	}
	return string(r.Proof)
}

func methodText(r *compare.Record) string {
	text := r.Method
	switch {
	case r.Backend != "" && r.Formulation != "":
		text += ", " + r.Formulation + " on " + r.Backend
	case r.Backend != "":
		text += ", on " + r.Backend
	case r.Method == methodVerify:
		text += ", " + r.Formulation
	}
	credit := func(what, source string) {
		if source == "start" {
			text += "; " + what + " from the starting heuristic"
		} else if source != "" && source != r.Method {
			text += "; " + what + " by " + source
		}
	}
	credit("solution", r.FoundBy)
	credit("bound", r.ProvedBy)
	return text
}

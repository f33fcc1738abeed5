package compare

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/resulttext"
)

// Shard says which part of a divided comparison a run belongs to.
type Shard struct {
	// Index counts from 1 to Count.
	Index int `json:"index"`
	Count int `json:"count"`
	// Plan is equal for all shards of one comparison, which has Runs runs in all.
	Plan string `json:"plan"`
	Runs int    `json:"runs"`
}

// Incomplete describes each divided comparison of which the report has only a part.
func (r *Report) Incomplete() (remarks []string) {
	seen := map[string]bool{}
	for _, x := range r.rows {
		if x.Shard == nil || seen[x.Shard.Plan] {
			continue
		}
		seen[x.Shard.Plan] = true
		if remark := r.shortfall(x.Problem, *x.Shard); remark != "" {
			remarks = append(remarks, remark)
		}
	}
	return remarks
}

func (r *Report) shortfall(problem string, shard Shard) string {
	present, instances := map[int]bool{}, map[string]bool{}
	belongs := func(x row) bool { return x.Shard != nil && x.Shard.Plan == shard.Plan }
	for _, x := range r.rows {
		if belongs(x) {
			present[x.Shard.Index] = true
			instances[x.instance] = true
		}
	}
	// A run that was in a log before the comparison began is not done again, and so
	// has another plan or none.
	done := count(r.rows, func(x row) bool {
		return belongs(x) || x.Problem == problem && (instances[x.instance] || len(present) == shard.Count)
	})
	if done >= shard.Runs {
		return ""
	}
	remark := fmt.Sprintf("only %d of the %d runs of a comparison in %d shards are here", done, shard.Runs, shard.Count)
	const mostNamed = 20
	var absent []string
	for index := 1; index <= min(shard.Count, shard.Runs) && len(absent) <= mostNamed; index++ {
		if !present[index] {
			absent = append(absent, strconv.Itoa(index))
		}
	}
	if len(absent) > mostNamed {
		absent[mostNamed] = "and more"
	}
	if len(absent) == 0 {
		return remark + "; some shards have not finished"
	}
	return remark + "; the shards with no run: " + strings.Join(absent, ", ")
}

// unevenCoverage warns when the summary's rows are means over different instances.
func (r *Report) unevenCoverage() (remarks []string) {
	var partial []string
	for _, setup := range r.setups {
		lacks := func(peers []row) bool {
			return !slices.ContainsFunc(peers, func(x row) bool { return x.setup == setup })
		}
		if slices.ContainsFunc(r.groups, lacks) {
			partial = append(partial, setup)
		}
	}
	if len(partial) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("means cannot be compared, as these did not run on all of the %s: %s",
		resulttext.Count(len(r.groups), "instances"), strings.Join(partial, ", "))}
}

package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/milp/milp/internal/medium"
)

var (
	failures = []string{falseClaim, crashed, hung, failed, unsettled, refused}
	proofs   = []string{"certificate", "confirmed", "solver"}
)

// tally counts the verdicts of one line of the table.
type tally struct {
	models           int
	seeds            map[string][]uint64 // by failure
	proofs           map[string]int
	seconds, slowest float64
}

// tallies has one for each family, for ordinary and for hard numbers, and for all.
type tallies map[string]*tally

func (all *tallies) add(seed uint64, v verdict) {
	if *all == nil {
		*all = tallies{}
	}
	numbers := "ordinary"
	if v.Hard {
		numbers = "hard"
	}
	for _, line := range []string{medium.FamilyOf(seed), numbers, "all"} {
		t := (*all)[line]
		if t == nil {
			t = &tally{seeds: map[string][]uint64{}, proofs: map[string]int{}}
			(*all)[line] = t
		}
		t.models++
		t.proofs[v.Proof]++
		t.seconds += v.Seconds
		t.slowest = max(t.slowest, v.Seconds)
		if v.Failure != "" {
			t.seeds[v.Failure] = append(t.seeds[v.Failure], seed)
		}
	}
}

func (all *tallies) hasGraveFailure() bool {
	t := (*all)["all"]
	return t != nil && len(t.seeds[falseClaim])+len(t.seeds[crashed])+len(t.seeds[hung]) > 0
}

func (all *tallies) print(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "family\tmodels\t")
	for _, heading := range append(failures, proofs...) {
		fmt.Fprint(table, heading, "\t")
	}
	fmt.Fprintln(table, "seconds\tslowest\t")
	for _, line := range append(medium.Families(), "ordinary", "hard", "all") {
		if t := (*all)[line]; t != nil {
			t.printCounts(table, line)
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	for _, family := range medium.Families() {
		if t := (*all)[family]; t != nil {
			t.printSeeds(w, family)
		}
	}
	return nil
}

func (t *tally) printCounts(w io.Writer, line string) {
	fmt.Fprintf(w, "%s\t%d\t", line, t.models)
	for _, failure := range failures {
		fmt.Fprintf(w, "%d\t", len(t.seeds[failure]))
	}
	for _, proof := range proofs {
		fmt.Fprintf(w, "%d\t", t.proofs[proof])
	}
	fmt.Fprintf(w, "%.1f\t%.2f\t\n", t.seconds, t.slowest)
}

func (t *tally) printSeeds(w io.Writer, family string) {
	for _, failure := range failures {
		if seeds := t.seeds[failure]; len(seeds) > 0 && failure != refused {
			fmt.Fprintf(w, "%s, %s: seeds %v\n", family, failure, seeds)
		}
	}
}

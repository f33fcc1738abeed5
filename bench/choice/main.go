// Command choice sets the backends side by side, and prints Markdown tables. The sets of
// files are found through MILP_DATA.
//
//	choice [flags] jobshop PYTHON            job shops, beside OR-Tools in that Python
//	choice [flags] auto tuning|held-out      half of a mixed set, on each backend and on auto
//	choice [flags] compact PROBLEM [FORMULATION...]
//	choice [flags] lp                        large LPs, by each of HiGHS's methods
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"regexp"
	"strings"
	"time"
)

var (
	limit = flag.Duration("limit", 5*time.Second, "the time limit of each solve")
	only  = flag.String("only", "", "run only the models whose names match this expression")
)

func main() {
	flag.Parse()
	cases := map[string]func(context.Context, []string){"jobshop": jobShops, "auto": mixed, "compact": compact, "lp": largeLPs}
	run, known := cases[flag.Arg(0)]
	if !known || flag.NArg() < 2 && flag.Arg(0) != "lp" {
		log.Fatal("give jobshop PYTHON, auto tuning, auto held-out, compact PROBLEM, or lp")
	}
	run(context.Background(), flag.Args()[1:])
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func isSelected(name string) bool { return must(regexp.MatchString(*only, name)) }

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func header(cells ...string) {
	row(cells...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(cells)-1))
}

func figure(x float64) string { return fmt.Sprintf("%.2f", x) }

// shiftedMean returns the geometric mean of some times, with a shift that keeps the
// shortest from counting for much.
func shiftedMean(seconds []float64, shift float64) float64 {
	logs := 0.0
	for _, s := range seconds {
		logs += math.Log(s + shift)
	}
	return math.Exp(logs/float64(len(seconds))) - shift
}

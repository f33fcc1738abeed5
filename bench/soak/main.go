// Soak solves random models whose optima are known, and counts the false claims.
//
//	soak -backend highs -count 20000
//
// The solves run in a second process, so that a crash or a hang is counted and the run
// goes on. The exit status is 1 if there was a false claim, a crash or a hang.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/internal/medium"
)

var (
	backend  = flag.String("backend", "highs", "highs, scip, cpsat, lpsolve, cbc or glpk")
	count    = flag.Int("count", 280, "the number of models")
	first    = flag.Uint64("first", 0, "the first seed")
	family   = flag.String("family", "", "take only the seeds of one family: "+strings.Join(medium.Families(), ", "))
	checking = flag.String("checking", "default", "default, confirm, no-confirm or certify")
	limit    = flag.Duration("time-limit", 30*time.Second, "the time limit of each solve")
	threads  = flag.Int("threads", 0, "the threads of each solve; 0 means all")
	verbose  = flag.Bool("v", false, "print a line for every model, and not only for failures")
	write    = flag.String("write", "", "write the first model to this file, and solve nothing")
	serving  = flag.Bool("serve", false, "solve the seeds on standard input, as the second process does")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "soak:", err)
		os.Exit(1)
	}
}

func run() error {
	if *family != "" && !slices.Contains(medium.Families(), *family) {
		return fmt.Errorf("there is no family %q", *family)
	}
	if *write != "" {
		return writeModel(*write, nextSeed(*first))
	}
	solve, err := newSolve()
	if err != nil {
		return err
	}
	if *serving {
		return serve(solve)
	}
	return soak()
}

// nextSeed returns the first seed of the chosen family, from the given one on.
func nextSeed(seed uint64) uint64 {
	for *family != "" && medium.FamilyOf(seed) != *family {
		seed++
	}
	return seed
}

func soak() error {
	var solver process
	defer solver.stop()
	var counts tallies
	seed := nextSeed(*first)
	for range *count {
		v, err := solver.ask(seed)
		if err != nil {
			return err
		}
		if *verbose || v.Failure != "" && v.Failure != refused {
			fmt.Printf("seed %d, %s: %s (%.2f s)\n", seed, medium.FamilyOf(seed), v.Detail, v.Seconds)
		}
		counts.add(seed, v)
		seed = nextSeed(seed + 1)
	}
	if err := counts.print(os.Stdout); err != nil {
		return err
	}
	if counts.hasGraveFailure() {
		return errors.New("there were false claims, crashes or hangs")
	}
	return nil
}

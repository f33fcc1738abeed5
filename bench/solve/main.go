// Command solve measures the modelling layer on solvers, and prints Markdown or, for
// the cases that bench/run.py sets beside a peer, JSON.
//
//	solve tours | columns | conflict | cardinality | files | certify | allowance
//	solve small | portfolio FOLDER
package main

import (
	"context"
	"fmt"
	"log"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"time"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// best returns the least seconds of some runs.
func best(runs int, f func()) float64 {
	least := math.Inf(1)
	for range runs {
		began := time.Now()
		f()
		least = min(least, time.Since(began).Seconds())
	}
	return least
}

func row(cells ...any) {
	for _, cell := range cells {
		if x, ok := cell.(float64); ok {
			cell = fmt.Sprintf("%.3g", x)
		}
		fmt.Print("| ", cell, " ")
	}
	fmt.Println("|")
}

func header(cells ...any) {
	row(cells...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(cells)-1))
}

func main() {
	cases := map[string]func(context.Context, []string){
		"tours": tours, "columns": columns, "conflict": conflict, "cardinality": cardinality, "files": files, "small": small, "portfolio": portfolio,
		"certify": certify, "allowance": allowance,
	}
	if len(os.Args) < 2 || cases[os.Args[1]] == nil {
		log.Fatal("name a case: ", strings.Join(slices.Sorted(maps.Keys(cases)), ", "))
	}
	cases[os.Args[1]](context.Background(), os.Args[2:])
}

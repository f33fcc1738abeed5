// Command limits measures how the five problems keep their limits at full size. It
// generates the instances, and prints a Markdown table.
//
//	go run ./bench/limits [-only EXPRESSION] [-v]
//
// Each method and formulation runs twice, in a process of its own: to a time limit,
// and to an interrupt. A run ends when its answer has been described.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/milp/milp/formulations"
)

var (
	only      = flag.String("only", "", "run only those whose instance and method match this expression")
	timeLimit = flag.Duration("limit", 2*time.Second, "the time limit")
	interrupt = flag.Duration("interrupt", 700*time.Millisecond, "when to interrupt")
	verbose   = flag.Bool("v", false, "log every run")
	child     = flag.Bool("child", false, "make the one run that the arguments name")
)

// outcome is what a run reports.
type outcome struct {
	// Seconds is the whole run, and First the time to its first solution.
	Seconds, First   float64
	Objective, Bound *float64
	Error            string
}

type instance struct {
	name  string
	ways  []string
	solve func(way string, interrupted bool) outcome
}

const formulationsOnly, everyWay = false, true

func of[I, S any](name string, p *formulations.Problem[I, S], generate func() I, methods bool) instance {
	c := instance{name: name}
	for _, m := range p.Methods {
		if methods && m.Summary != "" {
			c.ways = append(c.ways, m.Name)
		}
	}
	for _, f := range p.Formulations {
		c.ways = append(c.ways, f.Name)
	}
	c.solve = func(way string, interrupted bool) (out outcome) {
		in, o := generate(), formulations.Options{Method: way, TimeLimit: *timeLimit}
		if _, err := p.Formulation(way); err == nil {
			o.Method, o.Formulation = "", way
		}
		o.OnProgress = func(now formulations.Progress) {
			if out.First == 0 && now.Objective != nil {
				out.First = now.Seconds
			}
		}
		ctx, stop := context.WithCancel(context.Background())
		defer stop()
		if interrupted {
			// Without a start, the interrupt meets the model or the exact search.
			o.TimeLimit, o.NoStart = 0, way != "auto"
			time.AfterFunc(*interrupt, stop)
		}
		began := time.Now()
		if r, err := p.Solve(ctx, in, o); err != nil {
			out.Error = err.Error()
		} else if out.Objective, out.Bound = r.Objective, r.Bound; r.Solution != nil {
			p.Describe(in, *r.Solution)
		}
		out.Seconds = time.Since(began).Seconds()
		return out
	}
	return c
}

func main() {
	flag.Parse()
	if *child {
		at := slices.IndexFunc(cases, func(c instance) bool { return c.name == flag.Arg(0) })
		if err := json.NewEncoder(os.Stdout).Encode(cases[at].solve(flag.Arg(1), flag.Arg(2) == "true")); err != nil {
			log.Fatal(err)
		}
		return
	}
	pattern, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("| Instance | Ran | Latest past the limit, s | Latest past an interrupt, s | Refused as too large | Slowest refusal, s "+
		"| `auto`: first answer, s | Its objective at %v | Its bound |\n|---|--:|--:|--:|---|--:|--:|--:|--:|\n", *timeLimit)
	for _, c := range cases {
		c.ways = slices.DeleteFunc(c.ways, func(way string) bool { return !pattern.MatchString(c.name + " " + way) })
		if len(c.ways) > 0 {
			fmt.Println(c.row())
		}
	}
}

// worst is the greatest of some times, and the way that took it.
type worst struct {
	seconds float64
	way     string
}

func (w *worst) add(seconds float64, way string) {
	if w.way == "" || seconds > w.seconds {
		w.seconds, w.way = max(seconds, 0), way
	}
}

func (w worst) String() string {
	if w.way == "" {
		return ""
	}
	return fmt.Sprintf("%.2f (`%s`)", w.seconds, w.way)
}

func (c instance) row() string {
	var late, slow, refusal worst
	var refused []string
	auto := "| |"
	for _, way := range c.ways {
		out := c.run(way, false)
		if out.Error != "" {
			refused = append(refused, "`"+way+"`")
			refusal.add(out.Seconds, way)
			continue
		}
		late.add(out.Seconds-timeLimit.Seconds(), way)
		slow.add(c.run(way, true).Seconds-interrupt.Seconds(), way)
		if way == "auto" {
			auto = fmt.Sprintf("%.2f | %s | %s", out.First, show(out.Objective), show(out.Bound))
		}
	}
	return fmt.Sprintf("| %s | %d | %v | %v | %s | %v | %s |", c.name, len(c.ways)-len(refused), late, slow, strings.Join(refused, ", "), refusal, auto)
}

func (c instance) run(way string, interrupted bool) (out outcome) {
	self, err := os.Executable()
	if err != nil {
		log.Fatal(err)
	}
	cmd := exec.Command(self, "-child", "-limit", timeLimit.String(), "-interrupt", interrupt.String(), c.name, way, strconv.FormatBool(interrupted))
	cmd.Stderr = os.Stderr
	text, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(text, &out)
	}
	if err != nil || out.Error != "" && !strings.Contains(out.Error, "too large") {
		log.Fatalf("%s, %s: %v %s", c.name, way, err, out.Error)
	}
	if *verbose {
		log.Printf("%s, %s, interrupted %v: %.2f s; first %.2f s; objective %s, bound %s %.40s",
			c.name, way, interrupted, out.Seconds, out.First, show(out.Objective), show(out.Bound), out.Error)
	}
	return out
}

func show(x *float64) string {
	if x == nil {
		return "none"
	}
	return strconv.FormatFloat(*x, 'g', 7, 64)
}

// Command mutate makes small faults, one at a time, in the code that checks points, claims
// and certificates, and lists those that no test notices. Run it from the module's root.
//
// All of a package's mutants are compiled into one test binary, and a variable picks one as
// it starts. No source file is changed.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

// target is some files of one package, and the tests that should notice a fault in them.
type target struct {
	files string
	// tests are tried in turn, so the quickest come first.
	tests []suite
}

type suite struct{ folder, run string }

var targets = []target{
	{"certificate/*.go", []suite{{"certificate", ""}}},
	{"model/check*.go", []suite{{"model", "^TestCheck|AsWritten"}, {"model", "AgreesWithCheck"}}},
	{"backends/internal/verify/*.go", []suite{{"backends/internal/verify", ""}}},
}

var (
	only  = flag.String("only", "", "mutate only the files whose paths match this pattern")
	least = flag.Float64("least", 90, "fail unless this percentage of the mutants die")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

func run() error {
	chosen, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "mutate-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	var killed, all int
	for _, t := range targets {
		paths, _ := filepath.Glob(t.files) // the pattern is well formed
		var sources []string
		for _, path := range paths {
			if chosen.MatchString(path) && !strings.HasSuffix(path, "_test.go") {
				sources = append(sources, path)
			}
		}
		if len(sources) == 0 {
			continue
		}
		dead, made, err := t.try(sources, scratch)
		if err != nil {
			return err
		}
		fmt.Printf("%s: %d of %d mutants died\n", t.files, dead, made)
		killed, all = killed+dead, all+made
	}
	share := 100 * float64(killed) / float64(all)
	fmt.Printf("in all: %d of %d, %.1f %%\n", killed, all, share)
	if !(share >= *least) {
		return errors.New("too few mutants died")
	}
	return nil
}

// try prints each mutant that survives.
func (t target) try(paths []string, scratch string) (killed, all int, err error) {
	s, err := newSchema(paths)
	if err != nil {
		return 0, 0, err
	}
	var runners []*runner
	for k, tests := range t.tests {
		r := &runner{suite: tests, binary: filepath.Join(scratch, fmt.Sprint("tests", k)), limit: 10 * time.Minute}
		if err := s.compile(tests.folder, r.binary); err != nil {
			return 0, 0, err
		}
		began := time.Now()
		if out, err := r.test(0); err != nil {
			return 0, 0, fmt.Errorf("the tests of %s fail with no mutant: %w\n%s", tests.folder, err, out)
		}
		r.limit = 2*time.Second + 5*time.Since(began)
		runners = append(runners, r)
	}
	for _, m := range s.valid() {
		all++
		if dies(m, runners) {
			killed++
		} else {
			fmt.Println("survived:", m)
		}
	}
	return killed, all, nil
}

func dies(m *mutant, runners []*runner) bool {
	for _, r := range runners {
		if _, err := r.test(m.number); err != nil {
			return true
		}
	}
	return false
}

type runner struct {
	suite
	binary string
	// limit ends a mutant that loops for ever, which counts as noticed.
	limit time.Duration
}

func (r *runner) test(mutant int) ([]byte, error) {
	ctx, cancel := context.WithTimeout(context.Background(), r.limit)
	defer cancel()
	command := exec.CommandContext(ctx, r.binary, "-test.failfast", "-test.run", r.run)
	command.Dir = r.folder
	command.Env = append(os.Environ(), "CI=true", fmt.Sprint(variable, "=", mutant))
	return command.CombinedOutput()
}

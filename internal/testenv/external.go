package testenv

import (
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/internal/native"
)

// CBC solves a file with the cbc program, and leaves its solution in path + ".sol".
// It returns the optimum, or false if the model is infeasible.
func CBC(t testing.TB, path string) (float64, bool) {
	t.Helper()
	return external(t, path, `^Optimal - objective value (\S+)`, `(?i)^(integer )?infeasible`,
		"cbc", path, "solve", "solution", path+".sol")
}

// GLPK is like CBC, with the glpsol program.
func GLPK(t testing.TB, path string) (float64, bool) {
	t.Helper()
	format := "--freemps"
	if strings.HasSuffix(path, ".lp") {
		format = "--lp"
	}
	return external(t, path, `Status: +(?:INTEGER )?OPTIMAL\s+Objective: +\S+ = (\S+)`, `Status: +(INTEGER EMPTY|INFEASIBLE|UNDEFINED)`,
		"glpsol", format, path, "-o", path+".sol")
}

func external(t testing.TB, path, optimal, infeasible, program string, args ...string) (float64, bool) {
	t.Helper()
	Program(t, program)
	_ = os.Remove(path + ".sol")
	log, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	text, _ := os.ReadFile(path + ".sol")
	if match := regexp.MustCompile(optimal).FindSubmatch(text); match != nil {
		if value, err := strconv.ParseFloat(string(match[1]), 64); err == nil {
			return value, true
		}
	}
	if !regexp.MustCompile(infeasible).Match(text) {
		model, _ := os.ReadFile(path)
		t.Fatalf("%s: %v\n%s\n%s\n%.3000s", program, err, log, text, model)
	}
	return 0, false
}

// HiGHSFile returns the optimum that HiGHS finds in a file, through its own reader.
func HiGHSFile(t testing.TB, path string) float64 {
	t.Helper()
	HiGHS(t)
	library, _ := highs.New().Library()
	lib, err := native.Open(library)
	if err != nil {
		t.Fatal(err)
	}
	var (
		create    func() uintptr
		destroy   func(h uintptr)
		setOption func(h uintptr, name, value string) int32
		read      func(h uintptr, path string) int32
		run       func(h uintptr) int32
		objective func(h uintptr) float64
	)
	for name, function := range map[string]any{
		"create": &create, "destroy": &destroy, "setStringOptionValue": &setOption, "readModel": &read, "run": &run, "getObjectiveValue": &objective,
	} {
		lib.Bind(function, "Highs_"+name)
	}
	if lib.Err != nil {
		t.Fatal(lib.Err)
	}
	h := create()
	defer destroy(h)
	setOption(h, "output_flag", "false")
	if read(h, path) < 0 || run(h) < 0 {
		t.Fatalf("HiGHS failed on %s", path)
	}
	return objective(h)
}

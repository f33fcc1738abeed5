package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// answer is what one build made of a command line.
type answer struct {
	// answered says that the command succeeded, or proved that there is no solution.
	answered  bool
	complaint string
	// result holds the JSON that it printed, if any.
	result map[string]any
}

// patience is far longer than any of the command lines takes.
const patience = time.Minute

func ask(ctx context.Context, binary string, args []string) answer {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, binary, args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	command.WaitDelay = time.Second
	err := command.Run()

	a := answer{complaint: fmt.Sprintf("%v: %.300s", err, strings.TrimSpace(stderr.String()))}
	_ = json.NewDecoder(&stdout).Decode(&a.result) // not every command prints JSON
	a.answered = err == nil || a.isProved()
	return a
}

func (a answer) isProved() bool {
	status := a.result["status"]
	return status == "optimal" || status == "infeasible" || status == "unbounded"
}

// contract lists the keys of a result that no later version may drop.
var contract = []string{"schema", "problem", "instance", "method", "status", "stop", "objective", "bound", "seconds", "solution", "details", "run"}

// fallsShortOf describes how an answer breaks the promise of an earlier one, or is empty.
// Unproved values are not compared, since they depend on the clock.
func (a answer) fallsShortOf(earlier answer) string {
	switch {
	case !earlier.answered:
		return ""
	case !a.answered:
		return "it was answered, and now ends in " + a.complaint
	case earlier.isProved() && a.result["status"] != earlier.result["status"]:
		return fmt.Sprintf("it was %v, and is now %v", earlier.result["status"], a.result["status"])
	}
	for _, key := range slices.Sorted(maps.Keys(earlier.result)) {
		if _, kept := a.result[key]; !kept && slices.Contains(contract, key) {
			return "the result has lost the key " + key
		}
	}
	then, _ := earlier.result["objective"].(float64)
	now, _ := a.result["objective"].(float64)
	if earlier.isProved() && math.Abs(now-then) > 2e-6*max(1, math.Abs(then)) {
		return fmt.Sprintf("the optimum was %v, and is now %v", then, now)
	}
	return ""
}

package tsptw

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Evaluate returns the cost of a tour, or the rule that it breaks.
func (in *Instance) Evaluate(s Solution) (float64, error) {
	if err := in.Validate(); err != nil {
		return 0, err
	}
	if len(s.Tour) != len(in.Cost) {
		return 0, fmt.Errorf("the tour has %d nodes, and the instance has %d with the depot", len(s.Tour), len(in.Cost))
	}
	if len(s.Tour) == 0 || s.Tour[0] != 0 {
		return 0, errors.New("the tour must start with the depot, 0")
	}
	seen := make([]bool, len(in.Cost))
	for _, node := range s.Tour {
		if node < 0 || node >= len(seen) || seen[node] {
			return 0, fmt.Errorf("node %d does not exist, or is visited twice", node)
		}
		seen[node] = true
	}
	cost := 0.0
	for _, stop := range in.schedule(s) {
		if stop.Arrival > in.deadline(stop.Node) {
			return 0, fmt.Errorf("%s is reached at %s, after its window closes at %s", in.nodeName(stop.Node), clockText(stop.Arrival), clockText(in.Latest[stop.Node]))
		}
		cost += stop.cost
	}
	return cost, nil
}

type visit struct {
	Node    int     `json:"node"`
	ID      string  `json:"id"`
	Arrival float64 `json:"arrival"`
	Wait    float64 `json:"wait"`
	Start   float64 `json:"start"`
	// Slack is from the start to the close of the window.
	Slack float64 `json:"slack"`
	cost  float64
}

// schedule returns the visits after leaving the depot, with the return last.
func (in *Instance) schedule(s Solution) []visit {
	visits := make([]visit, len(s.Tour))
	// Travel is added up since the last wait, so that a large clock costs it no digits.
	since, travel := in.Earliest[0], 0.0
	for k, from := range s.Tour {
		v := visit{Node: s.Tour[(k+1)%len(s.Tour)]}
		v.ID = in.id(v.Node)
		if v.Node != from {
			travel, v.cost = travel+in.times()[from][v.Node], in.Cost[from][v.Node]
		}
		v.Arrival = since + travel
		if v.Arrival < in.Earliest[v.Node] {
			since, travel = in.Earliest[v.Node], 0
		}
		v.Start = since + travel
		v.Wait, v.Slack = v.Start-v.Arrival, min(max(in.Latest[v.Node]-v.Start, 0), maxValue)
		visits[k] = v
	}
	return visits
}

func (in *Instance) nodeName(node int) string {
	if node == 0 {
		return "the depot"
	}
	return "customer " + in.id(node)
}

// clockText writes a time in full, without an exponent or the noise of rounding.
func clockText(t float64) string {
	if math.Abs(t) > maxValue {
		return fmt.Sprint(t)
	}
	decimals := min(15-len(strconv.Itoa(int(math.Abs(t)))), 8)
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(t, 'f', decimals, 64), "0"), ".")
}

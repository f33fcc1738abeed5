package tsptw

import (
	"errors"
	"fmt"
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
			return 0, fmt.Errorf("%s is reached at %.10g, after its window closes at %v", nodeName(stop.Node), stop.Arrival, in.Latest[stop.Node])
		}
		cost += stop.cost
	}
	return cost, nil
}

type visit struct {
	Node    int     `json:"node"`
	Arrival float64 `json:"arrival"`
	Wait    float64 `json:"wait"`
	Start   float64 `json:"start"`
	// Slack is from the start to the close of the window.
	Slack float64 `json:"slack"`
	cost  float64
}

// schedule returns the visits after leaving the depot, with the return last.
func (in *Instance) schedule(s Solution) []visit {
	visits, now := make([]visit, len(s.Tour)), 0.0
	for k, from := range s.Tour {
		v := visit{Node: s.Tour[(k+1)%len(s.Tour)], Arrival: now}
		if v.Node != from {
			v.Arrival, v.cost = now+in.times()[from][v.Node], in.Cost[from][v.Node]
		}
		now = max(v.Arrival, in.Earliest[v.Node])
		v.Start, v.Wait, v.Slack = now, now-v.Arrival, min(max(in.Latest[v.Node]-now, 0), maxValue)
		visits[k] = v
	}
	return visits
}

func nodeName(node int) string {
	if node == 0 {
		return "the depot"
	}
	return fmt.Sprint("customer ", node)
}

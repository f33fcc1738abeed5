package tsptw

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/formulations/tsptw/internal/route"
)

const (
	maxNodes = 2000
	maxValue = 1e12
)

// Instance is a depot, which is node 0, and its customers.
type Instance struct {
	// Cost[i][j] is the cost of going from i to j, and Time[i][j] the time from the
	// start of service at i to the arrival at j. A nil Time means Cost. The
	// diagonals are ignored.
	Cost, Time [][]float64
	// Earliest and Latest bound the start of service. For the depot, Latest bounds
	// the return.
	Earliest, Latest []float64
	// Coordinates are for plots, and may be nil.
	Coordinates [][2]float64
}

// Solution is a tour.
type Solution struct {
	// Tour starts with the depot, and does not repeat it.
	Tour []int `json:"tour"`
}

func (in *Instance) times() [][]float64 {
	if in.Time == nil {
		return in.Cost
	}
	return in.Time
}

// Validate returns an error that names the first malformed part.
func (in *Instance) Validate() error {
	n := len(in.Cost)
	if n < 1 || n > maxNodes {
		return fmt.Errorf("there are %d nodes, and there must be from 1 to %d", n, maxNodes)
	}
	if len(in.times()) != n || len(in.Earliest) != n || len(in.Latest) != n || in.Coordinates != nil && len(in.Coordinates) != n {
		return errors.New("the costs, times, windows and coordinates are not all for the same number of nodes")
	}
	for i := range n {
		if len(in.Cost[i]) != n || len(in.times()[i]) != n {
			return fmt.Errorf("row %d of the costs or times does not have %d values", i, n)
		}
		if !(math.Abs(in.Earliest[i]) <= maxValue && in.Earliest[i] <= in.Latest[i]) {
			return fmt.Errorf("the window of node %d is [%v, %v]", i, in.Earliest[i], in.Latest[i])
		}
		for j := range n {
			if c, t := in.Cost[i][j], in.times()[i][j]; i != j && !(math.Abs(c) <= maxValue && t >= 0 && t <= maxValue) {
				return fmt.Errorf("going from %d to %d costs %v and takes %v; a time cannot be negative, and the limit of both is %g", i, j, c, t, maxValue)
			}
		}
	}
	return nil
}

func (in *Instance) integral() bool {
	for i, row := range in.Cost {
		for j, c := range row {
			if i != j && c != math.Trunc(c) {
				return false
			}
		}
	}
	return true
}

// deadline is a node's Latest, with an allowance for rounding in sums of decimals.
func (in *Instance) deadline(node int) float64 {
	return in.Latest[node] + 1e-8 + 1e-12*math.Abs(in.Latest[node])
}

// graph returns the preprocessed instance.
func (in *Instance) graph(ctx context.Context) *route.Graph {
	deadlines := make([]float64, len(in.Latest))
	for i := range deadlines {
		deadlines[i] = in.deadline(i)
	}
	return route.New(ctx, in.Cost, in.times(), in.Earliest, deadlines)
}

// solutionOf takes a path from the depot to its copy.
func solutionOf(path []int) Solution { return Solution{append([]int{}, path[:len(path)-1]...)} }

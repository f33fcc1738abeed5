package tsptw

import (
	"errors"
	"fmt"
	"math"
	"strconv"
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
	// Earliest and Latest bound the start of service. The vehicle leaves the depot
	// at its Earliest, and must be back by its Latest.
	Earliest, Latest []float64
	// Coordinates are for plots, and may be nil.
	Coordinates [][2]float64
	// IDs holds the file's own name for each node, which text, CSV and plots show.
	// With nil, a node goes by its index.
	IDs []string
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
	if in.IDs != nil && len(in.IDs) != n {
		return fmt.Errorf("there are %d identifiers for %d nodes", len(in.IDs), n)
	}
	for i := range n {
		if len(in.Cost[i]) != n || len(in.times()[i]) != n {
			return fmt.Errorf("row %d of the costs or times does not have %d values", i, n)
		}
		if !(math.Abs(in.Earliest[i]) <= maxValue && in.Earliest[i] <= in.Latest[i]) {
			return fmt.Errorf("the window of node %d is [%v, %v]", i, in.Earliest[i], in.Latest[i])
		}
		times := in.times()[i]
		for j, c := range in.Cost[i] {
			if t := times[j]; i != j && !(math.Abs(c) <= maxValue && t >= 0 && t <= maxValue) {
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
// That is a few steps between floats, and never a millisecond.
func (in *Instance) deadline(node int) float64 {
	size := max(math.Abs(in.Latest[node]), math.Abs(in.Earliest[0]))
	return in.Latest[node] + 1e-8 + min(2e-15*size, 5e-4)
}

// id returns what a node is called in the file.
func (in *Instance) id(node int) string {
	if in.IDs == nil {
		return strconv.Itoa(node)
	}
	return in.IDs[node]
}

// solutionOf takes a path from the depot to its copy.
func solutionOf(path []int) Solution { return Solution{append([]int{}, path[:len(path)-1]...)} }

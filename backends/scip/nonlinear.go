package scip

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

func nonlinear(a *model.Arrays) bool { return len(a.Quadratic)+len(a.QuadRows) > 0 }

// ipoptFile is the parameter that names Ipopt's option file.
const ipoptFile = "nlpi/ipopt/optfile"

// searchNonlinear is like search, and keeps clear of faults in SCIP's nonlinear solvers.
func (e *engine) searchNonlinear(ctx context.Context, o driver.Options) (driver.Outcome, error) {
	var own []byte
	if path, _ := o.Native[ipoptFile].(string); path != "" {
		var err error
		own, err = os.ReadFile(path)
		if err != nil {
			return driver.Outcome{}, fmt.Errorf("%w: %s: %w", driver.ErrOption, ipoptFile, err)
		}
	}
	native := map[string]any{}
	maps.Copy(native, o.Native)
	o.Native = native
	if path, err := writeIpoptOptions(own); err == nil {
		defer os.Remove(path)
		native[ipoptFile] = path
	} else {
		native["nlp/disable"] = true // slower, and as safe
	}

	out := driver.Outcome{Status: driver.Unknown, Bound: -model.Inf}
	var err error
	onKeptThread(ctx, func() { out, err = e.search(ctx, o) })
	if out.Status == driver.Optimal && slices.ContainsFunc(out.Point, nearInfinity) {
		// The objective may improve for ever along a curve, which SCIP followed as far as it could.
		out.Status = driver.Unknown
		out.Stop = driver.StopSolverLimit
		out.Bound = -model.Inf
	}
	return out, err
}

func nearInfinity(x float64) bool { return math.Abs(x) >= infinity/1000 }

// writeIpoptOptions writes a temporary option file that starts with the user's own. On
// large models MUMPS would order with METIS, which corrupts the heap in the build that
// setup installs, and only such a file can tell it not to.
func writeIpoptOptions(own []byte) (path string, err error) {
	file, err := os.CreateTemp("", "milp-ipopt-*.opt")
	if err != nil {
		return "", err
	}
	_, err = fmt.Fprintf(file, "%s\nmumps_pivot_order 0\n", own)
	err = errors.Join(err, file.Close())
	if err != nil {
		os.Remove(file.Name())
	}
	return file.Name(), err
}

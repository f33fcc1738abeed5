package cli

import (
	"fmt"
	"strings"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/carseq"
	"github.com/milp/milp/formulations/mesh"
	"github.com/milp/milp/formulations/spheres"
	"github.com/milp/milp/formulations/tire"
	"github.com/milp/milp/formulations/tsptw"
)

func problems() []*problem {
	return []*problem{
		register(tire.Problem()),
		register(mesh.Problem()),
		register(tsptw.Problem()),
		register(carseq.Problem()),
		register(spheres.Problem()),
	}
}

var solvers = []backends.Solver{highs.New(), lpsolve.New()}

func problemNames() (names []string) {
	for _, p := range problems() {
		names = append(names, p.name)
	}
	return names
}

func solverNames() (names []string) {
	for _, s := range solvers {
		names = append(names, s.Name())
	}
	return names
}

// solverNamed returns nil for the empty name.
func solverNamed(name string) (backends.Solver, error) {
	if name == "" {
		return nil, nil
	}
	for _, s := range solvers {
		if s.Name() == name {
			return s, nil
		}
	}
	return nil, fmt.Errorf("%w: there is no backend %q; there are %s", formulations.ErrUsage, name, strings.Join(solverNames(), ", "))
}

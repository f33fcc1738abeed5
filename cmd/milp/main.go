// Command milp solves, exports and compares mixed-integer programs.
package main

import (
	"github.com/milp/milp/cli"
	"github.com/milp/milp/formulations/carseq"
	"github.com/milp/milp/formulations/mesh"
	"github.com/milp/milp/formulations/spheres"
	"github.com/milp/milp/formulations/tire"
	"github.com/milp/milp/formulations/tsptw"
)

func main() {
	cli.Main("milp",
		cli.Problem(tire.Problem()),
		cli.Problem(mesh.Problem()),
		cli.Problem(tsptw.Problem()),
		cli.Problem(carseq.Problem()),
		cli.Problem(spheres.Problem()),
	)
}

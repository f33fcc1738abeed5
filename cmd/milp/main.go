// Command milp solves, exports and compares mixed-integer programs.
package main

import (
	"os"

	"github.com/milp/milp/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr)) }

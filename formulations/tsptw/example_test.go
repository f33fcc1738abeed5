package tsptw_test

import (
	"fmt"

	"github.com/milp/milp/formulations/tsptw"
)

func ExampleInstance_Validate() {
	var empty tsptw.Instance
	fmt.Println(empty.Validate())
	// Output: there are 0 nodes, and there must be from 1 to 2000
}

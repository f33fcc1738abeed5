package mesh_test

import (
	"fmt"

	"github.com/milp/milp/formulations/mesh"
)

func ExampleInstance_Validate() {
	var empty mesh.Instance
	fmt.Println(empty.Validate())
	// Output: the grid must have from 1 to 1000000 cells
}

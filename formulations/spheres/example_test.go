package spheres_test

import (
	"fmt"

	"github.com/milp/milp/formulations/spheres"
)

func ExampleInstance_Validate() {
	var empty spheres.Instance
	fmt.Println(empty.Validate())
	// Output: the count N is 0, and must be from 1 to 10000
}

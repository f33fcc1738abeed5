package formulations_test

import (
	"errors"
	"fmt"

	"github.com/milp/milp/formulations"
)

func ExampleParams_Ints() {
	params := formulations.Params{"sizes": "3,5,8", "seeds": "1,two"}
	fmt.Println(params.Ints("sizes"))
	_, err := params.Ints("seeds")
	fmt.Println(errors.Is(err, formulations.ErrUsage))
	// Output:
	// [3 5 8] <nil>
	// true
}

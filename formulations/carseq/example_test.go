package carseq_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/milp/milp/formulations/carseq"
)

func ExampleInstance_Validate() {
	var empty carseq.Instance
	fmt.Println(empty.Validate())
	// Output: there are 0 cars to order, and there must be from 1 to 200000
}

// A solution keeps the form that it was read in: class numbers, or identifiers as strings.
func ExampleSolution_UnmarshalJSON() {
	for _, text := range []string{`{"sequence":[1,0],"levels":[2]}`, `{"sequence":["007","12"],"levels":[0,0,1]}`} {
		var s carseq.Solution
		if err := json.Unmarshal([]byte(text), &s); err != nil {
			log.Fatal(err)
		}
		again, err := s.MarshalJSON()
		fmt.Println(s.Sequence, string(again), err)
	}
	// Output:
	// [1 0] {"sequence":[1,0],"levels":[2]} <nil>
	// [007 12] {"sequence":["007","12"],"levels":[0,0,1]} <nil>
}

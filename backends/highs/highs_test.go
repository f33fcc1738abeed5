package highs_test

import (
	"testing"

	"github.com/milp/milp/backends/backendtest"
	"github.com/milp/milp/backends/highs"
)

func TestConformance(t *testing.T) { backendtest.Run(t, highs.New()) }

package cpsat_test

import (
	"testing"

	"github.com/milp/milp/backends/backendtest"
	"github.com/milp/milp/backends/cpsat"
)

func TestConformance(t *testing.T) { backendtest.Run(t, cpsat.New()) }

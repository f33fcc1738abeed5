package scip_test

import (
	"testing"

	"github.com/milp/milp/backends/backendtest"
	"github.com/milp/milp/backends/scip"
)

func TestConformance(t *testing.T) { backendtest.Run(t, scip.New()) }

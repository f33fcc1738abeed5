package scip

import (
	"context"

	"github.com/milp/milp/backends/scip/internal/sciplib"
)

// Install fetches SCIP for this user with pip, unless it is there already, and
// returns the library's path. It is what "milp setup scip" runs.
func Install(ctx context.Context) (string, error) { return sciplib.Wheel.Install(ctx, "") }

// InstallIn is like [Install], into a folder of the caller's choice.
func InstallIn(ctx context.Context, folder string) (string, error) {
	return sciplib.Wheel.Install(ctx, folder)
}

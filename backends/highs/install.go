package highs

import (
	"context"

	"github.com/milp/milp/backends/highs/internal/highslib"
)

// Install fetches HiGHS for this user with pip, unless it is there already, and
// returns the library's path. It is what "milp setup" runs.
func Install(ctx context.Context) (string, error) {
	return highslib.Wheel.Install(ctx, "")
}

// InstallIn is like [Install], into a folder of the caller's choice.
func InstallIn(ctx context.Context, folder string) (string, error) {
	return highslib.Wheel.Install(ctx, folder)
}

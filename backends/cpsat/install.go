package cpsat

import (
	"context"

	"github.com/milp/milp/backends/cpsat/internal/cpsatlib"
	"github.com/milp/milp/backends/internal/wheel"
)

// InstallOptions adjust [InstallWith]. Folder is where the library goes, From is a wheel
// to use in place of a download, and OnProgress hears of the bytes downloaded and their total.
type InstallOptions = wheel.Options

// Install fetches CP-SAT for this user, unless it is there already, and returns the
// library's path. It is what "milp setup cpsat" runs. Google's ortools wheel comes from the
// package index that pip's settings name, and must have a pinned digest. Python is not needed.
func Install(ctx context.Context) (string, error) {
	return InstallWith(ctx, InstallOptions{})
}

// InstallWith is like [Install], with options.
func InstallWith(ctx context.Context, options InstallOptions) (string, error) {
	return cpsatlib.Wheel.Install(ctx, options)
}

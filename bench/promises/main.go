// Command promises runs earlier releases beside today's code, and fails if something
// that a release answered is no longer answered, or is answered differently.
//
//	promises TODAY RELEASE...
//
// Each argument is a build of the command. Run it from the root of the repository.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/milp/milp/internal/parallel"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "promises:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, binaries []string) error {
	if len(binaries) < 2 {
		return errors.New("usage: promises TODAY OLD-RELEASE [OTHER-RELEASES]")
	}
	folder, err := os.MkdirTemp("", "milp-promises-")
	if err != nil {
		return err
	}
	lines, err := commandLines(folder)
	if err != nil {
		return err
	}
	var answered, broken atomic.Int64
	err = parallel.Each(ctx, runtime.GOMAXPROCS(0), len(lines), func(ctx context.Context, i int) error {
		promised, faults := try(ctx, binaries[0], binaries[1:], lines[i])
		if promised {
			answered.Add(1)
		}
		if len(faults) > 0 && ctx.Err() == nil {
			broken.Add(1)
			fmt.Printf("milp %s\n\t%s\n", strings.Join(lines[i], " "), strings.Join(faults, "\n\t"))
		}
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	fmt.Printf("%d command lines, %d answered by a release, %d broken\n", len(lines), answered.Load(), broken.Load())
	if broken.Load() > 0 || answered.Load() == 0 {
		return fmt.Errorf("the promise is not kept; the files are left in %s", folder)
	}
	return os.RemoveAll(folder)
}

// try runs one command line on every build. It reports whether any release answered it,
// and how today's answer falls short of each release's.
func try(ctx context.Context, today string, releases, args []string) (promised bool, faults []string) {
	now := ask(ctx, today, args)
	for _, release := range releases {
		then := ask(ctx, release, args)
		promised = promised || then.answered
		if fault := now.fallsShortOf(then); fault != "" {
			faults = append(faults, filepath.Base(release)+": "+fault)
		}
	}
	return promised, faults
}

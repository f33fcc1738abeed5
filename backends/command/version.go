package command

import (
	"context"
	"fmt"
	"regexp"
	"sync"
	"time"

	"github.com/milp/milp/backends/command/internal/process"
)

// installation says how to find a known solver, and to ask for its version.
type installation struct {
	program, versionFlag string
	// banner captures the version.
	banner *regexp.Regexp
	// debian and homebrew are the names of its packages.
	debian, homebrew string
}

// versions maps the path of each program that has answered to its version.
var versions sync.Map

func (in installation) find() (path, version string, err error) {
	path, err = lookPath(in.program)
	if err != nil {
		return "", "", fmt.Errorf("%w; install it with \"apt-get install %s\" or \"brew install %s\"", err, in.debian, in.homebrew)
	}
	if known, ok := versions.Load(path); ok {
		return path, known.(string), nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	ending, err := process.Run(ctx, process.Command{Path: path, Args: []string{in.versionFlag}})
	if err != nil {
		return "", "", err
	}
	match := in.banner.FindStringSubmatch(ending.Output)
	if match == nil {
		return "", "", fmt.Errorf("%s %s gives no version%s", path, in.versionFlag, lastWords(ending.Output))
	}
	versions.Store(path, match[1])
	return path, match[1], nil
}

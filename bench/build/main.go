// Command build times one case of the modelling benchmark, and prints the seconds
// as JSON. bench/run.py runs each case in a process of its own.
//
//	build milp|hand linopy|queens SIZE
//	build keyed|dense network|plan SIZE
//	build files linopy|queens SIZE FOLDER
package main

import (
	"context"
	"encoding/json"
	"errors"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/internal/native"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/modelfile"
)

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func timed(f func() error) float64 {
	runtime.GC()
	began := time.Now()
	must(f())
	return time.Since(began).Seconds()
}

func main() {
	if len(os.Args) < 4 || models[os.Args[2]] == nil && keyedCases[os.Args[2]] == nil {
		log.Fatal("usage: build milp|hand|files linopy|queens SIZE [FOLDER], or build keyed|dense network|plan SIZE")
	}
	name := os.Args[2]
	size, err := strconv.Atoi(os.Args[3])
	must(err)
	_, err = highs.New().Version()
	must(err)
	seconds := map[string]float64{}
	switch os.Args[1] {
	case "milp":
		seconds["build"] = timed(func() error { return backends.Open(highs.New(), models[name](size)).Load() })
	case "keyed", "dense":
		data := keyedCases[name](size)
		build := map[string]func() *model.Model{"keyed": data.keyed, "dense": data.dense}[os.Args[1]]
		var m *model.Model
		seconds["model"] = timed(func() error { m = build(); return m.Err() })
		seconds["build"] = seconds["model"] + timed(func() error { return backends.Open(highs.New(), m).Load() })
	case "hand":
		seconds["build"] = timed(func() error {
			engine, err := highs.New().NewEngine()
			must(err)
			return engine.Load(arrays[name](size))
		})
	default:
		for _, format := range []string{"mps", "lp"} {
			timeFiles(models[name](size), filepath.Join(os.Args[len(os.Args)-1], name+"."+format), format, seconds)
		}
	}
	must(json.NewEncoder(os.Stdout).Encode(seconds))
}

// timeFiles has both readers read our file, and HiGHS write what it has read.
func timeFiles(m *model.Model, path, format string, seconds map[string]float64) {
	ctx := context.Background()
	seconds["write "+format] = timed(func() error { return modelfile.Write(ctx, path, m, modelfile.WriteOptions{}) })
	seconds["read "+format] = timed(func() error {
		_, _, err := modelfile.Read(ctx, path)
		return err
	})
	api := bindFiles()
	h := api.create()
	defer api.destroy(h)
	api.setOption(h, "output_flag", "false")
	status := func(code int32) error {
		if code < 0 {
			return errors.New("HiGHS failed on " + path)
		}
		return nil
	}
	seconds["HiGHS read "+format] = timed(func() error { return status(api.read(h, path)) })
	must(os.Remove(path))
	seconds["HiGHS write "+format] = timed(func() error { return status(api.write(h, path)) })
	must(os.Remove(path))
}

// fileAPI is HiGHS's own reader and writer, which the backend has no use for.
type fileAPI struct {
	create      func() uintptr
	destroy     func(h uintptr)
	setOption   func(h uintptr, name, value string) int32
	read, write func(h uintptr, path string) int32
}

func bindFiles() (api fileAPI) {
	path, err := highs.New().Library()
	must(err)
	lib, err := native.Open(path)
	must(err)
	lib.Bind(&api.create, "Highs_create")
	lib.Bind(&api.destroy, "Highs_destroy")
	lib.Bind(&api.setOption, "Highs_setStringOptionValue")
	lib.Bind(&api.read, "Highs_readModel")
	lib.Bind(&api.write, "Highs_writeModel")
	must(lib.Err)
	return api
}

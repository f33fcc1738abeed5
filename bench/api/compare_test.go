package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

type module []*types.Package

func (m module) Import(string) (*types.Package, error) { return m[0], nil }

// compile makes a package of each source. The second may import the first.
func compile(t *testing.T, sources ...string) (m module) {
	t.Helper()
	for _, source := range sources {
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, "", source, 0)
		if err != nil {
			t.Fatal(err)
		}
		config := types.Config{Importer: m}
		p, err := config.Check("m/"+file.Name.Name, positions, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		m = append(m, p)
	}
	return m
}

func TestTypesThatMovedBehindAliases(t *testing.T) {
	const moved = `
		type Status string
		const Done Status = "done"
		func (s Status) Final() bool { return true }
		type Options struct { Gap float64; Last Status }
		type Engine interface { Run(o Options) Status }`
	const solve = `
		func Solve(e Engine, f func(o Options)) {}`
	const front = `package front
		import "m/driver"
		type ( Status = driver.Status; Options = driver.Options; Engine = driver.Engine )
		const Done = driver.Done` + solve
	release := compile(t, "package front"+"\n"+moved+solve)
	for _, c := range []struct{ from, to, want string }{
		{"", "", ""},
		{"(o Options)", "(options Options)", ""},
		{"Gap float64", "Gap, Other float64", ""},
		{"Gap float64;", "", "Options.Gap is gone"},
		{"Gap float64", "Gap float32", "Options.Gap was field float64, and is field float32"},
		{"Gap float64", "Gap float64; F func()", "Options as an operand of == is gone"},
		{"Run(o Options) Status", "Run(o Options) Status; Close()", "was Run, and is Close Run"},
		{"Run(o Options)", "Run(o *Options)", "Engine.Run was"},
		{"(s Status)", "(s *Status)", "Status.Final is gone"},
		{`"done"`, `"over"`, "Done was"},
		{"e Engine,", "", "Solve was"},
	} {
		edit := func(source string) string { return strings.Replace(source, c.from, c.to, 1) }
		today := compile(t, edit("package driver\n"+moved), edit(front))
		got := strings.Join(breaks(release, today), "\n")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%q for %q gives %q, want %q", c.to, c.from, got, c.want)
		}
	}
}

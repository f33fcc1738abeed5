package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// variable holds the number of the mutant to run, or 0 for none.
const variable = "MILP_MUTANT"

// schema is a package in which each function starts with a switch over its mutants.
type schema struct {
	name    string
	files   []file
	mutants []*mutant
}

type file struct {
	path, text string
	functions  []function
}

type function struct {
	// start is the offset just after the opening brace.
	start   int
	returns bool
	mutants []*mutant
}

func newSchema(paths []string) (*schema, error) {
	s := &schema{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if err := s.add(path, string(text)); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *schema) add(path, text string) error {
	positions := token.NewFileSet()
	tree, err := parser.ParseFile(positions, path, text, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	offset := func(at token.Pos) int { return positions.Position(at).Offset }
	between := func(from, to token.Pos) string { return text[offset(from):offset(to)] }
	source := func(n ast.Node) string { return between(n.Pos(), n.End()) }
	f := file{path: path, text: text}
	for _, declaration := range tree.Decls {
		declared, ok := declaration.(*ast.FuncDecl)
		if !ok {
			continue
		}
		body := declared.Body
		made := function{start: offset(body.Lbrace) + 1, returns: declared.Type.Results != nil}
		for node := range ast.Preorder(body) {
			for _, e := range editsOf(node, source) {
				m := &mutant{
					number: len(s.mutants) + 1, place: positions.Position(e.from), before: between(e.from, e.to), after: e.text,
					body: between(body.Pos(), e.from) + e.text + between(e.to, body.End()),
				}
				s.mutants, made.mutants = append(s.mutants, m), append(made.mutants, m)
			}
		}
		f.functions = append(f.functions, made)
	}
	s.name, s.files = tree.Name.Name, append(s.files, f)
	return nil
}

func (s *schema) valid() []*mutant {
	return slices.DeleteFunc(slices.Clone(s.mutants), func(m *mutant) bool { return m.invalid })
}

// mutated returns a file's text with the switches. Line directives make the compiler name
// the mutant that an error is in.
func (f file) mutated() string {
	var b strings.Builder
	done := 0
	for _, fn := range f.functions {
		b.WriteString(f.text[done:fn.start])
		done = fn.start
		b.WriteString("\nswitch chosenMutant {\n")
		for _, m := range fn.mutants {
			if m.invalid {
				continue
			}
			fmt.Fprintf(&b, "case %d:\n//line mutant%[1]d.go:1\n%s\n", m.number, m.body)
			if !fn.returns {
				b.WriteString("return\n")
			}
		}
		b.WriteString("//line original.go:1\n}\n")
	}
	return b.String() + f.text[done:]
}

// overlay writes the mutated package to a folder, and returns the file that tells go of it.
func (s *schema) overlay(folder string) (string, error) {
	texts := map[string]string{
		filepath.Join(filepath.Dir(s.files[0].path), "chosen_mutant.go"): fmt.Sprintf(
			"package %s\nimport (\"os\"; \"strconv\")\nvar chosenMutant, _ = strconv.Atoi(os.Getenv(%q))\n", s.name, variable),
	}
	for _, f := range s.files {
		texts[f.path] = f.mutated()
	}
	replace := map[string]string{}
	for path, text := range texts {
		replace[path] = filepath.Join(folder, filepath.Base(path))
		if err := os.WriteFile(replace[path], []byte(text), 0o600); err != nil {
			return "", err
		}
	}
	listing, _ := json.Marshal(map[string]any{"Replace": replace}) // strings always marshal
	path := filepath.Join(folder, "overlay.json")
	return path, os.WriteFile(path, listing, 0o600)
}

var blamed = regexp.MustCompile(`mutant(\d+)\.go:`)

// compile builds a package's tests over the schema, without the mutants that do not compile.
func (s *schema) compile(folder, binary string) error {
	for {
		overlay, err := s.overlay(filepath.Dir(binary))
		if err != nil {
			return err
		}
		mutated := "./" + filepath.Dir(s.files[0].path)
		out, err := exec.Command("go", "test", "-c", "-vet=off", "-gcflags", mutated+"=-e", "-overlay", overlay, "-o", binary, "./"+folder).CombinedOutput()
		if err == nil {
			return nil
		}
		faults := blamed.FindAllSubmatch(out, -1)
		if faults == nil {
			return fmt.Errorf("compiling %s: %w\n%s", folder, err, out)
		}
		for _, fault := range faults {
			number, _ := strconv.Atoi(string(fault[1])) // it has only digits
			s.mutants[number-1].invalid = true
		}
	}
}

// Package nl reads AMPL's .nl files, in text form, and writes the .sol files that
// answer them. AMPL, Pyomo and JuMP call a solver's command through these two.
//
// It takes linear and quadratic models, with abs, min and max of linear parts, and
// special ordered sets from the suffixes sosno and ref. The file has no names, so
// variables are called v0, v1 and so on, and constraints c0, c1 and so on.
package nl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// Problem is a model from an .nl file, with what is needed to answer it.
type Problem struct {
	// Model has the file's variables first, in the file's order.
	Model *model.Model
	// Warnings say what of the file was left out.
	Warnings []string

	vars int
	// rows holds the zero Row for a quadratic constraint.
	rows []model.Row
}

// Read reads a problem, plain or packed by gzip or bzip2. Of several objectives, the
// first counts. Errors call the stream name, and give the line and the cause.
func Read(ctx context.Context, r io.Reader, name string) (*Problem, error) {
	p := &parser{model: model.New(""), defined: map[int]model.Quad{}, suffixes: map[string]map[int]float64{}, seen: map[string]bool{}}
	if err := p.load(textin.NewScanner(ctx, r, name)); err != nil {
		return nil, err
	}
	p.readHeader()
	for p.err == nil && p.read < len(p.lines) {
		p.segment()
		p.fail(cmp.Or(ctx.Err(), p.model.Err()))
	}
	if p.err != nil {
		return nil, textin.Errorf(name, p.lineNumber, "%w", p.err)
	}
	problem, err := p.problem()
	if err != nil {
		return nil, textin.Errorf(name, 0, "%w", err)
	}
	if p.objectives > 1 {
		problem.Warnings = []string{fmt.Sprintf("%s: of the %d objectives, only the first counts", name, p.objectives)}
	}
	return problem, nil
}

// parser keeps its first error, after which every read gives zeros.
type parser struct {
	lines            []line
	read, lineNumber int
	// fields is what is left of the current line.
	fields []string
	err    error

	header
	model     *model.Model
	rows      []row
	objective model.Quad
	maximize  bool
	defined   map[int]model.Quad
	// suffixes holds the values that each suffix gives to variables.
	suffixes map[string]map[int]float64
	// seen holds the segments that have come, such as "b" and "C3".
	seen map[string]bool
	// terms counts the linear terms read, against those that the header promises.
	terms int
}

type line struct {
	number int
	text   string
}

type row struct {
	body         model.Quad
	lower, upper float64
}

// load takes all the lines first, so that their number can bound the header's counts.
func (p *parser) load(in *textin.Scanner) error {
	for in.Scan() {
		text, _, _ := strings.Cut(string(in.Bytes()), "#")
		text = strings.TrimSpace(text)
		if len(p.lines) == 0 && strings.HasPrefix(text, "b") {
			return in.Errorf("this .nl file is binary, and only the text form is supported; in AMPL, write it with the prefix g, as in write gmodel")
		}
		if text != "" {
			p.lines = append(p.lines, line{in.Line(), text})
		}
	}
	return in.Err()
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

// nextLine moves on a line, which it returns whole as well as in p.fields.
func (p *parser) nextLine() string {
	if p.read == len(p.lines) {
		p.fail(errors.New("the file ends early: it is cut short"))
	}
	if p.err != nil {
		p.fields = nil
		return "?"
	}
	l := p.lines[p.read]
	p.read++
	p.lineNumber = l.number
	p.fields = strings.Fields(l.text)
	return l.text
}

// nextKey moves on to a line that starts with a letter, and returns the letter.
func (p *parser) nextKey() byte {
	text := p.nextLine()
	p.fields = strings.Fields(text[1:])
	return text[0]
}

func (p *parser) word() string {
	if len(p.fields) == 0 {
		p.fail(errors.New("the line has too few values"))
		return ""
	}
	word := p.fields[0]
	p.fields = p.fields[1:]
	return word
}

// index reads a whole number from 0 up to, but not including, limit.
func (p *parser) index(limit int) int {
	word := p.word()
	n, err := strconv.Atoi(word)
	if err != nil || n < 0 || n >= limit {
		p.fail(fmt.Errorf("expected a whole number below %d, and found %s", limit, textin.Quote(word)))
		return 0
	}
	return n
}

// count reads a number of items, each of which takes at least one line of the file.
func (p *parser) count() int { return p.index(len(p.lines) + 1) }

func (p *parser) number() float64 {
	word := p.word()
	x, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(x) {
		p.fail(fmt.Errorf("%s is not a number", textin.Quote(word)))
		return 0
	}
	return x
}

// problem puts together what the segments gave.
func (p *parser) problem() (*Problem, error) {
	hasBounds, hasRanges := p.seen["b"] || p.vars == 0, p.seen["r"] || len(p.rows) == 0
	if !hasBounds || !hasRanges || p.terms < p.promisedTerms {
		return nil, errors.New("the file lacks bounds or coefficients that its header promises: it is cut short")
	}
	problem := &Problem{Model: p.model, vars: p.vars}
	for i, r := range p.rows {
		problem.rows = append(problem.rows, modeltext.AddRow(p.model, fmt.Sprint("c", i), r.body, r.lower, r.upper))
	}
	if p.maximize {
		p.model.MaximizeQuad(p.objective)
	} else {
		p.model.MinimizeQuad(p.objective)
	}
	p.addSets()
	return problem, p.model.Err()
}

package mesh

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// ReadFile reads the file at a path, like [Read].
func ReadFile(ctx context.Context, path string) (*Instance, error) {
	return textin.ReadFile(ctx, path, Read)
}

// Read reads OPL data, which errors call name: n columns, m rows, and the matrices
// Ha, Ca, Hp and Cp. The instance has the threshold 2, and the report's alpha of 0.49.
func Read(ctx context.Context, r io.Reader, name string) (*Instance, error) {
	lines, err := textin.ReadLines(ctx, r, name)
	if err != nil {
		return nil, err
	}
	p := &parser{lines: lines, token: lines[0]}
	in := &Instance{Threshold: defaultThreshold, Alpha: defaultAlpha}
	// size holds the rows and columns, as m and n give them or else the first matrix.
	var size [2]int
	var starts [4][]textin.Line
	seen := map[string]bool{}
	for p.next(); p.token.Text != ""; {
		at, word := p.token, strings.ToLower(p.token.Text)
		k := slices.IndexFunc(matrixNames[:], func(name string) bool { return strings.EqualFold(name, word) })
		if k < 0 && word != "m" && word != "n" {
			return nil, p.expected("n, m, Ha, Ca, Hp or Cp")
		}
		if seen[word] {
			return nil, at.Errorf("%s is given twice", at.Text)
		}
		seen[word] = true
		p.next()
		if !p.accept("=") {
			return nil, p.expected("= after " + at.Text)
		}
		if k >= 0 {
			*in.matrices()[k], starts[k], err = p.matrix(k)
		} else {
			size[strings.Index("mn", word)], err = p.token.Int(word, 1, maxCells)
			p.next()
		}
		if err == nil && size[0]*size[1] > maxCells {
			err = at.Errorf("%d rows of %d columns are past the limit of %d cells", size[0], size[1], maxCells)
		}
		if err != nil {
			return nil, err
		}
		p.accept(";")
	}
	// Some of the course's own files have n for the rows and m for the columns.
	if len(in.Ha) > 0 && size == [2]int{len(in.Ha[0]), len(in.Ha)} {
		size[0], size[1] = size[1], size[0]
	}
	for k, matrix := range in.matrices() {
		if err := checkShape(name, matrixNames[k], *matrix, starts[k], &size); err != nil {
			return nil, err
		}
	}
	return in, nil
}

func checkShape(file, name string, matrix [][]float64, starts []textin.Line, size *[2]int) error {
	if len(matrix) == 0 {
		return textin.Errorf(file, 0, "the matrix %s is missing, or empty", name)
	}
	for d, found := range [...]int{len(matrix), max(len(matrix[0]), 1)} {
		if size[d] == 0 {
			size[d] = found
		}
	}
	if len(matrix) != size[0] {
		return starts[0].Errorf("%s has %d rows, and m is %d", name, len(matrix), size[0])
	}
	for i, row := range matrix {
		if len(row) == size[1] {
			continue
		}
		hint := ""
		if len(row) == 2*size[1] {
			hint = "; commas separate values here, so decimals need a point"
		}
		return starts[i].Errorf("row %d of %s has %d values, and n is %d%s", i+1, name, len(row), size[1], hint)
	}
	return nil
}

// parser holds the current token, which is empty at the end.
type parser struct {
	lines     []textin.Line
	rest      string
	token     textin.Line
	inComment bool
}

func (p *parser) next() {
	for {
		if p.inComment {
			var closed bool
			_, p.rest, closed = strings.Cut(p.rest, "*/")
			p.inComment = !closed
		}
		switch p.rest = strings.TrimLeft(p.rest, " \t"); {
		case strings.HasPrefix(p.rest, "/*"):
			p.rest, p.inComment = p.rest[2:], true
		case p.rest != "" && p.rest[0] != '#' && !strings.HasPrefix(p.rest, "//"):
			size := 1
			if !strings.ContainsAny(p.rest[:1], "[],;=") {
				size += strings.IndexAny(p.rest[1:min(len(p.rest), 400)]+" ", " \t[],;=/#")
			}
			p.token.Text, p.rest = p.rest[:size], p.rest[size:]
			return
		case len(p.lines) == 0:
			p.token.Text = ""
			return
		default:
			p.token, p.rest, p.lines = p.lines[0], p.lines[0].Text, p.lines[1:]
		}
	}
}

func (p *parser) accept(text string) bool {
	if p.token.Text != text {
		return false
	}
	p.next()
	return true
}

func (p *parser) expected(what string) error {
	if p.token.Text == "" {
		return p.token.Errorf("expected %s, but the file ends", what)
	}
	return p.token.Errorf("expected %s, and found %s", what, textin.Quote(p.token.Text))
}

// matrix returns the matrix numbered k, and where each of its rows starts.
func (p *parser) matrix(k int) (rows [][]float64, starts []textin.Line, err error) {
	if !p.accept("[") {
		return nil, nil, p.expected("[ to start " + matrixNames[k])
	}
	for cells := 0; !p.accept("]"); p.accept(",") {
		starts = append(starts, p.token)
		if !p.accept("[") {
			return nil, nil, p.expected(fmt.Sprintf("[ to start row %d of %s", len(starts), matrixNames[k]))
		}
		var row []float64
		for ; !p.accept("]"); p.accept(",") {
			x, ok := textin.ParseNumber([]byte(p.token.Text))
			if fault := checkValue(k, x); !ok || fault != nil {
				place := fmt.Sprintf("%s in row %d, column %d", matrixNames[k], len(starts), len(row)+1)
				if !ok {
					return nil, nil, p.expected("a number for " + place)
				}
				return nil, nil, p.token.Errorf("%s %w", place, fault)
			}
			cells++
			if cells > maxCells {
				return nil, nil, p.token.Errorf("%s is past the limit of %d cells", matrixNames[k], maxCells)
			}
			row = append(row, x)
			p.next()
		}
		rows = append(rows, row)
	}
	return rows, starts, nil
}

package mps

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// ReadOptions adjust [Read].
type ReadOptions struct {
	// File is what errors and warnings call the input.
	File string
	// Warn, if set, hears where the file leans on a rule that solvers dispute.
	Warn func(message string)
}

// Read reads free or fixed MPS, plain or packed by gzip or bzip2. Errors give the line and cause.
func Read(ctx context.Context, r io.Reader, options ReadOptions) (*model.Model, error) {
	p := &parser{
		warn: modeltext.Warner{File: options.File, Report: options.Warn},
		seen: map[string]bool{}, setNames: map[string]string{}, column: -1,
	}
	in := textin.NewScanner(ctx, r, options.File)
	err := p.parse(in)
	if err != nil {
		err = textin.Errorf(options.File, p.at, "%w", err)
	}
	if err := cmp.Or(p.repeatedName(), err, in.Err()); err != nil {
		return nil, err
	}
	if p.section != "ENDATA" {
		return nil, in.Errorf("the file ends without ENDATA: it is cut short, or is not MPS")
	}
	if err := p.finish(); err != nil {
		return nil, err
	}
	return p.draft.Build(options.File)
}

type parser struct {
	// at is the number of the line being read.
	at    int
	warn  modeltext.Warner
	draft modeltext.Draft

	section string
	// record reads one line of the section. If it fails it has changed nothing.
	record func(fields [][]byte) error
	seen   map[string]bool
	fields [][]byte
	// spaced says that a name with a space has shown the file to be fixed MPS.
	spaced bool

	objective, wantedObjective []byte
	objectiveState             rowState
	rows                       []rowState
	widths                     []width
	column                     int
	integer                    bool
	setNames                   map[string]string
	// lastSet is the set name of the line before, in this section.
	lastSet string
	// inSet says that the columns are between the markers of a set.
	inSet bool
	// setLabel is the word that the members of the last set may start with.
	setLabel string
	// setsLine is where the section of sets began.
	setsLine int
	// products holds the entries of the quadratic section, to tell its triangles.
	products map[[2]int]float64
	// quadRow is the row that the section belongs to, and rowProducts holds its entries.
	quadRow     int
	rowProducts map[[2]int]float64
	// awaitsResult says that the last function has not yet named its variable.
	awaitsResult bool
	origin       origin
}

// shortened reads what is left of a line without its remark.
func (p *parser) shortened(line []byte) error {
	p.fields = bytes.FieldsFunc(line, func(r rune) bool { return r <= ' ' })
	return p.line(line)
}

// line reads a line, whose fields are in p.fields.
func (p *parser) line(line []byte) error {
	switch {
	case len(p.fields) == 0:
		return nil
	case line[0] == '*':
		p.comment(line)
		return nil
	case p.section == "ENDATA":
		return p.trailer()
	case line[0] <= ' ' && p.section == "GENCONS" && p.draft.ColumnNames.Find(p.fields[0]) >= 0:
		// An operand stands alone on its line, and may have a section's name.
	case line[0] != ' ' && line[0] != '\t' || p.record == nil || len(p.fields) == 1:
		if isHeader, err := p.header(line); isHeader {
			return err
		}
	}
	if p.record == nil {
		if bare, remark := withoutRemark(line); remark {
			return p.shortened(bare)
		}
		return fmt.Errorf("expected an MPS section such as NAME or ROWS, and found %s", textin.Quote(p.fields[0]))
	}
	if p.continuesColumn(line) {
		return nil
	}
	if p.spaced {
		if fixed := splitFixed(line); fixed != nil && p.record(fixed) == nil {
			return nil
		}
	}
	err := p.record(p.fields)
	if err != nil {
		// A name may start with $ too, so a remark is what does not read otherwise.
		if bare, remark := withoutRemark(line); remark {
			return p.shortened(bare)
		}
		if fixed := splitFixed(line); fixed != nil && p.record(fixed) == nil {
			p.spaced = true
			return nil
		}
		if len(p.fields) == 1 && line[0] > ' ' {
			return fmt.Errorf("unknown section %s", textin.Quote(p.fields[0]))
		}
	}
	return err
}

// continuesColumn reads a line of fixed MPS whose name field is blank, which stands
// for the column of the line above. It reports whether the line was one.
func (p *parser) continuesColumn(line []byte) bool {
	const blankName = "              "
	if !bytes.HasPrefix(line, []byte(blankName)) || p.section != "COLUMNS" || p.column < 0 {
		return false
	}
	fixed := splitFixed(line)
	if len(fixed) == 0 {
		return false
	}
	return p.entries(append([][]byte{p.draft.ColumnNames.Name(p.column)}, fixed...)) == nil
}

// withoutRemark cuts a line at its last field that starts with $. The rest may
// hold further such fields, which are cut in turn up to the most that a record has.
func withoutRemark(line []byte) (bare []byte, found bool) {
	const mostFields = 12
	for i, fields := 0, 0; i < len(line) && fields < mostFields; i++ {
		if line[i] > ' ' && (i == 0 || line[i-1] <= ' ') {
			// An indented first field is a name, unless it is the $ alone.
			fields++
			if line[i] == '$' && (fields > 1 || i == 0 || i+1 == len(line) || line[i+1] <= ' ') {
				bare, found = line[:i], true
			}
		}
	}
	return bare, found
}

// trailer passes over a line after ENDATA, unless that would drop part of a model.
func (p *parser) trailer() error {
	switch word := string(p.fields[0]); word {
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "SOS", "INDICATORS", "OBJSENSE", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "GENCONS":
		if len(p.fields) <= 2 {
			return fmt.Errorf("section %s follows ENDATA, where solvers would not see it; a file holds one model, and ENDATA comes last", word)
		}
	}
	p.warn.Warnf(p.at, "the text after ENDATA is ignored")
	return nil
}

// splitFixed returns the filled fields of a line that keeps to the fixed
// columns, or else nil.
func splitFixed(line []byte) [][]byte {
	var fields [][]byte
	at := 0
	for _, span := range [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {len(line), len(line)}} {
		from, to := min(max(span[0], at), len(line)), min(max(span[1], at), len(line))
		if len(bytes.TrimSpace(line[at:from])) > 0 {
			return nil
		}
		if field := bytes.TrimSpace(line[from:to]); len(field) > 0 {
			fields = append(fields, field)
		}
		at = to
	}
	return fields
}

// header starts a section, if the line names one. Free MPS may start data in the
// first column too, so a keyword followed by data is a name.
func (p *parser) header(line []byte) (bool, error) {
	word, rest := strings.ToUpper(string(p.fields[0])), p.fields[1:]
	var record func([][]byte) error
	switch word {
	case "NAME":
		if p.seen["ROWS"] {
			return false, nil
		}
		p.draft.Name = string(bytes.TrimSpace(bytes.TrimSpace(line)[len(p.fields[0]):]))
		rest = nil
	case "OBJSENSE", "OBJSENCE":
		record = p.sense
	case "OBJNAME":
		record = p.objectiveName
	case "ROWS", "LAZYCONS", "USERCUTS":
		record = p.row
	case "COLUMNS":
		record = p.entries
	case "RHS":
		record = p.rightHandSide
	case "RANGES":
		record = p.rangeWidth
	case "BOUNDS":
		record = p.bound
	case "SOS", "SETS":
		record = p.set
	case "INDICATORS":
		record = p.indicator
	case "GENCONS":
		record = p.function
	case "ENDATA":
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX":
		if bare, remark := withoutRemark(line); remark && (len(rest) != 1 || !bytes.Equal(rest[0], p.objective)) {
			return true, p.shortened(bare)
		}
		return true, p.beginProducts(word, bytes.TrimSpace(bytes.TrimSpace(line)[len(word):]))
	case "CSECTION":
		return true, errors.New("section CSECTION holds cones, which are not supported in this form: write each as a QCMATRIX")
	case "PWLOBJ", "PWLNAM", "PWLCON":
		return true, fmt.Errorf("section %s holds piecewise-linear functions, which are not supported in this form: write each as PWL under GENCONS", word)
	default:
		return false, nil
	}
	if len(rest) > 1 || len(rest) == 1 && (!strings.HasPrefix(word, "OBJ") || rest[0][0] == '$') {
		return false, nil
	}
	if p.seen[word] {
		return true, fmt.Errorf("a second %s section", word)
	}
	if word == "ENDATA" && !p.seen["ROWS"] {
		return true, errors.New("the file has no ROWS section")
	}
	if word == "LAZYCONS" || word == "USERCUTS" {
		p.warn.Warnf(p.at, "the rows of %s are read as ordinary rows", word)
	}
	if word == "SOS" || word == "SETS" {
		p.setsLine = p.at
	}
	p.section = word
	p.record = record
	p.seen[word] = true
	p.lastSet = ""
	if len(rest) == 1 {
		p.warn.Warnf(p.at, "%s has its value on the same line, which some solvers ignore or refuse", word)
		return true, record(rest)
	}
	return true, nil
}

func (p *parser) sense(fields [][]byte) error {
	switch word := strings.ToUpper(string(bytes.Join(fields, []byte(" ")))); word {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		p.draft.Maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
		p.draft.Maximize = false
	default:
		return fmt.Errorf("the objective sense is %s, not MAX or MIN", textin.Quote(word))
	}
	return nil
}

func (p *parser) objectiveName(fields [][]byte) error {
	if len(fields) != 1 || p.seen["ROWS"] {
		return errors.New("OBJNAME takes one row name, and comes before ROWS")
	}
	p.wantedObjective = bytes.Clone(fields[0])
	return nil
}

func number(field []byte) (float64, error) {
	x, ok := textin.ParseNumber(field)
	if !ok {
		return 0, fmt.Errorf("%s is not a finite number", textin.Quote(field))
	}
	return x, nil
}

// limit reads a number that may be infinite.
func limit(field []byte) (float64, error) {
	x, err := number(field)
	if err != nil {
		switch strings.ToLower(string(field)) {
		case "inf", "+inf", "infinity", "+infinity":
			return model.Inf, nil
		case "-inf", "-infinity":
			return -model.Inf, nil
		}
	}
	return modeltext.Bound(x), err
}

package mps

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// In Gurobi's GENCONS section, a function starts with its keyword and its name. Then
// come its result and its operands, one on a line. PWL has "x y", and then the points.

var errNoResult = errors.New("the function has no variable for its result")

func (p *parser) lastFunction() *modeltext.Function {
	return &p.draft.Functions[len(p.draft.Functions)-1]
}

func (p *parser) function(fields [][]byte) error {
	op, isKeyword := modeltext.FunctionOp(string(fields[0]))
	isColumn := p.draft.ColumnNames.Find(fields[0]) >= 0
	_, isNumber := textin.ParseNumber(fields[0])
	isOperand := isColumn && (len(fields) == 1 || p.awaitsResult)
	switch {
	case isKeyword && !isOperand:
		return p.beginFunction(op, fields[1:])
	case len(p.draft.Functions) == 0, len(fields) > 1 && !isColumn && !isNumber && !p.awaitsResult:
		return fmt.Errorf("the function is %s; only %s are supported", textin.Quote(fields[0]), modeltext.FunctionsKnown)
	case p.lastFunction().Op == model.OpPiecewise:
		return p.breakpoint(p.lastFunction(), fields)
	}
	return p.operand(p.lastFunction(), fields)
}

func (p *parser) beginFunction(op model.Op, rest [][]byte) error {
	if p.awaitsResult {
		return errNoResult
	}
	if len(rest) > 1 {
		return errors.New("a function starts with its keyword and one name")
	}
	f := modeltext.Function{Op: op, Line: p.at}
	if len(rest) == 1 {
		f.Name = string(rest[0])
	}
	p.draft.Functions = append(p.draft.Functions, f)
	p.awaitsResult = true
	return nil
}

func (p *parser) operand(f *modeltext.Function, fields [][]byte) error {
	if len(fields) != 1 {
		return fmt.Errorf("%s has one operand on each line", f.Keyword())
	}
	j, err := p.findColumn(fields[0])
	value, isNumber := textin.ParseNumber(fields[0])
	switch {
	case err == nil && p.awaitsResult:
		f.Result = j
		p.awaitsResult = false
	case err == nil:
		f.Columns = append(f.Columns, j)
	case isNumber && !p.awaitsResult && (f.Op == model.OpMax || f.Op == model.OpMin):
		f.Constants = append(f.Constants, value)
	default:
		return err
	}
	return nil
}

func (p *parser) breakpoint(f *modeltext.Function, fields [][]byte) error {
	if len(fields) != 2 {
		return errors.New("PWL has a line with the columns x and y, and then the two numbers of a point on each line")
	}
	if p.awaitsResult {
		x, errX := p.findColumn(fields[0])
		y, errY := p.findColumn(fields[1])
		if err := cmp.Or(errX, errY); err != nil {
			return err
		}
		f.Columns, f.Result = []int{x}, y
		p.awaitsResult = false
		return nil
	}
	x, errX := number(fields[0])
	y, errY := number(fields[1])
	if err := cmp.Or(errX, errY); err != nil {
		return err
	}
	f.X = append(f.X, x)
	f.Y = append(f.Y, y)
	return nil
}

// functions writes its fields apart by spaces alone, as the section has no fixed columns.
func (w *writer) functions() {
	for k, g := range w.a.Generals {
		if k == 0 {
			w.Line("GENCONS")
		}
		f, _ := modeltext.AsFunction(g) // Write has expanded the others
		w.Line(fmt.Sprintf(" %s %s", f.Keyword(), w.rows.General(k)))
		if f.Op == model.OpPiecewise {
			w.Line(fmt.Sprintf("    %s  %s", w.vars.At(f.Columns[0]), w.vars.At(f.Result)))
			for i, x := range f.X {
				w.Line(fmt.Sprintf("    %s  %s", modeltext.AppendNumber(nil, x), modeltext.AppendNumber(nil, f.Y[i])))
			}
			continue
		}
		for _, j := range append([]int{f.Result}, f.Columns...) {
			w.Line("    " + string(w.vars.At(j)))
		}
		for _, constant := range f.Constants {
			w.Line("    " + string(w.number(constant)))
		}
	}
}

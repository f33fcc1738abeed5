package lp

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// function reads "name: y = MAX ( a , b , 3 )" or "name: y = PWL ( x ) : (0, 0) (1, 2)".
// Brackets and commas are legal in names, so after the = it works on the bare text.
func (p *parser) function() (err error) {
	f := modeltext.Function{Line: p.in.Line()}
	if p.kind == labelToken {
		f.Name = string(p.text)
		p.next()
	}
	if p.kind == nameToken && p.text[0] == '(' {
		return errors.New("these options belong to a nonlinear function; only " + modeltext.FunctionsKnown + " are supported")
	}
	if p.kind != nameToken {
		return p.expected("a variable")
	}
	f.Result = p.column()
	if p.kind != relationToken || p.value != 0 {
		return p.expected("=")
	}
	if f.Op, err = p.functionName(); err != nil {
		return err
	}
	if err := p.operands(&f); err != nil {
		return err
	}
	if f.Op == model.OpPiecewise {
		if err := p.breakpoints(&f); err != nil {
			return err
		}
	}
	p.draft.Functions = append(p.draft.Functions, f)
	p.next()
	return nil
}

func (p *parser) functionName() (model.Op, error) {
	p.peek()
	size := bytes.IndexAny(p.rest, " \t(")
	if size < 0 {
		size = len(p.rest)
	}
	p.take(nameToken, size, 0)
	op, known := modeltext.FunctionOp(string(p.text))
	if !known {
		return "", fmt.Errorf("the function is %s; only %s are supported", textin.Quote(p.text), modeltext.FunctionsKnown)
	}
	return op, nil
}

func (p *parser) operands(f *modeltext.Function) error {
	if !p.accept('(') {
		return fmt.Errorf("expected ( after %s", f.Keyword())
	}
	for more := true; more; more = p.accept(',') {
		text := p.operand()
		value, isNumber := textin.ParseNumber(text)
		switch {
		case len(text) == 0:
			return fmt.Errorf("an operand of %s is missing", f.Keyword())
		case isNumber && f.Op != model.OpMax && f.Op != model.OpMin:
			return fmt.Errorf("%s takes variables, and not the number %s", f.Keyword(), text)
		case isNumber:
			f.Constants = append(f.Constants, value)
		case bytes.ContainsAny(text, "+-*^") && p.draft.ColumnNames.Find(text) < 0:
			return fmt.Errorf("%s takes variables, and not the expression %s", f.Keyword(), textin.Quote(text))
		default:
			j, _ := p.draft.Column(text, p.in.Line())
			f.Columns = append(f.Columns, j)
		}
	}
	if !p.accept(')') {
		return fmt.Errorf("expected , or ) after an operand of %s", f.Keyword())
	}
	return nil
}

func (p *parser) breakpoints(f *modeltext.Function) error {
	errForm := errors.New("PWL ( x ) is followed by a colon, and then by points such as (0, 1.5)")
	if !p.accept(':') {
		return errForm
	}
	for p.accept('(') {
		x, hasX := textin.ParseNumber(p.operand())
		hasComma := p.accept(',')
		y, hasY := textin.ParseNumber(p.operand())
		if !hasX || !hasComma || !hasY || !p.accept(')') {
			return errForm
		}
		f.X = append(f.X, x)
		f.Y = append(f.Y, y)
	}
	return nil
}

// operand takes a word if that is a variable, and otherwise the text up to a space
// or to a comma or closing bracket that is not within brackets of its own.
func (p *parser) operand() []byte {
	p.peek()
	word := p.rest
	if end := bytes.IndexAny(word, " \t"); end >= 0 {
		word = word[:end]
	}
	if p.draft.ColumnNames.Find(word) < 0 {
		word = word[:operandLength(word)]
	}
	p.take(nameToken, len(word), 0)
	return word
}

func operandLength(word []byte) int {
	depth := 0
	for i, c := range word {
		switch {
		case c == '(' || c == '[':
			depth++
		case depth == 0 && (c == ',' || c == ')'):
			return i
		case c == ')' || c == ']':
			depth--
		}
	}
	return len(word)
}

// accept takes the next character if it is c.
func (l *lexer) accept(c byte) bool {
	if !l.peek() || l.rest[0] != c {
		return false
	}
	l.take(otherToken, 1, 0)
	return true
}

// peek is like skip, but remembers for the next token whether it starts a line.
func (l *lexer) peek() bool {
	more := l.skip()
	if !more {
		l.rest = nil
	}
	l.peeked = true
	return more
}

func (w *writer) functions() {
	for k, g := range w.a.Generals {
		if k == 0 {
			w.Line("General Constraints")
		}
		f, _ := modeltext.AsFunction(g) // Write has expanded the others
		w.begin(w.rows.General(k))
		w.wrap()
		w.name(f.Result)
		w.word(" = " + f.Keyword() + " (")
		for i, j := range f.Columns {
			if i > 0 {
				w.word(" ,")
			}
			w.wrap()
			w.name(j)
		}
		for _, constant := range f.Constants {
			w.word(" ,")
			w.number(constant)
		}
		w.word(" )")
		if f.Op == model.OpPiecewise {
			w.word(" :")
		}
		for i, x := range f.X {
			w.wrap()
			w.word(fmt.Sprintf(" (%s, %s)", modeltext.AppendNumber(nil, x), modeltext.AppendNumber(nil, f.Y[i])))
		}
		w.Line("")
	}
}

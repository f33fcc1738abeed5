package modeltext

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"runtime"
	"strconv"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// Infinity is the size from which both formats take a bound to be absent.
const Infinity = 1e30

// FlipNotice is what a portable file says if it came from a maximisation.
const FlipNotice = "the objective is negated to make a minimisation: flip the sign of its value"

// Output buffers a file's text and keeps the first error.
type Output struct {
	ctx context.Context
	w   io.Writer
	// Text is what has not been written yet. Writers append to it.
	Text []byte
	Err  error
}

const flushAt = 256 << 10

// NewOutput returns an Output that stops writing when ctx ends.
func NewOutput(ctx context.Context, w io.Writer) *Output { return &Output{ctx: ctx, w: w} }

// Line appends text and ends the line.
func (o *Output) Line(text string) {
	if text != "" {
		o.Text = append(o.Text, text...)
	}
	o.Text = append(o.Text, '\n')
	if len(o.Text) >= flushAt && o.w != nil {
		_ = o.Flush() // Err keeps it
	}
}

// Flush writes what is buffered, and returns the first error so far.
func (o *Output) Flush() error {
	o.write(o.Text)
	o.Text = o.Text[:0]
	return o.Err
}

func (o *Output) write(text []byte) {
	if o.Err == nil {
		o.Err = o.ctx.Err()
	}
	if o.Err == nil {
		_, o.Err = o.w.Write(text)
	}
}

// InParts has fill write items from 0 up to count, in runs that are formatted on
// several cores and written in order. size is about the number of fields in all.
func (o *Output) InParts(count, size int, fill func(part *Output, from, to int)) {
	const fieldsPerPart, mostWorkers = 1 << 13, 4
	parts := min(count, size/fieldsPerPart)
	workers := min(runtime.GOMAXPROCS(0), parts, mostWorkers)
	if workers < 2 {
		fill(o, 0, count)
		return
	}
	_ = o.Flush() // Err keeps it
	// Parts are begun well ahead, so that no core waits for another's turn.
	const ahead = 16
	type job struct {
		part     Output
		from, to int
		done     chan struct{}
	}
	jobs, queue := make([]job, ahead), make(chan *job, ahead)
	defer close(queue)
	for range workers {
		go func() {
			for j := range queue {
				fill(&j.part, j.from, j.to)
				close(j.done)
			}
		}()
	}
	for k := range parts + ahead {
		j := &jobs[k%ahead]
		if j.done != nil {
			<-j.done
			o.Err = cmp.Or(o.Err, j.part.Err)
			j.done = nil
			o.write(j.part.Text)
		}
		if k < parts && o.Err == nil {
			j.part.Text = j.part.Text[:0]
			j.from = count * k / parts
			j.to = count * (k + 1) / parts
			j.done = make(chan struct{})
			queue <- j
		}
	}
}

// AppendNumber appends the shortest text that reads back as x.
func AppendNumber(dst []byte, x float64) []byte {
	if digit := int(x); x >= 0 && x <= 9 && float64(digit) == x {
		return append(dst, '0'+byte(digit))
	}
	if math.Abs(x) < 1e11 && x == math.Trunc(x) {
		return strconv.AppendInt(dst, int64(x), 10)
	}
	if math.IsInf(x, 0) {
		x = math.Copysign(Infinity, x)
	}
	return strconv.AppendFloat(dst, x, 'g', -1, 64)
}

// Bound returns x, or an infinity if x stands for one.
func Bound(x float64) float64 {
	if math.Abs(x) >= Infinity {
		return math.Copysign(model.Inf, x)
	}
	return x
}

// Writable returns the model to write for m: without what was removed from it,
// and made [Portable] if that is asked for.
func Writable(m *model.Model, portable bool) (*model.Model, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	m = m.Compact()
	for _, r := range m.Arrays().QuadRows {
		for _, t := range r.Expr.Terms() {
			if math.IsInf(2*t.Coef, 0) {
				return nil, fmt.Errorf("row %s: twice the coefficient of %v * %v %w", r.Name, t.X, t.Y, model.ErrNumber)
			}
		}
	}
	for _, q := range m.Arrays().Quadratic {
		if math.IsInf(2*q.Coef, 0) {
			return nil, fmt.Errorf("twice the coefficient of %v * %v, which files hold, %w", m.Var(int(q.I)), m.Var(int(q.J)), model.ErrNumber)
		}
	}
	if portable {
		return Portable(m)
	}
	return m, nil
}

// AppearInOrder reports whether a reader meets all variables in their order, in an
// objective with the first variable and the nonzero costs, and then in the rows.
func AppearInOrder(a model.Arrays) bool {
	next := 0
	for j, cost := range a.Cost {
		if cost != 0 || j == 0 {
			if j > next {
				return false
			}
			next++
		}
	}
	for _, j := range a.Index {
		if int(j) > next {
			return false
		}
		next = max(next, int(j)+1)
	}
	return next == len(a.Cost)
}

// Portable returns a copy of m that every reader takes alike: plain rows, whole
// bounds on integers, and a minimisation whose constant is on a fixed column.
func Portable(m *model.Model) (*model.Model, error) {
	low, err := linearize.Lower(m)
	if err != nil {
		return nil, err
	}
	p := low.Clone()
	objective := p.QuadObjective()
	if p.Arrays().Maximize {
		objective = objective.Times(-1)
	}
	if c := objective.Linear().Constant(); c != 0 {
		objective = objective.PlusLinear(model.Const(-c).PlusTerm(c, p.Continuous("constant", 1, 1)))
	}
	p.MinimizeQuad(objective)
	a := p.Arrays()
	for j, kind := range a.Kind {
		lower, upper := a.Lower[j], a.Upper[j]
		if kind == model.Integer {
			lower, upper = math.Ceil(lower-1e-9), math.Floor(upper+1e-9)
		}
		if lower > upper {
			// Crossed bounds are a read error to some solvers; a row is not.
			p.Add("crossed_bounds", p.Var(j).LE(upper), j)
			upper = lower
		}
		p.SetBounds(p.Var(j), lower, upper)
	}
	return p, p.Err()
}

// SplitRows returns m, or a copy in which each row or indicator whose bounds
// need it is two one-sided ones. So is every quadratic row with a range.
func SplitRows(m *model.Model, need func(lower, upper float64) bool) *model.Model {
	a, out := m.Arrays(), m
	own := func() {
		if out == m {
			out = m.Clone()
		}
	}
	for i, lower := range a.RowLower {
		if upper := a.RowUpper[i]; need(lower, upper) {
			own()
			out.SetRowBounds(m.Row(i), lower, model.Inf)
			out.Add(m.RowName(m.Row(i))+"_upper", m.Constraint(m.Row(i)).Expr.LE(upper))
		}
	}
	if len(a.Indicators)+len(a.QuadRows) == 0 {
		return out
	}
	own()
	out.DropSpecial()
	for _, s := range m.Sets() {
		out.AddSOS(s)
	}
	for _, g := range a.Generals {
		out.Require(g.Name, g)
	}
	for _, r := range a.QuadRows {
		if r.Lower != r.Upper && !math.IsInf(r.Lower, 0) && !math.IsInf(r.Upper, 0) {
			out.AddQuad(r.Name+"_upper", r.Expr.LE(r.Upper))
			r.Upper = model.Inf
		}
		out.AddQuad(r.Name, r)
	}
	for _, c := range m.Indicators() {
		if need(c.Then.Lower, c.Then.Upper) {
			out.AddIndicator(model.Indicator{Name: c.Name + "_upper", If: c.If, Is: c.Is, Then: c.Then.Expr.LE(c.Then.Upper)})
			c.Then.Upper = model.Inf
		}
		out.AddIndicator(c)
	}
	return out
}

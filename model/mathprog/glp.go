package mathprog

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

// glp is a model in GLPK's own format. Its rows and columns count from 1: row 0 is
// the objective, and column 0 its constant.
type glp struct {
	isMIP, maximize, ended bool
	rows, columns          []item
	objectiveName          string
}

// item is a row or a column.
type item struct {
	name         string
	lower, upper float64
	kind         model.Kind
	entries      []entry
}

type entry struct {
	column int
	coef   float64
}

func readGLP(text string, options ReadOptions) (*model.Model, error) {
	var g glp
	for line := range strings.Lines(text) {
		r := record{rest: strings.TrimSpace(line)}
		g.read(&r)
		if r.err != nil {
			return nil, textin.Errorf(options.File, 0, "glpsol wrote the line %s: %w", textin.Quote(line), r.err)
		}
	}
	if !g.ended || g.rows == nil {
		return nil, textin.Errorf(options.File, 0, "the file that glpsol wrote is cut short")
	}
	m := g.model(options)
	if err := m.Err(); err != nil {
		return nil, textin.Errorf(options.File, 0, "%w", err)
	}
	return m, nil
}

func (g *glp) read(r *record) {
	switch r.word() {
	case "p":
		g.isMIP = r.word() == "mip"
		g.maximize = r.word() == "max"
		g.rows = make([]item, 1+r.count())
		// A column without a line of its own is binary in a MIP, and otherwise not negative.
		usual := item{upper: model.Inf}
		if g.isMIP {
			usual = item{upper: 1, kind: model.Integer}
		}
		g.columns = slices.Repeat([]item{usual}, 1+r.count())
	case "i":
		r.bounds(r.item(g.rows))
	case "j":
		g.column(r, r.item(g.columns))
	case "a":
		row := r.item(g.rows)
		row.entries = append(row.entries, entry{r.count(), r.number()})
	case "n":
		g.name(r)
	case "e":
		g.ended = true
	}
}

func (g *glp) column(r *record, c *item) {
	kind := "c"
	if g.isMIP {
		kind = r.word()
	}
	if kind == "c" {
		c.kind = model.Continuous
	}
	if kind != "b" {
		r.bounds(c)
	}
}

func (g *glp) name(r *record) {
	switch r.word() {
	case "z":
		g.objectiveName = r.rest
	case "i":
		row := r.item(g.rows)
		row.name = r.rest
	case "j":
		column := r.item(g.columns)
		column.name = r.rest
	}
}

func (g *glp) model(options ReadOptions) *model.Model {
	name, _, _ := strings.Cut(filepath.Base(options.File), ".")
	m := model.New(name)
	for _, c := range g.columns[1:] {
		m.NewVar(c.name, c.kind, c.lower, c.upper)
	}
	if g.maximize {
		m.Maximize(g.rows[0].sum(m))
	} else {
		m.Minimize(g.rows[0].sum(m))
	}
	// Every objective comes as a free row too.
	for _, row := range g.rows[1:] {
		switch isFree := row.lower == -model.Inf && row.upper == model.Inf; {
		case !isFree:
			m.Add(row.name, row.sum(m).Between(row.lower, row.upper))
		case row.name != g.objectiveName && options.Warn != nil:
			options.Warn(fmt.Sprintf("%s: the objective %s is left out, as only the first counts", options.File, row.name))
		}
	}
	return m
}

func (row item) sum(m *model.Model) (e model.Expr) {
	for _, t := range row.entries {
		if t.column == 0 {
			e = e.PlusConst(t.coef)
		} else {
			e = e.PlusTerm(t.coef, m.Var(t.column-1))
		}
	}
	return e
}

// record is what is left of a line. It keeps its first error.
type record struct {
	rest string
	err  error
}

func (r *record) word() (word string) {
	word, r.rest, _ = strings.Cut(r.rest, " ")
	return word
}

func (r *record) number() float64 {
	x, err := strconv.ParseFloat(r.word(), 64)
	r.err = cmp.Or(r.err, err)
	return x
}

func (r *record) count() int {
	n, err := strconv.ParseUint(r.word(), 10, 31)
	if err != nil {
		r.err = cmp.Or(r.err, err)
		return 0
	}
	return int(n)
}

func (r *record) item(items []item) *item {
	i := r.count()
	if i >= len(items) {
		r.err = cmp.Or(r.err, errors.New("there is no such row or column"))
		return new(item)
	}
	return &items[i]
}

func (r *record) bounds(it *item) {
	it.lower, it.upper = -model.Inf, model.Inf
	switch r.word() {
	case "f":
	case "l":
		it.lower = r.number()
	case "u":
		it.upper = r.number()
	case "d":
		it.lower, it.upper = r.number(), r.number()
	case "s":
		it.lower = r.number()
		it.upper = it.lower
	default:
		r.err = cmp.Or(r.err, errors.New("the kind of bound is unknown"))
	}
}

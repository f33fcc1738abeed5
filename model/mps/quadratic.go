package mps

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

// The objective is c'x + x'Qx / 2, for a symmetric Q. QMATRIX lists all of Q, and
// QUADOBJ and QSECTION one triangle of it. QSECTION does the same for a row, but
// QCMATRIX lists all of Q in a row's a'x + x'Qx, which is not halved.

func (p *parser) beginProducts(section string, row []byte) error {
	switch {
	case section == "QCMATRIX", section == "QSECTION" && len(row) > 0 && !bytes.Equal(row, p.objective):
		return p.beginRowProducts(section, row)
	case section != "QSECTION" && len(row) > 0:
		return fmt.Errorf("%s follows %s, which stands alone on its line", textin.Quote(row), section)
	case p.products != nil:
		return errors.New("a second section for the quadratic objective")
	}
	p.section, p.record = section, p.product
	p.seen[section] = true
	p.products, p.quadRow = map[[2]int]float64{}, objectiveRow
	return nil
}

func (p *parser) beginRowProducts(section string, name []byte) error {
	row := p.draft.RowNames.Find(name)
	switch {
	case row < 0:
		return fmt.Errorf("section %s is for row %s, which is not a constraint in ROWS", section, textin.Quote(name))
	case p.draft.RowProducts[row] != nil:
		return fmt.Errorf("a second quadratic section for row %s", textin.Quote(name))
	}
	p.section, p.record = section, p.product
	p.rowProducts, p.quadRow = map[[2]int]float64{}, row
	return nil
}

func (p *parser) product(fields [][]byte) (err error) {
	if len(fields) != 3 && len(fields) != 5 {
		return fmt.Errorf("a %s line is two columns and a number", p.section)
	}
	i, err := p.findColumn(fields[0])
	if err != nil {
		return err
	}
	entries := p.products
	if p.quadRow != objectiveRow {
		entries = p.rowProducts
	}
	var buffer [2]pair
	pairs := buffer[:len(fields)/2]
	for k := range pairs {
		if pairs[k].row, err = p.findColumn(fields[1+2*k]); err != nil {
			return err
		}
		if pairs[k].value, err = number(fields[2+2*k]); err != nil {
			return err
		}
		if _, twice := entries[[2]int{i, pairs[k].row}]; twice || k == 1 && pairs[0].row == pairs[1].row {
			return fmt.Errorf("columns %s and %s have a second entry", textin.Quote(fields[0]), textin.Quote(fields[1+2*k]))
		}
	}
	for _, e := range pairs {
		j, coef := e.row, e.value
		_, mirrored := entries[[2]int{j, i}]
		switch {
		case p.section == "QCMATRIX":
		case i == j || p.section == "QMATRIX":
			coef /= 2
		case mirrored:
			p.warn.Warnf(p.at, "%s should hold one triangle, but has both; they are added, as HiGHS and SCIP do. For a whole matrix, call the section QMATRIX", p.section)
		}
		entries[[2]int{i, j}] = e.value
		if p.quadRow == objectiveRow {
			p.draft.AddProduct(i, j, coef)
		} else {
			p.draft.AddRowProducts(p.quadRow, model.QuadEntry{I: int32(i), J: int32(j), Coef: coef})
		}
	}
	return nil
}

func (p *parser) warnOfAsymmetry() {
	for _, e := range p.draft.Products {
		if i, j := int(e.I), int(e.J); p.seen["QMATRIX"] && p.products[[2]int{i, j}] != p.products[[2]int{j, i}] {
			p.warn.Warnf(0, "QMATRIX is not symmetric at %s and %s, so each entry counts half, as in SCIP. For one triangle, call the section QUADOBJ",
				p.draft.ColumnNames.Name(i), p.draft.ColumnNames.Name(j))
		}
	}
}

// products writes the lower triangle, column by column.
func (w *writer) products() {
	w.section("QUADOBJ")
	for _, q := range w.a.Quadratic {
		if q.I == q.J {
			q.Coef *= 2
		}
		w.record("", w.vars.At(int(q.I)), w.vars.At(int(q.J)), w.number(q.Coef))
	}
}

// rowProducts writes the whole symmetric matrix of each quadratic row.
func (w *writer) rowProducts() {
	first := w.m.NumRows() - len(w.quadRows)
	for k, r := range w.quadRows {
		w.section("QCMATRIX      " + string(w.rows.At(first+k)))
		for _, t := range r.Expr.Terms() {
			x, y := w.vars.At(t.X.Index()), w.vars.At(t.Y.Index())
			if t.X == t.Y {
				w.record("", x, x, w.number(t.Coef))
				continue
			}
			w.record("", x, y, w.number(t.Coef/2))
			w.record("", y, x, w.number(t.Coef/2))
		}
	}
}

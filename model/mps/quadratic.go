package mps

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/milp/milp/internal/textin"
)

// The objective is c'x + x'Qx / 2, for a symmetric Q. QMATRIX lists all of Q, and
// QUADOBJ and QSECTION one triangle of it.

func (p *parser) beginProducts(section string, row []byte) error {
	switch {
	case section == "QCMATRIX", section == "QSECTION" && len(row) > 0 && !bytes.Equal(row, p.objective):
		return fmt.Errorf("section %s makes row %s quadratic; only the objective may be", section, textin.Quote(row))
	case section != "QSECTION" && len(row) > 0:
		return fmt.Errorf("%s follows %s, which stands alone on its line", textin.Quote(row), section)
	case p.products != nil:
		return errors.New("a second section for the quadratic objective")
	}
	p.section, p.record, p.seen[section], p.products = section, p.product, true, map[[2]int]float64{}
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
	var buffer [2]pair
	pairs := buffer[:len(fields)/2]
	for k := range pairs {
		if pairs[k].row, err = p.findColumn(fields[1+2*k]); err != nil {
			return err
		}
		if pairs[k].value, err = number(fields[2+2*k]); err != nil {
			return err
		}
		if _, twice := p.products[[2]int{i, pairs[k].row}]; twice || k == 1 && pairs[0].row == pairs[1].row {
			return fmt.Errorf("columns %s and %s have a second entry", textin.Quote(fields[0]), textin.Quote(fields[1+2*k]))
		}
	}
	for _, e := range pairs {
		j, coef := e.row, e.value
		if i == j || p.section == "QMATRIX" {
			coef /= 2
		} else if _, mirrored := p.products[[2]int{j, i}]; mirrored {
			p.warn.Warnf(p.at, "%s should hold one triangle, but has both; they are added, as HiGHS and SCIP do. For a whole matrix, call the section QMATRIX", p.section)
		}
		p.products[[2]int{i, j}] = e.value
		p.draft.AddProduct(i, j, coef)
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

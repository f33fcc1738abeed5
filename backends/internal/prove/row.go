package prove

import (
	"cmp"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// lpRow is one of a box's rows, as an LP has it.
type lpRow struct {
	number int32
	// index and value are in the LP's columns and units: the row times scale.
	index []int32
	value []float64
	scale float64
	// from and to are the row's bounds, less its fixed terms, in the model's units.
	from, to float64
	// switches are terms with a big M. They are kept out of the matrix, where a solver's
	// tolerance would let them leak, and move the row's bounds instead.
	switches []term
	// condition is the binary of an indicator, or -1.
	condition int32
	removable bool
	// lower and upper are the bounds that the LP has.
	lower, upper float64
}

type term struct {
	column int32
	coef   float64
}

// conditional reports whether the LP has the row in full only once some binaries are fixed.
func (row *lpRow) conditional() bool { return row.condition >= 0 || row.switches != nil }

// bigM is the ratio to the rest of its row from which a binary's coefficient is a switch.
const bigM = 1e4

func (r *relaxation) newRow(number int32) lpRow {
	source, _ := r.box.Row(number)
	row := lpRow{number: number, from: source.Lower, to: source.Upper, condition: -1, scale: 1}
	if k := int(number) - len(r.a.RowLower); k >= 0 && k < len(r.a.Indicators) {
		row.condition = int32(r.a.Indicators[k].If.Index())
	}
	var terms []term
	fixed := 0.0
	for k, j := range source.Index {
		if r.position[j] < 0 {
			fixed += source.Value[k] * r.baseLower[j]
		} else if source.Value[k] != 0 {
			terms = append(terms, term{j, source.Value[k]})
		}
	}
	row.from -= fixed
	row.to -= fixed
	row.switches, terms = r.takeSwitches(terms)

	least, most := r.spread(terms)
	if most == 0 {
		return row
	}
	row.scale = 1 / powerOfTwo(max(math.Sqrt(least*most), most/32))
	for _, t := range terms {
		const negligible = 1e-11
		if value := t.coef * r.unit[t.column] * row.scale; math.Abs(value) > negligible {
			row.index, row.value = append(row.index, r.position[t.column]), append(row.value, value)
		}
	}
	return row
}

func (l *layout) sizeOf(t term) float64 { return math.Abs(t.coef) * l.unit[t.column] }

func (l *layout) spread(terms []term) (least, most float64) {
	least = model.Inf
	for _, t := range terms {
		least, most = min(least, l.sizeOf(t)), max(most, l.sizeOf(t))
	}
	return least, most
}

func (l *layout) twoValued(j int32) bool {
	return l.a.Kind[j] == model.Integer && l.baseUpper[j]-l.baseLower[j] == 1
}

// takeSwitches separates up to three binaries whose coefficients dwarf all the others.
func (l *layout) takeSwitches(terms []term) (switches, rest []term) {
	if least, most := l.spread(terms); most < bigM*least {
		return nil, terms
	}
	const mostSwitches = 3
	slices.SortStableFunc(terms, func(x, y term) int { return cmp.Compare(l.sizeOf(y), l.sizeOf(x)) })
	for k := 1; k < len(terms) && k <= mostSwitches && l.twoValued(terms[k-1].column); k++ {
		if l.sizeOf(terms[k-1]) >= bigM*l.sizeOf(terms[k]) {
			return terms[:k], terms[k:]
		}
	}
	return nil, terms
}

// sidesOf returns the bounds that the LP should have for a row.
func (r *relaxation) sidesOf(row *lpRow) (lower, upper float64) {
	lower, upper = row.from, row.to
	if row.condition >= 0 {
		if _, holds := r.box.Row(row.number); !holds {
			return -model.Inf, model.Inf
		}
	}
	boxLower, boxUpper := r.box.Bounds()
	for _, t := range row.switches {
		low, high := t.coef*boxLower[t.column], t.coef*boxUpper[t.column]
		lower -= max(low, high)
		upper -= min(low, high)
	}
	return r.withoutHuge(lower*row.scale, upper*row.scale)
}

// redundant reports whether the LP's own bounds imply a row.
func (r *relaxation) redundant(row lpRow) bool {
	if row.conditional() {
		return false
	}
	var least, most float64
	for k, column := range row.index {
		lower, upper := r.boundsOf(r.columns[column])
		low, high := row.value[k]*lower, row.value[k]*upper
		least += min(low, high)
		most += max(low, high)
	}
	const slack = 1e-11
	return least >= row.from*row.scale-slack && most <= row.to*row.scale+slack
}

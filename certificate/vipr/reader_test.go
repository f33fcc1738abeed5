package vipr_test

import (
	"fmt"
	"maps"
	"math/big"
	"strconv"
	"strings"
	"testing"
)

// reader checks a file by the rules of VIPR 1.0. It shares no code with the writer.
type reader struct {
	t         *testing.T
	words     []string
	integer   map[int]bool
	objective terms
	known     []constraint
}

type terms map[int]*big.Rat

type constraint struct {
	terms terms
	// sense is 1 for at least, -1 for at most and 0 for equal.
	sense   int
	side    *big.Rat
	assumes map[int]bool
}

func (r *reader) require(ok bool, what string) {
	if !ok {
		r.t.Fatalf("constraint %d: %s, before %.8q", len(r.known), what, r.words[:min(8, len(r.words))])
	}
}

func (r *reader) word() string {
	r.require(len(r.words) > 0, "the file ends")
	word := r.words[0]
	r.words = r.words[1:]
	return word
}

func (r *reader) count() int {
	n, err := strconv.Atoi(r.word())
	r.require(err == nil, "no whole number")
	return n
}

func (r *reader) section(name string) int {
	r.require(r.word() == name, "no "+name)
	return r.count()
}

func (r *reader) number() *big.Rat {
	x, ok := new(big.Rat).SetString(r.word())
	r.require(ok, "no number")
	return x
}

func (r *reader) terms() terms {
	if r.words[0] == "OBJ" {
		r.word()
		return r.objective
	}
	read := terms{}
	for range r.count() {
		j := r.count()
		read[j] = r.number()
	}
	return read
}

func (r *reader) constraint() constraint {
	r.word()
	sense := strings.Index("LEG", r.word()) - 1
	return constraint{sense: sense, side: r.number(), terms: r.terms(), assumes: map[int]bool{}}
}

func (a terms) equal(b terms) bool {
	return maps.EqualFunc(a, b, func(x, y *big.Rat) bool { return x.Cmp(y) == 0 })
}

func (a terms) at(point terms) *big.Rat {
	total := new(big.Rat)
	for j, x := range point {
		if a[j] != nil {
			total.Add(total, new(big.Rat).Mul(a[j], x))
		}
	}
	return total
}

func (c constraint) holds(value *big.Rat) bool {
	return value.Cmp(c.side) == 0 || value.Cmp(c.side) == c.sense
}

func (c constraint) absurd() bool { return len(c.terms) == 0 && !c.holds(new(big.Rat)) }

func (c constraint) implies(d constraint) bool {
	return c.absurd() || c.terms.equal(d.terms) && (c.sense == 0 || c.sense == d.sense) && d.holds(c.side)
}

func (r *reader) isWhole(sum terms) bool {
	for j, coef := range sum {
		if !r.integer[j] || !coef.IsInt() {
			return false
		}
	}
	return true
}

func (r *reader) combination() constraint {
	sum := constraint{terms: terms{}, side: new(big.Rat), assumes: map[int]bool{}}
	for range r.count() {
		c, weight := r.known[r.count()], r.number()
		if sense := c.sense * weight.Sign(); sense != 0 {
			r.require(sum.sense != -sense, "the senses differ")
			sum.sense = sense
		}
		sum.side.Add(sum.side, new(big.Rat).Mul(weight, c.side))
		for j, coef := range c.terms {
			if sum.terms[j] == nil {
				sum.terms[j] = new(big.Rat)
			}
			sum.terms[j].Add(sum.terms[j], new(big.Rat).Mul(weight, coef))
		}
		maps.Copy(sum.assumes, c.assumes)
	}
	maps.DeleteFunc(sum.terms, func(_ int, coef *big.Rat) bool { return coef.Sign() == 0 })
	return sum
}

func (r *reader) derivation() constraint {
	c := r.constraint()
	r.require(r.word() == "{", "no reason")
	switch rule := r.word(); rule {
	case "asm":
		c.assumes[len(r.known)] = true
	case "lin", "rnd":
		sum := r.combination()
		if rule == "rnd" {
			r.require(r.isWhole(sum.terms) && sum.sense != 0, "a fraction or an equation is rounded")
			down := new(big.Int).Div(sum.side.Num(), sum.side.Denom())
			if sum.sense > 0 && !sum.side.IsInt() {
				down.Add(down, big.NewInt(1))
			}
			sum.side.SetInt(down)
		}
		r.require(sum.implies(c), "the sum is too weak")
		c.assumes = sum.assumes
	case "uns":
		var cases [2]constraint
		for side := range cases {
			follows, assumption := r.known[r.count()], r.count()
			r.require(follows.implies(c), "a case is too weak")
			for k := range follows.assumes {
				if k != assumption {
					c.assumes[k] = true
				}
			}
			cases[side] = r.known[assumption]
		}
		below, above := cases[0], cases[1]
		adjacent := below.side.IsInt() && new(big.Rat).Sub(above.side, below.side).Cmp(big.NewRat(1, 1)) == 0
		r.require(adjacent && below.sense < 0 && above.sense > 0 && below.terms.equal(above.terms) && r.isWhole(below.terms), "no disjunction")
	default:
		r.require(false, "the rule is "+rule)
	}
	r.require(r.word() == "}" && r.count() == -1, "the reason does not end")
	return c
}

// proved returns the bound that a file proves, or nil for infeasibility, and the value of
// its solution, or nil.
func proved(t *testing.T, file string) (bound, value *big.Rat) {
	r := &reader{t: t, integer: map[int]bool{}}
	for line := range strings.Lines(file) {
		if !strings.HasPrefix(line, "%") {
			r.words = append(r.words, strings.Fields(line)...)
		}
	}
	r.require(r.word()+" "+r.word() == "VER 1.0", "no version")
	for range r.section("VAR") {
		r.word()
	}
	for range r.section("INT") {
		r.integer[r.count()] = true
	}
	r.require(r.word() == "OBJ", "no objective")
	claim := constraint{sense: map[string]int{"min": 1, "max": -1}[r.word()]}
	r.objective = r.terms()
	constraints := r.section("CON")
	r.count()
	for range constraints {
		r.known = append(r.known, r.constraint())
	}

	r.require(r.word() == "RTP", "no claim")
	if r.word() == "range" {
		ends := []string{r.word(), r.word()}
		bound, _ = new(big.Rat).SetString(ends[(1-claim.sense)/2])
		claim.terms, claim.side = r.objective, bound
	}
	for range r.section("SOL") {
		r.word()
		point := r.terms()
		for k, c := range r.known {
			r.require(c.holds(c.terms.at(point)), fmt.Sprint("the solution misses constraint ", k))
		}
		for j, x := range point {
			r.require(x.IsInt() || !r.integer[j], "the solution is not whole")
		}
		value = r.objective.at(point)
	}
	for range r.section("DER") {
		r.known = append(r.known, r.derivation())
	}
	last := r.known[len(r.known)-1]
	r.require(len(last.assumes) == 0 && (last.absurd() || bound != nil && last.implies(claim)), "the claim does not follow")
	return bound, value
}

package mesh

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/model"
)

// exclusion says that a valid region lacks a cell of drop, or has one of add.
type exclusion struct{ drop, add []int }

func (s *selection) exclude(e exclusion) model.Constraint {
	if len(e.drop)+len(e.add) == 0 {
		return model.Sum(s.x...).LE(0)
	}
	changes := model.Const(float64(len(e.drop)))
	for _, v := range e.drop {
		changes = changes.Minus(s.x[v])
	}
	for _, v := range e.add {
		changes = changes.Plus(s.x[v])
	}
	return changes.GE(1)
}

// exclusionOf rules out a region that misses the threshold, with all that miss it
// for the same reason. Near the threshold there can be millions of those.
//
// Split the threshold in two needs, of which the region's means exceed neither.
// Any region with Σ (H - need)·C ≤ 0 for both, and under 0 for one, misses too. So
// the cells whose changes cannot together make up the shortfall are left out.
// All of this is in exact arithmetic.
func (in *Instance) exclusionOf(g *grid.Grid, region []int) (e exclusion) {
	needs, chosen := in.splitThreshold(g, region), make([]bool, len(g.Cells))
	for _, v := range region {
		chosen[v] = true
	}
	type change struct {
		cell int
		// gain is what adding or dropping the cell adds to each sum, or 0.
		gain [2]*big.Rat
		size float64
	}
	changes, shortfall := make([]change, len(g.Cells)), [2]*big.Rat{{}, {}}
	for v, c := range g.Cells {
		changes[v].cell = v
		for k, weights := range [...][][]float64{in.Cp, in.Ca} {
			gain := decimal(c.H[k])
			gain.Sub(gain, needs[k]).Mul(gain, decimal(weights[c.Row][c.Column]))
			if chosen[v] {
				shortfall[k].Add(shortfall[k], gain.Neg(gain))
			}
			if gain.Sign() < 0 {
				gain.SetInt64(0)
			}
			size, _ := gain.Float64()
			changes[v].gain[k], changes[v].size = gain, changes[v].size+size
		}
	}
	slices.SortStableFunc(changes, func(a, b change) int { return cmp.Compare(a.size, b.size) })
	for _, c := range changes {
		slope, altitude := new(big.Rat).Sub(shortfall[0], c.gain[0]), new(big.Rat).Sub(shortfall[1], c.gain[1])
		switch {
		case slope.Sign() >= 0 && altitude.Sign() >= 0 && slope.Sign()+altitude.Sign() > 0:
			shortfall = [2]*big.Rat{slope, altitude}
		case chosen[c.cell]:
			e.drop = append(e.drop, c.cell)
		default:
			e.add = append(e.add, c.cell)
		}
	}
	return e
}

// splitThreshold returns needs for the slope and the altitude that add up to the
// threshold, and are at least the region's means. It prefers a need that many cells
// meet exactly, as those then count for nothing.
func (in *Instance) splitThreshold(g *grid.Grid, region []int) [2]*big.Rat {
	s, threshold := solutionOf(g, region), decimal(in.Threshold)
	least, most := weightedMean(in.Hp, in.Cp, s), weightedMean(in.Ha, in.Ca, s)
	most.Sub(threshold, most)
	share := new(big.Rat).Add(least, most)
	share.Quo(share, big.NewRat(2, 1))
	counts, best := map[float64]int{}, 0
	for _, c := range g.Cells {
		counts[c.H[0]]++
		if counts[c.H[0]] > best {
			if h := decimal(c.H[0]); h.Cmp(least) >= 0 && h.Cmp(most) <= 0 {
				share, best = h, counts[c.H[0]]
			}
		}
	}
	return [2]*big.Rat{share, threshold.Sub(threshold, share)}
}

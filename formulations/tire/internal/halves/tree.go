package halves

import (
	"context"
	"math"
	"math/bits"
)

const (
	// dimensions is how many harmonics a point holds.
	dimensions = 16
	pointBytes = 4 * dimensions
	// maxCoordinate keeps differences in 16 bits, and squared distances in 32.
	maxCoordinate = 16000
	fanOut        = 8
	leafSize      = 32
)

// point holds the real and imaginary part of each harmonic.
type point [2 * dimensions]int16

// boxes holds, for each harmonic, the lower and then the upper corners of a
// node's children.
type boxes [dimensions][2][fanOut][2]int16

// block holds a leaf's points, harmonic by harmonic.
type block [dimensions][leafSize][2]int16

type node struct {
	boxes    *boxes
	children []*node
	block    *block
	// members are the leaf's points, by their place in the list.
	members []int32
}

type tree struct {
	root *node
	// levels holds the scratch space of each depth of a query.
	levels []*level
}

type level struct {
	masks []uint32
	lists [fanOut][]int32
}

// entry is a point that remembers its place, so that splitting moves the data
// itself and keeps each subtree together in memory.
type entry struct {
	point point
	place int32
}

func newTree(ctx context.Context, points []point) *tree {
	entries := make([]entry, len(points))
	for i, p := range points {
		entries[i] = entry{p, int32(i)}
	}
	root, _, _ := build(ctx, entries)
	return &tree{root: root}
}

// build returns a subtree and its box. Once ctx has ended, the tree is unusable.
func build(ctx context.Context, entries []entry) (n *node, lower, upper point) {
	n, lower, upper = &node{}, entries[0].point, entries[0].point
	widen := func(lo, hi *point) {
		for d := range lower {
			lower[d], upper[d] = min(lower[d], lo[d]), max(upper[d], hi[d])
		}
	}
	if len(entries) <= leafSize {
		n.block, n.members = new(block), make([]int32, len(entries))
		for i := range entries {
			p := &entries[i].point
			n.members[i] = entries[i].place
			for d := range dimensions {
				n.block[d][i] = [2]int16{p[2*d], p[2*d+1]}
			}
			widen(p, p)
		}
		return n, lower, upper
	}
	if len(entries) > batchSize && ctx.Err() != nil {
		return n, lower, upper
	}
	// Every child but the last is a full subtree, so that no vector lane idles.
	full := leafSize
	for full*fanOut < len(entries) {
		full *= fanOut
	}
	partition(entries, full)
	n.boxes = new(boxes)
	for c := 0; c*full < len(entries); c++ {
		child, lo, hi := build(ctx, entries[c*full:min((c+1)*full, len(entries))])
		n.children = append(n.children, child)
		for d := range dimensions {
			n.boxes[d][0][c], n.boxes[d][1][c] = [2]int16{lo[2*d], lo[2*d+1]}, [2]int16{hi[2*d], hi[2*d+1]}
		}
		widen(&lo, &hi)
	}
	return n, lower, upper
}

// partition orders entries into groups of size, halving along the widest coordinate.
func partition(entries []entry, size int) {
	if len(entries) <= size {
		return
	}
	middle := (len(entries) + size - 1) / size / 2 * size
	selectAt(entries, middle, widest(entries))
	partition(entries[:middle], size)
	partition(entries[middle:], size)
}

// widest returns the coordinate of greatest variance in a sample.
func widest(entries []entry) int {
	var sum, squares [2 * dimensions]int64
	count := int64(0)
	for i := 0; i < len(entries); i += 1 + len(entries)/48 {
		for d, x := range &entries[i].point {
			sum[d] += int64(x)
			squares[d] += int64(x) * int64(x)
		}
		count++
	}
	best, bestSpread := 0, int64(math.MinInt64)
	for d := range sum {
		if spread := count*squares[d] - sum[d]*sum[d]; spread > bestSpread {
			best, bestSpread = d, spread
		}
	}
	return best
}

// selectAt moves the k entries that are least in coordinate d to the front.
func selectAt(entries []entry, k, d int) {
	for lo, hi := 0, len(entries)-1; lo < hi; {
		pivot, i, j := entries[(lo+hi)/2].point[d], lo, hi
		for i <= j {
			for entries[i].point[d] < pivot {
				i++
			}
			for entries[j].point[d] > pivot {
				j--
			}
			if i <= j {
				entries[i], entries[j] = entries[j], entries[i]
				i, j = i+1, j-1
			}
		}
		if k > j {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
}

// query calls hit for each pair of a target and a stored point whose squared
// distance is under the limit in every harmonic.
func (t *tree) query(ctx context.Context, targets []point, limit func() int32, hit func(target, stored int)) {
	all := make([]int32, len(targets))
	for i := range all {
		all[i] = int32(i)
	}
	within := limit()
	var visit func(n *node, active []int32, depth int)
	visit = func(n *node, active []int32, depth int) {
		if depth == len(t.levels) {
			t.levels = append(t.levels, &level{masks: make([]uint32, batchSize)})
		}
		l := t.levels[depth]
		masks := l.masks[:len(active)]
		if n.block != nil {
			if !nearPoints(n.block, targets, active, within, masks) {
				return
			}
			for i, mask := range masks {
				for mask &= uint32(1)<<len(n.members) - 1; mask != 0; mask &= mask - 1 {
					hit(int(active[i]), int(n.members[bits.TrailingZeros32(mask)]))
				}
			}
			within = limit()
			return
		}
		if ctx.Err() != nil {
			return
		}
		nearBoxes(n.boxes, targets, active, within, masks)
		for c, child := range n.children {
			if l.lists[c] == nil {
				l.lists[c] = make([]int32, batchSize+1)
			}
			list, count := l.lists[c], 0
			for i, mask := range masks {
				list[count] = active[i]
				count += int(mask >> (c & 7) & 1)
			}
			if count > 0 {
				visit(child, list[:count], depth+1)
			}
		}
	}
	visit(t.root, all, 0)
}

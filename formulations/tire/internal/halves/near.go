package halves

// nearBoxesPortable sets bit c of masks[i] if box c comes within the squared
// distance limit of targets[active[i]] in every harmonic.
func nearBoxesPortable(b *boxes, targets []point, active []int32, limit int32, masks []uint32) {
	for i, index := range active {
		target, mask := &targets[index], uint32(1<<fanOut-1)
		for c := range fanOut {
			for d := range dimensions {
				x, y, lo, hi := target[2*d], target[2*d+1], &b[d][0][c], &b[d][1][c]
				dx, dy := int32(min(max(x, lo[0]), hi[0])-x), int32(min(max(y, lo[1]), hi[1])-y)
				if dx*dx+dy*dy >= limit {
					mask &^= 1 << c
					break
				}
			}
		}
		masks[i] = mask
	}
}

// nearPointsPortable does the same for a leaf's points, and reports whether any
// bit is set.
func nearPointsPortable(b *block, targets []point, active []int32, limit int32, masks []uint32) bool {
	found := false
	for i, index := range active {
		target, mask := &targets[index], uint32(1<<leafSize-1)
		for c := range leafSize {
			for d := range dimensions {
				if dx, dy := int32(b[d][c][0]-target[2*d]), int32(b[d][c][1]-target[2*d+1]); dx*dx+dy*dy >= limit {
					mask &^= 1 << c
					break
				}
			}
		}
		masks[i], found = mask, found || mask != 0
	}
	return found
}

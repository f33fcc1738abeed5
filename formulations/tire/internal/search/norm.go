package search

// A spectrum holds harmonics in groups of eight: eight real parts, then eight
// imaginary ones.
type spectrum []float32

const group = 8

func newSpectrum(harmonics int) spectrum { return make(spectrum, (harmonics+group-1)/group*2*group) }

func (s spectrum) set(index int, c complex128) {
	at := index/group*2*group + index%group
	s[at], s[at+group] = float32(real(c)), float32(imag(c))
}

// replacePortable sets dst to base + plus - minus.
func replacePortable(dst, base, plus, minus spectrum) {
	for i := range dst {
		dst[i] = base[i] + plus[i] - minus[i]
	}
}

// normPortable measures base + plus - minus. It returns the sum of the amplitudes'
// eighth powers, which is smooth enough to descend, and the largest square.
func normPortable(base, plus, minus spectrum) (smooth, peak float32) {
	for at := 0; at < len(base); at += 2 * group {
		for i := at; i < at+group; i++ {
			x, y := base[i]+plus[i]-minus[i], base[i+group]+plus[i+group]-minus[i+group]
			square := x*x + y*y
			if square > peak {
				peak = square
			}
			square *= square
			smooth += square * square
		}
	}
	return smooth, peak
}

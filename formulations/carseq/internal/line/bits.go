package line

import (
	"encoding/binary"
	"math/bits"
)

// bitset has a bit for each position, and spare bytes at both ends so that any
// stretch can be read with one load.
type bitset []byte

// stride is how many bits one unaligned load is sure to give.
const stride = 56

// from returns the bits from position i on, with i lowest.
func (b bitset) from(i int) uint64 { return binary.LittleEndian.Uint64(b[i>>3:]) >> (i & 7) }

// upTo returns the bits before position i, with i-1 highest.
func (b bitset) upTo(i int) uint64 { return b.from(i-stride) << (64 - stride) }

func (b bitset) flip(i int) { b[i>>3] ^= 1 << (i & 7) }

// put writes the low count bits of word at position i.
func (b bitset) put(i, count int, word uint64) {
	mask := (uint64(1)<<count - 1) << (i & 7)
	old := binary.LittleEndian.Uint64(b[i>>3:])
	binary.LittleEndian.PutUint64(b[i>>3:], old&^mask|word<<(i&7)&mask)
}

// none is a distance past any window.
const none = 1 << 24

// firstAfter returns how many of the reach positions from i on come before a set
// one, or none.
func (b bitset) firstAfter(i, reach int) int {
	for skipped := 0; skipped < reach; skipped += stride {
		if zeros := bits.TrailingZeros64(b.from(i+skipped) | 1<<stride); zeros < stride {
			if skipped+zeros < reach {
				return skipped + zeros
			}
			break
		}
	}
	return none
}

// firstBefore is firstAfter going left from i-1.
func (b bitset) firstBefore(i, reach int) int {
	for skipped := 0; skipped < reach; skipped += stride {
		if word := b.upTo(i - skipped); word != 0 {
			if zeros := skipped + bits.LeadingZeros64(word); zeros < reach {
				return zeros
			}
			break
		}
	}
	return none
}

// after fills out with the distances of the first set positions among the reach
// from i on, and returns the part that it filled.
func (b bitset) after(i, reach int, out []int) []int {
	count := 0
	for skipped := 0; skipped < reach && count < len(out); skipped += stride {
		for word := b.from(i+skipped) & (1<<min(stride, reach-skipped) - 1); word != 0 && count < len(out); word &= word - 1 {
			out[count] = skipped + bits.TrailingZeros64(word)
			count++
		}
	}
	return out[:count]
}

// before is after going left from i-1.
func (b bitset) before(i, reach int, out []int) []int {
	count := 0
	for skipped := 0; skipped < reach && count < len(out); skipped += stride {
		for word := b.upTo(i-skipped) &^ (^uint64(0) >> min(stride, reach-skipped)); word != 0 && count < len(out); count++ {
			zeros := bits.LeadingZeros64(word)
			out[count], word = skipped+zeros, word&^(1<<63>>zeros)
		}
	}
	return out[:count]
}

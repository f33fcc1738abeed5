package search

import "golang.org/x/sys/cpu"

var replace, norm = replacePortable, normPortable

func init() {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		replace, norm = replaceAVX2, normAVX2
	}
}

//go:noescape
func replaceAVX2(dst, base, plus, minus spectrum)

//go:noescape
func normAVX2(base, plus, minus spectrum) (smooth, peak float32)

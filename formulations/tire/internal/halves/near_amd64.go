package halves

import "golang.org/x/sys/cpu"

var nearBoxes, nearPoints = nearBoxesPortable, nearPointsPortable

func init() {
	if cpu.X86.HasAVX2 {
		nearBoxes, nearPoints = nearBoxesAVX2, nearPointsAVX2
	}
}

// Both need at least one active target.

//go:noescape
func nearBoxesAVX2(b *boxes, targets []point, active []int32, limit int32, masks []uint32)

//go:noescape
func nearPointsAVX2(b *block, targets []point, active []int32, limit int32, masks []uint32) bool

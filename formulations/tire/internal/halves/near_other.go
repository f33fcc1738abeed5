//go:build !amd64

package halves

var nearBoxes, nearPoints = nearBoxesPortable, nearPointsPortable

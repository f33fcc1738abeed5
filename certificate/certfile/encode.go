package certfile

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/milp/milp/certificate"
)

// Encode writes one or more pieces, unpacked. The same pieces always give the same bytes.
func Encode(ctx context.Context, w io.Writer, pieces ...Piece) error {
	if len(pieces) == 0 {
		return errors.New("there is no certificate")
	}
	checksum := sha256.New()
	e := encoder{bufio.NewWriter(io.MultiWriter(w, checksum))}
	e.bytes([]byte(magic))
	e.count(version)
	e.count(len(pieces))
	for k, piece := range pieces {
		if piece.Certificate == nil {
			return fmt.Errorf("piece %d has no certificate", k+1)
		}
		e.text(piece.Label)
		e.bytes(piece.Model[:])
		e.certificate(ctx, piece.Certificate)
	}
	if err := errors.Join(ctx.Err(), e.w.Flush()); err != nil {
		return err
	}
	_, err := w.Write(checksum.Sum(nil))
	return err
}

// encoder leaves errors with its writer, which keeps the first for Flush.
type encoder struct{ w *bufio.Writer }

func (e encoder) bytes(data []byte) { _, _ = e.w.Write(data) }

func (e encoder) count(n int) { e.bytes(binary.AppendUvarint(e.w.AvailableBuffer(), uint64(n))) }

func (e encoder) integer(n int) { e.bytes(binary.AppendVarint(e.w.AvailableBuffer(), int64(n))) }

func (e encoder) number(x float64) {
	e.bytes(binary.LittleEndian.AppendUint64(e.w.AvailableBuffer(), math.Float64bits(x)))
}

func (e encoder) text(s string) {
	e.count(len(s))
	e.bytes([]byte(s))
}

func (e encoder) numbers(xs []float64) {
	e.count(len(xs))
	for _, x := range xs {
		e.number(x)
	}
}

func (e encoder) terms(index []int32, value []float64) {
	e.count(len(index))
	for _, j := range index {
		e.integer(int(j))
	}
	e.numbers(value)
}

func bitIf(present bool, bit int) int {
	if present {
		return bit
	}
	return 0
}

func (e encoder) certificate(ctx context.Context, c *certificate.Certificate) {
	e.count(bitIf(c.Point != nil, hasPoint) | bitIf(c.Ray != nil, hasRay) | bitIf(c.Tree != nil, hasTree))
	if c.Point != nil {
		e.numbers(c.Point)
	}
	if c.Ray != nil {
		e.numbers(c.Ray)
	}
	e.count(len(c.Cuts))
	for _, cut := range c.Cuts {
		e.terms(cut.Index, cut.Value)
		e.number(cut.Lower)
		e.number(cut.Upper)
	}
	e.number(c.Cutoff)

	waiting := []*certificate.Node{c.Tree}
	for len(waiting) > 0 && ctx.Err() == nil {
		node := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if node != nil {
			e.node(node)
			waiting = append(waiting, node.Right, node.Left)
		}
	}
}

func (e encoder) node(n *certificate.Node) {
	e.count(bitIf(n.Split != nil, hasSplit) | bitIf(n.Left != nil, hasLeft) | bitIf(n.Right != nil, hasRight))
	e.count(len(n.Steps))
	for _, step := range n.Steps {
		e.count(len(step))
		for _, y := range step {
			e.integer(int(y.Row))
			e.number(y.Value)
		}
	}
	if n.Split != nil {
		e.terms(n.Split.Index, n.Split.Value)
		e.number(n.Split.At)
		e.integer(n.Split.Set)
		e.integer(n.Split.Position)
	}
}

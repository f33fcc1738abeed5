package certfile

import (
	"context"
	"encoding/binary"
	"io"
	"math"

	"github.com/milp/milp/certificate"
)

// Decode reads what [Encode] wrote, packed by gzip or not, and returns one or more
// pieces. The error wraps [ErrFormat], unless it is that of r or of ctx.
//
// The input need not be trusted. Memory is used in proportion to its size, whatever
// counts it claims.
func Decode(ctx context.Context, r io.Reader) ([]Piece, error) {
	data, err := unpack(ctx, r)
	if err != nil {
		return nil, err
	}
	// The version comes first, as a later one may have another checksum.
	d := &decoder{data: data, at: len(magic)}
	if found := d.unsigned(); d.err == nil && found != version {
		return nil, malformed("it is of version %d, and this program reads version %d", found, version)
	}
	d.data, err = withoutChecksum(data)
	if err != nil {
		return nil, err
	}
	d.at = min(d.at, len(d.data))
	pieces := list(d, len(Fingerprint{}), d.piece)
	if len(pieces) == 0 {
		d.fail("no pieces")
	}
	if d.left() > 0 {
		d.fail("more after the last piece")
	}
	if d.err != nil {
		return nil, d.err
	}
	return pieces, nil
}

// decoder keeps its first error, and after that reads only zeros.
type decoder struct {
	data []byte
	at   int
	err  error
}

func (d *decoder) left() int { return len(d.data) - d.at }

func (d *decoder) fail(what string) {
	if d.err == nil {
		d.err = malformed("at byte %d it has %s", d.at, what)
	}
	d.at = len(d.data)
}

// fill reads as many bytes as a buffer holds.
func (d *decoder) fill(buffer []byte) {
	if len(buffer) > d.left() {
		d.fail("too few bytes left")
	}
	d.at += copy(buffer, d.data[d.at:])
}

func (d *decoder) unsigned() uint64 {
	value, size := binary.Uvarint(d.data[d.at:])
	if size <= 0 {
		d.fail("a malformed count")
		return 0
	}
	d.at += size
	return value
}

func (d *decoder) integer() int32 {
	value, size := binary.Varint(d.data[d.at:])
	if size <= 0 || value != int64(int32(value)) {
		d.fail("a malformed position")
		return 0
	}
	d.at += size
	return int32(value)
}

func (d *decoder) number() float64 {
	var bytes [8]byte
	d.fill(bytes[:])
	return math.Float64frombits(binary.LittleEndian.Uint64(bytes[:]))
}

// parts reads the three bits that say which parts follow.
func (d *decoder) parts() uint64 {
	bits := d.unsigned()
	if bits >= 1<<3 {
		d.fail("a part of an unknown kind")
	}
	return bits
}

// count reads the length of a list whose items take some bytes at least.
func (d *decoder) count(itemBytes int) int {
	n := d.unsigned()
	if n > uint64(d.left()/itemBytes) {
		d.fail("a list that is longer than the file")
		return 0
	}
	return int(n)
}

// list reads a count and that many items. An empty list is nil.
func list[T any](d *decoder, itemBytes int, read func() T) []T {
	n := d.count(itemBytes)
	if n == 0 {
		return nil
	}
	items := make([]T, n)
	for k := range items {
		items[k] = read()
	}
	return items
}

func (d *decoder) numbers() []float64 { return list(d, 8, d.number) }

// point is never nil, which would mean that there is none.
func (d *decoder) point() []float64 { return append([]float64{}, d.numbers()...) }

func (d *decoder) piece() Piece {
	label := make([]byte, d.count(1))
	d.fill(label)
	c := &certificate.Certificate{}
	piece := Piece{Label: string(label), Certificate: c}
	d.fill(piece.Model[:])
	parts := d.parts()
	if parts&hasPoint != 0 {
		c.Point = d.point()
	}
	if parts&hasRay != 0 {
		c.Ray = d.point()
	}
	c.Cuts = list(d, 16, d.cut)
	c.Cutoff = d.number()
	if parts&hasTree != 0 {
		c.Tree = d.tree()
	}
	return piece
}

func (d *decoder) cut() certificate.Row {
	return certificate.Row{Index: list(d, 1, d.integer), Value: d.numbers(), Lower: d.number(), Upper: d.number()}
}

// tree keeps its own stack, as a tree may be very deep.
func (d *decoder) tree() *certificate.Node {
	root := &certificate.Node{}
	for waiting := []*certificate.Node{root}; len(waiting) > 0 && d.err == nil; {
		node := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		parts := d.parts()
		node.Steps = list(d, 1, d.step)
		if parts&hasSplit != 0 {
			node.Split = d.split()
		}
		if parts&hasRight != 0 {
			node.Right = &certificate.Node{}
			waiting = append(waiting, node.Right)
		}
		if parts&hasLeft != 0 {
			node.Left = &certificate.Node{}
			waiting = append(waiting, node.Left)
		}
	}
	return root
}

func (d *decoder) step() certificate.Step {
	return list(d, 9, func() certificate.Multiplier {
		return certificate.Multiplier{Row: d.integer(), Value: d.number()}
	})
}

func (d *decoder) split() *certificate.Split {
	return &certificate.Split{
		Index: list(d, 1, d.integer), Value: d.numbers(), At: d.number(),
		Set: int(d.integer()), Position: int(d.integer()),
	}
}

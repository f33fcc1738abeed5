package mps

import (
	"encoding/binary"
	"math/bits"

	"github.com/milp/milp/internal/textin"
)

// batch is a run of lines that have been split into fields. One core reads and
// splits the next batches while another parses this one.
type batch struct {
	// text holds the lines, each followed by a blank, which is at its end.
	text []byte
	ends []int32
	// edges holds the start and then the end of each field.
	edges []int32
	// first is the number of the first line.
	first int
}

const batchBytes = 128 << 10

// fill reports whether there were any more lines.
func (b *batch) fill(in *textin.Scanner) bool {
	b.text = b.text[:0]
	b.ends = b.ends[:0]
	b.first = in.Line() + 1
	for len(b.text) < batchBytes && in.Scan() {
		b.text = append(append(b.text, in.Bytes()...), ' ')
		b.ends = append(b.ends, int32(len(b.text)-1))
	}
	b.split()
	return len(b.ends) > 0
}

// split finds the fields 64 bytes at a time, from a bit for each byte above a space.
func (b *batch) split() {
	const ones, gather = 0x0101010101010101, 0x0102040810204080
	b.text = append(b.text, make([]byte, -len(b.text)&63)...)
	text, edges := b.text, b.edges[:0]
	var carry uint64
	for at := 0; at < len(text); at += 64 {
		block := (*[64]byte)(text[at:])
		var filled uint64
		for k := 0; k < 64; k += 8 {
			word := binary.LittleEndian.Uint64(block[k:])
			filled |= (((word&(0x7f*ones) + 0x5f*ones) | word) >> 7 & ones) * gather >> 56 << k
		}
		for changes := filled ^ (filled<<1 | carry); changes != 0; changes &= changes - 1 {
			edges = append(edges, int32(at+bits.TrailingZeros64(changes)))
		}
		carry = filled >> 63
	}
	b.edges = edges
}

func (p *parser) batch(b *batch) error {
	edges, start := b.edges, int32(0)
	for k, end := range b.ends {
		fields := p.fields[:0]
		for ; len(edges) > 1 && edges[0] < end; edges = edges[2:] {
			fields = append(fields, b.text[edges[0]:edges[1]])
		}
		p.fields, p.at = fields, b.first+k
		if err := p.line(b.text[start:end]); err != nil {
			return err
		}
		start = end + 1
	}
	return nil
}

// parse takes every line of in, up to the first error, which is that of line p.at.
func (p *parser) parse(in *textin.Scanner) (err error) {
	const inFlight = 16
	full, empty := make(chan *batch, inFlight), make(chan *batch, inFlight)
	for range inFlight {
		empty <- new(batch)
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		for b := range full {
			if err = p.batch(b); err != nil {
				return
			}
			empty <- b
		}
	}()
	for more := true; more; {
		select {
		case <-done:
			more = false
		case b := <-empty:
			more = b.fill(in)
			full <- b
		}
	}
	close(full)
	<-done
	return err
}

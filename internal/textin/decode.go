package textin

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
)

const (
	// Real models compress about 10 to 50 times; a bomb 1,000 times or more.
	maxPackRatio  = 250
	packFreeBytes = 16 << 20
)

type countingReader struct {
	ctx   context.Context
	r     io.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := c.r.Read(p)
	c.count += int64(n)
	return n, err
}

type bombGuard struct {
	packing       string
	packed, plain *countingReader
}

func (g bombGuard) Read(p []byte) (int, error) {
	if g.plain.count > packFreeBytes+maxPackRatio*g.packed.count {
		return 0, fmt.Errorf("the %s data expands more than %d times; if that is right, unpack it first", g.packing, maxPackRatio)
	}
	n, err := g.plain.Read(p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("the %s data is cut short", g.packing)
	}
	return n, err
}

// isBzip2 looks past "BZh" and a digit, with which a text may start too, at the
// mark of a block or of the end.
func isBzip2(head []byte) bool {
	return len(head) >= 7 && string(head[:3]) == "BZh" && (string(head[4:7]) == "1AY" || string(head[4:7]) == "\x17rE")
}

func decoded(source *countingReader) (io.Reader, error) {
	r := bufio.NewReader(source)
	head, err := r.Peek(7)
	unpack := func(packing string, plain io.Reader) {
		r = bufio.NewReader(bombGuard{packing, source, &countingReader{ctx: source.ctx, r: plain}})
		head, err = r.Peek(4)
	}
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		plain, err := gzip.NewReader(r)
		if err != nil {
			return nil, fmt.Errorf("bad gzip data: %w", err)
		}
		unpack("gzip", plain)
	} else if isBzip2(head) {
		unpack("bzip2", bzip2.NewReader(r))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	// Without a byte-order mark, UTF-16 shows by the zero half of each character.
	switch {
	case bytes.HasPrefix(head, []byte{0xff, 0xfe}), len(head) >= 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	case bytes.HasPrefix(head, []byte{0xfe, 0xff}), len(head) >= 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	}
	return r, nil
}

// Peek shows the first lines of r to more, for as long as that returns true. It
// returns a reader of all of r, which will meet any fault that Peek met.
func Peek(ctx context.Context, r io.Reader, more func(line []byte) bool) io.Reader {
	const most = 64 << 20
	var seen bytes.Buffer
	s := NewScanner(ctx, io.TeeReader(r, &seen), "")
	for seen.Len() < most && s.Scan() {
		if line := bytes.TrimSpace(s.Bytes()); len(line) > 0 && !more(line) {
			break
		}
	}
	return io.MultiReader(&seen, r)
}

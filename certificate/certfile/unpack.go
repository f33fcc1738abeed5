package certfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
)

const (
	// mostBytes is twice the memory that the prover allows a tree.
	mostBytes = 1<<31 - 1
	// A packed file may grow to freeBytes, and by mostGrowth times its own size. Real
	// proofs grow about ten times, and a file made to fill the memory a thousand.
	freeBytes  = 16 << 20
	mostGrowth = 100
)

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrFormat, fmt.Sprintf(format, args...))
}

// source counts the bytes that are read, and keeps the errors of reading apart from
// those of the data.
type source struct {
	ctx   context.Context
	r     io.Reader
	bytes int64
	err   error
}

func (s *source) Read(buffer []byte) (int, error) {
	s.err = s.ctx.Err()
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(buffer)
	s.bytes += int64(n)
	if err != io.EOF {
		s.err = err
	}
	return n, err
}

// unpack returns a file's bytes, which start with magic.
func unpack(ctx context.Context, r io.Reader) ([]byte, error) {
	file := &source{ctx: ctx, r: r}
	data, err := readWithinLimits(file)
	if file.err != nil {
		return nil, file.err
	}
	return data, err
}

func readWithinLimits(file *source) ([]byte, error) {
	r := bufio.NewReader(file)
	if start, _ := r.Peek(2); string(start) == "\x1f\x8b" {
		unpacker, err := gzip.NewReader(r)
		if err != nil {
			return nil, malformed("it is damaged or cut off (%v)", err)
		}
		r = bufio.NewReader(unpacker)
	}
	start, _ := r.Peek(len(magic)) // a short file does not match
	if err := checkMagic(start); err != nil {
		return nil, err
	}
	var data bytes.Buffer
	for {
		_, err := io.CopyN(&data, r, 1<<20)
		switch size := int64(data.Len()); {
		case size >= mostBytes:
			return nil, malformed("it is past the limit of 2 GiB")
		case size > freeBytes+mostGrowth*file.bytes:
			return nil, malformed("it unpacks to more than %d times its size; if you trust it, unpack it first", mostGrowth)
		case errors.Is(err, io.EOF):
			return data.Bytes(), nil
		case err != nil:
			return nil, malformed("it is damaged or cut off (%v)", err)
		}
	}
}

func checkMagic(start []byte) error {
	const words = len("milp certificate")
	switch {
	case string(start) == magic:
		return nil
	case len(start) == 0:
		return malformed("it is empty, or cut off at its start")
	case bytes.HasPrefix([]byte(magic), start):
		return malformed("it is cut off")
	case bytes.Contains(start, []byte(magic[:words])):
		return malformed("it has been changed as if it were text; copy it as a binary file")
	case bytes.HasPrefix(start, []byte("% VIPR")) || bytes.HasPrefix(start, []byte("VER ")):
		return malformed("it is a VIPR file, which the program viprchk checks")
	}
	return malformed("it is some other kind of file")
}

// withoutChecksum returns the bytes that a file's checksum covers.
func withoutChecksum(data []byte) ([]byte, error) {
	end := len(data) - sha256.Size
	if end < len(magic) || sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]) {
		return nil, malformed("it is damaged or cut off (its checksum does not match)")
	}
	return data[:end], nil
}

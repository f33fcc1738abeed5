package textin

import (
	"bytes"
	"context"
	"io"
)

// ReadAll returns a whole text, unpacked, in UTF-8 if it was UTF-16, and without a
// byte-order mark. Unlike a [Scanner] it changes no character, so it suits formats
// that have their own quoting.
func ReadAll(ctx context.Context, r io.Reader, name string) ([]byte, error) {
	plain, err := decoded(&countingReader{ctx: ctx, r: r})
	if err != nil {
		return nil, Errorf(name, 0, "%w", err)
	}
	text, err := io.ReadAll(plain)
	if err != nil {
		return nil, Errorf(name, 0, "%w", err)
	}
	return bytes.TrimPrefix(text, []byte("\ufeff")), nil
}

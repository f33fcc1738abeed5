// Package certfile keeps certificates in files, so that a proof can be handed on and
// checked later. The format is described in docs/certificates.md.
//
// Reading a file proves nothing: its checksum and fingerprints only tell damage and
// mix-ups apart from a wrong proof. The proof is judged by [Piece.Check].
package certfile

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/atomicfile"
	"github.com/milp/milp/model"
)

// A file starts with magic and the version. The line ends in magic show whether a
// transfer as text has changed them.
const (
	magic   = "milp certificate\r\n\x00\n"
	version = 1
)

// The bits that say which parts of a certificate, or of a node, follow.
const (
	hasPoint = 1 << iota
	hasRay
	hasTree
)

const (
	hasSplit = 1 << iota
	hasLeft
	hasRight
)

// ErrFormat is wrapped by the errors about a file that is damaged, cut off, of a later
// version, or no certificate at all.
var ErrFormat = errors.New("the certificate cannot be read")

// Piece is a certificate about one model. A file holds one or more, since a problem may
// be proved by several models.
type Piece struct {
	// Label says what the piece is for. It may be empty.
	Label string
	// Model is the fingerprint of the model that the certificate is about.
	Model       Fingerprint
	Certificate *certificate.Certificate
}

// NewPiece returns the piece for a certificate about m.
func NewPiece(label string, m *model.Model, c *certificate.Certificate) Piece {
	return Piece{label, FingerprintOf(m), c}
}

// Check is [certificate.Check], but first refuses a piece that was made for another
// model, with an error that wraps [certificate.ErrInvalid].
func (p Piece) Check(ctx context.Context, m *model.Model) (certificate.Verdict, error) {
	if err := m.Err(); err != nil {
		return certificate.Verdict{}, err
	}
	if own := FingerprintOf(m); own != p.Model {
		return certificate.Verdict{}, fmt.Errorf("%w: it is for another model (fingerprint %.12s, and this one's is %.12s)",
			certificate.ErrInvalid, p.Model, own)
	}
	return certificate.Check(ctx, m, p.Certificate)
}

// Write writes a file whole or not at all. It is packed if its name ends in .gz.
func Write(ctx context.Context, path string, pieces ...Piece) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		if !strings.EqualFold(filepath.Ext(path), ".gz") {
			return Encode(ctx, w, pieces...)
		}
		packer := gzip.NewWriter(w)
		if err := Encode(ctx, packer, pieces...); err != nil {
			return err
		}
		return packer.Close()
	})
}

// Read is [Decode] for a file. Its errors name the file.
func Read(ctx context.Context, path string) ([]Piece, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	pieces, err := Decode(ctx, file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return pieces, nil
}

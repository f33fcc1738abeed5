package modeltext

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Format is a file format that has its own rule for names.
type Format int

// The formats.
const (
	FreeMPS Format = iota
	FixedMPS
	LP
	LPSolve
)

// Dialect is a rule for names.
type Dialect struct {
	Format Format
	// Bytewise replaces each byte outside ASCII. Files that were exported so, and
	// their solutions, are still about.
	Bytewise bool
}

// longestName leaves room for a suffix within CBC's limit of 100.
const longestName = 88

// spelling holds what each byte becomes in each format, or 0 if it has no place.
var spelling = func() (to [LPSolve + 1][256]byte) {
	const alphanumeric = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	for c := byte('!'); c <= '~'; c++ {
		to[FreeMPS][c], to[FixedMPS][c] = c, c
	}
	for _, c := range []byte(alphanumeric + "_.(),#$%&@!?{}~") {
		to[LP][c] = c
	}
	for _, c := range []byte(alphanumeric + "_[]{}/.&#$%~'@^") {
		to[LPSolve][c] = c
	}
	to[LP]['['] = '('
	to[LP][']'] = ')'
	to[LPSolve]['('] = '['
	to[LPSolve][')'] = ']'
	return to
}()

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range bytes.FieldsSeq([]byte(words)) {
		set[string(word)] = true
	}
	return set
}

var (
	// reservedInLP are the words that some reader takes for a keyword. Those that
	// start with e or inf are caught by their first letters.
	reservedInLP = wordSet(`min max minimize maximize minimise maximise minimum maximum st s.t. st. subject such
		bound bounds free gen general generals int integer integers bin binary binaries semi semis sos s1 s2 lazy user
		pwl pwlobj`)
	// reservedInMPS are section and set names, which some readers spot anywhere.
	reservedInMPS = wordSet(`name rows columns rhs ranges bounds sos sets endata objsense max min 'marker' bnd rng s1 s2 + -
		quadobj qmatrix qsection qcmatrix csection`)
	reservedInLPSolve = wordSet(`min max minimize maximize minimise maximise int integer bin binary sec sin semi semis sets free`)
)

// clean makes a name legal in place, and reports whether it already was.
func (d Dialect) clean(name []byte) ([]byte, bool) {
	kept := len(name) <= longestName && (d.Format != FixedMPS || len(name) <= 8)
	name = name[:min(len(name), longestName)]
	to := &spelling[d.Format]
	for i, c := range name {
		if to[c] != 0 {
			name[i] = to[c]
			continue
		}
		if c >= utf8.RuneSelf && !d.Bytewise {
			rest := d.respelled(name[i:])
			kept = kept && bytes.Equal(rest, name[i:])
			name = append(name[:i], rest...)
			break
		}
		name[i], kept = '_', false
	}
	if len(name) == 0 || d.badStart(name) {
		prefix := "_"
		if d.Format == LPSolve {
			prefix = "x_"
		}
		return append([]byte(prefix), name...), false
	}
	return name, kept
}

// respelled keeps the letters of any script in free MPS. Elsewhere they lose their
// accents, and what is then not ASCII is replaced.
func (d Dialect) respelled(text []byte) []byte {
	if d.Format != FreeMPS {
		text = norm.NFD.Bytes(text)
	}
	return append([]byte(nil), bytes.Map(func(r rune) rune {
		switch {
		case r < utf8.RuneSelf && spelling[d.Format][r] != 0:
			return rune(spelling[d.Format][r])
		case d.Format == FreeMPS && unicode.In(r, unicode.Letter, unicode.Mark, unicode.Number):
			return r
		case unicode.Is(unicode.Mark, r):
			return -1
		}
		return '_'
	}, text)...)
}

func (d Dialect) badStart(name []byte) bool {
	var buffer [8]byte
	short := len(name) <= len(buffer)
	if d.Format <= FixedMPS && (!short || name[len(name)-1] == ']') {
		return name[0] == '$' || name[0] == '*'
	}
	lower := buffer[:min(len(name), len(buffer))]
	for i := range lower {
		lower[i] = name[i]
		if name[i] >= 'A' && name[i] <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	first := lower[0]
	letter, infinite := first >= 'a' && first <= 'z', bytes.HasPrefix(lower, []byte("inf"))
	switch d.Format {
	case LP:
		return first != '_' && !letter || first == 'e' || infinite || bytes.HasPrefix(lower, []byte("nan")) || short && reservedInLP[string(lower)]
	case LPSolve:
		infinite = infinite && (len(name) == 3 || lower[3] <= '9' || bytes.HasPrefix(lower, []byte("infinit")))
		return !letter || infinite || short && reservedInLPSolve[string(lower)] || bytes.EqualFold(bytes.TrimRight(name, "12"), []byte("sos"))
	}
	return first == '$' || first == '*' || reservedInMPS[string(lower)]
}

package lp

import (
	"bytes"
	"strings"

	"github.com/milp/milp/internal/textin"
	"github.com/milp/milp/model"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	nameToken
	labelToken // a name and its colon
	numberToken
	signToken     // value is 1 or -1
	relationToken // value is -1 for ≤, 0 for = and 1 for ≥
	arrowToken
	sectionToken
	otherToken
)

// lexer holds the current token. Its text is valid until the next one is read.
type lexer struct {
	in    *textin.Scanner
	rest  []byte
	title string

	kind    tokenKind
	text    []byte
	value   float64
	section string
	// first says that the token starts its line.
	first bool
}

var sections = map[string]string{
	"min": "min", "minimize": "min", "minimise": "min", "minimum": "min",
	"max": "max", "maximize": "max", "maximise": "max", "maximum": "max",
	"st": "rows", "s.t.": "rows", "st.": "rows", "subject to": "rows", "such that": "rows",
	"lazy constraints": "lazy", "user cuts": "lazy", "general constraints": "general", "general constraint": "general",
	"pwlobj": "piecewise", "pwl": "piecewise",
	"bound": "bounds", "bounds": "bounds", "bin": "binary", "binary": "binary", "binaries": "binary",
	"gen": "integer", "general": "integer", "generals": "integer", "integer": "integer", "integers": "integer",
	"semi": "semi", "semis": "semi", "semi-continuous": "semi", "sos": "sos", "end": "end",
}

var endsName = func() (ends [256]bool) {
	for c := range ' ' + 1 {
		ends[c] = true
	}
	for _, c := range []byte(`+-<>=:\*^[]`) {
		ends[c] = true
	}
	return ends
}()

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func skipSpace(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// skip moves to the next token's first character, and reports whether there is one.
func (l *lexer) skip() bool {
	l.first = false
	for {
		l.rest = skipSpace(l.rest)
		if len(l.rest) > 0 && l.rest[0] != '\\' {
			return true
		}
		if len(l.rest) > 0 && l.title == "" {
			_, title, _ := bytes.Cut(l.rest, []byte("Problem name:"))
			l.title = string(bytes.TrimSpace(title))
		}
		if !l.in.Scan() {
			return false
		}
		l.rest, l.first = l.in.Bytes(), true
	}
}

func (l *lexer) take(kind tokenKind, size int, value float64) {
	l.kind, l.text, l.rest, l.value = kind, l.rest[:size], l.rest[size:], value
}

func (l *lexer) next() {
	if !l.skip() {
		l.kind, l.text, l.rest = endOfFile, nil, nil
		return
	}
	c, after := l.rest[0], byte(0)
	if len(l.rest) > 1 {
		after = l.rest[1]
	}
	switch {
	case c == '-' && after == '>':
		l.take(arrowToken, 2, 0)
	case c == '+':
		l.take(signToken, 1, 1)
	case c == '-':
		l.take(signToken, 1, -1)
	case c == '<' || c == '>' || c == '=':
		l.relation(c, after)
	case isDigit(c) || c == '.' && isDigit(after):
		l.number()
	case endsName[c]:
		l.take(otherToken, 1, 0)
	default:
		l.word()
	}
}

func (l *lexer) relation(c, after byte) {
	size := 1
	if after == '=' || c == '=' && (after == '<' || after == '>') {
		size = 2
	}
	// In ASCII, < = > are consecutive.
	direction := int(c) - '='
	if c == '=' && size == 2 {
		direction = int(after) - '='
	}
	l.take(relationToken, size, float64(direction))
}

func (l *lexer) number() {
	r, size := l.rest, textin.NumberLength(l.rest)
	value, ok := textin.ParseNumber(r[:size])
	switch {
	case size < len(r) && r[size] == ':':
		l.take(labelToken, size, 0)
		l.rest = l.rest[1:]
	case !ok:
		l.take(otherToken, size, 0)
	case size < len(r) && r[size] == ',':
		// A decimal comma would otherwise begin a variable's name.
		l.take(otherToken, size+1, 0)
	default:
		l.take(numberToken, size, value)
	}
}

func (l *lexer) word() {
	r, size := l.rest, 0
	for size < len(r) {
		if c := r[size]; c == '[' {
			// Gurobi and JuMP write x[1,2].
			end := bytes.IndexAny(r[size:], "] \t")
			if end < 0 || r[size+end] != ']' {
				break
			}
			size += end
		} else if endsName[c] {
			break
		}
		size++
	}
	if after := skipSpace(r[size:]); len(after) > 0 && after[0] == ':' {
		l.take(labelToken, size, 0)
		l.rest = after[1:]
		return
	}
	if l.first && l.keyword(size) {
		return
	}
	l.take(nameToken, size, 0)
	if (size == 3 || size == 8) && bytes.EqualFold(l.text, []byte("infinity")[:size]) {
		l.kind, l.value = numberToken, model.Inf
	}
}

// promote takes the current name for a keyword, if it is one. Within a line only
// the parser can tell whether a section may start.
func (l *lexer) promote() {
	if l.kind != nameToken {
		return
	}
	rest := l.rest
	if l.rest = l.text[:len(l.text)+len(rest)]; !l.keyword(len(l.text)) {
		l.rest = rest
	}
}

// keyword takes a section's name of one or two words, if the text starts with one.
func (l *lexer) keyword(size int) bool {
	if size > len("binaries") || !strings.ContainsRune("mslugpbie", rune(l.rest[0]|0x20)) {
		return false
	}
	word, after := strings.ToLower(string(l.rest[:size])), skipSpace(l.rest[size:])
	end := min(1, len(after))
	for end < len(after) && !endsName[after[end]] {
		end++
	}
	second := strings.ToLower(string(after[:end]))
	for _, phrase := range []string{word + " " + second, word + second} {
		if section, ok := sections[phrase]; ok && strings.ContainsAny(phrase, " -") {
			l.take(sectionToken, len(l.rest)-len(after)+end, 0)
			l.section = section
			return true
		}
	}
	section, ok := sections[word]
	if !ok || len(after) > 0 && after[0] >= '<' && after[0] <= '>' || word == "pwl" && len(after) > 0 && endsName[after[0]] && after[0] != '\\' {
		return false
	}
	l.take(sectionToken, size, 0)
	l.section = section
	return true
}

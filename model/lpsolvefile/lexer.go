package lpsolvefile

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
	otherToken
)

// lexer holds the current token. Its text is valid until the next one is read.
type lexer struct {
	in   *textin.Scanner
	rest []byte
	// commentLine is where the comment began that is still open, or 0.
	commentLine int
	// title is the comment that is the first line, if there is one.
	title string
	// generated says that the file has the heading that lp_solve writes.
	generated bool
	// digitNames makes 5A a name, and not 5 times A.
	digitNames bool

	kind  tokenKind
	text  []byte
	value float64
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// startsName takes more than lp_solve does, which writes names that it cannot read.
func startsName(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || c >= 0x80 || strings.IndexByte("_[]{}.&#$%~'@", c) >= 0
}

func skipSpace(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// skip moves to the next token's first character, and reports whether there is one.
func (l *lexer) skip() bool {
	for {
		l.rest = skipSpace(l.rest)
		switch {
		case len(l.rest) == 0:
			if !l.in.Scan() {
				return false
			}
			l.rest = l.in.Bytes()
		case l.commentLine > 0:
			comment, after, closed := bytes.Cut(l.rest, []byte("*/"))
			l.rest = after
			if closed {
				if words := bytes.Fields(comment); l.in.Line() == 1 && len(words) == 1 {
					l.title = string(words[0])
				}
				l.commentLine, l.generated = 0, l.generated || string(comment) == "Objective function "
			}
		case bytes.HasPrefix(l.rest, []byte("/*")):
			l.rest = l.rest[2:]
			l.commentLine = l.in.Line()
		case bytes.HasPrefix(l.rest, []byte("//")):
			l.rest = nil
		default:
			return true
		}
	}
}

func (l *lexer) take(kind tokenKind, size int, value float64) {
	l.kind = kind
	l.text = l.rest[:size]
	l.rest = l.rest[size:]
	l.value = value
}

func (l *lexer) is(c byte) bool { return l.kind == otherToken && l.text[0] == c }

func (l *lexer) next() {
	if !l.skip() {
		l.kind, l.text = endOfFile, nil
		return
	}
	c, after := l.rest[0], byte(0)
	if len(l.rest) > 1 {
		after = l.rest[1]
	}
	// In ASCII, + , - are consecutive, and so are < = >.
	switch {
	case c == '+' || c == '-':
		l.take(signToken, 1, ','-float64(c))
	case c == '=' && (after == '<' || after == '>'):
		l.take(relationToken, 2, float64(after)-'=')
	case (c == '<' || c == '>') && after == '=':
		l.take(relationToken, 2, float64(c)-'=')
	case c >= '<' && c <= '>':
		l.take(relationToken, 1, float64(c)-'=')
	case isDigit(c) || c == '.' && isDigit(after):
		size := textin.NumberLength(l.rest)
		value, ok := textin.ParseNumber(l.rest[:size])
		if l.digitNames && (!ok || size < len(l.rest) && (startsName(l.rest[size]) || l.rest[size] == ':')) {
			l.word()
			return
		}
		l.take(numberToken, size, value)
		if !ok {
			l.kind = otherToken
		}
	case startsName(c):
		l.word()
	default:
		l.take(otherToken, 1, 0)
	}
}

func (l *lexer) word() {
	const longKeyword = "semi-continuous"
	r, size, depth := l.rest, 0, 0
	for ; size < len(r); size++ {
		c := r[size]
		comment := c == '/' && size+1 < len(r) && r[size+1] == '*'
		inName := startsName(c) || isDigit(c) || c == '/' || c == '^' || c == ',' && depth > 0
		if comment || !inName {
			break
		}
		// lp_solve writes x[1,2] as it got it from another file.
		if c == '[' && bytes.IndexByte(r[size:min(len(r), size+256)], ']') > 0 {
			depth++
		} else if c == ']' {
			depth--
		}
	}
	if size == len("semi") && len(r) >= len(longKeyword) && bytes.EqualFold(r[:len(longKeyword)], []byte(longKeyword)) {
		size = len(longKeyword)
	}
	afterSign := l.kind == signToken || l.kind == relationToken
	if after := skipSpace(r[size:]); len(after) > 0 && after[0] == ':' {
		l.take(labelToken, size, 0)
		l.rest = after[1:]
		return
	}
	l.take(nameToken, size, 0)
	if afterSign && (size == 3 || size == 8) {
		if word := strings.ToLower(string(l.text)); word == "inf" || word == "infinity" || word == "infinite" {
			l.kind, l.value = numberToken, model.Inf
		}
	}
}

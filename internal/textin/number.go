package textin

import (
	"bytes"
	"strconv"
)

// ParseNumber reads a finite decimal number, with an exponent marked E or D.
// Unlike strconv, it refuses NaN, infinities and hexadecimal.
func ParseNumber(text []byte) (float64, bool) {
	digits, whole, value := text, true, int64(0)
	if len(digits) > 0 && (digits[0] == '-' || digits[0] == '+') {
		digits = digits[1:]
	}
	fortran := -1
	for i, c := range digits {
		switch {
		case c >= '0' && c <= '9':
			value = value*10 + int64(c-'0')
		case c == 'd' || c == 'D':
			whole, fortran = false, i+len(text)-len(digits)
		case c == '.' || c == 'e' || c == 'E' || c == '+' || c == '-':
			whole = false
		default:
			return 0, false
		}
	}
	if whole && len(digits) > 0 && len(digits) <= 15 {
		if text[0] == '-' {
			value = -value
		}
		return float64(value), true
	}
	if fortran >= 0 {
		text = bytes.Clone(text)
		text[fortran] = 'e'
	}
	x, err := strconv.ParseFloat(string(text), 64)
	return x, err == nil
}

// NumberLength returns the length of the digits, points and exponent that text starts with.
func NumberLength(text []byte) (size int) {
	for size < len(text) && (text[size]-'0' <= 9 || text[size] == '.') {
		size++
	}
	if size < len(text) && text[size]|0x20 == 'e' {
		end := size + 1
		if end < len(text) && (text[end] == '+' || text[end] == '-') {
			end++
		}
		for ; end < len(text) && text[end]-'0' <= 9; end++ {
			size = end + 1
		}
	}
	return size
}

// Package setting reads the values of solvers' own options, which may come as Go
// values or as text.
package setting

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Float returns a number.
func Float(value any) (float64, bool) {
	x, err := strconv.ParseFloat(strings.TrimSpace(fmt.Sprint(value)), 64)
	return x, err == nil && !math.IsNaN(x)
}

// Int returns a whole number that fits in so many bits, however it is written: 1e6 is one.
func Int(value any, bits int) (int64, bool) {
	text := strings.TrimSpace(fmt.Sprint(value))
	if x, ok := Float(value); ok && strings.ContainsAny(text, ".eE") {
		text = strconv.FormatFloat(x, 'f', -1, 64)
	}
	n, err := strconv.ParseInt(text, 10, bits)
	return n, err == nil
}

// Bool returns a truth value.
func Bool(value any) (truth, ok bool) {
	switch strings.ToLower(strings.TrimSpace(fmt.Sprint(value))) {
	case "true", "t", "on", "1":
		return true, true
	case "false", "f", "off", "0":
		return false, true
	}
	return false, false
}

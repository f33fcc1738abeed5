package textin

import (
	"regexp"
	"strings"
)

var plainNumber = regexp.MustCompile(`^[+-]?[0-9]+(\.[0-9]+)?$`)

// Inert returns a name from a user's file as a CSV cell that a spreadsheet shows
// as text: one that starts like a formula gets a leading apostrophe. A plain
// number, such as -5, is no formula, and stays as it is.
func Inert(cell string) string {
	if plainNumber.MatchString(cell) {
		return cell
	}
	if trimmed := strings.TrimSpace(cell); trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@") {
		return "'" + cell
	}
	return cell
}

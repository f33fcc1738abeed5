package textin

import "strings"

// Inert returns a name from a user's file as a CSV cell that a spreadsheet shows
// as text: one that starts like a formula gets a leading apostrophe.
func Inert(cell string) string {
	if trimmed := strings.TrimSpace(cell); trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@") {
		return "'" + cell
	}
	return cell
}

// Package resulttext words a result's figures for people, and reads its JSON.
package resulttext

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// Schema is the version of a result's JSON. New keys do not change it.
const Schema = 1

// Decode reads a result from some lines, and returns their text.
func Decode(lines []textin.Line, result any) (string, error) {
	texts := make([]string, len(lines))
	for i, line := range lines {
		texts[i] = line.Text
	}
	text, at := strings.Join(texts, "\n"), lines[0]
	var head struct{ Schema int }
	if json.Unmarshal([]byte(text), &head) == nil && head.Schema > Schema {
		return "", at.Errorf("the result has schema %d, and this version of milp reads up to %d", head.Schema, Schema)
	}
	err := json.Unmarshal([]byte(text), result)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		at = lines[strings.Count(text[:min(int(syntax.Offset), len(text))], "\n")]
	}
	if err != nil {
		return "", at.Errorf("this is not a result in JSON: %w", err)
	}
	return text, nil
}

// Number shows whole numbers in full, and nil as "-".
func Number(x *float64) string {
	switch {
	case x == nil:
		return "-"
	case *x == 0:
		return "0"
	case *x == math.Trunc(*x) && math.Abs(*x) < 1e15:
		return fmt.Sprintf("%.0f", *x)
	case math.Abs(*x) >= 1e4:
		return fmt.Sprintf("%.11g", *x)
	}
	return fmt.Sprintf("%.7g", *x)
}

// Gap returns the distance to the bound as a share of the objective. It is empty
// from 100% up, where the share says nothing that the bound does not.
func Gap(objective, bound *float64) string {
	if objective == nil || bound == nil {
		return ""
	}
	switch percent := 100 * math.Abs(1 - *bound / *objective); {
	case !(percent < 99.995):
		return ""
	case percent > 0 && percent < 0.005:
		return "under 0.01%"
	default:
		return fmt.Sprintf("%.2f%%", percent)
	}
}

// Count returns "1 cut" or "2 cuts".
func Count[N int | int64](n N, plural string) string {
	if n == 1 {
		if stem, ok := strings.CutSuffix(plural, "ies"); ok {
			return "1 " + stem + "y"
		}
		for _, ending := range []string{"ches", "shes", "sses", "xes"} {
			if strings.HasSuffix(plural, ending) {
				return "1 " + strings.TrimSuffix(plural, "es")
			}
		}
		return "1 " + strings.TrimSuffix(plural, "s")
	}
	return fmt.Sprintf("%d %s", n, plural)
}

// Pairs returns prefix + "name=value" for each name, in order.
func Pairs(prefix string, values map[string]string) (list []string) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		list = append(list, prefix+name+"="+values[name])
	}
	return list
}

package formulations

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// Param is a command-line flag of one problem. In Usage, a word in back quotes
// names the value.
type Param struct {
	Name, Default, Usage string
	// CheckOnly marks a parameter that only Given reads.
	CheckOnly bool
}

// Params holds the text of each [Param] by name.
type Params map[string]string

// Errorf returns a usage error about a parameter.
func (p Params) Errorf(name, format string, args ...any) error {
	return fmt.Errorf("%w: --%s %s: %s", ErrUsage, name, textin.Quote(p[name]), fmt.Sprintf(format, args...))
}

// Int returns a whole number, or 0 if the parameter is empty.
func (p Params) Int(name string) (int, error) {
	values, err := p.Ints(name)
	if len(values) > 1 {
		return 0, p.Errorf(name, "give one number")
	}
	return append(values, 0)[0], err
}

// Ints returns whole numbers separated by commas, or nil if the parameter is empty.
func (p Params) Ints(name string) ([]int, error) {
	if p[name] == "" {
		return nil, nil
	}
	var values []int
	for field := range strings.SplitSeq(p[name], ",") {
		value, err := strconv.Atoi(strings.TrimSpace(field))
		if err != nil {
			return nil, p.Errorf(name, "%s is not a whole number", textin.Quote(field))
		}
		values = append(values, value)
	}
	return values, nil
}

// Float returns a finite number.
func (p Params) Float(name string) (float64, error) {
	value, ok := textin.ParseNumber([]byte(strings.TrimSpace(p[name])))
	if !ok {
		return 0, p.Errorf(name, "this is not a number")
	}
	return value, nil
}

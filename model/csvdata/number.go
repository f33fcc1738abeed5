package csvdata

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// numberStyle is what the numbers of a file, taken together, show of its commas.
type numberStyle struct {
	// someDecimalComma says that a comma in some number can only mark decimals.
	someDecimalComma bool
	// onlyDecimalCommas says that, besides, no number has a point.
	onlyDecimalCommas bool
}

var groupedByPoint = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}\.\d{3}$`)

func styleOf(fields []field, records [][]textin.Line) (style numberStyle) {
	var numbers []textin.Line
	for i, f := range fields {
		if !f.isNumber() {
			continue
		}
		for _, record := range records {
			numbers = append(numbers, record[i])
			style.someDecimalComma = style.someDecimalComma || textin.UsesDecimalCommas(record[i:i+1])
		}
	}
	style.onlyDecimalCommas = textin.UsesDecimalCommas(numbers)
	return style
}

func (f field) setNumber(cell textin.Line, style numberStyle) error {
	if style.someDecimalComma && groupedByPoint.MatchString(cell.Text) {
		return cell.Errorf("%s is %s in a file with decimal commas, so its point could mark thousands; write a comma, or nothing", f.heading, textin.Quote(cell.Text))
	}
	plain := cell
	if style.onlyDecimalCommas && strings.Count(cell.Text, ",") == 1 {
		plain.Text = strings.Replace(cell.Text, ",", ".", 1)
	}
	x, err := plain.Float(f.heading)
	if err != nil {
		return err
	}
	if f.target.CanFloat() {
		if f.target.OverflowFloat(x) {
			return cell.Errorf("%s is %s, which does not fit a %v", f.heading, textin.Quote(cell.Text), f.target.Type())
		}
		f.target.SetFloat(x)
		return nil
	}
	// Up to 2^53 a float is exact, and spreadsheets write 3.0 or 1E+06. Past it, only digits are.
	digits := plain.Text
	if x > -1<<53 && x < 1<<53 {
		digits = strconv.FormatFloat(x+0, 'f', -1, 64)
	}
	if !f.setWhole(digits) {
		return cell.Errorf("%s is %s, which is not a whole number that fits a %v", f.heading, textin.Quote(cell.Text), f.target.Type())
	}
	return nil
}

func (f field) setWhole(digits string) bool {
	if f.target.CanUint() {
		n, err := strconv.ParseUint(digits, 10, f.target.Type().Bits())
		f.target.SetUint(n)
		return err == nil
	}
	n, err := strconv.ParseInt(digits, 10, f.target.Type().Bits())
	f.target.SetInt(n)
	return err == nil
}

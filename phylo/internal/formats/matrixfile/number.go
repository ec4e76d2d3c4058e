package matrixfile

import (
	"math"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// isNumber reports whether a cell is a number under some country's custom.
func isNumber(cell string) bool {
	if !strings.ContainsAny(cell, "0123456789") {
		return false
	}
	_, point := parseNumber(cell, '.')
	if point {
		return true
	}
	_, comma := parseNumber(cell, ',')
	return comma
}

// isMissing recognises what programs and people put where there is no number.
func isMissing(cell string) bool {
	if len(cell) > len("#VALUE!") {
		return false
	}
	switch strings.ToLower(strings.Map(textfile.Plain, cell)) {
	case "na", "nan", "-nan", "n/a", "#n/a", "n/c", "null", "inf", "#num!", "#div/0!", "#value!", "?", "-", "--", "---", "*", "***", ".":
		return true
	}
	return false
}

func isCount(cell string) bool { return strings.Trim(cell, "0123456789") == "" }

func isFraction(cell string) bool { return strings.ContainsAny(cell, ".,") && isNumber(cell) }

func isValue(cell string) bool { return isNumber(cell) || isMissing(cell) }

// parseNumber reads a cell with the given decimal mark. The other mark, a space
// or an apostrophe may part groups of three digits.
func parseNumber(cell string, decimal byte) (float64, bool) {
	plain := true
	for i := range len(cell) {
		c := cell[i]
		plain = plain && (c-'0' <= 9 || c == '.' && decimal == '.')
		if c|0x20-'a' < 26 && c|0x20 != 'e' || c == '_' {
			return 0, false
		}
	}
	if !plain {
		cell = strings.TrimPrefix(strings.Map(textfile.Plain, cell), "'")
		whole, fraction, hasFraction := strings.Cut(cell, string(decimal))
		if cell, plain = ungrouped(whole); !plain {
			return 0, false
		}
		if hasFraction {
			cell += "." + fraction
		}
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil
}

func ungrouped(whole string) (digits string, ok bool) {
	i := strings.IndexAny(whole, ".,' ")
	if i < 0 {
		return whole, true
	}
	groups := strings.Split(whole, whole[i:i+1])
	first := strings.TrimPrefix(groups[0], "-")
	ok = first != "" && len(first) <= 3 && first[0] != '0'
	for _, group := range groups[1:] {
		ok = ok && len(group) == 3 && strings.Trim(group, "0123456789") == ""
	}
	return strings.Join(groups, ""), ok
}

// decimalMark finds the mark from the cells that can be read only one way. If
// none settles it, a cell such as 1.234 takes the usual mark, if there is one.
func decimalMark(rows []row, usual byte) (byte, *fault) {
	var doubt *fault
	for _, r := range rows {
		for _, cell := range r.cells {
			if !strings.ContainsAny(cell, ".,") {
				continue
			}
			_, point := parseNumber(cell, '.')
			_, comma := parseNumber(cell, ',')
			switch {
			case point && !comma:
				return '.', nil
			case comma && !point:
				return ',', nil
			case point && doubt == nil && (usual == 0 || strings.IndexByte(cell, usual) < 0):
				doubt = faultf(r.line, "%q is ambiguous and can be read two ways, with a decimal mark or with a mark between thousands; say which with the option phylo.DecimalComma(true) or phylo.DecimalComma(false)", cell).settled()
			}
		}
	}
	return '.', doubt
}

// numbersOf converts rows that hold only values. A missing value is NaN. A mark of 0 is to be found.
func numbersOf(rows []row, mark, usual byte) ([][]float64, *fault) {
	if mark == 0 {
		var f *fault
		if mark, f = decimalMark(rows, usual); f != nil {
			return nil, f
		}
	}
	numbers := make([][]float64, len(rows))
	for i, r := range rows {
		numbers[i] = make([]float64, len(r.cells))
		for j, cell := range r.cells {
			x, ok := parseNumber(cell, mark)
			switch {
			case ok && x < 0:
				return nil, faultf(r.line, "%q is negative; write NA for a value that does not exist", cell).settled()
			case ok:
				numbers[i][j] = math.Abs(x) // no negative zero
			case isMissing(cell):
				numbers[i][j] = math.NaN()
			case isNumber(cell):
				return nil, faultf(r.line, "%q is not a number when the decimal mark is %q, as it is elsewhere in the table or by the option DecimalComma", cell, rune(mark))
			default:
				return nil, faultf(r.line, "%.40q is not a number", cell)
			}
		}
	}
	return numbers, nil
}

package tree

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// SupportText returns the support of the branch above v as it is written, or "".
func (t *Tree) SupportText(v int) string {
	if t.Support == nil {
		return ""
	}
	return t.Support[v]
}

// SupportValue returns the number in a support label, the last one if there are
// several as in "88.1/97", or NaN if the label is not a support value.
func SupportValue(label string) float64 {
	value := math.NaN()
	for part := range strings.SplitSeq(label, "/") {
		var ok bool
		value, ok = ParseNumber(strings.TrimSuffix(part, "%"))
		if !ok {
			return math.NaN()
		}
	}
	return value
}

// ParseNumber reads a length or a support: a finite decimal number, whatever
// dash its minus sign is.
func ParseNumber(word string) (float64, bool) {
	if word == "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(word, 64)
	if err != nil {
		x, err = strconv.ParseFloat(strings.Map(hyphenForDash, word), 64)
	}
	isDecimal := err == nil && !strings.ContainsAny(word, "xX_")
	return x, isDecimal && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func hyphenForDash(r rune) rune {
	if unicode.Is(unicode.Dash, r) {
		return '-'
	}
	return r
}

// Percentage writes a support to one decimal place, and as 100 only if it is whole.
func Percentage(count, of int) string {
	percent := math.Round(1000*float64(count)/float64(of)) / 10
	if count < of {
		percent = min(percent, 99.9)
	}
	return strconv.FormatFloat(percent, 'f', -1, 64)
}

package phylo

import (
	"math"
	"strconv"
)

// ShortString is [Model.String] for a title or a legend: a value with more than
// three decimals is rounded to three digits, as in "K80{30.8}+G{0.125}". To get
// the same model back from [ParseModel], use String.
func (m Model) ShortString() string {
	if m.Err() != nil {
		return m.String()
	}
	return m.abridgedSpec(func(values ...float64) string {
		short := make([]float64, len(values))
		for i, x := range values {
			short[i] = x
			if x != math.Round(1000*x)/1000 {
				short[i], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64) // it is a number
			}
		}
		return specValues(short, -1)
	})
}

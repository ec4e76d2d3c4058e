package phylo

import (
	"errors"
	"fmt"
	"math"

	"github.com/phylonb/phylonb/phylo/internal/model"
	"github.com/phylonb/phylonb/phylo/internal/model/markov"
)

const mostHiddenClasses = 16

// WithCovarion returns the model with sites that switch between being free to
// change and being frozen (Tuffley and Steel 1998). A frozen site switches on at
// the rate on, and a free one off at the rate off, both per expected
// substitution. Give both rates, or neither to have them estimated. It is
// "+COV{on,off}" in a spec.
func (m Model) WithCovarion(onOff ...float64) Model {
	return m.edit(func(m *Model) error {
		m.hidden = model.Switching{Covarion: true, On: math.NaN(), Off: math.NaN()}
		return m.setOptional(onOff, "on", "off")
	})
}

// WithSwitchingRates returns the model with Markov-modulated rates: a site in
// hidden class i changes at rates[i], and moves to class j at switching[i][j]
// per expected substitution. The diagonal of switching is ignored, and the rates
// are rescaled to a mean of 1. It is "+MM2{r1,r2,s12,s21}" in a spec.
func (m Model) WithSwitchingRates(rates []float64, switching [][]float64) Model {
	return m.edit(func(m *Model) error {
		k := len(rates)
		if k < 2 || k > mostHiddenClasses {
			return fmt.Errorf("need 2 to %d hidden classes, not %d", mostHiddenClasses, k)
		}
		q := make([]float64, k*k)
		if err := readRateRows(q, switching, k); err != nil {
			return fmt.Errorf("switching rates: %w", err)
		}
		weights, unique := markov.Stationary(q, k)
		if !unique {
			return errors.New("some hidden classes never reach the others; " +
				"for classes that do not switch, use WithRateCategories")
		}
		speeds, err := ratesWithMeanOne(rates, weights)
		m.hidden = model.Switching{Speeds: speeds, Q: q}
		return err
	})
}

// readRateRows makes q the rate matrix that has the off-diagonal entries of rows.
func readRateRows(q []float64, rows [][]float64, n int) error {
	if err := readSquareRows(q, rows, n); err != nil {
		return err
	}
	for i, x := range q {
		if i/n != i%n && !isFiniteNonNegative(x) {
			return fmt.Errorf("the rate in row %d, column %d is %v, not a number from 0 up", i/n+1, i%n+1, x)
		}
	}
	markov.SetDiagonal(q, n, 0)
	return nil
}

func readSquareRows(dst []float64, rows [][]float64, n int) error {
	if len(rows) != n {
		return fmt.Errorf("need %d rows, not %d", n, len(rows))
	}
	for i, row := range rows {
		if len(row) != n {
			return fmt.Errorf("row %d has %d entries, not %d", i+1, len(row), n)
		}
		copy(dst[i*n:], row)
	}
	return nil
}

package matrixfile

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// AminoAcidRates reads a matrix in the form of PAML's .dat files (the PAML manual,
// under aaRatefile): the lower triangle of the exchangeabilities without the
// diagonal, and then the frequencies, with the amino acids in the given order.
// Whatever follows on later lines is notes. Lines that begin with # may come first.
//
// PAML reads the numbers one after another, so a missing one would shift the rest.
// Here a row may be wrapped, but must end where a line does, unless the text has
// exactly the numbers needed and they run on in lines of one length.
func AminoAcidRates(text *textfile.Text, order string) (exchangeabilities, frequencies []float64, err error) {
	n := len(order)
	triangle := n * (n - 1) / 2
	numbers, next := leadingNumbers(text)
	inRows := len(numbers) != triangle+n || !fillLines(numbers[:triangle])
	if err := checkRows(numbers, order); inRows && err != nil {
		return nil, nil, text.Blame(err)
	}
	if len(numbers) < triangle+n {
		return nil, nil, text.Blame(tooFewRates(numbers, next, triangle, n))
	}
	values := make([]float64, triangle+n)
	for i := range values {
		values[i] = numbers[i].value
		if !(values[i] >= 0) || math.IsInf(values[i], 1) {
			return nil, nil, text.Blame(numbers[i].place.Errorf("a rate or a frequency cannot be %s", numbers[i].text))
		}
	}
	if err := checkFrequencies(numbers[triangle:][:n]); err != nil {
		return nil, nil, text.Blame(err)
	}
	return values[:triangle], values[triangle:], nil
}

// A placedWord is a word of a text, and its value if it is a number.
type placedWord struct {
	text     string
	value    float64
	place    textfile.Place
	endsLine bool // no number follows on its line
}

// leadingNumbers returns the numbers up to the first other word, and that word, whose text is empty if there is none.
func leadingNumbers(text *textfile.Text) (numbers []placedWord, next placedWord) {
	lines := textfile.Lines{Rest: text.Data}
	for content, ok := lines.Next(); ok; content, ok = lines.Next() {
		if numbers == nil && bytes.HasPrefix(bytes.TrimSpace(content), []byte("#")) {
			continue
		}
		for field := range bytes.FieldsSeq(content) {
			w := placedWord{text: string(field), place: lines.Place(field), endsLine: true}
			var err error
			if w.value, err = strconv.ParseFloat(w.text, 64); err != nil {
				return numbers, w
			}
			if last := len(numbers) - 1; last >= 0 && numbers[last].place.Line == lines.Number {
				numbers[last].endsLine = false
			}
			numbers = append(numbers, w)
		}
	}
	return numbers, placedWord{}
}

// fillLines reports whether numbers run on like prose, in lines of much the same length but for the last.
func fillLines(numbers []placedWord) bool {
	var lengths []int
	for i, w := range numbers {
		if i == 0 || w.place.Line != numbers[i-1].place.Line {
			lengths = append(lengths, 0)
		}
		lengths[len(lengths)-1]++
	}
	full := lengths[:len(lengths)-1]
	return len(full) == 0 || slices.Max(full) <= 2*slices.Min(full)
}

// checkRows finds the first row of the triangle that does not end where a line does.
func checkRows(numbers []placedWord, order string) error {
	for row, first := 1, 0; row < len(order) && first+row <= len(numbers); row, first = row+1, first+row {
		if numbers[first+row-1].endsLine {
			continue
		}
		found := 1
		for !numbers[first+found-1].endsLine {
			found++
		}
		return textfile.AtLine(numbers[first].place.Line).Errorf("the row of %c has %d numbers where it needs %d; "+
			"the file must begin with the lower triangle, without its diagonal, in the order %s", order[row], found, row, order)
	}
	return nil
}

func tooFewRates(numbers []placedWord, next placedWord, triangle, n int) error {
	const needed = "%d exchangeabilities and then %d frequencies are needed"
	switch {
	case next.text != "":
		return next.place.Errorf("%.40q is not a number, and only %d come before it; "+needed, next.text, len(numbers), triangle, n)
	case numbers == nil:
		return errors.New("there are no numbers")
	}
	end := textfile.AtLine(numbers[len(numbers)-1].place.Line)
	return end.Errorf("the text ends after %d numbers; "+needed, len(numbers), triangle, n)
}

func checkFrequencies(frequencies []placedWord) error {
	const rounding = 0.02
	sum, last := 0.0, frequencies[len(frequencies)-1]
	for _, f := range frequencies {
		sum += f.value
	}
	if math.Abs(sum-1) > rounding {
		return frequencies[0].place.Errorf("the %d frequencies that begin here sum to %.6g, not 1", len(frequencies), sum)
	}
	if !last.endsLine {
		return textfile.AtLine(last.place.Line).Errorf("there are more than %d frequencies", len(frequencies))
	}
	return nil
}

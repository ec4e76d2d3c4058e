package matrixfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A layout is one way to write a matrix down.
type layout struct {
	shape
	labelled  bool // each row begins with its name
	shortened bool // a triangle without its diagonal has no line for its empty row
}

var layouts = [...]layout{
	{shape{square, true}, true, false}, {shape{square, true}, false, false},
	{shape{lower, true}, true, false}, {shape{lower, true}, false, false},
	{shape{upper, true}, true, false}, {shape{upper, true}, false, false},
	{shape{lower, false}, true, false}, {shape{upper, false}, true, false},
	{shape{square, false}, true, false}, {shape{square, false}, false, false},
	{shape{lower, false}, true, true}, {shape{lower, false}, false, true},
	{shape{upper, false}, true, true}, {shape{upper, false}, false, true},
}

// A reading is the claim that certain rows hold a matrix in a certain layout.
type reading struct {
	grid
	Options
	labelled, shortened bool
	body                []row
	above, below        []row // what is still to be accounted for
	size                int   // the number of names

	counted, headed bool // whether a count, or a header, bears the size out
	numberedAbove   bool // whether that header only numbers the columns, and so bears out no name
	passed          []row
	notes           []string
	lower           [][]float64
	doubt           error // why this is likelier to be another layout
	progress        progress
}

// A progress says how far a reading held, so that the error shown is that of the likeliest.
type progress struct {
	stage int
	fit   int // the rows that have the right width, less those that do not
}

func (p progress) exceeds(q progress) bool {
	return p.stage > q.stage || p.stage == q.stage && p.fit > q.fit
}

// The stages of a progress.
const (
	leavesNumbersOut = iota
	doubtfulNames
	rowsMeasured
	rowsFit
	linesAccountedFor
)

func newReading(a arrangement, from, to int, l layout, o Options) *reading {
	r := &reading{
		grid: grid{shape: l.shape}, Options: o, labelled: l.labelled, shortened: l.shortened,
		above: a.rows[:from], body: a.rows[from:to], below: a.rows[to:], size: to - from, notes: slices.Clip(a.notes),
	}
	if l.shortened {
		r.size++
	}
	return r
}

// valuesOf returns row i of the body without its label, and how many values it should have.
func (r *reading) valuesOf(i int) (values row, want int) {
	values = r.body[i]
	if r.shortened && r.part == lower {
		i++
	}
	want = r.width(i, r.size)
	switch {
	case r.labelled && values.spaced && values.values == 0 && want == 0:
		values.cells = nil // all its words are the name
	case r.labelled:
		values.cells = values.cells[1:]
	}
	values.values = min(values.values, len(values.cells))
	return values, want
}

// measure reports whether all the rows have the right widths, and sets the progress so far.
func (r *reading) measure() bool {
	const hopeless = 50 // rows that do not fit
	first, want := r.valuesOf(0)
	surplus := len(first.cells) - want
	n, right, likeFirst := len(r.body), 0, 0
	for i := range r.body {
		switch values, want := r.valuesOf(i); {
		case values.values < len(values.cells):
		case values.values == want:
			right++
		case values.values == want+surplus:
			likeFirst++
		}
		if i-max(right, likeFirst) > hopeless {
			break
		}
	}
	r.progress = progress{rowsMeasured, 2*right - n}
	if likeFirst == n && surplus > 0 && n > 1 {
		r.progress.fit = n - 1 // they fit one another, so a row is missing
	}
	if right < n && (r.body[0].values == 0 && !r.body[0].numeric && want > 0 || r.body[0].count() > 0) {
		r.progress.stage = doubtfulNames // the first row is rather a header
	}
	if k := len(r.above); k > 0 && r.above[k-1].isLabelledNumbers() || len(r.below) > 0 && r.below[0].numeric {
		r.progress.stage = leavesNumbersOut
	}
	return right == n
}

func (r row) isLabelledNumbers() bool {
	return (r.numeric || r.values > 1) && r.values < len(r.cells) && !isNumbering(r.cells[1:])
}

// read returns an error unless the reading accounts for every line.
func (r *reading) read() error {
	if err := r.takeRows(); err != nil {
		return err
	}
	r.progress.stage = rowsFit
	for _, step := range []func() error{r.takeHeader, r.takeCounts, r.checkLabels, r.passRemarks} {
		if err := step(); err != nil {
			return err
		}
	}
	r.progress.stage = linesAccountedFor
	var err error
	r.lower, err = r.distances(r.DecimalMark)
	if err == nil {
		r.doubt = cmp.Or(r.doubtOnDiagonal(), r.doubtOnOneDistance())
	}
	return err
}

// takeRows parts the labels from the values.
func (r *reading) takeRows() error {
	n := len(r.body)
	for i, whole := range r.body {
		values, want := r.valuesOf(i)
		if err := values.checkWidth(want); err != nil && r.progress.fit == n-1 {
			return r.body[n-1].errorf("the matrix is neither square nor triangular: "+
				"it has %d rows, and the first has %d distances; a row may be missing", n, len(values.cells))
		} else if err != nil {
			return whole.blameName(err, len(values.cells) < want)
		}
		r.rows = append(r.rows, values)
		if r.labelled {
			r.names = append(r.names, strings.Join(whole.cells[:len(whole.cells)-len(values.cells)], " "))
		}
	}
	switch {
	case r.size < 2:
		r.progress.stage = doubtfulNames
		return r.body[0].errorf("a distance matrix needs at least two names")
	case r.shortened && r.part == lower:
		r.rows = slices.Insert(r.rows, 0, row{line: r.body[0].line})
	case r.shortened:
		r.rows = append(r.rows, row{line: r.body[n-1].line})
	}
	return nil
}

// blameName replaces the error of a short row whose first value was mistyped, and so went with its name.
func (r row) blameName(err error, isShort bool) error {
	words := strings.Fields(r.cells[0])
	if last := words[len(words)-1]; isShort && len(words) > 1 && isMistypedNumber(last) {
		return r.notANumber(last)
	}
	return err
}

// isCertain reports whether no other reading of the same lines can hold.
func (r *reading) isCertain() bool {
	return r.doubt == nil && (r.part == square && r.diagonal || r.counted && slices.ContainsFunc(r.names, isText))
}

func (r *reading) isAllZero() bool {
	return allBelowDiagonal(r.size, func(i, j int) float64 { return r.lower[i][j] }, func(x float64) bool { return x == 0 })
}

func (r *reading) equals(other *reading) bool {
	return slices.Equal(r.names, other.names) &&
		slices.EqualFunc(r.lower, other.lower, func(a, b []float64) bool { return slices.EqualFunc(a, b, agree) })
}

func (r *reading) outline() string {
	return fmt.Sprintf("the %d names from %q to %q", r.size, r.names[0], r.names[r.size-1])
}

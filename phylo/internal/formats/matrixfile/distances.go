package matrixfile

// NEXUS and MEGA declare how their distances are laid out. Other matrices do not:
// they are square or a triangle, with or without their diagonal, names and header.
// PHYLIP's form, which Felsenstein's documentation describes under "Distance matrix
// programs", adds only the number of rows. So every layout is tried (reading.go), and
// the text is read if just one of them accounts for all its lines.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
	"github.com/phylonb/phylonb/phylo/internal/formats/treefile"
)

// Options answer what a text leaves open. Zero values leave it to the reader.
type Options struct {
	DecimalMark byte
	Size        int // the number of names
}

// A Matrix is the distances that were read.
type Matrix struct {
	Names []string
	Lower [][]float64 // the triangle below the diagonal
	Notes []string    // on what was passed over or chosen
}

const noMatrix = "there is no distance matrix here"

// Distances reads a distance matrix. It may overwrite the text. Its error is a [textfile.Error].
func Distances(text *textfile.Text, o Options) (*Matrix, error) {
	m, err := readAnyFormat(text, o)
	if err != nil {
		return nil, blame(text, err)
	}
	if o.Size > 0 && o.Size != len(m.Names) {
		return nil, text.Blame(wrongSize(o.Size, len(m.Names)))
	}
	note, err := text.CheckNames(m.Names)
	if note != "" {
		m.Notes = append(m.Notes, note)
	}
	return m, err
}

func wrongSize(given, found int) error {
	return fmt.Errorf("the option MatrixSize says %d names, but the matrix has %d", given, found)
}

func readAnyFormat(text *textfile.Text, o Options) (*Matrix, error) {
	if err := checkRoom(text.Data); err != nil {
		return nil, err
	}
	if start := treefile.NexusStart(text); start >= 0 {
		return readNexus(text, start, o)
	}
	if start := megaStart(text.Data); start >= 0 {
		return readMEGA(text, start, o)
	}
	m, err := readTable(string(text.Data), o)
	if err != nil && !isSettled(err) {
		err = cmp.Or(otherKind(text), err)
	}
	return m, err
}

// otherKind returns an error that says what the text holds, if that is a tree or an alignment.
func otherKind(text *textfile.Text) error {
	if bytes.Contains(text.Data, []byte("((")) || bytes.Contains(text.Data, []byte(");")) {
		for t, err := range treefile.Trees(text, &treefile.Notes{}) {
			if err == nil && len(t.Tips) > 2 {
				return errors.New(noMatrix + ", but a tree: read it with ReadTree, and Tree.Distances gives its distances")
			}
			break
		}
	}
	if _, err := seqfile.Parse(text, seqfile.Options{}); err == nil {
		return errors.New(noMatrix + ", but an alignment: read it with ReadAlignment, and Distances gives its distances")
	}
	return nil
}

// readTable reads a matrix that does not declare its layout.
func readTable(content string, o Options) (m *Matrix, err error) {
	content, notes := firstDataSet(content)
	m, err = readPairs(content, o)
	if m != nil || err != nil {
		return m, err
	}
	err = eachSeparator(content, func(cuts [][]row) error {
		s := &search{Options: o}
		for _, rows := range cuts {
			s.try(arrangement{rows: rows})
		}
		for _, arrange := range arrangers {
			if len(s.found) > 0 {
				break
			}
			for _, rows := range cuts {
				s.try(arrange(rows))
			}
		}
		m, err = s.choose()
		return err
	})
	if err == nil {
		m.Notes = append(m.Notes, notes...)
	}
	return m, err
}

// A search collects the readings of a text that hold, and the failure that came nearest.
type search struct {
	Options
	found   []*reading
	failure error
	nearest progress
}

// try reads the rows in every layout, with the matrix beginning and ending near where the numbers do.
func (s *search) try(a arrangement) {
	const slack = 4 // rows that end in a number: a title or two, a count and a header
	first, end := extentOfNumbers(a.rows)
	for from := max(first-1, 0); from <= min(first+slack, end-1); from++ {
		for to := max(end-slack, from+1); to <= min(end+1, len(a.rows)); to++ {
			for _, l := range layouts {
				if slices.ContainsFunc(s.found, (*reading).isCertain) {
					return
				}
				s.consider(newReading(a, from, to, l, s.Options))
			}
		}
	}
}

// extentOfNumbers returns the longest run of rows that end in a value, widened to hold all rows of numbers.
func extentOfNumbers(rows []row) (first, end int) {
	run := 0
	for i, r := range rows {
		run++
		if r.values == 0 || r.count() > 0 && run == 1 {
			run = 0
		}
		if run > end-first {
			first, end = i+1-run, i+1
		}
	}
	for i, r := range rows {
		if end > 0 && (i < first || i >= end) && r.numeric {
			first, end = min(first, i), max(end, i+1)
		}
	}
	return first, end
}

func (s *search) consider(r *reading) {
	if !r.measure() && s.failure != nil && !r.progress.exceeds(s.nearest) {
		return
	}
	err := r.read()
	switch {
	case err == nil && !slices.ContainsFunc(s.found, r.equals):
		s.found = append(s.found, r)
	case err != nil && (s.failure == nil || r.progress.exceeds(s.nearest)):
		s.failure, s.nearest = err, r.progress
		const fewLines = 10
		placed, isPlaced := err.(*textfile.Error)
		isLong, noRowFits := len(r.above)+len(r.body)+len(r.below) > fewLines, r.progress.fit == -len(r.body)
		if isPlaced && (noRowFits || isLong && r.progress.fit < 3) {
			s.failure = placed.Errorf("%s; where it comes nearest to one, %w", noMatrix, placed.Err)
		}
	}
}

// choose returns the one reading that holds beyond doubt.
func (s *search) choose() (*Matrix, error) {
	if len(s.found) == 0 {
		return nil, cmp.Or(s.failure, errors.New(noMatrix+": it needs a row of numbers for each name"))
	}
	sound := slices.DeleteFunc(slices.Clone(s.found), func(r *reading) bool { return r.doubt != nil })
	switch {
	case len(sound) == 0 && !s.found[0].counted:
		return nil, settled{s.found[0].doubt}
	case len(sound) == 0:
		sound = s.found[:1]
	}
	slices.SortStableFunc(sound, func(a, b *reading) int { return len(a.passed) - len(b.passed) })
	best := sound[0]
	for _, other := range sound[1:] {
		both := fmt.Sprintf("can be read two ways, with %s or with %s", best.outline(), other.outline())
		option := fmt.Sprintf("the option phylo.MatrixSize(%d) or phylo.MatrixSize(%d)", len(best.names), len(other.names))
		switch {
		case len(other.names) == len(best.names):
			return nil, settled{fmt.Errorf("the matrix %s; put each name in double quotes", both)}
		case !best.isAllZero():
			return nil, settled{fmt.Errorf("the matrix %s; say which with %s", both, option)}
		}
		best.notes = append(best.notes, fmt.Sprintf("These zeros %s. The first is taken; %s decides.", both, option))
	}
	return &Matrix{best.names, best.lower, append(noteOn(best.passed), best.notes...)}, nil
}

package seqfile

// A reader accounts for every line. What it takes for something other than data, it
// lists in one note, so that the user can see whether it was right.

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// An omission is one kind of text that was passed over.
type omission struct {
	what  string
	first int // its first line, or 0 if it has none of its own
	lines int
	quote string // the start of the first line, if that says more than what does
}

func (o omission) String() string {
	where := fmt.Sprint("line ", o.first)
	switch {
	case o.first == 0:
		return o.what
	case o.lines > 1:
		where = fmt.Sprintf("%d lines from line %d", o.lines, o.first)
	}
	if o.quote != "" {
		where += fmt.Sprintf(", %q", o.quote)
	}
	return o.what + " (" + where + ")"
}

// mostOmissions bounds the list for a file with many kinds of block.
const mostOmissions = 12

// passOver records a line, or with the zero Line a part of many lines, that is not data.
func (r *reader) passOver(what string, line textfile.Line) {
	i := slices.IndexFunc(r.omissions, func(o omission) bool { return o.what == what })
	switch {
	case i >= 0:
		r.omissions[i].lines++
	case len(r.omissions) < mostOmissions:
		r.omissions = append(r.omissions, omission{what, line.Number, 1, excerpt(line.Text)})
	case len(r.omissions) == mostOmissions:
		r.omissions = append(r.omissions, omission{what: "and more"})
	}
}

func excerpt(text []byte) string {
	const longest = 30
	start := fmt.Sprintf("%.*s", longest, bytes.TrimSpace(text))
	if len(start) < len(bytes.TrimSpace(text)) {
		start += "…"
	}
	return start
}

// passOverRest records all the lines that are not blank.
func (r *reader) passOverRest(what string, lines textfile.Lines) {
	for _, ok := lines.NextFilled(); ok; _, ok = lines.NextFilled() {
		r.passOver(what, lines.Line)
	}
}

// passOverNumbers records that a table has dropped numbers, if it has.
func (r *reader) passOverNumbers(t *symbolTable) {
	if t.droppedNumbers {
		r.passOver("numbers beside the sites, taken for their positions", textfile.Line{})
	}
}

func (r *reader) noteOmissions(d *Data) {
	var list []string
	for _, o := range r.omissions {
		list = append(list, o.String())
	}
	if list != nil {
		d.note("Passed over: " + strings.Join(list, "; ") + ".")
	}
}

// A promise is the size that a file declares somewhere. A 0 is no promise.
type promise struct {
	by          string // such as "the header"
	place       textfile.Place
	rows, sites int
}

// check returns an error unless d is an alignment of the promised size.
func (p promise) check(d *Data) error {
	if err := d.check(); err != nil {
		return err
	}
	const broken = "%s promises %s, but there are %d: the file is cut short or has been edited, or the number is wrong"
	switch {
	case p.rows > 0 && len(d.Rows) != p.rows:
		return p.place.Errorf(broken, p.by, plural(p.rows, "sequence"), len(d.Rows))
	case p.sites > 0 && len(d.Rows[0]) != p.sites:
		return p.place.Errorf(broken, p.by, plural(p.sites, "site"), len(d.Rows[0]))
	}
	return nil
}

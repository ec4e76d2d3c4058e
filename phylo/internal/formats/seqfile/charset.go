package seqfile

// The CHARSET command of NEXUS names a set of sites, as a list or as a vector:
//
//	CHARSET third = 3-.\3;
//	CHARSET coding = 1-300 412 third;
//	CHARSET few (VECTOR) = 110011;
//
// A dot is the last site, \3 means every third, and a name is an earlier set.

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A Charset is a named set of sites, such as a gene.
type Charset struct {
	Name  string
	Spans []Span
}

// A Span is every Step-th site from First to Last, counted from 1.
type Span struct{ First, Last, Step int }

// String returns the span as NEXUS writes it.
func (s Span) String() string {
	switch {
	case s.First == s.Last:
		return strconv.Itoa(s.First)
	case s.Step == 1:
		return fmt.Sprintf("%d-%d", s.First, s.Last)
	}
	return fmt.Sprintf(`%d-%d\%d`, s.First, s.Last, s.Step)
}

// Sites visits the sites of spans, in their order and with any repeats.
func Sites(spans []Span) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, span := range spans {
			for site := span.First; site <= span.Last; site += span.Step {
				if !yield(site) {
					return
				}
			}
		}
	}
}

// spansOf returns the sites, which it sorts, as runs with even steps.
func spansOf(sites []int) (spans []Span) {
	slices.Sort(sites)
	sites = slices.Compact(sites)
	for len(sites) > 0 {
		n := 1
		for n < len(sites) && sites[n]-sites[n-1] == sites[1]-sites[0] {
			n++
		}
		span := Span{sites[0], sites[0], 1}
		if n > 2 || n == 2 && sites[1] == sites[0]+1 {
			span.Last, span.Step = sites[n-1], sites[1]-sites[0]
		} else {
			n = 1
		}
		spans, sites = append(spans, span), sites[n:]
	}
	return spans
}

const (
	maxSpans = 1 << 22 // bounds what charsets that include each other can grow to
	maxNotes = 5       // of charsets that were left out
)

// A charsetReader gathers the charsets of a file. The zero value is ready.
type charsetReader struct {
	sets   []Charset
	byName map[string]int // in lower case
	spans  int            // made so far, whether kept or not
}

var (
	endOfSetName   = nexus.BlanksAnd("=(")
	endOfQualifier = nexus.BlanksAnd("=()")
	endOfElement   = nexus.BlanksAnd(",")
)

// read takes up the arguments of a CHARSET command, and reports whether they make
// sense. A set replaces an earlier one of its name.
func (c *charsetReader) read(l nexus.Lexer, sites int) (name string, ok bool) {
	name, isVector, _ := readSetHead(&l)
	set := Charset{Name: name}
	if isVector {
		set.Spans = readVector(&l, sites)
	} else {
		set.Spans = c.readList(&l, sites)
	}
	c.spans += len(set.Spans)
	if name == "" || len(set.Spans) == 0 {
		return name, false
	}
	c.add(set)
	return name, true
}

// readCharsets gives the data their charsets. One that makes no sense gets a note,
// since the alignment is of use without it.
func readCharsets(commands []setCommand, d *Data) {
	var c charsetReader
	leftOut, sites := 0, len(d.Rows[0])
	for _, command := range commands {
		if command.name != "charset" {
			continue
		}
		name, ok := c.read(command.arguments, sites)
		if ok {
			continue
		}
		leftOut++
		if leftOut <= maxNotes {
			d.note(fmt.Sprintf("The charset %.60q on line %d was left out: it is not a list of sites from 1 to %d.",
				name, command.arguments.LineNumber(), sites))
		}
	}
	d.Charsets = c.sets
}

func (c *charsetReader) add(set Charset) {
	key := strings.ToLower(set.Name)
	if i, known := c.byName[key]; known {
		c.sets[i] = set
		return
	}
	if c.byName == nil {
		c.byName = map[string]int{}
	}
	c.byName[key] = len(c.sets)
	c.sets = append(c.sets, set)
}

// readSetHead reads up to the "=" that comes before the sites. title is that of the set's matrix, or "".
func readSetHead(l *nexus.Lexer) (name string, isVector bool, title string) {
	l.Accept('*')
	name = l.Word(endOfSetName)
	for l.More() && !l.Take('=') {
		switch strings.ToLower(l.Word(endOfQualifier)) {
		case "vector":
			isVector = true
		case "characters": // as in (CHARACTERS=title)
			l.Accept('=')
			title = l.Word(endOfQualifier)
		}
	}
	return name, isVector, title
}

// readList returns nil for a bad list.
func (c *charsetReader) readList(l *nexus.Lexer, sites int) (spans []Span) {
	for l.More() {
		if span, ok := readSpan(l, sites); ok {
			if span.First < 1 || span.Last < span.First || span.Last > sites || span.Step < 1 {
				return nil
			}
			spans = append(spans, span)
			continue
		}
		word := strings.ToLower(strings.Map(textfile.Plain, l.Word(endOfElement)))
		i, isSet := c.byName[word]
		switch {
		case isSet && c.spans+len(spans)+len(c.sets[i].Spans) <= maxSpans:
			spans = append(spans, c.sets[i].Spans...)
		case word == "all":
			spans = append(spans, Span{1, sites, 1})
		case word != ",":
			c.spans += len(spans)
			return nil
		}
	}
	return spans
}

// readSpan reads an element such as 412 or 3-.\3. It reads nothing of any other, such as the name 12S.
func readSpan(l *nexus.Lexer, sites int) (Span, bool) {
	ahead := *l
	first, ok := readSite(&ahead, sites)
	span := Span{First: first, Last: first, Step: 1}
	if ok && acceptOneOf(&ahead, "-") {
		span.Last, ok = readSite(&ahead, sites)
	}
	if ok && acceptOneOf(&ahead, `\/`) {
		span.Step, ok = readNumber(&ahead)
		span.Step = min(span.Step, sites)
	}
	if !ok || len(ahead.Until(endOfElement)) > 0 {
		return Span{}, false
	}
	*l = ahead
	return span, true
}

func readSite(l *nexus.Lexer, last int) (site int, ok bool) {
	if l.Accept('.') {
		return last, true
	}
	return readNumber(l)
}

func readNumber(l *nexus.Lexer) (n int, ok bool) {
	l.Skip(nil)
	number := l.UntilFunc(func(r rune) bool { return r < '0' || r > '9' })
	n, _ = strconv.Atoi(string(number)) // too large a number gives the largest
	return n, len(number) > 0
}

// acceptOneOf reads one of the marks, or a word processor's form of it, if that comes next.
func acceptOneOf(l *nexus.Lexer, marks string) bool {
	ahead := *l
	ahead.Skip(nil)
	r, size := utf8.DecodeRune(ahead.Rest())
	if !strings.ContainsRune(marks, textfile.Plain(r)) {
		return false
	}
	ahead.Advance(size)
	*l = ahead
	return true
}

// readVector reads a 0 or 1 for each site. It returns nil for a bad vector.
func readVector(l *nexus.Lexer, sites int) (spans []Span) {
	var marks []byte
	for l.More() {
		marks = append(marks, l.Until(nexus.Blanks)...)
	}
	if len(marks) != sites || !hasOnly(marks, "01") {
		return nil
	}
	for i, mark := range marks {
		if mark == '1' {
			spans = append(spans, Span{i + 1, i + 1, 1})
		}
	}
	return spans
}

package seqfile

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A Charset is a named set of sites, such as a gene.
type Charset struct {
	Name  string
	Spans []Span
}

// A Span is every Step-th site from First to Last, counted from 1.
type Span struct{ First, Last, Step int }

func (s Span) String() string {
	switch {
	case s.First == s.Last:
		return strconv.Itoa(s.First)
	case s.Step == 1:
		return fmt.Sprintf("%d-%d", s.First, s.Last)
	}
	return fmt.Sprintf(`%d-%d\%d`, s.First, s.Last, s.Step)
}

// maxSpans bounds what charsets that include each other can grow to.
const maxSpans = 1 << 22

type charsetReader struct {
	sets   []Charset
	byName map[string]int
	spans  int
	unread int
}

var charsetTerm = lazyRegexp(`^(\d+|\.)(?:\s*-\s*(\d+|\.))?(?:\s*[\\/]\s*(\d+))?(?:[\s,]+|$)`)

// read takes up a CHARSET command. One that makes no sense gets a note, since
// the alignment is of use without it.
func (c *charsetReader) read(s *scanner, d *Data) {
	line := s.line
	s.skip('*')
	name := s.word("=(")
	vector := false
	for s.more() && !s.skip('=') {
		word := s.word("=()")
		if vector = vector || strings.EqualFold(word, "vector"); strings.EqualFold(word, "characters") {
			s.skip('=')
		}
	}
	s.rest = []byte(strings.Map(textfile.Plain, string(s.rest)))
	sites := len(d.Rows[0])
	spans := c.terms
	if vector {
		spans = vectorSpans
	}
	set := Charset{name, spans(s, sites)}
	if c.spans += len(set.Spans); len(set.Spans) == 0 || name == "" {
		if c.unread++; c.unread <= 5 {
			d.Notes = append(d.Notes, fmt.Sprintf("The charset %.60q on line %d was left out: it is not a list of sites from 1 to %d.", name, line, sites))
		}
		return
	}
	if c.byName == nil {
		c.byName = map[string]int{}
	}
	if i, again := c.byName[strings.ToLower(name)]; again {
		c.sets[i] = set
		return
	}
	c.byName[strings.ToLower(name)], c.sets = len(c.sets), append(c.sets, set)
}

// terms reads a list such as `1-300\3 412 500-. other`. It returns nil for a bad one.
func (c *charsetReader) terms(s *scanner, sites int) (spans []Span) {
	number := func(text []byte, otherwise int) int {
		if len(text) == 0 {
			return otherwise
		} else if text[0] == '.' {
			return sites
		}
		n, _ := strconv.Atoi(string(text))
		return n
	}
	for s.more() {
		if m := charsetTerm().FindSubmatch(s.rest); m != nil {
			first := number(m[1], 0)
			span := Span{first, number(m[2], first), min(number(m[3], 1), sites)}
			if first < 1 || span.Last < first || span.Last > sites || span.Step < 1 {
				return nil
			}
			spans = append(spans, span)
			s.take(len(m[0]))
			continue
		}
		word := strings.ToLower(s.word(","))
		if i, ok := c.byName[word]; ok && c.spans+len(spans)+len(c.sets[i].Spans) <= maxSpans {
			spans = append(spans, c.sets[i].Spans...)
		} else if word == "all" {
			spans = append(spans, Span{1, sites, 1})
		} else if word != "," {
			c.spans += len(spans)
			return nil
		}
	}
	return spans
}

// vectorSpans reads a 0 or 1 for each site. It returns nil for a bad list.
func vectorSpans(s *scanner, sites int) (spans []Span) {
	marks := strings.Join(strings.Fields(string(s.rest)), "")
	if len(marks) != sites || strings.Trim(marks, "01") != "" {
		return nil
	}
	for i, mark := range []byte(marks) {
		if mark == '1' {
			spans = append(spans, Span{i + 1, i + 1, 1})
		}
	}
	return spans
}

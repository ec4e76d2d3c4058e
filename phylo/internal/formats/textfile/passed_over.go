package textfile

import (
	"bytes"
	"fmt"
	"strings"
)

// PassedOver lists the lines that a reader took for text, so that the user can
// see whether it was right. The zero value holds none.
type PassedOver struct {
	Count int
	first []string
}

// Add records a line.
func (p *PassedOver) Add(line Line) {
	const mostShown = 3
	p.Count++
	if len(p.first) < mostShown {
		p.first = append(p.first, fmt.Sprintf("line %d (%s)", line.Number, line.Excerpt()))
	}
}

// Notes returns one note, or none if no line was passed over.
func (p *PassedOver) Notes() []string {
	if p.Count == 0 {
		return nil
	}
	list := strings.Join(p.first, ", ")
	if more := p.Count - len(p.first); more > 0 {
		list += fmt.Sprintf(", and %d more", more)
	}
	return []string{"Passed over as text: " + list + "."}
}

// Excerpt returns the first words of the line in quotes, without a spreadsheet's empty cells.
func (l Line) Excerpt() string {
	const most = 40
	start := bytes.Trim(bytes.ReplaceAll(l.Text[:min(len(l.Text), 10*most)], []byte(`"`), nil), " \t,;|")
	text := []rune(strings.Join(strings.Fields(string(start)), " "))
	if len(text) > most {
		return fmt.Sprintf("%q…", string(text[:most]))
	}
	return fmt.Sprintf("%q", string(text))
}

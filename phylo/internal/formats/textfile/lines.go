package textfile

import (
	"bytes"
	"unicode/utf8"
)

var newline = []byte{'\n'}

// A Line is one line of a text, without its end.
type Line struct {
	Number int // counted from 1
	Text   []byte
}

// Place returns where part begins. It must be a slice of the line's own memory
// for the column to be known.
func (l Line) Place(part []byte) Place {
	for i := range l.Text {
		if len(part) > 0 && &l.Text[i] == &part[0] {
			return Place{l.Number, 1 + utf8.RuneCount(l.Text[:i])}
		}
	}
	return AtLine(l.Number)
}

// Errorf returns an [Error] for the line as a whole.
func (l Line) Errorf(format string, args ...any) error {
	return AtLine(l.Number).Errorf(format, args...)
}

// Lines steps through text. A copy of it marks a place to return to.
type Lines struct {
	Line        // the one last returned
	Rest []byte // what has not been read
}

// Next returns the next line, without its end.
func (l *Lines) Next() (line []byte, ok bool) {
	if len(l.Rest) == 0 {
		return nil, false
	}
	if end := bytes.IndexByte(l.Rest, '\n'); end >= 0 {
		line, l.Rest = l.Rest[:end], l.Rest[end+1:]
	} else {
		line, l.Rest = l.Rest, l.Rest[len(l.Rest):]
	}
	l.Number++
	l.Text = line
	return line, true
}

// NextFilled returns the next line that is not blank.
func (l *Lines) NextFilled() (line []byte, ok bool) {
	for {
		line, ok = l.Next()
		if !ok || len(bytes.TrimSpace(line)) > 0 {
			return line, ok
		}
	}
}

// A lineCount is the number of newlines before an offset.
type lineCount struct{ offset, newlines int }

// LineNumber returns the number of the line that holds Data[offset]. It counts
// from the offset last asked for, so a reader may ask at every step. Like
// LineAt and PlaceAt, it is of no use once Data has been overwritten.
func (t *Text) LineNumber(offset int) int {
	c := &t.counted
	if offset >= c.offset {
		c.newlines += bytes.Count(t.Data[c.offset:offset], newline)
	} else {
		c.newlines -= bytes.Count(t.Data[offset:c.offset], newline)
	}
	c.offset = offset
	return 1 + c.newlines
}

// LineAt returns the line that holds Data[offset].
func (t *Text) LineAt(offset int) Line {
	line, _, _ := bytes.Cut(t.Data[t.lineStart(offset):], newline)
	return Line{t.LineNumber(offset), line}
}

// PlaceAt returns the line and column of Data[offset], or of the end of Data.
func (t *Text) PlaceAt(offset int) Place {
	return Place{t.LineNumber(offset), 1 + utf8.RuneCount(t.Data[t.lineStart(offset):offset])}
}

func (t *Text) lineStart(offset int) int { return bytes.LastIndexByte(t.Data[:offset], '\n') + 1 }

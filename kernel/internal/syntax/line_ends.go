package syntax

import "strings"

// WithNewlines returns text in which the old Macintosh's line end, a carriage
// return alone, is a newline. To Go it is a blank, so a first comment would run on
// to the end of the text. Offsets stay as they were.
func WithNewlines(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	mended := []byte(text)
	for i, c := range mended {
		rest := text[i+1:]
		if c == '\r' && !strings.HasPrefix(rest, "\n") && !strings.HasPrefix(rest, "\r\n") {
			mended[i] = '\n'
		}
	}
	return string(mended)
}

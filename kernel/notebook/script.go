package notebook

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/jupyter"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// The percent format, as Jupytext and editors know it:
//
//	// ---
//	// jupyter:
//	//   title: "Only written if the notebook has metadata of its own"
//	// ---
//
//	// %% [markdown]
//	// # A heading
//
//	// %% An optional title tags=["parameters"]
//	n := 3
var (
	plainMarker = lazy.Regexp(`^// ?%%(\s|$)`)
	// A loose marker is indented, or has more signs. It may also be a comment.
	looseMarker = lazy.Regexp(`^\s*//\s*%%+(\s|$)`)
	// lookalike is a marker behind any number of "// ". One more is put before it to keep it text.
	lookalike = lazy.Regexp(`^(// )*\s*//\s*%%+(\s|$)`)
	// command is a line that Jupytext puts behind one more "// ".
	command = lazy.Regexp(`^(// ?)*(!\*?|%{1,3})[a-zA-Z]`)
	// verbComment speaks of a verb of fmt. No command has a name of one letter.
	verbComment = lazy.Regexp(`^// ?%[a-zA-Z]\b`)
)

func parseScript(text []byte) (*Notebook, error) {
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, fmt.Errorf("not a Go script: it is not UTF-8 text")
	}
	nb := &Notebook{script: true, minor: minorWithIDs, Metadata: object{}}
	lines := strings.Split(strings.ReplaceAll(syntax.WithNewlines(string(text)), "\r", ""), "\n")
	h, err := nb.parseHeader(lines)
	if err != nil {
		return nil, err
	}
	nb.claim()
	if nb.jupytext().Representation.Format == "light" && !slices.ContainsFunc(lines, plainMarker().MatchString) {
		err = nb.parseLightCells(lines, h.lines)
	} else {
		err = nb.parsePercentCells(lines, h)
	}
	if err != nil {
		return nil, err
	}
	if h.byJupytext {
		for _, c := range nb.Cells {
			c.readInactive()
		}
	}
	return nb, nil
}

// readInactive restores a cell that Jupytext has turned into comments. One that is
// active in no format is raw.
func (c *Cell) readInactive() {
	lines := strings.Split(c.Source, "\n")
	if !c.isForNotebookOnly() || !allComments(lines) {
		return
	}
	c.Source, c.dormant = uncomment(lines), true
	if string(c.Metadata["active"]) == `""` {
		c.Kind = Raw
		delete(c.Metadata, "active")
	}
}

func (nb *Notebook) parsePercentCells(lines []string, h header) (err error) {
	cell, marked := &Cell{Kind: Code, line: h.lines + 1}, false
	var body []string
	var open nesting
	finish := func() {
		cell.setBody(body)
		if marked || cell.Source != "" {
			nb.Cells = append(nb.Cells, cell)
		}
	}
	commented := h.byJupytext && nb.jupytext().commentsCommands()
	for i := h.lines; i < len(lines); i++ {
		line := lines[i]
		// A loose marker is a comment inside a statement, and text among the lines of Markdown.
		afterBlank := len(body) > 0 && isBlank(body[len(body)-1])
		mayBeLoose := cell.Kind == Code && open.betweenStatements() || afterBlank && (h.byJupytext || cell.Kind != Code)
		switch unescaped, escaped := strings.CutPrefix(line, "// "); {
		case open.token == "" && (plainMarker().MatchString(line) || mayBeLoose && looseMarker().MatchString(line)):
			finish()
			_, rest, _ := strings.Cut(line, "%%")
			if cell, err = parseMarker(rest); err != nil {
				return fmt.Errorf("line %d: %w", i+1, err)
			}
			cell.line, marked, body, open = i+2, true, nil, nesting{}
			continue
		case open.token == "" && escaped && lookalike().MatchString(unescaped):
			line = unescaped
		case cell.Kind == Code:
			if commented && !cell.isForNotebookOnly() {
				line = open.uncommentCommand(line)
			}
			open = open.after(line)
		}
		body = append(body, line)
	}
	finish()
	return nil
}

// uncommentCommand undoes what Jupytext does to a command. Knowing no raw strings, it does so in those too.
func (open nesting) uncommentCommand(line string) string {
	if !command().MatchString(line) || open.token == "" && verbComment().MatchString(line) {
		return line
	}
	return uncomment([]string{line})
}

// isForNotebookOnly reports whether Jupytext has been told to comment out a code
// cell in scripts, with the tag "active-ipynb" or the like.
func (c *Cell) isForNotebookOnly() bool {
	if c.Kind != Code {
		return false
	}
	var control struct{ Frozen bool }
	if json.Unmarshal(c.Metadata["run_control"], &control) == nil && control.Frozen {
		return true
	}
	var active string
	restricted := json.Unmarshal(c.Metadata["active"], &active) == nil
	for _, tag := range c.tags() {
		if strings.HasPrefix(tag, "active-") {
			active, restricted = tag, true
		}
	}
	formats := strings.FieldsFunc(active, func(r rune) bool { return strings.ContainsRune("-,.", r) })
	return restricted && !slices.Contains(formats, "go")
}

func isBlank(line string) bool { return strings.TrimSpace(line) == "" }

func allComments(lines []string) bool {
	return !slices.ContainsFunc(lines, func(line string) bool { return !isBlank(line) && !strings.HasPrefix(line, "//") })
}

func (c *Cell) setBody(lines []string) {
	for len(lines) > 0 && isBlank(lines[0]) {
		lines, c.line = lines[1:], c.line+1
	}
	for len(lines) > 0 && isBlank(lines[len(lines)-1]) {
		lines = lines[:len(lines)-1]
	}
	c.Source = strings.Join(lines, "\n")
	if c.Kind != Code {
		c.Source = uncomment(lines)
	}
}

func uncomment(lines []string) string {
	plain := make([]string, len(lines))
	for i, line := range lines {
		if text, commented := strings.CutPrefix(line, "//"); commented {
			line = strings.TrimPrefix(text, " ")
		}
		plain[i] = line
	}
	return strings.Join(plain, "\n")
}

// A nesting is what is still open at the end of a line of Go.
type nesting struct {
	// token is what will end a raw string or a block comment. Inside one, "// %%" is only text.
	token    string
	brackets int
	// continued is true after an operator, a comma or a dot, which need more to follow.
	continued bool
}

func (open nesting) betweenStatements() bool { return open.brackets <= 0 && !open.continued }

func (open nesting) after(line string) nesting {
	if open.token == "" && strings.IndexAny(strings.TrimSpace(line), "!%?") == 0 {
		return open // a shell command, a magic or a question, none of which is Go
	}
	for i := 0; i < len(line); i++ {
		switch rest := line[i:]; {
		case line[i] == '\\' && (open.token == `"` || open.token == "'"):
			i++
		case open.token != "":
			if strings.HasPrefix(rest, open.token) {
				i, open.token = i+len(open.token)-1, ""
			}
		case strings.HasPrefix(rest, "//"):
			return open
		case strings.HasPrefix(rest, "/*"):
			i, open.token = i+1, "*/"
		case strings.IndexByte("\"'`", line[i]) >= 0:
			open.token = rest[:1]
		case strings.IndexByte("([{", line[i]) >= 0:
			open.brackets++
		case strings.IndexByte(")]}", line[i]) >= 0:
			open.brackets--
		}
		if open.token == "" && line[i] > ' ' && !strings.HasSuffix(line[:i+1], "*/") {
			counts := strings.HasSuffix(line[:i+1], "++") || strings.HasSuffix(line[:i+1], "--")
			open.continued = strings.IndexByte("+-*/%&|^<>=,.", line[i]) >= 0 && !counts
		}
	}
	if open.token == `"` || open.token == "'" {
		open.token = ""
	}
	return open
}

// Script returns the notebook as a Go script in the percent format, without its outputs.
func (nb *Notebook) Script() ([]byte, error) {
	var blocks []string
	if header := nb.scriptHeader(); header != "" {
		blocks = append(blocks, header)
	}
	for i, c := range nb.Cells {
		body, open := nb.scriptBody(c)
		if open.token != "" && i < len(nb.Cells)-1 {
			return nil, fmt.Errorf("%s: the cell that starts %q lacks a closing %s, so in a script it would swallow the next",
				nb.path, firstLine(c.Source), open.token)
		}
		blocks = append(blocks, c.marker()+"\n"+body)
	}
	return []byte(strings.Join(blocks, "\n")), nil
}

func (nb *Notebook) scriptBody(c *Cell) (string, nesting) {
	var body strings.Builder
	var open nesting
	asText := c.Kind != Code || nb.isPaired() && c.isForNotebookOnly()
	commented := nb.isPaired() && nb.jupytext().commentsCommands()
	for line := range strings.Lines(syntax.WithNewlines(c.Source)) {
		line = strings.TrimRight(line, "\r\n")
		if asText && line == "" {
			line = "//"
		} else if asText {
			line = "// " + line
		}
		escape := open.token == "" && lookalike().MatchString(line) || !asText && commented && command().MatchString(line)
		open = open.after(line)
		if escape {
			line = "// " + line
		}
		body.WriteString(line + "\n")
	}
	return body.String(), open
}

func compact(value json.RawMessage) string { return string(jupyter.Raw(value)) }

// firstLine is the start of a text, short enough to quote.
func firstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	if runes := []rune(line); len(runes) > 60 {
		return string(runes[:60]) + "…"
	}
	return line
}

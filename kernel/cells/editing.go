package cells

import (
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/assist"
	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// A Completion lists what can replace the text from Start to End, which are
// counted in code points.
type Completion struct {
	Matches    []Match
	Start, End int
}

// A Match is one way to complete a name.
type Match struct {
	Text      string
	Kind      string // such as "function", "variable" or "module"
	Signature string // its type
}

var commandStart = lazy.Regexp(`(?:^|\n)\s*(%\w*)$`)

// Complete returns the names that can be typed at the cursor, which is counted
// in code points. It runs nothing.
func (e *Engine) Complete(source string, cursor int) Completion {
	e.mu.Lock()
	defer e.mu.Unlock()
	before := source[:byteOffset(source, cursor)]
	var matches []Match
	var typed string
	if m := commandStart().FindStringSubmatch(before); m != nil {
		typed = m[1]
		for _, name := range commandNames {
			if strings.HasPrefix(name, typed) {
				matches = append(matches, Match{Text: name, Kind: "magic"})
			}
		}
	} else {
		var found []assist.Candidate
		found, typed = assist.Complete(e.scope, goOnly(e.scope, source), len(before))
		for _, candidate := range found {
			matches = append(matches, Match(candidate))
		}
	}
	end := utf8.RuneCountInString(before)
	return Completion{matches, end - utf8.RuneCountInString(typed), end}
}

// Inspect returns the signature and documentation of the name at the cursor, or
// of the function whose arguments the cursor is among.
func (e *Engine) Inspect(source string, cursor int) (Bundle, bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	text, found := assist.Explain(e.scope, goOnly(e.scope, source), byteOffset(source, cursor))
	if !found {
		return Bundle{}, false
	}
	return helpBundle(text), true
}

func helpBundle(text string) Bundle {
	return Bundle{Data: map[string][]byte{"text/plain": []byte(text)}}
}

func byteOffset(text string, codePoints int) int {
	for offset := range text {
		if codePoints <= 0 {
			return offset
		}
		codePoints--
	}
	return len(text)
}

// goOnly blanks the commands of a cell and leaves the rest where it is.
func goOnly(scope *check.Scope, source string) string {
	source = syntax.WithNewlines(source)
	lines := strings.SplitAfter(source, "\n")
	for _, p := range split(scope, syntax.Source{Text: source}) {
		line := lines[p.Line]
		switch p.command {
		case "":
		case "?":
			lines[p.Line] = strings.ReplaceAll(line, "?", " ")
		case "%time", "%help":
			command := magicLine().FindString(line)
			lines[p.Line] = strings.Repeat(" ", len(command)) + line[len(command):]
		default:
			lines[p.Line] = strings.Repeat(" ", len(line)-1) + "\n"
		}
	}
	return strings.Join(lines, "")
}

// IsComplete tells a console whether source can run as it stands. The status is
// "complete", "invalid", or "incomplete" with the indent for the next line.
func IsComplete(source string) (status, indent string) {
	scope := check.NewScope()
	source = goOnly(scope, source)
	if unfinished, depth := syntax.Unfinished(source); unfinished {
		return "incomplete", strings.Repeat("\t", depth)
	}
	if _, problem := scope.Files.Parse(syntax.Source{Text: source}); problem != nil {
		return "invalid", ""
	}
	return "complete", ""
}

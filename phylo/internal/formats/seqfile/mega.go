package seqfile

import (
	"bytes"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

var (
	megaGroup    = lazyRegexp(`_?\{[^{}]*\}$`)
	megaOldNotes = lazyRegexp(`"[^"\n]*"`)
)

// mega reads MEGA's format: commands between ! and ;, and names after #.
func (r *reader) mega(lines textfile.Lines) (*Data, *fault) {
	lines.NextFilled()
	if f := blankComments(lines.Rest, lines.Number+1, false); f != nil {
		return nil, f
	}
	settings := map[string]string{}
	var pieces []piece
	for s := (scanner{lines.Rest, lines.Number + 1}); s.more(); {
		at := s.line
		if s.rest[0] == '!' {
			command := s.take(megaCommandLength(s.rest))
			if hasPrefixFold(skipBlanks(command[1:]), "format") {
				settings = (&scanner{command[1:], at}).settings()
			}
			continue
		}
		line := s.restOfLine()
		if bytes.IndexByte(line, '"') >= 0 {
			line = megaOldNotes().ReplaceAll(line, nil)
		}
		if label, ok := bytes.CutPrefix(line, []byte("#")); ok {
			name, text := cutLabel(label)
			if name = megaGroup().ReplaceAllString(name, ""); name == "" {
				return nil, faultf(at, "there is no name after #")
			}
			pieces = append(pieces, piece{line: at, name: name, text: text})
		} else if len(pieces) > 0 {
			pieces = append(pieces, piece{line: at, text: line})
		}
	}
	switch kind := strings.ToLower(settings["datatype"]); {
	case strings.HasPrefix(kind, "protein"), strings.HasPrefix(kind, "amino"):
		return nil, faultf(0, declaredProtein)
	case strings.HasPrefix(kind, "distance"):
		return nil, faultf(0, "the file holds distances and not an alignment")
	}
	a := newAlphabet(piecesAreBinary(pieces), r.emDash)
	a.declare(settings["indel"]+settings["gap"], settings["missing"], settings["identical"]+settings["matchchar"])
	d, f := assemble(pieces, a)
	if f != nil {
		return nil, f
	}
	return d, r.resolveDots(d, No)
}

// megaCommandLength ends a command at its semicolon, or where that is
// forgotten, at the next line that begins a command or a sequence.
func megaCommandLength(s []byte) int {
	for i, c := range s {
		if c == ';' || c == '\n' && i+1 < len(s) && (s[i+1] == '#' || s[i+1] == '!') {
			return i + 1
		}
	}
	return len(s)
}

const declaredProtein = "the file says that it holds protein; only DNA, RNA and 0/1 data can be analysed"

// declare takes up the symbols that a file names for a gap, an unknown state
// and a match with the first sequence.
func (a *alphabet) declare(gap, missing, match string) {
	if len(match) == 1 {
		a.define(match[0], dot)
	}
	if len(missing) == 1 && missing != "-" && a.code[missing[0]] != 'N' {
		a.define(missing[0], '?')
	}
	if len(gap) == 1 && (gap != "?" || missing != "?") {
		a.define(gap[0], '-')
	}
}

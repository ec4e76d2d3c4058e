package seqfile

// MEGA's format is described in that program's manual, under "MEGA Format":
//
//	#MEGA
//	!Title Apes;
//	!Format DataType=DNA Indel=- Identical=.;
//	#human_{Homo} ACGT
//	#chimp_{Pan}  ..A.
//
// A sequence follows its name, whole or in blocks. Comments and settings are
// written as in NEXUS, but a quote never hides a bracket or a semicolon.

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

var (
	megaGroup      = lazy.Regexp(`_?\{[^{}]*\}$`)
	megaOldComment = lazy.Regexp(`"[^"\n]*"`) // as MEGA 1 wrote them
)

func (r *reader) mega(lines textfile.Lines) (*Data, error) {
	lines.NextFilled() // #MEGA
	start := r.offsetOf(lines)
	text, err := blankComments(r.text, start)
	if err != nil {
		return nil, err
	}
	found, format, err := r.readMEGALines(text, start)
	if err != nil {
		return nil, err
	}
	datatype := strings.ToLower(format.Value("datatype"))
	if strings.HasPrefix(datatype, "distance") {
		return nil, format.Place("datatype").Errorf("the file holds distances and not an alignment")
	}
	declared := moleculeNamed(datatype)
	if declared == alphabet.DNA && r.alphabetOf(found.texts, nil).IsDigits() {
		declared = nil // MEGA has no type for digits, so they go under any
	}
	table := r.symbols(r.alphabetOf(found.texts, declared))
	table.declare(
		format.Value("indel")+format.Value("gap"),
		format.Value("missing"),
		format.Value("identical")+format.Value("matchchar"),
	)
	d, err := r.join(found, table)
	if err != nil {
		return nil, err
	}
	if err := checkMEGASize(format, d); err != nil {
		return nil, err
	}
	return d, r.resolveDots(d, No)
}

// checkMEGASize holds the data to the sizes in the Format command.
func checkMEGASize(format *nexus.Settings, d *Data) error {
	for _, key := range []string{"NSeqs", "NTaxa", "NSites"} {
		size, err := format.Size(strings.ToLower(key))
		if err != nil {
			return err
		}
		declared := promise{by: key, place: format.Place(strings.ToLower(key)), rows: size}
		if key == "NSites" {
			declared.rows, declared.sites = 0, size
		}
		if err := declared.check(d); err != nil {
			return err
		}
	}
	return nil
}

// readMEGALines returns the segments of the sequences, and the settings of the last Format command.
func (r *reader) readMEGALines(text *textfile.Text, start int) (*segments, *nexus.Settings, error) {
	found, format := &segments{}, &nexus.Settings{}
	l := nexus.NewLexer(text, start, len(text.Data))
	for l.More() {
		if l.Take('!') {
			begin := l.Offset()
			switch command := skipBlanks(l.Advance(megaCommandLength(l.Rest()))); {
			case hasPrefixFold(command, "format"):
				format = &nexus.Settings{}
				format.Read(nexus.NewLexer(text, begin, l.Offset()))
			case !hasPrefixFold(command, "title") && !hasPrefixFold(command, "description"):
				r.passOver("commands", text.LineAt(begin))
			}
			continue
		}
		line := text.LineAt(l.Offset())
		content := l.Advance(len(l.RestOfLine()))
		if bytes.ContainsRune(content, '"') {
			content = megaOldComment().ReplaceAll(content, nil)
		}
		name := ""
		if label, named := bytes.CutPrefix(content, []byte("#")); named {
			name, content = cutMEGALabel(label, found)
			name = megaGroup().ReplaceAllString(name, "")
			if name == "" {
				return nil, nil, line.Errorf("there is no name after #")
			}
		}
		_, afterWord := cutWord(content)
		switch {
		case name != "" || len(found.list) > 0:
			found.add(line, name, content)
		case hasPrefixFold(content, "title"):
		case isBareSequence(bytes.TrimSpace(content)), isBareSequence(bytes.TrimSpace(afterWord)):
			return nil, nil, line.Errorf("this line looks like a sequence, but stands above the first name " +
				"(in MEGA, a name begins with #)")
		default:
			r.passOver("a title", line)
		}
	}
	return found, format, nil
}

// cutMEGALabel is cutLabel for a format in which a name of several words may have a line to itself.
func cutMEGALabel(line []byte, above *segments) (name string, rest []byte) {
	name, rest = cutLabel(line)
	words, afterWords := cutAtTwoSpaces(line)
	if len(bytes.TrimSpace(afterWords)) > 0 || includesSequence(words) || !looksLikeProse(rest) {
		return name, rest
	}
	// The last few sites of a protein can pass for a word, but then every name has sites beside it.
	sitesBeside := len(above.list) > 0 && len(bytes.TrimSpace(above.list[0].text)) > 0
	if sitesBeside && inOneCase(rest) || inUpperCase(rest) && isAllProtein(rest) {
		return name, rest
	}
	return cleanName(words), afterWords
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

var commentOrLineEnd = nexus.AnyOf("[\n")

// blankComments returns the text with a space for each character of its comments,
// from start on. A comment does not end a line, so the line ends inside it are
// put off until one does, which leaves later lines with their numbers.
func blankComments(text *textfile.Text, start int) (*textfile.Text, error) {
	if !bytes.ContainsRune(text.Data[start:], '[') {
		return text, nil
	}
	blanked := append(make([]byte, 0, len(text.Data)), text.Data[:start]...)
	lineEnds := 0
	l := nexus.NewLexer(text, start, len(text.Data))
	for !l.AtEnd() {
		blanked = append(blanked, l.Until(commentOrLineEnd)...)
		switch {
		case l.At('['):
			comment := l.Comment()
			blanked = append(blanked, strings.Repeat(" ", utf8.RuneCount(comment)+len("[]"))...)
			lineEnds += bytes.Count(comment, []byte("\n"))
		case l.Take('\n'):
			blanked = append(blanked, strings.Repeat("\n", lineEnds+1)...)
			lineEnds = 0
		}
	}
	return &textfile.Text{Data: blanked}, l.Err()
}

package seqfile

import (
	"bytes"
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A layout is one way to read the lines under a PHYLIP header.
type layout struct {
	table       *symbolTable
	arrangement arrangement
	naming      naming
}

type arrangement int

const (
	sequential           arrangement = iota // each sequence whole, then the next
	interleaved                             // in blocks, with names in the first
	interleavedWithNames                    // in blocks, with names in all
)

// A naming is a rule for where a name ends.
type naming int

const (
	relaxedNames naming = iota // at a blank
	strictNames                // after ten columns
	pamlNames                  // at two spaces
	typedNames                 // where the sequence seems to begin: "Homo sapiens ACGT"
)

// strictWidth is the number of columns that PHYLIP itself gives a name.
const strictWidth = 10

func (l layout) cutName(line []byte) (name, rest []byte) {
	switch l.naming {
	case strictNames:
		return cutColumns(line)
	case pamlNames:
		return cutAtTwoSpaces(line)
	case typedNames:
		return l.cutBeforeSequence(line)
	}
	return cutWord(line)
}

func cutColumns(line []byte) (name, rest []byte) {
	n := 0
	for columns := 0; columns < strictWidth && n < len(line) && line[n] != '\t'; columns++ {
		_, size := utf8.DecodeRune(line[n:])
		n += size
	}
	return line[:n], line[n:]
}

func (l layout) cutBeforeSequence(line []byte) (name, rest []byte) {
	_, rest = cutWord(line)
	for len(rest) > 0 {
		word, after := cutWord(rest)
		if l.table.isProtein() { // any word is amino acids, but a name is seldom in the case of all the rest
			word = l.table.withoutNumbers(rest)
		}
		if len(word) >= 3 && l.table.looksLikeSequence(word) {
			return line[:len(line)-len(rest)], rest
		}
		rest = after
	}
	return cutWord(line)
}

// A phylipWalk follows a layout through the file, once. It keeps only names and
// lengths, so a header's claims cost no memory.
type phylipWalk struct {
	layout
	file    *phylipFile
	lines   textfile.Lines
	data    *Data
	lengths []int
	visit   func(row int, text []byte) (sites int) // set by each

	sitesRead    int         // a measure of how far the layout held
	wrapped      bool        // a sequence went on to a second line
	found        kinds       // of byte, in all the sequences
	suspectNames int         // strict names that may have taken the start of their sequences
	composition  composition // of the first sites

	siteName        error    // for the first name that could be a word of sites
	lastLine        int      // its number of sites
	sitesBesideName bool     // some name does not have a line to itself
	surplus         [][]byte // of each sequence that is too long: see surplusFits
	tooLong         error    // for the first of those
}

func (p *phylipFile) walk(l layout) *phylipWalk {
	return &phylipWalk{layout: l, file: p, lines: p.body, data: &Data{Alphabet: l.table.alphabet}}
}

// check returns an error unless the layout fits the file.
func (w *phylipWalk) check() error {
	err := w.readSequences()
	if w.tooLong != nil && (err != nil || !w.surplusFits()) {
		return w.tooLong
	}
	if err != nil {
		return err
	}
	for i, n := range w.lengths {
		if n != w.file.sites {
			return w.wrongLength(i, w.data.lines[i])
		}
	}
	if w.suspectNames == w.file.rows || w.isTableOfNumbers() {
		return w.implausible(0)
	}
	if w.siteName != nil && w.wrapped && w.file.Interleaved == Detect && !strings.ContainsAny(w.file.options, "IS") {
		return w.siteName
	}
	return w.checkWhatFollows()
}

// isTableOfNumbers reports whether digits under numbers for names are only some rows of a longer text.
func (w *phylipWalk) isTableOfNumbers() bool {
	const fewestSites = 5
	isDoubtful := w.file.sites < fewestSites || w.file.rows == 1 || w.file.omissions != nil
	return w.table.isDigits() && isDoubtful && !w.file.hasOption('P') &&
		isNumber([]byte(strings.Join(w.data.Names, ""))) && len(bytes.TrimSpace(w.lines.Rest)) > 0
}

// each hands every line's part of a sequence to visit, which returns its number
// of sites and may overwrite it. The layout must be known to fit.
func (w *phylipWalk) each(visit func(row int, text []byte) (sites int)) {
	w.visit = visit
	_ = w.readSequences()
}

func (w *phylipWalk) readSequences() error {
	rows, sites := w.file.rows, w.file.sites
	for i := range rows {
		if err := w.readFirstLine(i); err != nil {
			return err
		}
		for w.arrangement == sequential && w.lengths[i] < sites {
			if err := w.readLaterLine(i); err != nil {
				return err
			}
		}
	}
	for w.lengths[0] < sites { // the blocks after the first
		for i := range rows {
			if err := w.readLaterLine(i); err != nil {
				return err
			}
		}
	}
	return nil
}

// readFirstLine reads the name of sequence i, and the sites that follow it.
func (w *phylipWalk) readFirstLine(i int) error {
	line, ok := w.lines.NextFilled()
	if ok && isPAMLSpacer(line) {
		line, ok = w.lines.NextFilled()
	}
	if !ok {
		return w.lines.Errorf("the header promises %d sequences of %d sites, but the file ends after %d",
			w.file.rows, w.file.sites, i)
	}
	name, rest := w.cutName(line)
	w.data.add(cleanName(name), w.lines.Number)
	w.lengths = append(w.lengths, 0)
	if w.siteName == nil && w.visit == nil && w.isWordOfSites(name, line) {
		w.siteName = w.lines.Errorf("this line can be read two ways, as sequence %d, named %q, or as more sites of "+
			"a damaged file; if it is right, use ReadAlignmentWith and the option phylo.Interleaved(%t)",
			i+1, w.data.Names[i], w.arrangement != sequential)
	}
	w.sitesBesideName = w.sitesBesideName || len(skipBlanks(rest)) > 0
	switch {
	case w.table.isProtein() && beginsWithRestOfName(rest):
		return w.implausible(i)
	case w.naming == relaxedNames:
	case w.data.Names[i] == "":
		return w.implausible(i)
	case w.naming == strictNames:
		if includesSequence(name) || w.cutsSequence(name, rest) {
			w.suspectNames++
		}
	case includesSequence(name):
		return w.implausible(i)
	}
	// A number that follows a name closely, as in "Strain 1", is part of it and not a position.
	next := bytes.TrimPrefix(rest, []byte(" "))
	if !w.table.isDigits() && len(next) > 0 && isDigit(next[0]) {
		return w.table.strayError(w.lines.Place(next), w.data.Names[i], 0, next, 0)
	}
	return w.accept(i, w.table.withoutNumbers(rest))
}

// isWordOfSites reports whether nothing sets a name apart from the codons or other short
// words that follow it. A file that is damaged for one arrangement can fit the other so.
func (w *phylipWalk) isWordOfSites(name, line []byte) bool {
	if _, stray := w.table.count(name); stray >= 0 || len(name) >= strictWidth {
		return false
	}
	line = bytes.TrimSpace(line)
	return len(line) > len(name)+1 && !isBlank(line[len(name)+1]) && isLineOfSites(line)
}

// beginsWithRestOfName reports whether a word with small letters follows a name
// closely, and capitals follow that. The "sapiens" of a name is valid protein.
func beginsWithRestOfName(rest []byte) bool {
	word, after := cutWord(rest)
	isClose := len(rest)-len(after) <= len(word)+1
	return isClose && !inUpperCase(word) && inUpperCase(after) && !hasOnly(after, digits+" \t")
}

// cutsSequence reports whether a strict name ends in the middle of a word of sequence.
func (w *phylipWalk) cutsSequence(name, rest []byte) bool {
	_, laterWords := cutWord(name)
	endsInWord := len(rest) > 0 && !isBlank(rest[0]) && !isBlank(name[len(name)-1])
	return endsInWord && w.table.looksLikeSequence(laterWords)
}

// readLaterLine reads the next line of sequence i.
func (w *phylipWalk) readLaterLine(i int) error {
	var text []byte
	for len(text) == 0 {
		line, ok := w.lines.Next()
		if !ok {
			return w.wrongLength(i, w.data.lines[i])
		}
		text = w.table.withoutNumbers(line)
		if w.arrangement == interleavedWithNames && len(text) > 0 {
			rest, named := bytes.CutPrefix(skipBlanks(line), []byte(w.data.Names[i]))
			if !named {
				return w.wrongLength(i, w.data.lines[i])
			}
			text = w.table.withoutNumbers(rest)
		}
	}
	if w.table.isProtein() && isWords(text) {
		return w.wrongLength(i, w.data.lines[i])
	}
	w.wrapped = true
	before := w.lengths[i]
	err := w.accept(i, text)
	if err == nil || before == 0 {
		return err
	}
	// A line that does not fit may be the next sequence, or a note, after one that is too short.
	if word, _ := cutWord(text); len(word) < 3 || !w.table.looksLikeMistypedSequence(word) {
		w.lengths[i] = before
		return w.wrongLength(i, w.data.lines[i])
	}
	return err
}

// accept adds the sites of text, a part of the current line, to the length of sequence i.
func (w *phylipWalk) accept(i int, text []byte) error {
	if w.visit != nil {
		w.lengths[i] += w.visit(i, text)
		return nil
	}
	sites, found := w.table.survey(text)
	stray := -1
	if found.has(isOther) {
		sites, stray = w.table.count(text)
	}
	w.composition.add(text, sampled)
	w.found |= found
	w.sitesRead += sites
	w.lastLine = sites
	if stray >= 0 {
		return w.table.strayError(w.lines.Place(text[stray:]), w.data.Names[i], w.lengths[i], text, stray)
	}
	w.lengths[i] += sites
	surplus := w.lengths[i] - w.file.sites
	if surplus <= 0 {
		return nil
	}
	err := w.wrongLength(i, w.lines.Number)
	if w.arrangement != sequential || w.sitesBesideName && w.file.options == "" {
		return err
	}
	row, _ := w.table.appendSites(nil, text)
	w.surplus = append(w.surplus, row[sites-surplus:])
	w.tooLong = cmp.Or(w.tooLong, err)
	w.lengths[i] = w.file.sites
	return nil
}

func (w *phylipWalk) wrongLength(i, line int) error {
	return textfile.AtLine(line).Errorf("sequence %.200q has %d sites, but the header promises %d sequences of %d: "+
		"the sequences are not aligned, the file is cut short, or the header is wrong",
		w.data.Names[i], w.lengths[i], w.file.rows, w.file.sites)
}

// implausible rejects the layout for the name that it gives sequence i, so that any other's error is preferred.
func (w *phylipWalk) implausible(i int) error {
	w.sitesRead = 0
	return w.wrongLength(i, w.data.lines[i])
}

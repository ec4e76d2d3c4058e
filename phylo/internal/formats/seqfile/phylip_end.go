package seqfile

// What may stand beyond the sizes that a PHYLIP header promises: notes, and in PAML a few more sites.

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// checkWhatFollows allows notes or another alignment after the data, but not
// more of the data, which would be lost. It looks at two lines, since a name may have its own.
func (w *phylipWalk) checkWhatFollows() error {
	if w.file.hasOption('P') {
		return nil
	}
	lines := w.lines
	for _, isNext := range []bool{true, false} {
		line, ok := lines.NextFilled()
		line = bytes.TrimSpace(line)
		if !ok || phylipHeader().Match(line) && !hasOnly(line, "01 \t") {
			break
		}
		line = w.table.withoutNumbers(line)
		if isNext && w.continuesData(line, lines.Number) || w.endsInSequence(line, isNext) || isNamedSequence(line) {
			return lines.Errorf("there is more sequence here than the %d sequences of %d sites "+
				"that the header promises; correct the header", w.file.rows, w.file.sites)
		}
	}
	return nil
}

// continuesData reports whether the line after the data could be more of them, however
// short: it is as long as their last, or no blank line sets it off.
func (w *phylipWalk) continuesData(line []byte, number int) bool {
	sites, stray := w.table.count(line)
	isRule := sites > 2 && hasOnly(line, "-.")
	if !w.wrapped || stray >= 0 || sites == 0 || isRule || !inOneCase(line) || !isEvenlyGrouped(line) {
		return false
	}
	isWord := !inUpperCase(line) && !w.found.has(isRespelled)
	return !isWord && (sites == w.lastLine || number == w.lines.Number+1)
}

// endsInSequence reports whether a line is all sequence, or a name and then
// sequence. A few letters could be a word, and count only if evenShort is set.
func (w *phylipWalk) endsInSequence(line []byte, evenShort bool) bool {
	const longerThanWord = 8 // sites
	line = bytes.TrimSpace(line)
	start := w.startOfSequence(line)
	tail := line[start:]
	plainStates := "ACGTUNacgtun"
	switch {
	case w.table.isDigits():
		plainStates = digits
	case w.table.isProtein():
		plainStates = w.table.alphabet.Letters() + strings.ToLower(w.table.alphabet.Letters())
	}
	if !bytes.ContainsAny(tail, plainStates) || !w.table.looksLikeSequence(tail) {
		return false
	}
	if w.table.isProtein() && !inUpperCase(tail) && !isEvenlyGrouped(tail) {
		return false
	}
	sites, _ := w.table.count(tail)
	startsWord := start == 0 || isBlank(tail[0]) || isBlank(line[start-1])
	return sites >= longerThanWord || sites >= w.file.sites && startsWord || evenShort && start == 0 && inOneCase(tail)
}

// startOfSequence returns where the symbols that end a line begin, after any that belong to a name.
func (w *phylipWalk) startOfSequence(line []byte) int {
	start := len(line)
	// Prose is valid protein, so its small letters count only if the data have them too.
	inCapitals := w.table.isProtein() && !w.found.has(isRespelled)
	for start > 0 && w.table.kind[line[start-1]] != isOther && (!inCapitals || !isLower(line[start-1])) {
		start--
	}
	tail := line[start:]
	_, afterWord := cutWord(tail)
	if len(afterWord) > 0 && !isBlank(tail[0]) && (start > 0 || !w.table.looksLikeSequence(tail)) {
		return len(line) - len(afterWord)
	}
	return start
}

// surplusFits decides on the sites that the last line of a sequence has beyond the header's
// number. PAML ignores them, and its own examples rely on that. But one site too many
// may as well be a slip that shifts all those after it. So the file must be plainly
// PAML's, and every sequence have as many, or else each surplus be a stop codon.
func (w *phylipWalk) surplusFits() bool {
	isPAML := strings.ContainsAny(w.file.options, "GC") || !w.sitesBesideName
	if !isPAML || w.table.isDigits() {
		return false
	}
	areStops := w.table.isProtein() || w.file.sites%alphabet.CodonLength == 0
	areEqual := len(w.surplus) == w.file.rows && w.file.rows > 1
	for _, sites := range w.surplus {
		areStops = areStops && w.table.isStop(sites)
		areEqual = areEqual && len(sites) == len(w.surplus[0])
	}
	return areStops || areEqual
}

// isStop accepts the stops of the standard code and of vertebrates' mitochondria.
func (t *symbolTable) isStop(sites []byte) bool {
	if t.isProtein() {
		return string(sites) == string(alphabet.Stop)
	}
	return slices.Contains([]string{"TAA", "TAG", "TGA", "AGA", "AGG"}, string(sites))
}

// noteSurplus says which sites were left out. Where some rows end in a stop without
// any surplus, the stop of the others is no surplus either: they are a codon too long.
func (w *phylipWalk) noteSurplus(rows [][]byte) error {
	endsInStop := func(row []byte) bool { return bytes.HasSuffix(row, w.surplus[0]) }
	switch {
	case len(w.surplus) == 0:
		return nil
	case len(w.surplus) < len(rows) && slices.ContainsFunc(rows, endsInStop):
		return w.tooLong
	}
	whose := "every sequence"
	if len(w.surplus) < w.file.rows {
		whose = plural(len(w.surplus), "sequence")
	}
	w.data.note(fmt.Sprintf("The header promises %d sites, so as in PAML the surplus of %s was left out "+
		"at the end of %s.", w.file.sites, plural(len(w.surplus[0]), "site"), whose))
	return nil
}

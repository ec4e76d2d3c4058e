package seqfile

import (
	"bytes"
	"unicode/utf8"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A layout is one way to read the lines under a PHYLIP header.
type layout struct {
	alphabet    *alphabet
	arrangement arrangement
	naming      naming
}

type arrangement int

const (
	inSequence    arrangement = iota // each sequence whole, then the next
	inBlocks                         // interleaved, with names in the first block
	inNamedBlocks                    // interleaved, with names in every block
)

// A naming is a rule for where a name ends.
type naming int

const (
	oneWord        naming = iota // relaxed PHYLIP
	tenColumns                   // strict PHYLIP
	untilWideSpace               // PAML
	untilSequence                // typed by hand: "Homo sapiens ACGT"
)

func (l layout) cutName(line []byte) (name, rest []byte) {
	switch l.naming {
	case tenColumns:
		n := 0
		for columns := 0; columns < 10 && n < len(line) && line[n] != '\t'; columns++ {
			_, size := utf8.DecodeRune(line[n:])
			n += size
		}
		return line[:n], line[n:]
	case untilWideSpace:
		return cutWide(line)
	case untilSequence:
		_, rest = cutWord(line)
		for {
			word, after := cutWord(rest)
			if len(word) == 0 {
				break
			} else if len(word) >= 3 && l.alphabet.looksLikeData(word) {
				return line[:len(line)-len(rest)], rest
			}
			rest = after
		}
	}
	return cutWord(line)
}

// A phylipWalk follows a layout through the file. It keeps only names and
// lengths, so a header's claims cost no memory.
type phylipWalk struct {
	layout
	file    *phylipFile
	lines   textfile.Lines
	data    *Data
	lengths []int
	emit    func(row int, text []byte) (sites int) // if not nil, takes each stretch of a layout that is known to fit

	progress int      // sites accepted
	wrapped  bool     // a sequence went on to a second line
	found    findings // in all the stretches
	clipped  int      // names whose last word may be the start of the sequence
}

func (p *phylipFile) walk(l layout, emit func(row int, text []byte) int) *phylipWalk {
	return &phylipWalk{layout: l, file: p, lines: p.body, data: &Data{Binary: l.alphabet.binary}, emit: emit}
}

func (w *phylipWalk) run() *fault {
	rows, sites := w.file.rows, w.file.sites
	for i := range rows {
		if f := w.readNamed(); f != nil {
			return f
		}
		for w.arrangement == inSequence && w.lengths[i] < sites {
			if f := w.readMore(i); f != nil {
				return f
			}
		}
	}
	for w.lengths[0] < sites {
		for i := range rows {
			if f := w.readMore(i); f != nil {
				return f
			}
		}
	}
	for i, n := range w.lengths {
		if n != sites {
			return w.wrongLength(i, w.data.lines[i])
		}
	}
	if w.clipped == rows {
		w.progress = 0
		return w.wrongLength(0, w.data.lines[0])
	}
	if w.emit != nil {
		return nil
	}
	return w.checkWhatFollows()
}

// readNamed reads the line that begins a sequence.
func (w *phylipWalk) readNamed() *fault {
	line, ok := w.lines.NextFilled()
	if !ok {
		return faultf(w.lines.Number, "the header promises %d sequences of %d sites, but the file ends after %d", w.file.rows, w.file.sites, len(w.lengths))
	}
	name, rest := w.cutName(line)
	w.data.add(cleanName(name), w.lines.Number)
	w.lengths = append(w.lengths, 0)
	i := len(w.lengths) - 1
	if w.naming != oneWord && (w.data.Names[i] == "" || hidesSequence(name) && w.naming != tenColumns) {
		w.progress = 0
		return w.wrongLength(i, w.lines.Number)
	}
	if w.naming == tenColumns {
		_, tail := cutWord(name)
		touches := len(rest) > 0 && !isBlank(rest[0]) && !isBlank(name[len(name)-1])
		if touches && w.alphabet.looksLikeData(tail) || hidesSequence(name) {
			w.clipped++
		}
	}
	// A number that follows a name closely, as in "Strain 1", is part of it and not a position.
	if near := bytes.TrimPrefix(rest, []byte(" ")); !w.alphabet.binary && len(near) > 0 && isDigit(near[0]) {
		return w.alphabet.strayFault(w.lines.Number, w.data.Names[i], 0, near, 0)
	}
	return w.accept(i, w.alphabet.withoutNumbers(rest))
}

// readMore reads the next line of sequence i.
func (w *phylipWalk) readMore(i int) *fault {
	var text []byte
	for len(text) == 0 {
		line, ok := w.lines.Next()
		if !ok {
			return w.wrongLength(i, w.data.lines[i])
		}
		if text = w.alphabet.withoutNumbers(line); w.arrangement == inNamedBlocks && len(text) > 0 {
			rest, named := bytes.CutPrefix(skipBlanks(line), []byte(w.data.Names[i]))
			if !named {
				return w.wrongLength(i, w.data.lines[i])
			}
			text = w.alphabet.withoutNumbers(rest)
		}
	}
	w.wrapped = true
	before := w.lengths[i]
	f := w.accept(i, text)
	if f == nil || before == 0 {
		return f
	}
	// A line that does not fit may be the next sequence, or a note, after one that is too short.
	if word, _ := cutWord(text); !w.alphabet.resemblesData(word) || len(word) < 3 {
		w.lengths[i] = before
		return w.wrongLength(i, w.data.lines[i])
	}
	return f
}

func (w *phylipWalk) accept(i int, text []byte) *fault {
	if w.emit != nil {
		w.lengths[i] += w.emit(i, text)
		return nil
	}
	n, found := w.alphabet.survey(text)
	stray := -1
	if found.has(isOther) {
		n, stray = w.alphabet.count(text)
	}
	w.found |= found
	if stray >= 0 {
		if w.progress += n; i == 0 && !w.alphabet.binary && looksLikeProtein(text) {
			w.progress += len(text) // this layout is likely right, and the data are not
		}
		return w.alphabet.strayFault(w.lines.Number, w.data.Names[i], w.lengths[i], text, stray)
	}
	w.progress += n
	if w.lengths[i] += n; w.lengths[i] > w.file.sites {
		return w.wrongLength(i, w.lines.Number)
	}
	return nil
}

func (w *phylipWalk) wrongLength(i, line int) *fault {
	return faultf(line, "sequence %.200q has %d sites, but the header promises %d sequences of %d: the sequences are not aligned, the file is cut short, or the header is wrong",
		w.data.Names[i], w.lengths[i], w.file.rows, w.file.sites)
}

// checkWhatFollows allows notes after the data, but not more data, which would be lost.
func (w *phylipWalk) checkWhatFollows() *fault {
	lines := w.lines
	for k := range 2 {
		line, ok := lines.NextFilled()
		line = bytes.TrimSpace(line)
		if !ok || phylipTop().Match(line) && len(bytes.Trim(line, "01 \t")) > 0 || bytes.ContainsRune([]byte(w.file.letters), 'P') {
			break
		}
		if w.endsInSequence(w.alphabet.withoutNumbers(line), k == 0) {
			return faultf(lines.Number, "there is more sequence here than the %d sequences of %d sites that the header promises; correct the header", w.file.rows, w.file.sites)
		}
	}
	return nil
}

// endsInSequence reports whether line is all sequence, or a name and then sequence.
func (w *phylipWalk) endsInSequence(line []byte, evenShort bool) bool {
	letters := "ACGTUNacgtun"
	if w.alphabet.binary {
		letters = "01"
	}
	line = bytes.TrimSpace(line)
	start := len(line)
	for start > 0 && w.alphabet.kind[line[start-1]] != isOther {
		start--
	}
	tail := line[start:]
	if _, rest := cutWord(tail); len(rest) > 0 && (start > 0 || !w.alphabet.looksLikeData(tail)) && !isBlank(tail[0]) {
		tail, start = rest, len(line)-len(rest)
	}
	n, _ := w.alphabet.count(tail)
	oneCase := bytes.Equal(tail, bytes.ToUpper(tail)) || bytes.Equal(tail, bytes.ToLower(tail))
	long := n >= min(w.file.sites, 8) && (n >= 8 || start == 0 || isBlank(tail[0]) || isBlank(line[start-1]))
	return bytes.ContainsAny(tail, letters) && w.alphabet.looksLikeData(tail) && (long || start == 0 && evenShort && oneCase)
}

package matrixfile

// The DISTANCES block of NEXUS (see package nexus). By default it is a lower
// triangle with its diagonal and its labels:
//
//	BEGIN DISTANCES;
//	  FORMAT TRIANGLE=LOWER DIAGONAL LABELS MISSING=?;
//	  MATRIX human 0  chimp 0.09 0  gorilla 0.11 0.12 0;
//	END;

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

func readNexus(text *textfile.Text, start int, o Options) (m *Matrix, err error) {
	for c, err := range nexus.Commands(text, start) {
		switch {
		case err != nil:
			return nil, err
		case c.Block.Name != "distances" || c.Name != "matrix":
		case m != nil:
			m.Notes = append(m.Notes, onlyTheFirst)
			return m, nil
		default:
			m, err = readNexusMatrix(text, c, o)
			if err != nil {
				return nil, err
			}
		}
	}
	if m == nil {
		return nil, errors.New(noMatrix + ": this NEXUS file has no DISTANCES block with a MATRIX")
	}
	return m, nil
}

// A word is a label or a value of a matrix whose rows need not keep to lines.
type word struct {
	text       string
	line       int
	isLabel    bool // for certain; a number may be one too
	startsLine bool
}

func readNexusMatrix(text *textfile.Text, c *nexus.Command, o Options) (*Matrix, error) {
	format, place := &c.Block.Settings, text.PlaceAt(c.Offset)
	declared, err := declaredShape(format)
	if err != nil {
		return nil, err
	}
	n, err := format.Size("ntax")
	if err != nil {
		return nil, err
	}
	if err := c.CheckTaxa(); err != nil {
		return nil, err
	}
	n = cmp.Or(n, len(c.Taxa))
	words, err := nexusWords(c.Matrix(), format.Value("missing"))
	if err != nil {
		return nil, err
	}
	g := &grid{shape: declared}
	if isOff(format, "labels") {
		g.names, g.rows = c.Taxa, rowsByWidth(words, declared, len(c.Taxa), 0)
	} else {
		g.takeLabelled(words, n, c.Taxa, format.IsOn("interleave"))
	}
	if g.checkWidths() != nil && !isOff(format, "labels") {
		g.findShape(format.Value("triangle") != "") // FORMAT is often forgotten
	}
	if len(g.rows) < 2 && n == 0 {
		return nil, place.Errorf("the MATRIX needs at least two names, in its rows or in TAXLABELS")
	}
	if k := slices.IndexFunc(g.names, isMistypedNumber); k >= 0 && len(g.rows) > n {
		return nil, g.rows[k].notANumber(g.names[k])
	}
	if n > 0 && len(g.rows) != n || len(g.names) != len(g.rows) || len(g.rows) < 2 {
		return nil, place.Errorf("the file promises %d taxa, but the MATRIX has %d rows", n, len(g.rows))
	}
	if err := cmp.Or(g.checkWidths(), g.nameByTaxa(c.Taxa)); err != nil {
		return nil, err
	}
	triangle, err := g.distances(o.DecimalMark)
	m := &Matrix{Names: g.names, Lower: triangle}
	if len(g.names) < len(c.Taxa) {
		m.Notes = []string{fmt.Sprintf("The TAXA block names %d taxa, but only %d have distances.", len(c.Taxa), n)}
	}
	return m, err
}

// isOff reports whether a setting that is on by default is turned off, as by NOLABELS or LABELS=NO.
func isOff(format *nexus.Settings, key string) bool {
	return format.IsOn("no"+key) || format.Value(key) != "" && (!format.IsOn(key) || format.IsOn("no"))
}

func declaredShape(format *nexus.Settings) (shape, error) {
	parts := map[string]part{"": lower, "lower": lower, "upper": upper, "both": square}
	p, known := parts[strings.ToLower(format.Value("triangle"))]
	if !known {
		return shape{}, format.Place("triangle").Errorf("TRIANGLE must be LOWER, UPPER or BOTH")
	}
	return shape{p, !isOff(format, "diagonal")}, nil
}

func nexusWords(l nexus.Lexer, missing string) (words []word, err error) {
	for line := 0; l.More(); {
		w := word{line: l.LineNumber(), isLabel: l.AtQuote()}
		w.text, w.startsLine, line = l.Word(nexus.Blanks), w.line > line, w.line
		if w.text == missing && !w.isLabel {
			w.text = "?"
		}
		w.isLabel = w.isLabel || isText(w.text)
		words = append(words, w)
	}
	return words, l.Err()
}

// rowsByWidth deals words out to n rows of a shape, each with so many labels
// before its values. Words that are left over go to the last row.
func rowsByWidth(words []word, s shape, n, labels int) (rows []row) {
	r := row{}
	for i := 0; i < n && (len(words) > 0 || labels == 0); i++ {
		width := min(labels+s.width(i, n), len(words))
		if i == n-1 {
			width = len(words)
		}
		cells := make([]string, width)
		for k, w := range words[:width] {
			cells[k] = w.text
		}
		if width > 0 {
			r.line = words[0].line
		}
		rows, words = append(rows, r.withCells(cells)), words[width:]
	}
	return rows
}

// takeLabelled parts the words into rows at their labels. Labels that are numbers
// show only by their place: at the start of a line if the matrix is interleaved.
func (g *grid) takeLabelled(words []word, n int, taxa []string, interleaved bool) {
	byPlace := len(words) > 0 && !words[0].isLabel || slices.ContainsFunc(taxa, isValue)
	if byPlace && !interleaved && n > 0 {
		for _, r := range rowsByWidth(words, g.shape, n, 1) {
			g.names, g.rows = append(g.names, r.cells[0]), append(g.rows, r.withCells(r.cells[1:]))
		}
		return
	}
	rowOf, at := map[string]int{}, 0
	for k, w := range words {
		if startsRow := w.isLabel || byPlace && w.startsLine; k > 0 && !startsRow {
			g.rows[at].extend([]string{w.text})
			continue
		}
		i, seen := rowOf[w.text]
		if !seen || !interleaved {
			i = len(g.rows)
			g.names, g.rows = append(g.names, w.text), append(g.rows, row{line: w.line})
		}
		rowOf[w.text], at = i, i
	}
}

// findShape changes the shape to one that the rows have, if there is one. The part stays if it was declared.
func (g *grid) findShape(keepPart bool) {
	declared := g.shape
	for _, l := range layouts {
		g.shape = l.shape
		if (!keepPart || g.part == declared.part) && g.checkWidths() == nil {
			return
		}
	}
	g.shape = declared
}

// nameByTaxa checks that each label is a taxon, and replaces one that is a taxon's number.
func (g *grid) nameByTaxa(taxa []string) error {
	key := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", " ")) }
	isTaxon := make(map[string]bool, len(taxa))
	for _, name := range taxa {
		isTaxon[key(name)] = true
	}
	for i, label := range g.names {
		number, _ := strconv.Atoi(label)
		switch {
		case len(taxa) == 0, isTaxon[key(label)]:
		case number >= 1 && number <= len(taxa):
			g.names[i] = taxa[number-1]
		default:
			return g.rows[i].errorf("%.40q is not among the TAXLABELS", label)
		}
	}
	return nil
}

package seqfile

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A nexusMatrix is one attempt to read the MATRIX command.
type nexusMatrix struct {
	nexus.Lexer
	matrixShape
	text    *textfile.Text
	table   *symbolTable
	mixture mixture // or nil

	data      *Data
	sitesRead int // a measure of how far the attempt held
	widened   int // sets of states that no character stands for
}

func (m *nexusMatrix) read(interleaved bool) error {
	m.data = &Data{Alphabet: m.table.alphabet}
	readRows := m.readSequential
	if interleaved || m.sites == 0 { // without NCHAR, only the end of a line can end a row
		readRows = m.readInterleaved
	}
	if err := readRows(); err != nil {
		return err
	}
	if n := len(m.data.Rows); n == 0 || m.rows > 0 && n != m.rows {
		end := textfile.AtLine(m.LineNumber())
		return end.Errorf("DIMENSIONS promises %d sequences, but the matrix has %d", m.rows, n)
	}
	for i, row := range m.data.Rows {
		if m.sites > 0 && len(row) != m.sites {
			return m.wrongLength(i)
		}
	}
	return nil
}

func (m *nexusMatrix) wrongLength(i int) error {
	return m.data.errorf(i, "sequence %.200q has %d sites, but DIMENSIONS promises %d: "+
		"the sequences are not aligned, or NCHAR is wrong", m.data.Names[i], len(m.data.Rows[i]), m.sites)
}

// readLabel returns the name of a row, after the given number of others in all blocks.
func (m *nexusMatrix) readLabel(before int) string {
	if m.unlabelled {
		return strconv.Itoa(before%m.rows + 1)
	}
	return m.Word(nexus.Blanks)
}

// readInterleaved reads a name and a segment of its sequence from each line.
func (m *nexusMatrix) readInterleaved() error {
	order := newBlockOrder(m.data)
	lastLine := 0
	for k := 0; m.More(); k++ {
		line := m.LineNumber()
		s := segment{
			line:       textfile.Line{Number: line},
			name:       m.readLabel(k),
			afterBreak: line > lastLine+1 || k == m.rows,
		}
		i, err := order.row(strings.ReplaceAll(s.name, " ", "_"), s) // in NEXUS 'a b' is a_b
		for err == nil && m.MoreOnLine() {
			err = m.readSites(i)
		}
		if err != nil {
			return err
		}
		lastLine = m.LineNumber()
	}
	return order.finish(lastLine)
}

// readSequential reads a name and then its whole sequence, over any number of lines.
func (m *nexusMatrix) readSequential() error {
	d := m.data
	for i := 0; m.More(); i++ {
		line := m.LineNumber()
		d.add(m.readLabel(i), line)
		for len(d.Rows[i]) < m.sites {
			continuesOnNewLine := !m.MoreOnLine() && len(d.Rows[i]) > 0
			if !m.More() {
				break
			}
			start := m.Lexer
			err := m.readSites(i)
			if err == nil {
				continue
			}
			if continuesOnNewLine && !m.table.looksLikeMistypedSequence(start.Until(nexus.Blanks)) {
				break // the word is the next name
			}
			return err
		}
		if len(d.Rows[i]) != m.sites {
			return m.wrongLength(i)
		}
	}
	return nil
}

var (
	endOfSites    = nexus.BlanksAnd("{(")
	endOfStateSet = nexus.BlanksAnd("})")
)

// readSites adds the sites up to the next blank to row i, or none if it fails.
func (m *nexusMatrix) readSites(i int) error {
	row, name := m.data.Rows[i], m.data.Names[i]
	for {
		start := m.Offset()
		sites := m.Until(endOfSites)
		for len(sites) > 0 {
			table, n := m.tableFrom(len(row), len(sites))
			var stray int
			row, stray = table.appendSites(row, sites[:n])
			if stray >= 0 {
				return table.strayError(m.text.PlaceAt(start+stray), name, len(row), sites, stray)
			}
			sites, start = sites[n:], start+n
		}
		opening := m.Offset()
		if !m.Take('{') && !m.Take('(') {
			break
		}
		table, _ := m.tableFrom(len(row), 1)
		site := m.readStateSet(table)
		if site == notAllowed {
			return m.ErrorAt(opening, "sequence %.200q has a set of states at site %d that is not closed, "+
				"or holds something other than states", name, len(row)+1)
		}
		row = append(row, site)
	}
	m.sitesRead += len(row) - len(m.data.Rows[i])
	m.data.Rows[i] = row
	return nil
}

// tableFrom returns the table of a site, counted from 0, and how many of the next n it serves.
func (m *nexusMatrix) tableFrom(site, n int) (*symbolTable, int) {
	if m.mixture == nil {
		return m.table, n
	}
	return m.mixture.run(site, n)
}

// readStateSet reads the rest of one site that is uncertain, {AG}, or
// polymorphic, (AG). Both become the character that allows those states.
func (m *nexusMatrix) readStateSet(table *symbolTable) byte {
	var states []byte
	for m.More() {
		if m.Take('}') || m.Take(')') {
			site := table.union(states)
			hasEverySet := table.alphabet.Len() <= alphabet.DNA.Len()
			if site == alphabet.Missing && table == m.table && !hasEverySet && !bytes.ContainsAny(states, "-?") {
				m.widened++
			}
			return site
		}
		states = append(states, m.Until(endOfStateSet)...)
	}
	return notAllowed
}

package seqfile

import (
	"bytes"
	"strconv"
	"strings"
)

// A nexusMatrix is one way to read the MATRIX command.
type nexusMatrix struct {
	alphabet                *alphabet
	rows, sites             int // as the file claims them, or 0
	interleaved, unlabelled bool

	data     *Data
	progress int
}

func (m nexusMatrix) read(s scanner) (*Data, *fault) {
	m.data = &Data{Binary: m.alphabet.binary}
	var f *fault
	if m.interleaved || m.sites == 0 {
		f = m.readBlocks(&s)
	} else {
		f = m.readRows(&s)
	}
	if f == nil {
		f = m.checkSize(s.line)
	}
	if f != nil {
		return nil, f.after(m.progress)
	}
	return m.data, nil
}

func (m *nexusMatrix) checkSize(line int) *fault {
	d := m.data
	if len(d.Rows) == 0 || m.rows > 0 && len(d.Rows) != m.rows {
		return faultf(line, "DIMENSIONS promises %d sequences, but the matrix has %d", m.rows, len(d.Rows))
	}
	for i, row := range d.Rows {
		if m.sites > 0 && len(row) != m.sites {
			return m.wrongLength(i, d.lines[i])
		}
	}
	return nil
}

func (m *nexusMatrix) wrongLength(i, line int) *fault {
	return faultf(line, "sequence %.200q has %d sites, but DIMENSIONS promises %d: the sequences are not aligned, or NCHAR is wrong",
		m.data.Names[i], len(m.data.Rows[i]), m.sites)
}

// label returns the name of the turn-th row to be read.
func (m *nexusMatrix) label(s *scanner, turn int) string {
	if m.unlabelled {
		return strconv.Itoa(turn%m.rows + 1)
	}
	return s.word("")
}

// readBlocks reads a name and part of its sequence from each line.
func (m *nexusMatrix) readBlocks(s *scanner) *fault {
	var order blockOrder
	lastLine := 0
	for turn := 0; s.more(); turn++ {
		p := piece{line: s.line, parted: s.line > lastLine+1 || turn == m.rows}
		p.name = m.label(s, turn)
		i, f := order.row(m.data, strings.ReplaceAll(p.name, " ", "_"), p)
		for f == nil && s.moreOnLine() {
			f = m.readWord(s, i)
		}
		if f != nil {
			return f
		}
		lastLine = s.line
	}
	return order.finish(m.data, lastLine)
}

// readRows reads a name and then its whole sequence, over any number of lines.
func (m *nexusMatrix) readRows(s *scanner) *fault {
	d := m.data
	for i := 0; s.more(); i++ {
		line := s.line
		d.add(m.label(s, i), line)
		for len(d.Rows[i]) < m.sites {
			newLine := !s.moreOnLine()
			if !s.more() {
				return m.wrongLength(i, line)
			}
			word, _ := cutWord(s.rest)
			if f := m.readWord(s, i); f != nil && newLine && len(d.Rows[i]) > 0 && !m.alphabet.resemblesData(word) {
				return m.wrongLength(i, line) // the word is the next name
			} else if f != nil {
				return f
			}
		}
		if len(d.Rows[i]) > m.sites {
			return m.wrongLength(i, line)
		}
	}
	return nil
}

// resemblesData tells a word of sequence with a slip in it from a name.
func (a *alphabet) resemblesData(word []byte) bool {
	sites, _ := a.survey(word)
	return looksLikeBases(word) || 3*sites > 2*len(word) && bytes.Equal(word, bytes.ToUpper(word))
}

// readWord adds the sites up to the next blank to row i. A set of states in
// braces or parentheses is one site.
func (m *nexusMatrix) readWord(s *scanner, i int) *fault {
	a, row := m.alphabet, m.data.Rows[i]
	for len(s.rest) > 0 && !isBlank(s.rest[0]) {
		n := 0
		for n < len(s.rest) && !isBlank(s.rest[n]) && s.rest[n] != '{' && s.rest[n] != '(' {
			n++
		}
		if n > 0 {
			var stray int
			if row, stray = a.appendSites(row, s.rest[:n]); stray >= 0 {
				return a.strayFault(s.line, m.data.Names[i], len(row), s.rest[:n], stray)
			}
			s.rest = s.rest[n:]
			continue
		}
		end := bytes.IndexAny(s.rest, "})")
		if end < 0 || a.union(s.rest[1:end]) == 0 {
			return faultf(s.line, "sequence %.200q has a set of states at site %d that is not closed, or holds something other than states", m.data.Names[i], len(row)+1)
		}
		row = append(row, a.union(s.rest[1:end]))
		s.take(end + 1)
	}
	m.progress += len(row) - len(m.data.Rows[i])
	m.data.Rows[i] = row
	return nil
}

// union returns the code for any of the given states, or 0 if they are not states.
func (a *alphabet) union(states []byte) byte {
	codes := IUPAC
	if a.binary {
		codes = "-01?"
	}
	set, gap := 0, false
	for _, c := range states {
		switch code := a.code[c]; {
		case isBlank(c), c == ',', c == '/':
		case code == '-':
			gap = true
		case code == '?':
			set = len(codes) - 1
		case code == 0, code == dot:
			return 0
		default:
			set |= strings.IndexByte(codes, code)
		}
	}
	switch {
	case set == 0 && !gap:
		return 0
	case set != 0 && gap:
		return '?'
	}
	return codes[set]
}

package seqfile

// The DATA or CHARACTERS block of NEXUS (see package nexus) holds an alignment:
//
//	BEGIN DATA;
//	  DIMENSIONS NTAX=2 NCHAR=8;
//	  FORMAT DATATYPE=DNA GAP=- MATCHCHAR=.;
//	  MATRIX
//	    human ACGTTGCA
//	    chimp ....{AG}A..;
//	END;
//
// This file takes up the commands, nexus_format.go the symbols that FORMAT
// declares, and nexus_matrix.go the rows.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// nexus reads the first matrix of characters, and the charsets that follow it in any block.
func (r *reader) nexus(lines textfile.Lines) (*Data, error) {
	var d *Data
	var charsets charsetReader
	hasTrees := false
	for c, err := range nexus.Commands(r.text, r.offsetOf(lines)) {
		if err != nil {
			return nil, err
		}
		hasTrees = hasTrees || c.Block.Name == "trees"
		switch {
		case c.Name == "charset" && d != nil:
			charsets.read(c.Arguments(), d)
		case c.Block.Name != "data" && c.Block.Name != "characters":
		case c.Name == "eliminate":
			return nil, r.text.PlaceAt(c.Offset).Errorf(
				"the command ELIMINATE is not supported; remove it, and choose the sites after reading")
		case c.Name == "matrix" && d == nil:
			d, err = r.readNexusMatrix(c)
			if err != nil {
				return nil, err
			}
		case c.Name == "matrix" && !slices.Contains(d.Notes, onlyTheFirst):
			d.note(onlyTheFirst)
		}
	}
	const noAlignment = "no alignment (no DATA or CHARACTERS block with a MATRIX)"
	switch {
	case d != nil:
		d.Charsets = charsets.sets
		return d, nil
	case hasTrees:
		return nil, errors.New("this NEXUS file has trees, which ReadTree reads, but " + noAlignment)
	}
	return nil, errors.New("this NEXUS file has " + noAlignment)
}

// readNexusMatrix reads the MATRIX command as the file says that it is laid out,
// and failing that the other way, since INTERLEAVE is often forgotten.
func (r *reader) readNexusMatrix(c *nexus.Command) (*Data, error) {
	rows := c.Matrix()
	if err := rows.Err(); err != nil {
		return nil, err
	}
	format := nexusFormat{&c.Block.Settings}
	tables, err := format.symbolTables(r)
	if err != nil {
		return nil, err
	}
	shape, err := r.matrixShape(c, format)
	if err != nil {
		return nil, err
	}
	declared := format.IsOn("interleave") || format.IsOn("interleaved")
	var failures attempts
	for _, table := range tables {
		for _, interleaved := range []bool{declared, !declared} {
			m := &nexusMatrix{Lexer: rows, matrixShape: shape, text: r.text, table: table}
			err := m.read(interleaved)
			if r.rulesOut(table.alphabet, m.data.composition()) {
				continue
			}
			if err == nil {
				return r.finishNexusMatrix(m, format, c.Taxa)
			}
			failures.failed(err, m.sitesRead)
		}
	}
	return nil, failures.err
}

// A matrixShape is what DIMENSIONS and FORMAT say of the rows of a matrix.
type matrixShape struct {
	rows, sites int  // or 0 where they do not say
	unlabelled  bool // the rows have no names
	transposed  bool // each row is a site, so rows is NCHAR and sites is the number of taxa
}

func (r *reader) matrixShape(c *nexus.Command, format nexusFormat) (matrixShape, error) {
	ntax, ntaxErr := format.Size("ntax")
	nchar, ncharErr := format.Size("nchar")
	if err := cmp.Or(ntaxErr, ncharErr); err != nil {
		return matrixShape{}, err
	}
	shape := matrixShape{
		rows:       ntax,
		sites:      nchar,
		unlabelled: format.IsOn("nolabels") || format.Value("labels") != "" && !format.IsOn("labels"),
		transposed: format.IsOn("transpose"),
	}
	switch {
	case !shape.transposed && !shape.unlabelled:
	case len(c.Taxa) == 0, nchar == 0:
		return shape, r.text.PlaceAt(c.Offset).Errorf("a matrix with NOLABELS or TRANSPOSE needs TAXLABELS and NCHAR")
	case shape.transposed:
		shape.rows, shape.sites = nchar, len(c.Taxa)
	default:
		shape.rows = len(c.Taxa)
	}
	return shape, nil
}

// finishNexusMatrix puts the taxa's names on the rows and resolves the dots.
func (r *reader) finishNexusMatrix(m *nexusMatrix, format nexusFormat, taxa []string) (*Data, error) {
	d := m.data
	switch {
	case m.transposed:
		d = transpose(d, taxa)
	case m.unlabelled, areTaxonNumbers(d.Names, taxa):
		d.Names = taxa
	}
	if m.rows == 0 && len(d.Names) < len(taxa) {
		d.note(fmt.Sprintf("The TAXA block names %d taxa, but only %d have a sequence.", len(taxa), len(d.Names)))
	}
	if note := format.noteOnSymbols(d.Alphabet); note != "" {
		d.note(note)
	}
	if m.widened > 0 {
		d.note(fmt.Sprintf("%s of several states had no symbol, and became unknown.", plural(m.widened, "set")))
	}
	if err := d.check(); err != nil {
		return nil, err
	}
	if format.Value("matchchar") != "" {
		return d, r.resolveDots(d, No)
	}
	return d, r.resolveDots(d, Detect)
}

// areTaxonNumbers reports whether the rows are labelled 1, 2, 3 in place of the taxa's names.
func areTaxonNumbers(labels, taxa []string) bool {
	for i, label := range labels {
		if label != strconv.Itoa(i+1) {
			return false
		}
	}
	return len(labels) == len(taxa) && !slices.Contains(taxa, "1")
}

// transpose turns rows that are sites into a sequence for each taxon.
func transpose(bySite *Data, taxa []string) *Data {
	d := &Data{Alphabet: bySite.Alphabet}
	for i, name := range taxa {
		d.add(name, bySite.lines[0])
		for _, site := range bySite.Rows {
			d.Rows[i] = append(d.Rows[i], site[i])
		}
	}
	return d
}

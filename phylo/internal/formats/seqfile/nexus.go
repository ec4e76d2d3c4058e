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
// nexus_blocks.go finds the commands, nexus_format.go takes up the symbols that
// FORMAT declares, and nexus_matrix.go the rows.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// nexus reads one matrix of characters, and its charsets from any block.
func (r *reader) nexus(lines textfile.Lines) (*Data, error) {
	file, err := r.readNexusContents(lines)
	if err != nil {
		return nil, err
	}
	chosen, err := file.choose(r.Alphabet)
	if err != nil {
		return nil, err
	}
	command := file.matrices[chosen]
	m, err := r.readNexusMatrix(command)
	if err != nil {
		return nil, err
	}
	d, err := r.finishNexusMatrix(m, command)
	if err != nil {
		return nil, err
	}
	if len(file.matrices) > 1 {
		d.note(file.noteOnChoice(chosen))
	}
	sets := file.setsOf(chosen)
	if len(sets) < len(file.sets) {
		r.passOver("the sets of sites of another matrix", textfile.Line{})
	}
	if slices.ContainsFunc(sets, setCommand.isPartition) {
		r.passOver("a partition, which Alignment.ReadPartitions reads", textfile.Line{})
	}
	readCharsets(sets, d)
	if m.mixture != nil {
		m.mixture.keep(m.table, d)
	}
	if command.format().Value("matchchar") != "" {
		return d, r.resolveDots(d, No)
	}
	return d, r.resolveDots(d, Detect)
}

// readNexusMatrix reads the MATRIX command as the file says that it is laid out,
// and failing that the other way, since INTERLEAVE is often forgotten.
func (r *reader) readNexusMatrix(c matrixCommand) (*nexusMatrix, error) {
	format := c.format()
	shape, err := r.matrixShape(c.Command, format)
	if err != nil {
		return nil, err
	}
	tables, mixed, err := r.nexusTables(c, shape)
	if err != nil {
		return nil, err
	}
	declared := format.IsOn("interleave") || format.IsOn("interleaved")
	var failures attempts
	for _, table := range tables {
		for _, interleaved := range []bool{declared, !declared} {
			m := &nexusMatrix{Lexer: c.rows, matrixShape: shape, text: r.text, table: table, mixture: mixed}
			err := m.read(interleaved)
			if r.rulesOut(table.alphabet, m.data.composition()) {
				continue
			}
			if err == nil {
				return m, nil
			}
			failures.failed(err, m.sitesRead)
		}
	}
	return nil, failures.err
}

// nexusTables returns a table for each alphabet that the data may have, the likeliest
// first. A mixed matrix has one, for the sites that are to be kept.
func (r *reader) nexusTables(c matrixCommand, shape matrixShape) ([]*symbolTable, mixture, error) {
	format := c.format()
	mixed, err := r.readMixture(format, c.formatOffset, shape.sites)
	switch {
	case mixed != nil && shape.transposed, err != nil && shape.transposed:
		return nil, nil, format.Place("datatype").Errorf("a mixed matrix with TRANSPOSE is not supported")
	case err != nil:
		return nil, nil, err
	case mixed == nil:
		tables, err := format.symbolTables(r)
		return tables, nil, err
	}
	r.declared = true
	table := mixed.choose(r.Alphabet)
	if table == nil {
		return nil, nil, format.Place("datatype").Errorf("the mixed matrix has no sites of %s", typeName(r.Alphabet))
	}
	return []*symbolTable{table}, mixed, nil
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

// finishNexusMatrix puts the taxa's names on the rows, and notes what the reading changed.
func (r *reader) finishNexusMatrix(m *nexusMatrix, c matrixCommand) (*Data, error) {
	d, taxa := m.data, c.Taxa
	switch {
	case m.transposed:
		d = transpose(d, taxa)
	case m.unlabelled, areTaxonNumbers(d.Names, taxa):
		d.Names = taxa
	}
	if m.rows == 0 && len(d.Names) < len(taxa) {
		d.note(fmt.Sprintf("The TAXA block names %d taxa, but only %d have a sequence.", len(taxa), len(d.Names)))
	}
	if i := firstNotAmong(d.Names, taxa); i >= 0 && c.Block.Name == "characters" && len(taxa) > 0 {
		d.note(fmt.Sprintf("The matrix has %.60q, which the TAXA block does not name.", d.Names[i]))
	}
	if note := c.format().noteOnSymbols(d.Alphabet); note != "" {
		d.note(note)
	}
	if m.widened > 0 {
		d.note(fmt.Sprintf("%s of several states had no symbol, and became unknown.", plural(m.widened, "set")))
	}
	return d, d.check()
}

// firstNotAmong returns the index of the first name that is not a taxon, or -1.
func firstNotAmong(names, taxa []string) int {
	key := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", " ")) }
	isTaxon := make(map[string]bool, len(taxa))
	for _, taxon := range taxa {
		isTaxon[key(taxon)] = true
	}
	return slices.IndexFunc(names, func(name string) bool { return !isTaxon[key(name)] })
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

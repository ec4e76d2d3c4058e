package seqfile

import (
	"bytes"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
)

// A nexusFormat is the DIMENSIONS and FORMAT commands of a block of characters.
type nexusFormat struct{ *nexus.Settings }

// nexusEquate matches one macro of EQUATE, such as "Z=A" or "Z={AG}".
var nexusEquate = lazy.Regexp(`(\S)\s*=\s*([{(][^})]*[})]|\S)`)

// symbolTables returns a table for each alphabet that the data may have, the likeliest first.
func (f nexusFormat) symbolTables(r *reader) ([]*symbolTable, error) {
	alphabets := r.candidates()
	datatype := strings.ToLower(f.Value("datatype"))
	switch declared := f.declaredAlphabet(); {
	case r.Alphabet != nil:
	case declared != nil:
		alphabets, r.declared = []*alphabet.Alphabet{declared}, true
	case datatype != "" && !strings.HasPrefix(datatype, "mixed"):
		return nil, f.Place("datatype").Errorf(
			"DATATYPE=%.40s cannot be analysed; only DNA, RNA, protein and standard data can", f.Value("datatype"))
	}
	var tables []*symbolTable
	for _, a := range alphabets {
		tables = append(tables, f.symbolTable(r, a))
	}
	return tables, nil
}

// symbolTable returns the table of an alphabet, with the symbols that the file declares.
func (f nexusFormat) symbolTable(r *reader, a *alphabet.Alphabet) *symbolTable {
	table := r.symbols(a)
	if symbols := f.ownSymbols(); symbols != "" && table.isDigits() {
		table.number(symbols)
	}
	table.declare(f.Value("gap"), f.Value("missing"), f.Value("matchchar"))
	for _, macro := range nexusEquate().FindAllStringSubmatch(f.Value("equate"), -1) {
		symbol, states := macro[1], strings.Trim(macro[2], "{}()")
		if meaning := table.union([]byte(states)); meaning != notAllowed && len(symbol) == 1 {
			table.define(symbol[0], meaning)
		}
	}
	return table
}

// declaredAlphabet returns the one that DATATYPE and SYMBOLS call for, or nil.
func (f nexusFormat) declaredAlphabet() *alphabet.Alphabet {
	datatype := strings.ToLower(f.Value("datatype"))
	symbols := strings.ToUpper(f.symbols())
	switch molecule := moleculeNamed(datatype); {
	case molecule != nil:
		return molecule
	case datatype == "restriction", datatype == "binary", len(f.ownSymbols()) == 2:
		return alphabet.Binary
	case datatype != "standard":
		return nil
	case strings.Contains(symbols, "G") && strings.Trim(symbols, "ACGTU") == "":
		return alphabet.DNA
	case f.symbolsAreAminoAcids():
		return alphabet.Protein
	}
	return anyDigits()
}

func (f nexusFormat) symbols() string { return strings.ReplaceAll(f.Value("symbols"), " ", "") }

func (f nexusFormat) symbolsAreAminoAcids() bool {
	symbols := []byte(strings.ToUpper(f.symbols()))
	return hasOnly([]byte(alphabet.Protein.Letters()), string(symbols)) && !bytes.ContainsAny(symbols, digits)
}

// ownSymbols returns the symbols that the file has in place of 0, 1, 2 and so on, or "".
func (f nexusFormat) ownSymbols() string {
	symbols := f.symbols()
	if len(symbols) > 2 {
		symbols = strings.NewReplacer("-", "", "?", "").Replace(symbols)
	}
	if len(symbols) < 2 || len(symbols) > alphabet.MostDigits || hasOnly([]byte("01"), symbols) {
		return ""
	}
	return symbols
}

// number makes the symbols stand for the states 0, 1, 2 and so on.
func (t *symbolTable) number(symbols string) {
	for _, digit := range []byte(digits) {
		t.define(digit, notAllowed)
	}
	for state := range min(len(symbols), t.alphabet.Len()) {
		t.define(symbols[state], digits[state])
	}
	for state := range min(len(symbols), t.alphabet.Len()) { // a and A may both be states
		if c := symbols[state]; t.kind[c].has(isSite) {
			t.meaning[c] = digits[state]
		}
	}
}

// noteOnSymbols says where SYMBOLS declares other states than the data were read with, or is "".
func (f nexusFormat) noteOnSymbols(read *alphabet.Alphabet) string {
	if own := f.ownSymbols(); own != "" && read.IsDigits() {
		return "The states " + listOf(strings.Split(own, "")) + " were read as " +
			listOf(strings.Split(digits[:len(own)], "")) + "."
	}
	symbols := f.symbols()
	declared := "The file declares the states " + symbols + ", but was read "
	switch {
	case !strings.EqualFold(f.Value("datatype"), "standard"):
		return ""
	case strings.ContainsRune(symbols, alphabet.Gap) && f.Value("gap") == "":
		return declared + "with - as a gap."
	case read == alphabet.DNA && len(symbols) < read.Len():
		return declared + "as DNA."
	}
	return ""
}

package seqfile

import (
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/nexus"
)

// A nexusFormat is the DIMENSIONS and FORMAT commands of a block of characters.
type nexusFormat struct{ *nexus.Settings }

// nexusEquate matches one macro of EQUATE, such as "Z=A" or "Z={AG}".
var nexusEquate = lazyRegexp(`(\S)\s*=\s*([{(][^})]*[})]|\S)`)

// symbolTables returns a table for each alphabet that the data may have, the likeliest first.
func (f nexusFormat) symbolTables(r *reader) ([]*symbolTable, error) {
	alphabets, err := f.alphabets()
	var tables []*symbolTable
	for _, a := range alphabets {
		table := r.symbols(a)
		if symbols := f.binarySymbols(); symbols != "" && table.isBinary() {
			table.define('0', notAllowed)
			table.define('1', notAllowed)
			table.define(symbols[0], '0')
			table.define(symbols[1], '1')
		}
		table.declare(f.Value("gap"), f.Value("missing"), f.Value("matchchar"))
		for _, macro := range nexusEquate().FindAllStringSubmatch(f.Value("equate"), -1) {
			symbol, states := macro[1], strings.Trim(macro[2], "{}()")
			if meaning := table.union([]byte(states)); meaning != notAllowed && len(symbol) == 1 {
				table.define(symbol[0], meaning)
			}
		}
		tables = append(tables, table)
	}
	return tables, err
}

// alphabets returns those that DATATYPE and SYMBOLS allow.
func (f nexusFormat) alphabets() ([]*alphabet.Alphabet, error) {
	datatype := strings.ToLower(f.Value("datatype"))
	symbols := strings.ToUpper(f.Value("symbols"))
	symbolsAreBases := strings.Contains(symbols, "G") && strings.Trim(symbols, "ACGTU ") == ""
	switch {
	case datatype == "dna", datatype == "rna", strings.HasPrefix(datatype, "nucleotide"):
		return []*alphabet.Alphabet{alphabet.DNA}, nil
	case datatype == "restriction", datatype == "binary", f.binarySymbols() != "":
		return []*alphabet.Alphabet{alphabet.Binary}, nil
	case datatype == "standard" && symbolsAreBases:
		return []*alphabet.Alphabet{alphabet.DNA}, nil
	case datatype == "standard":
		return []*alphabet.Alphabet{alphabet.Binary}, nil
	case strings.Contains(datatype, "protein"), strings.HasPrefix(datatype, "amino"):
		return nil, declaredProtein(f.Settings)
	case datatype == "", strings.HasPrefix(datatype, "mixed"):
		return []*alphabet.Alphabet{alphabet.DNA, alphabet.Binary}, nil
	}
	return nil, f.Place("datatype").Errorf("DATATYPE=%.40s cannot be analysed; only DNA, RNA and 0/1 data can",
		f.Value("datatype"))
}

// binarySymbols returns the two symbols that the file has in place of 0 and 1, or "".
func (f nexusFormat) binarySymbols() string {
	symbols := strings.ReplaceAll(f.Value("symbols"), " ", "")
	if len(symbols) != 2 || strings.Trim(symbols, "01") == "" {
		return ""
	}
	return symbols
}

func declaredProtein(format *nexus.Settings) error {
	return format.Place("datatype").Errorf("the file says that it holds protein; " + readableData)
}

// noteOnSymbols says where SYMBOLS declares other states than the data were read with, or is "".
func (f nexusFormat) noteOnSymbols(read *alphabet.Alphabet) string {
	if symbols := f.binarySymbols(); symbols != "" && read == alphabet.Binary {
		return "The states " + symbols[:1] + " and " + symbols[1:] + " were read as 0 and 1."
	}
	symbols := strings.ReplaceAll(f.Value("symbols"), " ", "")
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

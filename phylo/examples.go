package phylo

import (
	"embed"
	"strings"
)

//go:embed examples/*.fasta examples/*.nwk
var exampleFiles embed.FS

type exampleData struct{ name, about, credit string }

var exampleCatalogue = [...]exampleData{
	{"primates", "Mitochondrial DNA of primates", "Z. Yang, distributed with PAML (mtprim9.nuc)"},
	{"ape-mito-genes", "Protein genes of ape mitochondria, in frame", "Yang et al. 1998, distributed with PAML " +
		"(mtCDNApri.nuc)"},
	{"hiv2", "HIV-2 and SIV", "Lemey et al. 2003, distributed with PAML (HIV2ge.txt)"},
	{"vertebrates", "Mitochondrial DNA of vertebrates, unequal in composition", "distributed with IQ-TREE " +
		"(example.phy)"},
	{"woodmouse", "Cytochrome b of wood mice, with unknown bases", "Michaux et al. 2003, " +
		"distributed with the R package ape"},
	{"laurasiatherians", "RNA genes of mammals", "Allan Wilson Centre, distributed with the R package phangorn"},
	{"hiv-env", "The V3 region of the env gene of HIV-1, in frame", "Yang et al. 2000, distributed with PAML " +
		"(HIVenvSweden.txt)"},
	{"lysozyme", "Lysozyme genes of primates, in frame", "Messier and Stewart 1997 and Yang 1998, " +
		"distributed with PAML (lysozymeSmall.nuc)"},
	{"stomach-lysozyme", "Lysozymes of mammals, as amino acids", "Stewart et al. 1987, distributed with PAML " +
		"(stewart.aa)"},
	{"chloroplast", "Proteins of chloroplasts and cyanobacteria", "distributed with the R package phangorn"},
}

// Example returns one of the published alignments that are built in:
// "primates", "ape-mito-genes", "hiv2", "vertebrates", "woodmouse",
// "laurasiatherians", "hiv-env" or "lysozyme" for DNA, and "stomach-lysozyme" or
// "chloroplast" for proteins. [Examples] describes and credits them.
func Example(name string) (*Alignment, error) {
	example, content, err := exampleFile(name, ".fasta")
	if err != nil {
		return nil, err
	}
	a, err := ParseAlignment(content)
	if err != nil {
		return nil, err
	}
	a.notes = []string{example.about + ". Source: " + example.credit + "."}
	return a, nil
}

// Examples lists the built-in data sets, with their sizes and sources.
func Examples() *Table {
	var rows [][]Entry
	for _, e := range exampleCatalogue {
		a := Must(Example(e.name))
		rows = append(rows, []Entry{
			textEntry(e.name), numberEntry(a.Len()), numberEntry(a.Sites()), textEntry(e.about), textEntry(e.credit),
		})
	}
	return tableOf("Example data", []string{"name", "sequences", "sites", "data", "source"}, rows)
}

func exampleFile(name, ending string) (exampleData, string, error) {
	var names []string
	for _, e := range exampleCatalogue {
		names = append(names, e.name)
	}
	i, err := newNameIndex(names).lookup(strings.ToLower(name), "example")
	if err != nil {
		return exampleData{}, "", err
	}
	content, err := exampleFiles.ReadFile("examples/" + names[i] + ending)
	return exampleCatalogue[i], string(content), err
}

// ExampleTree returns a tree for the alignment that [Example] gives for the
// same name: the one that IQ-TREE 2.0.7 finds with four gamma categories, under
// GTR with estimated frequencies for DNA and under LG for proteins. Those of
// "hiv-env" and "lysozyme" are the published ones, without branch lengths.
func ExampleTree(name string) (*Tree, error) {
	_, content, err := exampleFile(name, ".nwk")
	if err != nil {
		return nil, err
	}
	t, err := ParseTree(content)
	if err != nil {
		return nil, err
	}
	return t.inUnit(perSite), nil
}

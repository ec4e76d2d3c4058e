package model

import (
	_ "embed" // for the published matrices
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// An Empirical matrix has no parameters: it was estimated once, from many proteins.
type Empirical struct {
	Exchangeabilities []float64 // the lower triangle, row after row, without the diagonal
	Frequencies       []float64 // they sum to 1
}

// The families of amino acids.
var (
	Poisson = &Family{
		Name: "Poisson", About: "amino acids, one rate", Alphabet: alphabet.Protein,
		Frequencies: EqualFrequencies, Rates: fillOnes,
	}
	Dayhoff = published("Dayhoff", "closely related proteins (Dayhoff, Schwartz and Orcutt 1978)")
	JTT     = published("JTT", "closely related proteins (Jones, Taylor and Thornton 1992)")
	WAG     = published("WAG", "globular proteins (Whelan and Goldman 2001)")
	LG      = published("LG", "proteins in general (Le and Gascuel 2008)")
	MtREV   = published("mtREV", "mitochondrial proteins of vertebrates (Adachi and Hasegawa 1996)")
	MtMam   = published("mtMam", "mitochondrial proteins of mammals (Yang, Nielsen and Hasegawa 1998)")
	CpREV   = published("cpREV", "chloroplast proteins (Adachi, Waddell, Martin and Hasegawa 2000)")
)

// ProteinFamilies are those of amino acids that a spec can name.
var ProteinFamilies = []*Family{Poisson, Dayhoff, JTT, WAG, LG, MtREV, MtMam, CpREV}

// NewEmpirical returns the family of amino acids with the given matrix.
func NewEmpirical(name, about string, matrix func() Empirical) *Family {
	return &Family{
		Name: name, About: about, Alphabet: alphabet.Protein, Frequencies: EmpiricalFrequencies, Matrix: matrix,
		Rates: func(q, _, pi []float64) error {
			matrix().fill(q, len(pi))
			return nil
		},
	}
}

func (e Empirical) fill(q []float64, n int) {
	for i := range n {
		for j, s := range e.Exchangeabilities[i*(i-1)/2:][:i] {
			q[i*n+j], q[j*n+i] = s, s
		}
	}
}

func fillOnes(q, _, _ []float64) error {
	for i := range q {
		q[i] = 1
	}
	return nil
}

//go:embed empirical.txt
var publishedMatrices string

// published returns a family whose matrix is read on first use.
func published(name, about string) *Family {
	return NewEmpirical(name, about, sync.OnceValue(func() Empirical { return readPublished(name) }))
}

func readPublished(name string) Empirical {
	_, text, _ := strings.Cut(publishedMatrices, "["+name+"]\n")
	var e Empirical
	for _, line := range strings.Split(text, "\n")[:alphabet.Protein.Len()] {
		frequency, exchangeabilities, _ := strings.Cut(line[1:], "|")
		e.Frequencies = appendNumbers(e.Frequencies, frequency)
		e.Exchangeabilities = appendNumbers(e.Exchangeabilities, exchangeabilities)
	}
	floats.Scale(1/floats.Sum(e.Frequencies), e.Frequencies) // they were rounded
	return e
}

func appendNumbers(numbers []float64, text string) []float64 {
	for field := range strings.FieldsSeq(text) {
		x, err := strconv.ParseFloat(field, 64)
		if err != nil {
			panic("empirical.txt: " + err.Error())
		}
		numbers = append(numbers, x)
	}
	return numbers
}

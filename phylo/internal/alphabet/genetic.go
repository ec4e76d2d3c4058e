package alphabet

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
)

// Stop is what a stop codon is translated to.
const Stop = '*'

// A GeneticCode gives the amino acid of each of the 64 codons, which are
// numbered in the order AAA, AAC, AAG, AAT, ACA and so on.
type GeneticCode struct {
	Number     int // of NCBI's table
	Name       string
	AminoAcids [64]byte

	codons func() *Alphabet
}

const standardAminoAcids = "KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF"

// geneticCodes has NCBI's translation tables (Elzanowski and Ostell), by their
// numbers, as their differences from the standard code.
var geneticCodes = map[int]struct{ name, differences string }{
	1:  {"standard", ""},
	2:  {"vertebrate mitochondrial", "AGA=* AGG=* ATA=M TGA=W"},
	3:  {"yeast mitochondrial", "ATA=M CTA=T CTC=T CTG=T CTT=T TGA=W"},
	4:  {"mould, protozoan and coelenterate mitochondrial, and Mycoplasma", "TGA=W"},
	5:  {"invertebrate mitochondrial", "AGA=S AGG=S ATA=M TGA=W"},
	6:  {"ciliate nuclear", "TAA=Q TAG=Q"},
	9:  {"echinoderm and flatworm mitochondrial", "AAA=N AGA=S AGG=S TGA=W"},
	10: {"euplotid nuclear", "TGA=C"},
	11: {"bacterial, archaeal and plant plastid", ""},
	12: {"alternative yeast nuclear", "CTG=S"},
	13: {"ascidian mitochondrial", "AGA=G AGG=G ATA=M TGA=W"},
	14: {"alternative flatworm mitochondrial", "AAA=N AGA=S AGG=S TAA=Y TGA=W"},
	15: {"Blepharisma nuclear", "TAG=Q"},
	16: {"chlorophycean mitochondrial", "TAG=L"},
	21: {"trematode mitochondrial", "AAA=N AGA=S AGG=S ATA=M TGA=W"},
	22: {"Scenedesmus obliquus mitochondrial", "TAG=L TCA=*"},
	23: {"Thraustochytrium mitochondrial", "TTA=*"},
	24: {"Rhabdopleuridae mitochondrial", "AGA=S AGG=K TGA=W"},
	25: {"candidate division SR1 and Gracilibacteria", "TGA=G"},
	26: {"Pachysolen tannophilus nuclear", "CTG=A"},
	27: {"karyorelict nuclear", "TAA=Q TAG=Q TGA=W"},
	28: {"Condylostoma nuclear", "TAA=Q TAG=Q TGA=W"},
	29: {"Mesodinium nuclear", "TAA=Y TAG=Y"},
	30: {"peritrich nuclear", "TAA=E TAG=E"},
	31: {"Blastocrithidia nuclear", "TAA=E TAG=E TGA=W"},
	32: {"Balanophoraceae plastid", "TAG=W"},
	33: {"Cephalodiscidae mitochondrial", "AGA=S AGG=K TAA=Y TGA=W"},
}

// allCodes makes each code once, so that there is one alphabet for each.
var allCodes = sync.OnceValue(func() map[int]*GeneticCode {
	codes := map[int]*GeneticCode{}
	for number, table := range geneticCodes {
		g := &GeneticCode{Number: number, Name: table.name, AminoAcids: [64]byte([]byte(standardAminoAcids))}
		for difference := range strings.FieldsSeq(table.differences) {
			bases := DNA.places(difference[:3])
			g.AminoAcids[16*bases[0]+4*bases[1]+bases[2]] = difference[4]
		}
		g.codons = sync.OnceValue(func() *Alphabet { return newCodons(g) })
		codes[number] = g
	}
	return codes
})

// NewGeneticCode returns the code with NCBI's table number. It is shared, and never changes.
func NewGeneticCode(number int) (*GeneticCode, error) {
	g, ok := allCodes()[number]
	if !ok {
		return nil, fmt.Errorf("there is no genetic code %d; NCBI's tables are %v, where 1 is the standard code "+
			"and 2 that of vertebrate mitochondria", number, slices.Sorted(maps.Keys(geneticCodes)))
	}
	return g, nil
}

// Codons returns the alphabet whose states are the code's sense codons. A
// sequence holds each as one byte, which [Alphabet.Spell] turns into bases.
func (g *GeneticCode) Codons() *Alphabet { return g.codons() }

// String returns the number and the name, as in "code 1 (standard)".
func (g *GeneticCode) String() string { return fmt.Sprintf("code %d (%s)", g.Number, g.Name) }

package phylo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/formats/seqfile"
)

const codonLength = alphabet.CodonLength

// Codons reads protein-coding DNA three bases at a time, for dN and dS and for codon
// models. A site of the result is a codon, and its states are the code's sense codons.
// The code is the number of NCBI's table: 1 is the standard code, 2 that of vertebrate
// mitochondria, 5 of invertebrate mitochondria and 11 of bacteria and plastids.
//
// The first site must begin a codon. A stop that ends a sequence or a charset is
// dropped, with a note. Any other stop is an error, which suggests the frame, strand
// or code that would fit. A codon with a gap or an ambiguous base stands for every
// sense codon that it could be. [Alignment.DNA] is the way back.
func (a *Alignment) Codons(code int) (*Alignment, error) {
	g, err := a.readGenes(code)
	if err != nil {
		return nil, fmt.Errorf("Codons: %w", err)
	}
	states := g.code.Codons()
	var widened codonTally
	b := g.convert(states, func(i, codon int, bases []byte) byte {
		character, exact := states.ReadCodon(bases)
		if !exact {
			widened.add(i, codon)
		}
		return character
	})
	if widened.count > 0 {
		b.notes = append(b.notes, "Of the ambiguous bases, a codon keeps one R or Y; others are read as N, in "+
			widened.describe(g.dna)+".")
	}
	return b, nil
}

// Translate returns the proteins that DNA or codons encode, under the genetic code with
// NCBI's table number. Frames and stops are treated as by [Alignment.Codons], so the two
// results have the same sites. A codon with ambiguous bases gives the amino acid that
// all its readings share, or B, Z or J if it allows those two, or else X.
func (a *Alignment) Translate(code int) (*Alignment, error) {
	g, err := a.readGenes(code)
	if err != nil {
		return nil, fmt.Errorf("Translate: %w", err)
	}
	return g.convert(alphabet.Protein, func(_, _ int, bases []byte) byte { return g.code.Translate(bases) }), nil
}

// DNA returns the bases of an alignment of [Alignment.Codons], with three sites for each
// codon. An alignment that is DNA already is returned as it is.
func (a *Alignment) DNA() (*Alignment, error) {
	if err := a.requireBases(); err != nil {
		return nil, fmt.Errorf("DNA: %w", err)
	}
	return a.bases(), nil
}

// ReverseComplement returns the other strand of DNA, read from its own 5' end. Use it
// for a gene that lies on the minus strand. The result has no charsets.
func (a *Alignment) ReverseComplement() (*Alignment, error) {
	if err := a.requireBases(); err != nil {
		return nil, fmt.Errorf("ReverseComplement: %w", err)
	}
	return a.bases().otherStrand(), nil
}

func (a *Alignment) requireBases() error {
	if err := a.usable(); err != nil {
		return err
	}
	if a.alphabet != alphabet.DNA && !a.alphabet.IsCodons() {
		return fmt.Errorf("the alignment is %s, not DNA or codons", a.alphabet.Name())
	}
	return nil
}

func errNotCodons(data *alphabet.Alphabet) error {
	if data == alphabet.DNA {
		return errors.New("the DNA must first be read as codons: Codons(1) does so under the standard genetic code")
	}
	return fmt.Errorf("the data must be codons, not %s", data.Name())
}

// bases returns codons as DNA, and any other alignment as it is.
func (a *Alignment) bases() *Alignment {
	if a == nil || !a.alphabet.IsCodons() {
		return a
	}
	rows := make([][]byte, a.Len())
	for i, row := range a.rows {
		rows[i] = []byte(a.alphabet.Spell(row...))
	}
	b := newAlignment(a.names, rows, alphabet.DNA)
	for _, set := range a.charsets {
		var spans []seqfile.Span
		for _, s := range set.Spans { // codons keep only spans with a step of 1
			spans = append(spans, seqfile.Span{First: codonLength*s.First - 2, Last: codonLength * s.Last, Step: 1})
		}
		b.charsets = append(b.charsets, seqfile.Charset{Name: set.Name, Spans: spans})
	}
	return b
}

func (a *Alignment) otherStrand() *Alignment {
	const bases, complements = "ACGTMRWSYKVHDBN-?", "TGCAKYWSRMBDHVN-?"
	var complement [256]byte
	for k := range bases {
		complement[bases[k]] = complements[k]
	}
	b := blankAlignment(a.names, a.Sites(), alphabet.DNA)
	for i, row := range a.rows {
		for site, base := range row {
			b.rows[i][len(row)-1-site] = complement[base]
		}
	}
	return b
}

// genes is DNA that has been found to be in frame under a genetic code.
type genes struct {
	dna  *Alignment
	code *alphabet.GeneticCode
}

func (a *Alignment) readGenes(number int) (genes, error) {
	if err := a.requireBases(); err != nil {
		return genes{}, err
	}
	code, err := alphabet.NewGeneticCode(number)
	if err != nil {
		return genes{}, err
	}
	if own := a.alphabet.GeneticCode(); own != nil && own.AminoAcids != code.AminoAcids {
		return genes{}, fmt.Errorf("these are codons under %s, not %s; to read them anew, call DNA first", own, code)
	}
	g := genes{a.bases(), code}
	if g.dna.drawnFrom != nil {
		return genes{}, errors.New("this is a bootstrap replicate of single bases, which has no codons; " +
			"call Codons or Translate first, and give Bootstrap the result")
	}
	if err := g.dna.requireGenes(code); err != nil {
		return genes{}, err
	}
	if g.codonsKept() == 0 {
		return genes{}, fmt.Errorf("the sequences have nothing but a stop under %s", code)
	}
	return g, nil
}

// codonsKept counts the codons before the last columns that hold only stops and gaps.
func (g genes) codonsKept() int {
	kept := g.dna.Sites() / codonLength
	for codon := kept - 1; codon >= 0; codon-- {
		for _, row := range g.dna.rows {
			switch bases := codonAt(row, codon); {
			case g.code.IsStop(bases):
				kept = codon
			case !isBlank(bases):
				return max(kept, codon+1)
			}
		}
	}
	return kept
}

// convert makes a site of each codon. The stops, which are all final, become gaps.
func (g genes) convert(to *alphabet.Alphabet, read func(i, codon int, bases []byte) byte) *Alignment {
	b := blankAlignment(g.dna.names, g.codonsKept(), to)
	var stops, broken codonTally
	for i, row := range g.dna.rows {
		for codon := range len(row) / codonLength {
			bases, character := codonAt(row, codon), byte(alphabet.Gap)
			if g.code.IsStop(bases) {
				stops.add(i, codon)
			} else {
				character = read(i, codon, bases)
			}
			if slices.Contains(bases, alphabet.Gap) && !isBlank(bases) {
				broken.add(i, codon)
			}
			if codon < b.Sites() {
				b.rows[i][codon] = character
			}
		}
	}
	b.notes = append(slices.Clone(g.dna.notes), "Read under "+g.code.String()+".")
	if stops.count > 0 {
		b.notes = append(b.notes, "Final stops were dropped: "+stops.describe(g.dna)+".")
	}
	if broken.count > 0 {
		b.notes = append(b.notes, "A gap that covers part of a codon is read as N, in "+broken.describe(g.dna)+
			". Unless a sequence starts or ends there, align the genes codon by codon.")
	}
	b.takeCharsetsOf(g.dna)
	return b
}

// takeCharsetsOf gives an alignment with a site for each codon the charsets of its DNA
// that are runs of whole codons.
func (a *Alignment) takeCharsetsOf(dna *Alignment) {
	var lost []string
	for _, set := range dna.charsets {
		var spans []seqfile.Span
		for _, s := range set.Spans {
			if first := s.First/codonLength + 1; first <= a.Sites() {
				spans = append(spans, seqfile.Span{First: first, Last: min(s.Last/codonLength, a.Sites()), Step: 1})
			}
		}
		if spans == nil || slices.ContainsFunc(set.Spans, func(s seqfile.Span) bool { return !isWholeCodons(s) }) {
			lost = append(lost, set.Name)
			continue
		}
		a.charsets = append(a.charsets, seqfile.Charset{Name: set.Name, Spans: spans})
	}
	if lost != nil {
		a.notes = append(a.notes, "Charsets that are not runs of whole codons were left out: "+someNames(lost)+".")
	}
}

func isWholeCodons(s seqfile.Span) bool {
	return s.Step == 1 && s.First%codonLength == 1 && s.Last%codonLength == 0
}

func codonAt(row []byte, codon int) []byte { return row[codonLength*codon:][:codonLength] }

// isBlank reports whether some DNA has only gaps and unknown bases.
func isBlank(bases []byte) bool {
	return !slices.ContainsFunc(bases, func(base byte) bool { return !alphabet.DNA.IsUnknown(base) })
}

// A codonTally counts codons of some kind, sequence by sequence, and remembers the first.
type codonTally struct {
	count, sequences int
	row, codon       int // of the first
	lastRow          int
}

func (t *codonTally) add(row, codon int) {
	if t.count == 0 {
		t.row, t.codon = row, codon
	}
	if t.count == 0 || row != t.lastRow {
		t.sequences++
	}
	t.count, t.lastRow = t.count+1, row
}

// describe gives the first, as in `codon 12 of "human" (TAA) and 3 more`.
func (t *codonTally) describe(dna *Alignment) string {
	text := fmt.Sprintf("codon %d of %.200q (%s)", t.codon+1, dna.names[t.row], codonAt(dna.rows[t.row], t.codon))
	if t.count > 1 {
		text += fmt.Sprintf(" and %d more", t.count-1)
	}
	return text
}

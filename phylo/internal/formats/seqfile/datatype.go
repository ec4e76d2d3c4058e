package seqfile

// Most formats do not say whether they hold DNA, protein or digits. A sample of the
// text chooses the alphabet to read with, and the rows must then bear that out.
//
// Every letter of DNA is also an amino acid's, so the two are told apart by their
// shares. A, C, G, T and N are about 30% of a protein and nearly all of DNA.
// E, F, I, L, P and Q are about 35% of a protein and none of DNA.

import (
	"bytes"
	"cmp"
	"fmt"
	"iter"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

const (
	asProtein = `ReadAlignmentWith and the option phylo.DataType("protein")`
	sampled   = 2000 // letters and digits that are enough to choose an alphabet
)

// anyDigits is the alphabet that digits are read with, before it is known how many states they have.
func anyDigits() *alphabet.Alphabet { return alphabet.Digits(alphabet.MostDigits) }

// moleculeNamed returns the alphabet that NEXUS and MEGA mean by a type such as "RNA", or nil.
func moleculeNamed(datatype string) *alphabet.Alphabet {
	datatype = strings.ToLower(datatype)
	switch {
	case datatype == "dna", datatype == "rna", strings.HasPrefix(datatype, "nucleotide"):
		return alphabet.DNA
	case strings.HasPrefix(datatype, "protein"), strings.HasPrefix(datatype, "amino"):
		return alphabet.Protein
	}
	return nil
}

// AlphabetNamed returns the alphabet of a type of data: a molecule, or digits such as "012".
func AlphabetNamed(name string) (*alphabet.Alphabet, error) {
	if a := moleculeNamed(name); a != nil {
		return a, nil
	}
	if len(name) >= 2 && strings.HasPrefix(digits, name) {
		return alphabet.Digits(len(name)), nil
	}
	return nil, fmt.Errorf(`the type must be "DNA", "protein", or the states from 0 up, such as "012"; not %.40q`, name)
}

// sameType reports whether two alphabets are one molecule's, or both digits. Nil is of no type.
func sameType(a, b *alphabet.Alphabet) bool {
	return a != nil && a == b || a.IsDigits() && b.IsDigits()
}

func typeName(a *alphabet.Alphabet) string {
	if a.IsDigits() {
		return "standard characters"
	}
	return a.Name()
}

// candidates returns the alphabets to try on a layout that only the right one fits, the likeliest first.
func (r *reader) candidates() []*alphabet.Alphabet {
	if r.Alphabet != nil {
		return []*alphabet.Alphabet{r.Alphabet}
	}
	return []*alphabet.Alphabet{alphabet.DNA, anyDigits(), alphabet.Protein}
}

// rulesOut reports whether what was read as protein, for want of any other reading, is rather damaged DNA.
func (r *reader) rulesOut(a *alphabet.Alphabet, read composition) bool {
	return a == alphabet.Protein && r.Alphabet == nil && !r.declared && !read.mayBeProtein()
}

// A composition counts the symbols of some sequence by what they tell of its type.
type composition struct {
	digits     int
	letters    int // but for X, which is unknown in both
	bases      int // A, C, G, T, U and N
	aminoAcids int // those whose letters DNA has not, and the stop
	foreign    int // the letters that DNA has not, rare ones too
	classes    int // R and Y
}

// add counts the symbols of s until there are as many as the limit.
func (c *composition) add(s []byte, limit int) {
	for i, symbol := range s {
		if c.letters+c.digits >= limit {
			return
		}
		if symbol == alphabet.Stop && i > 0 && s[i-1] == symbol {
			continue // a run of them is padding, and no sign of a protein
		}
		if isLower(symbol) {
			symbol -= 'a' - 'A'
		}
		switch symbol {
		case 'A', 'C', 'G', 'T', 'U', 'N':
			c.bases++
		case 'E', 'F', 'I', 'L', 'P', 'Q', alphabet.Stop:
			c.aminoAcids++
			c.foreign++
		case 'J', 'O', 'Z':
			c.foreign++
		case 'R', 'Y':
			c.classes++
		case 'B', 'D', 'H', 'K', 'M', 'S', 'V', 'W':
		default:
			if isDigit(symbol) {
				c.digits++
			}
			continue
		}
		c.letters++
	}
}

func compositionOf(sequences iter.Seq[[]byte], limit int) (c composition) {
	for sequence := range sequences {
		c.add(sequence, limit)
		if c.letters+c.digits >= limit {
			break
		}
	}
	return c
}

func (c composition) mostlyBases() bool { return 4*c.bases >= 3*c.letters }

// mayBeProtein is false for DNA with a few slips in it.
func (c composition) mayBeProtein() bool { return c.foreign > 0 && !c.mostlyBases() }

// isProtein leaves room for proteins as odd as collagen and protamine.
func (c composition) isProtein() bool {
	return c.aminoAcids > 0 && 10*c.aminoAcids >= c.letters && 20*c.bases <= 11*c.letters
}

// alphabetOf returns the alphabet to read sequences with: the user's, or that
// which the file declares unless that is nil, or else the likeliest.
func (r *reader) alphabetOf(sequences iter.Seq[[]byte], declared *alphabet.Alphabet) *alphabet.Alphabet {
	r.declared = declared != nil
	switch {
	case r.Alphabet != nil:
		return r.Alphabet
	case declared != nil:
		return declared
	}
	switch c := compositionOf(sequences, sampled); {
	case c.digits > c.letters:
		return anyDigits()
	case c.mayBeProtein():
		return alphabet.Protein
	}
	return alphabet.DNA
}

// settleType checks the alphabet that the rows were read with against them, and gives them their final one.
func (r *reader) settleType(d *Data) error {
	chosen := r.Alphabet != nil
	switch {
	case d.Alphabet.IsDigits() && d.Alphabet != r.Alphabet:
		return d.dropUnusedDigits(r.Alphabet)
	case d.Alphabet == alphabet.DNA && !chosen && !r.declared:
		d.noteIfProtein()
	case d.Alphabet == alphabet.Protein:
		if err := d.confirmProtein(); err != nil && !chosen && !r.declared {
			return err
		}
		if c := d.composition(); !chosen && c.foreign == 0 && c.letters >= shortestDNA && c.mostlyBases() {
			d.note(`The file says that it holds protein, and was read so, but it looks like DNA. ` +
				`To read it as that, use ReadAlignmentWith and the option phylo.DataType("DNA").`)
		}
		d.maskRareAminoAcids()
	}
	return nil
}

// composition samples the start of each of up to a hundred rows.
func (d *Data) composition() (c composition) {
	for i := 0; i < len(d.Rows); i += 1 + len(d.Rows)/100 {
		c.add(d.Rows[i], c.letters+c.digits+sampled)
	}
	return c
}

// noteIfProtein is for DNA with so many ambiguity codes that they could be amino acids.
func (d *Data) noteIfProtein() {
	c := d.composition()
	if codes := c.letters - c.bases; !c.mostlyBases() && codes > c.classes {
		d.note(fmt.Sprintf("The data could be either DNA or protein. They were read as DNA, "+
			"of which %d%% is ambiguity codes. For protein, use %s.", 100*codes/c.letters, asProtein))
	}
}

// shortestDNA is the number of letters that are too many to be nearly all bases by chance.
const shortestDNA = 20

// confirmProtein returns an error if the rows, or one of them, could as well be damaged DNA.
func (d *Data) confirmProtein() error {
	if !d.composition().isProtein() {
		i, site := d.firstForeignLetter()
		return d.errorf(i, "the data could be either protein, or DNA with stray characters such as the %q "+
			"at site %d of sequence %.200q; correct the file, or use %s",
			d.Rows[i][site], site+1, d.Names[i], asProtein)
	}
	for i, row := range d.Rows {
		var c composition
		c.add(row, sampled)
		if c.letters >= shortestDNA && 10*c.bases >= 9*c.letters {
			return d.errorf(i, "sequence %.200q looks like DNA, but others look like protein; "+
				"if all are protein, use %s", d.Names[i], asProtein)
		}
	}
	return nil
}

func (d *Data) firstForeignLetter() (row, site int) {
	for i, row := range d.Rows {
		if site := bytes.IndexAny(row, aminoAcidsOnly+"*"); site >= 0 {
			return i, site
		}
	}
	return 0, 0
}

// maskRareAminoAcids makes the two amino acids that no model has unknown.
func (d *Data) maskRareAminoAcids() {
	for _, rare := range []string{"U (selenocysteine)", "O (pyrrolysine)"} {
		count := 0
		for _, row := range d.Rows {
			for site := bytes.IndexByte(row, rare[0]); site >= 0; site = bytes.IndexByte(row, rare[0]) {
				row[site] = 'X'
				row = row[site:]
				count++
			}
		}
		if count > 0 {
			d.note(fmt.Sprintf("%s, which no model has, was read as X (unknown) in %s.", rare, plural(count, "place")))
		}
	}
}

// dropUnusedDigits ends the states at the highest that occurs, as IQ-TREE does,
// unless the user has chosen them.
func (d *Data) dropUnusedDigits(chosen *alphabet.Alphabet) error {
	var occurs [256]bool
	for _, row := range d.Rows {
		for _, c := range row {
			occurs[c] = true
		}
	}
	var used alphabet.Set
	for c := range occurs {
		if occurs[c] && !d.Alphabet.IsUnknown(byte(c)) {
			used |= d.Alphabet.Allows(byte(c))
		}
	}
	states := 2
	for state := range used.States() {
		states = max(states, state+1)
	}
	if chosen != nil && states > chosen.Len() {
		return fmt.Errorf("the data have the state %d, but the option DataType allows only %s", states-1, chosen)
	}
	narrow := cmp.Or(chosen, alphabet.Digits(states))
	characters := alphabet.Recoding{From: d.Alphabet, To: narrow}.Characters()
	for _, row := range d.Rows {
		for site, c := range row {
			row[site] = characters[c]
		}
	}
	d.Alphabet = narrow
	var absent []string
	for state := range (narrow.All() &^ used).States() {
		absent = append(absent, narrow.Label(state))
	}
	if chosen == nil && states > 2 && absent != nil {
		d.note(fmt.Sprintf("The data were read with the %d states 0 to %d, though no sequence has %s.",
			states, states-1, strings.Join(absent, " or ")))
	}
	return nil
}

package phylo

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// innerStops finds the stops of DNA, read from its first site, that end neither a
// sequence nor a charset. Only gaps and unknown bases may follow a final stop.
func (a *Alignment) innerStops(code *alphabet.GeneticCode) (stops codonTally) {
	ends := []int{a.Sites()}
	for _, set := range a.charsets {
		if last := set.Spans[len(set.Spans)-1]; isWholeCodons(last) {
			ends = append(ends, last.Last)
		}
	}
	slices.Sort(ends)
	for i, row := range a.rows {
		for codon := range len(row) / codonLength {
			if !code.IsStop(codonAt(row, codon)) {
				continue
			}
			next := codonLength * (codon + 1)
			gene, _ := slices.BinarySearch(ends, next)
			if !isBlank(row[next:ends[gene]]) {
				stops.add(i, codon)
			}
		}
	}
	return stops
}

// requireGenes returns an error, with advice, unless DNA is whole codons with no stop inside a gene.
func (a *Alignment) requireGenes(code *alphabet.GeneticCode) error {
	if left := a.Sites() % codonLength; left > 0 {
		whole := a.Sites() - left
		i := max(0, slices.IndexFunc(a.rows, func(row []byte) bool { return !isBlank(row[whole:]) }))
		return fmt.Errorf("%d sites are not a multiple of three: codon %d of %.200q is only %s; %s",
			a.Sites(), whole/codonLength+1, a.names[i], a.rows[i][whole:], a.frameAdvice(code))
	}
	stops := a.innerStops(code)
	if stops.count == 0 {
		return nil
	}
	site, others := codonLength*stops.codon+1, ""
	if stops.count > 1 {
		others = fmt.Sprintf(" (one of %d, in %d of the %d sequences)", stops.count, stops.sequences, a.Len())
	}
	return fmt.Errorf("%.200q has the stop %s at codon %d, sites %d to %d, under %s%s; %s",
		a.names[stops.row], codonAt(a.rows[stops.row], stops.codon), stops.codon+1, site, site+2, code, others,
		a.frameAdvice(code))
}

// A frame is one of the six ways to read DNA as codons.
type frame struct {
	codons   *Alignment // as DNA, cut to whole codons
	calls    string     // that give those; "" for the alignment as it is
	describe string
}

// frames lists the ways to read DNA that hold a codon, starting with the plain one.
func (a *Alignment) frames() (list []frame) {
	for _, strand := range []frame{{a, "", ""}, {a.otherStrand(), "ReverseComplement()", " of the other strand"}} {
		for first := 1; first <= min(codonLength, a.Sites()-2); first++ {
			f, last := strand, a.Sites()-(a.Sites()-first+1)%codonLength
			if first > 1 || last < a.Sites() {
				f.codons = Must(strand.codons.Range(first, last)) // the sites exist
				f.calls = strings.TrimPrefix(fmt.Sprintf("%s and then Range(%d, %d)", f.calls, first, last), " and then ")
			}
			f.describe = fmt.Sprintf("from site %d%s", first, strand.describe)
			list = append(list, f)
		}
	}
	return list
}

// codesToSuggest has one code for each common set of stops, the likeliest first.
func codesToSuggest() (codes []*alphabet.GeneticCode) {
	for _, number := range []int{1, 2, 5, 4, 6} {
		codes = append(codes, Must(alphabet.NewGeneticCode(number)))
	}
	return codes
}

// frameAdvice says what would let DNA be read with no stop inside a gene.
func (a *Alignment) frameAdvice(code *alphabet.GeneticCode) string {
	frames := a.frames()
	if frames == nil {
		return "there is no whole codon"
	}
	var advice []string
	stops := frames[0].codons.innerStops(code)
	if stops.count > 0 && 2*stops.sequences <= a.Len() {
		advice = append(advice, fmt.Sprintf("%d of the sequences have no stop, so look for a pseudogene, a frameshift "+
			"or a wrong base in %.200q, which Drop leaves out", a.Len()-stops.sequences, a.names[stops.row]))
	}
	for k, f := range frames {
		if f.codons.innerStops(code).count == 0 {
			advice = append(advice, fmt.Sprintf("there is no stop when reading %s: use %s first", f.describe, f.calls))
		} else if k == 0 {
			advice = append(advice, f.otherCodes()...)
		}
		if k == 0 && stops.count == 0 {
			break
		}
	}
	for _, f := range frames[1:] {
		if advice == nil {
			advice = f.otherCodes()
		}
	}
	if advice == nil {
		return "no other frame, strand or common code is free of stops, so look for introns, " +
			"sites that do not code, and gaps that shift the frame"
	}
	return strings.Join(advice[:min(len(advice), 3)], "; or ")
}

// otherCodes gives the advice, if there is any, to read a frame under other genetic codes.
func (f frame) otherCodes() []string {
	var fitting []string
	for _, code := range codesToSuggest() {
		if len(fitting) < 3 && f.codons.innerStops(code).count == 0 {
			fitting = append(fitting, code.String())
		}
	}
	if fitting == nil {
		return nil
	}
	advice := "there is no stop under " + strings.Join(fitting, " or ")
	if f.calls != "" {
		advice += fmt.Sprintf(" when reading %s: use %s first", f.describe, f.calls)
	}
	return []string{advice}
}

// FrameWarning says why DNA does not look like genes whose codons start at the first
// site, or returns "" if it does. It goes by the stops that nearly all genetic codes share,
// and by which position varies most. Results by codon position show it as a note.
func (a *Alignment) FrameWarning() string {
	if a.usable() != nil || a.alphabet != alphabet.DNA || a.Sites() < codonLength || a.drawnFrom != nil {
		return ""
	}
	const opening = "The data do not look in frame: "
	frames := a.frames()
	fitting := slices.IndexFunc(frames, frame.looksOpen)
	if fitting == 0 {
		// Without stops, the sign of a frame is that its third positions vary most.
		position := a.mostVariablePosition()
		if first := position%codonLength + 1; first > 1 && first <= len(frames) && frames[first-1].looksOpen() {
			return fmt.Sprintf("%sposition %d varies far more than the others, as third positions do. "+
				"If the codons start at site %d, use %s first.", opening, position, first, frames[first-1].calls)
		}
		return ""
	}
	if fitting < 0 && a.innerStops(Must(alphabet.NewGeneticCode(ciliateCode))).count == 0 {
		return ""
	}
	stops := a.innerStops(Must(alphabet.NewGeneticCode(fewestStopsCode)))
	note := opening + "there are stops at " + stops.describe(a) + "."
	if fitting > 0 {
		better, f := "They do", frames[fitting]
		if f.codons.innerStops(Must(alphabet.NewGeneticCode(fewestStopsCode))).count > 0 {
			better = "There are far fewer"
		}
		note += fmt.Sprintf(" %s when read %s: use %s first.", better, f.describe, f.calls)
	}
	return note
}

// frameNotes warns if the parts are codon positions, but the data do not look in frame.
func (d *treeData) frameNotes() []string {
	if len(d.parts) < 2 || d.alignment.Sites() <= codonLength {
		return nil
	}
	var partOf [codonLength]*treePart // by position
	for i := range d.parts {
		for _, site := range d.parts[i].Sites {
			owner := &partOf[site%codonLength]
			if *owner != nil && *owner != &d.parts[i] {
				return nil
			}
			*owner = &d.parts[i]
		}
	}
	if warning := d.alignment.FrameWarning(); warning != "" {
		return []string{warning}
	}
	return nil
}

// The stops of code 4, TAA and TAG, are stops in nearly every code but that of ciliates.
const fewestStopsCode, ciliateCode = 4, 6

// looksOpen reports whether a frame has too few stops to be a wrong one, where about 1 codon
// in 30 is TAA or TAG. It allows for a pseudogene, and for the ends of joined genes.
func (f frame) looksOpen() bool {
	const codonsForEachStop = 200
	a := f.codons
	stops := a.innerStops(Must(alphabet.NewGeneticCode(fewestStopsCode)))
	return 2*stops.sequences < a.Len() || codonsForEachStop*stops.count < a.Len()*a.Sites()/codonLength
}

// mostVariablePosition returns the codon position, from 1 to 3, that has over twice the
// variable sites of either other and more than chance explains, or 0 if none has.
func (a *Alignment) mostVariablePosition() int {
	seen := make([]alphabet.Set, a.Sites())
	for _, row := range a.rows {
		for site, base := range row {
			if allowed := a.alphabet.Allows(base); allowed.Len() == 1 {
				seen[site] |= allowed
			}
		}
	}
	var variable [codonLength]float64
	for site, bases := range seen {
		if bases.Len() > 1 {
			variable[site%codonLength]++
		}
	}
	const standardErrors = 3
	for k, n := range variable {
		next := max(variable[(k+1)%codonLength], variable[(k+2)%codonLength])
		if n > 2*next && n-next > standardErrors*math.Sqrt(n+next) {
			return k + 1
		}
	}
	return 0
}

package phylo

import (
	"cmp"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// An AlignmentSummary counts the kinds of site in an alignment. Gaps and
// ambiguous characters do not make a site variable.
type AlignmentSummary struct {
	Sequences, Sites int

	Patterns    int // distinct columns, with -, ? and N counted as the same
	Constant    int // sites that show at most one state
	Variable    int // all the other sites
	Informative int // variable sites with two states in two or more sequences each: those that parsimony can use
	Complete    int // sites with a plain state in every sequence

	Gaps      float64 // the share of all characters that are gaps
	Ambiguous float64 // the share that are unknown or ambiguous, such as ?, N and R
}

// Summary counts the constant, variable and informative sites, and the gaps.
func (a *Alignment) Summary() AlignmentSummary {
	if a.usable() != nil {
		return AlignmentSummary{}
	}
	p := a.patterns()
	sum := AlignmentSummary{Sequences: a.Len(), Sites: a.Sites(), Patterns: len(p.first)}
	type seen struct {
		once, twice alphabet.Set
		incomplete  bool
	}
	columns := make([]seen, len(p.first))
	for _, codes := range p.codes {
		for k, code := range codes {
			c, allowed := &columns[k], a.alphabet.Set(code)
			if allowed.Len() == 1 {
				c.twice |= c.once & allowed
				c.once |= allowed
			} else {
				c.incomplete = true
			}
		}
	}
	for k, c := range columns {
		n := int(p.weights[k])
		if c.once.Len() > 1 {
			sum.Variable += n
		}
		if c.twice.Len() > 1 {
			sum.Informative += n
		}
		if !c.incomplete {
			sum.Complete += n
		}
	}
	sum.Constant = sum.Sites - sum.Variable
	for _, row := range a.rows {
		for c, n := range tallyBytes(row) {
			switch {
			case a.alphabet.Allows(byte(c)).Len() <= 1:
			case c == alphabet.Gap:
				sum.Gaps += float64(n)
			default:
				sum.Ambiguous += float64(n)
			}
		}
	}
	characters := float64(sum.Sequences) * float64(sum.Sites)
	sum.Gaps, sum.Ambiguous = sum.Gaps/characters, sum.Ambiguous/characters
	return sum
}

func tallyBytes(row []byte) (tally [256]int) {
	for _, c := range row {
		tally[c]++
	}
	return tally
}

// A SitePattern is a column of an alignment and how often it occurs.
type SitePattern struct {
	Pattern   string // one character, or codon, for each sequence, in their order
	Count     int    // the number of sites that show it
	FirstSite int    // the first of them, numbered from 1
}

// SitePatterns lists the distinct columns of an alignment.
type SitePatterns []SitePattern

// SitePatterns returns the distinct columns, commonest first. When sites evolve
// independently and alike, these counts are all that a likelihood depends on.
// A gap or an unknown state is shown as ?.
func (a *Alignment) SitePatterns() SitePatterns {
	if a.usable() != nil {
		return nil
	}
	p := a.patterns()
	list, column := make(SitePatterns, len(p.first)), make([]byte, a.Len())
	for k := range list {
		for i, codes := range p.codes {
			column[i] = a.alphabet.Character(codes[k])
		}
		list[k] = SitePattern{spelledApart(a.alphabet, column), int(p.weights[k]), int(p.first[k]) + 1}
	}
	slices.SortStableFunc(list, func(x, y SitePattern) int { return cmp.Compare(y.Count, x.Count) })
	return list
}

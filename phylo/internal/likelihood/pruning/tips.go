package pruning

import (
	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
	"github.com/phylonb/phylonb/phylo/internal/model"
)

// Tips makes the messages of tips. A tip's message depends only on its code, so it
// is computed once for each code and then looked up for each site.
type Tips struct {
	*Patterns
	States  int // of the chain, whose state i shows i modulo the size of the alphabet
	Kernels lanes.Kernels
}

// TableSize returns the length of a table.
func (t Tips) TableSize() int { return lanes.TableSize(t.States, t.CodesInUse) }

// Fill sets table, in the form that Kernels.Lookup reads, to the message of each code
// up a branch whose transition matrix is p: the sum of the columns that the code allows.
func (t Tips) Fill(table, p []float64) {
	table = table[:t.TableSize()]
	if t.States == 4 && t.Alphabet.Len() == 4 {
		fillByMask((*[64]float64)(table), (*[16]float64)(p))
	} else {
		t.fillBySet(table, p)
	}
	t.Kernels.Arrange(table)
}

func (t Tips) fillBySet(table, p []float64) {
	n := t.States
	if model.HasManyStates(t.Alphabet.Len()) && n == t.Alphabet.Len() { // the first codes are the states
		lanes.Transpose(lanes.Square(table, n), lanes.Square(p, n))
		for code := n; code < t.CodesInUse; code++ {
			message := table[code*n:][:n]
			clear(message)
			for state := range t.Alphabet.Set(alphabet.Code(code)).States() {
				floats.Add(message, table[state*n:][:n])
			}
		}
		return
	}
	clear(table)
	for code := range t.CodesInUse {
		message := table[code*n:][:n]
		for observed := range t.Alphabet.Set(alphabet.Code(code)).States() {
			for j := observed; j < n; j += t.Alphabet.Len() {
				for i := range message {
					message[i] += p[i*n+j]
				}
			}
		}
	}
}

// fillByMask is fillBySet for DNA, unrolled because a search needs it often.
func fillByMask(table *[64]float64, p *[16]float64) {
	for i := range 4 {
		a, c, g, t := p[4*i], p[4*i+1], p[4*i+2], p[4*i+3]
		ac, gt := a+c, g+t
		table[i], table[4+i], table[8+i], table[12+i] = 0, a, c, ac
		table[16+i], table[20+i], table[24+i], table[28+i] = g, a+g, c+g, ac+g
		table[32+i], table[36+i], table[40+i], table[44+i] = t, a+t, c+t, ac+t
		table[48+i], table[52+i], table[56+i], table[60+i] = gt, a+gt, c+gt, ac+gt
	}
}

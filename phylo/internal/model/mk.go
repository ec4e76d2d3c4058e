package model

import (
	"strconv"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// MK is the Mk model (Lewis 2001) before it has states, so it has no chain.
var MK = NewMk(nil)

// NewMk returns the family in which every change among the given states has the same rate.
func NewMk(states *alphabet.Alphabet) *Family {
	f := &Family{
		Name: "MK", About: "multistate characters, one rate (Lewis 2001)", Alphabet: states,
		Frequencies: EqualFrequencies, Rates: fillOnes, Mk: true,
	}
	if states.IsDigits() {
		f.Name += strconv.Itoa(states.Len())
	}
	return f
}

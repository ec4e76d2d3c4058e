package sitecount

import "math/bits"

// mostStateBits number the 64 states that an alphabet can have.
const mostStateBits = 6

// A wideWord is 64 sites of one sequence: which are known, and each bit of their states.
type wideWord struct {
	known uint64
	bits  [mostStateBits]uint64
}

// WidePlanes holds sequences of up to 64 states, such as proteins, for counting only
// the sites at which two differ.
type WidePlanes struct {
	words     int // in each sequence
	sequences []wideWord
}

// NewWidePlanes returns room for the given number of sequences.
func NewWidePlanes(sequences, sites int) *WidePlanes {
	words := (sites + 63) / 64
	return &WidePlanes{words, make([]wideWord, sequences*words)}
}

// Set stores sequence i. state has that of each letter, or 64 or more for none.
// Different sequences may be stored at the same time.
func (p *WidePlanes) Set(i int, letters []byte, state *[256]uint8) {
	sequence := p.sequences[i*p.words:][:p.words]
	for site, letter := range letters {
		code, w := uint64(state[letter]), &sequence[site/64]
		if code >= 1<<mostStateBits {
			continue
		}
		w.known |= 1 << (site % 64)
		for b := range w.bits {
			w.bits[b] |= code >> b & 1 << (site % 64)
		}
	}
}

// Compare counts the sites that are known in both sequences, and those of them that differ.
func (p *WidePlanes) Compare(i, j int) (known, different int) {
	first, second := p.sequences[i*p.words:][:p.words], p.sequences[j*p.words:][:p.words]
	for w := range first {
		x, y := &first[w].bits, &second[w].bits
		both := first[w].known & second[w].known
		unlike := (x[0] ^ y[0]) | (x[1] ^ y[1]) | (x[2] ^ y[2]) | (x[3] ^ y[3]) | (x[4] ^ y[4]) | (x[5] ^ y[5])
		known += bits.OnesCount64(both)
		different += bits.OnesCount64(both & unlike)
	}
	return known, different
}

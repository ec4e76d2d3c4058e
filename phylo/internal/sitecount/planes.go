// Package sitecount counts, for many pairs of sequences at once, the sites
// that show each combination of four states.
//
// A sequence is three planes of bits, one bit a site: whether the state is
// known, and the low and the high bit of its code (A 00, C 01, G 10, T 11).
// Eight sequences make a block, with their words side by side, so that one
// vector instruction compares 64 sites of one sequence with all eight and no
// sum ever has to cross lanes.
package sitecount

import "sync"

// Lanes is the number of sequences in a block.
const Lanes = 8

// States is the number of states that the planes can hold, and the side of a table.
const States = 4

// Unknown is the code of a gap or an ambiguous state. The states are 0 to 3.
const Unknown = States

// A word is 64 sites of the sequences of one block. The assembly knows this layout.
type word struct {
	known, low, high [Lanes]uint64
}

// Planes holds aligned sequences of one length.
type Planes struct {
	words  int // in each block
	blocks []word
	spread [256]uint64 // for each letter, its known, low and high bits, 16 places apart
}

// NewPlanes returns room for the given number of sequences, whose letters code translates.
func NewPlanes(sequences, sites int, code func(letter byte) int) *Planes {
	p := spare.Get().(*Planes)
	p.words, p.spread = (sites+63)/64, [256]uint64{}
	p.blocks = append(p.blocks[:0], make([]word, (sequences+Lanes-1)/Lanes*p.words)...)
	for letter := range p.spread {
		if c := uint64(code(byte(letter))); c != Unknown {
			p.spread[letter] = 1 | c&1<<16 | c>>1<<32
		}
	}
	return p
}

// spare holds released planes. They are half of a bootstrap's garbage, whose
// collection keeps it from using every core.
var spare = sync.Pool{New: func() any { return new(Planes) }}

// Release gives up p, which nothing may use any more. It may be nil.
func (p *Planes) Release() {
	if p != nil {
		spare.Put(p)
	}
}

func (p *Planes) block(b int) []word { return p.blocks[b*p.words : (b+1)*p.words] }

// Set stores sequence i. Different sequences may be stored at the same time.
func (p *Planes) Set(i int, letters []byte) {
	block, lane := p.block(i/Lanes), i%Lanes
	for w := range block {
		var known, low, high uint64
		for shift := 0; shift < 64 && len(letters) > 0; shift += 16 {
			n := min(16, len(letters))
			bits := p.gather(letters[:n])
			known |= bits & 0xffff << shift
			low |= bits >> 16 & 0xffff << shift
			high |= bits >> 32 << shift
			letters = letters[n:]
		}
		block[w].known[lane], block[w].low[lane], block[w].high[lane] = known, low, high
	}
}

// gather returns the three planes of up to 16 letters.
func (p *Planes) gather(s []byte) (bits uint64) {
	t := &p.spread
	if len(s) == 16 {
		return t[s[0]] | t[s[1]]<<1 | t[s[2]]<<2 | t[s[3]]<<3 |
			t[s[4]]<<4 | t[s[5]]<<5 | t[s[6]]<<6 | t[s[7]]<<7 |
			t[s[8]]<<8 | t[s[9]]<<9 | t[s[10]]<<10 | t[s[11]]<<11 |
			t[s[12]]<<12 | t[s[13]]<<13 | t[s[14]]<<14 | t[s[15]]<<15
	}
	for k := range len(s) {
		bits |= t[s[k]] << k
	}
	return bits
}

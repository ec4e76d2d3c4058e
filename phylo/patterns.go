package phylo

import (
	"math/bits"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/random"
)

// sitePatterns holds each distinct column of an alignment once, in order of
// first appearance. Characters that allow the same states (N, ? and -) count as one.
type sitePatterns struct {
	codes   [][]alphabet.Code // [sequence][pattern]
	weights []float64         // [pattern], how many sites show it
	first   []int32           // [pattern], the first site that shows it
	ofSite  []int32           // [site], its pattern
}

// patterns compresses the alignment. The result is the caller's own.
func (a *Alignment) patterns() *sitePatterns {
	// Columns are grouped by hash and then compared, so a collision costs only another try.
	for seed := uint64(1); ; seed++ {
		p := groupColumns(a.columnHashes(random.Hash(seed) | 1))
		if p.fill(a) {
			return p
		}
	}
}

// columnHashes reads along the rows, in stretches that stay in the cache.
func (a *Alignment) columnHashes(multiplier uint64) []uint64 {
	const stretch, rowsPerWord = 2048, 8
	letters := a.alphabet
	hashes := make([]uint64, a.Sites())
	var buffer [stretch]uint64
	for start := 0; start < len(hashes); start += stretch {
		h := hashes[start:min(start+stretch, len(hashes))]
		packed := buffer[:len(h)]
		for i, row := range a.rows {
			for s, c := range row[start:][:len(packed)] {
				packed[s] = packed[s]<<8 | uint64(letters.Code(c))
			}
			if i%rowsPerWord == rowsPerWord-1 || i == len(a.rows)-1 {
				for s, word := range packed {
					hi, lo := bits.Mul64(h[s]^word, multiplier)
					h[s], packed[s] = hi^lo, 0
				}
			}
		}
	}
	return hashes
}

func groupColumns(hashes []uint64) *sitePatterns {
	p := &sitePatterns{ofSite: make([]int32, len(hashes))}
	seen := make(map[uint64]int32, min(len(hashes), 1<<16))
	for s, h := range hashes {
		k, ok := seen[h]
		if !ok {
			k = int32(len(p.first))
			seen[h] = k
			p.first = append(p.first, int32(s))
			p.weights = append(p.weights, 0)
		}
		p.ofSite[s] = k
		p.weights[k]++
	}
	return p
}

// fill sets the codes, and reports whether every site equals its pattern.
func (p *sitePatterns) fill(a *Alignment) bool {
	letters, n := a.alphabet, len(p.first)
	var repeats []int32
	for s, k := range p.ofSite {
		if p.first[k] != int32(s) {
			repeats = append(repeats, int32(s))
		}
	}
	all := make([]alphabet.Code, n*len(a.rows))
	p.codes = make([][]alphabet.Code, len(a.rows))
	var differences alphabet.Code
	for i, row := range a.rows {
		codes := all[i*n : (i+1)*n : (i+1)*n]
		for k, s := range p.first {
			codes[k] = letters.Code(row[s])
		}
		for _, s := range repeats {
			differences |= codes[p.ofSite[s]] ^ letters.Code(row[s])
		}
		p.codes[i] = codes
	}
	return differences == 0
}

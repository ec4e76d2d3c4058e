package phylo

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A nameIndex finds names as people and programs respell them. An exact match
// comes first, so "a b" and "a_b" can both be present. Next come other spellings,
// without the blanks at either end that NEXUS drops. Last comes the first word,
// which is all that many programs keep of a FASTA name.
type nameIndex struct {
	names               []string
	exact, loose, short map[string]int // -1 marks a key that several names share
}

func newNameIndex(names []string) *nameIndex {
	x := &nameIndex{names, make(map[string]int, len(names)), make(map[string]int, len(names)), map[string]int{}}
	add := func(index map[string]int, key string, i int) {
		if _, taken := index[key]; taken {
			i = -1
		}
		index[key] = i
	}
	for i, name := range names {
		x.exact[name] = i
		add(x.loose, nameKey(strings.TrimSpace(name)), i)
		if word, _, more := strings.Cut(name, " "); more {
			add(x.short, nameKey(word), i)
		}
	}
	return x
}

// nameKey is the same for names that differ only in spaces against underscores,
// in the style of dashes and quotes, or in how accents are encoded.
func nameKey(name string) string {
	return strings.Map(func(r rune) rune {
		if r == ' ' {
			return '_'
		}
		return textfile.Plain(r)
	}, norm.NFC.String(name))
}

// find returns the position of name.
func (x *nameIndex) find(name string) (int, bool) {
	if i, ok := x.exact[name]; ok {
		return i, true
	}
	i, ok := x.loose[nameKey(strings.TrimSpace(name))]
	if !ok {
		i, ok = x.short[nameKey(name)]
	}
	return i, ok && i >= 0
}

// lookup is find with an error that suggests what was meant. The kind says what
// the names are of, such as "sequence" or "tip".
func (x *nameIndex) lookup(name, kind string) (int, error) {
	if i, ok := x.find(name); ok {
		return i, nil
	}
	if near := x.nearest(name); near != "" {
		return 0, fmt.Errorf("no %s is named %q; did you mean %q?", kind, name, near)
	}
	return 0, fmt.Errorf("no %s is named %q; the names are %s", kind, name, someNames(x.names))
}

// nearest returns the name for which name is likeliest to be a slip, or "".
func (x *nameIndex) nearest(name string) string {
	want := []rune(strings.ToLower(nameKey(name)))
	best, bestCost := "", min(len(want)/3, 3)+1
	for _, candidate := range x.names {
		have := []rune(strings.ToLower(nameKey(candidate)))
		cost := bestCost
		if n := min(len(want), len(have)); n >= 3 && len(want) != len(have) && string(want[:n]) == string(have[:n]) {
			cost = 1
		} else if max(len(want), len(have)) < min(n+bestCost, 200) {
			cost = typingSlips(want, have)
		}
		if cost < bestCost {
			best, bestCost = candidate, cost
		}
	}
	return best
}

// typingSlips is the Levenshtein distance.
func typingSlips(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// someNames lists names for a message, cutting a long list short.
func someNames(names []string) string {
	const most = 12
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}

package alphabet

import (
	"strings"
	"sync"
	"unicode/utf8"
)

const allDigits = "0123456789"

// MostDigits is the number of states that digits can name.
const MostDigits = len(allDigits)

var digitAlphabets [MostDigits + 1]struct {
	once     sync.Once
	alphabet *Alphabet
}

// Digits returns the alphabet of multistate characters, with the states 0 to k-1,
// for k from 2 to [MostDigits]. Each k has one alphabet, and that of 2 is [Binary].
//
// A site that is polymorphic or uncertain, such as {01}, is one byte outside ASCII.
// There are enough of those for every set of up to seven states; with more, for
// every pair and every set of the states 0 to 5.
func Digits(k int) *Alphabet {
	if k == Binary.Len() {
		return Binary
	}
	d := &digitAlphabets[k]
	d.once.Do(func() { d.alphabet = build("data with the states "+allDigits[:k], allDigits[:k], nil, digitSets(k)) })
	return d.alphabet
}

// digitSets gives characters to the pairs of k states, and then to larger sets while there are any left.
func digitSets(k int) map[byte]string {
	sets := map[byte]string{}
	for _, pairs := range []bool{true, false} {
		for set := Set(1); set < Only(k)-1 && len(sets) < 256-utf8.RuneSelf; set++ {
			if set.Len() > 1 && (set.Len() == 2) == pairs {
				sets[byte(utf8.RuneSelf+len(sets))] = digitsOf(set)
			}
		}
	}
	return sets
}

func digitsOf(set Set) string {
	var digits []byte
	for state := range set.States() {
		digits = append(digits, allDigits[state])
	}
	return string(digits)
}

// IsDigits reports whether the states are 0, 1 and so on, as those of [Digits] are.
func (a *Alphabet) IsDigits() bool { return a.Len() > 0 && strings.HasPrefix(allDigits, a.letters) }

// spellDigits writes a site that allows several states as NEXUS does, such as {01}.
func (a *Alphabet) spellDigits(characters []byte) string {
	var text strings.Builder
	text.Grow(len(characters))
	for _, c := range characters {
		if c < utf8.RuneSelf {
			text.WriteByte(c)
		} else {
			text.WriteString("{" + digitsOf(a.allowed[c]) + "}")
		}
	}
	return text.String()
}

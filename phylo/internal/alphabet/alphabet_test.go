package alphabet

import (
	"slices"
	"strings"
	"testing"
)

func mustNew(t *testing.T, letters string) *Alphabet {
	t.Helper()
	a, _, err := New(letters)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// The masks are those of the IUPAC characters in BAM files.
func TestTheCodeOfDNAIsItsMask(t *testing.T) {
	for mask, c := range []byte("=ACMGRSVTWYHKDBN")[1:] {
		if code := DNA.Code(c); int(code) != mask+1 || DNA.Set(code) != Set(mask+1) {
			t.Errorf("%c has the code %d and the set %b, want %b", c, code, DNA.Set(code), mask+1)
		}
	}
	if DNA.Code(Gap) != 15 || DNA.Character(15) != Missing || DNA.Allows('E') != 0 {
		t.Error("a gap, missing data or a stray letter is wrong")
	}
}

func TestEveryStateHasACodeOfItsOwn(t *testing.T) {
	standard, _ := NewGeneticCode(1)
	noStops, _ := NewGeneticCode(27)
	for _, a := range []*Alphabet{
		DNA, Binary, mustNew(t, "xyz"), mustNew(t, "ACGT-"), mustNew(t, "ARNDCQEGHILKMFPSTWYV"),
		standard.Codons(), noStops.Codons(),
	} {
		for state, letter := range []byte(a.Letters()) {
			code := a.Code(letter)
			if a.Set(code) != Only(state) || a.Character(code) != letter || int(code) >= a.Codes() {
				t.Errorf("%s: state %s has the code %d", a.Name(), a.Label(state), code)
			}
		}
		if a.Set(a.Unknown()).Len() != a.Len() || !a.IsUnknown(Missing) {
			t.Errorf("%s: missing data allow %b", a.Name(), a.Set(a.Unknown()))
		}
		if a.IsUnknown(Gap) == strings.Contains(a.Letters(), "-") {
			t.Errorf("%s: a gap allows %b", a.Name(), a.Allows(Gap))
		}
	}
}

func TestKnownAlphabetsComeInTheirUsualOrder(t *testing.T) {
	a, place, _ := New("ucag")
	if a != DNA || !slices.Equal(place, []int{3, 1, 0, 2}) {
		t.Errorf("got %v and %v", a, place)
	}
	for _, letters := range []string{"", "A", "AA", "A C", "Aé"} {
		if _, _, err := New(letters); err == nil {
			t.Errorf("%q is accepted", letters)
		}
	}
}

func TestMatch(t *testing.T) {
	for _, c := range []struct {
		data, model string
		want        []int // nil if they do not match
	}{
		{"ACGT", "ACGT", []int{0, 1, 2, 3}},
		{"ACGT", "01", []int{0, 1, 0, 1}},
		{"ACGT", "RY", []int{0, 1, 0, 1}},
		{"pq", "01", []int{0, 1}},
		{"XYZ", "zxy", []int{1, 2, 0}},
		{"Aa", "aA", []int{1, 0}},
		{"CT", "ACGT", []int{1, 3}},
		{"Aa", "ab", nil},
		{"01", "ACGT", nil},
		{"xyz", "xy", nil},
	} {
		r, ok := Match(mustNew(t, c.data), mustNew(t, c.model))
		var got []int
		for state := 0; ok && state < len(c.data); state++ {
			got = append(got, r.State(state))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s under %s: got %v, want %v", c.data, c.model, got, c.want)
		}
	}
}

func TestRecodingByClass(t *testing.T) {
	r := ByClass(Binary)
	table, got := r.Characters(), ""
	for _, c := range []byte("ACGTRYMN-?") {
		got += string(table[c])
	}
	if want := "010101??-?"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	counts := []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}
	if got, want := r.Tables(counts), []float64{24, 28, 40, 44}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The tables are as NCBI prints them, with the bases in the order T, C, A, G.
func TestGeneticCodes(t *testing.T) {
	for number, want := range map[int]string{
		1: "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG",
		2: "FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNKKSS**VVVVAAAADDEEGGGG",
		3: "FFLLSSSSYY**CCWWTTTTPPPPHHQQRRRRIIMMTTTTNNKKSSRRVVVVAAAADDEEGGGG",
		5: "FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNKKSSSSVVVVAAAADDEEGGGG",
	} {
		g, err := NewGeneticCode(number)
		if err != nil {
			t.Fatal(err)
		}
		base, got := DNA.places("TCAG"), ""
		for i := range 64 {
			got += string(g.AminoAcids[16*base[i/16]+4*base[i/4%4]+base[i%4]])
		}
		codons := g.Codons()
		if got != want || codons.Len() != 64-strings.Count(want, "*") || slices.Contains(codons.Labels(), "TAA") {
			t.Errorf("code %d is %s, with the codons %v", number, got, codons.Labels())
		}
	}
	if _, err := NewGeneticCode(7); err == nil {
		t.Error("the code 7 is accepted, which NCBI has withdrawn")
	}
}

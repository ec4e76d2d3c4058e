package seqfile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// SafeNames returns, for each name, one that any program reads: a letter and then up to
// nine letters, digits and underscores, unlike all the others in any case. A name that
// is safe stays. Those that would become alike are numbered, as Homo_sap_1 and Homo_sap_2.
func SafeNames(names []string) []string {
	safe := make([]string, len(names))
	wantedBy := map[string]int{}
	for i, name := range names {
		safe[i] = plainName(name)
		wantedBy[strings.ToLower(safe[i])]++
	}
	taken := map[string]bool{}
	var clashing []int
	for i, name := range safe {
		key := strings.ToLower(name)
		if wantedBy[key] == 1 || name == names[i] && !taken[key] {
			taken[key] = true
		} else {
			clashing = append(clashing, i)
		}
	}
	lastNumber := map[string]int{}
	for _, i := range clashing {
		stem := safe[i]
		for key := strings.ToLower(stem); safe[i] == stem || taken[strings.ToLower(safe[i])]; {
			lastNumber[key]++
			number := "_" + strconv.Itoa(lastNumber[key])
			safe[i] = shortened(stem, max(strictWidth-len(number), 1)) + number
		}
		taken[strings.ToLower(safe[i])] = true
	}
	return safe
}

// plainName drops accents, and puts an underscore for each run of other characters.
func plainName(name string) string {
	unaccented := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(name))
	isOther := func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	plain := strings.Join(strings.FieldsFunc(unaccented, isOther), "_")
	if plain == "" || isDigit(plain[0]) { // to PAML a number is a sequence's place
		plain = "s" + plain
	}
	return shortened(plain, strictWidth)
}

func shortened(name string, width int) string {
	return strings.TrimRight(name[:min(len(name), width)], "_")
}

// CheckStrictNames returns an error for a name that PHYLIP's own programs would cut short or refuse.
func CheckStrictNames(names []string) error {
	isUnfit := func(r rune) bool { return r > unicode.MaxASCII || strings.ContainsRune("():;,[]", r) }
	for _, name := range names {
		if len(phylipLabel(name)) > strictWidth || strings.ContainsFunc(name, isUnfit) {
			return fmt.Errorf("strict PHYLIP cannot hold the name %.200q: it allows ten ASCII characters, and none of "+
				"():;,[]; Rename with the names that SafeNames gives", name)
		}
	}
	return nil
}

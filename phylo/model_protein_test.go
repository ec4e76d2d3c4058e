package phylo

import "testing"

func TestProteinSpecsReadBack(t *testing.T) {
	for spec, want := range map[string]string{
		"lg": "LG", "LG+F": "LG+F", "wag+fo+i+g4": "WAG+FO+I+G4", "JTT+FQ": "JTT+FQ", "mtrev24+G{0.5}": "mtREV+G{0.5}",
		"Poisson+FQ": "Poisson", "poisson+f": "Poisson+F", "MTMAM": "mtMam", "cpREV+I{0.2}": "cpREV+I{0.2}",
	} {
		m := Must(ParseModel(spec))
		if m.String() != want || Must(ParseModel(want)).String() != want {
			t.Errorf("%s is written as %v, want %s", spec, m, want)
		}
	}
}

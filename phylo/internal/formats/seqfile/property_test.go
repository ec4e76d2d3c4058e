package seqfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/phylo/internal/formats/textfile"
)

// A sheet is known data, and one random way to lay them out.
type sheet struct {
	names, rows  []string
	datatype     string
	width, group int  // sites to a line, and to a word
	numbered     bool // lines end in the number of their last site
	small        bool // the sites are in small letters
	inBlocks     bool
	lines        []string
}

func randomSheet(rng *rand.Rand) *sheet {
	kind := [][2]string{
		{"DNA", "AAACCCGGGTTT-NR?"}, {"PROTEIN", "ARNDCQEGHILKMFPSTWYVLLEEX-"}, {"STANDARD", "000111223-?"},
	}[rng.IntN(3)]
	s := &sheet{datatype: kind[0], width: 30 + rng.IntN(40), group: []int{3, 10, 100}[rng.IntN(3)]}
	s.numbered = s.datatype != "STANDARD" && rng.IntN(4) == 0
	s.small = rng.IntN(5) == 0
	// Most of these are valid as sequence of one type or another.
	pool := strings.Fields("Cat Rat Bat human MOUSE chimp Yeast gnat t1 t22 HIV-2 E.coli a_b/2019 Nematode RAT2 ant")
	sites := 40 + rng.IntN(120)
	for _, k := range rng.Perm(len(pool))[:3+rng.IntN(4)] {
		row := make([]byte, sites)
		for site := range row {
			row[site] = kind[1][rng.IntN(len(kind[1]))]
		}
		s.names, s.rows = append(s.names, pool[k]), append(s.rows, string(row))
	}
	return s
}

func (s *sheet) printf(format string, args ...any) {
	s.lines = append(s.lines, strings.Split(fmt.Sprintf(format, args...), "\n")...)
}

func (s *sheet) segment(i, start int) string {
	end := min(start+s.width, len(s.rows[i]))
	var words []string
	for word := range slices.Chunk([]byte(s.rows[i][start:end]), s.group) {
		words = append(words, string(word))
	}
	if s.numbered {
		words = append(words, fmt.Sprint(end))
	}
	if s.small {
		return strings.ToLower(strings.Join(words, " "))
	}
	return strings.Join(words, " ")
}

// sequential and interleaved put each name in the first format, and for later lines in the second, if any.
func (s *sheet) sequential(first string) {
	for i, name := range s.names {
		s.printf(first+"%s", name, s.segment(i, 0))
		for start := s.width; start < len(s.rows[i]); start += s.width {
			s.printf("%s", s.segment(i, start))
		}
	}
}

func (s *sheet) interleaved(label string, repeated bool) {
	s.inBlocks = true
	for start := 0; start < len(s.rows[0]); start += s.width {
		for i, name := range s.names {
			if start == 0 || repeated {
				s.printf(label+"%s", name, s.segment(i, start))
			} else {
				s.printf("%s", s.segment(i, start))
			}
		}
		s.printf("")
	}
}

func (s *sheet) header() { s.printf(" %d %d", len(s.rows), len(s.rows[0])) }

func (s *sheet) nexus(options string, body func()) {
	s.numbered = false
	s.printf("#NEXUS\nbegin data;\ndimensions ntax=%d nchar=%d;", len(s.rows), len(s.rows[0]))
	s.printf("format datatype=%s %s;\nmatrix", s.datatype, options)
	body()
	s.printf(";\nend;")
}

func (s *sheet) mega() { s.printf("#MEGA\n!Format NSeqs=%d NSites=%d;", len(s.rows), len(s.rows[0])) }

// layouts has each way to write a sheet, and whether the file then declares how many sequences it has.
var layouts = []struct {
	name    string
	counted bool
	write   func(s *sheet)
}{
	{"FASTA", false, func(s *sheet) { s.sequential(">%s\n") }},
	{"FASTA under a header", true, func(s *sheet) { s.header(); s.sequential(">%s\n") }},
	{"relaxed PHYLIP", true, func(s *sheet) { s.header(); s.sequential("%s ") }},
	{"strict PHYLIP", true, func(s *sheet) { s.header(); s.sequential("%-10s") }},
	{"interleaved PHYLIP", true, func(s *sheet) { s.header(); s.interleaved("%-10s", false) }},
	{"PHYLIP with names in each block", true, func(s *sheet) { s.header(); s.interleaved("%s  ", true) }},
	{"PAML", true, func(s *sheet) { s.header(); s.sequential("%s\n"); s.printf("\nNotes on the data.") }},
	{"NEXUS", true, func(s *sheet) { s.nexus("", func() { s.sequential("%s ") }) }},
	{"interleaved NEXUS", true, func(s *sheet) { s.nexus("interleave", func() { s.interleaved("%-12s", true) }) }},
	{"MEGA", true, func(s *sheet) { s.mega(); s.sequential("#%s\n") }},
	{"interleaved MEGA", true, func(s *sheet) { s.mega(); s.interleaved("#%s ", true) }},
	{"Clustal", false, func(s *sheet) {
		s.width = 30 // only a second block can show that the first has lost a line
		s.printf("CLUSTAL W\n")
		s.interleaved("%-16s", true)
	}},
	{"Stockholm", true, func(s *sheet) {
		s.printf("# STOCKHOLM 1.0\n#=GF SQ %d", len(s.rows))
		s.interleaved("%s ", true)
		s.printf("//")
	}},
	{"MSF", true, func(s *sheet) {
		s.printf("x MSF: %d Check: 0 ..\n Name: %s\n//", len(s.rows[0]), strings.Join(s.names, "\n Name: "))
		s.interleaved("%-12s", true)
	}},
}

// damage spoils one line in a way that a reader can see. It may instead return lines as they were.
func (s *sheet) damage(rng *rand.Rand, counted bool) (what string, lines []string) {
	lines = slices.Clone(s.lines)
	k := rng.IntN(len(lines))
	line := lines[k]
	// The last site of a line of sequence, where no name can be.
	at := len(strings.TrimRight(line, " "))
	isSequence := false
	for i := range s.rows {
		for start := 0; start < len(s.rows[i]); start += s.width {
			isSequence = isSequence || len(line) > 20 && strings.HasSuffix(line, s.segment(i, start))
		}
	}
	if s.numbered {
		at = len(strings.TrimRight(strings.TrimRight(line, digits), " "))
	}
	switch choice := rng.IntN(7); {
	case choice == 0 && isSequence:
		what, lines[k] = "a site lost", line[:at-1]+line[at:]
	case choice == 1 && isSequence:
		what, lines[k] = "a site gained", line[:at]+line[at-1:]
	case choice == 2 && isSequence:
		what, lines[k] = "a stray character", line[:at-1]+"!"+line[at:]
	case choice == 3 && isSequence && s.datatype == "DNA":
		what, lines[k] = "an amino acid", line[:at-1]+"E"+line[at:]
	case choice == 4 && counted:
		what, lines = "cut short", lines[:k]
	case choice == 5:
		what, lines = "a line twice", slices.Insert(lines, k, line)
	default:
		what, lines = "a line lost", slices.Delete(lines, k, k+1)
	}
	return fmt.Sprint(what, " at line ", k+1), lines
}

func parseLines(lines []string, interleaved Choice) (*Data, error) {
	text, err := textfile.Parse(strings.Join(lines, "\n"), "")
	if err != nil {
		return nil, err
	}
	return Parse(text, Options{Interleaved: interleaved})
}

func (s *sheet) matches(d *Data) bool {
	wanted := map[string]string{"DNA": "DNA", "PROTEIN": "protein", "STANDARD": "standard characters"}[s.datatype]
	return slices.Equal(d.Names, s.names) && typeName(d.Alphabet) == wanted &&
		slices.EqualFunc(d.Rows, s.rows, func(got []byte, want string) bool { return string(got) == want })
}

func TestKnownDataAreReadExactlyOrRefused(t *testing.T) {
	for _, layout := range layouts {
		t.Run(layout.name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			for range 60 {
				s := randomSheet(rng)
				layout.write(s)
				d, err := parseLines(s.lines, Detect)
				if err != nil && strings.Contains(err.Error(), "can be read two ways") {
					d, err = parseLines(s.lines, map[bool]Choice{true: Yes, false: No}[s.inBlocks])
				}
				if err != nil || !s.matches(d) {
					t.Fatalf("%s\nwas read as %q, %v", strings.Join(s.lines, "\n"), spelled(d), err)
				}
				for range 12 {
					what, lines := s.damage(rng, layout.counted)
					d, err := parseLines(lines, Detect)
					if err == nil && !s.matches(d) && !warnsOfItsEnd(d) {
						t.Fatalf("%s:\n%s\nwas read as %q", what, strings.Join(lines, "\n"), spelled(d))
					}
				}
			}
		})
	}
}

// warnsOfItsEnd is for Stockholm, which has no number of sites to show that whole blocks are lost.
func warnsOfItsEnd(d *Data) bool {
	return strings.Contains(strings.Join(d.Notes, ""), "may be cut short")
}

func spelled(d *Data) (list []string) {
	if d == nil {
		return nil
	}
	for i, row := range d.Rows {
		list = append(list, d.Names[i]+"="+string(row))
	}
	return append(list, d.Notes...)
}

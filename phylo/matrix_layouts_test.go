package phylo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// A writtenMatrix is known distances, and the choices of how they are written down.
type writtenMatrix struct {
	d                    *DistanceMatrix
	format, part         string
	separator            string
	diagonal             bool
	count, header, comma bool
	wrap                 int
	title, footer        string
	rows                 [][]string // each a name and its values
}

func randomDistances(rng *rand.Rand, naming string) *DistanceMatrix {
	birds := []string{"wren", "robin", "finch", "thrush", "crow", "Müller", "tit", "owl", "swift"}
	names, lower := make([]string, 3+rng.IntN(7)), [][]float64{}
	whole, hasMissing := rng.IntN(3) == 0, rng.IntN(4) == 0
	for i := range names {
		names[i] = map[string]string{
			"words": birds[i], "binomials": "Parus " + birds[i], "codes": fmt.Sprintf("AB%d.1", 700+i),
			"strains": fmt.Sprint(birds[i], " ", 1+rng.IntN(3)), "numbers": strconv.Itoa(i + 1),
		}[naming]
		lower = append(lower, make([]float64, i))
		for j := range i {
			lower[i][j] = float64(1+rng.IntN(9999)) / 10000
			if whole {
				lower[i][j] = float64(10 + rng.IntN(80))
			}
		}
	}
	if hasMissing {
		lower[len(names)-1][0] = math.NaN()
	}
	return Must(NewDistanceMatrix(names, lower))
}

func randomWrittenMatrix(rng *rand.Rand) *writtenMatrix {
	yes := func() bool { return rng.IntN(2) == 0 }
	w := &writtenMatrix{
		format: oneOf(rng, "table", "table", "table", "table", "PHYLIP", "NEXUS", "MEGA"),
		part:   oneOf(rng, "both", "lower", "upper"), diagonal: yes(), separator: " ",
	}
	naming := oneOf(rng, "words", "binomials", "codes", "strains", "numbers")
	switch w.format {
	case "table":
		w.separator = oneOf(rng, " ", "  ", "\t", ",", ", ", " ,", ";", " | ")
		w.header, w.comma = yes(), !strings.Contains(w.separator, ",") && rng.IntN(4) == 0
		w.title = oneOf(rng, "", "", "Distances", "Table 2", "K80 distances (Kimura 1980), from 888 sites")
		w.footer = oneOf(rng, "", "", "Source: our own data", "Gaps were left out pair by pair, as in the text.")
	case "PHYLIP":
		w.count, w.separator, w.wrap = true, "  ", oneOf(rng, 0, 2, 7)
	case "MEGA":
		w.part, w.diagonal = oneOf(rng, "lower", "upper"), false
	}
	if naming == "strains" && w.separator == " " && w.format == "table" {
		w.separator = "  "
	}
	w.d = randomDistances(rng, naming)
	for i, name := range w.d.names {
		row := []string{name}
		for j := range w.d.names {
			if j == i && w.diagonal || j < i && w.part != "upper" || j > i && w.part != "lower" {
				row = append(row, w.number(w.d.At(i, j)))
			}
		}
		w.rows = append(w.rows, row)
	}
	return w
}

func (w *writtenMatrix) number(x float64) string {
	text := strings.Replace(fmt.Sprint(x), "NaN", "NA", 1)
	if w.comma {
		return strings.Replace(text, ".", ",", 1)
	}
	return text
}

func (w *writtenMatrix) String() string {
	var lines []string
	add := func(when bool, line string) {
		if when {
			lines = append(lines, line)
		}
	}
	n := w.d.Len()
	add(w.title != "", w.title)
	add(w.count, fmt.Sprintf("%5d", n))
	add(w.header, w.separator+strings.Join(w.d.names, w.separator))
	add(w.format == "NEXUS", fmt.Sprintf("#NEXUS\nbegin taxa; dimensions ntax=%d; taxlabels '%s'; end;\n"+
		"begin distances; format triangle=%s %s; matrix", n, strings.Join(w.d.names, "' '"), w.part,
		map[bool]string{false: "nodiagonal"}[w.diagonal]))
	add(w.format == "MEGA", fmt.Sprintf("#mega\n!Format DataType=Distance DataFormat=%s NTaxa=%d;\n#%s",
		map[string]string{"lower": "LowerLeft", "upper": "UpperRight"}[w.part], n, strings.Join(w.d.names, "\n#")))
	for _, row := range w.rows {
		line := fmt.Sprintf(map[string]string{"NEXUS": "'%s'", "MEGA": "[%s]", "table": "%s", "PHYLIP": "%s"}[w.format], row[0])
		for k, cell := range row[1:] {
			if w.wrap > 0 && k > 0 && k%w.wrap == 0 {
				line += "\n"
			}
			line += w.separator + cell
		}
		add(true, line)
	}
	add(w.format == "NEXUS", ";\nend;")
	add(w.footer != "", w.footer)
	return strings.Join(lines, "\n") + "\n"
}

// damage makes one slip that leaves a trace in the text.
func (w *writtenMatrix) damage(rng *rand.Rand) {
	n := len(w.rows)
	i := oneOf(rng, 0, n-1, rng.IntN(n))
	for len(w.rows[i]) == 1 {
		i = rng.IntN(n)
	}
	row, k := w.rows[i], 1+rng.IntN(len(w.rows[i])-1)
	// Without its longest row, a triangle that declares no size is a smaller one.
	leavesNoTrace := w.format == "table" && (!w.header || !w.diagonal) && w.part != "both" && len(row) >= n-1
	switch rng.IntN(7) {
	case 0:
		w.rows[i] = slices.Delete(row, k, k+1)
	case 1:
		w.rows[i] = slices.Insert(row, k+1, w.number(0.25))
	case 2:
		row[k] = oneOf(rng, "O.3", "0.l2", "0..3", "1x")
	case 3:
		w.rows[i] = row[:max(k, 2)]
	case 4:
		w.rows = slices.Insert(w.rows, i, row)
	case 5:
		if !leavesNoTrace {
			w.rows = slices.Delete(w.rows, i, i+1)
		}
	case 6:
		w.rows[i] = append(row[:len(row)-1:len(row)-1], "\t"+row[len(row)-1])
	}
}

func TestMatricesAreReadExactlyOrRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 1))
	failures := 0
	for range 3000 {
		w := randomWrittenMatrix(rng)
		want := spellOutMatrix(w.d)
		got, err := ParseDistances(w.String())
		if err != nil && strings.Contains(err.Error(), "MatrixSize") {
			got, err = ParseDistances(w.String(), MatrixSize(w.d.Len()))
		}
		if err != nil && strings.Contains(err.Error(), "DecimalComma") {
			continue
		}
		if err != nil || spellOutMatrix(got) != want {
			t.Errorf("whole:\n%sgot %s, %v", w, spellOutMatrix(got), err)
			failures++
		} else if notes := strings.Join(got.Table().Notes, " "); w.title != "" && !strings.Contains(notes, w.title[:7]) {
			t.Errorf("the title of\n%sis not among the notes %q", w, notes)
			failures++
		}
		w.damage(rng)
		if got, err := ParseDistances(w.String()); err == nil && spellOutMatrix(got) != want {
			t.Errorf("damaged:\n%sgot %s", w, spellOutMatrix(got))
			failures++
		}
		if failures > 12 {
			t.FailNow()
		}
	}
}

func TestCountsAreReadExactlyOrRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 2))
	for range 1000 {
		order, separator := oneOf(rng, "ACGT", "TCAG", "AGCT"), oneOf(rng, " ", "\t", ",", ";", " , ")
		size, labelled := 4+rng.IntN(2), rng.IntN(2) == 0 // a fifth row and column are totals
		counts := [5][5]float64{}
		var known [][]float64
		rows := [][]string{append([]string{""}, strings.Split(order, "")...)}
		for i := range size {
			var row []string
			if labelled {
				row = []string{append(strings.Split(order, ""), "total")[i]}
			}
			for j := range size {
				if i < 4 && j < 4 {
					x := float64(1 + rng.IntN(200))
					counts[i][j], counts[i][4], counts[4][j], counts[4][4] = x, counts[i][4]+x, counts[4][j]+x, counts[4][4]+x
				}
				row = append(row, fmt.Sprint(counts[i][j]))
			}
			rows, known = append(rows, row), append(known, counts[i][:4])
		}
		want := fmt.Sprint(Must(PairFromCounts(order, known[:4])).Counts())
		damaged := rng.IntN(2) == 0
		if i := 1 + rng.IntN(size); damaged {
			last := len(rows[i]) - 1
			rows = oneOf(rng, slices.Delete(slices.Clone(rows), i, i+1), slices.Insert(slices.Clone(rows), i, rows[i]),
				slices.Replace(slices.Clone(rows), i, i+1, rows[i][:1+rng.IntN(last)]),
				slices.Replace(slices.Clone(rows), i, i+1, append(rows[i][:last:last], "1O")))
		}
		text := oneOf(rng, "", "Table 1.3\n", "Counts of A, C, G and T\n")
		for _, row := range rows {
			text += strings.Join(row, separator) + "\n"
		}
		if p, err := ParseCounts(text); err != nil && !damaged || err == nil && fmt.Sprint(p.Counts()) != want {
			t.Fatalf("%sgot %v, %v\nwant %s", text, p.Counts(), err, want)
		}
	}
}

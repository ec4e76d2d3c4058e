package phylo

import (
	"math"
	"strings"
	"testing"
)

func TestTableTextIsAligned(t *testing.T) {
	table := tableOf("Title", []string{"name", "value"}, [][]Entry{
		{textEntry("中文"), numberEntry(0.5)},
		{textEntry("a\nb\x1b"), numberEntry(12)},
	})
	table.Notes = []string{"A note."}
	if want := "Title\nname   value\n中文  0.5000\na b       12\nA note."; table.String() != want {
		t.Errorf("got\n%v\nwant\n%s", table, want)
	}
}

func TestLargeTableTextIsCutShort(t *testing.T) {
	asked := 0
	text := NewTable("", make([]string, 5000), 1e6, func(int, int) Entry { asked++; return numberEntry(0.5) }).String()
	if !strings.Contains(text, "the first 64 of 1000000 rows and 20 of 5000 columns") || asked > 2000 {
		t.Errorf("asked for %d entries, and gave\n%s", asked, text)
	}
}

func TestCSVKeepsTextAndPrecision(t *testing.T) {
	got := tableOf("Title", []string{"=head", "x"}, [][]Entry{
		{textEntry(`a,"b"`), numberEntry(-1.0 / 3)},
		{textEntry("+1"), numberEntry(2e6)},
		{textEntry(" @x"), numberEntry(math.NaN())},
		{textEntry("-2+3"), numberEntry(math.Inf(1))},
	}).CSV()
	if want := "'=head,x\n\"a,\"\"b\"\"\",-0.3333333333333333\n'+1,2000000\n' @x,NaN\n'-2+3,Inf\n"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

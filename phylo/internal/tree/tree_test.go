package tree

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

// randomTree has polytomies and nodes with one child. Each tip is named by its row.
func randomTree(rng *rand.Rand, inner int) *Tree {
	var d Draft
	d.Add(None, 0)
	for v := 1; v < inner; v++ {
		d.Add(rng.IntN(v), rng.Float64())
	}
	tips := 0
	for v := range inner {
		for extra := rng.IntN(3); extra > 0 || tips < 3 || !slices.Contains(d.Parent, v); extra-- {
			tip := d.Add(v, rng.Float64())
			d.Label[tip] = strconv.Itoa(tips)
			tips++
		}
	}
	return d.Build()
}

func matched(t *Tree) Matched {
	row := slices.Repeat([]int{None}, t.Len())
	for _, v := range t.Tips {
		row[v], _ = strconv.Atoi(t.Label[v])
	}
	return Matched{t, row}
}

// paths adds up the length between every two tips by walking to the root from each.
func paths(t *Tree) map[[2]string]float64 {
	lengths := map[[2]string]float64{}
	for _, a := range t.Tips {
		for _, b := range t.Tips {
			crossings := make([]int, t.Len())
			for _, v := range []int{a, b} {
				for ; v > 0; v = t.Parent[v] {
					crossings[v]++
				}
			}
			for v, n := range crossings {
				if n == 1 {
					lengths[[2]string{t.Label[a], t.Label[b]}] += t.Length[v]
				}
			}
		}
	}
	return lengths
}

// spelledSplits lists the inner splits of an unrooted tree as sorted rows.
func spelledSplits(m Matched) map[string]bool {
	splits := map[string]bool{}
	for v := 1; v < m.Len(); v++ {
		if !m.IsTip(v) {
			splits[fmt.Sprint(slices.Sorted(slices.Values(m.side(v, false))))] = true
		}
	}
	return splits
}

func TestEditsKeepThePathsBetweenTips(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		original := randomTree(rng, 1+trial%9)
		unrooted := original.Unrooted()
		v := 1 + rng.IntN(unrooted.Len()-1)
		resolved := Resolve(matched(unrooted), unrooted.Length)
		names := make([]string, resolved.Tips)
		for row := range names {
			names[row] = strconv.Itoa(row)
		}
		want := paths(original)
		for name, edited := range map[string]*Tree{
			"Unrooted":     unrooted,
			"Ladderize":    original.Ladderize(),
			"RootAbove":    unrooted.RootAbove(v, unrooted.Length[v]/3),
			"RootOn":       original.RootOn(func(label string) bool { return label == "1" }),
			"MidpointRoot": original.MidpointRoot(),
			"Hang":         resolved.Hang(names).Tree,
		} {
			near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
			if got := paths(edited); !maps.EqualFunc(got, want, near) {
				t.Fatalf("trial %d: %s changes the paths from %v to %v", trial, name, want, got)
			}
		}
	}
}

func TestKeysAndFingerprintsAgreeWithSpelledSplits(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 200 {
		start := randomTree(rng, 2+trial%5).Unrooted()
		before := Resolve(matched(start), start.Length)
		var after Topology
		after.CopyFrom(&before)
		for _, l := range after.Preorder() {
			if after.IsInner(l) && rng.IntN(3) == 0 {
				near, _ := l.Others()
				far, _ := after.Back[l].Others()
				after.Swap(near, far)
			}
		}
		a, b := before.Hang(nil), after.Hang(nil)
		inA, inB := spelledSplits(a), spelledSplits(b)
		want := len(inA) + len(inB)
		for split := range inA {
			if inB[split] {
				want -= 2
			}
		}
		if got := RobinsonFoulds(a, b, false); got != want {
			t.Fatalf("trial %d: the distance is %d, want %d", trial, got, want)
		}
		if same := before.Fingerprint() == after.Fingerprint(); same != (want == 0) {
			t.Fatalf("trial %d: at the distance %d the fingerprints agree: %v", trial, want, same)
		}
	}
}

func TestPostorderPutsChildrenFirst(t *testing.T) {
	// ((2,3)1,4)0
	got := Draft{Parent: []int{None, 0, 1, 1, 0}}.Build().Postorder()
	if want := []int{2, 3, 1, 4, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

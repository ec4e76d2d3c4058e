package memory

import (
	"testing"

	"github.com/phylonb/phylonb/phylo/memlimit"
)

func TestRoomUnderTheTightestLimit(t *testing.T) {
	const mb = 1 << 20
	computer := memlimit.Limit{Name: "computer", Size: 16000 * mb, Used: 2100 * mb, Own: 100 * mb}
	job := memlimit.Limit{Name: "job", Size: 1000 * mb, Used: 400 * mb, Own: 100 * mb}
	addresses := memlimit.Limit{Name: "addresses", Size: 3000 * mb, Used: 2836 * mb, Mapped: true}
	for name, c := range map[string]struct {
		limits []memlimit.Limit
		heap   heap
		free   float64
	}{
		"computer":  {[]memlimit.Limit{computer}, heap{100 * mb, 76 * mb}, 14000 - 1024 - 76},
		"job":       {[]memlimit.Limit{computer, job}, heap{300 * mb, 250 * mb}, 700 - 100 - 250},
		"addresses": {[]memlimit.Limit{computer, addresses}, heap{1300 * mb, 300 * mb}, (1300 - 300) / 2},
	} {
		if r := roomUnder(c.limits, c.heap, 800*mb); r.free != c.free*mb || r.limit.Name != name {
			t.Errorf("%s: %v MB is free under %q, want %v", name, r.free/mb, r.limit.Name, c.free)
		}
	}
}

func TestJobsThatDoNotFitTogetherTakeTurns(t *testing.T) {
	if len(memlimit.Read()) == 0 {
		t.Skip("this system tells no limit")
	}
	const petabyte = 1 << 50
	if small, huge := Workers(8, 1000), Workers(8, petabyte); small != 8 || huge != 1 {
		t.Errorf("%d workers for small jobs and %d for huge ones", small, huge)
	}
}

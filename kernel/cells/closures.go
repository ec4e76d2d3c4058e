package cells

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"weak"

	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// Constants and types are compiled into the functions that use them. When one is
// declared again, named functions are compiled again, but a function value that has
// been stored keeps the old code. It may be anywhere, even inside a value of
// phylo's, so the garbage collector is asked whether one exists.

// A use is one name that one compiled function relies on.
type use struct {
	closure *check.Closure
	copies  weak.Pointer[machine.Copies]
	lost    bool // the name was a variable, whose storage has been let go
}

// Track implements lower.Host.
func (h *host) Track(closure *check.Closure) *machine.Copies {
	copies := new(machine.Copies)
	for name := range closure.Uses {
		h.uses[name] = append(h.uses[name], &use{closure: closure, copies: weak.Make(copies)})
	}
	return copies
}

func (u *use) warn(w *warnings, name string) {
	w.once("earlier "+name, syntax.Problem{
		Pos:     u.closure.Pos,
		Message: fmt.Sprintf("%s goes on using the earlier %s", u.closure.Title, name),
		Hint:    "run the cell that stores it again",
	})
}

// outdate returns the uses that do not fit what name now means. Each will warn
// when its function is next called.
func (h *host) outdate(name string, now check.Meaning) []*use {
	var stale []*use
	h.uses[name] = slices.DeleteFunc(h.uses[name], func(u *use) bool {
		copies, then := u.copies.Value(), u.closure.Uses[name]
		switch {
		case copies == nil:
			return true
		case then == now && !u.lost:
			copies.OnNextCall(name, nil)
		default:
			u.lost, stale = then.IsVariable, append(stale, u)
			copies.OnNextCall(name, func() { u.warn(&h.warnings, name) })
		}
		return false
	})
	return stale
}

// warnOfStored warns of the stored functions that keep an earlier meaning of one of names.
// The cell has made those in remade, so their older copies are probably held only by
// results that will be worked out again. These warn only if they are called.
func (h *host) warnOfStored(scope *check.Scope, names []string, remade *check.Info) {
	texts := map[string]*check.Closure{}
	for _, closure := range remade.Closures {
		if closure.InStatement {
			texts[closure.Text] = closure
		}
	}
	collected := false
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		for _, u := range h.outdate(name, scope.Meaning(name)) {
			copies, again := u.copies.Value(), texts[u.closure.Text]
			if copies == nil || !copies.Stored() || again != nil && again != u.closure {
				continue
			}
			if !collected {
				runtime.GC()
				collected = true
			}
			if copies.Stored() {
				copies.OnNextCall(name, nil)
				u.warn(&h.warnings, name)
			}
		}
	}
}

// redefine prepares for a plan's constants, types and functions to take effect, and returns their names.
func (h *host) redefine(plan *check.Plan) []string {
	meanings := plan.Redefined()
	for name, now := range meanings {
		h.outdate(name, now)
	}
	return slices.Collect(maps.Keys(meanings))
}

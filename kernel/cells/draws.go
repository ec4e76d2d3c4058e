package cells

import (
	"crypto/sha256"
	"fmt"
	"go/types"
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/forge"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/phylo"
)

// phylo's random numbers depend on the seed alone, which is 1 unless it is given.
// So a simulation in a loop gives one sample many times, which looks like many samples.

var drawingName = lazy.Regexp(`Simulate|Random|Resample|Shuffle|Permute`)

// isDraw reports whether a function of phylo is called for a random sample: it is
// named as one, or is told how many replicates or tips to make. A search uses
// random numbers too, but is meant to give the same answer each time.
func isDraw(fn *types.Func) bool {
	for parameter := range fn.Signature().Params().Variables() {
		isCount := parameter.Name() == "replicates" || parameter.Name() == "tips"
		if isCount && parameter.Type() == types.Typ[types.Int] {
			return true
		}
	}
	return drawingName().MatchString(fn.Name())
}

// watchingDraws returns the function of phylo that is called name, which warns if it
// is a draw and is repeated. Its last parameter is ...phylo.Option.
func (h *host) watchingDraws(name string, fn reflect.Value) reflect.Value {
	pkg, err := catalog.Import(catalog.PhyloPath)
	if err != nil {
		return fn
	}
	if declared, ok := catalog.Lookup(pkg, name).(*types.Func); !ok || !isDraw(declared) {
		return fn
	}
	return reflect.MakeFunc(fn.Type(), func(args []reflect.Value) []reflect.Value {
		given := slices.Clone(args)
		results := forge.Apply(fn, args)
		_, failed := results[len(results)-1].Interface().(error)
		if !failed && !slices.ContainsFunc(given[len(given)-1].Interface().([]phylo.Option), choosesNumbers) {
			h.noteDraw(name, slices.Concat(given, results))
		}
		return results
	})
}

func choosesNumbers(o phylo.Option) bool {
	return o.String() == "Seed" || o.String() == "FromReplicate"
}

// A drawDigest stands for the arguments and results of a draw, as they print. Neither
// will do alone: options print without their values, and small samples agree by chance.
type drawDigest [sha256.Size]byte

func (h *host) noteDraw(name string, values []reflect.Value) {
	const kind = "same draw"
	pos := h.machine.Position()
	if h.warnings.wasGiven(kind, pos) {
		return
	}
	text := []byte(name)
	for _, v := range values {
		text = fmt.Appendln(text, v)
	}
	digest := drawDigest(sha256.Sum256(text))
	h.warnings.mu.Lock()
	repeated := h.warnings.draws[digest]
	h.warnings.draws[digest] = true
	h.warnings.mu.Unlock()
	if repeated {
		h.warnings.once(kind, syntax.Problem{
			Pos:     pos,
			Message: name + " has made the same random draw again, because without a Seed every call uses the seed 1",
			Hint:    "add phylo.Seed(i), with another i each time, or phylo.Seed(1) to repeat a draw on purpose",
		})
	}
}

package phylo

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Derive estimates a function of the parameters, with its standard error by the
// delta method. The function looks their values up by name:
//
//	fit.Derive("R", func(p map[string]float64) float64 { return p["kappa"] / 2 })
//
// The names are those of [Fit.ParamNames], and of the parameters that the model
// fixes. Go reads any other as 0, so Derive refuses a function that uses none of
// them, or that uses a misspelling of one or a parameter of some other model.
func (f *Fit) Derive(name string, of func(params map[string]float64) float64, opts ...Option) (Estimate, error) {
	s, err := newSettings("Derive", opts)
	if err = errors.Join(err, f.usable()); err != nil {
		return Estimate{}, err
	}
	if of == nil {
		return Estimate{}, errors.New("Derive: the function is nil")
	}
	if err := f.checkNamesRead(of, f.valuesByName(f.fixedValues(), f.x)); err != nil {
		return Estimate{}, fmt.Errorf("Derive: the function for %s %w", name, err)
	}
	return f.derive(s, name, of)
}

func (f *Fit) valuesByName(fixed map[string]float64, x []float64) map[string]float64 {
	values := maps.Clone(fixed)
	for i, p := range f.info.params {
		values[p.Name] = x[i]
	}
	return values
}

// derive is Derive for a function that is known to read the right names.
func (f *Fit) derive(s *settings, name string, of func(params map[string]float64) float64) (Estimate, error) {
	info, err := f.information(s)
	if err != nil {
		return Estimate{}, err
	}
	fixed := f.fixedValues()
	at := func(x []float64) float64 { return of(f.valuesByName(fixed, x)) }
	loadings, onRidge := info.Loadings(at)
	e := Estimate{Name: name, Value: at(f.x), SE: floats.Norm(loadings, 2)}
	if loadings == nil || onRidge || math.IsNaN(e.Value) {
		return Estimate{}, fmt.Errorf("%s: %w: these data do not determine it", name, ErrUndefined)
	}
	return f.allowForBoundaries(e, at), nil
}

// allowForBoundaries qualifies the estimate of a function, if parameters lie on their limits.
func (f *Fit) allowForBoundaries(e Estimate, at func(x []float64) float64) Estimate {
	further := slices.Clone(f.x)
	for i := range further {
		if math.IsInf(f.located(i).Value, 1) {
			further[i] *= 1e6
		}
	}
	if math.Abs(at(further)) > 1.5*math.Abs(e.Value) {
		return Estimate{Name: e.Name, Value: math.Copysign(math.Inf(1), e.Value), SE: math.NaN(), Note: risingNote}
	}
	for i := range f.x {
		if at := f.located(i); at.Note != "" && !f.held[i] {
			e.Note = "takes " + at.Name + ", which is on a boundary, as known"
		}
	}
	if e.SE == 0 && e.Note != "" {
		e.SE = math.NaN()
	}
	return e
}

// fixedValues returns the parameters of the fitted models and parts, by the names that the fit gives them.
func (f *Fit) fixedValues() map[string]float64 {
	values := map[string]float64{}
	add := func(prefix string, m Model) {
		for _, slot := range m.slots() {
			values[prefix+slot.Name] = *slot.value
		}
	}
	p := f.treeProblem()
	if p == nil {
		if f.Model.Err() == nil {
			add("", f.Model)
		}
		return values
	}
	models, _ := p.at(f.x)
	for u, use := range p.uses {
		add(use.prefix, models[u])
	}
	for _, part := range f.Partitions() {
		values[part.Name+".rate"] = part.Rate
	}
	return values
}

// checkNamesRead finds out whether a function looks up names that values lacks. A map
// does not tell which keys were asked for, so it offers values under wrong names, and
// sees whether that shows in the result.
func (f *Fit) checkNamesRead(of func(map[string]float64) float64, values map[string]float64) error {
	const decoy = 0.37 // a value that nearly any parameter may have
	want := of(maps.Clone(values))
	changes := func(names []string, value float64) bool {
		offered := maps.Clone(values)
		for _, name := range names {
			offered[name] = value
		}
		got := of(offered)
		isFinite := !math.IsNaN(want) && !math.IsInf(want, 0)
		return math.Abs(got-want) > 1e-9*math.Abs(want) || !isFinite && !math.IsNaN(got) && got != want
	}
	known := slices.Sorted(maps.Keys(values))
	wrong := slices.DeleteFunc(f.likelyWrongNames(known), func(name string) bool {
		_, ok := values[name]
		return ok
	})
	// A function may range over the whole map, or test whether a name is there.
	if changes(wrong, decoy) && !changes([]string{"\x00"}, decoy) && !changes(wrong, 0) {
		for len(wrong) > 1 {
			if half := len(wrong) / 2; changes(wrong[:half], decoy) {
				wrong = wrong[:half]
			} else {
				wrong = wrong[half:]
			}
		}
		return fmt.Errorf("reads %q, but the fit of %s has only %s", wrong[0], f.label(), someNames(known))
	}
	if of(nudged(values, known)) == want {
		return fmt.Errorf("does not change with any parameter; is a name misspelt? The fit of %s has %s",
			f.label(), someNames(known))
	}
	return nil
}

// nudged returns the values each moved a little towards a half, and by different amounts.
func nudged(values map[string]float64, names []string) map[string]float64 {
	moved := map[string]float64{}
	for k, name := range names {
		share := 1e-4 * (2 + math.Sin(float64(k)))
		moved[name] = values[name] + share*(0.4987-values[name])
	}
	return moved
}

// likelyWrongNames lists what might be written for the known names: slips of one
// letter, short forms, the parameters of other models, and other names for the branches.
func (f *Fit) likelyWrongNames(known []string) []string {
	const mostMisspelt = 60
	names := strings.Fields("d t distance length root rate kappa alpha beta gamma shape pinv omega on off gc GC R " +
		"ac ag at ca cg ct ga gt ta tc tg piA piC piG piT piU piR piY pi0 pi1 A C G T κ α ω")
	if p := f.treeProblem(); p != nil {
		usual := slices.Clone(names)
		for k, part := range f.Partitions() {
			for _, name := range usual {
				names = append(names, part.Name+"."+name, name+"."+part.Name, part.Name+"_"+name, fmt.Sprint(name, k+1))
			}
		}
		names = append(names, p.tree.waysOfNamingNodes()...)
	}
	known = slices.SortedStableFunc(slices.Values(known), func(a, b string) int { return len(a) - len(b) })
	for _, name := range known[:min(len(known), mostMisspelt)] {
		names = append(names, misspellings(name)...)
		names = append(names, shortForms(name)...)
	}
	return names
}

// shortForms returns every run of letters in a name, such as "chimp" and "macaque", also in lower case.
func shortForms(name string) (names []string) {
	const longest = 40
	name = name[:min(len(name), longest)]
	for from := range len(name) {
		for to := from + 1; to <= len(name); to++ {
			names = append(names, name[from:to], strings.ToLower(name[from:to]))
		}
	}
	return names
}

// misspellings returns name in other cases, and with one letter dropped, added, changed or moved.
func misspellings(name string) []string {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-. "
	names := []string{strings.ToLower(name), strings.ToUpper(name)}
	for i := range len(name) + 1 {
		before, after := name[:i], name[i:]
		for _, letter := range letters {
			names = append(names, before+string(letter)+after)
			if after != "" {
				names = append(names, before+string(letter)+after[1:])
			}
		}
		if after != "" {
			names = append(names, before+after[1:])
		}
		if len(after) > 1 {
			names = append(names, before+after[1:2]+after[:1]+after[2:])
		}
	}
	return names
}

// waysOfNamingNodes lists the names by which other calls find a branch or an age.
func (t *Tree) waysOfNamingNodes() []string {
	const mostPaired = 60
	var nodes, names []string
	for v := range t.nodes.Len() {
		nodes = append(nodes, t.nodeName(v), t.nodeName(v)+"^")
	}
	tips := t.Tips()
	for _, first := range tips[:min(len(tips), mostPaired)] {
		for _, second := range tips[:min(len(tips), mostPaired)] {
			nodes = append(nodes, first+"+"+second)
		}
	}
	for _, node := range nodes {
		names = append(names, node, "age("+node+")", "length("+node+")")
	}
	return names
}

package phylo

import (
	"slices"
	"strings"

	"github.com/phylonb/phylonb/phylo/internal/optim"
)

// nodeParamName returns the name of the parameter of a node.
func (p *treeProblem) nodeParamName(v int) string {
	name := p.tree.nodeName(v)
	switch {
	case p.isAge[v]:
		return "age(" + name + ")"
	case v == 1 && p.twin > 0:
		return name + " & " + p.tree.nodeName(p.twin)
	case p.namesModelParam(name):
		return "length(" + name + ")"
	}
	return name
}

func (p *treeProblem) namesModelParam(name string) bool {
	return slices.ContainsFunc(p.params, func(param parameter) bool { return param.Name == name })
}

// about returns the name under which a fit lists the branch or age that a user
// names. Under a clock a node's parameter is either its age or the length of its
// branch, so the fit returned may be a view of f with the other of the two.
func (f *Fit) about(name string) (*Fit, string) {
	p := f.treeProblem()
	if p == nil || slices.Contains(f.ParamNames(), name) {
		return f, name
	}
	node, wantsAge := insideCall("age", name)
	if !wantsAge {
		node, _ = insideCall("length", name)
	}
	v, err := p.tree.findNode(node)
	switch {
	case err != nil, wantsAge && (!p.clock || p.tree.nodes.IsTip(v)), !wantsAge && v == 0:
		return f, name
	case v == p.twin && v > 0:
		v = 1
	case p.clock && p.tree.nodes.IsTip(v):
		v, wantsAge = p.tree.nodes.Parent[v], true
	}
	if i := len(p.params) + slices.Index(p.nodes, v); p.isAge[v] == wantsAge {
		return f, p.nodeParamName(v)
	} else if f.held[i] { // the other of the two is fixed
		return f, name
	}
	view, other := *f, *p
	other.isAge = slices.Clone(p.isAge)
	other.isAge[v] = wantsAge
	view.problem, view.info, view.observed = &other, other.describe(), new(lazyInformation)
	view.x, view.lower = other.restate(p, f.x), other.restatePeaks(p, f.lower)
	return &view, other.nodeParamName(v)
}

// insideCall returns x for "function(x)", and otherwise text.
func insideCall(function, text string) (string, bool) {
	if inside, ok := strings.CutPrefix(text, function+"("); ok && strings.HasSuffix(inside, ")") {
		return inside[:len(inside)-1], true
	}
	return text, false
}

// withEmptyBranchesAsLengths describes a node that is as old as its parent by
// the length of its branch, so that the fit sees a parameter on its boundary.
func (p *treeProblem) withEmptyBranchesAsLengths(x []float64) *treeProblem {
	if !p.clock {
		return p
	}
	other, lengths := *p, p.lengths(x)
	other.isAge = slices.Clone(p.isAge)
	for _, v := range p.nodes[1:] {
		other.isAge[v] = lengths[v] > 0
	}
	return &other
}

// restate returns the point x of from, which may differ from p in the nodes that it describes by age.
func (p *treeProblem) restate(from *treeProblem, x []float64) []float64 {
	if !p.clock {
		return x
	}
	return p.point(x, from.ages(x))
}

func (p *treeProblem) restatePeaks(from *treeProblem, peaks []optim.Result) []optim.Result {
	peaks = slices.Clone(peaks)
	for i := range peaks {
		peaks[i].X = p.restate(from, peaks[i].X)
	}
	return peaks
}

// prefersProfileErrors reports whether a standard error is better found from a
// parameter's profile than from all second derivatives. That is quicker on all
// but small trees, and respects the order of ages.
func (f *Fit) prefersProfileErrors() bool {
	const fewBranches = 40
	p := f.treeProblem()
	return p != nil && (p.clock || len(p.nodes) > fewBranches)
}

package pruning

import (
	"iter"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
	"github.com/phylonb/phylonb/phylo/internal/model"
)

// A Run is the branches above some consecutive nodes on which one component has the
// same process, so that one product gives the transition matrices of them all.
type Run struct {
	model.Process
	Component, Mark int
	First           int       // node
	Times           []float64 // the process's rate times the length of each branch
}

// Runs divides the branches into runs, given their lengths by node.
func Runs(m *model.Mixture, component int, lengths []float64) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for v := 1; v < len(lengths); {
			run := Run{Process: m.On(v, component), Component: component, Mark: m.Mark(v), First: v}
			for ; v < len(lengths) && m.Mark(v) == run.Mark; v++ {
				run.Times = append(run.Times, run.Rate*lengths[v])
			}
			if !yield(run) {
				return
			}
		}
	}
}

// Matrices returns those of a run, one to a row.
func (t Terms) Matrices(run Run) lanes.Matrix {
	size := t.States * t.States
	return lanes.Matrix{
		Data: t.All[t.Start(run.First)+run.Component*size:],
		Rows: len(run.Times), Columns: size, RowStep: t.Components * size, ColumnStep: 1,
	}
}

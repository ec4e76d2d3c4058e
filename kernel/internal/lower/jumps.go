package lower

import (
	"go/ast"
	goconstant "go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/flat"
)

// flow is what a function knows of where control can go.
type flow struct {
	labels    map[types.Object]*label
	hasLabels bool
	named     map[ast.Stmt]types.Object // the labels of loops, switches and selects
	enclosing []enclosure
	loopDepth int

	// exit is set in the body of a range over a function. It leaves the body
	// and has the outer function go on with then.
	exit func(then func())
}

// mayRepeat reports whether what is being lowered may run more than once in a call.
func (f *flow) mayRepeat() bool { return f.loopDepth > 0 || f.hasLabels }

type label struct {
	flat.Label
	owner *function
}

// An enclosure is a statement that break, and perhaps continue, can refer to.
type enclosure struct {
	name       types.Object
	done, next *label
}

func (f *function) newLabel() *label {
	f.labelCount++
	return &label{flat.Label{Number: f.labelCount}, f}
}

func (f *function) place(l *label) { f.emit(&l.Label) }

func (f *function) jump(l *label) {
	if l.owner != f {
		f.exit(func() { f.outer.jump(l) })
		return
	}
	f.emit(flat.Jump{To: &l.Label})
}

// leave returns from the user's function.
func (f *function) leave() {
	if f.exit != nil {
		f.exit(f.outer.leave)
		return
	}
	f.emit(flat.Return{})
}

// jumpIf goes to l, a label of this function, if condition has the value want.
func (f *function) jumpIf(condition flat.Condition, want bool, l *label) {
	f.emit(flat.Branch{If: condition, When: want, To: &l.Label})
}

// test goes to l if the condition e has the value want.
func (f *function) test(e ast.Expr, want bool, l *label) {
	if value := f.info.Types[e].Value; value != nil {
		if goconstant.BoolVal(value) == want {
			f.jump(l)
		}
		return
	}
	f.scoped(func() {
		switch e := ast.Unparen(e).(type) {
		case *ast.UnaryExpr:
			if e.Op == token.NOT {
				f.test(e.X, !want, l)
				return
			}
		case *ast.BinaryExpr:
			f.testBinary(e, want, l)
			return
		}
		f.jumpIf(isTrue(f.evaluate(e)[0]), want, l)
	})
}

func (f *function) testBinary(e *ast.BinaryExpr, want bool, l *label) {
	if isComparison(e.Op) {
		f.hoist(e.X, e.Y)
		x, y := f.early(f.value(e.X)), f.uncopied(f.value(e.Y))
		x = f.uncopied(x)
		f.pos = e.OpPos
		f.jumpIf(f.comparison(x, e.Op, y), want, l)
		return
	}
	if settles := e.Op == token.LOR; settles == want {
		f.test(e.X, want, l)
		f.test(e.Y, want, l)
		return
	}
	settled := f.newLabel()
	f.test(e.X, !want, settled)
	f.test(e.Y, want, l)
	f.place(settled)
}

// findLabels makes the labels that belong to this function, ahead of any goto.
func (f *function) findLabels(body *ast.BlockStmt) {
	f.labels, f.named = map[types.Object]*label{}, map[ast.Stmt]types.Object{}
	ast.Inspect(body, func(n ast.Node) bool {
		switch n := n.(type) {
		case ast.Expr:
			return false
		case *ast.RangeStmt:
			return !f.isIterator(n.X)
		case *ast.LabeledStmt:
			f.labels[f.info.Defs[n.Label]], f.named[n.Stmt], f.hasLabels = f.newLabel(), f.info.Defs[n.Label], true
		}
		return true
	})
}

func (f *function) labeled(s *ast.LabeledStmt) {
	if s.Label.Name != "_" {
		f.place(f.labels[f.info.Defs[s.Label]])
	}
	f.statement(s.Stmt)
}

// within lowers part of s, in which break goes to done and continue to next.
func (f *function) within(s ast.Stmt, done, next *label, lower func()) {
	f.enclosing = append(f.enclosing, enclosure{f.named[s], done, next})
	lower()
	f.enclosing = f.enclosing[:len(f.enclosing)-1]
}

// branch lowers break, continue and goto. A switch lowers its own fallthrough.
func (f *function) branch(s *ast.BranchStmt) {
	if s.Tok == token.GOTO {
		owner := f
		for owner.labels[f.info.Uses[s.Label]] == nil {
			owner = owner.outer
		}
		owner.code.Loops = true
		f.emit(flat.Poll{Pos: s.Pos()})
		f.jump(owner.labels[f.info.Uses[s.Label]])
		return
	}
	for _, e := range slices.Backward(f.enclosing) {
		switch {
		case s.Label != nil && e.name != f.info.Uses[s.Label]:
		case s.Tok == token.BREAK:
			f.jump(e.done)
			return
		case s.Tok == token.CONTINUE && e.next != nil:
			f.jump(e.next)
			return
		}
	}
}

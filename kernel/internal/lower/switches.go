package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// clauses lowers the shape that switches and selects share. For each clause in
// turn, match jumps to the given label if the clause applies, or reports that it
// is the default. Then enter lowers the start of each and returns its body.
func (f *function) clauses(s ast.Stmt, count int, match func(i int, l *label) (isDefault bool), enter func(i int) []ast.Stmt) {
	labels, done := make([]*label, count), f.newLabel()
	otherwise := done
	for i := range labels {
		labels[i] = f.newLabel()
		if match(i, labels[i]) {
			otherwise = labels[i]
		}
	}
	f.jump(otherwise)
	f.within(s, done, nil, func() {
		for i, l := range labels {
			f.place(l)
			body := enter(i)
			f.statements(body)
			if !fallsThrough(body) {
				f.jump(done)
			}
		}
	})
	f.place(done)
}

func fallsThrough(body []ast.Stmt) bool {
	if len(body) == 0 {
		return false
	}
	switch last := body[len(body)-1].(type) {
	case *ast.EmptyStmt:
		return fallsThrough(body[:len(body)-1])
	case *ast.LabeledStmt:
		return fallsThrough([]ast.Stmt{last.Stmt})
	case *ast.BranchStmt:
		return last.Tok == token.FALLTHROUGH
	}
	return false
}

func caseClause(body *ast.BlockStmt, i int) *ast.CaseClause { return body.List[i].(*ast.CaseClause) }

func (f *function) switchStatement(s *ast.SwitchStmt) {
	f.statement(s.Init)
	var tag operand
	if s.Tag != nil {
		tag = f.held(f.evaluate(s.Tag)[0])
	}
	f.clauses(s, len(s.Body.List), func(i int, l *label) bool {
		for _, e := range caseClause(s.Body, i).List {
			if s.Tag == nil && !types.IsInterface(f.typeOf(e)) {
				f.test(e, true, l)
				continue
			}
			if s.Tag == nil {
				tag = f.constantOf(true)
			}
			f.scoped(func() { f.jumpIf(f.comparison(tag, token.EQL, f.evaluate(e)[0]), true, l) })
		}
		return caseClause(s.Body, i).List == nil
	}, func(i int) []ast.Stmt { return caseClause(s.Body, i).Body })
}

func (f *function) typeSwitch(s *ast.TypeSwitchStmt) {
	f.statement(s.Init)
	var guard ast.Expr
	switch assign := s.Assign.(type) {
	case *ast.AssignStmt:
		guard = assign.Rhs[0]
	case *ast.ExprStmt:
		guard = assign.X
	}
	x := f.held(f.evaluate(ast.Unparen(guard).(*ast.TypeAssertExpr).X)[0])
	narrowed := make([]operand, len(s.Body.List))
	f.clauses(s, len(s.Body.List), func(i int, l *label) bool {
		list := caseClause(s.Body, i).List
		narrowed[i] = x
		for _, e := range list {
			if f.info.Types[e].IsNil() {
				f.jumpIf(isNil(x), true, l)
				continue
			}
			results := f.operate(flat.Assert, machine.Assert(x.Type, f.rtypeOf(e), false), x)
			f.jumpIf(isTrue(results[1]), true, l)
			if len(list) == 1 {
				narrowed[i] = results[0]
			}
		}
		return list == nil
	}, func(i int) []ast.Stmt {
		if v, ok := f.info.Implicits[s.Body.List[i]].(*types.Var); ok {
			f.define(v, narrowed[i])
		}
		return caseClause(s.Body, i).Body
	})
}

func (f *function) selectStatement(s *ast.SelectStmt) {
	clause := func(i int) *ast.CommClause { return s.Body.List[i].(*ast.CommClause) }
	var cases []machine.Case
	args := []operand{f.code.Frame.Operand()}
	// For each clause: its number among the cases, and which result it receives.
	numbers, received := make([]int, len(s.Body.List)), make([]int, len(s.Body.List))
	nextResult := 2
	for i := range s.Body.List {
		numbers[i] = len(cases)
		var receive ast.Expr
		switch comm := clause(i).Comm.(type) {
		case nil:
			continue
		case *ast.SendStmt:
			channel := f.held(f.evaluate(comm.Chan)[0])
			cases, args = append(cases, machine.Case{Channel: channel.Type, Send: true}), append(args, channel, f.held(f.evaluate(comm.Value)[0]))
			continue
		case *ast.ExprStmt:
			receive = comm.X
		case *ast.AssignStmt:
			receive = comm.Rhs[0]
		}
		channel := f.held(f.evaluate(ast.Unparen(receive).(*ast.UnaryExpr).X)[0])
		cases, args = append(cases, machine.Case{Channel: channel.Type}), append(args, channel)
		received[i] = nextResult
		nextResult++
	}
	f.pos = s.Pos()
	results := f.invoke(machine.Select(cases, len(cases) < len(s.Body.List)), args...)
	f.clauses(s, len(s.Body.List), func(i int, l *label) bool {
		if clause(i).Comm != nil {
			f.jumpIf(f.comparison(results[0], token.EQL, f.constantOf(numbers[i])), true, l)
		}
		return clause(i).Comm == nil
	}, func(i int) []ast.Stmt {
		if assign, ok := clause(i).Comm.(*ast.AssignStmt); ok {
			f.hoist(assign.Lhs...)
			f.assignOperands(assign.Lhs, []operand{results[received[i]], results[1]})
		}
		return clause(i).Body
	})
}

package lower

import (
	"go/ast"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

func (f *function) statements(list []ast.Stmt) {
	for _, s := range list {
		f.statement(s)
	}
}

func (f *function) statement(s ast.Stmt) {
	if s == nil {
		return
	}
	f.pos = s.Pos()
	f.scoped(func() {
		if err := f.plan.Unread[s]; err != nil {
			f.assignOrStop(s, err)
		} else {
			f.lowerStatement(s)
		}
	})
}

func (f *function) lowerStatement(s ast.Stmt) {
	switch s := s.(type) {
	case *ast.ExprStmt:
		f.expressionStatement(s)
	case *ast.AssignStmt:
		f.assignment(s)
	case *ast.IncDecStmt:
		f.increment(s)
	case *ast.DeclStmt:
		f.declaration(s.Decl.(*ast.GenDecl))
	case *ast.ReturnStmt:
		f.returnStatement(s)
	case *ast.DeferStmt:
		f.deferStatement(s)
	case *ast.GoStmt:
		f.goStatement(s)
	case *ast.SendStmt:
		f.hoist(s.Chan, s.Value)
		channel, value := f.value(s.Chan), f.value(s.Value)
		f.pos = s.Arrow
		send := machine.Select([]machine.Case{{Channel: channel.Type, Send: true}}, false)
		f.operate(flat.Send, send, f.code.Frame.Operand(), channel, value)
	case *ast.BlockStmt:
		f.statements(s.List)
	case *ast.LabeledStmt:
		f.labeled(s)
	case *ast.BranchStmt:
		f.branch(s)
	case *ast.IfStmt:
		f.ifStatement(s)
	case *ast.ForStmt:
		f.forStatement(s)
	case *ast.RangeStmt:
		f.rangeStatement(s)
	case *ast.SwitchStmt:
		f.switchStatement(s)
	case *ast.TypeSwitchStmt:
		f.typeSwitch(s)
	case *ast.SelectStmt:
		f.selectStatement(s)
	}
}

func (f *function) ifStatement(s *ast.IfStmt) {
	f.statement(s.Init)
	otherwise, done := f.newLabel(), f.newLabel()
	f.test(s.Cond, false, otherwise)
	f.statement(s.Body)
	if s.Else == nil {
		f.place(otherwise)
		return
	}
	f.jump(done)
	f.place(otherwise)
	f.statement(s.Else)
	f.place(done)
}

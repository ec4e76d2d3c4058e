package check

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// Commit makes the names of a cell that has run the notebook's. Of its variables
// it takes those that the run reached. The others keep their earlier meaning, and are
// returned as skipped, to be given to Refresh.
func (s *Scope) Commit(p *Plan, reached func(*types.Var) bool) (declared, skipped []string) {
	c := p.checked
	s.dotImports = c.dotImports
	for _, d := range c.declarations {
		s.retireMethods(c, d.receiver)
	}
	for name := range c.declared {
		if !slices.ContainsFunc(c.variables, func(v *variable) bool { return v.name == name }) {
			s.retireMethods(c, name)
		}
	}
	for name, spec := range c.carried {
		s.names[syntax.Plain(name)].object = c.info.Defs[spec.Names[0]]
	}
	for name, imported := range c.imports {
		s.bind(name, &binding{object: imported})
	}
	for _, d := range slices.Concat(c.rechecked, c.declarations) {
		s.commitDeclaration(c, d)
	}
	for _, v := range c.variables {
		switch obj := c.info.Defs[v.defined].(*types.Var); {
		case v.name == "_":
		case reached(obj):
			s.retireMethods(c, v.name)
			s.bind(v.name, &binding{object: obj, hidesOuter: c.hidesOuter[v.name]})
		default:
			s.failed[v.name] = v.written.Pos()
			skipped = append(skipped, v.name)
		}
	}
	s.commitEffects(c)
	for name := range c.declared {
		declared = append(declared, name)
	}
	return declared, skipped
}

func (s *Scope) retireMethods(c *checking, receiver string) {
	for name, d := range s.methods[receiver] {
		if c.supersedes(d) {
			s.setUses(d, nil)
			delete(s.methods[receiver], name)
		}
	}
}

func (s *Scope) bind(name string, b *binding) {
	old := s.names[name]
	s.names[name] = b
	delete(s.failed, name)
	if old == nil {
		return
	}
	if d := old.decl; d != nil && !slices.ContainsFunc(d.names(), func(n string) bool { return s.names[n] != nil && s.names[n].decl == d }) {
		s.setUses(d, nil)
	}
}

func (s *Scope) commitDeclaration(c *checking, d *declaration) {
	uses := c.usedNames(d.node)
	d.broken = nil
	if problem, dropped := c.dropped[d]; dropped {
		// Any name that it mentions may be the one that mends it.
		d.broken, uses = &problem, nil
		syntax.Names(d.node, func(id *ast.Ident, _ syntax.Role) { uses = append(uses, id.Name) })
	}
	s.setUses(d, uses)
	for _, id := range d.idents() {
		switch {
		case d.receiver != "":
			if s.methods[d.receiver] == nil {
				s.methods[d.receiver] = map[string]*declaration{}
			}
			s.methods[d.receiver][id.Name] = d
		case id.Name != "_":
			s.bind(id.Name, &binding{object: c.info.Defs[id], decl: d})
		}
	}
}

func (s *Scope) setUses(d *declaration, uses []string) {
	for _, name := range d.uses {
		delete(s.dependents[name], d)
	}
	d.uses = uses
	if d.receiver == "" && len(d.names()) == 0 {
		return
	}
	for _, name := range uses {
		link(s.dependents, name, d)
	}
}

// AssignedBy returns the two sides of an assignment or a variable's declaration.
func AssignedBy(n ast.Node) (targets, values []ast.Expr) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs, n.Rhs
	case *ast.DeclStmt:
		if spec := valueSpec(n); spec != nil {
			for _, name := range spec.Names {
				targets = append(targets, name)
			}
			return targets, spec.Values
		}
	}
	return nil, nil
}

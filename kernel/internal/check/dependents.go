package check

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// findDependents lists the earlier declarations that the cell bears on: those
// that use a name which it declares or which has changed, the types that it adds
// methods to, and so on in turn. A type and its methods go together.
func (c *checking) findDependents(changed []string) {
	visited, included := map[string]bool{}, map[*declaration]bool{}
	var include func(d *declaration)
	touch := func(name string) {
		if visited[name] {
			return
		}
		visited[name] = true
		if b := c.names[name]; b != nil && b.decl != nil {
			include(b.decl)
		}
		for _, d := range c.methods[name] {
			include(d)
		}
		for d := range c.dependents[name] {
			include(d)
		}
	}
	include = func(d *declaration) {
		if included[d] || c.supersedes(d) {
			return
		}
		included[d] = true
		for _, name := range append(d.names(), d.receiver, c.aliased(d.receiver)) {
			touch(name)
		}
	}
	for _, name := range slices.Concat(changed, slices.Collect(maps.Keys(c.declared))) {
		touch(name)
	}
	for name, imported := range c.imports {
		if old, ok := c.Lookup(name).(*types.PkgName); !ok || old.Imported() != imported.Imported() {
			touch(name)
		}
	}
	for _, d := range c.declarations {
		touch(d.receiver)
		touch(c.aliased(d.receiver))
	}
	for d := range included {
		// What it calls may now take other values, and compiled code may still refer to the old tree.
		d.node = syntax.AsWritten(d.node)
		c.rechecked = append(c.rechecked, c.withoutSuperseded(d))
	}
	slices.SortFunc(c.rechecked, func(a, b *declaration) int { return cmp.Compare(a.node.Pos(), b.node.Pos()) })
}

// aliased returns the name of the user's type that name is an alias of, or name.
func (c *checking) aliased(name string) string {
	if alias, ok := c.Lookup(name).(*types.TypeName); ok {
		if named, ok := types.Unalias(alias.Type()).(*types.Named); ok && typekey.IsGlobal(named.Obj()) {
			return named.Obj().Name()
		}
	}
	return name
}

func (c *checking) declares(name string) bool { return c.declared[name] || c.imports[name] != nil }

// supersedes reports whether the cell does away with d. When a type is declared
// again, the methods from its own cell go with it, and those from others stay.
func (c *checking) supersedes(d *declaration) bool {
	if d.receiver == "" {
		return !slices.ContainsFunc(d.names(), func(name string) bool { return c.stillNames(d, name) })
	}
	if slices.ContainsFunc(c.declarations, func(own *declaration) bool { return own.receiver != "" && own.title() == d.title() }) {
		return true
	}
	if !c.declares(d.receiver) {
		return false
	}
	isType := slices.ContainsFunc(c.declarations, func(own *declaration) bool { return own.isType() && own.title() == d.receiver })
	old := c.names[d.receiver]
	return !isType || old != nil && old.decl != nil && old.decl.cell == d.cell
}

func (c *checking) stillNames(d *declaration, name string) bool {
	return !c.declares(name) && c.names[name] != nil && c.names[name].decl == d
}

// withoutSuperseded returns a group of constants with those blanked that have
// been declared again, so that the rest keep their iota.
func (c *checking) withoutSuperseded(d *declaration) *declaration {
	if !slices.ContainsFunc(d.names(), func(name string) bool { return !c.stillNames(d, name) }) {
		return d
	}
	rest := newDeclaration(syntax.Clone(d.node), d.cell)
	for _, id := range rest.idents() {
		if !c.stillNames(d, id.Name) {
			id.Name = "_"
		}
	}
	return rest
}

// usedNames returns the notebook's names that node depends on.
func (c *checking) usedNames(node ast.Node) []string {
	used := map[string]bool{}
	syntax.Names(node, func(id *ast.Ident, _ syntax.Role) {
		obj := c.info.Uses[id]
		if _, isPackage := obj.(*types.PkgName); obj == nil || isPackage || !typekey.IsGlobal(obj) {
			return
		}
		used[syntax.Plain(id.Name)] = true
		typekey.Walk(obj.Type(), func(t *types.Named) {
			if typekey.IsGlobal(t.Obj()) {
				used[t.Obj().Name()] = true
			}
		})
	})
	return slices.Collect(maps.Keys(used))
}

func (c *checking) newlyBroken() []syntax.Problem {
	var warnings []syntax.Problem
	for _, d := range c.rechecked {
		if problem, dropped := c.dropped[d]; dropped && d.broken == nil {
			warnings = append(warnings, syntax.Problem{Pos: problem.Pos, Message: fmt.Sprintf("%s no longer compiles: %s", d.title(), problem.Message)})
		}
	}
	return warnings
}

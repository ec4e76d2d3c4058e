package check

import (
	"go/ast"
	"go/types"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// Members returns what can follow x and a dot: the exported names of a package,
// or the fields and methods of a value. What the project has deprecated is left out.
func Members(info *types.Info, x ast.Expr) []types.Object {
	if id, ok := x.(*ast.Ident); ok {
		if name, ok := info.Uses[id].(*types.PkgName); ok {
			var members []types.Object
			scope := name.Imported().Scope()
			for _, member := range scope.Names() {
				if obj := scope.Lookup(member); obj.Exported() && !catalog.Deprecated(obj) {
					members = append(members, obj)
				}
			}
			return members
		}
	}
	if t := info.TypeOf(x); t != nil {
		return MembersOf(t)
	}
	return nil
}

// MembersOf returns the fields and methods that a cell can select on a variable of type t.
func MembersOf(t types.Type) []types.Object {
	var members []types.Object
	seen := map[types.Object]bool{}
	for _, candidate := range declaredMembers(t, map[types.Type]bool{}) {
		obj, _, _ := types.LookupFieldOrMethod(t, true, candidate.Pkg(), candidate.Name())
		if obj != nil && !seen[obj] && (obj.Exported() || typekey.IsUsers(obj)) && !catalog.Deprecated(obj) {
			seen[obj], members = true, append(members, obj)
		}
	}
	return members
}

// declaredMembers lists fields and methods at every depth of embedding.
func declaredMembers(t types.Type, visited map[types.Type]bool) []types.Object {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if visited[t] {
		return nil
	}
	visited[t] = true
	var members []types.Object
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		for m := range types.NewMethodSet(receiver).Methods() {
			members = append(members, m.Obj())
		}
	}
	if record, ok := t.Underlying().(*types.Struct); ok {
		for field := range record.Fields() {
			members = append(members, field)
			if field.Embedded() {
				members = append(members, declaredMembers(field.Type(), visited)...)
			}
		}
	}
	return members
}

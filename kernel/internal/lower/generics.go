package lower

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/generics"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// An instance says which version of a generic function a slot holds.
type instance struct {
	of        *types.Func
	arguments string
}

const localGenericType = "a generic type declared inside a generic function is not supported; " +
	"declare it at the top level"

// maxTypeNesting stops a generic function that instantiates itself without end.
const maxTypeNesting = 50

// instantiate has the generic function of lowered for the given type arguments,
// unless into already holds just that.
func (u *unit) instantiate(of *types.Func, parameters *types.TypeParamList, arguments []types.Type, into *slot) {
	want := instance{of: of}
	for _, argument := range arguments {
		if nesting(argument) > maxTypeNesting {
			u.refuse("type arguments nested this deeply are not supported; %s seems to instantiate itself without end", of.Name())
		}
		want.arguments += typekey.Full(argument, func(*types.Named) {})
	}
	if _, queued := u.newInstances[into]; queued || u.instances[into] == want {
		return
	}
	u.newInstances[into] = want
	generic := u.generics[of]
	s := &substitution{
		within: generic.decl, done: map[types.Type]types.Type{}, arguments: want.arguments, owners: u.owners,
	}
	for i, argument := range arguments {
		s.done[parameters.At(i)] = argument
	}
	u.pending = append(u.pending, func() {
		s.suffix = u.argumentList(arguments)
		u.lowerDeclaration(generic, s, into)
	})
}

func nesting(t types.Type) int {
	deepest := 0
	for _, part := range typekey.Parts(t) {
		deepest = max(deepest, nesting(part))
	}
	return deepest + 1
}

// needMethods instantiates the methods of a generic type, all of which an
// interface may come to call.
func (u *unit) needMethods(t *types.Named) {
	for m := range t.Methods() {
		u.methodSlot(t, m)
	}
}

func (u *unit) methodSlot(t *types.Named, m *types.Func) *slot {
	s := u.slotOf(m)
	s.isMethod = true
	if t.TypeArgs().Len() > 0 && m.Name() != "_" {
		u.instantiate(m.Origin(), m.Origin().Signature().RecvTypeParams(), typekey.Parts(t), s)
	}
	return s
}

// genericFunction lowers a use of a generic function, whose name is id.
func (f *function) genericFunction(id *ast.Ident, fn *types.Func) operand {
	used := f.info.Instances[id]
	arguments := f.substitution.applyAll(slices.Collect(used.TypeArgs.Types()))
	t := f.rtype(f.substitution.apply(used.Type))
	if check.IsMust(fn) {
		return flat.ConstantOf(machine.Must(t))
	}
	if !typekey.IsUsers(fn) {
		return flat.ConstantOf(f.compiledInstance(fn.Pkg(), fn.Name(), t, arguments))
	}
	layout := typekey.Layout(f.substitution.apply(used.Type))
	for _, argument := range arguments {
		layout += typekey.Layout(argument)
	}
	s := f.slots.get("generic "+syntax.Plain(fn.Name()), layout)
	f.instantiate(fn, fn.Signature().TypeParams(), arguments, s)
	return s.function(t)
}

// compiledInstance returns a generic function or method of a compiled package.
func (u *unit) compiledInstance(pkg *types.Package, name string, t reflect.Type, arguments []types.Type) reflect.Value {
	fn, ok := generics.Instantiate(pkg.Path(), name, t, u.rtypes(arguments))
	if !ok {
		u.refuse("%s.%s is not supported for these types; use a plain pointer or a map in its place", pkg.Name(), name)
	}
	return fn
}

// A substitution replaces the type parameters of one generic function. A nil
// substitution changes nothing.
type substitution struct {
	within ast.Node
	suffix string // for the names of the types declared within
	done   map[types.Type]types.Type

	arguments string                     // as in an instance
	owners    map[*types.TypeName]string // the arguments for which each local generic type is in use
}

func (s *substitution) apply(t types.Type) types.Type {
	if s == nil {
		return t
	}
	t = types.Unalias(t)
	if _, ok := s.done[t]; !ok {
		s.done[t] = s.rebuild(t)
	}
	return s.done[t]
}

func (s *substitution) applyAll(ts []types.Type) []types.Type {
	for i, t := range ts {
		ts[i] = s.apply(t)
	}
	return ts
}

func (s *substitution) rebuild(t types.Type) types.Type {
	switch t := t.(type) {
	case *types.Pointer:
		return types.NewPointer(s.apply(t.Elem()))
	case *types.Slice:
		return types.NewSlice(s.apply(t.Elem()))
	case *types.Array:
		return types.NewArray(s.apply(t.Elem()), t.Len())
	case *types.Map:
		return types.NewMap(s.apply(t.Key()), s.apply(t.Elem()))
	case *types.Chan:
		return types.NewChan(t.Dir(), s.apply(t.Elem()))
	case *types.Tuple:
		return types.NewTuple(s.variables(slices.Collect(t.Variables()))...)
	case *types.Signature:
		return types.NewSignatureType(nil, nil, nil, s.rebuild(t.Params()).(*types.Tuple), s.rebuild(t.Results()).(*types.Tuple), t.Variadic())
	case *types.Struct:
		tags := make([]string, t.NumFields())
		for i := range tags {
			tags[i] = t.Tag(i)
		}
		return types.NewStruct(s.variables(slices.Collect(t.Fields())), tags)
	case *types.Interface:
		var methods []*types.Func
		for m := range t.Methods() {
			methods = append(methods, types.NewFunc(m.Pos(), m.Pkg(), m.Name(), s.rebuild(m.Type()).(*types.Signature)))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	case *types.Named:
		return s.named(t)
	}
	return t
}

func (s *substitution) variables(vs []*types.Var) []*types.Var {
	for i, v := range vs {
		vs[i] = types.NewField(v.Pos(), v.Pkg(), v.Name(), s.apply(v.Type()), v.Embedded())
	}
	return vs
}

func (s *substitution) named(t *types.Named) types.Type {
	obj := t.Obj()
	isLocal := typekey.IsUsers(obj) && s.within.Pos() <= obj.Pos() && obj.Pos() < s.within.End()
	if isLocal && t.TypeArgs().Len() > 0 {
		s.claim(obj)
	}
	if t.TypeArgs().Len() > 0 {
		instance, _ := types.Instantiate(nil, t.Origin(), s.applyAll(typekey.Parts(t)), false) // only validation fails
		return instance
	}
	if !isLocal {
		return t
	}
	// A type declared inside a generic function is a new type in each instance.
	local := types.NewNamed(types.NewTypeName(obj.Pos(), obj.Pkg(), obj.Name()+s.suffix, nil), nil, nil)
	s.done[t] = local
	local.SetUnderlying(s.apply(t.Underlying()))
	return local
}

// claim lets one instance of a function use a generic type that is declared within it.
// In a second instance it would have to be another type.
func (s *substitution) claim(local *types.TypeName) {
	if owner, claimed := s.owners[local]; claimed && owner != s.arguments {
		panic(&Unsupported{local.Pos(), localGenericType})
	}
	s.owners[local] = s.arguments
}

func (f *function) typeOf(e ast.Expr) types.Type { return f.substitution.apply(f.info.TypeOf(e)) }

func (f *function) rtypeOf(e ast.Expr) reflect.Type { return f.rtype(f.typeOf(e)) }

func (f *function) variableType(v *types.Var) reflect.Type {
	return f.rtype(f.substitution.apply(v.Type()))
}

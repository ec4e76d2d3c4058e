package lower

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/forge"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A method is what a selector resolves to: the embedded fields that lead to the
// receiver, and a function that takes that receiver first.
type method struct {
	path []string
	typ  reflect.Type
	slot *slot         // for a method of the user's
	fn   reflect.Value // for any other
}

func (m method) receiver() reflect.Type { return m.typ.In(0) }

// resolve finds the method that selected names on a value of type t.
func (u *unit) resolve(t types.Type, selected types.Object) method {
	found, index, _ := types.LookupFieldOrMethod(t, true, selected.Pkg(), selected.Name())
	fn := found.(*types.Func)
	var m method
	for {
		if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
			t = pointer.Elem()
		}
		named, _ := types.Unalias(t).(*types.Named)
		switch {
		case types.IsInterface(t):
			m.fn = u.interfaceMethod(t, fn)
			m.typ = m.fn.Type()
			return m
		case named != nil && !typekey.IsUsers(named.Obj()):
			m.fn = u.compiledMethod(named, fn)
			m.typ = m.fn.Type()
			return m
		case len(index) == 1:
			m.slot, m.typ = u.methodSlot(named, fn), forge.WithReceiver(u.rtype(fn.Signature().Recv().Type()), u.rtype(fn.Type()))
			return m
		}
		field := t.Underlying().(*types.Struct).Field(index[0])
		m.path, t, index = append(m.path, field.Name()), field.Type(), index[1:]
	}
}

func (u *unit) interfaceMethod(t types.Type, fn *types.Func) reflect.Value {
	dispatch := reflect.MakeFunc(forge.WithReceiver(u.rtype(t), u.rtype(fn.Type())), func(args []reflect.Value) []reflect.Value {
		args[0] = machine.Dereference(args[0])
		return forge.CallMethod(fn.Name(), args)
	})
	if declaring, ok := fn.Signature().Recv().Type().(*types.Named); ok && fn.Pkg() != nil && !typekey.IsUsers(fn) {
		return u.host.Symbol(fn.Pkg().Path(), declaring.Obj().Name()+"."+fn.Name(), dispatch)
	}
	return dispatch
}

func (u *unit) compiledMethod(t *types.Named, fn *types.Func) reflect.Value {
	name := fn.Name()
	if _, isCompiled := catalog.Type(t); !isCompiled {
		signature := forge.WithReceiver(u.rtype(fn.Signature().Recv().Type()), u.rtype(fn.Type()))
		return u.compiledInstance(t.Obj().Pkg(), t.Obj().Name()+"."+name, signature, typekey.Parts(t))
	}
	m, ok := u.rtype(t).MethodByName(name)
	if !ok {
		m, _ = reflect.PointerTo(u.rtype(t)).MethodByName(name)
	}
	return u.host.Symbol(t.Obj().Pkg().Path(), t.Obj().Name()+"."+name, m.Func)
}

// caller returns the method as a function of the outer value, or a pointer to
// it, for calls that compiled code makes.
func (m method) caller() func([]reflect.Value) []reflect.Value {
	fn := m.fn
	if m.slot != nil {
		fn = m.slot.as(m.typ).Elem()
	}
	return func(args []reflect.Value) []reflect.Value {
		receiver := args[0]
		for _, name := range m.path {
			if receiver.Kind() != reflect.Pointer {
				copied := reflect.New(receiver.Type())
				copied.Elem().Set(receiver)
				receiver = copied
			}
			receiver = machine.Field(receiver, fieldIndex(receiver.Type().Elem(), name))
			if receiver.Elem().Kind() == reflect.Pointer {
				receiver = receiver.Elem()
			}
		}
		if receiver.Type() != m.receiver() {
			receiver = machine.Dereference(receiver)
		}
		args[0] = receiver
		return forge.Apply(fn, args)
	}
}

func (u *unit) tableEntry(t types.Type, fn *types.Func, pointerOnly bool) forge.Method {
	m := u.resolve(t, fn)
	direct, name := m.caller(), fn.Name()
	call := func(args []reflect.Value) []reflect.Value {
		if len(m.path) == 0 && args[0].Type() != m.receiver() && args[0].IsNil() {
			machine.NilReceiver(m.receiver(), name)
		}
		return direct(args)
	}
	return forge.Method{Name: fn.Name(), Signature: u.rtype(fn.Type()), PointerOnly: pointerOnly, Call: call}
}

// selectMethod lowers x.M to a function and the receiver to pass it.
func (f *function) selectMethod(e *ast.SelectorExpr) (m method, fn, receiver operand) {
	m = f.resolve(f.typeOf(e.X), f.info.Selections[e].Obj())
	receiver = f.value(e.X)
	f.pos = e.Sel.Pos()
	for _, name := range m.path {
		receiver = f.namedField(receiver, name)
	}
	switch want := m.receiver(); {
	case receiver.typ == want || receiver.typ.Kind() == reflect.Interface:
	case want == reflect.PointerTo(receiver.typ):
		receiver = f.addressOf(receiver)
	default:
		receiver = f.dereference(receiver)
	}
	if receiver.typ.Kind() == reflect.Interface {
		receiver = f.nonNil(receiver)
	}
	if m.slot != nil {
		return m, f.inSlot(m.slot, m.typ), receiver
	}
	return m, f.symbol(nil, m.fn), receiver
}

// methodValue lowers x.M used as a value, which binds a copy of the receiver.
func (f *function) methodValue(e *ast.SelectorExpr) operand {
	m, _, receiver := f.selectMethod(e)
	m.path = nil
	call, t := m.caller(), f.rtypeOf(e)
	return f.closure(t, []operand{receiver}, func(bound []reflect.Value) reflect.Value {
		return reflect.MakeFunc(t, func(args []reflect.Value) []reflect.Value { return call(slices.Concat(bound, args)) })
	})
}

// methodExpression lowers T.M.
func (f *function) methodExpression(e *ast.SelectorExpr) operand {
	m := f.resolve(f.typeOf(e.X), f.info.Selections[e].Obj())
	return f.symbol(nil, reflect.MakeFunc(f.rtypeOf(e), m.caller()))
}

package lower

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/forge"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A method is what a selector resolves to: the embedded fields that lead to the
// receiver, and a function that takes that receiver first.
type method struct {
	path []int
	typ  reflect.Type
	slot *slot         // for a method of the user's
	fn   reflect.Value // for any other

	dispatches bool // fn does nothing but call the method of an interface
}

func (m method) receiver() reflect.Type { return m.typ.In(0) }

func (m method) function() operand {
	if m.slot != nil {
		return m.slot.function(m.typ)
	}
	return flat.ConstantOf(m.fn)
}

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
			m.fn, m.dispatches = u.interfaceMethod(t, fn)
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
		m.path, t, index = append(m.path, index[0]), field.Type(), index[1:]
	}
}

func (u *unit) interfaceMethod(t types.Type, fn *types.Func) (_ reflect.Value, dispatches bool) {
	dispatch := reflect.MakeFunc(forge.WithReceiver(u.rtype(t), u.rtype(fn.Type())), func(args []reflect.Value) []reflect.Value {
		args[0] = machine.Dereference(args[0])
		return forge.CallMethod(fn.Name(), args)
	})
	if declaring, ok := fn.Signature().Recv().Type().(*types.Named); ok && fn.Pkg() != nil && !typekey.IsUsers(fn) {
		adapted := u.host.Symbol(fn.Pkg().Path(), declaring.Obj().Name()+"."+fn.Name(), dispatch)
		return adapted, abi.FuncOf(adapted) == abi.FuncOf(dispatch)
	}
	return dispatch, true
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
		for _, field := range m.path {
			if receiver.Kind() != reflect.Pointer {
				copied := reflect.New(receiver.Type())
				copied.Elem().Set(receiver)
				receiver = copied
			}
			receiver = machine.Field(receiver, field)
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
	entry := forge.Method{Name: name, Signature: u.rtype(fn.Type()), PointerOnly: pointerOnly, Call: call}
	if u.fast && m.slot != nil {
		self := u.rtype(t)
		shortcut := u.machine.NewMethod(&m.slot.Callee, name, m.receiver(), self, m.path)
		shortcut.Register(self)
		entry.Direct = shortcut.Entry
	}
	return entry
}

// selectMethod lowers x.M to a method and the receiver to pass it.
func (f *function) selectMethod(e *ast.SelectorExpr) (m method, receiver operand) {
	m = f.resolve(f.typeOf(e.X), f.info.Selections[e].Obj())
	receiver = f.value(e.X)
	f.pos = e.Sel.Pos()
	for _, field := range m.path {
		if receiver.Type.Kind() == reflect.Pointer {
			receiver = f.dereference(receiver)
		}
		receiver = flat.FieldOf(receiver, field)
	}
	switch want := m.receiver(); {
	case receiver.Type == want || receiver.Type.Kind() == reflect.Interface:
	case want == reflect.PointerTo(receiver.Type):
		receiver = f.addressOf(receiver)
	default:
		receiver = f.dereference(receiver)
	}
	if receiver.Type.Kind() == reflect.Interface {
		receiver = f.nonNil(receiver)
	}
	return m, receiver
}

// methodValue lowers x.M used as a value, which binds a copy of the receiver.
func (f *function) methodValue(e *ast.SelectorExpr) operand {
	m, receiver := f.selectMethod(e)
	m.path = nil
	t := f.rtypeOf(e)
	if f.fast && m.slot != nil {
		if receiver.Type.Kind() != reflect.Pointer {
			value := f.held(receiver)
			receiver = f.compute(reflect.PointerTo(value.Type), flat.New{})
			f.move(flat.PointeeOf(receiver), value)
		}
		return f.invoke(f.machine.NewMethod(&m.slot.Callee, e.Sel.Name, m.receiver(), nil, nil).Binder(t), receiver)[0]
	}
	bind := m.binder(t)
	signature := reflect.FuncOf([]reflect.Type{receiver.Type}, []reflect.Type{t}, false)
	return f.invoke(reflect.MakeFunc(signature, func(args []reflect.Value) []reflect.Value {
		return []reflect.Value{bind(args[0])}
	}), receiver)[0]
}

// binder returns what makes a function of type t from a receiver.
func (m method) binder(t reflect.Type) func(receiver reflect.Value) reflect.Value {
	call := m.caller()
	return func(receiver reflect.Value) reflect.Value {
		return reflect.MakeFunc(t, func(args []reflect.Value) []reflect.Value {
			return call(slices.Concat([]reflect.Value{receiver}, args))
		})
	}
}

// methodExpression lowers T.M.
func (f *function) methodExpression(e *ast.SelectorExpr) operand {
	m := f.resolve(f.typeOf(e.X), f.info.Selections[e].Obj())
	return flat.ConstantOf(reflect.MakeFunc(f.rtypeOf(e), m.caller()))
}

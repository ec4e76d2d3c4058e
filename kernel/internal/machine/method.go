package machine

import (
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// A Method leads from the word that an interface holds to a call of one of the user's methods.
type Method struct {
	machine  *Machine
	callee   *Callee
	name     string
	receiver reflect.Type
	path     []embedding
	byValue  bool         // the path ends at the receiver's address, and not at the receiver
	copy     abi.Transfer // of the receiver from there
}

// An embedding is a field that a method is promoted through.
type embedding struct {
	offset    uintptr
	isPointer bool
}

type methodKey struct {
	held reflect.Type
	name string
}

// NewMethod returns the method in callee, which takes the given receiver, as it is called on a
// pointer to outer. The path numbers the embedded fields that lead from outer to the receiver.
func (m *Machine) NewMethod(callee *Callee, name string, receiver, outer reflect.Type, path []int) *Method {
	method := &Method{machine: m, callee: callee, name: name, receiver: receiver}
	for _, i := range path {
		field := outer.Field(i)
		outer = field.Type
		isPointer := outer.Kind() == reflect.Pointer
		if isPointer {
			outer = outer.Elem()
		}
		method.path = append(method.path, embedding{field.Offset, isPointer})
	}
	method.byValue = receiver.Kind() != reflect.Pointer
	method.copy.AddExactly(0, abi.Value{Type: receiver})
	return method
}

// Register has MethodOf find the method for interfaces that hold a T or a *T.
func (m *Method) Register(t reflect.Type) {
	m.machine.methods.Store(methodKey{reflect.PointerTo(t), m.name}, m)
	switch {
	case !abi.IsDirect(t):
		m.machine.methods.Store(methodKey{t, m.name}, m)
	case len(m.path) == 0:
		held := *m
		held.byValue = false
		m.machine.methods.Store(methodKey{t, m.name}, &held)
	}
}

// MethodOf returns the named method for an interface that holds a value of type t, if it is registered.
func (m *Machine) MethodOf(t reflect.Type, name string) *Method {
	found, _ := m.methods.Load(methodKey{t, name})
	method, _ := found.(*Method)
	return method
}

// Push is [Frame.Push] for a method. It stores the receiver, given the interface's word.
func (m *Method) Push(caller *Frame, word unsafe.Pointer) *Frame {
	for _, field := range m.path {
		if word == nil {
			panic(errNilPointer)
		}
		word = unsafe.Add(word, field.offset)
		if field.isPointer {
			word = *(*unsafe.Pointer)(word)
		}
	}
	if m.byValue && word == nil {
		if len(m.path) == 0 {
			NilReceiver(m.receiver, m.name)
		}
		panic(errNilPointer)
	}
	fn := m.callee.Function
	f := caller.Push(fn)
	receiver := unsafe.Add(f.Base(), fn.layout.Parameters[0].Offset)
	switch {
	case !m.byValue:
		*(*unsafe.Pointer)(receiver) = word
	case m.copy.IsWords():
		m.copy.CopyWords(receiver, word)
	default:
		m.copy.Copy(receiver, word)
	}
	return f
}

// Entry returns the method as a function of type t, which takes a receiver first. It
// returns nil unless that is a pointer, and there is an adapter for t.
func (m *Method) Entry(t reflect.Type) abi.Func {
	layout := NewLayout(t)
	g := &Gate{signature: t, parameters: layout.Parameters, results: layout.Results, takesReceiver: true}
	if t.In(0).Kind() == reflect.Pointer {
		g.chooseAdapter()
	}
	if g.adapter == nil {
		return nil
	}
	return g.wrap(&Closure{entry: &entry{machine: m.machine, gate: g, method: m}})
}

// Binder returns a function that makes a method value of type t. It takes the receiver
// if that is a pointer, and otherwise a pointer to a copy that the value may keep.
func (m *Method) Binder(t reflect.Type) reflect.Value {
	e := &entry{machine: m.machine, gate: NewGate(t, true), method: m}
	bind := func(word unsafe.Pointer) abi.Func {
		return e.gate.wrap(&Closure{entry: e, bound: [4]unsafe.Pointer{word}})
	}
	pointer := m.receiver
	if m.byValue {
		pointer = reflect.PointerTo(pointer)
	}
	return abi.At(reflect.FuncOf(list{pointer}, list{t}, false), unsafe.Pointer(&bind))
}

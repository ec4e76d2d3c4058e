package lower

import (
	"go/types"
	"maps"
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/forge"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A slot is the one indirection through which code reaches a top-level name. It
// holds a function, or the address of a variable. Declaring the name again with
// the same layout refills the slot, so that old closures follow, while pointers
// to the old variable keep what they pointed at.
type slot struct {
	machine.Callee              // for a variable, Value is its address
	variable       reflect.Type // nil for a function
	isMethod       bool
}

// as returns the address of the slot's value as a *t.
func (s *slot) as(t reflect.Type) reflect.Value { return reflect.NewAt(t, unsafe.Pointer(&s.Value)) }

// install makes fn the function in the slot.
func (s *slot) install(fn *machine.Function) {
	if old := s.Function; old != nil && old.Copies != nil {
		old.Copies.Current.Store(false)
	}
	if fn.Copies != nil {
		fn.Copies.Current.Store(true)
	}
	s.Callee = machine.Callee{Function: fn, Value: forge.Closure(fn.Bind(nil))}
}

// A slotTable finds slots by name, then by layout.
type slotTable map[string]map[string]*slot

func (t slotTable) get(name, layout string) *slot {
	if t[name] == nil {
		t[name] = map[string]*slot{}
	}
	if t[name][layout] == nil {
		t[name][layout] = &slot{}
	}
	return t[name][layout]
}

// slotOf returns the slot of a top-level variable, function or method.
func (c *Compiler) slotOf(obj types.Object) *slot {
	name, layout := syntax.Plain(obj.Name()), typekey.Layout(obj.Type())
	if fn, ok := obj.(*types.Func); ok {
		name = "func " + name
		if receiver := fn.Signature().Recv(); receiver != nil {
			layout += typekey.Layout(receiver.Type())
		}
	}
	return c.slots.get(name, layout)
}

// Release lets go of the values that a name has had, apart from that of
// current, which is what the name means now and may be nil.
func (c *Compiler) Release(name string, current types.Object) {
	keep := ""
	if v, ok := current.(*types.Var); ok {
		keep = typekey.Layout(v.Type())
	}
	maps.DeleteFunc(c.slots[name], func(layout string, _ *slot) bool { return layout != keep })
}

// Close lets go of the user's methods. Types are never freed, and their method
// tables would otherwise keep the interpreters and variables of a whole notebook.
func (c *Compiler) Close() {
	for _, layouts := range c.slots {
		for _, s := range layouts {
			if s.isMethod {
				s.Callee = machine.Callee{}
			}
		}
	}
}

// global returns a top-level variable as a place.
func (f *function) global(v *types.Var) operand {
	s, t := f.slotOf(v), reflect.PointerTo(f.rtype(v.Type()))
	address := operand{text: "*" + f.symbol(s, s.as(t)).text, typ: t, class: place}
	if s.Value == nil && !f.declared[s] {
		message := syntax.Plain(v.Name()) + " is used before the statement that declares it has run"
		f.failIf(address.text+" == nil", machine.FailPlainly, f.constantOf(message))
	}
	return pointee(address)
}

// declareGlobal gives a top-level variable new storage that holds value.
func (f *function) declareGlobal(v *types.Var, value operand) {
	s, t, program := f.slotOf(v), f.rtype(v.Type()), f.program
	s.variable = t
	declare := reflect.MakeFunc(reflect.FuncOf([]reflect.Type{t}, nil, false), func(args []reflect.Value) []reflect.Value {
		storage := reflect.New(t)
		storage.Elem().Set(args[0])
		s.Value = storage.UnsafePointer()
		program.OnDeclare(v)
		return nil
	})
	f.invoke(declare, value)
	f.declared[s] = !f.hasLabels
}

// inSlot returns the function in s as an operand of type t.
func (f *function) inSlot(s *slot, t reflect.Type) operand {
	return operand{text: "*" + f.symbol(s, s.as(t)).text, typ: t, class: place, slot: s}
}

// retag has stored values follow the types whose methods the unit has changed.
func (u *unit) retag() {
	successors := map[reflect.Type]reflect.Type{}
	for layout, now := range u.types.latest {
		if old, ok := u.latest[layout]; ok && old != now {
			successors[old] = now
		}
		u.latest[layout] = now
	}
	if len(successors) == 0 {
		return
	}
	retagger := machine.NewRetagger(successors)
	for _, layouts := range u.slots {
		for _, s := range layouts {
			if s.variable != nil && s.Value != nil {
				retagger.Retag(reflect.NewAt(s.variable, s.Value).Elem())
			}
		}
	}
}

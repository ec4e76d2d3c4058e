package lower

import (
	"go/types"
	"maps"
	"reflect"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/flat"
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
	s.Callee = machine.Callee{Function: fn, Value: abi.FuncOf(fn.Bind(nil))}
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
	s := f.slotOf(v)
	global := operand{Class: flat.Global, Type: f.rtype(v.Type()), Slot: &s.Callee}
	if s.Value == nil && !f.declared[s] {
		message := syntax.Plain(v.Name()) + " is used before the statement that declares it has run"
		f.emit(flat.Check{Place: global, Pos: f.pos, Message: message})
	}
	return global
}

// declareGlobal gives a top-level variable new storage that holds value.
func (f *function) declareGlobal(v *types.Var, value operand) {
	s, t, program := f.slotOf(v), f.rtype(v.Type()), f.program
	s.variable = t
	storage := f.allocate(t)
	if value.Class != flat.Nil {
		f.set(flat.PointeeOf(storage), value)
	}
	f.invoke(reflect.ValueOf(func(storage unsafe.Pointer) {
		s.Value = storage
		program.OnDeclare(v)
	}), f.compute(unsafeType, flat.Conversion{X: storage}))
	f.declared[s] = !f.hasLabels
}

// function returns the function in s as an operand of type t.
func (s *slot) function(t reflect.Type) operand {
	return operand{Class: flat.Declared, Type: t, Slot: &s.Callee}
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

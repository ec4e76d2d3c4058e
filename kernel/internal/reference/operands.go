package reference

import (
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

var intType = reflect.TypeFor[int]()

func (p *printer) newName() string {
	p.count++
	return fmt.Sprint("v", p.count)
}

// local returns a new variable that is zero when the function is entered.
func (p *printer) local(t reflect.Type) string {
	name := p.newName()
	p.locals = append(p.locals, "var "+name+" "+p.typeName(t))
	return name
}

// take returns a scratch variable.
func (p *printer) take(t reflect.Type) string {
	if p.taken[t] == len(p.scratch[t]) {
		p.scratch[t] = append(p.scratch[t], p.local(t))
	}
	p.taken[t]++
	return p.scratch[t][p.taken[t]-1]
}

// computed puts the value of a formula in a scratch variable.
func (p *printer) computed(t reflect.Type, formula string) string {
	name := p.take(t)
	p.line("%s = %s", name, formula)
	return name
}

// isLarge reports whether values of t are better reached by address. On every
// call yaegi allocates room for each subexpression, used or not.
func isLarge(t reflect.Type) bool { return t.Size() > 256 }

// isFolded reports whether yaegi takes o for a constant. It would fold two of them wrongly.
func isFolded(o flat.Operand) bool {
	return o.Class == flat.Constant || o.Class == flat.Zero && isLarge(o.Type)
}

// unfolded writes o so that yaegi does not take it for a constant.
func (p *printer) unfolded(o flat.Operand) string {
	if isFolded(o) {
		return p.computed(o.Type, p.operand(o))
	}
	return p.operand(o)
}

// named writes o as the name of a variable.
func (p *printer) named(o flat.Operand) string {
	text := p.unfolded(o)
	if strings.ContainsAny(text, "*.[") {
		return p.computed(o.Type, text)
	}
	return text
}

// parenthesised returns the text to put before an index, a selector or arguments.
func parenthesised(text string) string {
	if strings.HasPrefix(text, "*") {
		return "(" + text + ")"
	}
	return text
}

func (p *printer) converted(text string, t reflect.Type) string {
	return parenthesised(p.typeName(t)) + "(" + text + ")"
}

func (p *printer) operands(operands []flat.Operand) []string {
	texts := make([]string, len(operands))
	for i, o := range operands {
		texts[i] = p.operand(o)
	}
	return texts
}

// operand writes o, after any lines that it needs.
func (p *printer) operand(o flat.Operand) string {
	switch o.Class {
	case flat.Zero:
		return p.zero(o.Type)
	case flat.Constant:
		return p.symbol(o.Value, *o.Value)
	case flat.Declared:
		return p.inSlot(o, o.Type)
	case flat.Global, flat.Pointee:
		return "*" + p.pointerTo(o)
	case flat.Length:
		return p.computed(intType, "len("+p.unfolded(*o.Of)+")")
	case flat.Capacity:
		return p.computed(intType, "cap("+p.unfolded(*o.Of)+")")
	case flat.Field:
		return p.field(o)
	case flat.Element:
		if isLarge(o.Type) {
			return "*" + p.pointerTo(o)
		}
		container, _ := p.container(*o.Of)
		return parenthesised(container) + "[" + p.operand(*o.Index) + "]"
	}
	if _, ok := p.names[o.Variable]; !ok {
		p.names[o.Variable] = p.local(o.Type)
	}
	return p.names[o.Variable]
}

func (p *printer) zero(t reflect.Type) string {
	if isLarge(t) {
		return p.symbol("zero", reflect.Zero(t))
	}
	if _, ok := p.zeros[t]; !ok {
		p.zeros[t] = p.local(t)
	}
	return p.zeros[t]
}

// inSlot writes what the slot of o holds, as a value of type t.
func (p *printer) inSlot(o flat.Operand, t reflect.Type) string {
	return "*" + p.symbol(o.Slot, reflect.NewAt(t, unsafe.Pointer(&o.Slot.Value)))
}

// container writes an array, slice or string, or a pointer to a large array, and says which.
func (p *printer) container(x flat.Operand) (string, reflect.Type) {
	if pointer := reflect.PointerTo(x.Type); x.Type.Kind() == reflect.Array && isLarge(x.Type) {
		return p.computed(pointer, p.address(x)), pointer
	}
	return p.unfolded(x), x.Type
}

func (p *printer) field(o flat.Operand) string {
	x, field := *o.Of, o.Of.Type.Field(o.Field)
	switch {
	case isLarge(o.Type):
		return "*" + p.pointerTo(o)
	case !field.IsExported() || field.Anonymous:
		// reflect refuses to set unexported fields, so view the struct as one that has none.
		var types []reflect.Type
		for field := range x.Type.Fields() {
			types = append(types, field.Type)
		}
		pointer := p.converted(p.pointerTo(x), reflect.TypeFor[unsafe.Pointer]())
		return fmt.Sprintf("%s.F%d", p.converted(pointer, reflect.PointerTo(numberedFields(types))), o.Field)
	case x.Class == flat.Pointee || x.Class == flat.Global || isLarge(x.Type):
		return parenthesised(p.pointerTo(x)) + "." + field.Name
	}
	return parenthesised(p.unfolded(x)) + "." + field.Name
}

// pointerTo writes a variable or a place that holds the address of o.
func (p *printer) pointerTo(o flat.Operand) string {
	address := p.address(o)
	if strings.HasPrefix(address, "&") {
		return p.computed(reflect.PointerTo(o.Type), address)
	}
	return address
}

// address writes a formula for &o.
func (p *printer) address(o flat.Operand) string {
	switch {
	case o.Class == flat.Global:
		return p.inSlot(o, reflect.PointerTo(o.Type))
	case o.Class == flat.Pointee:
		return p.unfolded(*o.Of)
	case o.Class == flat.Field && isLarge(o.Type):
		return p.helped(machine.FieldAddress(reflect.PointerTo(o.Of.Type), o.Field), p.pointerTo(*o.Of))
	case o.Class == flat.Element && (isLarge(o.Type) || isLarge(o.Of.Type)):
		container, t := p.container(*o.Of)
		return p.helped(machine.Element(t, o.Type), container, p.operand(*o.Index))
	}
	text := p.unfolded(o)
	if o.Class == flat.Local && strings.HasPrefix(text, "*") {
		return text[1:] // a result
	}
	return "&" + text
}

package reference

import (
	"fmt"
	"go/token"
	"reflect"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// A printer writes one function.
type printer struct {
	*file
	names  map[*flat.Variable]string
	zeros  map[reflect.Type]string
	locals []string // are declared once for each call
	lines  []string
	count  int // of the names made

	// Scratch variables serve one instruction, and are then used again, because
	// yaegi allocates every variable of a function on each call.
	scratch map[reflect.Type][]string
	taken   map[reflect.Type]int
}

func (src *file) print(name string, fn *flat.Function) {
	p := &printer{
		file: src, names: map[*flat.Variable]string{fn.Frame: "frame"}, zeros: map[reflect.Type]string{},
		scratch: map[reflect.Type][]string{}, taken: map[reflect.Type]int{},
	}
	parameters := []string{"frame " + p.typeName(machine.FrameType)}
	for _, v := range slices.Concat(fn.Captured, fn.Parameters) {
		p.names[v] = p.newName()
		parameters = append(parameters, p.names[v]+" "+p.typeName(v.Type))
	}
	for _, v := range fn.Results {
		pointer := p.newName()
		p.names[v] = "*" + pointer
		parameters = append(parameters, pointer+" "+p.typeName(reflect.PointerTo(v.Type)))
	}
	for _, instruction := range fn.Body {
		p.instruction(instruction)
		clear(p.taken)
	}
	// yaegi zeroes every variable on entry, so running the declarations would do it twice.
	fmt.Fprintf(&src.source, "func %s(%s) {\ngoto start\n%s\nstart: ;\n%s\n}\n",
		name, strings.Join(parameters, ", "), strings.Join(p.locals, "\n"), strings.Join(p.lines, "\n"))
}

func (p *printer) line(format string, args ...any) {
	p.lines = append(p.lines, fmt.Sprintf(format, args...))
}

func (p *printer) instruction(instruction flat.Instruction) {
	switch in := instruction.(type) {
	case flat.Declare:
		if v := in.Variable; v.Repeated && v.Escapes {
			p.names[v] = p.newName()
			p.line("var %s %s", p.names[v], p.typeName(v.Type))
		}
	case flat.Assign:
		p.assign(in.To, in.Value)
	case flat.Call:
		p.call(in)
	case *flat.Label:
		p.line("L%d: ;", in.Number)
	case flat.Jump:
		p.line("goto L%d", in.To.Number)
	case flat.Branch:
		if in.When {
			p.line("if %s { goto L%d }", p.condition(in.If), in.To.Number)
		} else {
			p.line("if %s {} else { goto L%d }", p.condition(in.If), in.To.Number)
		}
	case flat.Return:
		p.line("return")
	case flat.Poll:
		p.mark(in.Pos)
		p.poll()
	case flat.Check:
		p.check(in)
	}
}

// mark records a position, for the stack of a panic.
func (p *printer) mark(pos token.Pos) {
	if pos.IsValid() {
		p.line("frame.Pos = %s", p.constant(pos))
	}
}

func (p *printer) poll() { p.line("%s", p.converted("frame", reflect.TypeFor[poll]())) }

func (p *printer) check(c flat.Check) {
	failIf := func(condition string, fail any, details ...string) {
		args := append([]string{"frame", p.constant(c.Pos)}, details...)
		p.line("if %s { %s(%s) }", condition, p.function(fail), strings.Join(args, ", "))
	}
	switch place := c.Place; place.Class {
	case flat.Global:
		failIf(p.inSlot(place, reflect.PointerTo(place.Type))+" == nil", machine.FailPlainly, p.constant(c.Message))
	case flat.Pointee:
		failIf(p.named(*place.Of)+" == nil", machine.FailNil)
	case flat.Element:
		index := p.named(*place.Index)
		var length string
		if t := place.Of.Type; t.Kind() == reflect.Array {
			length = p.constant(t.Len())
		} else {
			length = p.computed(intType, "len("+p.unfolded(*place.Of)+")")
		}
		failIf(index+" < "+p.constant(0), machine.FailIndex, index, length, p.constant(c.Unsigned))
		failIf(index+" >= "+length, machine.FailIndex, index, length, p.constant(c.Unsigned))
	}
}

func (p *printer) assign(to flat.Operand, value flat.Expression) {
	formula, direct := p.expression(to.Type, value)
	if !direct && to.Class != flat.Temporary {
		formula = p.computed(to.Type, formula)
	}
	p.line("%s = %s", p.operand(to), formula)
}

// expression returns a formula of type t, and whether yaegi can assign that to any place.
func (p *printer) expression(t reflect.Type, value flat.Expression) (formula string, direct bool) {
	switch e := value.(type) {
	case flat.Unary:
		return e.Op.String() + " " + p.unfolded(e.X), true
	case flat.Binary:
		return p.binary(e.X, e.Op, e.Y, e.Pos), true
	case flat.Condition:
		return p.condition(e), true
	case flat.Conversion:
		if e.X.Type.AssignableTo(t) {
			return p.operand(e.X), false
		}
		return p.converted(p.unfolded(e.X), t), true
	case flat.Address:
		return p.address(e.X), true
	case flat.New:
		return "new(" + p.typeName(t.Elem()) + ")", false
	case flat.Closure:
		signature := reflect.FuncOf(flat.Types(e.Captured), []reflect.Type{t}, false)
		fn := e.Function
		bind := reflect.MakeFunc(signature, func(captured []reflect.Value) []reflect.Value {
			return []reflect.Value{fn.Bind(captured)}
		})
		return p.helped(bind, p.operands(e.Captured)...), true
	}
	return p.operand(value.(flat.Operand)), true
}

func (p *printer) binary(x flat.Operand, op token.Token, y flat.Operand, pos token.Pos) string {
	left := p.operand(x)
	if isFolded(y) && isFolded(x) {
		left = p.computed(x.Type, left)
	}
	right := p.operand(y)
	if y.Class == flat.Constant && pos.IsValid() && y.Value.IsZero() {
		right = p.computed(y.Type, right) // yaegi would refuse to divide by it
	}
	p.mark(pos)
	return left + " " + op.String() + " " + right
}

func (p *printer) condition(c flat.Condition) string {
	switch {
	case c.Op == token.ILLEGAL:
		return p.named(c.X)
	case c.Y.Class == flat.Nil:
		return p.unfolded(c.X) + " " + c.Op.String() + " nil"
	}
	return p.binary(c.X, c.Op, c.Y, c.Pos)
}

func (p *printer) call(c flat.Call) {
	var results []string
	if c.Function.Class == flat.Declared && !c.Function.Type.IsVariadic() {
		results = p.invoke(c)
	} else {
		text := parenthesised(p.operand(c.Function)) + "(" + strings.Join(p.operands(c.Arguments), ", ")
		if c.Spread {
			text += "..."
		}
		p.mark(c.Pos)
		results = p.received(text+")", flat.Types(c.Results))
	}
	if c.Polls {
		p.poll()
	}
	for i, result := range results {
		p.line("%s = %s", p.operand(c.Results[i]), result)
	}
}

// invoke calls a top-level function of the user's by way of a record, and returns the results.
func (p *printer) invoke(c flat.Call) (results []string) {
	record := p.take(callRecord(c.Function.Type))
	inputs := append([]string{callerField: "frame", calleeField: p.constant(c.Function.Slot)}, p.operands(c.Arguments)...)
	for i, input := range inputs {
		p.line("%s.F%d = %s", record, i, input)
	}
	p.mark(c.Pos)
	p.line("%s", p.converted("&"+record, reflect.TypeFor[invoke]()))
	for i := range c.Results {
		results = append(results, fmt.Sprintf("%s.F%d", record, len(inputs)+i))
	}
	return results
}

// received makes a call and returns the variables that hold its results.
func (p *printer) received(call string, types []reflect.Type) []string {
	results := make([]string, len(types))
	for i, t := range types {
		results[i] = p.take(t)
	}
	switch {
	case len(results) == 0:
		p.line("%s", call)
	case len(results) == 1 && types[0].Kind() == reflect.Func:
		// Without the parentheses yaegi would make the variable read-only.
		p.line("%s = (%s)", results[0], call)
	default:
		p.line("%s = %s", strings.Join(results, ", "), call)
	}
	return results
}

// helped calls a compiled function that has one result, and returns that.
func (p *printer) helped(fn reflect.Value, args ...string) string {
	return p.received(p.symbol(nil, fn)+"("+strings.Join(args, ", ")+")", []reflect.Type{fn.Type().Out(0)})[0]
}

package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A function is the lowering of one function in progress.
type function struct {
	*unit
	info         *check.Info
	substitution *substitution
	compiled     *machine.Function

	parameters []string // after the frame and the captured variables
	locals     []string // made once for each call
	lines      []string
	names      int

	variables map[*types.Var]operand
	results   []*types.Var
	frame     *types.Var // stands for the frame that defer and recover act on
	declared  map[*slot]bool

	outer    *function
	captures []string  // parameters that point to variables of outer
	captured []operand // those variables

	temporaries temporaries
	evaluated   map[ast.Expr][]operand

	flow
}

var (
	frameOperand = operand{text: "frame", typ: machine.FrameType, class: variable}
	posType      = reflect.TypeFor[token.Pos]()
)

func (u *unit) newFunction(
	name string, pos token.Pos, signature *types.Signature, info *check.Info, s *substitution,
) *function {
	f := &function{
		unit: u, info: info, substitution: s,
		variables: map[*types.Var]operand{}, declared: map[*slot]bool{}, evaluated: map[ast.Expr][]operand{},
		results: slices.Collect(signature.Results().Variables()), frame: types.NewVar(pos, nil, "", nil),
	}
	f.variables[f.frame] = frameOperand
	parameters := slices.Collect(signature.Params().Variables())
	if signature.Recv() != nil {
		parameters = slices.Insert(parameters, 0, signature.Recv())
	}
	var in, out []reflect.Type
	for _, v := range parameters {
		in = append(in, f.variableType(v))
		f.variables[v] = f.parameter(&f.parameters, f.variableType(v))
	}
	for _, v := range f.results {
		out = append(out, f.variableType(v))
		f.variables[v] = pointee(f.parameter(&f.parameters, reflect.PointerTo(f.variableType(v))))
	}
	f.compiled = &machine.Function{Machine: u.machine, Name: name, Pos: pos, Type: reflect.FuncOf(in, out, signature.Variadic())}
	return f
}

func (f *function) newName(prefix string) string {
	f.names++
	return fmt.Sprint(prefix, f.names)
}

func (f *function) parameter(list *[]string, t reflect.Type) operand {
	name := f.newName("p")
	*list = append(*list, name+" "+f.typeName(t))
	return operand{text: name, typ: t, class: variable}
}

// local returns a new variable that is zero when the function is entered.
func (f *function) local(t reflect.Type) operand {
	name := f.newName("v")
	f.locals = append(f.locals, "var "+name+" "+f.typeName(t))
	return operand{text: name, typ: t, class: variable}
}

func (f *function) emit(format string, args ...any) {
	f.lines = append(f.lines, fmt.Sprintf(format, args...))
}

// finish adds the function to the unit's source.
func (f *function) finish() *machine.Function {
	parameters := slices.Concat([]string{"frame " + f.typeName(machine.FrameType)}, f.captures, f.parameters)
	// yaegi zeroes every variable on entry, so running the declarations would do it twice.
	fmt.Fprintf(&f.source, "func %s(%s) {\ngoto start\nvar at %s\n%s\nstart: frame.At = &at\n%s\n}\n",
		bodyName(len(f.bodies)), strings.Join(parameters, ", "), f.typeName(posType), strings.Join(f.locals, "\n"), strings.Join(f.lines, "\n"))
	f.bodies = append(f.bodies, f.compiled)
	return f.compiled
}

// declare brings v into being. Where that can happen more than once in a call,
// closures and pointers must each keep the variable that they were made with.
func (f *function) declare(v *types.Var) operand {
	t := f.variableType(v)
	if f.loopDepth == 0 && !f.hasLabels {
		f.variables[v] = f.local(t)
		return f.variables[v]
	}
	f.variables[v] = operand{text: f.newName("v"), typ: t, class: variable}
	f.emit("var %s %s", f.variables[v].text, f.typeName(t))
	return f.variables[v]
}

// variable returns v as a place, capturing it if it belongs to an outer function.
func (f *function) variable(v *types.Var) operand {
	if typekey.IsGlobal(v) {
		return f.global(v)
	}
	if _, ok := f.variables[v]; !ok {
		outside := f.outer.variable(v)
		f.captured = append(f.captured, outside)
		f.variables[v] = pointee(f.parameter(&f.captures, reflect.PointerTo(outside.typ)))
	}
	return f.variables[v]
}

// nested starts a function that can use the variables of f.
func (f *function) nested(name string, pos token.Pos, signature *types.Signature) *function {
	inner := f.newFunction(name, pos, signature, f.info, f.substitution)
	inner.outer = f
	return inner
}

// bind finishes a nested function and returns it as a value.
func (f *function) bind(inner *function) operand {
	if f.pos = inner.compiled.Pos; len(inner.captured) > 120 {
		f.refuse("a function literal that uses more than 120 outer variables is not supported; gather them in a struct")
	}
	addresses := make([]operand, len(inner.captured))
	for i, v := range inner.captured {
		addresses[i] = f.addressOf(v)
	}
	return f.closure(inner.compiled.Type, addresses, inner.finish().Bind)
}

// closure makes a function of type t, at run time, from the values of bound.
func (f *function) closure(t reflect.Type, bound []operand, build func([]reflect.Value) reflect.Value) operand {
	maker := reflect.MakeFunc(reflect.FuncOf(typesOf(bound), []reflect.Type{t}, false), func(args []reflect.Value) []reflect.Value {
		return []reflect.Value{build(args)}
	})
	return f.invoke(maker, bound...)[0]
}

func (f *function) literal(e *ast.FuncLit) operand {
	inner := f.nested("a function literal", e.Pos(), f.info.TypeOf(e).(*types.Signature))
	inner.track(e)
	inner.body(e.Body)
	return f.bind(inner)
}

// track has the host watch the function's values, if its source uses the notebook's names.
func (f *function) track(source ast.Node) {
	if closure := f.info.Closures[source]; closure != nil {
		f.compiled.Copies = f.host.Track(closure)
	}
}

func (f *function) body(block *ast.BlockStmt) {
	f.findLabels(block)
	f.statements(block.List)
}

// cell lowers the statements at the top level of the cell.
func (f *function) cell() {
	f.body(&ast.BlockStmt{List: f.plan.Statements})
	if f.plan.Result == nil {
		return
	}
	results, program := f.evaluate(f.plan.Result), f.program
	for i, r := range results {
		if r.typ == nil {
			results[i] = f.zero(anyType)
		}
	}
	f.pos = f.plan.Result.Pos()
	f.invoke(reflect.MakeFunc(reflect.FuncOf(typesOf(results), nil, false), func(args []reflect.Value) []reflect.Value {
		program.OnResult(args)
		return nil
	}), results...)
}

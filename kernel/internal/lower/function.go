package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// A function is the lowering of one function in progress.
type function struct {
	*unit
	info         *check.Info
	substitution *substitution
	code         *flat.Function
	labelCount   int

	variables map[*types.Var]operand
	results   []*types.Var
	frame     *types.Var // stands for the frame that defer and recover act on
	declared  map[*slot]bool

	outer    *function
	captured []operand // the variables of outer that it uses

	temporaries temporaries
	evaluated   map[ast.Expr][]operand

	flow
}

func (u *unit) newFunction(
	name string, pos token.Pos, signature *types.Signature, info *check.Info, s *substitution,
) *function {
	f := &function{
		unit: u, info: info, substitution: s, code: &flat.Function{Frame: &flat.Variable{Type: machine.FrameType}},
		variables: map[*types.Var]operand{}, declared: map[*slot]bool{}, evaluated: map[ast.Expr][]operand{},
		results: slices.Collect(signature.Results().Variables()), frame: types.NewVar(pos, nil, "", nil),
	}
	f.variables[f.frame] = f.code.Frame.Operand()
	parameters := slices.Collect(signature.Params().Variables())
	if signature.Recv() != nil {
		parameters = slices.Insert(parameters, 0, signature.Recv())
	}
	var in, out []reflect.Type
	for _, v := range parameters {
		in = append(in, f.variableType(v))
		f.variables[v] = addVariable(&f.code.Parameters, f.variableType(v))
	}
	for _, v := range f.results {
		out = append(out, f.variableType(v))
		f.variables[v] = addVariable(&f.code.Results, f.variableType(v))
	}
	t := reflect.FuncOf(in, out, signature.Variadic())
	f.code.Compiled = &machine.Function{Machine: u.machine, Name: name, Pos: pos, Type: t}
	return f
}

func addVariable(list *[]*flat.Variable, t reflect.Type) operand {
	v := &flat.Variable{Type: t}
	*list = append(*list, v)
	return v.Operand()
}

func (f *function) emit(instruction flat.Instruction) { f.code.Body = append(f.code.Body, instruction) }

// finish adds the function to the unit.
func (f *function) finish() *flat.Function {
	// A return statement gives a result its value, unless a name or a recovered panic leaves it zero.
	var start []flat.Instruction
	for i, result := range f.code.Results {
		if f.exit != nil || f.code.Defers || f.results[i].Name() != "" {
			start = append(start, flat.Assign{To: result.Operand(), Value: zero(result.Type)})
		}
	}
	f.code.Body = append(start, f.code.Body...)
	f.functions = append(f.functions, f.code)
	return f.code
}

// declare brings v into being with a value. Where that can happen more than once in
// a call, closures and pointers must each keep the variable that they were made with.
func (f *function) declare(v *types.Var, value operand) {
	variable := &flat.Variable{Type: f.variableType(v), Repeated: f.mayRepeat()}
	f.variables[v] = variable.Operand()
	f.move(variable.Operand(), value)
	f.code.Body = slices.Insert(f.code.Body, len(f.code.Body)-1, flat.Instruction(flat.Declare{Variable: variable}))
}

// variable returns v as a place, capturing it if it belongs to an outer function.
func (f *function) variable(v *types.Var) operand {
	if typekey.IsGlobal(v) {
		return f.global(v)
	}
	if _, ok := f.variables[v]; !ok {
		outside := f.outer.variable(v)
		f.captured = append(f.captured, outside)
		f.variables[v] = flat.PointeeOf(addVariable(&f.code.Captured, reflect.PointerTo(outside.Type)))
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
	f.pos = inner.code.Compiled.Pos
	if len(inner.captured) > 120 {
		f.refuse("a function literal that uses more than 120 outer variables is not supported; gather them in a struct")
	}
	addresses := make([]operand, len(inner.captured))
	for i, v := range inner.captured {
		addresses[i] = f.addressOf(v)
	}
	fn := inner.finish().Compiled
	return f.compute(fn.Type, flat.Closure{Function: fn, Captured: addresses})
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
		f.code.Compiled.Copies = f.host.Track(closure)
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
		if r.Type == nil {
			results[i] = zero(anyType)
		}
	}
	f.pos = f.plan.Result.Pos()
	f.invoke(reflect.MakeFunc(reflect.FuncOf(flat.Types(results), nil, false), func(args []reflect.Value) []reflect.Value {
		program.OnResult(args)
		return nil
	}), results...)
}

// Package lower rewrites checked Go in the form that package flat describes, and
// has a back end turn each function into code. Each file removes one part of the
// language: generics.go type parameters, loops.go loops, and so on.
//
// What outlives a cell is kept in slots.
package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"io"
	"maps"
	"reflect"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/fast"
	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
	"github.com/phylonb/phylonb/kernel/internal/reference"
)

// A Host adapts compiled packages to one notebook.
type Host interface {
	// Symbol returns what cells get for a function, variable or method (named
	// "Type.Method", receiver first) whose usual value is standard.
	Symbol(path, name string, standard reflect.Value) reflect.Value
	// Stderr is where the built-ins print and println write.
	Stderr() io.Writer
	// Dropped is told of each error, other than nil, that such a call returns.
	Dropped(call *check.Dropped, err error)
	// Track returns what is to watch the values of a function that is being compiled.
	Track(*check.Closure) *machine.Copies
}

// A Compiler lowers the cells of one notebook.
type Compiler struct {
	machine   *machine.Machine
	host      Host
	fast      bool
	slots     slotTable
	forged    map[string]reflect.Type // by typekey.Full
	latest    map[string]reflect.Type // the current version of each declared type, by typekey.Layout
	generics  map[*types.Func]source
	instances map[*slot]instance
	owners    map[*types.TypeName]string // see substitution
}

// New returns a compiler whose programs run on m. Unless it is fast, it leaves all the work to yaegi.
func New(m *machine.Machine, host Host, fast bool) *Compiler {
	return &Compiler{
		machine: m, host: host, fast: fast && abi.Works(), slots: slotTable{}, owners: map[*types.TypeName]string{},
		forged: map[string]reflect.Type{}, latest: map[string]reflect.Type{},
		generics: map[*types.Func]source{}, instances: map[*slot]instance{},
	}
}

// A Program is a compiled cell.
type Program struct {
	// Run executes the cell's statements. It must be called within a machine run.
	Run func()

	// OnDeclare is told of each top-level variable as it gets its value.
	OnDeclare func(*types.Var)
	// OnResult is given the values of the cell's last expression.
	OnResult func([]reflect.Value)
}

// Unsupported is the error for valid Go that cells cannot run.
type Unsupported struct {
	Pos     token.Pos
	Message string
}

func (u *Unsupported) Error() string { return u.Message }

// A unit is the lowering of one cell in progress. It changes the Compiler only
// when all has gone well.
type unit struct {
	*Compiler
	plan    *check.Plan
	program *Program
	pos     token.Pos // of what is being lowered, for errors

	constants map[any]operand
	functions []*flat.Function
	installs  map[*slot]*machine.Function
	pending   []func() // instances of generics that remain to be lowered

	types        typeBuilder
	newInstances map[*slot]instance
}

// Compile lowers a checked cell and makes its functions the current ones.
func (c *Compiler) Compile(plan *check.Plan) (program *Program, err error) {
	u := &unit{
		Compiler: c, plan: plan, program: &Program{},
		constants: map[any]operand{},
		installs:  map[*slot]*machine.Function{}, newInstances: map[*slot]instance{},
		types: typeBuilder{known: map[types.Type]reflect.Type{}, forged: map[string]reflect.Type{}, latest: map[string]reflect.Type{}},
	}
	defer func() {
		switch p := recover().(type) {
		case nil:
		case *Unsupported:
			err = p
		default:
			err = u.beyondReach(p)
		}
	}()
	main := u.lowerAll()
	if err := u.define(main); err != nil {
		return nil, u.beyondReach(err)
	}
	maps.Copy(c.forged, u.types.forged)
	maps.Copy(c.instances, u.newInstances)
	for s, fn := range u.installs {
		s.install(fn)
	}
	u.retag()
	u.program.Run = main.Compiled.Bind(nil).Interface().(func())
	return u.program, nil
}

func (u *unit) lowerAll() *flat.Function {
	info := u.plan.Info
	var plain []source
	for _, decl := range u.plan.Functions {
		s := source{decl, info}
		if signature := s.object().Signature(); signature.TypeParams().Len()+signature.RecvTypeParams().Len() > 0 {
			u.generics[s.object()] = s
		} else if decl.Name.Name != "_" {
			plain = append(plain, s)
		}
	}
	for _, decl := range u.plan.Definitions {
		u.noteType(decl)
	}
	for _, s := range plain {
		u.lowerDeclaration(s, nil, u.slotOf(s.object()))
	}
	f := u.newFunction("", token.NoPos, types.NewSignatureType(nil, nil, nil, nil, nil, false), info, nil)
	f.cell()
	main := f.finish()
	for len(u.pending) > 0 {
		next := u.pending[0]
		u.pending = u.pending[1:]
		next()
	}
	return main
}

// define gives each function its code. yaegi runs the cell's own statements, which
// are run once, unless they loop. It also runs whatever the fast back end cannot.
func (u *unit) define(statements *flat.Function) error {
	var interpreted []*flat.Function
	for _, fn := range u.functions {
		repeats := fn != statements || fn.Loops
		if !u.fast || !repeats || !fast.Define(fn) {
			interpreted = append(interpreted, fn)
		}
	}
	return reference.Define(interpreted)
}

// refuse abandons the cell. The message names the limit and a way round it.
func (u *unit) refuse(format string, args ...any) {
	panic(&Unsupported{u.pos, fmt.Sprintf(format, args...)})
}

func (u *unit) beyondReach(cause any) error {
	return &Unsupported{u.pos, Fault(cause)}
}

// Fault words a failure that is phylonb's own and not the user's.
func Fault(cause any) string {
	return fmt.Sprintf("this code is not supported, through a fault in phylonb (%v); try writing it in simpler steps, and please report it", cause)
}

// A source is a function declaration with the types that the checker found in it.
type source struct {
	decl *ast.FuncDecl
	info *check.Info
}

func (s source) object() *types.Func { return s.info.Defs[s.decl.Name].(*types.Func) }

func (u *unit) lowerDeclaration(s source, arguments *substitution, into *slot) {
	u.pos = s.decl.Pos()
	if s.decl.Body == nil {
		u.refuse("a function without a body is not supported; give %s one", s.decl.Name.Name)
	}
	f := u.newFunction(check.FunctionName(s.decl), s.decl.Name.Pos(), s.object().Signature(), s.info, arguments)
	f.track(s.decl)
	f.body(s.decl.Body)
	u.installs[into] = f.finish().Compiled
}

// Package fast runs flat functions without reflection, as threaded code.
//
// Each instruction becomes one or a few steps. A step is a small Go closure that
// knows the offsets of its operands in the frame and the step that follows it:
//
//	func(f *frame) step { *at[int](f, to) = *at[int](f, x) + *at[int](f, y); return next }
//
// Variables, temporaries and constants all lie unboxed in the frame. A variable
// whose address is taken lies on the heap, and the frame points to it. Steps are
// written once, as generic functions, and the Go compiler makes a copy for each type.
//
// A step handles the usual case. Where something is wrong, such as a slice bound, it
// goes on to a step that calls the same function as package reference would, so the
// two panic alike.
//
// Small functions that make steps are marked go:noinline. If one were inlined, the
// compiler would copy its closure without inlining the calls in that, such as at.
package fast

import (
	"go/token"
	"reflect"
	"slices"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

type (
	frame  = machine.Frame
	step   = machine.Step
	offset = uintptr // from the start of a frame

	// A link makes a step, once the step after it has been made.
	link func(next step) step
)

// at returns the variable at an offset.
func at[T any](f *frame, o offset) *T { return (*T)(unsafe.Add(unsafe.Pointer(f), o)) }

// address returns where the variable at an offset is.
func address(f *frame, o offset) unsafe.Pointer { return unsafe.Add(unsafe.Pointer(f), o) }

// A compiler translates one function.
type compiler struct {
	function *flat.Function
	layout   *machine.Layout
	links    []link

	variables map[*flat.Variable]offset
	constants map[any]offset
	scratch   map[reflect.Type][]offset // serve one instruction, and are then used again
	taken     map[reflect.Type]int

	labels map[*flat.Label]*target
	checks []flat.Check // that no step has made yet
	quiet  bool         // the present instruction may run before those checks
}

// A target is the step at a label.
type target struct {
	step   step
	passed bool // by the compiler, so that a jump to it goes backwards
	bound  *bound
}

// uncovered abandons a function that only package reference can run.
type uncovered struct{}

// Define gives fn its code, unless it does something that this package does not cover.
func Define(fn *flat.Function) (covered bool) {
	defer func() {
		if p := recover(); p != nil && p != (uncovered{}) {
			panic(p)
		}
	}()
	c := &compiler{
		function: fn, layout: machine.NewLayout(fn.Compiled.Type),
		variables: map[*flat.Variable]offset{}, constants: map[any]offset{},
		scratch: map[reflect.Type][]offset{}, taken: map[reflect.Type]int{}, labels: map[*flat.Label]*target{},
	}
	c.enter()
	c.body()
	fn.Compiled.Define(machine.Code{Start: chain(c.links)(nil), Layout: c.layout, LocalSize: fn.LocalSize(), Direct: true})
	return true
}

// enter places the variables that a call starts with, and moves those that escape to the heap.
func (c *compiler) enter() {
	for _, v := range c.function.Captured {
		c.variables[v] = c.layout.Captured()
	}
	receive := func(v *flat.Variable, from offset) {
		if !v.Escapes {
			c.variables[v] = from
			return
		}
		c.declare(v)
		c.store(v.Operand(), from)
	}
	receive(c.function.Frame, machine.Self)
	for i, v := range c.function.Parameters {
		receive(v, c.layout.Parameters[i].Offset)
	}
	for i, v := range c.function.Results {
		if v.Escapes {
			c.declare(v)
		} else {
			c.variables[v] = c.layout.Results[i].Offset
		}
	}
}

// body compiles the instructions, and then what follows a return.
func (c *compiler) body() {
	end := new(flat.Label)
	if c.function.Defers {
		body := c.aside(func() { c.instructions(end) })
		c.emit(func(next step) step { return deferring(body(nil), next) })
	} else {
		c.instructions(end)
	}
	for i, v := range c.function.Results {
		if v.Escapes {
			c.load(c.layout.Results[i].Offset, v.Operand())
		}
	}
}

//go:noinline
func deferring(body, next step) step {
	return func(f *frame) step {
		f.CheckStack()
		f.Deferring(func() { f.RunFrom(body) })
		return next
	}
}

func (c *compiler) instructions(end *flat.Label) {
	for rest := c.function.Body; len(rest) > 0; {
		clear(c.taken)
		c.quiet = c.isQuiet(rest[0])
		if n := c.fuse(rest); n > 0 {
			rest = rest[n:]
			continue
		}
		c.instruction(rest[0], end)
		rest = rest[1:]
	}
	c.quiet = false
	c.place(end)
}

func (c *compiler) instruction(instruction flat.Instruction, end *flat.Label) {
	switch in := instruction.(type) {
	case flat.Declare:
		c.declare(in.Variable)
	case flat.Assign:
		c.assign(in.To, in.Value)
	case flat.Call:
		c.call(in)
	case *flat.Label:
		c.place(in)
	case flat.Jump:
		c.jump(in.To, token.NoPos)
	case flat.Branch:
		c.branch(in)
	case flat.Return:
		c.jump(end, token.NoPos)
	case flat.Poll:
		c.emit(func(next step) step { return poll(in.Pos, &next) })
	case flat.Check:
		c.checks = append(c.checks, in)
	}
}

// emit adds a step.
func (c *compiler) emit(l link) {
	if !c.quiet {
		c.makeChecks(len(c.checks))
	}
	c.emitQuietly(l)
}

// emitQuietly adds a step that writes only a scratch variable, and so may come before waiting checks.
func (c *compiler) emitQuietly(l link) { c.links = append(c.links, l) }

// chain makes the steps from the last to the first, so that each can hold the next.
func chain(links []link) link {
	return func(next step) step {
		for _, l := range slices.Backward(links) {
			next = l(next)
		}
		return next
	}
}

// aside returns the steps that compile emits, and leaves them out of the sequence.
func (c *compiler) aside(compile func()) link {
	c.makeChecks(len(c.checks))
	start := len(c.links)
	compile()
	links := slices.Clone(c.links[start:])
	c.links = c.links[:start]
	return chain(links)
}

func (c *compiler) target(l *flat.Label) *target {
	if c.labels[l] == nil {
		c.labels[l] = new(target)
	}
	return c.labels[l]
}

// place costs no step, and nor does a jump forwards.
func (c *compiler) place(l *flat.Label) {
	t := c.target(l)
	t.passed = true
	c.emit(func(next step) step {
		t.step = next
		return next
	})
}

func (c *compiler) jump(l *flat.Label, pos token.Pos) {
	if t := c.target(l); t.passed {
		c.emit(func(step) step { return poll(pos, &t.step) })
	} else {
		c.emit(func(step) step { return t.step })
	}
}

// poll takes the next step by address, since the head of a loop is made after its end.
//
//go:noinline
func poll(pos token.Pos, next *step) step {
	stop := stopping(pos, next)
	return func(f *frame) step {
		if f.Stopping() {
			return stop
		}
		return *next
	}
}

func stopping(pos token.Pos, next *step) step {
	return func(f *frame) step {
		if pos.IsValid() {
			f.Pos = pos
		}
		f.Poll()
		return *next
	}
}

func (c *compiler) branch(b flat.Branch) {
	test, t := c.condition(b.If), c.target(b.To)
	c.emit(func(next step) step {
		if b.When {
			return test(t.step, next)
		}
		return test(next, t.step)
	})
}

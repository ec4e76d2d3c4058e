package machine

import (
	"reflect"
	"runtime"
	"sync"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
	"github.com/phylonb/phylonb/phylo"
)

//go:generate go run ./generate

// A Gate turns closures of one signature into Go functions, which compiled code
// can call, and finds the closure again behind such a function.
//
// If the arguments fit a few registers, the function is made by an adapter that was
// compiled for arguments of that shape. If not, it is made by reflect.MakeFunc.
type Gate struct {
	signature           reflect.Type
	parameters, results []abi.Value
	takesReceiver       bool // its first argument is not one of the parameters

	adapter func(*Closure) abi.Func // nil if there is none
	in, out abi.Transfer
	shell   abi.Shell   // a sample of what adapter returns
	literal abi.Literal // finds the closure in what adapter or reflectedBody returns
	made    abi.Literal // finds the latter in what reflect.MakeFunc returns
}

// NewGate returns the gate for a signature. Unless it is direct, it uses no adapter.
func NewGate(signature reflect.Type, direct bool) *Gate {
	layout := NewLayout(signature)
	g := &Gate{signature: signature, parameters: layout.Parameters, results: layout.Results}
	if direct {
		g.chooseAdapter()
	}
	if g.adapter == nil {
		sample := new(Closure)
		g.made = madeFunctions()
		g.literal = abi.LiteralOf(abi.FuncOf(reflect.ValueOf(reflectedBody(sample))), unsafe.Pointer(sample))
	}
	return g
}

func (g *Gate) chooseAdapter() {
	if g.findAdapter(); g.adapter == nil {
		return
	}
	sample := new(Closure)
	fn, fits := g.adapter(sample), false
	g.literal = abi.LiteralOf(fn, unsafe.Pointer(sample))
	if g.shell, fits = g.literal.Shell(fn); !fits {
		g.adapter = nil
	}
}

func (g *Gate) findAdapter() {
	out, fits := abi.Return(g.results)
	if !fits {
		return
	}
	g.out = out
	if len(g.parameters) == 1 && !g.takesReceiver {
		if g.adapter = adapterForValue(g.parameters[0].Type); g.adapter != nil {
			g.in.Add(g.parameters[0].Offset, abi.Value{Type: g.parameters[0].Type})
			return
		}
	}
	if shape, in, ok := abi.Receive(g.parameters, g.takesReceiver); ok {
		g.adapter, g.in = adapterForShape(shape), in
	}
}

// adapterForValue has the large values that phylo passes to the user's functions.
func adapterForValue(t reflect.Type) func(*Closure) abi.Func {
	switch t {
	case reflect.TypeFor[phylo.Pair]():
		return adapt[phylo.Pair]
	case reflect.TypeFor[phylo.Node]():
		return adapt[phylo.Node]
	}
	return nil
}

// adapt makes a function of c, for a signature whose arguments Go passes as it passes one A.
// The function captures nothing but c, so that it fits an abi.Shell.
//
//go:noinline
func adapt[A any](c *Closure) abi.Func {
	fn := func(arguments A) (_, _, _, _, _ uintptr, _, _ float64) {
		var r abi.Results
		c.callInRegisters(unsafe.Pointer(&arguments), &r)
		runtime.KeepAlive(&r)
		return r.I0, r.I1, r.I2, r.I3, r.I4, r.F0, r.F1
	}
	return *(*abi.Func)(unsafe.Pointer(&fn))
}

// reflectedBody is not inlined, so that all that it returns have the same code.
//
//go:noinline
func reflectedBody(c *Closure) func(values) values {
	return func(args values) values { return c.callByReflection(args) }
}

func (g *Gate) wrap(c *Closure) abi.Func {
	if g.adapter != nil {
		c.shell = g.shell
		return g.literal.Place(&c.shell, unsafe.Pointer(c))
	}
	return abi.FuncOf(reflect.MakeFunc(g.signature, reflectedBody(c)))
}

// Closure returns the closure behind fn, or nil if no gate like g made fn.
func (g *Gate) Closure(fn abi.Func) *Closure {
	if g.adapter == nil {
		fn = g.made.Captured(fn)
	}
	return (*Closure)(g.literal.Captured(fn))
}

// madeFunctions finds the function that was given to reflect.MakeFunc in what that returned.
var madeFunctions = sync.OnceValue(func() abi.Literal {
	body := func(values) values { return nil }
	return abi.LiteralOf(abi.FuncOf(reflect.MakeFunc(reflect.TypeFor[func()](), body)), abi.FuncOf(reflect.ValueOf(body)))
})

// Unwrap returns the function that fn was made from by reflect.MakeFunc.
// Calling that directly saves copying the arguments into registers and out
// again, and more than two kilobytes of stack.
func Unwrap(fn reflect.Value) func([]reflect.Value) []reflect.Value {
	if body := madeFunctions().Captured(abi.FuncOf(fn)); body != nil {
		return *(*func(values) values)(unsafe.Pointer(&body))
	}
	return fn.Call
}

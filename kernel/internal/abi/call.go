package abi

import "unsafe"

// stackArguments is passed on the stack, where a callee finds its own at the start.
type stackArguments [24]uintptr

// A Call calls functions of one signature, with arguments and results at fixed offsets from a base.
type Call struct {
	arguments [integerRegisters + floatRegisters]uintptr // the offset that each register is loaded from
	stack     []block
	pointers  []move // among the results
	results   Transfer
	few       bool // four integers and two floats hold all that goes in, and all that comes out
}

// NewCall returns nil if the arguments are too many, or the results do not fit in registers.
// The call may read the rest of each argument's last word, and the first word at the base.
func NewCall(arguments, results []Value) *Call {
	in, inFits := assign(arguments)
	out, outFits := assign(results)
	inFits = inFits && in.spill <= unsafe.Sizeof(Registers{}) && in.stackSize <= unsafe.Sizeof(stackArguments{})
	if !inFits || !outFits || len(out.stack) > 0 {
		return nil
	}
	c := &Call{stack: in.stack, few: in.isFew() && out.isFew()}
	in.each(integerRegisters, func(register uintptr, p part) { c.arguments[register/WordSize] = p.offset })
	out.each(integerRegisters, func(register uintptr, p part) {
		if p.pointer {
			c.pointers = append(c.pointers, move{p.offset, register})
		} else {
			c.results.addPart(move{p.offset, register}, p)
		}
	})
	return c
}

func (a assignment) isFew() bool {
	return len(a.integers) <= 4 && len(a.floats) <= 2 && a.spill <= 6*WordSize && a.stack == nil
}

// Do calls fn.
//
// The collector does not see pointers among Registers. Those in the arguments are
// safe because base still holds them. Those in the results are stored before any
// other function is called, and a goroutine that is halted between two calls has
// all the words of its latest frame treated as pointers.
//
//go:norace
//go:nocheckptr
func (c *Call) Do(fn Func, base unsafe.Pointer) {
	type few = func(i0, i1, i2, i3 uintptr, f0, f1 float64) (_, _, _, _ uintptr, _, _ float64)
	var out Registers
	if at := &c.arguments; c.few {
		out.I0, out.I1, out.I2, out.I3, out.F0, out.F1 = (*(*few)(unsafe.Pointer(&fn)))(
			word(base, at[0]), word(base, at[1]), word(base, at[2]), word(base, at[3]), float(base, at[9]), float(base, at[10]))
	} else {
		var stack stackArguments
		for _, b := range c.stack {
			b.typ.Move(unsafe.Add(unsafe.Pointer(&stack), b.to), unsafe.Add(base, b.from))
		}
		out = (*(*func(Registers, stackArguments) Registers)(unsafe.Pointer(&fn)))(Registers{
			word(base, at[0]), word(base, at[1]), word(base, at[2]), word(base, at[3]), word(base, at[4]),
			word(base, at[5]), word(base, at[6]), word(base, at[7]), word(base, at[8]),
			float(base, at[9]), float(base, at[10]), float(base, at[11]), float(base, at[12]),
		}, stack)
	}
	for _, m := range c.pointers {
		*(*unsafe.Pointer)(unsafe.Add(base, m.to)) = *(*unsafe.Pointer)(unsafe.Add(unsafe.Pointer(&out), m.from))
	}
	if c.results.IsWords() {
		c.results.CopyWords(base, unsafe.Pointer(&out))
	} else {
		c.results.Copy(base, unsafe.Pointer(&out))
	}
}

func word(base unsafe.Pointer, offset uintptr) uintptr { return *(*uintptr)(unsafe.Add(base, offset)) }

func float(base unsafe.Pointer, offset uintptr) float64 { return *(*float64)(unsafe.Add(base, offset)) }

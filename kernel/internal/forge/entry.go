package forge

import (
	"errors"
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// A method table holds addresses of code, and a function made at run time is a
// closure. The assembly files bridge the two with numbered entry points: entry
// i loads closures[i] as the closure context and jumps to it, leaving the
// arguments where they are.

const entryCount = 1 << 15

var (
	closures    [entryCount + 1]abi.Func // numbered from 1
	entriesUsed atomic.Int32
)

// entryAddress returns the code of entry i.
func entryAddress(i int) unsafe.Pointer

// entryPoint returns the offset of code that acts as the method m with the given receiver.
func entryPoint(receiver reflect.Type, m Method) (int32, error) {
	i := int(entriesUsed.Add(1))
	if i > entryCount {
		return 0, errors.New("declaring this many methods in one kernel is not supported; restart the kernel")
	}
	t := WithReceiver(receiver, m.Signature)
	if m.Direct != nil {
		closures[i] = m.Direct(t)
	}
	if closures[i] == nil {
		closures[i] = abi.FuncOf(reflect.MakeFunc(t, m.Call))
	}
	return addReflectOff(entryAddress(i)), nil
}

var forgedMethods sync.Map // reflect.Type to map[string]Method

// CallMethod calls the named method of args[0], which is not an interface. It
// reaches the unexported methods of forged types too. The rest of a variadic
// call is given as one slice.
func CallMethod(name string, args []reflect.Value) []reflect.Value {
	if methods, ok := forgedMethods.Load(args[0].Type()); ok {
		return methods.(map[string]Method)[name].Call(args)
	}
	return Apply(args[0].MethodByName(name), args[1:])
}

// Apply calls fn with arguments as reflect.MakeFunc delivers them: the rest of
// a variadic call is one slice.
func Apply(fn reflect.Value, args []reflect.Value) []reflect.Value {
	if fn.Type().IsVariadic() {
		return fn.CallSlice(args)
	}
	return fn.Call(args)
}

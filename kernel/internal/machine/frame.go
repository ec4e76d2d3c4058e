package machine

import (
	"fmt"
	"go/token"
	"reflect"
	"runtime"
)

// A Function is a function of the user's.
type Function struct {
	Machine *Machine
	Name    string
	Pos     token.Pos
	Type    reflect.Type
	Copies  *Copies // nil if they are not watched

	// Body is the interpreted code. It takes the *Frame, the captured variables,
	// the arguments and a pointer to each result, and returns nothing.
	Body func([]reflect.Value) []reflect.Value
}

// Bind returns the function as a Go value that holds the captured variables.
func (fn *Function) Bind(captured []reflect.Value) reflect.Value {
	token := fn.Copies.newToken()
	return reflect.MakeFunc(fn.Type, func(args []reflect.Value) []reflect.Value {
		results := fn.call(captured, args)
		runtime.KeepAlive(token)
		return results
	})
}

// A Frame is one call of a Function.
type Frame struct {
	// At points to the body's variable that holds the position it has reached.
	At *token.Pos

	function   *Function
	thread     *thread
	caller     *Frame
	deferredBy *Frame // the frame whose panic this one may recover
	deferred   []func()
	panicking  *raised
}

func (f *Frame) call() Call {
	if f.At == nil || !f.At.IsValid() {
		return Call{f.function.Name, f.function.Pos}
	}
	return Call{f.function.Name, *f.At}
}

// raised is a panic on its way up, with the stack that it started from.
type raised struct {
	value   any
	stack   []Call
	isError bool // it is to be reported as an ordinary error
}

// Format makes the panic read as its value to compiled code that recovers it.
func (p *raised) Format(s fmt.State, verb rune) {
	_, _ = fmt.Fprintf(s, fmt.FormatString(s, verb), p.value)
}

func (fn *Function) call(captured, args []reflect.Value) []reflect.Value {
	t := fn.Machine.thread()
	f := &Frame{function: fn, thread: t, caller: t.top, deferredBy: t.deferring}
	t.top, t.deferring = f, nil
	if f.isOutermostCallback() {
		fn.Machine.threads.Store(currentGoroutine(), t)
	}
	defer f.leave()
	t.poll()
	t.checkStack()
	fn.Copies.called()

	results := make([]reflect.Value, fn.Type.NumOut())
	in := make([]reflect.Value, 0, 1+len(captured)+len(args)+len(results))
	in = append(append(append(in, reflect.ValueOf(f)), captured...), args...)
	for i := range results {
		pointer := reflect.New(fn.Type.Out(i))
		in, results[i] = append(in, pointer), pointer.Elem()
	}
	f.panicking = t.protect(func() { fn.Body(in) })
	f.runDeferred()
	if f.panicking != nil {
		f.raise()
	}
	return results
}

// isOutermostCallback reports whether only compiled code lies below the frame,
// on a goroutine that compiled code started.
func (f *Frame) isOutermostCallback() bool { return f.caller == nil && !f.thread.started }

func (f *Frame) raise() {
	if !f.isOutermostCallback() {
		panic(f.panicking)
	}
	// Nothing below may recover, and then the panic would end the kernel.
	f.thread.report(f.panicking)
	runtime.Goexit()
}

// leave pops the frame. Deferred calls remain only if the goroutine is exiting.
func (f *Frame) leave() {
	defer func() {
		f.thread.top = f.caller
		if f.isOutermostCallback() {
			f.function.Machine.threads.Delete(currentGoroutine())
		}
	}()
	if len(f.deferred) > 0 && !f.thread.aborted {
		f.panicking = nil
		f.runDeferred()
		if f.panicking != nil {
			f.thread.report(f.panicking)
		}
	}
}

func (f *Frame) runDeferred() {
	for len(f.deferred) > 0 {
		last := len(f.deferred) - 1
		call := f.deferred[last]
		f.deferred = f.deferred[:last]
		f.thread.deferring = f
		if p := f.thread.protect(call); p != nil {
			f.panicking = p
		}
		f.thread.deferring = nil
	}
}

// Recover is the built-in recover, called from f. If f deferred the call, it
// does nothing while f has a panic of its own.
func Recover(f *Frame) any {
	if f.panicking != nil || f.deferredBy == nil || f.deferredBy.panicking == nil {
		return nil
	}
	value := f.deferredBy.panicking.value
	f.deferredBy.panicking = nil
	return value
}

// Stop ends the cell if err, which it never looks at, is not nil.
func Stop(f *Frame, err error) {
	if err != nil {
		f.thread.abort(&Failure{Cause: Stopped, Message: fmt.Sprint(err)})
	}
}

// Must returns phylo.Must as a function of type t, which rejects an error.
func Must(t reflect.Type) reflect.Value {
	return reflect.MakeFunc(t, func(a values) values {
		if err, failed := a[1].Interface().(error); failed {
			Reject(err)
		}
		return a[:1]
	})
}

// A Later is a call that is deferred, or started on a goroutine.
type Later struct {
	Operands []reflect.Type // of the function and its arguments
	Spread   bool           // the last argument is the whole variadic slice

	// Observe, unless it is nil, is given the call's results.
	Observe func([]reflect.Value)
}

// Defer returns func(*Frame, fn, args...), which defers a call of fn.
func Defer(l Later) reflect.Value {
	return l.scheduler(func(f *Frame, call func()) { f.deferred = append(f.deferred, call) })
}

// Go is like Defer, but starts the call on a new goroutine.
func Go(l Later) reflect.Value {
	return l.scheduler(func(f *Frame, call func()) { f.thread.run.start(call, false) })
}

func (l Later) scheduler(schedule func(*Frame, func())) reflect.Value {
	return operation(append(list{FrameType}, l.Operands...), nil, func(a values) values {
		schedule(frameOf(a[0]), func() {
			var results values
			switch {
			case a[1].IsNil():
				panic(errNilPointer)
			case l.Spread:
				results = a[1].CallSlice(a[2:])
			default:
				results = a[1].Call(a[2:])
			}
			if l.Observe != nil {
				l.Observe(results)
			}
		})
		return nil
	})
}

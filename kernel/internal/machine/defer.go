package machine

import (
	"fmt"
	"reflect"
)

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

// Deferring runs the body of f's function, and then the calls that it has deferred.
func (f *Frame) Deferring(body func()) {
	defer f.exiting()
	f.panicking = f.thread.protect(body)
	f.runDeferred()
	raise(f.panicking)
}

// Defer has call made, and given f, when f's function returns.
func (f *Frame) Defer(call func(*Frame)) { f.deferred = append(f.deferred, call) }

// CallDeferred is [Frame.Call] for a closure that f has deferred, which may recover f's panic.
func (f *Frame) CallDeferred(c *Closure, p *Passage) {
	callee := f.thread.entered(c.Push(f))
	f.Call(nil, nil, callee, p)
	callee.deferredBy = nil
}

// exiting makes the deferred calls that remain, which they do only if the goroutine is exiting.
func (f *Frame) exiting() {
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
		f.deferred[last], f.deferred = nil, f.deferred[:last]
		f.thread.deferring = f
		if p := f.thread.protect(func() { call(f) }); p != nil {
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
	return l.scheduler(func(f *Frame, call func()) { f.Defer(func(*Frame) { call() }) })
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

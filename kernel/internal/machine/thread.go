package machine

import (
	"fmt"
	"runtime"
	"unsafe"
)

// goroutine mirrors the start of the runtime's record of a goroutine. Its
// address tells goroutines apart, which a function that compiled code calls
// back has no other way to do.
type goroutine struct {
	_, stackTop uintptr
}

func currentGoroutine() *goroutine

// stackLimit is a quarter of what would make the runtime end the process.
const stackLimit = 250 << 20

// A thread is the state of one goroutine that runs the user's code.
type thread struct {
	run     *Run
	top     *Frame
	started bool // by the machine, and not by compiled code
	main    bool

	deferring *Frame // whose deferred function is about to be entered
	aborted   bool   // deferred functions are skipped
	unwinding bool
	grace     int // polls left to deferred functions after an interrupt
}

// thread returns the calling goroutine's thread, or a new one for a goroutine
// that compiled code started.
func (m *Machine) thread() *thread {
	if t, ok := m.threads.Load(currentGoroutine()); ok {
		return t.(*thread)
	}
	if r := m.current.Load(); r != nil {
		return &thread{run: r}
	}
	return &thread{run: m.idle}
}

// start runs body on a new goroutine and returns a channel that closes when it ends.
func (r *Run) start(body func(), main bool) <-chan struct{} {
	done := make(chan struct{})
	r.goroutines.Add(1)
	go func() {
		defer close(done)
		defer r.ended()
		r.adopt(body, main)
	}()
	return done
}

// ended counts a goroutine out. If the cell's own has called runtime.Goexit, the
// run goes on with the others, as a program does, and fails when none is left.
func (r *Run) ended() {
	if r.goroutines.Add(-1) == 0 && !r.returned.Load() && !r.stopping.Load() {
		r.fail(&Failure{Cause: Stopped, Message: "no goroutines (main called runtime.Goexit) - deadlock!"})
	}
}

// adopt runs body on the calling goroutine, which is new, as part of the run.
func (r *Run) adopt(body func(), main bool) {
	t := &thread{run: r, started: true, main: main}
	r.machine.threads.Store(currentGoroutine(), t)
	defer r.machine.threads.Delete(currentGoroutine())
	if p := t.protect(body); p != nil {
		t.report(p)
	}
}

// Guard prepares body for a library that will call it on a new goroutine, which
// then counts as started by the calling goroutine's run.
func (m *Machine) Guard(body func()) func() {
	r := m.thread().run
	return func() { r.adopt(body, false) }
}

// protect calls body and returns its panic, if any. Ending each panic here, and
// raising it anew, keeps the unwinding of deep stacks linear in their depth.
func (t *thread) protect(body func()) (p *raised) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case *raised:
			if p = value; p.stack == nil {
				p.stack = t.stack()
			}
		default:
			p = &raised{value: value, stack: t.stack()}
		}
	}()
	body()
	return nil
}

func (t *thread) report(p *raised) {
	f := &Failure{Cause: Panicked, Message: fmt.Sprint(p.value), Stack: p.stack, InGoroutine: !t.main}
	if p.isError {
		f.Cause = Stopped
	}
	t.run.fail(f)
}

// maxCalls bounds a recorded stack.
const maxCalls = 100

func (t *thread) stack() []Call {
	var calls []Call
	for f := t.top; f != nil && len(calls) < maxCalls; f = f.caller {
		calls = append(calls, f.call())
	}
	return calls
}

// abort fails the run and ends the goroutine in a way that nothing can recover.
func (t *thread) abort(f *Failure) {
	t.aborted, f.Stack, f.InGoroutine = true, t.stack(), !t.main
	t.run.fail(f)
	runtime.Goexit()
}

// poll ends the goroutine if its run has been stopped. Deferred functions then
// get a short while to unlock and close things.
func (t *thread) poll() {
	if !t.run.stopping.Load() {
		return
	}
	if t.grace > 0 {
		t.grace--
		return
	}
	t.unwind()
}

func (t *thread) unwind() {
	if !t.unwinding {
		t.unwinding, t.grace = true, 10_000
		if t.main {
			t.run.stoppedAt.Store(new(t.stack()))
		}
	}
	runtime.Goexit()
}

func (t *thread) checkStack() {
	var here byte
	if currentGoroutine().stackTop-uintptr(unsafe.Pointer(&here)) > stackLimit {
		t.abort(&Failure{Cause: Overflowed})
	}
}

package machine

import (
	"fmt"
	"runtime"
	"unsafe"
)

// stackLimit is a quarter of what would make the runtime end the process.
const stackLimit = 250 << 20

// A thread is the state of one goroutine that runs the user's code.
type thread struct {
	goroutine *goroutine
	run       *Run
	top       *Frame
	main      bool

	deferring *Frame // whose deferred function is about to be entered
	aborted   bool   // deferred functions are skipped
	unwinding bool
	grace     int // polls left to deferred functions after an interrupt

	root      Frame
	pools     [32]pool // by the function's number
	displaced map[*Function]*Frame
}

func newThread(r *Run) *thread {
	t := &thread{run: r}
	t.top, t.root = &t.root, Frame{thread: t, run: r}
	return t
}

// thread returns the calling goroutine's thread, or a new one for a goroutine
// that compiled code started.
func (m *Machine) thread() *thread {
	if t := m.threads.find(currentGoroutine()); t != nil {
		return t
	}
	return newThread(m.running())
}

func (m *Machine) running() *Run {
	if r := m.current.Load(); r != nil {
		return r
	}
	return m.idle
}

// callback runs body, which calls a function of the user's on behalf of compiled code.
func (m *Machine) callback(body func(*thread)) {
	t := m.threads.find(currentGoroutine())
	if t == nil {
		m.running().visit(body)
	} else {
		raise(t.protect(func() { body(t) }))
	}
}

// visit is callback on a goroutine that compiled code started.
func (r *Run) visit(body func(*thread)) {
	g := currentGoroutine()
	spare := &r.visitors[g.hash()%len(r.visitors)]
	t := spare.Swap(nil)
	if t == nil {
		t = newThread(r)
		r.machine.concurrent.Store(true)
	}
	if !t.host(func() { body(t) }) {
		runtime.Goexit() // Nothing below may recover, and then a panic would end the kernel.
	}
	if !r.finished.Load() {
		spare.Store(t)
	}
}

// host runs body with t as the calling goroutine's thread. It reports a panic, and then returns false.
func (t *thread) host(body func()) (returned bool) {
	t.goroutine = currentGoroutine()
	t.run.machine.threads.add(t)
	defer t.run.machine.threads.remove(t)
	p := t.protect(body)
	if p != nil {
		t.report(p)
	}
	return p == nil
}

// start runs body on a new goroutine and returns a channel that closes when it ends.
func (r *Run) start(body func(), main bool) <-chan struct{} {
	done := make(chan struct{})
	r.goroutines.Add(1)
	if !main {
		r.machine.concurrent.Store(true)
	}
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
	t := newThread(r)
	t.main = main
	t.host(body)
}

// Guard prepares body for a library that will call it on a new goroutine, which
// then counts as started by the calling goroutine's run.
func (m *Machine) Guard(body func()) func() {
	r := m.thread().run
	m.concurrent.Store(true)
	return func() { r.adopt(body, false) }
}

// protect calls body and returns its panic, if any. Ending each panic here, and
// raising it anew, keeps the unwinding of deep stacks linear in their depth.
// The frames that a panic has passed are left to the garbage collector.
func (t *thread) protect(body func()) (p *raised) {
	top, returned := t.top, false
	defer func() {
		if !returned {
			p = t.caught(recover(), top)
		}
	}()
	body()
	returned = true
	return nil
}

// caught takes the thread back to the frame top. It returns nil for a goroutine that is exiting.
func (t *thread) caught(value any, top *Frame) *raised {
	p, isRaised := value.(*raised)
	if !isRaised && value != nil {
		p = &raised{value: value}
	}
	if p != nil && p.stack == nil {
		p.stack = t.stack()
	}
	t.top, top.callee = top, nil
	return p
}

// raise sends a panic that has been caught, if any, on its way.
func raise(p *raised) {
	if p != nil {
		panic(p)
	}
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
	for f := t.top; f.caller != nil && len(calls) < maxCalls; f = f.caller {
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
	if t.goroutine.stackTop-uintptr(unsafe.Pointer(&here)) > stackLimit {
		t.abort(&Failure{Cause: Overflowed})
	}
}

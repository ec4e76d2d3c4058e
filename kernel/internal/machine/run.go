// Package machine is the compiled support that lowered cells call while they
// run: frames with defer and recover, interrupts, goroutines, and the built-in
// operations that yaegi gets wrong or words differently from Go.
package machine

import (
	"context"
	"errors"
	"go/token"
	"sync"
	"sync/atomic"
	"time"
)

// A Machine runs the cells of one notebook.
type Machine struct {
	current atomic.Pointer[Run]
	idle    *Run // owns callbacks that arrive between cells
	threads threadTable
	methods sync.Map // by methodKey
	stray   func(*Failure)

	// concurrent is set for good before two goroutines first run the user's code at once.
	concurrent atomic.Bool
}

// New returns a machine. It gives stray the failures of goroutines that have
// outlived their cell.
func New(stray func(*Failure)) *Machine {
	m := &Machine{stray: stray, idle: &Run{}}
	m.idle.machine = m
	m.idle.ctx, m.idle.cancel = context.WithCancel(context.Background())
	m.idle.finished.Store(true)
	m.idle.returned.Store(true)
	return m
}

// Close stops every goroutine that cells have left running.
func (m *Machine) Close() {
	m.idle.stop()
	for t := range m.threads.all {
		t.run.stop()
	}
}

// A Run is one execution of a cell, with the goroutines that it starts.
type Run struct {
	machine   *Machine
	ctx       context.Context
	cancel    context.CancelFunc
	failure   atomic.Pointer[Failure]
	finished  atomic.Bool
	stopping  atomic.Bool // quicker to read than ctx
	stoppedAt atomic.Pointer[[]Call]

	goroutines atomic.Int64 // that the machine has started and that are still running
	returned   atomic.Bool  // the cell's statements have run to their end

	visitors [16]atomic.Pointer[thread] // between two callbacks, so that their frames are used again
}

// Cause says why a run ended early.
type Cause int

// The causes of a Failure.
const (
	Panicked    Cause = iota
	Interrupted       // the caller's context ended
	Exited            // os.Exit was called
	Overflowed        // recursion ran away
	Stopped           // by an error that the cell did not handle
)

// A Failure is how and where a run ended early.
type Failure struct {
	Cause       Cause
	Message     string // the panic's value, the error, or the cause of an interrupt
	Status      int    // given to os.Exit
	Stack       []Call // innermost first
	InGoroutine bool
}

// A Call is a function in progress and the place that it has reached.
type Call struct {
	Function string
	Pos      token.Pos
}

// patience is how long a stopped run may take to unwind. After that it is
// blocked in compiled code, and is left to end when that code returns.
const patience = 300 * time.Millisecond

// Run calls body on a new goroutine and waits until it ends, any goroutine of
// the run fails, or ctx ends.
func (m *Machine) Run(ctx context.Context, body func()) *Failure {
	r := &Run{machine: m}
	r.ctx, r.cancel = context.WithCancel(context.Background())
	m.current.Store(r)
	defer m.current.Store(nil)
	returned := make(chan struct{})
	done := r.start(func() {
		body()
		r.returned.Store(true)
		close(returned)
	}, true)
	select {
	case <-returned:
	case <-r.ctx.Done():
	case <-ctx.Done():
	}
	if ctx.Err() != nil || m.idle.stopping.Load() {
		r.fail(Interruption(ctx))
	}
	select {
	case <-done:
	case <-time.After(patience):
		m.concurrent.Store(true)
	}
	r.finished.Store(true)
	failure := r.failure.Load()
	if at := r.stoppedAt.Load(); at != nil && failure != nil && failure.Cause == Interrupted {
		failure.Stack = *at
	}
	return failure
}

// Interruption returns the failure of a run whose context has ended. It has a
// message only if the context was given a cause of its own.
func Interruption(ctx context.Context) *Failure {
	cause := context.Cause(ctx)
	if cause == nil || errors.Is(cause, ctx.Err()) {
		return &Failure{Cause: Interrupted}
	}
	return &Failure{Cause: Interrupted, Message: cause.Error()}
}

func (r *Run) stop() {
	r.stopping.Store(true)
	r.cancel()
}

// fail ends the run with f, unless it has failed already. A failure after the
// cell has finished ends only the goroutine that had it.
func (r *Run) fail(f *Failure) {
	switch {
	case !r.finished.Load():
		r.failure.CompareAndSwap(nil, f)
		r.stop()
	case !r.stopping.Load():
		r.machine.stray(f)
	}
}

// Context returns the context of the run that the calling goroutine works for.
func (m *Machine) Context() context.Context { return m.thread().run.ctx }

// Position returns the place in the user's code that the calling goroutine has reached.
func (m *Machine) Position() token.Pos {
	if top := m.thread().top; top.caller != nil {
		return top.call().Pos
	}
	return token.NoPos
}

// Exit ends the calling goroutine's run as os.Exit ends a program.
func (m *Machine) Exit(status int) { m.thread().abort(&Failure{Cause: Exited, Status: status}) }

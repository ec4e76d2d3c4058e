package process

import (
	"context"
	"errors"
	"reflect"
	"runtime/debug"
	"sync"
	"time"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// refusal says why a function cannot be called in a cell, and what to do instead.
func refusal(name string) string {
	switch name {
	case "os/signal.Ignore", "os/signal.Reset":
		return "the kernel could no longer be interrupted; use signal.Notify and signal.Stop"
	case "runtime.Breakpoint":
		return "it would stop the kernel; print the values that you want to see"
	case "runtime.SetFinalizer":
		return "a mistake in it would stop the kernel; use defer or runtime.AddCleanup"
	case "runtime/debug.SetMaxStack", "runtime/debug.SetMaxThreads":
		return "reaching the limit would stop the kernel; leave the call out"
	case "testing.Main":
		return "it would stop the kernel; use testing.Benchmark, or go test"
	}
	return ""
}

func (p *Process) runtimeSymbol(name string) any {
	switch name {
	case "time.Sleep":
		return p.sleep
	case "time.AfterFunc":
		return func(d time.Duration, f func()) *time.Timer { return time.AfterFunc(d, p.config.Guard(f)) }
	case "context.AfterFunc":
		return func(ctx context.Context, f func()) func() bool { return context.AfterFunc(ctx, p.config.Guard(f)) }
	case "runtime/debug.PrintStack":
		return func() { _, _ = p.stderr.current().Write(debug.Stack()) }
	}
	return nil
}

// refused returns a function with the type of the real one, which fails the cell.
func refused(path, name string) any {
	reason := refusal(path + "." + name)
	if reason == "" {
		return nil
	}
	fn, _ := catalog.Value(path, name)
	return reflect.MakeFunc(fn.Type(), func([]reflect.Value) []reflect.Value {
		machine.Reject(errors.New(path + "." + name + " is not supported: " + reason))
		return nil
	}).Interface()
}

func (p *Process) sleep(d time.Duration) {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-p.config.Context().Done():
	}
}

// syncSymbol turns the misuse of a lock, which no recover can catch, into a panic.
func (p *Process) syncSymbol(name string) any {
	switch name {
	case "WaitGroup.Go":
		return func(wg *sync.WaitGroup, f func()) { wg.Go(p.config.Guard(f)) }
	case "Mutex.Unlock":
		return func(m *sync.Mutex) { unlock(m) }
	case "RWMutex.Unlock":
		return func(m *sync.RWMutex) { unlock(m) }
	case "Locker.Unlock":
		return unlock
	case "RWMutex.RUnlock":
		return func(m *sync.RWMutex) {
			if m.TryLock() {
				m.Unlock()
				panic("sync: RUnlock of unlocked RWMutex")
			}
			m.RUnlock()
		}
	case "Cond.Wait":
		return func(c *sync.Cond) {
			mustBeLocked(c.L)
			c.Wait()
		}
	}
	return nil
}

func unlock(lock sync.Locker) {
	mustBeLocked(lock)
	lock.Unlock()
}

func mustBeLocked(lock sync.Locker) {
	switch m := lock.(type) {
	case *sync.Mutex:
		if m.TryLock() {
			m.Unlock()
			panic("sync: unlock of unlocked mutex")
		}
	case *sync.RWMutex:
		if m.TryRLock() {
			m.RUnlock()
			panic("sync: Unlock of unlocked RWMutex")
		}
	}
}

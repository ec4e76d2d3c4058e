package parallel

import (
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// A cell's function ends its goroutine with runtime.Goexit when the cell is stopped.
func TestAnExitEndsTheCallerOnceNoJobIsRunning(t *testing.T) {
	for exiting := range 2 {
		synctest.Test(t, func(t *testing.T) {
			var started, running atomic.Int32
			ended := make(chan struct{})
			go func() {
				defer close(ended)
				_ = Each(t.Context(), 2, 100, func(worker, _ int) error {
					started.Add(1)
					running.Add(1)
					defer running.Add(-1)
					time.Sleep(time.Second)
					if worker == exiting {
						runtime.Goexit()
					}
					time.Sleep(time.Second)
					return nil
				}, nil)
				t.Errorf("worker %d exited, and Each returned as if all jobs were done", exiting)
			}()
			<-ended
			if started.Load() != 2 || running.Load() != 0 {
				t.Errorf("worker %d exited: %d jobs started and %d still run", exiting, started.Load(), running.Load())
			}
		})
	}
}

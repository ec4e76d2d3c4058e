// Package parallel spreads numbered jobs over processor cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
)

// Each calls work for every i from 0 to n-1 on at most workers goroutines,
// numbered from 0 so that each can keep scratch space. It calls finished, if
// not nil, with the count of completed jobs, never twice at once.
//
// Each stops early when ctx ends or a job fails, and returns the error of the
// lowest failing i, so the error does not depend on the number of workers. A
// panic in work, which may run a user's function, continues in the caller, and
// so does runtime.Goexit. However Each ends, no job outlives it.
func Each(ctx context.Context, workers, n int, work func(worker, i int) error, finished func(done int)) error {
	q := &queue{ctx: ctx, end: n, finished: finished}
	var helpers sync.WaitGroup
	defer helpers.Wait() // in case this goroutine exits
	for w := 1; w < min(workers, n); w++ {
		helpers.Go(func() { q.drain(w, work) })
	}
	q.drain(0, work)
	helpers.Wait()
	if q.panicked != nil {
		panic(q.panicked)
	}
	if q.exited {
		runtime.Goexit()
	}
	return q.err
}

type queue struct {
	ctx      context.Context
	finished func(done int)

	mu              sync.Mutex
	next, end, done int
	err             error
	panicked        any
	exited          bool
}

func (q *queue) drain(worker int, work func(worker, i int) error) {
	drained := false
	defer func() {
		if !drained {
			q.abandon(recover())
		}
	}()
	for i, ok := q.take(); ok; i, ok = q.take() {
		err := q.ctx.Err()
		if err == nil {
			err = work(worker, i)
		}
		q.finish(i, err)
	}
	drained = true
}

// abandon gives up the jobs that have not started, after a panic or, if that is nil, an exit.
func (q *queue) abandon(panicked any) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.end = 0
	if panicked == nil {
		q.exited = true
	} else {
		q.panicked = panicked
	}
}

func (q *queue) take() (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.next++
	return q.next - 1, q.next <= q.end
}

func (q *queue) finish(i int, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if err != nil {
		if i < q.end {
			q.err, q.end = err, i
		}
		return
	}
	q.done++
	if q.finished != nil {
		q.finished(q.done)
	}
}

package cells

import (
	"context"
	"errors"
	"fmt"

	"github.com/phylonb/phylonb/kernel/internal/controls"
)

// Call runs f as a cell is run, so that f can safely call functions that cells
// have declared: ending ctx interrupts it, and a panic becomes an error with the
// user's lines in its traceback. Any error is an [*Error].
func (e *Engine) Call(ctx context.Context, f func() error) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	defer e.host.process.Sync()
	e.host.warnings.startCell()
	failed := make(chan string, 1)
	stopped := e.host.machine.Run(ctx, func() {
		if err := f(); err != nil {
			failed <- fmt.Sprint(err) // here, since its Error method may be the user's
		}
	})
	if stopped != nil {
		return runError(e.scope.Files, stopped)
	}
	select {
	case message := <-failed:
		return ordinaryError(message)
	default:
		return nil
	}
}

// Offer implements controls.Frontend.
func (o orderedFrontend) Offer(p *controls.Panel) (func(drawn bool), error) {
	frontend, ok := o.synced().(controls.Frontend)
	if !ok {
		return nil, errors.ErrUnsupported
	}
	p.Expired = o.process.Closed
	finish, err := frontend.Offer(p)
	return func(drawn bool) {
		o.process.Sync()
		finish(drawn)
	}, err
}

// Package kernel speaks the Jupyter protocol and runs the cells that it is sent.
//
// It has three layers. internal/sockets moves frames between processes,
// internal/wire turns frames into signed messages, and this package gives the
// messages their meaning, with the engine of package cells behind it.
package kernel

import (
	"context"
	"log/slog"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/phylonb/phylonb/kernel/cells"
	"github.com/phylonb/phylonb/kernel/internal/wire"
)

// shutdownGrace is how long a shutdown waits for an interrupted cell to end.
const shutdownGrace = 2 * time.Second

// Run is the whole life of a kernel process. It serves the sockets that a
// Jupyter connection file names until a client asks it to shut down, its parent
// process ends, it receives SIGTERM, or ctx ends. SIGINT interrupts the running cell.
func Run(ctx context.Context, connectionFile string) error {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
	defer stop()

	connection, err := wire.ReadConnection(connectionFile)
	if err != nil {
		return err
	}
	bound, err := bind(connection)
	if err != nil {
		return err
	}
	k, err := start(ctx, bound, connection)
	if err != nil {
		return err
	}
	go watchParent(k.life, k.shutDown, k.interrupt)
	go func() {
		for {
			select {
			case <-interrupts:
				k.interrupt()
			case <-k.life.Done():
				return
			}
		}
	}()
	return k.serve()
}

// A kernel is the state that the handlers of requests share.
type kernel struct {
	life     context.Context
	shutDown context.CancelFunc
	channels *channels
	output   *output
	engine   *cells.Engine

	// These belong to the goroutine that serves the shell.
	count   int
	history history
	doomed  []*request // were waiting when a cell failed with stop_on_error
	peeked  *request   // has been taken from the shell, and is next

	mu         sync.Mutex
	cancelCell context.CancelFunc
}

func start(ctx context.Context, bound listeners, connection wire.Connection) (*kernel, error) {
	session, err := wire.NewSession(connection.Scheme, connection.Key)
	if err != nil {
		bound.close()
		return nil, err
	}
	k := &kernel{cancelCell: func() {}}
	k.life, k.shutDown = context.WithCancel(ctx)
	k.channels = openChannels(k.life, bound, session, slog.New(slog.NewTextHandler(os.Stderr, nil)))
	k.output = newOutput(k.life, k.channels)
	k.engine = cells.New(cells.Config{
		Stdout:   stream{k.output, "stdout"},
		Stderr:   stream{k.output, "stderr"},
		Args:     []string{"phylonb"},
		Frontend: k.output,
	})
	return k, nil
}

// serve answers requests until the kernel's life ends. The control channel has
// its own goroutine, so that it is answered while a cell runs.
func (k *kernel) serve() error {
	k.channels.status(nil, "starting")
	shellEnded := make(chan error, 1)
	go func() {
		k.serveShell()
		shellEnded <- k.engine.Close()
	}()
	k.serveControl()

	var err error
	select {
	case err = <-shellEnded:
	case <-time.After(shutdownGrace):
	}
	k.output.flush()
	k.channels.close()
	return err
}

// interrupt stops the running cell, if there is one.
func (k *kernel) interrupt() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.cancelCell()
}

// interruptible returns a context that ends at the next interrupt.
func (k *kernel) interruptible() (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(k.life)
	k.mu.Lock()
	defer k.mu.Unlock()
	k.cancelCell = cancel
	return ctx, cancel
}

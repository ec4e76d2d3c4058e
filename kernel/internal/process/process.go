// Package process gives each cell engine its own view of the process: standard
// streams, arguments, loggers and flags, and an exit that ends only the cell. It
// changes none of the real process's globals.
package process

import (
	"context"
	"io"
	"os"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
)

// Config says what the cells' process is connected to.
type Config struct {
	// Stdout and Stderr are never written at the same time. Nil discards. An
	// *os.File is handed to cells as it is.
	Stdout, Stderr io.Writer

	// Stdin is read only when a cell asks for input. Nil is empty. An *os.File is
	// handed to cells as it is.
	Stdin io.Reader

	// Args is os.Args, starting with the program's name.
	Args []string

	// Context returns the context of the calling goroutine's cell.
	Context func() context.Context

	// Exit ends the calling goroutine's cell. It does not return.
	Exit func(code int)

	// Guard, if set, wraps a function that a library will run on a goroutine of its
	// own, so that it behaves as if a go statement had started it. Guard is called
	// on the goroutine that hands the function over.
	Guard func(f func()) func()
}

// A Process is the state that cells take for global.
type Process struct {
	config Config
	args   []string
	closed atomic.Bool

	writing        sync.Mutex // held for each write to a configured writer
	stdout, stderr output
	stdin          input

	logs  func() *logging
	flags func() *commandLine
}

// New returns a process. It opens no file and starts no goroutine.
func New(config Config) *Process {
	if config.Context == nil {
		config.Context = context.Background
	}
	if config.Guard == nil {
		config.Guard = func(f func()) func() { return f }
	}
	p := &Process{config: config, args: slices.Clone(config.Args)}
	if len(p.args) == 0 {
		p.args = []string{"phylonb"}
	}
	p.stdout.init(p, config.Stdout)
	p.stderr.init(p, config.Stderr)
	p.stdin.init(p, config.Stdin)
	p.logs = sync.OnceValue(func() *logging { return newLogging(p) })
	p.flags = sync.OnceValue(func() *commandLine { return newCommandLine(p) })
	return p
}

// Symbol returns what takes the place of a compiled function, variable or method,
// if anything does. A method is named like "Logger.Fatal", after the type or
// interface that declares it, and takes its declared receiver first.
func (p *Process) Symbol(path, name string) (reflect.Value, bool) {
	v := reflect.ValueOf(p.replacement(path, name))
	switch v.Kind() {
	case reflect.Pointer:
		return v.Elem(), true
	case reflect.Func:
		return p.withDirectStreams(v), true
	}
	if v, ok := takingStreams(path, name); ok {
		return p.withDirectStreams(v), true
	}
	return reflect.Value{}, false
}

// replacement returns a function, a pointer to a variable, or nil.
func (p *Process) replacement(path, name string) any {
	switch path {
	case "fmt":
		return p.fmtSymbol(name)
	case "io":
		return p.ioSymbol(name)
	case "os":
		return p.osSymbol(name)
	case "log":
		return p.logs().logSymbol(name)
	case "log/slog":
		return p.logs().slogSymbol(name)
	case "flag":
		return p.flags().symbol(name)
	case "sync":
		return p.syncSymbol(name)
	case "gonum.org/v1/gonum/optimize", "gonum.org/v1/gonum/diff/fd", "gonum.org/v1/gonum/integrate/quad":
		return p.gonumSymbol(path, name)
	}
	if fn := refused(path, name); fn != nil {
		return fn
	}
	return p.runtimeSymbol(path + "." + name)
}

// Stdout returns a writer to the configured Stdout that keeps its place among all
// that cells write. Assigning to os.Stdout does not redirect it.
func (p *Process) Stdout() io.Writer { return &p.stdout }

// Stderr is like Stdout.
func (p *Process) Stderr() io.Writer { return &p.stderr }

// Sync returns once all that has been written has reached the configured writers.
func (p *Process) Sync() {
	p.writing.Lock()
	defer p.writing.Unlock()
	p.drain()
}

// Close delivers what has been written and closes the pipes, if any were made.
// It leaves configured files open.
func (p *Process) Close() error {
	p.closed.Store(true)
	p.Sync()
	var first error
	for _, s := range []*stream{&p.stdout.stream, &p.stderr.stream, &p.stdin.stream} {
		if err := s.close(); first == nil {
			first = err
		}
	}
	return first
}

// Closed reports whether Close has been called.
func (p *Process) Closed() bool { return p.closed.Load() }

func (p *Process) exit(code int) {
	p.Sync()
	p.config.Exit(code)
}

func (p *Process) osSymbol(name string) any {
	switch name {
	case "Args":
		return &p.args
	case "Exit":
		return p.exit
	case "Stdin":
		return p.stdin.variable(p.stdin.open)
	case "Stdout":
		return p.stdout.variable(p.stdout.open)
	case "Stderr":
		return p.stderr.variable(p.stderr.open)
	case "File.Read":
		return func(f *os.File, b []byte) (int, error) { return p.reader(f).Read(b) }
	case "File.Write":
		return func(f *os.File, b []byte) (int, error) { return p.writer(f).Write(b) }
	case "File.WriteString":
		return func(f *os.File, s string) (int, error) { return io.WriteString(p.writer(f), s) }
	case "File.WriteTo":
		return func(f *os.File, w io.Writer) (int64, error) { return io.Copy(w, p.reader(f)) }
	case "File.Close":
		return p.unlessStandard((*os.File).Close)
	case "File.Sync":
		return p.unlessStandard((*os.File).Sync)
	}
	return nil
}

// unlessStandard spares the pipes, which later cells will need.
func (p *Process) unlessStandard(method func(*os.File) error) func(*os.File) error {
	return func(f *os.File) error {
		if p.stdout.is(f) || p.stderr.is(f) || p.stdin.is(f) {
			p.Sync()
			return nil
		}
		return method(f)
	}
}

// Package lab serves JupyterLab, with phylonb's kernel behind it and no Python.
// It is what "phylonb notebook --built-in" runs.
package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"path/filepath"
	"strconv"
	"time"

	"github.com/phylonb/phylonb/kernel/lab/internal/access"
	"github.com/phylonb/phylonb/kernel/lab/internal/frontend"
)

const loopback = "127.0.0.1"

// With no port given, the first free one of these is taken, as Jupyter does.
const (
	firstPort = 8888
	lastPort  = 8938
)

// shutdownGrace is how long a request, such as a save, may go on after the server is told to stop.
const shutdownGrace = 10 * time.Second

// ErrNoNPM is the error of [Serve] when JupyterLab must be built and npm is absent.
var ErrNoNPM = frontend.ErrNoNPM

// A Config says what to serve, and where.
type Config struct {
	Dir       string // the folder of notebooks
	KernelDir string // holds the kernel.json of phylonb's kernel
	StateDir  string // keeps settings, workspaces and the signatures of trusted notebooks
	Open      string // the notebook in Dir to show first, unless tabs were left open there

	Host    string    // to listen on; loopback if empty
	Port    int       // if 0, the first free one from 8888
	Browser bool      // open the page in the user's browser
	Log     io.Writer // gets the address, progress and faults; it must be safe for concurrent use
}

// Serve runs the server until ctx ends or the user chooses File → Shut Down, and
// then ends its kernels. Unless the program is a handout, the first call on a
// machine builds JupyterLab with npm.
func Serve(ctx context.Context, c Config) error {
	bundle, err := frontend.Load(ctx, c.Log)
	if err != nil {
		return err
	}
	listener, err := listen(c.Host, c.Port)
	if err != nil {
		return err
	}
	return serve(ctx, c, bundle, listener)
}

// IsHandout reports whether this program has JupyterLab inside it.
func IsHandout() bool { return frontend.IsCarried() }

// Licences returns the licences of all that a handout holds. Any other build returns "".
func Licences() string {
	bundle := frontend.Carried()
	if bundle == nil {
		return ""
	}
	text, _ := fs.ReadFile(bundle, frontend.LicencesFile) // every bundle has it
	return string(text)
}

func serve(ctx context.Context, c Config, bundle fs.FS, listener net.Listener) (err error) {
	defer func() { _ = listener.Close() }() // the server has closed it, if it started
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if c.Dir, err = filepath.Abs(c.Dir); err != nil {
		return err
	}
	s, err := newSite(c, bundle, stop)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.close()) }()
	guard := access.New(cmp.Or(c.Host, loopback))
	server := &http.Server{Handler: guard.Protect(s), ReadHeaderTimeout: time.Minute}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()

	address := url.URL{Scheme: "http", Host: reachable(listener), Path: s.firstPage()}
	address.RawQuery = "token=" + guard.Token()
	greet(c, address.String(), guard.Remote())
	if c.Browser {
		defer openBrowser(address.String(), c.Log)()
	}
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.Background(), shutdownGrace)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}

func listen(host string, port int) (listener net.Listener, err error) {
	first, last := cmp.Or(port, firstPort), cmp.Or(port, lastPort)
	for port := first; port <= last; port++ {
		if listener, err = net.Listen("tcp", net.JoinHostPort(cmp.Or(host, loopback), strconv.Itoa(port))); err == nil {
			return listener, nil
		}
	}
	return nil, fmt.Errorf("cannot start the server: %w", err)
}

// reachable returns the host and port to give a browser on this machine.
func reachable(l net.Listener) string {
	at := *l.Addr().(*net.TCPAddr)
	if at.IP.IsUnspecified() {
		at.IP = net.IPv4(127, 0, 0, 1)
	}
	return at.String()
}

func greet(c Config, address string, remote bool) {
	if remote {
		_, _ = fmt.Fprintf(c.Log, "Warning: other machines can reach %s, and nothing is encrypted. "+
			"Whoever sees the token can run programs as you.\n", c.Host)
	}
	_, _ = fmt.Fprintf(c.Log, "JupyterLab is serving %s at\n\n    %s\n\n"+
		"Keep this window open while you work. Ctrl-C here stops it, and its kernels.\n", c.Dir, address)
}

package kernels

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"

	"github.com/phylonb/phylonb/kernel/internal/wire"
)

const (
	// launchPatience is long because a virus scanner may read the whole program first.
	launchPatience = time.Minute
	dialInterval   = 5 * time.Millisecond
	// stopPatience is how long a kernel may take to shut down before it is killed.
	stopPatience = 5 * time.Second
	// maxSocketPath is the longest name of a socket file that macOS allows.
	maxSocketPath = 103
)

// A process is one run of a kernel's program, with the ZeroMQ sockets that reach it.
type process struct {
	cmd     *exec.Cmd
	key     string
	started time.Time
	life    context.Context // ends when the program has
	sockets map[string]*socket
}

type socket struct {
	*zmq4.Conn
	sending sync.Mutex
}

// launch starts a kernel in a folder, and returns when no output of it can be missed.
func launch(s *spec, folder string, log io.Writer) (*process, error) {
	private, err := os.MkdirTemp("", "phylonb-")
	if err != nil {
		return nil, err
	}
	file := filepath.Join(private, "kernel.json")
	p := &process{cmd: s.command(file), started: time.Now(), sockets: map[string]*socket{}}
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = folder, log, log
	connection, err := writeConnection(file)
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot start the kernel: %w", err), os.RemoveAll(private))
	}
	life, ended := context.WithCancel(context.Background())
	p.key, p.life = connection.Key, life
	go func() {
		_ = p.cmd.Wait() // ProcessState says how it ended
		_ = os.RemoveAll(private)
		ended()
	}()
	if err := p.connect(connection); err != nil {
		p.kill()
		p.disconnect()
		return nil, fmt.Errorf("the kernel did not start (%v): %w", p.cmd.ProcessState, err)
	}
	return p, nil
}

func (s *spec) command(connectionFile string) *exec.Cmd {
	cmd := exec.Command(s.Argv[0])
	for _, arg := range s.Argv[1:] {
		cmd.Args = append(cmd.Args, strings.ReplaceAll(arg, "{connection_file}", connectionFile))
	}
	// The kernel watches its parent, and must not watch a Jupyter that started this server.
	cmd.Env = append(os.Environ(), "JPY_PARENT_PID=", "JPY_INTERRUPT_EVENT=")
	for name, value := range s.Env {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	cmd.SysProcAttr = apartFromTerminal()
	cmd.WaitDelay = time.Second // for a program that a cell left running, and that holds the log open
	return cmd
}

// writeConnection prefers socket files beside the connection file, since any
// user of the machine can subscribe to a port and read what cells print.
func writeConnection(file string) (wire.Connection, error) {
	c := wire.Connection{
		Transport: "ipc", IP: filepath.Join(filepath.Dir(file), "s"), Scheme: "hmac-sha256", Key: rand.Text(),
		Shell: 1, Control: 2, IOPub: 3, Stdin: 4, Heartbeat: 5,
	}
	if _, path := c.Address(c.Shell); runtime.GOOS == "windows" || len(path) > maxSocketPath {
		c.Transport, c.IP = "tcp", "127.0.0.1"
		if err := findPorts(&c.Shell, &c.Control, &c.IOPub, &c.Stdin, &c.Heartbeat); err != nil {
			return c, err
		}
	}
	text, err := json.Marshal(c)
	if err != nil {
		return c, err
	}
	return c, os.WriteFile(file, text, 0o600)
}

func findPorts(ports ...*int) error {
	for _, port := range ports {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return err
		}
		defer func() { _ = l.Close() }() // only at the end, so that the ports differ
		*port = l.Addr().(*net.TCPAddr).Port
	}
	return nil
}

func (p *process) connect(c wire.Connection) error {
	defer time.AfterFunc(launchPatience, p.kill).Stop()
	// The kernel sends a question to the stdin socket that has the asking shell's identity.
	identity := zmq4.SocketIdentity(rand.Text())
	for channel, port := range map[string]int{shell: c.Shell, control: c.Control, stdin: c.Stdin, iopub: c.IOPub} {
		conn, err := p.dial(c.Address(port))
		if err != nil {
			return err
		}
		kind := zmq4.Dealer
		if channel == iopub {
			kind = zmq4.Sub
		}
		opened, err := zmq4.Open(conn, null.Security(), kind, identity, false, nil)
		if err != nil {
			return errors.Join(err, conn.Close())
		}
		p.sockets[channel] = &socket{Conn: opened}
	}
	subscribeToAll := zmq4.NewMsg([]byte{1})
	if err := p.sockets[iopub].SendMsg(subscribeToAll); err != nil {
		return err
	}
	_, err := p.receive(iopub) // the welcome, which shows that the subscription holds
	return err
}

func (p *process) dial(network, address string) (net.Conn, error) {
	for {
		conn, err := net.Dial(network, address)
		if err == nil || p.life.Err() != nil {
			return conn, err
		}
		time.Sleep(dialInterval)
	}
}

func (p *process) send(m *message) error {
	s := p.sockets[m.channel]
	s.sending.Lock()
	defer s.sending.Unlock()
	return s.SendMsg(zmq4.NewMsgFrom(m.frames(p.key)...))
}

// receive returns the next genuine message. It fails when the socket has closed.
func (p *process) receive(channel string) (*message, error) {
	for {
		received, err := p.sockets[channel].RecvMsg()
		if err != nil {
			return nil, err
		}
		if m, err := parseFrames(channel, received.Frames, p.key); err == nil {
			return m, nil
		}
	}
}

// relay hands on every message, and returns when the program has ended.
func (p *process) relay(deliver func(*message)) {
	var readers sync.WaitGroup
	for channel := range p.sockets {
		readers.Go(func() {
			for {
				m, err := p.receive(channel)
				if err != nil {
					break
				}
				deliver(m)
			}
			p.awaitEnd() // a kernel that cannot be heard is of no more use
		})
	}
	readers.Wait()
	p.disconnect()
}

// stop asks the kernel to shut down, and returns when it has ended.
func (p *process) stop() {
	// The send waits if the kernel is stuck, and fails if it has gone.
	go func() { _ = p.send(newMessage(control, "shutdown_request", nil, nil)) }()
	p.awaitEnd()
}

func (p *process) awaitEnd() {
	select {
	case <-p.life.Done():
	case <-time.After(stopPatience):
		p.kill()
	}
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // fails if it has ended already
	<-p.life.Done()
}

func (p *process) disconnect() {
	for _, s := range p.sockets {
		_ = s.Close()
	}
}

package main

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/go-zeromq/zmq4"
)

func (b *bench) start() (o outcome, err error) {
	version, err := b.output(b.python, "-c", "import ipykernel; print(ipykernel.__version__)")
	if err != nil {
		return o, err
	}
	if err := b.build(); err != nil {
		return o, err
	}
	o = outcome{peer: "ipykernel " + strings.TrimSpace(version), results: "both run `1+1`", resultsAgree: true}
	launches := max(5, b.runs)
	if o.theirs, err = median(launches, func() (time.Duration, error) { return b.launch(b.python, "-m", "ipykernel_launcher", "-f") }); err != nil {
		return o, err
	}
	o.ours, err = median(launches, func() (time.Duration, error) { return b.launch(b.phylonb, "kernel") })
	return o, err
}

// build makes the program, unless there is one.
func (b *bench) build() error {
	if b.phylonb != "" {
		return nil
	}
	program := b.path("phylonb.exe") // the ending that Windows needs harms no other system
	build := exec.CommandContext(b.ctx, "go", "build", "-o", program, "github.com/phylonb/phylonb/cmd/phylonb")
	if text, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building phylonb: %w\n%s", err, text)
	}
	b.phylonb = program
	return nil
}

// launch starts a kernel, whose last argument is the connection file, and
// returns the time until it has answered its first cell.
func (b *bench) launch(program string, args ...string) (time.Duration, error) {
	key, file := rand.Text(), b.path("connection.json")
	ports, err := freePorts(5)
	if err != nil {
		return 0, err
	}
	connection := fmt.Sprintf(`{"transport": "tcp", "ip": "127.0.0.1", "signature_scheme": "hmac-sha256", "key": %q,
"shell_port": %d, "iopub_port": %d, "stdin_port": %d, "control_port": %d, "hb_port": %d}`, key, ports[0], ports[1], ports[2], ports[3], ports[4])
	if err := os.WriteFile(file, []byte(connection), 0o600); err != nil {
		return 0, err
	}
	ctx, cancel := context.WithTimeout(b.ctx, 30*time.Second)
	defer cancel()
	cmd := b.command(program, append(args, file)...)
	cmd.Env = append(os.Environ(), "IPYTHONDIR="+b.path("ipython")) // a kernel starts as it does for a user, on all cores

	begin := time.Now()
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	ended := make(chan error, 1)
	go func() {
		ended <- cmd.Wait()
		cancel()
	}()
	err = executeFirstCell(ctx, fmt.Sprint("tcp://127.0.0.1:", ports[0]), key)
	elapsed := time.Since(begin)
	_ = cmd.Process.Kill() // it fails only if the kernel has already ended
	if end := <-ended; err != nil {
		return 0, fmt.Errorf("%s did not answer (%w), and ended with: %w", program, err, end)
	}
	return elapsed, nil
}

func freePorts(n int) (ports []int, err error) {
	for range n {
		listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			return nil, err
		}
		defer func() { _ = listener.Close() }() // held until all are chosen, so that they differ
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports, nil
}

func executeFirstCell(ctx context.Context, address, key string) error {
	shell := zmq4.NewDealer(ctx, zmq4.WithDialerRetry(2*time.Millisecond), zmq4.WithDialerMaxRetries(-1))
	defer func() { _ = shell.Close() }()
	if err := shell.Dial(address); err != nil {
		return err
	}
	const delimiter = "<IDS|MSG>"
	frames, signature := [][]byte{[]byte(delimiter), nil}, hmac.New(sha256.New, []byte(key))
	for _, part := range []string{
		`{"msg_id": "1", "session": "speed", "username": "speed", "date": "2026-01-01T00:00:00Z", "msg_type": "execute_request", "version": "5.3"}`,
		`{}`, `{}`, `{"code": "1+1", "silent": false}`,
	} {
		signature.Write([]byte(part))
		frames = append(frames, []byte(part))
	}
	frames[1] = hex.AppendEncode(nil, signature.Sum(nil))
	if err := shell.SendMulti(zmq4.NewMsgFrom(frames...)); err != nil {
		return err
	}
	reply, err := shell.Recv()
	if err != nil {
		return err
	}
	content := 5 + slices.IndexFunc(reply.Frames, func(frame []byte) bool { return string(frame) == delimiter })
	var answer struct{ Status string }
	if content >= len(reply.Frames) || json.Unmarshal(reply.Frames[content], &answer) != nil || answer.Status != "ok" {
		return fmt.Errorf("the reply was %q", reply.Frames)
	}
	return nil
}

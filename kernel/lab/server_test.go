package lab

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/phylonb/phylonb/kernel"
)

// patience only bounds a test that would otherwise hang.
const patience = 2 * time.Minute

// TestMain lets the test program be the kernel too.
func TestMain(m *testing.M) {
	if len(os.Args) != 3 || os.Args[1] != "kernel" {
		m.Run()
	} else if err := kernel.Run(context.Background(), os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// The server needs only these of a bundle, so these tests need no npm.
var smallBundle = fstest.MapFS{
	"plugins.json":              {Data: []byte(`[{"id": "@a/b:c", "version": "1", "schema": {"type": "object"}}]`)},
	"lab.js":                    {Data: []byte("start()")},
	"themes/@a/light/index.css": {Data: []byte("body {}")},
}

type object = map[string]any

// A server runs on loopback, and serves a folder that has a private file beside it.
type server struct {
	*testing.T
	config  Config
	log     *transcript
	address *url.URL // as it was printed
	stop    func()
}

type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *transcript) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *transcript) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func newServer(t *testing.T, changes ...func(*Config)) *server {
	top := t.TempDir()
	s := &server{T: t, config: Config{
		Dir:       filepath.Join(top, "course"),
		KernelDir: filepath.Join(top, "phylonb"),
		StateDir:  filepath.Join(top, "state"),
	}}
	s.must(os.Mkdir(s.config.Dir, 0o700))
	s.write("../outside.txt", "private")
	program, err := os.Executable()
	s.must(err)
	s.setKernel(program, "kernel", "{connection_file}")
	for _, change := range changes {
		change(&s.config)
	}
	s.start()
	return s
}

func (s *server) setKernel(argv ...string) {
	s.write("../phylonb/kernel.json", s.encode(object{"argv": argv, "env": object{"LESSON": "7"}}))
}

func (s *server) start() {
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	s.must(err)
	s.log = &transcript{}
	config := s.config
	config.Log = s.log
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- serve(ctx, config, smallBundle, probe) }()
	s.stop = sync.OnceFunc(func() {
		cancel()
		s.must(<-ended)
	})
	s.Cleanup(s.stop)
	s.await("the address", func() bool { return strings.Contains(s.log.String(), "token=") })
	_, rest, _ := strings.Cut(s.log.String(), "http://")
	s.address, err = url.Parse("http://" + strings.Fields(rest)[0])
	s.must(err)
}

func (s *server) token() string { return s.address.Query().Get("token") }

func (s *server) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *server) await(what string, holds func() bool) {
	s.Helper()
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > patience {
			s.Fatalf("%s never came\n%s", what, s.log)
		}
	}
}

func (s *server) equal(got, want any) {
	s.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		s.Errorf("got  %.500q\nwant %.500q", fmt.Sprint(got), fmt.Sprint(want))
	}
}

func (s *server) finds(text string, wanted ...string) {
	s.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			s.Errorf("no %q in %.500q", want, text)
		}
	}
}

func (s *server) encode(value any) string {
	text, err := json.Marshal(value)
	s.must(err)
	return string(text)
}

func (s *server) path(name string) string { return filepath.Join(s.config.Dir, name) }

func (s *server) write(name, text string) {
	s.must(os.MkdirAll(filepath.Dir(s.path(name)), 0o700))
	s.must(os.WriteFile(s.path(name), []byte(text), 0o600))
}

func (s *server) read(name string) string {
	s.Helper()
	text, err := os.ReadFile(s.path(name))
	s.must(err)
	return string(text)
}

func (s *server) link(name, target string) {
	if err := os.Symlink(target, s.path(name)); err != nil {
		s.Skip("symbolic links cannot be made:", err)
	}
}

// names lists a folder on the disk, hidden files too.
func (s *server) names(dir string) (names []string) {
	entries, err := os.ReadDir(s.path(dir))
	s.must(err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

type reply struct {
	*http.Response
	text string
}

// at returns the part of a JSON reply that some keys and indices lead to.
func (r reply) at(steps ...any) (value any) {
	_ = json.Unmarshal([]byte(r.text), &value) // nil then fails the comparison
	return dig(value, steps...)
}

func dig(value any, steps ...any) any {
	for _, step := range steps {
		switch holder := value.(type) {
		case object:
			value = holder[step.(string)]
		case []any:
			value = holder[step.(int)]
		}
	}
	return value
}

// send makes a request such as "GET /api", with no token. Headers are names and values in turn.
func (s *server) send(request string, body object, headers ...string) reply {
	s.Helper()
	method, path, _ := strings.Cut(request, " ")
	var content string
	if body != nil {
		content = s.encode(body)
	}
	r, err := http.NewRequest(method, "http://"+s.address.Host+path, strings.NewReader(content))
	s.must(err)
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	r.Host, r.Close = r.Header.Get("Host"), true
	response, err := (&http.Transport{}).RoundTrip(r)
	s.must(err)
	text, err := io.ReadAll(response.Body)
	s.must(err)
	s.must(response.Body.Close())
	return reply{response, string(text)}
}

// call makes a request with the token, and expects a status.
func (s *server) call(status int, request string, body object) reply {
	s.Helper()
	r := s.send(request, body, "Authorization", "token "+s.token())
	if r.StatusCode != status {
		s.Fatalf("%s: %s, want %d: %.300s", request, r.Status, status, r.text)
	}
	return r
}

func (s *server) get(path string) reply {
	s.Helper()
	return s.call(200, "GET "+path, nil)
}

func textFile(text string) object { return object{"type": "file", "format": "text", "content": text} }

package screen_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/gif"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/phylonb/phylonb/kernel/internal/screen"
	"github.com/phylonb/phylonb/phylo"
)

// A recorder is a frontend that notes what it is asked to do.
type recorder struct {
	screen.Frontend
	mu     sync.Mutex
	events []string
	ids    []string
}

func (r *recorder) note(what string, b screen.Bundle, id string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.events, r.ids = append(r.events, what+" "+string(b.Data["text/plain"])), append(r.ids, id)
}

func (r *recorder) Show(b screen.Bundle, id string)   { r.note("show", b, id) }
func (r *recorder) Update(b screen.Bundle, id string) { r.note("update", b, id) }

func TestShowTakesTheResultsOfACall(t *testing.T) {
	r := &recorder{}
	s := screen.New(r, nil)
	errs := []error{s.Show("n is", 2, map[int]int{1: 2}, "end"), s.Show(12, nil), s.Show(0, io.EOF), s.Show("it was", io.EOF)}
	want := []string{"show n is 2", "show key  value\n1        2", "show end", "show 12", "show display.Show: EOF", "show it was EOF"}
	if !slices.Equal(r.events, want) || !errors.Is(errs[2], io.EOF) || errors.Join(errs[0], errs[1], errs[3]) != nil {
		t.Errorf("got %q and %v", r.events, errs)
	}
}

func TestLiveUpdatesInPlace(t *testing.T) {
	r := &recorder{}
	s := screen.New(r, nil)
	out := s.Live("step", 0)
	s.Live("other")
	err := errors.Join(out.Update("step", 1), out.Update())
	if !slices.Equal(r.events, []string{"show step 0", "show other", "update step 1", "update "}) || err != nil || r.ids[0] != r.ids[2] || r.ids[0] == r.ids[1] {
		t.Errorf("got %q under %q, and %v", r.events, r.ids, err)
	}
}

func TestImageAndTableCheckTheirInput(t *testing.T) {
	var file bytes.Buffer
	path := filepath.Join(t.TempDir(), "a.gif")
	if err := errors.Join(gif.Encode(&file, image.NewGray(image.Rect(0, 0, 3, 2)), nil), os.WriteFile(path, file.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	r := &recorder{}
	s := screen.New(r, nil)
	if err := errors.Join(s.Image(path), s.Image([]byte("<svg/>"))); err != nil || r.events[0] != "show [image, 3 × 2 pixels]" {
		t.Errorf("got %q and %v", r.events, err)
	}
	for want, err := range map[string]error{
		"not a PNG": s.Image([]byte("text")), "missing.png": s.Image("missing.png"), "not int": s.Image(3),
		"slice of rows": s.Table(nil), "1 headings for 2": s.Table([][]int{{1, 2}}, "a"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestProgressWaitsIsThrottledAndGoes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		run := func(steps int) *recorder {
			r := &recorder{}
			report, done := screen.New(r, nil).Progress()
			for i := range steps {
				report(phylo.Progress{Task: "bootstrap", Done: i, Total: steps})
				time.Sleep(time.Millisecond)
			}
			done()
			done()
			report(phylo.Progress{Task: "late"})
			time.Sleep(time.Second)
			return r
		}
		if quick := run(450); quick.events != nil {
			t.Errorf("a quick call showed %q", quick.events)
		}
		slow := run(1550)
		if n := len(slow.events); n != 12 || !strings.HasPrefix(slow.events[0], "show bootstrap: ") || slow.events[n-1] != "update " || len(slices.Compact(slow.ids)) != 1 {
			t.Errorf("a slow call showed %q", slow.events)
		}
	})
}

func TestTerminalInputSurvivesAnInterrupt(t *testing.T) {
	in, typed := io.Pipe()
	var out strings.Builder
	terminal := screen.Terminal(&out, in)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := terminal.Input(ctx, "a? ", false); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	go func() {
		_, err := io.WriteString(typed, "one\r\ntwo")
		_ = typed.CloseWithError(err)
	}()
	s := screen.New(terminal, nil)
	first, _ := s.Input("b? ")
	second, _ := s.Input("")
	if _, err := s.Input(""); first != "one" || second != "two" || !errors.Is(err, io.EOF) || out.String() != "a? b? " {
		t.Errorf("read %q, %q and %v after %q", first, second, err, out.String())
	}
}

func ExampleScreen_Table() {
	s := screen.New(screen.Terminal(os.Stdout, nil), nil)
	if err := s.Table([][]any{{"JC69", 0.1015}, {"K80", 0.1046}}, "model", "distance"); err != nil {
		fmt.Println(err)
	}
	// Output:
	// model  distance
	// JC69     0.1015
	// K80      0.1046
}

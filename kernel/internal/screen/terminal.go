package screen

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
)

// Terminal returns a frontend that writes the plain form of each bundle to out
// and reads input, a line at a time, from in, which may be nil. It cannot take
// back what it has written: an update is a new line, and progress bars are left out.
func Terminal(out io.Writer, in io.Reader) Frontend {
	t := &terminal{out: out}
	if in != nil {
		t.in = bufio.NewReader(in)
	}
	return t
}

type terminal struct {
	writing sync.Mutex
	out     io.Writer

	reading sync.Mutex
	in      *bufio.Reader
	pending chan typedLine // a read that an interrupted Input left behind
}

type typedLine struct {
	text string
	err  error
}

func (t *terminal) write(text string) {
	t.writing.Lock()
	defer t.writing.Unlock()
	_, _ = io.WriteString(t.out, text) // As with fmt.Println, there is nowhere to report a failure.
}

func (t *terminal) Show(b Bundle, id string) {
	if text, ok := b.Data[mimeText]; ok && !strings.HasPrefix(id, progressPrefix) {
		t.write(strings.TrimSuffix(string(text), "\n") + "\n")
	}
}

func (t *terminal) Update(b Bundle, id string) { t.Show(b, id) }

func (t *terminal) Clear(bool) {}

func (t *terminal) Input(ctx context.Context, prompt string, _ bool) (string, error) {
	if t.in == nil {
		return "", errors.New("there is no input to read")
	}
	t.reading.Lock()
	defer t.reading.Unlock()
	t.write(prompt)
	if t.pending == nil {
		t.pending = make(chan typedLine, 1)
		go func(result chan<- typedLine) {
			text, err := t.in.ReadString('\n')
			result <- typedLine{text, err}
		}(t.pending)
	}
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case line := <-t.pending:
		t.pending = nil
		if line.err != nil && line.text == "" {
			return "", fmt.Errorf("reading input: %w", line.err)
		}
		return strings.TrimRight(line.text, "\r\n"), nil
	}
}

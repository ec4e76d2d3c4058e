package cells_test

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"

	"github.com/phylonb/phylonb/kernel/cells"
)

// interrupt runs source, which prints when it is under way, and then stops it.
func (n notebook) interrupt(t *testing.T, source string) {
	t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	n.stdout.take()
	go func() {
		select {
		case <-n.stdout.written:
			cancel()
		case <-ctx.Done():
		}
	}()
	_, err := n.Run(ctx, cells.Cell{Source: source})
	failure, ok := errors.AsType[*cells.Error](err)
	if !ok || failure.Name != "Interrupt" {
		t.Fatalf("%s: got %v, want an interrupt", source, err)
	}
}

func TestInterruptLosesNothing(t *testing.T) { bothWays(t, testInterruptLosesNothing) }

func testInterruptLosesNothing(t *testing.T) {
	n := newNotebook(t)
	n.shown(t, `x := 5
func h() int { return x + 1 }
closure := func() int { return x + 2 }
var mu sync.Mutex
func slow(n int) int { if n < 2 { return n }; return slow(n-1) + slow(n-2) }
aln := phylo.Must(phylo.Example("laurasiatherians"))`)
	sources := []string{
		"for {}",
		"again: goto again",
		"slow(100)",
		"for i := 0; i < 1<<62; i++ {}",
		"xs := rand.Perm(1e6); for { sort.Slice(xs, func(i, j int) bool { return xs[i] < xs[j] != (i%2 == 0) }) }",
		"time.Sleep(time.Hour); x = 0",
		"<-make(chan int)",
		"select {}",
		"for range func(yield func() bool) { for yield() {} } {}",
		"for { func() { defer func() { recover() }(); for {} }() }",
		"var wg sync.WaitGroup; wg.Add(1); wg.Wait()",
		"go func() { for {} }(); select {}",
		"for { phylo.Must(phylo.SearchTree(aln, phylo.Must(phylo.ParseModel(`GTR+I+G16`)))) }",
	}
	if runtime.GOOS != "windows" {
		sources = append(sources, "!sleep 1000")
	}
	for _, source := range sources {
		n.interrupt(t, "fmt.Println()\n"+source)
	}
	n.interrupt(t, "func() { mu.Lock(); defer mu.Unlock(); fmt.Println(); for {} }()")
	if got := n.shown(t, "mu.Lock(); fmt.Sprint(x, h(), closure())"); got != "5 6 7" {
		t.Errorf("after the interrupts: %s", got)
	}
}

func TestCancellingWithACauseFailsWithIt(t *testing.T) {
	n := newNotebook(t)
	sources := []string{"for {}", "time.Sleep(time.Hour)"}
	if runtime.GOOS != "windows" {
		sources = append(sources, "!echo; sleep 1000")
	}
	for _, source := range sources {
		ctx, cancel := context.WithCancelCause(context.Background())
		n.stdout.take()
		go func() {
			<-n.stdout.written
			cancel(errors.New("out of room"))
		}()
		if source[0] != '!' {
			source = "fmt.Println()\n" + source
		}
		_, err := n.Run(ctx, cells.Cell{Source: source})
		failure, ok := errors.AsType[*cells.Error](err)
		if !ok || failure.Name != "Error" || failure.Message != "out of room" {
			t.Errorf("%s: got %#v", source, err)
		}
	}
}

func TestInterruptSparesEarlierGoroutines(t *testing.T) {
	n := newNotebook(t)
	n.shown(t, "numbers := make(chan int)\ngo func() { for i := 0; ; i++ { numbers <- i } }()")
	n.interrupt(t, "fmt.Println(<-numbers); for {}")
	if got := n.shown(t, "<-numbers"); got != "1" {
		t.Errorf("the generator gave %s", got)
	}
}

func TestLateGoroutinePanicIsReported(t *testing.T) {
	n := newNotebook(t)
	n.shown(t, "release := make(chan bool)\ngo func() { <-release; panic(`too late`) }()")
	n.shown(t, "close(release)")
	<-n.stderr.written
	if got := n.stderr.take(); !strings.Contains(got, "panic: too late") {
		t.Errorf("stderr: %s", got)
	}
}

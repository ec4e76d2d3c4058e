package kernel

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// These measure the real program, from another process, over loopback.

func buildProgram(b *testing.B) []string {
	program := filepath.Join(b.TempDir(), "phylonb.exe")
	if output, err := exec.Command("go", "build", "-o", program, "../cmd/phylonb").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return []string{program, "kernel"}
}

func firstResult(b *testing.B, command []string) (*exec.Cmd, *client) {
	path, connection := connectionFile(b)
	process := launch(b, exec.Command(command[0], append(command[1:], path)...))
	c := newClient(b, connection)
	expectJSON(b, c.ask(c.shell, "execute_request", fields{"code": "1+1", "silent": false})["status"], `"ok"`)
	return process, c
}

func BenchmarkLaunchToFirstResult(b *testing.B) {
	measure := func(b *testing.B, command []string) {
		for b.Loop() {
			process, _ := firstResult(b, command)
			check(b, process.Process.Kill())
		}
	}
	b.Run("phylonb", func(b *testing.B) { measure(b, buildProgram(b)) })
	b.Run("ipykernel", func(b *testing.B) {
		for _, python := range []string{"/usr/bin/python3", "python3"} {
			if exec.Command(python, "-c", "import ipykernel").Run() == nil {
				measure(b, []string{python, "-m", "ipykernel_launcher", "-f"})
				return
			}
		}
		b.Skip("ipykernel is not installed")
	})
}

func BenchmarkTrivialCell(b *testing.B) {
	_, c := firstResult(b, buildProgram(b))
	for b.Loop() {
		c.evaluates("1+1", "2")
	}
}

func BenchmarkIdleMemory(b *testing.B) {
	if runtime.GOOS != "linux" {
		b.Skip("resident memory is read from /proc")
	}
	command := buildProgram(b)
	for b.Loop() {
		process, c := firstResult(b, command)
		time.Sleep(2 * tidyDelay)
		reportMemory(b, process, "MB")
		id := c.start(`plots.Saturation(phylo.Must(phylo.Example("primates")), phylo.K80)`)
		expectJSON(b, c.reply(c.shell, id)["status"], `"ok"`)
		time.Sleep(2 * tidyDelay)
		reportMemory(b, process, "MB-after-figure")
	}
	b.ReportMetric(0, "ns/op")
}

// reportMemory gives all that is resident, and the part that kernels cannot share.
func reportMemory(b *testing.B, process *exec.Cmd, unit string) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", process.Process.Pid))
	check(b, err)
	for field, name := range map[string]string{"VmRSS:": "resident-", "RssAnon:": "private-"} {
		var kilobytes float64
		_, value, _ := strings.Cut(string(status), field)
		_, err := fmt.Sscan(value, &kilobytes)
		check(b, err)
		b.ReportMetric(kilobytes/1024, name+unit)
	}
}

// BenchmarkLiveSlider drags kappa under a likelihood curve, waiting for each frame as a front end does.
func BenchmarkLiveSlider(b *testing.B) {
	_, c := firstResult(b, buildProgram(b))
	p := c.interact("a", `pair := phylo.Must(phylo.Must(phylo.Example("primates")).Pair("human", "orang-utan"))
display.Interact(func(kappa float64) (*plots.Figure, error) {
	fit := phylo.Must(phylo.FitPair(pair, phylo.K80.WithKappa(kappa)))
	return plots.LikelihoodCurve(fit, "d")
}, display.Slider("κ", 1, 40))`)
	for i := 0; b.Loop(); i++ {
		if drawn := p.frames(p.move("κ", fields{"value": 1 + i%40})); len(drawn) == 0 || strings.Contains(drawn[0], "|") {
			b.Fatalf("drew %q", drawn)
		}
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
}

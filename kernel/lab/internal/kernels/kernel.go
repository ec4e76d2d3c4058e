package kernels

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// A kernel is given up when it dies maxQuickDeaths times running, each within quickDeath of its start.
const (
	maxQuickDeaths = 5
	quickDeath     = 10 * time.Second
)

// The states of a kernel.
const (
	starting   = "starting"
	idle       = "idle"
	busy       = "busy"
	restarting = "restarting"
	dead       = "dead"
)

// A kernel keeps its id and its clients while its processes come and go.
type kernel struct {
	id       string
	spec     *spec
	folderOf func(path string) string // is asked at each start, since folders are renamed and deleted
	log      io.Writer

	replacing   sync.Mutex // held while a process is started or stopped
	quickDeaths int

	mu       sync.Mutex
	changed  sync.Cond
	process  *process // nil between two, and when dead
	path     string   // of its notebook
	state    string
	running  *message   // the status that began the request on the shell, while one runs
	asked    *client    // that the running request awaits a line of input from
	cells    []*message // the execute requests that have no reply yet, oldest first
	latest   *message   // that the process has sent
	active   time.Time
	clients  []*client
	awaiting map[string]*client // by the id of a request that has no reply yet
	controls map[string]bool    // the ids of requests on the control channel that are not yet idle
}

func startKernel(s *spec, path string, folderOf func(string) string, log io.Writer) (*kernel, error) {
	k := &kernel{id: newID(), spec: s, path: path, folderOf: folderOf, log: log, state: starting, active: time.Now()}
	k.changed.L = &k.mu
	k.replacing.Lock()
	defer k.replacing.Unlock()
	return k, k.start()
}

// update changes what mu guards, and wakes whoever waits for a change.
func (k *kernel) update(change func()) {
	k.mu.Lock()
	defer k.mu.Unlock()
	change()
	k.changed.Broadcast()
}

// await waits, with mu held, until a condition holds or ctx ends.
func (k *kernel) await(ctx context.Context, condition func() bool) {
	if condition() {
		return
	}
	defer context.AfterFunc(ctx, func() { k.update(func() {}) })()
	for !condition() && ctx.Err() == nil {
		k.changed.Wait()
	}
}

// start gives the kernel a new process, or leaves it dead.
func (k *kernel) start() error {
	k.mu.Lock()
	path := k.path
	k.mu.Unlock()
	p, err := launch(k.spec, k.folderOf(path), k.log)
	if err != nil {
		k.announce(dead)
		return api.Errorf(http.StatusInternalServerError, "%v", err)
	}
	k.update(func() {
		k.process, k.state, k.cells, k.latest = p, idle, nil, nil
		k.awaiting, k.controls = map[string]*client{}, map[string]bool{}
	})
	go func() {
		p.relay(func(m *message) { k.deliver(p, m) })
		k.revive(p)
	}()
	return nil
}

// release parts the kernel from its process, if it has one, and waits for that to end.
func (k *kernel) release() {
	var p *process
	k.update(func() { p, k.process, k.running, k.asked = k.process, nil, nil, nil })
	if p != nil {
		p.stop()
	}
}

// announce tells the clients of a state that no process can report.
func (k *kernel) announce(state string) {
	k.update(func() {
		k.state = state
		k.broadcast(newStatus(state))
	})
}

// revive replaces a process that has ended, unless it was asked to.
func (k *kernel) revive(ended *process) {
	k.replacing.Lock()
	defer k.replacing.Unlock()
	var died bool
	k.update(func() {
		died = k.process == ended
		if died {
			k.tellRunning(fmt.Sprintf("The kernel died (%v), and its variables are lost.", ended.cmd.ProcessState))
		}
	})
	if !died {
		return
	}
	k.release()
	if time.Since(ended.started) > quickDeath {
		k.quickDeaths = 0
	}
	k.quickDeaths++
	if k.quickDeaths > maxQuickDeaths {
		k.report("A kernel keeps dying (%v), and is not started again.", ended.cmd.ProcessState)
		k.announce(dead)
		return
	}
	k.report("A kernel died (%v), and is started again.", ended.cmd.ProcessState)
	k.announce(restarting)
	if err := k.startAgain(); err != nil {
		k.report("%v", err)
	}
}

// tellRunning puts a notice under whatever the process was running. The caller holds mu.
func (k *kernel) tellRunning(text string) {
	switch {
	case len(k.cells) > 0: // a cell can end the process before its "busy" has left
		k.broadcast(newNotice(k.latest, text).answering(k.cells[0]))
	case k.running != nil:
		k.broadcast(newNotice(k.running, text))
	}
}

func (k *kernel) report(format string, args ...any) { _, _ = fmt.Fprintf(k.log, format+"\n", args...) }

// startAgain also draws a status from the new process, for the clients that stay connected.
func (k *kernel) startAgain() error {
	if err := k.start(); err != nil {
		return err
	}
	return k.send(context.Background(), nil, newMessage(shell, "kernel_info_request", nil, nil))
}

// restart does not announce "restarting", which JupyterLab would report as a death.
func (k *kernel) restart() error {
	k.replacing.Lock()
	defer k.replacing.Unlock()
	if k.isDead() {
		return k.errDead()
	}
	k.release()
	k.quickDeaths = 0
	return k.startAgain()
}

func (k *kernel) interrupt(ctx context.Context) error {
	return k.send(ctx, nil, newMessage(control, "interrupt_request", nil, nil))
}

func (k *kernel) shutDown() {
	k.replacing.Lock()
	defer k.replacing.Unlock()
	k.release()
	k.update(func() { k.state = dead })
}

func (k *kernel) isDead() bool { return k.model().State == dead }

func (k *kernel) errDead() error {
	return api.Errorf(http.StatusNotFound, "the kernel %s has ended", k.id)
}

// send passes a message to the process, after any restart that is under way.
// The reply goes to the client from, or nowhere if that is nil.
func (k *kernel) send(ctx context.Context, from *client, m *message) error {
	k.mu.Lock()
	k.await(ctx, func() bool { return k.process != nil || k.state == dead })
	p := k.process
	if p != nil {
		k.note(from, m)
	}
	k.mu.Unlock()
	if p == nil {
		return k.errDead()
	}
	_ = p.send(m) // fails only if the process has died, which the clients are about to hear
	return nil
}

// note remembers what the kernel will answer a message with. The caller holds mu.
func (k *kernel) note(from *client, m *message) {
	if from != nil && strings.HasSuffix(m.header.Type, "_request") {
		k.awaiting[m.header.ID] = from
	}
	if m.channel == shell && m.header.Type == "execute_request" {
		k.cells = append(k.cells, m)
	}
	switch {
	case m.channel == control:
		k.controls[m.header.ID] = true
	case m.channel == stdin:
		k.asked = nil
	case m.header.Type == "execute_request" && k.asked != nil && k.asked != from && k.running != nil:
		// A reloaded page has lost the prompt, and its cells would wait for ever with no sign of why.
		from.put(newNotice(k.running, promptIsElsewhere).answering(m))
		k.changed.Broadcast()
	}
}

const promptIsElsewhere = "[An earlier cell is waiting for input in another tab, or from before a reload. " +
	"Answer it there, or interrupt the kernel and run this cell again.]"

// deliver passes a message of a process to the clients that it is for.
func (k *kernel) deliver(from *process, m *message) {
	k.update(func() {
		if m.channel == iopub {
			k.await(from.life, func() bool { return k.process != from || k.hasRoom() })
		}
		if k.process != from {
			return
		}
		k.active, k.latest = time.Now(), m
		if m.channel == iopub {
			k.followStatus(m)
			k.broadcast(m)
		} else if to := k.awaiting[m.parent.ID]; to != nil {
			to.put(m)
			if m.channel == stdin {
				k.asked = to
			}
		}
		if m.channel == shell || m.channel == control {
			delete(k.awaiting, m.parent.ID)
			k.cells = slices.DeleteFunc(k.cells, func(cell *message) bool { return cell.header.ID == m.parent.ID })
		}
	})
}

// followStatus follows the shell alone: the control channel falls idle while a cell still runs.
func (k *kernel) followStatus(m *message) {
	if m.header.Type != "status" {
		return
	}
	switch state, onControl := m.state(), k.controls[m.parent.ID]; {
	case onControl && state == idle:
		delete(k.controls, m.parent.ID)
	case !onControl && state == busy:
		k.state, k.running = busy, m
	case !onControl && state == idle:
		k.state, k.running, k.asked = idle, nil, nil
	}
}

type kernelModel struct {
	ID           string `json:"id"`
	Name         string `json:"name"`
	LastActivity string `json:"last_activity"`
	State        string `json:"execution_state"`
	Connections  int    `json:"connections"`
}

func (k *kernel) model() kernelModel {
	k.mu.Lock()
	defer k.mu.Unlock()
	return kernelModel{k.id, k.spec.name, api.Timestamp(k.active), k.state, k.connections()}
}

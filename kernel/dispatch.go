package kernel

import (
	"encoding/json"
	"fmt"
	"runtime/debug"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/phylonb/phylonb/kernel/cells"
	"github.com/phylonb/phylonb/kernel/internal/jupyter"
	"github.com/phylonb/phylonb/kernel/internal/wire"
)

// A handler returns the content of the reply to a request.
type handler func(*request) (reply any, err error)

// tidyDelay is how long the shell must be idle before the memory that cells have
// finished with goes back to the system. Go would keep it for minutes, and a
// class has a hundred kernels.
const tidyDelay = 2 * time.Second

func (k *kernel) serveShell() {
	tidy := time.AfterFunc(tidyDelay, debug.FreeOSMemory)
	defer tidy.Stop()
	for k.life.Err() == nil {
		if len(k.doomed) > 0 {
			r := k.doomed[0]
			k.doomed = k.doomed[1:]
			k.answer(r, k.handlerAfterFailure(r.Header.Type))
			continue
		}
		if r := k.next(); r != nil {
			tidy.Stop()
			k.answer(r, k.shellHandler(r.Header.Type))
			tidy.Reset(tidyDelay)
		}
	}
}

// next waits for a request on the shell. It returns nil if the kernel's life ends first.
func (k *kernel) next() (r *request) {
	if k.peeked != nil {
		r, k.peeked = k.peeked, nil
		return r
	}
	select {
	case r = <-k.channels.shell:
	case <-k.life.Done():
	}
	return r
}

// peek returns the request that will be answered next, if it has arrived.
func (k *kernel) peek() *request {
	if len(k.doomed) > 0 {
		return k.doomed[0]
	}
	if k.peeked == nil && len(k.channels.shell) > 0 {
		k.peeked = <-k.channels.shell
	}
	return k.peeked
}

func (k *kernel) serveControl() {
	for k.life.Err() == nil {
		select {
		case r := <-k.channels.control:
			k.answer(r, k.controlHandler(r.Header.Type))
		case <-k.life.Done():
		}
	}
}

// controlHandler has the requests that may be answered while a cell runs.
func (k *kernel) controlHandler(kind string) handler {
	switch kind {
	case "kernel_info_request":
		return kernelInfo
	case "interrupt_request":
		return func(*request) (any, error) { k.interrupt(); return succeeded, nil }
	case "shutdown_request":
		return withContent(k.shutdown)
	}
	return func(*request) (any, error) { return nil, fmt.Errorf("%s is not supported on this channel", kind) }
}

func (k *kernel) shellHandler(kind string) handler {
	switch kind {
	case "execute_request":
		return k.execute
	case "complete_request":
		return withContent(k.complete)
	case "inspect_request":
		return withContent(k.inspect)
	case "is_complete_request":
		return withContent(isComplete)
	case "history_request":
		return withContent(k.history.answer)
	case "comm_info_request":
		return withContent(k.commInfo)
	case "comm_open", "comm_msg", "comm_close":
		return k.comm
	}
	return k.controlHandler(kind)
}

func (k *kernel) handlerAfterFailure(kind string) handler {
	if kind == "execute_request" {
		return func(*request) (any, error) { return abortedReply{aborted, k.count}, nil }
	}
	return k.shellHandler(kind)
}

// answer handles one message between the busy and idle that clients wait for.
func (k *kernel) answer(r *request, handle handler) {
	k.channels.status(r, "busy")
	reply, err := guarded(handle, r)
	if err != nil {
		reply = errorReply{failed, jupyter.FailureOf(err)}
	}
	if name, wantsReply := strings.CutSuffix(r.Header.Type, "_request"); wantsReply {
		k.channels.reply(r, name+"_reply", reply)
	}
	k.channels.status(r, "idle")
}

// guarded keeps a fault in one handler from costing the user their variables.
func guarded(handle handler, r *request) (reply any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in phylonb while answering %s: %v", r.Header.Type, cause)
		}
	}()
	return handle(r)
}

func (r *request) decode(content any) error {
	if err := json.Unmarshal(r.Content, content); err != nil {
		return fmt.Errorf("malformed %s: %w", r.Header.Type, err)
	}
	return nil
}

// withContent makes a handler of a function from one content to another.
func withContent[Request, Reply any](f func(Request) Reply) handler {
	return func(r *request) (any, error) {
		var content Request
		if err := r.decode(&content); err != nil {
			return nil, err
		}
		return f(content), nil
	}
}

func kernelInfo(*request) (any, error) {
	return kernelInfoReply{
		outcome:        succeeded,
		Protocol:       wire.Version,
		Implementation: "phylonb",
		Version:        Version(),
		Language:       jupyter.Go(),
		Banner:         "phylonb " + Version() + ": Go with molecular evolution built in. Type %help to begin.",
		Features:       []string{},
		HelpLinks:      []helpLink{{"A Tour of Go", "https://go.dev/tour/"}, {"Go's standard library", "https://pkg.go.dev/std"}},
	}, nil
}

// shutdown also serves a restart, for which the client starts a new process.
// The reply still goes out, because serve closes the sockets after the handlers end.
func (k *kernel) shutdown(content shutdownRequest) shutdownReply {
	k.shutDown()
	return shutdownReply{succeeded, content}
}

func (k *kernel) commInfo(content commInfoRequest) commInfoReply {
	return commInfoReply{succeeded, k.output.widgets.List(content.Target)}
}

// cursor is the position in code points, which is the end unless the client says otherwise.
func (c codeRequest) cursor() int {
	end := utf8.RuneCountInString(c.Code)
	if c.Cursor == nil {
		return end
	}
	return min(max(*c.Cursor, 0), end)
}

func (k *kernel) complete(content codeRequest) completeReply {
	found := k.engine.Complete(content.Code, content.cursor())
	if len(found.Matches) == 0 {
		found.Start, found.End = content.cursor(), content.cursor()
	}
	reply := completeReply{outcome: succeeded, Matches: []string{}, Start: found.Start, End: found.End}
	reply.Metadata.Types = []matchType{}
	for _, match := range found.Matches {
		reply.Matches = append(reply.Matches, match.Text)
		reply.Metadata.Types = append(reply.Metadata.Types, matchType{match.Text, match.Kind, match.Signature, found.Start, found.End})
	}
	return reply
}

func (k *kernel) inspect(content codeRequest) inspectReply {
	help, found := k.engine.Inspect(content.Code, content.cursor())
	return inspectReply{succeeded, jupyter.Encode(help), found}
}

func isComplete(content codeRequest) isCompleteReply {
	status, indent := cells.IsComplete(content.Code)
	if status == "incomplete" {
		return isCompleteReply{status, &indent}
	}
	return isCompleteReply{Status: status}
}

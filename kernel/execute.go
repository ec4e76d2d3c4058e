package kernel

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/phylonb/phylonb/kernel/cells"
	"github.com/phylonb/phylonb/kernel/internal/jupyter"
	"github.com/phylonb/phylonb/kernel/internal/memory"
)

// "Run All" sends its cells one by one, and a cell can fail sooner than the next
// arrives. So a failure is reported only after the shell has been quiet for
// burstGap, or after maxBurst, and whatever came before the report is not run.
const (
	burstGap = 40 * time.Millisecond
	maxBurst = 400 * time.Millisecond
)

func (k *kernel) execute(r *request) (any, error) {
	content := executeRequest{StoreHistory: true, AllowStdin: true, StopOnError: true}
	if err := r.decode(&content); err != nil {
		return nil, err
	}
	ctx, cancel := k.interruptible()
	defer cancel()

	stored := content.StoreHistory && !content.Silent && strings.TrimSpace(content.Code) != ""
	cell := cells.Cell{Source: content.Code, Name: "input"}
	if stored {
		k.count++
		cell.Name = "cell " + strconv.Itoa(k.count)
	}
	publish := func(kind string, output any) {
		if !content.Silent {
			k.channels.publish(r, kind, output)
		}
	}
	publish("execute_input", executeInput{content.Code, k.count})
	metadata := r.cellMetadata()
	result, err := k.run(cell, audience{
		ctx: ctx, request: r, silent: content.Silent, answers: content.AllowStdin,
		cell: cmp.Or(metadata.ID, content.Code), browser: metadata.ID != "",
	})
	if stored {
		k.history.add(k.count, content.Code, result.Shown.Data["text/plain"])
	}

	reply := executeReply{outcome: succeeded, Count: k.count, Payload: []page{}, UserExpressions: map[string]expressionResult{}}
	if err != nil {
		if content.StopOnError && !content.Silent {
			k.doomWaiting()
		}
		reply.outcome, reply.Failure = failed, new(jupyter.FailureOf(err))
		publish("error", reply.Failure)
		return reply, nil
	}
	if len(result.Shown.Data) > 0 {
		publish("execute_result", executeResult{jupyter.Encode(result.Shown), k.count})
	}
	if len(result.Help.Data) > 0 {
		reply.Payload = append(reply.Payload, page{Source: "page", Data: jupyter.Encode(result.Help).Data})
	}
	for _, name := range slices.Sorted(maps.Keys(content.UserExpressions)) {
		reply.UserExpressions[name] = k.evaluate(ctx, r, content.UserExpressions[name])
	}
	return reply, nil
}

// run runs a cell, and has published all its output when it returns.
func (k *kernel) run(cell cells.Cell, to audience) (cells.Result, error) {
	defer k.output.address(to)()
	if !to.silent {
		k.output.widgets.Free(append(to.request.cellMetadata().Deleted, to.cell)...)
	}
	defer k.output.widgets.Free() // in case of %reset
	ctx, release := memory.Guard(to.ctx)
	defer release()
	return k.engine.Run(ctx, cell)
}

func (k *kernel) evaluate(ctx context.Context, r *request, expression string) expressionResult {
	result, err := k.run(cells.Cell{Source: expression, Name: "expression"}, audience{ctx: ctx, request: r, silent: true})
	if err != nil {
		return expressionResult{outcome: failed, Failure: new(jupyter.FailureOf(err))}
	}
	return expressionResult{outcome: succeeded, Rich: new(jupyter.Encode(result.Shown))}
}

// doomWaiting sets aside the requests that were sent before a failure was known.
func (k *kernel) doomWaiting() {
	for deadline := time.Now().Add(maxBurst); time.Now().Before(deadline); {
		select {
		case r := <-k.channels.shell:
			k.doomed = append(k.doomed, r)
		case <-time.After(burstGap):
			if len(k.channels.shell) == 0 {
				return
			}
		}
	}
}

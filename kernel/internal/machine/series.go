package machine

import (
	"reflect"
	"sync"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// A Series is many calls of one closure by a compiled loop, such as a sort. They
// share one frame, and so cost little more than the closure's own steps.
type Series struct {
	frame     *Frame
	arguments *[2]abi.Transfer
	result    unsafe.Pointer
}

// A seriesPlan is what all series of one signature have in common.
type seriesPlan struct {
	gate      *Gate
	arguments [2]abi.Transfer
}

var seriesPlans sync.Map // by signature

func seriesPlanFor(signature reflect.Type) *seriesPlan {
	if plan, known := seriesPlans.Load(signature); known {
		return plan.(*seriesPlan)
	}
	plan := &seriesPlan{gate: NewGate(signature, true)}
	for i, parameter := range plan.gate.parameters {
		plan.arguments[i].AddExactly(parameter.Offset, abi.Value{Type: parameter.Type})
	}
	seriesPlans.Store(signature, plan)
	return plan
}

// InSeries runs loop, which may call fn on its own goroutine by way of the series. fn has
// one or two parameters and a result. It returns false, having done nothing, unless fn
// is a function of the user's that compiled code may call directly.
func InSeries(fn reflect.Value, loop func(*Series)) bool {
	plan := seriesPlanFor(fn.Type())
	c := plan.gate.Closure(abi.FuncOf(fn))
	if c == nil || c.function == nil || !c.function.direct {
		return false
	}
	c.machine.callback(func(t *thread) {
		s := &Series{frame: t.entered(c.Push(t.top)), arguments: &plan.arguments}
		s.result = unsafe.Add(s.frame.Base(), firstResult)
		loop(s)
		c.leave(s.frame)
	})
	return true
}

// Call takes the address of each argument, and returns that of the result, which lasts until the next call.
func (s *Series) Call(first, second unsafe.Pointer) unsafe.Pointer {
	f := s.frame
	if f.Stopping() {
		f.Poll()
	}
	if a := s.arguments; a[0].IsWords() && a[1].IsWords() {
		a[0].CopyWords(f.Base(), first)
		a[1].CopyWords(f.Base(), second)
	} else {
		a[0].Copy(f.Base(), first)
		a[1].Copy(f.Base(), second)
	}
	f.Run()
	return s.result
}

package fast

import "github.com/phylonb/phylonb/kernel/internal/abi"

// A send or receive that need not wait is made at once. Any other is left to
// machine.Select, whose wait an interrupt can end.

func send(s site) link {
	channel, value, pos, wait := abi.ViewOf(s.arguments[1]), abi.ViewOf(s.arguments[2]), s.Pos, compiledCall(s)
	return func(next step) step {
		wait := wait(next)
		return func(f *frame) step {
			f.Pos = pos
			if channel.In(f.Base()).TrySend(value.In(f.Base())) {
				return next
			}
			return wait
		}
	}
}

func receive(s site) link {
	channel, to, ok := abi.ViewOf(s.arguments[1]), abi.ViewOf(s.results[2]), s.results[1].Offset
	wait := compiledCall(s)
	return func(next step) step {
		wait := wait(next)
		return func(f *frame) step {
			value, open := channel.In(f.Base()).TryRecv()
			if !value.IsValid() {
				return wait
			}
			to.In(f.Base()).Set(value)
			*at[bool](f, ok) = open
			return next
		}
	}
}

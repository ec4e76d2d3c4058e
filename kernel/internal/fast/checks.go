package fast

import (
	"go/token"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/flat"
	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// Every step that reaches a place makes sure that it exists, so a Check seldom needs
// a step of its own. It waits, and the step that next uses the place claims it. Checks
// that are still waiting are made before anything that the user could notice.

// claim returns the failure for a step that reaches place by way of l, or nil if no check awaits it.
func (c *compiler) claim(place flat.Operand, l location) step {
	i := slices.IndexFunc(c.checks, func(check flat.Check) bool { return check.Place == place })
	if i < 0 {
		return nil
	}
	check := c.checks[i]
	c.makeChecks(i)
	c.checks = c.checks[1:]
	return failure(check, l)
}

// makeChecks emits steps for the first n waiting checks.
func (c *compiler) makeChecks(n int) {
	later := c.checks[n:]
	c.checks = c.checks[:n:n]
	for len(c.checks) > 0 {
		c.viaPointer(c.locate(c.checks[0].Place))
	}
	c.checks = later
}

// isQuiet reports whether an instruction can neither be noticed nor affect a waiting check.
func (c *compiler) isQuiet(instruction flat.Instruction) bool {
	switch in := instruction.(type) {
	case flat.Declare:
		return true
	case flat.Assign:
		isAwaited := func(check flat.Check) bool { return check.Place.Mentions(in.To.Variable) }
		return in.To.Class == flat.Temporary && !mayPanic(in.Value) && !slices.ContainsFunc(c.checks, isAwaited)
	}
	return false
}

func mayPanic(value flat.Expression) bool {
	switch e := value.(type) {
	case flat.Binary:
		return e.Pos.IsValid()
	case flat.Condition:
		return e.Pos.IsValid()
	}
	return false
}

// failure returns the step that panics for a check.
func failure(check flat.Check, l location) step {
	class, pos, unsigned, message := check.Place.Class, check.Pos, check.Unsigned, check.Message
	return func(f *frame) step {
		switch class {
		case flat.Element:
			machine.FailIndex(f, pos, *at[int](f, l.index), *at[int](f, l.length), unsigned)
		case flat.Global:
			machine.FailPlainly(f, pos, message)
		}
		machine.FailNil(f, pos)
		return nil
	}
}

// failStep returns the step that follows if the place does not exist. Where it
// has been checked already, only a data race can have changed that.
func (l location) failStep() step {
	if l.fail != nil {
		return l.fail
	}
	return func(f *frame) step {
		machine.Fail(f, token.NoPos, "runtime error: a variable was changed by another goroutine while it was in use")
		return nil
	}
}

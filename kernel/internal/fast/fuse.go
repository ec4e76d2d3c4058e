package fast

import (
	"go/token"
	"reflect"
	"slices"

	"github.com/phylonb/phylonb/kernel/internal/flat"
)

// fuse makes one step of the first few instructions, if they are of a common sort.
// It returns how many it has taken.
func (c *compiler) fuse(instructions []flat.Instruction) int {
	if pos, to, ok := c.loopEnd(instructions); ok {
		c.jump(to, pos)
		return 2
	}
	if pos, to, ok := c.loopEnd(instructions[1:]); ok && c.countOn(instructions[0], pos, to) {
		return 3
	}
	if c.tally(instructions) {
		return 3
	}
	if c.noteBound(instructions) {
		return 2
	}
	return 0
}

// loopEnd recognises a poll and a jump backwards.
func (c *compiler) loopEnd(instructions []flat.Instruction) (pos token.Pos, to *flat.Label, ok bool) {
	if len(instructions) < 2 {
		return 0, nil, false
	}
	poll, polls := instructions[0].(flat.Poll)
	jump, jumps := instructions[1].(flat.Jump)
	return poll.Pos, jump.To, polls && jumps && c.target(jump.To).passed
}

// countOn compiles the end of a loop that counts, if instruction is i = j + k of ints.
// If the loop's head compares ints, the step does that too, and goes straight to the body.
func (c *compiler) countOn(instruction flat.Instruction, pos token.Pos, to *flat.Label) bool {
	assign, _ := instruction.(flat.Assign)
	sum, _ := assign.Value.(flat.Binary)
	if sum.Op != token.ADD || sum.X.Type.Kind() != reflect.Int || !isInFrame(assign.To) {
		return false
	}
	c.quiet = false
	counter, x, y, head := c.locate(assign.To).base, c.read(sum.X), c.read(sum.Y), c.target(to)
	c.emit(func(step) step { return count(counter, x, y, head, stopping(pos, &head.step)) })
	return true
}

// A bound is the test at the head of a loop that runs while one int is less than another.
type bound struct {
	low, high offset
	body      step
}

// noteBound compiles a label and a branch, if they are the head of such a loop.
func (c *compiler) noteBound(instructions []flat.Instruction) bool {
	if len(instructions) < 2 {
		return false
	}
	label, isLabel := instructions[0].(*flat.Label)
	branch, _ := instructions[1].(flat.Branch)
	test := branch.If
	leavesUnlessLess := test.Op == token.LSS && !branch.When || test.Op == token.GEQ && branch.When
	if !isLabel || !leavesUnlessLess || test.X.Type.Kind() != reflect.Int || !needsNoStep(test.X) || !needsNoStep(test.Y) {
		return false
	}
	c.place(label)
	c.branch(branch)
	b := &bound{low: c.read(test.X), high: c.read(test.Y)}
	c.target(label).bound = b
	c.emit(func(body step) step {
		b.body = body
		return body
	})
	return true
}

// needsNoStep reports whether o can be read where it lies.
func needsNoStep(o flat.Operand) bool {
	if o.Class == flat.Length {
		kind := o.Of.Type.Kind()
		return (kind == reflect.Slice || kind == reflect.String) && isInFrame(*o.Of)
	}
	return o.Class == flat.Constant || isInFrame(o)
}

//go:noinline
func count(counter, x, y offset, head *target, stop step) step {
	if head.bound == nil {
		return func(f *frame) step {
			*at[int](f, counter) = *at[int](f, x) + *at[int](f, y)
			if f.Stopping() {
				return stop
			}
			return head.step
		}
	}
	low, high, body := head.bound.low, head.bound.high, &head.bound.body
	return func(f *frame) step {
		*at[int](f, counter) = *at[int](f, x) + *at[int](f, y)
		if f.Stopping() {
			return stop
		}
		if *at[int](f, low) < *at[int](f, high) {
			return *body
		}
		return head.step
	}
}

// tally compiles m[key] += value for ints and floats, so that the entry is looked for only once.
func (c *compiler) tally(instructions []flat.Instruction) bool {
	if len(instructions) < 3 {
		return false
	}
	lookup, _ := instructions[0].(flat.Call)
	assign, _ := instructions[1].(flat.Assign)
	sum, _ := assign.Value.(flat.Binary)
	store, _ := instructions[2].(flat.Call)
	if lookup.Operation != flat.Lookup || sum.Op != token.ADD || store.Operation != flat.Store {
		return false
	}
	m, key := lookup.Arguments[0], lookup.Arguments[1]
	isTally := sum.X == lookup.Results[0] && sum.X.Class == flat.Temporary && assign.To.Class == flat.Temporary &&
		slices.Equal(store.Arguments, []flat.Operand{m, key, assign.To})
	add := addTo[int]
	switch kind := sum.X.Type.Kind(); {
	case !isTally || mayBeUnhashable(key.Type):
		return false
	case kind == reflect.Float64:
		add = addTo[float64]
	case kind != reflect.Int:
		return false
	}
	store.Arguments = []flat.Operand{m, key, sum.Y}
	s := c.siteOf(store)
	e, fail := c.entryAt(s), compiledCall(s)
	c.emit(func(next step) step { return add(e, s.arguments[2].Offset, fail(next), next) })
	return true
}

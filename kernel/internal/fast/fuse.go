package fast

import (
	"go/token"
	"reflect"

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

// countOn compiles i = j + k of ints together with the end of a loop, if instruction is that.
func (c *compiler) countOn(instruction flat.Instruction, pos token.Pos, to *flat.Label) bool {
	assign, _ := instruction.(flat.Assign)
	sum, _ := assign.Value.(flat.Binary)
	if sum.Op != token.ADD || sum.X.Type.Kind() != reflect.Int || !isInFrame(assign.To) {
		return false
	}
	c.quiet = false
	counter, x, y, head := c.locate(assign.To).base, c.read(sum.X), c.read(sum.Y), &c.target(to).step
	c.emit(func(step) step { return count(counter, x, y, head, stopping(pos, head)) })
	return true
}

//go:noinline
func count(counter, x, y offset, head *step, stop step) step {
	return func(f *frame) step {
		*at[int](f, counter) = *at[int](f, x) + *at[int](f, y)
		if f.Stopping() {
			return stop
		}
		return *head
	}
}

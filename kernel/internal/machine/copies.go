package machine

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"weak"
)

// Copies watches the Go values that are made of one Function, wherever they are
// stored. Each holds a token, so the garbage collector knows whether any is left.
type Copies struct {
	// Current says that the function is the one that its name stands for, and so
	// has a copy that the user did not store.
	Current atomic.Bool

	mu     sync.Mutex
	token  atomic.Pointer[weak.Pointer[copyToken]]
	onCall map[string]func()
	armed  atomic.Bool // onCall is not empty
}

// A copyToken has a pointer, so that the allocator does not pack it with other objects.
type copyToken struct{ _ *byte }

func (c *Copies) newToken() *copyToken {
	if c == nil {
		return nil
	}
	if token := c.heldToken(); token != nil {
		return token
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	token := c.heldToken()
	if token == nil {
		token = new(copyToken)
		c.token.Store(new(weak.Make(token)))
	}
	return token
}

// heldToken returns nil if no copy is left.
func (c *Copies) heldToken() *copyToken {
	if token := c.token.Load(); token != nil {
		return token.Value()
	}
	return nil
}

// Stored reports whether the user held a copy at the latest garbage collection, or has made one since.
func (c *Copies) Stored() bool { return c.heldToken() != nil && !c.Current.Load() }

// OnNextCall has notify called once, when a copy is next called. It replaces any
// earlier function for the same reason; nil just removes that.
func (c *Copies) OnNextCall(reason string, notify func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.onCall == nil {
		c.onCall = map[string]func(){}
	}
	c.onCall[reason] = notify
	if notify == nil {
		delete(c.onCall, reason)
	}
	c.armed.Store(len(c.onCall) > 0)
}

func (c *Copies) isArmed() bool { return c != nil && c.armed.Load() }

func (c *Copies) called() {
	if !c.isArmed() {
		return
	}
	c.mu.Lock()
	waiting := c.onCall
	c.onCall = nil
	c.armed.Store(false)
	c.mu.Unlock()
	for _, reason := range slices.Sorted(maps.Keys(waiting)) {
		waiting[reason]()
	}
}

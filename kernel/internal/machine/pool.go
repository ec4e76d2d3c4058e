package machine

import "unsafe"

// A pool holds the frames of one function that one thread has no use for at present.
type pool struct {
	function *Function
	free     *Frame
}

// attach gives f a frame for calls of fn, in place of the one that it had.
func (f *Frame) attach(fn *Function) *Frame {
	t := f.thread
	for idle := f.callee; idle != nil; {
		p, next := t.poolOf(idle.function), idle.callee
		idle.callee, p.free = p.free, idle
		idle = next
	}
	p := t.poolOf(fn)
	callee := p.free
	if callee == nil {
		callee = t.newFrame(fn)
	}
	p.free, callee.callee = callee.callee, nil
	callee.caller, callee.depth, f.callee = f, f.depth+fn.weight, callee
	return callee
}

func (t *thread) newFrame(fn *Function) *Frame {
	f := (*Frame)(fn.frame.New())
	f.self, f.function, f.thread, f.run = f, fn, t, t.run
	for _, c := range fn.code.Layout.constants {
		c.typ.Move(unsafe.Add(f.Base(), c.offset), c.value)
	}
	return f
}

func (t *thread) poolOf(fn *Function) *pool {
	place := &t.pools[fn.number%uint32(len(t.pools))]
	if place.function != fn {
		t.displace(place, fn)
	}
	return place
}

// displace puts fn's pool in its place, and sets aside that of another function with the same place.
func (t *thread) displace(place *pool, fn *Function) {
	if place.free != nil {
		if t.displaced == nil {
			t.displaced = map[*Function]*Frame{}
		}
		t.displaced[place.function] = place.free
	}
	*place = pool{fn, t.displaced[fn]}
	delete(t.displaced, fn)
}

package machine

import "unsafe"

// A pool holds the frames of one function that one thread has no use for at present.
type pool struct {
	function *Function
	free     *Frame
}

// attach gives f a frame for calls of fn, in place of the one that it had. It keeps
// that too if it has made no calls of its own, for a loop that calls two functions.
func (f *Frame) attach(fn *Function) *Frame {
	t, callee, replaced := f.thread, f.spare, f.callee
	if replaced != nil && replaced.callee != nil {
		t.release(replaced)
		replaced = nil
	}
	if callee == nil || callee.function != fn {
		t.release(callee)
		callee = t.take(fn)
		callee.caller, callee.depth = f, f.depth+fn.weight
	}
	f.callee, f.spare = callee, replaced
	return callee
}

func (t *thread) take(fn *Function) *Frame {
	p := t.poolOf(fn)
	f := p.free
	if f == nil {
		return t.newFrame(fn)
	}
	p.free, f.callee = f.callee, nil
	return f
}

// release puts a frame, and all that it has kept, in their pools.
func (t *thread) release(f *Frame) {
	for f != nil {
		t.release(f.spare)
		p, next := t.poolOf(f.function), f.callee
		f.callee, f.spare, p.free = p.free, nil, f
		f = next
	}
}

func (t *thread) newFrame(fn *Function) *Frame {
	f := (*Frame)(fn.frame.New())
	f.self, f.function, f.thread, f.run = f, fn, t, t.run
	for _, c := range fn.layout.constants {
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

package machine

import (
	"reflect"
	"sort"
	"sync/atomic"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/abi"
)

// An Ordering is a [Series] for sort.Interface: it calls the Less and Swap of one
// of the user's values, each in a frame that lasts for a whole sort or heap operation.
type Ordering struct {
	thread     *thread
	top        *Frame
	word       unsafe.Pointer // that the interface holds
	less, swap indexMethod
}

// An indexMethod is a method that takes two ints, with its frame.
type indexMethod struct {
	frame    *Frame
	copy     *abi.Transfer // of the receiver, which each call may change
	from, to unsafe.Pointer
	i, j     *int
}

// An Orderer finds the Less and Swap for one place that sorts, and remembers the latest.
type Orderer struct {
	Machine *Machine
	latest  atomic.Pointer[orderMethods]
}

type orderMethods struct {
	held       reflect.Type
	less, swap *Method
}

// InOrder runs loop, which may use o as x on its own goroutine, and must not recover a panic.
// It returns false, having done nothing, unless the user has declared both methods on the type of x.
func (r *Orderer) InOrder(x sort.Interface, o *Ordering, loop func()) bool {
	m, held := r.latest.Load(), reflect.TypeOf(x)
	if m == nil || m.held != held {
		m = &orderMethods{held, r.Machine.MethodOf(held, "Less"), r.Machine.MethodOf(held, "Swap")}
		r.latest.Store(m)
	}
	o.word = (*abi.Interface)(unsafe.Pointer(&x)).Data
	if o.word == nil || !m.less.isOwn() || !m.swap.isOwn() {
		return false
	}
	r.Machine.callback(func(t *thread) {
		t.checkStack()
		o.thread, o.top = t, t.top
		o.begin(&o.less, m.less)
		o.begin(&o.swap, m.swap)
		loop()
		o.end(o.less.frame)
		o.end(o.swap.frame)
	})
	return true
}

// isOwn reports whether there is such a method, and it is not promoted from an embedded field.
func (m *Method) isOwn() bool { return m != nil && len(m.path) == 0 }

func (o *Ordering) begin(call *indexMethod, m *Method) {
	fn := m.callee.Function
	f := o.thread.take(fn)
	f.caller, f.depth = o.top, o.top.depth+fn.weight
	parameter := func(i int) unsafe.Pointer { return unsafe.Add(f.Base(), fn.layout.Parameters[i].Offset) }
	*call = indexMethod{f, &m.copy, unsafe.Pointer(&o.word), parameter(0), (*int)(parameter(1)), (*int)(parameter(2))}
	if m.byValue {
		call.from = o.word
	}
	o.thread.top = f
	f.attend()
	o.thread.top = o.top
}

func (o *Ordering) end(f *Frame) {
	f.Pop()
	o.thread.release(f)
}

func (o *Ordering) call(m *indexMethod, i, j int) {
	f := m.frame
	o.thread.top = f
	if f.Stopping() {
		f.Poll()
	}
	if m.copy.IsWords() {
		m.copy.CopyWords(m.to, m.from)
	} else {
		m.copy.Copy(m.to, m.from)
	}
	*m.i, *m.j = i, j
	f.Run()
	o.thread.top = o.top
}

// Less calls the user's method.
func (o *Ordering) Less(i, j int) bool {
	o.call(&o.less, i, j)
	return *(*bool)(unsafe.Add(o.less.frame.Base(), firstResult))
}

// Swap calls the user's method.
func (o *Ordering) Swap(i, j int) { o.call(&o.swap, i, j) }

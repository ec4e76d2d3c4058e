package generics

import (
	"container/heap"
	"sort"
	"sync"

	"github.com/phylonb/phylonb/kernel/internal/machine"
)

// Sorting returns a function of package sort or container/heap, changed to call
// the user's comparisons more quickly. It returns nil for any other name.
func Sorting(m *machine.Machine, path, name string) any {
	if path != "sort" && path != "container/heap" {
		return nil
	}
	r := &machine.Orderer{Machine: m}
	switch name {
	case "Slice":
		return sortingInSeries(sort.Slice)
	case "SliceStable":
		return sortingInSeries(sort.SliceStable)
	case "Sort":
		return func(x sort.Interface) { inOrder(r, x, sort.Sort) }
	case "Stable":
		return func(x sort.Interface) { inOrder(r, x, sort.Stable) }
	case "Init":
		return func(h heap.Interface) { inOrder(r, h, heap.Init) }
	case "Fix":
		return func(h heap.Interface, i int) { inOrder(r, h, func(h heap.Interface) { heap.Fix(h, i) }) }
	case "Push":
		return func(h heap.Interface, x any) { inOrder(r, h, func(h heap.Interface) { heap.Push(h, x) }) }
	case "Pop":
		return func(h heap.Interface) (x any) {
			inOrder(r, h, func(h heap.Interface) { x = heap.Pop(h) })
			return x
		}
	case "Remove":
		return func(h heap.Interface, i int) (x any) {
			inOrder(r, h, func(h heap.Interface) { x = heap.Remove(h, i) })
			return x
		}
	}
	return nil
}

// ordered stands in for a value of the user's. It is a heap only if that is one.
type ordered struct {
	machine.Ordering
	value sort.Interface
	heap  heap.Interface
}

func (o *ordered) Len() int   { return o.value.Len() }
func (o *ordered) Push(x any) { o.heap.Push(x) }
func (o *ordered) Pop() any   { return o.heap.Pop() }

var standIns = sync.Pool{New: func() any { return new(ordered) }}

// inOrder gives use a stand-in for x if it can, and otherwise x.
func inOrder[I sort.Interface](r *machine.Orderer, x I, use func(I)) {
	o := standIns.Get().(*ordered)
	o.value = x
	o.heap, _ = any(x).(heap.Interface)
	if !r.InOrder(o.value, &o.Ordering, func() { use(any(o).(I)) }) {
		use(x)
	}
	*o = ordered{}
	standIns.Put(o)
}

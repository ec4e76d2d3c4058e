package joining

// A triangle holds what lies below the diagonal of a symmetric matrix, by rows.
type triangle []float64

// newTriangle returns a copy of the entries, for joining to overwrite.
func newTriangle(entries []float64) triangle {
	t := make(triangle, len(entries))
	preferHugePages(t)
	copy(t, entries)
	return t
}

func (t triangle) row(i int) []float64 { return t[i*(i-1)/2:][:i] }

// gather copies the whole of row i, both sides of the diagonal, into full.
func (t triangle) gather(i int, full []float64) {
	copy(full, t.row(i))
	full[i] = 0
	for k, at := i+1, i*(i+1)/2+i; k < len(full); k++ {
		full[k] = t[at]
		at += k
	}
}

// scatter is the reverse of gather.
func (t triangle) scatter(i int, full []float64) {
	copy(t.row(i), full)
	for k, at := i+1, i*(i+1)/2+i; k < len(full); k++ {
		t[at] = full[k]
		at += k
	}
}

// replace makes merged row a, and moves the last row to b > a. It leaves the
// new rows a and b in merged and moved.
func (t triangle) replace(a, b int, merged, moved []float64) {
	last := len(merged) - 1
	if b < last {
		copy(moved, t.row(last))
		merged[b], moved[a] = merged[last], merged[last]
		t.scatter(b, moved[:last])
	}
	t.scatter(a, merged[:last])
}

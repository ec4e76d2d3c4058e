package seqfile

// An unweaver turns interleaved stretches of sequence into whole rows inside
// the buffer that the stretches come from, so that no second copy is needed.
//
// Each row fills a small page. Full pages go to the part of the buffer that has
// been read, in whatever order they fill, and are moved into place at the end.
type unweaver struct {
	buffer      []byte
	sites, page int
	open        []byte // each row's unfinished page
	rows        []rowProgress
	sources     []int // for each full page of the rows in order, where it lies in the buffer
	stored      int   // full pages in the buffer
}

// rowProgress counts the full pages of a row, and the sites on its unfinished one.
type rowProgress struct{ pages, filled int }

func newUnweaver(buffer []byte, rows, sites int) *unweaver {
	page := min(max(sites/16, 64), sites, 1<<11)
	return &unweaver{
		buffer: buffer, sites: sites, page: page,
		open:    make([]byte, rows*page),
		rows:    make([]rowProgress, rows),
		sources: make([]int, rows*(sites/page)),
	}
}

func (u *unweaver) pageOf(memory []byte, k int) []byte { return memory[k*u.page:][:u.page] }

// add appends sites to a row. They must lie in the buffer, after all that was added before.
func (u *unweaver) add(row int, sites []byte) {
	open, r := u.pageOf(u.open, row), &u.rows[row]
	for len(sites) > 0 {
		n := copy(open[r.filled:], sites)
		if sites, r.filled = sites[n:], r.filled+n; r.filled == u.page {
			copy(u.pageOf(u.buffer, u.stored), open)
			u.sources[row*(u.sites/u.page)+r.pages] = u.stored
			u.stored++
			r.pages, r.filled = r.pages+1, 0
		}
	}
}

// finish leaves the rows one after another at the start of the buffer.
func (u *unweaver) finish() {
	spare := make([]byte, u.page)
	for start := range u.sources {
		if u.sources[start] == start {
			continue
		}
		copy(spare, u.pageOf(u.buffer, start))
		k := start
		for from := u.sources[k]; from != start; k, from = from, u.sources[from] {
			copy(u.pageOf(u.buffer, k), u.pageOf(u.buffer, from))
			u.sources[k] = k
		}
		copy(u.pageOf(u.buffer, k), spare)
		u.sources[k] = k
	}
	paged := u.sites - u.sites%u.page
	for i := len(u.rows) - 1; i >= 0; i-- {
		row := u.buffer[i*u.sites:][:u.sites]
		copy(row, u.buffer[i*paged:][:paged])
		copy(row[paged:], u.pageOf(u.open, i))
	}
}

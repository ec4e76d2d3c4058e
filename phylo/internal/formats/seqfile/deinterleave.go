package seqfile

// A deinterleaver turns interleaved stretches of sequence into whole rows inside
// the buffer that the stretches come from, so that no second copy is needed.
//
// Each row fills a small page of its own. Full pages go to the part of the buffer
// that has been read, in whatever order they fill. At the end they are permuted
// into the order of the rows by following the permutation's cycles (Knuth, The Art
// of Computer Programming, volume 3, section 5.2), and the rows are spread out to
// make room for their unfinished pages.
type deinterleaver struct {
	buffer   []byte
	sites    int    // in a whole row
	pageSize int    // in sites
	open     []byte // each row's unfinished page
	rows     []rowProgress
	sources  []int // for each full page of the rows in order, where it lies in the buffer
	stored   int   // full pages in the buffer
}

// rowProgress counts the full pages of a row, and the sites on its unfinished one.
type rowProgress struct{ pages, filled int }

func newDeinterleaver(buffer []byte, rows, sites int) *deinterleaver {
	pageSize := min(max(sites/16, 64), sites, 2048)
	return &deinterleaver{
		buffer:   buffer,
		sites:    sites,
		pageSize: pageSize,
		open:     make([]byte, rows*pageSize),
		rows:     make([]rowProgress, rows),
		sources:  make([]int, rows*(sites/pageSize)),
	}
}

func (d *deinterleaver) pagesPerRow() int { return d.sites / d.pageSize }

func (d *deinterleaver) page(memory []byte, k int) []byte { return memory[k*d.pageSize:][:d.pageSize] }

// add appends sites to a row. They must lie in the buffer, after all that was added before.
func (d *deinterleaver) add(row int, sites []byte) {
	open, r := d.page(d.open, row), &d.rows[row]
	for len(sites) > 0 {
		n := copy(open[r.filled:], sites)
		sites = sites[n:]
		r.filled += n
		if r.filled == d.pageSize {
			copy(d.page(d.buffer, d.stored), open)
			d.sources[row*d.pagesPerRow()+r.pages] = d.stored
			d.stored++
			*r = rowProgress{pages: r.pages + 1}
		}
	}
}

// finish leaves the rows one after another at the start of the buffer.
func (d *deinterleaver) finish() {
	d.permutePages()
	inFullPages := d.pagesPerRow() * d.pageSize
	for i := len(d.rows) - 1; i >= 0; i-- {
		row := d.buffer[i*d.sites:][:d.sites]
		copy(row, d.buffer[i*inFullPages:][:inFullPages])
		copy(row[inFullPages:], d.page(d.open, i))
	}
}

func (d *deinterleaver) permutePages() {
	spare := make([]byte, d.pageSize)
	for start := range d.sources {
		if d.sources[start] == start {
			continue
		}
		copy(spare, d.page(d.buffer, start))
		hole := start
		for d.sources[hole] != start {
			from := d.sources[hole]
			copy(d.page(d.buffer, hole), d.page(d.buffer, from))
			d.sources[hole] = hole
			hole = from
		}
		copy(d.page(d.buffer, hole), spare)
		d.sources[hole] = hole
	}
}

package sitecount

// Detail says how much of a pair's table of counts is wanted. Each step costs
// one more pass over the planes.
type Detail int

const (
	// Matches tells only whether two states are the same. It is what [WidePlanes]
	// count; a Tile takes it as Classes, which cost no more.
	Matches Detail = iota - 1
	// Classes tells apart only identities, transitions, A-C or G-T
	// transversions, and A-T or C-G transversions. Their counts fill the row of A.
	Classes
	// Unordered does not tell which sequence has which state. The counts fill
	// the diagonal and the cells above it.
	Unordered
	// Full is the whole table.
	Full
)

// sums holds the counts that one pass makes for each lane of a block. At the
// sites where both states are known, with x the first sequence's state:
//
//	Classes:   all; same low bit; same high bit; identical
//	Unordered: CC TT CT TC; GG TT GT TG; CC TT; GG TT; TT; CG GC
//	Full:      GA TC; TC; CA TG; TG; CG TA; TA
type sums [6][Lanes]uint64

// A pass adds to out its counts for one lane of x against every lane of y,
// over n words. x points at the lane's entry in the first word's known plane.
type pass func(x *uint64, y *word, n int, out *sums)

// A kernel is one way of making the three passes.
type kernel struct {
	name   string
	chunk  int // the most words to take at once
	passes [3]pass
	// cumulative passes also make those before them, whose sums they expect out to begin with.
	cumulative bool
}

const (
	// cacheChunk words of two blocks stay in the first-level cache while each lane of one meets the other.
	cacheChunk = 56
	// byteChunk words cannot overflow a byte that gains 8 from each.
	byteChunk = 31
)

// A Tile holds the counts of some sequences of one block against all those of another.
type Tile struct {
	sums   *[Lanes][3]sums // allocated apart, which aligns it for the vector instructions
	kernel kernel
	detail Detail
}

// NewTile returns a tile that counts by the fastest means this processor has.
func NewTile(detail Detail) *Tile { return kernels()[0].tile(detail) }

func (k kernel) tile(detail Detail) *Tile { return &Tile{new([Lanes][3]sums), k, max(detail, Classes)} }

// Count compares the sequences from first to before end, which lie in one
// block, with the sequences of the given block.
func (t *Tile) Count(p *Planes, first, end, block int) {
	x, y := p.block(first/Lanes), p.block(block)
	passes := t.kernel.passes[:t.detail+1]
	if t.kernel.cumulative {
		passes = passes[t.detail:]
	}
	for i := first; i < end; i++ {
		clear(t.sums[i%Lanes][:t.detail+1])
	}
	for w := 0; w < p.words; w += t.kernel.chunk {
		n := min(t.kernel.chunk, p.words-w)
		for d, pass := range passes {
			for i := first; i < end; i++ {
				pass(&x[w].known[i%Lanes], &y[w], n, &t.sums[i%Lanes][d])
			}
		}
	}
}

// The cells of a table, whose rows are the first sequence.
const (
	aa, ac, ag, at = 0, 1, 2, 3
	ca, cc, cg, ct = 4, 5, 6, 7
	ga, gc, gg, gt = 8, 9, 10, 11
	ta, tc, tg, tt = 12, 13, 14, 15
)

// Table stores in n the counts for sequences i and j of the last Count. It
// leaves alone the cells that the tile's detail does not fill.
func (t *Tile) Table(i, j int, n *[16]float64) {
	s := &t.sums[uint(i)%Lanes]
	sum := func(d Detail, k int) float64 { return float64(int64(s[d][k][uint(j)%Lanes])) }

	all, sameLow, sameHigh, same := sum(Classes, 0), sum(Classes, 1), sum(Classes, 2), sum(Classes, 3)
	n[aa], n[ac], n[ag], n[at] = same, sameHigh-same, sameLow-same, all-sameLow-sameHigh+same
	if t.detail == Classes {
		return
	}

	ccOrTT, ggOrTT := sum(Unordered, 2), sum(Unordered, 3)
	n[ct], n[gt] = sum(Unordered, 0)-ccOrTT, sum(Unordered, 1)-ggOrTT
	n[tt], n[cg] = sum(Unordered, 4), sum(Unordered, 5)
	n[cc], n[gg] = ccOrTT-n[tt], ggOrTT-n[tt]
	n[aa], n[ac], n[ag], n[at] = n[aa]-ccOrTT-n[gg], n[ac]-n[gt], n[ag]-n[ct], n[at]-n[cg]
	if t.detail == Unordered {
		return
	}

	n[tc], n[tg], n[ta] = sum(Full, 1), sum(Full, 3), sum(Full, 5)
	n[ga], n[ca], n[gc] = sum(Full, 0)-n[tc], sum(Full, 2)-n[tg], n[cg]-(sum(Full, 4)-n[ta])
	n[ac], n[ag], n[at] = n[ac]-n[ca], n[ag]-n[ga], n[at]-n[ta]
	n[cg], n[ct], n[gt] = n[cg]-n[gc], n[ct]-n[tc], n[gt]-n[tg]
}

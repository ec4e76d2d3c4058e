package treesearch

import (
	"context"
	"math"
	"slices"

	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
	"github.com/phylonb/phylonb/phylo/internal/likelihood/pruning"
	"github.com/phylonb/phylonb/phylo/internal/tree"
)

// A vector has an entry for every site, component and state.
type vector struct {
	values    []float64
	exponents [][]int64 // by tile; empty where all are 0
}

func (m *Model) newVector() *vector {
	return &vector{lanes.Aligned(m.size), make([][]int64, len(m.tiles))}
}

func (v *vector) at(t *tile, component int) []float64 {
	return v.values[t.offset+component*t.size:][:t.size]
}

// A message is the probability of the data behind a branch, for each state at
// its near end. That of a tip is not stored but looked up.
type message struct {
	stored *vector
	tip    int
	tables *transfer
}

// An end is what lies behind one end of a branch: a tip, or two messages.
type end struct {
	tip  int // tree.None for an inner node
	a, b message
}

func innerEnd(a, b message) end { return end{tip: tree.None, a: a, b: b} }

// A transfer holds a matrix for each component of each part or, if it serves a
// tip, the tables made from them.
type transfer struct {
	values []float64
	stride int
	length float64
}

func (m *Model) newTransfer() *transfer {
	stride := max(m.tableSize, m.states*m.states)
	return &transfer{values: lanes.Aligned(m.components * stride), stride: stride, length: math.NaN()}
}

func (f *transfer) at(p *part, component int) []float64 {
	return f.values[(p.firstComponent+component)*f.stride:][:f.stride]
}

// A state is a tree with the messages on it. Each inner node stores the one
// that it last sent, which stays valid until something behind it changes. So
// work that moves along the tree recomputes only the nodes that it passes, with one
// vector for each node and not three.
type state struct {
	Tree
	ctx   context.Context
	model *Model

	stored   []*vector   // by node
	facing   []link      // by node, the link of the stored message
	tipTable []*transfer // by tip

	transfers [2]*transfer
	spectral  struct{ inner, tip *transfer } // into the coordinates of the eigenvectors
	matrix    []float64
	temp      [4][]float64
	exponents []int64
	factors   []float64
	common    [pruning.Tile]int64
	pending   []link

	curve
}

func newState(m *Model, tips int) *state {
	s := &state{
		stored:    make([]*vector, 2*tips-2),
		facing:    make([]link, 2*tips-2),
		transfers: [2]*transfer{m.newTransfer(), m.newTransfer()},
		matrix:    make([]float64, m.states*m.states),
		factors:   make([]float64, m.components*pruning.Tile),
		curve:     newCurve(m),
	}
	s.spectral.inner, s.spectral.tip = m.newTransfer(), m.newTransfer()
	for range tips {
		s.tipTable = append(s.tipTable, m.newTransfer())
	}
	for i := range s.temp {
		s.temp[i] = lanes.Aligned(pruning.Tile * m.states)
	}
	return s
}

// load starts afresh, with a model of the shape that the state was made for.
func (s *state) load(ctx context.Context, m *Model, t *Tree) {
	s.ctx, s.model = ctx, m
	s.copyFrom(t)
	for v := range s.facing {
		s.facing[v] = tree.NoLink
	}
	for _, table := range s.tipTable {
		table.length = math.NaN()
	}
	for _, p := range m.parts {
		for i, c := range p.components {
			copy(s.spectral.inner.at(p, i), c.Left)
			p.Fill(s.spectral.tip.at(p, i), c.Left)
		}
	}
}

// stopped reports whether the context has ended. From then on no message is
// computed and all results are void.
func (s *state) stopped() bool { return s.ctx.Err() != nil }

// forget drops the message of a node and all that were computed from it.
func (s *state) forget(v int) {
	from := tree.NoLink
	for s.facing[v] != tree.NoLink && s.facing[v] != from {
		from = s.Back[s.facing[v]]
		s.facing[v] = tree.NoLink
		v = from.Node()
	}
}

func (s *state) setLength(l link, length float64) {
	s.forget(l.Node())
	s.forget(s.Back[l].Node())
	s.Join(l, s.Back[l], length)
	s.limitLength(l)
}

// restore goes back to an earlier tree, keeping the messages that still hold.
func (s *state) restore(t *Tree) {
	for l, back := range t.Back {
		if back != s.Back[l] || t.Length[l] != s.Length[l] {
			s.forget(link(l).Node())
		}
	}
	s.copyFrom(t)
}

// prepare fills f for a branch of the given length.
func (s *state) prepare(f *transfer, length float64, forTip bool) *transfer {
	f.length = length
	for _, p := range s.model.parts {
		for i := range p.components {
			c := &p.components[i]
			if !forTip {
				c.transition(f.at(p, i), length)
				continue
			}
			c.transition(s.matrix, length)
			p.Fill(f.at(p, i), s.matrix)
		}
	}
	return f
}

// sent returns the message that leaves a node by the link l.
func (s *state) sent(l link) message {
	v := l.Node()
	if s.IsTip(l) {
		if s.tipTable[v].length != s.Length[l] {
			s.prepare(s.tipTable[v], s.Length[l], true)
		}
		return message{tip: v, tables: s.tipTable[v]}
	}
	if s.facing[v] != l {
		s.refresh(l)
	}
	return message{stored: s.stored[v]}
}

// refresh computes the message of l, after the missing ones behind it.
func (s *state) refresh(l link) {
	s.pending = append(s.pending[:0], l)
	for i := 0; i < len(s.pending); i++ {
		a, b := s.pending[i].Others()
		for _, in := range [...]link{s.Back[a], s.Back[b]} {
			if !s.IsTip(in) && s.facing[in.Node()] != in {
				s.pending = append(s.pending, in)
			}
		}
	}
	for _, l := range slices.Backward(s.pending) {
		v := l.Node()
		s.forget(v)
		s.stored[v] = s.send(s.stored[v], s.behindLink(l), s.Length[l])
		s.facing[v] = l
	}
}

// behindLink returns the end of a branch at which l lies.
func (s *state) behindLink(l link) end {
	if s.IsTip(l) {
		return end{tip: l.Node()}
	}
	a, b := l.Others()
	return innerEnd(s.sent(s.Back[a]), s.sent(s.Back[b]))
}

// send carries the inner end e along a branch into dst, which it makes if it is nil.
func (s *state) send(dst *vector, e end, length float64) *vector {
	if s.stopped() {
		return s.products
	}
	if dst == nil {
		dst = s.model.newVector()
	}
	f := s.prepare(s.transfers[0], length, false)
	for i := range s.model.tiles {
		t := &s.model.tiles[i]
		exponents := addExponents(dst.exponents[i][:0], t, e.a, e.b)
		for c := range t.components {
			out := dst.at(t, c)
			if s.carry(out, t, c, &e, f) >= pruning.Small {
				continue
			}
			if len(exponents) == 0 {
				exponents = append(exponents, make([]int64, len(t.components)*pruning.Tile)...)
			}
			pruning.Rescale(t.Kernels, t.States, out, s.factors, exponents[c*pruning.Tile:])
		}
		dst.exponents[i] = exponents
	}
	return dst
}

// carry applies f to one tile and component of e, and returns the least size of a site.
func (s *state) carry(dst []float64, t *tile, c int, e *end, f *transfer) float64 {
	if e.tip >= 0 {
		s.fetch(dst, t, c, &message{tip: e.tip, tables: f})
		return 1
	}
	return t.Kernels.Carry(dst, f.at(t.part, c), s.fetch(s.temp[0], t, c, &e.a), s.fetch(s.temp[1], t, c, &e.b))
}

// fetch returns one tile and component of m. That of a tip is written into room.
func (s *state) fetch(room []float64, t *tile, c int, m *message) []float64 {
	if m.stored != nil {
		return m.stored.at(t, c)
	}
	t.Kernels.Lookup(room[:t.size], m.tables.at(t.part, c), t.Codes[m.tip][t.from:t.to])
	return room
}

// addExponents sums the exponents of messages into the empty slice sum, which
// stays empty if they have none.
func addExponents(sum []int64, t *tile, messages ...message) []int64 {
	for _, m := range messages {
		if m.stored == nil {
			continue
		}
		own := m.stored.exponents[t.index]
		if len(sum) == 0 {
			sum = append(sum, own...)
			continue
		}
		for at, n := range own {
			sum[at] += n
		}
	}
	return sum
}

// align sets s.factors, which put the components of the product of messages on
// one scale, and returns what that scale adds to the log-likelihood.
func (s *state) align(t *tile, messages ...message) (logScale float64, scaled bool) {
	s.exponents = addExponents(s.exponents[:0], t, messages...)
	if len(s.exponents) == 0 {
		return 0, false
	}
	pruning.Align(s.factors, s.common[:], s.exponents, t.invariant[t.from:t.to])
	return pruning.SumExponents(s.common[:], t.Weights[t.from:t.to]), true
}

package pruning

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
	"github.com/phylonb/phylonb/phylo/internal/likelihood/lanes"
)

// A worker holds the vectors of one tile.
type worker struct {
	*Engine
	tile, from, to int
	size           int  // of one vector
	keep           bool // a backward pass will follow

	tileCodes []alphabet.Code // side by side, so that a pass reads them in one stream
	messages  []float64
	temp      [4][]float64
	rescaled  []int32   // by component × steps + step: 0, or which of scalings was used, from 1
	scalings  []float64 // a Tile of factors each

	// Indexed by component × Tile + site:
	values    []float64 // the likelihood given the component
	factors   []float64 // what put it on the site's common scale
	exponents []int64

	// Indexed by site:
	total, constant []float64 // the likelihood, and the invariant part of it
	common          []int64   // the exponent of both

	entryExponents []int64 // for multiplyMany
}

func newWorker(e *Engine) *worker {
	n := e.Components * Tile
	w := &worker{
		Engine:    e,
		rescaled:  make([]int32, e.Components*len(e.steps)),
		values:    make([]float64, n),
		factors:   make([]float64, n),
		exponents: make([]int64, n),
		total:     make([]float64, Tile),
		constant:  make([]float64, Tile),
		common:    make([]int64, Tile),
	}
	for i := range w.temp {
		w.temp[i] = lanes.Aligned(e.vectorSize())
	}
	return w
}

// prune returns the log-likelihood of a tile.
func (w *worker) prune(ctx context.Context, tile int, keep bool) (float64, error) {
	w.begin(tile, keep)
	for c := range w.Components {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		exponents := w.exponents[c*Tile:]
		var result []float64
		for i := range w.steps {
			s := &w.steps[i]
			a, b := w.operands(s, c, exponents)
			result = w.message(i, c)
			least := w.Kernels.Carry(result, w.matrix(i, c), a, b)
			if least < Small {
				Rescale(w.Kernels, w.States, result, w.newFactors(i, c), exponents)
			}
		}
		// The root's matrix has one row, so the likelihoods are the entries for state 0.
		for s := 0; s < w.to-w.from; s += lanes.Width {
			copy(w.values[c*Tile+s:][:lanes.Width], result[s*w.States:])
		}
	}
	return w.mix(), nil
}

func (w *worker) begin(tile int, keep bool) {
	w.tile, w.keep = tile, keep
	w.from, w.to = w.Patterns.Span(tile)
	w.size = (w.to - w.from) * w.States
	w.tileCodes = w.tileCodes[:0]
	for _, tip := range w.tips {
		w.tileCodes = append(w.tileCodes, w.Patterns.Codes[w.Tree.Row[tip]][w.from:w.to]...)
	}
	vectors := w.slots
	if keep {
		vectors = w.Components*w.saved + min(segment, len(w.steps))
	}
	if len(w.messages) < vectors*w.size {
		w.messages = lanes.Aligned(vectors * w.vectorSize())
	}
	w.scalings = w.scalings[:0]
	clear(w.rescaled)
	clear(w.exponents)
}

func (w *worker) newFactors(step, component int) []float64 {
	n := len(w.scalings)
	w.scalings = slices.Grow(w.scalings, Tile)[:n+Tile]
	w.rescaled[component*len(w.steps)+step] = int32(n/Tile + 1)
	return w.scalings[n:]
}

// scaleAgain multiplies v by the factors, if any, that rescaled a step's message.
func (w *worker) scaleAgain(v []float64, step, component int) {
	if n := int(w.rescaled[component*len(w.steps)+step]); n > 0 {
		w.Kernels.Scale(v, w.scalings[(n-1)*Tile:])
	}
}

// message returns the place of a step's result.
func (w *worker) message(step, component int) []float64 {
	var slot int
	switch s := &w.steps[step]; {
	case !w.keep:
		slot = s.slot
	case s.saved >= 0:
		slot = component*w.saved + s.saved
	default:
		slot = w.Components*w.saved + step%segment
	}
	return w.messages[slot*w.size:][:w.size]
}

func (w *worker) codes(tip int) []alphabet.Code {
	return w.tileCodes[w.tipPlace[tip]*(w.to-w.from):]
}

// fetch returns a message. That of a tip is written into room.
func (w *worker) fetch(from source, component int, room []float64) []float64 {
	switch {
	case from.tip > 0:
		w.Kernels.Lookup(room[:w.size], w.table(from.tip, component), w.codes(from.tip))
		return room[:w.size]
	case from == nothing:
		return w.ones[:w.size]
	}
	return w.message(from.step, component)
}

// operands returns two vectors whose product is that of a step's messages.
func (w *worker) operands(s *step, component int, exponents []int64) (a, b []float64) {
	if len(s.sources) > 2 {
		return w.multiplyMany(s.sources, component, exponents), w.ones[:w.size]
	}
	return w.fetch(s.sources[0], component, w.temp[0]), w.fetch(s.sources[1], component, w.temp[1])
}

// multiplyMany multiplies the messages of a polytomy. Each entry has its own
// exponent meanwhile, since the first thousand children may all but rule out a
// state that the rest favour. If exponents is not nil, the scaling is added to it.
func (w *worker) multiplyMany(sources []source, component int, exponents []int64) []float64 {
	product := w.temp[0][:w.size]
	copy(product, w.ones)
	w.entryExponents = slices.Grow(w.entryExponents[:0], w.size)[:w.size]
	own := w.entryExponents
	clear(own)
	for group := range slices.Chunk(sources, 3) {
		for _, from := range group {
			w.Kernels.Multiply(product, w.fetch(from, component, w.temp[1]))
		}
		for at, x := range product {
			n := shortfall(x)
			product[at] = x * powerOfTwo(n)
			own[at] += n
			if x == 0 {
				own[at] = impossible
			}
		}
	}
	for s := range w.to - w.from {
		first, least := lanes.Index(w.States, s, 0), int64(impossible)
		for i := range w.States {
			least = min(least, own[first+i*lanes.Width])
		}
		for i := range w.States {
			product[first+i*lanes.Width] *= powerOfTwo(least - own[first+i*lanes.Width])
		}
		if exponents != nil {
			exponents[s] += least
		}
	}
	return product
}

// mix adds up the components of each site and returns the tile's log-likelihood.
func (w *worker) mix() float64 {
	weights := w.Patterns.Weights[w.from:w.to]
	total, constant := w.total[:len(weights)], w.constant[:len(weights)]
	invariant := w.terms.Invariant()
	for s, common := range w.Patterns.Common[w.from:w.to] {
		constant[s] = common.Sum(invariant)
	}
	Align(w.factors, w.common, w.exponents, constant)
	copy(total, constant)
	for c, share := range w.terms.Weights() {
		values, factors := w.values[c*Tile:][:len(total)], w.factors[c*Tile:][:len(total)]
		floats.Mul(values, factors)
		floats.AddScaled(total, share, values)
	}
	return SumLogs(total, weights) + SumExponents(w.common, weights)
}

func (w *worker) describeSites(logL, posterior []float64) {
	for s := range logL {
		logL[s] = math.Log(w.total[s]) - float64(w.common[s])*math.Ln2
		for c, share := range w.terms.Weights() {
			posterior[s*w.Components+c] = share * w.values[c*Tile+s] / w.total[s]
		}
	}
}

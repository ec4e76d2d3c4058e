package model

import "github.com/phylonb/phylonb/phylo/internal/model/markov"

// Divergence returns the joint distribution, over all sites, of the observed states
// of an ancestor (rows) and its descendant after time t: π(i) P(i,j).
func (c *Chain) Divergence(t float64) ([]float64, error) {
	p, err := c.meanTransition(t)
	for i := range p {
		p[i] *= c.Pi[i/c.N]
	}
	return c.collapse(p), err
}

// PairDistribution returns the joint distribution of the observed states of two
// sequences at distance d. Their ancestor lies midway, which matters only if the
// chain is not reversible.
func (c *Chain) PairDistribution(d float64) ([]float64, error) { return c.RootedDistribution(d, 0.5) }

// RootedDistribution is [Chain.PairDistribution] with the ancestor at the share
// root of the way from the first sequence to the second. It is the sum over the
// ancestor's state k of π(k) P(k,i) P(k,j), where both lineages have the site's rate.
func (c *Chain) RootedDistribution(d, root float64) ([]float64, error) {
	d = min(d, 1e300)
	switch {
	case c.Reversible:
		return c.Divergence(d)
	case c.Rates.Continuous():
		return c.twoLineages(d, root)
	}
	n := c.N
	joint := make([]float64, n*n)
	first, second := make([]float64, n*n), make([]float64, n*n)
	for category, rate := range c.Rates.discrete.Rates {
		c.Transition(first, rate*d*root)
		if root == 0.5 {
			copy(second, first)
		} else {
			c.Transition(second, rate*d*(1-root))
		}
		weight := c.Rates.discrete.Weights[category]
		for at, p := range first {
			k, i := at/n, at%n
			markov.AddScaled(joint[i*n:], weight*c.Pi[k]*p, second[k*n:][:n])
		}
	}
	for i, frequency := range c.Pi {
		joint[i*n+i] += c.Rates.Pinv * frequency
	}
	return c.collapse(joint), nil
}

// twoLineages takes both lineages as one chain on pairs of states, whose rate
// matrix is the Kronecker sum of theirs. Its mean over rates is then one matrix function.
func (c *Chain) twoLineages(d, root float64) ([]float64, error) {
	n, pairs := c.N, c.N*c.N
	q := make([]float64, pairs*pairs)
	for from := range pairs {
		i, j := from/n, from%n
		row := q[from*pairs:]
		for k := range n {
			row[k*n+j] += root * c.Q[i*n+k]
			row[i*n+k] += (1 - root) * c.Q[j*n+k]
		}
	}
	p := make([]float64, pairs*pairs)
	err := c.Rates.meanExp(p, q, pairs, d)
	joint := make([]float64, pairs)
	for k, frequency := range c.Pi {
		markov.AddScaled(joint, frequency, p[(k*n+k)*pairs:][:pairs])
	}
	return c.collapse(joint), err
}

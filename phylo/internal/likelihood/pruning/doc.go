// Package pruning computes likelihoods on a tree by Felsenstein's (1981) pruning
// algorithm, for any number of states and any mixture of chains.
//
// The partial likelihood L(i) of a node is the probability of the data below it,
// given that it has state i. What a node passes up its branch, here called its
// message, is P L, and its parent's L is the product of its children's messages:
//
//	message(i) = Σ over j of P(i,j) × Π over children of message(j)
//
// Running the same steps backwards, which is reverse-mode differentiation, gives the
// derivative with respect to every entry of every P for about twice the work again
// (compare Ji and others 2020), and with it the posterior states of the ancestors.
//
// Sites are taken a tile at a time through the whole tree, so the vectors in use stay
// in the processor's cache and memory does not grow with the sites.
package pruning

// Package optim maximises log-likelihoods over bounded parameters, measures their
// curvature, and finds roots.
//
// Every maximum is found by one driver, [QuasiNewton]. [Maximize] runs it on a
// function of a few named parameters, whose derivatives it takes numerically; a
// tree supplies exact derivatives for its thousands of branches instead.
package optim

// Package kernel holds the Markov kernels that move a whole state, one a file.
// Each leaves the target invariant once tuning is off, whatever it was given
// as a fit: a poor fit costs speed, never correctness.
//
// A kernel sees the target only through a [State], which counts evaluations.
// [Table] lists the kernels, and a [Mixture] runs several in turn.
package kernel

// Package vec holds the kernels on slices of float64 that formulas and samplers
// spend their time in. Each has a Go twin, which defines it and runs anywhere;
// on amd64, AVX2 or AVX-512 code takes over where it is faster.
//
// The first slice sets the length. Other slices may be longer, and must not be
// shorter. An element-wise kernel's dst may be the very same slice as an input,
// but must not overlap one otherwise. No kernel allocates.
//
// NaN and infinities behave as in the scalar expression. Products may be fused
// with sums, and sums are taken in any order; docs/simd.md gives the errors.
package vec

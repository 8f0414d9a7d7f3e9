package target

import "slicer/internal/formula/structure"

// Scale is a coordinate that may set the scale of others: it multiplies or divides an
// expression of them, or is a scale, rate or shape of their distribution.
type Scale = structure.Scale

// Neighbours is the sparsity of the Hessian in z: for each coordinate, the sorted others
// with which it shares a nonlinear term. Integers have none, and the blocks of WideSums are
// left out. It is nil if there are more than limit entries in all, and for an external program.
func (t *Target) Neighbours(limit int) [][]int32 {
	if t.External() {
		return nil
	}
	return t.program.Structure().Neighbours(limit)
}

// WideSums lists the sorted members of each sum of more than some hundreds of coordinates
// inside a nonlinear function, such as a soft sum-to-zero constraint. The result is shared.
func (t *Target) WideSums() [][]int32 {
	if t.External() {
		return nil
	}
	return t.program.Structure().WideSums()
}

// Scales lists candidates for scale parameters, some of which may be false. The result is shared.
func (t *Target) Scales() []Scale {
	if t.External() {
		return nil
	}
	return t.program.Structure().Scales()
}

package graph

import "slices"

// Take returns the vector whose element i is element from(i) of x. It looks through
// whatever only moves elements, so that a column of what was built from columns costs nothing.
func (b *Builder) Take(x *Node, length int, from func(i int) int) *Node {
	if length == 0 {
		return b.Vector(nil)
	}
	if !b.Reserve(0, 2*float64(length)) {
		return b.add(&Node{Op: Param, Len: length})
	}
	index := make([]int, length)
	for i := range index {
		index[i] = from(i)
	}
	for source := x; source != nil; source = lookThrough(x, index) {
		x = source
	}
	for i, position := range index {
		if position != index[0]+i {
			return b.Gather(x, b.Generate(length, func(i int) float64 { return float64(index[i]) }))
		}
	}
	return b.Slice(x, index[0], length)
}

// lookThrough returns the one argument that holds the given elements of x, and
// changes index to their positions there. It returns nil if there is none.
func lookThrough(x *Node, index []int) *Node {
	shift := func(by int) {
		for i := range index {
			index[i] += by
		}
	}
	switch x.Op {
	case Slice:
		shift(x.Offset)
		return x.Args[0]
	case Gather:
		for i, position := range index {
			index[i] = int(x.Index[position])
		}
		return x.Args[0]
	case Concat:
		low, high, start := slices.Min(index), slices.Max(index), 0
		for _, part := range x.Args {
			if start <= low && high < start+part.Len {
				shift(-start)
				return part
			}
			start += part.Len
		}
	}
	return nil
}

// Transpose returns the transpose of a matrix that has the given number of rows.
func (b *Builder) Transpose(x *Node, rows int) *Node {
	return b.Take(x, x.Len, func(i int) int { return i%rows*(x.Len/rows) + i/rows })
}

package graph

import (
	"math"

	"slicer/internal/vec"
)

// bindAdjoint binds the operations on whole vectors that only gradients use.
func bindAdjoint(n *Node, dst View, args []View) func() {
	x := args[0]
	switch n.Op {
	case Scatter:
		var from []int32
		if len(n.Args) > 2 {
			for _, i := range n.Args[2].Data {
				from = append(from, int32(i))
			}
		}
		groups := vec.NewGroupSums(n.Index, from, n.Len)
		return func() { groups.Sum(*dst, *x) }
	case Dots:
		columns := make([][]float64, n.Len) // whole vectors never move
		for j := range columns {
			columns[j] = *args[1+j]
		}
		return func() { vec.Dots(*dst, *x, columns) }
	case Unpick:
		return func() { unpick(*dst, *x, *args[1], n.Offset) }
	case Overlay:
		return func() { overlay(*dst, *x, args[1:]) }
	case OtherFactors:
		return func() { otherFactors(*dst, *x) }
	case SuffixSum:
		return func() { suffixSums(*dst, *x) }
	case MatTVec:
		return func() { vec.MatTVec(*dst, *x, *args[1]) }
	case Outer:
		return func() { outer(*dst, *x, *args[1], n.Offset) }
	case DistancesAdjoint:
		return func() { distancesAdjoint(*dst, *x, *args[1], n.Offset) }
	case CholeskyAdjoint:
		column, products := make([]float64, n.Offset), make([]float64, n.Offset)
		return func() { choleskyAdjoint(*dst, *x, *args[1], column, products) }
	default:
		return func() { solveUpper(*dst, *x, *args[1], n.Offset) }
	}
}

func unpick(dst, values, rows []float64, width int) {
	clear(dst)
	for i, row := range rows {
		if row >= 0 && row < float64(len(dst)/width) && row == math.Floor(row) {
			out := dst[int(row)*width:][:width]
			vec.Add(out, out, values[i*width:])
		}
	}
}

func overlay(dst, offsets []float64, parts []View) {
	clear(dst)
	for i, part := range parts {
		if out := dst[int(offsets[i]):][:len(*part)]; len(out) == 1 {
			out[0] += (*part)[0]
		} else {
			vec.Add(out, out, *part)
		}
	}
}

// otherFactors does not divide, since a factor may be 0.
func otherFactors(dst, x []float64) {
	before, after := 1.0, 1.0
	for i, factor := range x {
		dst[i], before = before, before*factor
	}
	for i := len(x) - 1; i >= 0; i-- {
		dst[i], after = dst[i]*after, after*x[i]
	}
}

func suffixSums(dst, x []float64) {
	total := 0.0
	for i := len(x) - 1; i >= 0; i-- {
		total += x[i]
		dst[i] = total
	}
}

func outer(dst, u, v []float64, width int) {
	height := len(dst) / width
	for i := range height {
		row := dst[i*width:][:width]
		vec.MulScalar(row, v, u[i])
		for k := 1; k < len(v)/width; k++ {
			vec.Axpy(row, u[k*height+i], v[k*width:])
		}
	}
}

func distancesAdjoint(dst, points, adjoint []float64, width int) {
	clear(dst)
	n := len(points) / width
	for i := range n {
		for j := range i {
			weight := 2 * (adjoint[i*n+j] + adjoint[j*n+i])
			for k := range width {
				pull := weight * (points[i*width+k] - points[j*width+k])
				dst[i*width+k] += pull
				dst[j*width+k] -= pull
			}
		}
	}
}

// choleskyAdjoint finds the symmetric S for which the lower triangle of S·l is the adjoint, from its last column
// to its first. The factor reads only the lower triangle of its matrix, so the result is that of S, with
// half its diagonal. Column and products are scratch.
func choleskyAdjoint(dst, l, adjoint, column, products []float64) {
	n := len(column)
	for j := n - 1; j >= 0; j-- {
		for i := j + 1; i < n; i++ {
			column[i] = l[i*n+j]
		}
		// Whole rows are quicker than their ends, although the products up to j are of no use.
		vec.MatTVec(products, dst[(j+1)*n:], column[j+1:])
		inverse, diagonal := 1/l[j*n+j], adjoint[j*n+j]
		for i := j + 1; i < n; i++ {
			entry := (adjoint[i*n+j] - products[i]) * inverse
			dst[i*n+j], dst[j*n+i] = entry, entry
			diagonal -= entry * column[i]
		}
		dst[j*n+j] = diagonal * inverse
	}
	for i := range n {
		dst[i*n+i] /= 2
		clear(dst[i*n+i+1 : (i+1)*n])
	}
}

func solveUpper(dst, l, rows []float64, n int) {
	copy(dst, rows)
	for start := 0; start < len(dst); start += n {
		z := dst[start:][:n]
		for i := n - 1; i >= 0; i-- {
			z[i] /= l[i*n+i]
			vec.Axpy(z[:i], -z[i], l[i*n:])
		}
	}
}

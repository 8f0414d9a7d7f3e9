package graph

import (
	"math"

	"slicer/internal/vec"
)

// bindWhole binds the operations that need their arguments whole.
func bindWhole(n *Node, dst View, args []View) func() {
	x := args[0]
	switch n.Op {
	case Call:
		return BindCall(n, dst, args, nil).Run
	case Slice:
		return func() { copy(*dst, (*x)[n.Offset:]) }
	case Gather:
		lookup := vec.NewLookup(n.Index, n.Args[0].Len)
		return func() { lookup.Gather(*dst, *x, 0) }
	case Pick:
		return func() { pick(*dst, *x, *args[1], n.Offset) }
	case Concat:
		return func() { concat(*dst, args) }
	case Sum:
		return func() { (*dst)[0] = vec.Sum(*x) }
	case Prod:
		return func() { (*dst)[0] = product(*x) }
	case Least:
		return func() { (*dst)[0] = vec.Min(*x) }
	case Greatest:
		return func() { (*dst)[0] = vec.Max(*x) }
	case LogSumExp:
		return func() { (*dst)[0] = vec.LogSumExp(*x) }
	case CumSum:
		return func() { cumulate(*dst, *x) }
	case MatVec:
		return func() { vec.MatVec(*dst, *x, *args[1]) }
	case TriangleNorm:
		return bindTriangleNorm(&(*dst)[0], *x, args[1:])
	case Diag:
		return func() { diagonal(*dst, *x) }
	case Distances:
		return func() { distances(*dst, *x, n.Offset) }
	case Cholesky:
		products, rows := make([]float64, n.Offset), make([][]float64, n.Offset)
		return func() { cholesky(*dst, *x, products, rows) }
	case SolveLower:
		return func() { solveLower(*dst, *x, *args[1], n.Offset) }
	}
	return bindAdjoint(n, dst, args)
}

func pick(dst, source, rows []float64, width int) {
	count := float64(len(source) / width)
	for i, row := range rows {
		out := dst[i*width:][:width]
		if row >= 0 && row < count && row == math.Floor(row) {
			copy(out, source[int(row)*width:])
		} else {
			vec.Fill(out, math.NaN())
		}
	}
}

func concat(dst []float64, parts []View) {
	for _, part := range parts {
		dst = dst[copy(dst, *part):]
	}
}

func product(x []float64) float64 {
	total := 1.0
	for _, factor := range x {
		total *= factor
	}
	return total
}

func cumulate(dst, x []float64) {
	total := 0.0
	for i, term := range x {
		total += term
		dst[i] = total
	}
}

// cellsOf returns the addresses of scalars.
func cellsOf(scalars []View) []*float64 {
	cells := make([]*float64, len(scalars))
	for i, view := range scalars {
		cells[i] = &(*view)[0]
	}
	return cells
}

// diagonal leaves the rest of dst alone, which is zero from the start.
func diagonal(dst, x []float64) {
	for i, value := range x {
		dst[i*(len(x)+1)] = value
	}
}

func distances(dst, points []float64, width int) {
	n := len(points) / width
	for i := range n {
		for j := range i {
			d := vec.SumSquaredDiffs(points[i*width:][:width], points[j*width:][:width])
			dst[i*n+j], dst[j*n+i] = d, d
		}
	}
}

// shortDot is the length up to which a plain loop beats a call to a kernel.
const shortDot = 16

// asymmetry is how far apart, relative to the diagonal, mirrored elements of a
// covariance may be: enough for a matrix printed to six digits.
const asymmetry = 1e-5

// cholesky sets l to the lower factor of the square matrix a, or to NaN unless a is symmetric and positive
// definite. It goes column by column, so that the products of one column run together. Those, and rows, are scratch.
func cholesky(l, a, products []float64, rows [][]float64) {
	if math.IsNaN(l[0]) {
		clear(l) // the upper triangle, after a failure
	}
	n := len(rows)
	for i := range rows {
		rows[i] = l[i*n:]
	}
	for j := range n {
		vec.Dots(products[j:], rows[j][:j], rows[j:])
		pivot := a[j*n+j] - products[j]
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			vec.Fill(l, math.NaN())
			return
		}
		root := math.Sqrt(pivot)
		l[j*n+j] = root
		inverse := 1 / root
		for i := j + 1; i < n; i++ {
			entry := a[i*n+j]
			if mirror := a[j*n+i]; entry != mirror && !(math.Abs(entry-mirror) <= asymmetry*math.Sqrt(a[i*n+i]*a[j*n+j])) {
				vec.Fill(l, math.NaN())
				return
			}
			l[i*n+j] = (entry - products[i]) * inverse
		}
	}
}

func solveLower(dst, l, rows []float64, n int) {
	for start := 0; start < len(dst); start += n {
		z := dst[start:][:n]
		for i := range z {
			rest, row := rows[start+i], l[i*n:][:i]
			if i > shortDot {
				rest -= vec.Dot(row, z)
			} else {
				for k, x := range row {
					rest -= x * z[k]
				}
			}
			z[i] = rest / l[i*n+i]
		}
	}
}

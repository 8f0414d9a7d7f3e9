// Package geometry fits transport maps: changes of coordinates under which a target
// looks like a standard Student t or normal. It fits them to draws, to gradients, or
// to the curvature at a mode. A poor fit makes a kernel slow, but never wrong.
//
// Draws come as columns: one slice for each coordinate.
package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// MaxDense is the most coordinates whose correlations are learnt.
const MaxDense = 1000

// An Affine is the map y = centre + L u, with L lower triangular. It is stored as
// the factor L and improved by composition, so no covariance matrix is ever
// formed in the target's own coordinates, where it may be ill-conditioned.
type Affine struct {
	Centre   []float64
	diagonal []float64
	// lower holds by rows the block of L for the first correlated coordinates. The rest of L is diagonal.
	lower      []float64
	correlated int
}

// Diagonal gives the map that only shifts and scales.
func Diagonal(centre, scales []float64) Affine {
	return Affine{Centre: slices.Clone(centre), diagonal: slices.Clone(scales)}
}

// Dense reports whether the map mixes coordinates.
func (a Affine) Dense() bool { return a.lower != nil }

func (a Affine) dim() int { return len(a.Centre) }

// row is the part of row i left of the diagonal.
func (a Affine) row(i int) []float64 {
	if i >= a.correlated {
		return nil
	}
	return a.lower[i*a.correlated:][:i]
}

// MulFactor sets dst = L u.
func (a *Affine) MulFactor(dst, u []float64) {
	n := a.correlated
	if n > 0 {
		vec.LowerMatVec(dst[:n], a.lower, u[:n])
	}
	if n < len(dst) {
		vec.Mul(dst[n:], a.diagonal[n:], u[n:])
	}
}

// MulFactorT sets dst = Lᵀ g.
func (a *Affine) MulFactorT(dst, g []float64) {
	n := a.correlated
	if n > 0 {
		vec.MatTVec(dst[:n], a.lower, g[:n])
	}
	vec.Mul(dst[n:], a.diagonal[n:], g[n:])
}

// FactorWork is the rough cost of MulFactor, in nanoseconds.
func (a *Affine) FactorWork() float64 {
	return float64(a.dim()-a.correlated)/4 + float64(a.correlated*a.correlated)/12
}

// SolveFactor sets u so that L u = offset.
func (a *Affine) SolveFactor(u, offset []float64) {
	n := a.correlated
	for i := range n {
		u[i] = (offset[i] - vec.Dot(a.row(i), u)) / a.diagonal[i]
	}
	vec.Div(u[n:], offset[n:], a.diagonal[n:])
}

// Axis sets dst to column j of L.
func (a *Affine) Axis(dst []float64, j int) {
	clear(dst)
	dst[j] = a.diagonal[j]
	for i := j + 1; i < a.correlated; i++ {
		dst[i] = a.lower[i*a.correlated+j]
	}
}

// LogDet is the log of the factor by which the map scales volumes.
func (a Affine) LogDet() float64 { return vec.SumLog(a.diagonal) }

// whiten sets white to the u of each draw, and returns it.
func (a Affine) whiten(white, draws [][]float64) [][]float64 {
	for i, column := range white {
		vec.AddScalar(column, draws[i], -a.Centre[i])
		for k, weight := range a.row(i) {
			if weight != 0 {
				vec.Axpy(column, -weight, white[k])
			}
		}
		vec.DivScalar(column, column, a.diagonal[i])
	}
	return white
}

// compose gives the map that applies inner first, then a.
func (a Affine) compose(inner Affine) Affine {
	d := a.dim()
	out := Affine{Centre: make([]float64, d), diagonal: make([]float64, d)}
	a.MulFactor(out.Centre, inner.Centre)
	vec.Add(out.Centre, out.Centre, a.Centre)
	vec.Mul(out.diagonal, a.diagonal, inner.diagonal)
	if !a.Dense() && !inner.Dense() {
		return out
	}
	out.lower, out.correlated = make([]float64, d*d), d
	for i := range d {
		row := out.lower[i*d:][:i+1]
		addRow := func(k int, weight float64) {
			vec.Axpy(row[:len(inner.row(k))], weight, inner.row(k))
			row[k] += weight * inner.diagonal[k]
		}
		for k, weight := range a.row(i) {
			if weight != 0 {
				addRow(k, weight)
			}
		}
		addRow(i, a.diagonal[i])
	}
	return out
}

// scaled gives the map with L multiplied by factor.
func (a Affine) scaled(factor float64) Affine {
	a.diagonal, a.lower = slices.Clone(a.diagonal), slices.Clone(a.lower)
	vec.MulScalar(a.diagonal, a.diagonal, factor)
	vec.MulScalar(a.lower, a.lower, factor)
	return a
}

// usable reports whether the map is finite and invertible.
func (a Affine) usable() bool {
	return finite(vec.SumAbs(a.Centre)) && finite(vec.SumAbs(a.lower)) && finite(a.LogDet())
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func newColumns(count, length int) [][]float64 {
	all := make([]float64, count*length)
	columns := make([][]float64, count)
	for i := range columns {
		columns[i] = all[i*length:][:length:length]
	}
	return columns
}

func ones(count int) []float64 { return slices.Repeat([]float64{1}, count) }

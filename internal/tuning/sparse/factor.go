package sparse

import (
	"math"

	"slicer/internal/vec"
)

// A Matrix is a symmetric matrix on a pattern: its diagonal, and then its entries by rows.
type Matrix []float64

// NewMatrix gives a matrix of zeros.
func (p *Pattern) NewMatrix() Matrix { return make(Matrix, len(p.Order)+len(p.columns)) }

// Rescale multiplies each row and each column by its factor.
func (p *Pattern) Rescale(q Matrix, factors []float64) {
	entries := q[len(factors):]
	for i, factor := range factors {
		q[i] *= factor * factor
		for e := p.starts[i]; e < p.starts[i+1]; e++ {
			entries[e] *= factor * factors[p.columns[e]]
		}
	}
}

// A pivot under this share of its diagonal entry is lost in the error of a finite difference.
const leastPivot = 1e-13

// Factor sets the coefficients C and the log scales of a precision, which it
// overwrites. It reports false if that is not positive definite.
func (p *Pattern) Factor(q Matrix, coefficients, logScales []float64) bool {
	n := len(p.Order)
	pivots, entries := q[:n], q[n:]
	row := logScales // scratch until the end
	clear(coefficients)
	for j := n - 1; j >= 0; j-- {
		own := entries[p.starts[j]:p.starts[j+1]]
		for k, column := range p.row(j) {
			row[column] = own[k]
		}
		pivot := pivots[j]
		for _, e := range p.below[j] {
			first, factor := p.starts[e.row], -entries[e.index]/pivots[e.row]
			coefficients[p.slots[e.index]] = factor
			pivot += factor * entries[e.index]
			if left := entries[first:e.index]; len(left) == j {
				vec.Axpy(row[:j], factor, left)
			} else {
				for k, column := range p.columns[first:e.index] {
					row[column] += factor * left[k]
				}
			}
		}
		if !(pivot > leastPivot*pivots[j] && pivot > 0 && pivot <= math.MaxFloat64) {
			return false
		}
		pivots[j] = pivot
		vec.Gather(own, row, p.row(j))
	}
	vec.Log(logScales, pivots)
	vec.MulScalar(logScales, logScales, -0.5)
	return true
}

func (p *Pattern) denseColumn(coefficients []float64, j int) []float64 {
	return coefficients[p.denseStart(j):p.denseStart(j+1)]
}

// Propagate turns innovations into values in place: x ← (I-C)⁻¹ x.
func (p *Pattern) Propagate(coefficients, x []float64) {
	for j := range p.dense {
		vec.Axpy(x[j+1:], x[j], p.denseColumn(coefficients, j))
	}
	values, columns := coefficients[p.denseStart(p.dense):], p.sparseColumns
	for _, r := range p.sparseRows {
		total, own := x[r.row], values[:r.count]
		for k, j := range columns[:len(own)] {
			total += own[k] * x[j]
		}
		x[r.row], values, columns = total, values[r.count:], columns[r.count:]
	}
}

// Innovations undoes Propagate in place: x ← (I-C) x.
func (p *Pattern) Innovations(coefficients, x []float64) {
	values, columns := coefficients[p.denseStart(p.dense):], p.sparseColumns
	for at := len(p.sparseRows) - 1; at >= 0; at-- {
		r := p.sparseRows[at]
		first := len(columns) - int(r.count)
		for k, j := range columns[first:] {
			x[r.row] -= values[first+k] * x[j]
		}
		columns = columns[:first]
	}
	for j := p.dense - 1; j >= 0; j-- {
		vec.Axpy(x[j+1:], -x[j], p.denseColumn(coefficients, j))
	}
}

// PropagateBack turns a gradient in the values into one in the innovations, in place: g ← (I-C)⁻ᵀ g.
// Unless it is nil, inCoefficients gets the gradient in C, for which x must hold the values.
func (p *Pattern) PropagateBack(coefficients, g, x, inCoefficients []float64) {
	offset := p.denseStart(p.dense)
	end := len(p.sparseColumns)
	for at := len(p.sparseRows) - 1; at >= 0; at-- {
		r := p.sparseRows[at]
		first := end - int(r.count)
		slope, columns := g[r.row], p.sparseColumns[first:end]
		values := coefficients[offset+first:][:len(columns)]
		if inCoefficients == nil {
			for k, j := range columns {
				g[j] += values[k] * slope
			}
		} else {
			out := inCoefficients[offset+first:][:len(columns)]
			for k, j := range columns {
				g[j] += values[k] * slope
				out[k] = slope * x[j]
			}
		}
		end = first
	}
	for j := p.dense - 1; j >= 0; j-- {
		g[j] += vec.Dot(p.denseColumn(coefficients, j), g[j+1:])
		if inCoefficients != nil {
			vec.MulScalar(p.denseColumn(inCoefficients, j), g[j+1:], x[j])
		}
	}
}

package graph

import (
	"math"

	"slicer/internal/vec"
)

// Between these sides a triangle is quicker as a full matrix, padded to whole registers.
const smallestPadded, largestPadded, registerFloats = 5, 200, 8

// bindTriangleNorm takes views that never move: all are constants or scalars.
func bindTriangleNorm(dst *float64, triangle []float64, views []View) func() {
	cells, side := cellsOf(views), len(views)
	c := make([]float64, side)
	if side < smallestPadded || side > largestPadded {
		return func() { *dst = triangleNorm(triangle, cells, c) }
	}
	product := make([]float64, (side+registerFloats-1)/registerFloats*registerFloats)
	transposed, rest := make([]float64, side*len(product)), triangle
	for row := range side {
		for column := row; column < side; column++ {
			transposed[column*len(product)+row], rest = rest[0], rest[1:]
		}
	}
	return func() {
		for j, cell := range cells {
			c[j] = *cell
		}
		vec.MatTVec(product, transposed, c)
		// The zeros of the padding make NaN of an infinite coefficient.
		if *dst = vec.SumSquares(product); math.IsNaN(*dst) {
			*dst = triangleNorm(triangle, cells, c)
		}
	}
}

// triangleNorm copies the cells to c as it goes.
func triangleNorm(triangle []float64, cells []*float64, c []float64) float64 {
	total, end := 0.0, len(triangle)
	// From the last row, which needs only the last coefficient.
	for j := len(c) - 1; j >= 0; j-- {
		c[j] = *cells[j]
		rest := c[j:]
		row, sum := triangle[end-len(rest):end], 0.0
		for l, x := range row {
			sum += x * rest[l]
		}
		total, end = total+sum*sum, end-len(rest)
	}
	return total
}

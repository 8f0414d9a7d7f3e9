package machine

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

const (
	// With fewer columns, the whole product is as quick.
	fewestColumns = 8
	// A result this much smaller than one that it came from has lost too many digits.
	mostShrinkage = 100
)

// byColumn reports whether n is data times a vector of parameters, in which one
// coordinate moves the result along one column.
func byColumn(n *graph.Node) bool {
	return n.Op == graph.MatVec && n.Args[0].IsConst() && n.Args[1].Op == graph.Param && n.Args[1].Len >= fewestColumns
}

// columnWork estimates the nanoseconds of one such move.
func columnWork(n *graph.Node) float64 { return 0.4*float64(n.Len) + 0.6*float64(n.Args[1].Len) }

// columnProduct keeps a matrix times a vector up to date as single elements change.
type columnProduct struct {
	matrix, vector, result []float64

	// Each probe starts from a known product, so that probes leave no rounding behind.
	knownVector, known []float64
	peak               float64 // the largest size of a known product since one was computed whole
	moves              int     // of the known product since then

	focus  int // the element being probed, or -1
	column []float64
}

func (f *frame) newColumnProduct(n *graph.Node) *columnProduct {
	return &columnProduct{
		matrix: f.storage(n.Args[0]), vector: f.storage(n.Args[1]), result: f.storage(n),
		knownVector: slices.Repeat([]float64{math.NaN()}, n.Args[1].Len), // so that the first run is whole
		known:       make([]float64, n.Len), column: make([]float64, n.Len), focus: -1,
	}
}

func (c *columnProduct) run() {
	changed := c.focus
	for j, value := range c.vector {
		if j != c.focus && value != c.knownVector[j] {
			if changed != c.focus {
				c.whole()
				return
			}
			changed = j
		}
	}
	if changed != c.focus {
		c.turnTo(changed)
	}
	if c.focus < 0 {
		copy(c.result, c.known)
		return
	}
	vec.AddScaled(c.result, c.vector[c.focus]-c.knownVector[c.focus], c.column, c.known)
	if size := vec.SumAbs(c.result); c.moves > len(c.vector) || !graph.IsFinite(size) || !(c.peak <= mostShrinkage*size) {
		c.whole()
	}
}

// turnTo takes the last element's value into the known product, and fetches column j.
func (c *columnProduct) turnTo(j int) {
	if last := c.focus; last >= 0 {
		vec.Axpy(c.known, c.vector[last]-c.knownVector[last], c.column)
		c.knownVector[last], c.peak = c.vector[last], max(c.peak, vec.SumAbs(c.known))
		c.moves++
	}
	c.focus = j
	for i := range c.column {
		c.column[i] = c.matrix[i*len(c.vector)+j]
	}
}

func (c *columnProduct) whole() {
	vec.MatVec(c.result, c.matrix, c.vector)
	copy(c.known, c.result)
	copy(c.knownVector, c.vector)
	c.peak, c.moves = vec.SumAbs(c.known), 0
}

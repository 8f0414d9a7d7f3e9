package machine

import (
	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

const (
	// With fewer columns, the whole product is as quick.
	fewestColumns = 8
	// A result this much smaller than one that it came from has lost too many digits.
	mostShrinkage = 100
)

// planColumns gives nil unless n is data times a vector, in which a coordinate can change
// just one element. That coordinate then moves the result along one column.
func planColumns(n *graph.Node, known []lineage, budget *int) *rowPlan {
	if n.Op != graph.MatVec || !n.Args[0].IsConst() || n.Args[1].Len < fewestColumns {
		return nil
	}
	vector := n.Args[1]
	l := known[vector.ID]
	if *budget -= vector.Len * len(l.links); len(l.links) == 0 || *budget < 0 {
		return nil
	}
	elements := &rowPlan{shared: l.shared, most: 1}
	elements.indexRows(l.links, vector.Len)
	return elements
}

// columnWork estimates the nanoseconds of one such move.
func columnWork(n *graph.Node) float64 { return 2*rowOverhead + 0.4*float64(n.Len) }

// columnProduct keeps a matrix times a vector up to date as single elements change.
type columnProduct struct {
	matrix, vector, result []float64
	elements               *rowPlan // of the vector, by the coordinates that they read

	// Each probe starts from a known product, so that probes leave no rounding behind.
	knownVector, known []float64
	peak               float64 // the largest size of a known product since one was computed whole
	moves              int     // of the known product since then

	partial bool // whether only the element below changes
	element int  // the last that was probed, or -1
	column  []float64
}

func (f *frame) newColumnProduct(n *graph.Node, elements *rowPlan) *columnProduct {
	return &columnProduct{
		matrix: f.storage(n.Args[0]), vector: f.storage(n.Args[1]), result: f.storage(n), elements: elements,
		knownVector: make([]float64, n.Args[1].Len), known: make([]float64, n.Len), column: make([]float64, n.Len), element: -1,
	}
}

// focus prepares for changes to one coordinate. The frame is at its base.
func (c *columnProduct) focus(coordinate int, segment segments) {
	changing, ok := c.elements.of(coordinate, segment)
	if c.partial = ok && len(changing) == 1; c.partial && int(changing[0]) != c.element {
		c.turnTo(int(changing[0]))
	}
}

func (c *columnProduct) run() {
	if !c.partial {
		c.whole()
		return
	}
	vec.AddScaled(c.result, c.vector[c.element]-c.knownVector[c.element], c.column, c.known)
	if size := vec.SumAbs(c.result); c.moves > len(c.vector) || !graph.IsFinite(size) || !(c.peak <= mostShrinkage*size) {
		c.whole()
	}
}

// turnTo takes the last element's value into the known product, and fetches column j.
func (c *columnProduct) turnTo(j int) {
	if last := c.element; last >= 0 {
		vec.Axpy(c.known, c.vector[last]-c.knownVector[last], c.column)
		c.knownVector[last], c.peak = c.vector[last], max(c.peak, vec.SumAbs(c.known))
		c.moves++
	}
	c.element = j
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

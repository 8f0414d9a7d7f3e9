package geometry

import (
	"math"
	"slices"
	"sort"

	"slicer/internal/tuning/sparse"
	"slicer/internal/vec"
)

// A Structure is what the formula's graph says of the geometry.
type Structure struct {
	// Parents are the coordinates that set the scale of others. All the rest are effects.
	Parents []int
	effects []int32 // in the order of the pattern
	pattern *sparse.Pattern
	boxes   *Boxes
	// sum holds the weight of each effect in a wide sum, or is nil. Until a fit has found those, the graph is kept.
	sum        []float64
	members    []int32
	neighbours [][]int32
}

// A Graph is what a Structure is made from.
type Graph struct {
	// Neighbours lists for each coordinate, in order, those that it shares an entry of the Hessian with.
	Neighbours [][]int32
	// WideSum lists in order the members of a sum whose entries Neighbours leaves out, or is nil.
	WideSum []int32
	Parents []int
	Boxes   Boxes
}

// NewStructure gives nil if the factor of the effects' precision would have over limit entries.
func NewStructure(g Graph, limit int) *Structure {
	neighbours, parents := g.Neighbours, g.Parents
	number := make([]int32, len(neighbours))
	for _, i := range parents {
		number[i] = -1
	}
	var effects []int32
	for i := range number {
		if number[i] == 0 {
			number[i], effects = int32(len(effects)), append(effects, int32(i))
		}
	}
	graph := make([][]int32, len(effects))
	for at, i := range effects {
		for _, j := range neighbours[i] {
			if number[j] >= 0 {
				graph[at] = append(graph[at], number[j])
			}
		}
	}
	pattern := sparse.NewPattern(graph, limit)
	if pattern == nil {
		return nil
	}
	s := &Structure{Parents: parents, pattern: pattern, boxes: &g.Boxes}
	if g.WideSum != nil {
		s.members, s.neighbours = g.WideSum, neighbours
	}
	for _, at := range pattern.Order {
		s.effects = append(s.effects, effects[at])
	}
	return s
}

// regressions hold a normal of the effects as package sparse writes it: the
// intercepts, then the log scales, then the coefficients, and last any squeeze.
type regressions []float64

func (s *Structure) newRegressions() regressions {
	return make(regressions, 2*len(s.effects)+s.pattern.Coefficients()+len(s.sum))
}

func (s *Structure) split(r regressions) (intercepts, logScales, coefficients []float64) {
	n := len(s.effects)
	return r[:n], r[n : 2*n], r[2*n : len(r)-len(s.sum)]
}

// A Conditional maps standard normals to the effects, by Laplace's approximation
// of them given the parents. So it non-centres what the prior holds and centres
// what the data hold, however the model was written.
//
// The approximation is fitted at knots along each parent. Its regressions are
// parabolas between knots, and add up over the parents. Its input lists the parents,
// which pass unchanged, and then the normals.
type Conditional struct {
	*Structure
	// RidgeEnd is a point very far from the mode and as high, if the fit found one.
	RidgeEnd []float64

	origin []float64 // of the effects
	curves []curve   // one for each parent
	centre *normal   // where the curves meet
	refit  *refitter // nil unless the map is Refitted

	// At the last point that was mapped:
	preparedAt      []float64 // its parents
	logJacobian     float64
	total           float64 // of the wide sum, before the squeeze
	now             regressions
	weights         []float64
	terms           [][]float64 // each parent's value, slope and quadratic term there
	quadraticSlopes []float64   // of the weights of the quadratics
	scales, noise   []float64   // noise is scale times normal
	offsets         []float64   // of the effects from the origin, before the squeeze
	inputs, adjoint []float64   // scratch
}

// A curve is one parent's share of the regressions. Segment k begins at knot k-1,
// and the first and last go on without end.
type curve struct {
	open   bool    // real mass may lie beyond the knots
	centre float64 // the knot that all curves share
	knots  []float64
	values []regressions // at the knots
	// For each segment: the slope of its chord, and the coefficient of the parabola on that.
	slopes, quadratics []regressions
}

func newConditional(s *Structure, origin []float64, curves []curve, fixed regressions) *Conditional {
	n, k := len(s.effects), len(curves)
	c := &Conditional{
		Structure: s, origin: origin, curves: curves, now: fixed, weights: make([]float64, 3*k), terms: make([][]float64, 3*k), quadraticSlopes: make([]float64, k),
		scales: make([]float64, n), noise: make([]float64, n), offsets: make([]float64, n), inputs: make([]float64, k), adjoint: s.newRegressions(),
	}
	_, logScales, _ := s.split(fixed)
	vec.Exp(c.scales, logScales)
	c.logJacobian, c.preparedAt = c.logVolume(), make([]float64, k)
	c.Forget()
	return c
}

// Work is the rough cost of Forward, in nanoseconds.
func (c *Conditional) Work() float64 {
	if c == nil {
		return 0
	}
	return 50 + 1.2*float64(len(c.effects)) + c.pattern.SolveWork() + 0.2*float64(len(c.curves)*len(c.now))
}

// prepare sets the regressions for the parents in inputs, and gives the log Jacobian.
func (c *Conditional) prepare() float64 {
	if slices.Equal(c.inputs, c.preparedAt) {
		return c.logJacobian
	}
	for k, h := range c.inputs {
		curve := &c.curves[k]
		segment := sort.SearchFloat64s(curve.knots, h)
		knot := max(segment-1, 0)
		past, short := h-curve.knots[knot], h-curve.knots[min(segment, len(curve.knots)-1)]
		c.weights[3*k], c.weights[3*k+1], c.weights[3*k+2], c.quadraticSlopes[k] = 1, past, past*short, past+short
		c.terms[3*k], c.terms[3*k+1], c.terms[3*k+2] = curve.values[knot], curve.slopes[segment], curve.quadratics[segment]
	}
	if vec.Combine(c.now, 0, c.weights, c.terms, 0); c.refit != nil {
		c.refit.improve(c)
	}
	_, logScales, _ := c.split(c.now)
	vec.Exp(c.scales, logScales)
	copy(c.preparedAt, c.inputs)
	c.logJacobian = c.logVolume()
	return c.logJacobian
}

func (c *Conditional) logVolume() float64 {
	_, logScales, _ := c.split(c.now)
	if c.sum == nil {
		return vec.Sum(logScales)
	}
	return vec.Sum(logScales) + math.Log(math.Abs(1+vec.Dot(c.sum, c.squeeze(c.now))))
}

func (c *Conditional) applySqueeze(x []float64) {
	if c.sum != nil {
		c.total = vec.Dot(c.sum, x)
		vec.Axpy(x, c.total, c.squeeze(c.now))
	}
}

// Forward maps a point in place, and gives the log of the Jacobian. A nil map does nothing.
func (c *Conditional) Forward(point []float64) float64 {
	if c == nil {
		return 0
	}
	copy(c.inputs, point)
	logJacobian := c.prepare()
	intercepts, _, coefficients := c.split(c.now)
	vec.Mul(c.noise, c.scales, point[len(c.inputs):])
	vec.Add(c.offsets, c.noise, intercepts)
	c.pattern.Propagate(coefficients, c.offsets)
	for k, i := range c.Parents {
		point[i] = c.inputs[k]
	}
	values := c.adjoint[:len(c.effects)]
	copy(values, c.offsets)
	c.applySqueeze(values)
	vec.Add(values, values, c.origin)
	for at, i := range c.effects {
		point[i] = values[at]
	}
	return logJacobian + c.boxes.forward(point)
}

// Inverse undoes Forward in place, and gives the same Jacobian.
func (c *Conditional) Inverse(point []float64) float64 {
	if c == nil {
		return 0
	}
	logJacobian := c.boxes.inverse(point)
	vec.Gather(c.inputs, point, c.Parents)
	vec.Gather(c.offsets, point, c.effects)
	vec.Sub(c.offsets, c.offsets, c.origin)
	logJacobian += c.prepare()
	intercepts, _, coefficients := c.split(c.now)
	c.unsqueeze(c.now, c.offsets)
	c.pattern.Innovations(coefficients, c.offsets)
	vec.Sub(c.offsets, c.offsets, intercepts)
	vec.Div(point[copy(point, c.inputs):], c.offsets, c.scales)
	return logJacobian
}

// pullBack turns the gradient of a log density at the output of the last Forward
// into that at its input, Jacobian included, in place.
func (c *Conditional) pullBack(gradient []float64) {
	if c == nil {
		return
	}
	inIntercepts, inLogScales, inCoefficients := c.split(c.adjoint)
	_, _, coefficients := c.split(c.now)
	c.boxes.pullBack(gradient)
	vec.Gather(c.inputs, gradient, c.Parents)
	vec.Gather(inIntercepts, gradient, c.effects)
	if r := c.squeeze(c.now); c.sum != nil {
		vec.Axpby(c.squeeze(c.adjoint), c.total, inIntercepts, 1/(1+vec.Dot(c.sum, r)), c.sum)
		vec.Axpy(inIntercepts, vec.Dot(r, inIntercepts), c.sum)
	}
	if len(c.curves) == 0 {
		inCoefficients = nil
	}
	c.pattern.PropagateBack(coefficients, inIntercepts, c.offsets, inCoefficients)
	vec.Mul(gradient[len(c.inputs):], inIntercepts, c.scales)
	if len(c.curves) == 0 {
		return
	}
	vec.Mul(inLogScales, inIntercepts, c.noise)
	vec.AddScalar(inLogScales, inLogScales, 1)
	for k, direct := range c.inputs {
		gradient[k] = direct + vec.Dot(c.adjoint, c.terms[3*k+1]) + c.quadraticSlopes[k]*vec.Dot(c.adjoint, c.terms[3*k+2])
	}
}

// Covers reports whether parent k was fitted about this centre, with knots that span this deviation.
func (c *Conditional) Covers(k int, centre, sd float64) bool {
	curve := c.curves[k]
	return math.Abs(centre-curve.centre) < 2*sd && curve.knots[0] < centre-2*sd && centre+2*sd < curve.knots[len(curve.knots)-1]
}

// OpenParents lists those that may have real mass beyond their knots, as under a very
// vague prior. The map is not precise enough to follow a funnel that far.
func (c *Conditional) OpenParents() (parents []int) {
	for k, curve := range c.curves {
		if curve.open {
			parents = append(parents, c.Parents[k])
		}
	}
	return parents
}

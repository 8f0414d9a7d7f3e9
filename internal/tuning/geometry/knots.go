package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

const (
	// Hessians of a fit from a rough start, and from a neighbouring knot.
	firstFitSteps, knotFitSteps = 25, 8
	// The search for the parents' peak makes at most so many passes, and so many moves of a parent in each.
	searchPasses, searchMoves = 6, 12
	// A first step along a parent is at most this. Scales are on a log scale, where shrinkage changes over about one unit.
	longestFirstStep = 0.6
	// Knots go on until the parent's marginal density has fallen by this many nats, or there are so many on one side.
	knotFall, mostKnots = 9, 14
	// Knots are spaced so that a straight line from the last two misses the next by
	// about this many nats. Between knots the loss is then over a hundred times less.
	knotMiss = 4
	// Floats resolve a funnel to about this depth on the log scale. A marginal that is within so many nats of its peak there is open.
	floatDepth, openFall = 30, 6
	// A Hessian by differences loses a direction that is this many times looser than its coordinates.
	preciseRatio = 2e4
)

// FitSteps is about how many steps FitConditional takes, each of FitWork.
func (s *Structure) FitSteps() float64 { return 10 + 20*float64(len(s.Parents)) }

// A Start is a point to fit from, and a rough deviation of each coordinate.
type Start struct {
	Point, Scales []float64
	// Typical says that the parents are at their posterior centre, with those deviations.
	Typical bool
}

// FitConditional fits a Conditional, and a map in which the parents have their
// approximate marginal distributions. It reports false if the density allows none.
func FitConditional(s *Structure, p Problem, start Start) (Map, bool) {
	f := newEffectFitter(s, p)
	centre := f.fitCentre(start)
	if centre == nil {
		return Map{}, false
	}
	steps := s.firstSteps(start)
	if !start.Typical {
		centre = f.findPeak(centre, steps)
	}

	d := len(start.Point)
	origin := slices.Clone(centre.regressions[:len(s.effects)])
	m := Map{Affine: Diagonal(make([]float64, d), ones(d)), Dof: NormalDof(d)}
	var curves []curve
	for k, step := range steps {
		reach := 0.0
		if start.Typical {
			reach = 3 * start.Scales[s.Parents[k]]
		}
		knots := f.walk(centre, k, -step, reach)
		slices.Reverse(knots)
		knots = slices.Concat(knots, []*normal{centre}, f.walk(centre, k, step, reach))
		curves = append(curves, f.newCurve(knots, k, centre))
		curves[k].open = len(knots) > 1 && (isOpen(knots[0], knots[1], centre, k) || isOpen(knots[len(knots)-1], knots[len(knots)-2], centre, k))
		m.Centre[k], m.diagonal[k] = centre.parents[k], step
		if margin, ok := profileMargin(knots, k); ok {
			m.Margins = append(m.Margins, margin)
			m.Centre[k], m.diagonal[k] = margin.median(), margin.unit()
		}
	}
	m.Conditional = newConditional(s, origin, curves, f.about(centre, origin))
	m.Conditional.centre, m.Conditional.RidgeEnd = centre, f.followRidge(centre)
	return m, true
}

func (s *Structure) firstSteps(start Start) []float64 {
	steps := make([]float64, len(s.Parents))
	for k, i := range s.Parents {
		steps[k] = min(1.5*start.Scales[i], longestFirstStep)
	}
	return steps
}

// fitCentre also tries from the origin if need be, since a pilot can leave a bounded coordinate pressed against a bound.
func (f *effectFitter) fitCentre(start Start) (best *normal) {
	for _, start.Point = range [][]float64{slices.Clone(start.Point), make([]float64, len(start.Point))} {
		if g := f.firstGuess(start); f.fit(g, firstFitSteps) && (best == nil || g.evidence() > best.evidence()) {
			best = g
		}
		if start.Typical || (best != nil && best.converged) {
			break
		}
	}
	return best
}

func (f *effectFitter) firstGuess(start Start) *normal {
	g := &normal{parents: make([]float64, len(f.Parents)), regressions: f.newRegressions(), precision: f.pattern.NewMatrix()}
	mean, logScales, _ := f.split(g.regressions)
	f.boxes.inverse(start.Point)
	scales := slices.Clone(start.Scales)
	for _, i := range f.boxes.indices {
		scales[i] = min(scales[i], 1) * start.Point[i] * (1 - start.Point[i])
	}
	vec.Gather(g.parents, start.Point, f.Parents)
	vec.Gather(mean, start.Point, f.effects)
	for at, i := range f.effects {
		logScales[at], g.precision[at] = math.Log(scales[i]), 1/square(scales[i])
	}
	if f.members != nil {
		f.findWideSum(g, f.neighbours, f.members)
		f.members, f.neighbours = nil, nil
		g.regressions = append(g.regressions, make([]float64, len(f.sum))...)
		f.factor(g, 0)
	}
	return g
}

// fitBeyond fits with parent k moved by a step from one normal, or gives nil. It starts on the
// line from another, if there is one, and also gives the nats by which that guess missed.
func (f *effectFitter) fitBeyond(before, from *normal, k int, step float64) (_ *normal, miss float64) {
	g := from.clone()
	mode, logScales, _ := f.split(g.regressions)
	if g.parents[k] += step; before != nil {
		ahead, n := step/(from.parents[k]-before.parents[k]), len(mode)
		vec.Axpby(mode, 1+ahead, from.regressions[:n], -ahead, before.regressions[:n])
		// Each diagonal entry of the precision keeps its rate of growth, and the rest keep their correlations.
		for i := range f.scales {
			f.scales[i] = math.Pow(from.precision[i]/before.precision[i], ahead/2)
		}
		if f.pattern.Rescale(g.precision, f.scales); !f.factor(g, 0) {
			return nil, 0
		}
	}
	guess := slices.Clone(g.regressions[:2*len(mode)])
	if !f.fit(g, knotFitSteps) || !g.converged {
		return nil, 0
	}
	offset := guess[:len(mode)]
	_, _, coefficients := f.split(g.regressions)
	vec.Sub(offset, offset, mode)
	f.unsqueeze(g.regressions, offset)
	f.pattern.Innovations(coefficients, offset)
	vec.Exp(f.scales, logScales)
	vec.Div(offset, offset, f.scales)
	return g, vec.SumSquares(offset)/2 + vec.SumSquaredDiffs(guess[len(mode):], logScales)
}

// findPeak climbs the marginal density of the parents, one at a time, and sets each step to suit its spread.
func (f *effectFitter) findPeak(centre *normal, steps []float64) *normal {
	for range searchPasses {
		before := centre.evidence()
		for k := range steps {
			centre, steps[k] = f.climb(centre, k, steps[k])
		}
		if centre.evidence() < before+2+float64(len(steps))/2 {
			break
		}
	}
	return centre
}

func (f *effectFitter) climb(centre *normal, k int, step float64) (*normal, float64) {
	// On a plateau, such as a vague prior leaves, a smaller rise would lead far from the data.
	const leastRise = 0.2
	var behind *normal
	for range searchMoves {
		ahead, _ := f.fitBeyond(behind, centre, k, step)
		switch {
		case ahead == nil:
			step /= 4
		case ahead.evidence() > centre.evidence()+leastRise:
			behind, centre, step = centre, ahead, math.Copysign(min(2*math.Abs(step), max(math.Abs(step), 1)), step)
		case behind == nil:
			behind, step = ahead, -step
		default:
			// A parabola through the three gives the peak and the spread.
			back := behind.parents[k] - centre.parents[k]
			slopeBack, slopeAhead := (behind.evidence()-centre.evidence())/back, (ahead.evidence()-centre.evidence())/step
			curvature := 2 * (slopeBack - slopeAhead) / (step - back)
			wanted := min(1.5/math.Sqrt(max(curvature, 0)), 8*math.Abs(step), max(longestFirstStep, math.Abs(step)/2))
			if shift := step/2 + slopeAhead/curvature; curvature > 0 && curvature*shift*shift > 2*leastRise && math.Abs(shift) < math.Abs(step) {
				if peak, _ := f.fitBeyond(ahead, centre, k, shift); peak != nil && peak.evidence() > centre.evidence() {
					centre = peak
				}
			}
			if wanted < 4*math.Abs(step) {
				return centre, wanted
			}
			behind, step = nil, wanted // the step was too short to show the slope
		}
	}
	return centre, math.Abs(step)
}

// walk fits the knots on one side of the centre, along parent k, at least as far as reach.
func (f *effectFitter) walk(centre *normal, k int, step, reach float64) (knots []*normal) {
	var before *normal
	last, top := centre, centre.evidence()
	_, mostRatio := f.loosest(centre)
	mostRatio = max(10*mostRatio, preciseRatio)
	for tries := 0; tries < mostKnots; tries++ {
		if last.evidence() < top-knotFall && math.Abs(last.parents[k]-centre.parents[k]) >= reach {
			break
		}
		next, miss := f.fitBeyond(before, last, k, step)
		if next == nil {
			step, tries = step/3, tries+1
			continue
		}
		// A Hessian that has lost a direction may also pass for one that is not concave.
		_, lastRatio := f.loosest(last)
		if _, ratio := f.loosest(next); ratio > mostRatio || (!next.concave && lastRatio > looseRatio) {
			break
		}
		growth := min(max(math.Pow(knotMiss/max(miss, 1e-9), 0.25), 0.6), 1.6)
		if before == nil {
			growth = max(growth, 1)
		}
		if last.evidence()-next.evidence() > 2 {
			growth = min(growth, 1.2)
		}
		before, last, top, step = last, next, max(top, next.evidence()), step*growth
		knots = append(knots, next)
	}
	return knots
}

// isOpen reports whether a marginal density falls so slowly past its last knot that real mass lies where floats end.
func isOpen(last, before, centre *normal, k int) bool {
	slope := (before.evidence() - last.evidence()) / math.Abs(last.parents[k]-before.parents[k])
	left := max(floatDepth-math.Abs(last.parents[k]-centre.parents[k]), 0)
	return centre.evidence()-last.evidence()+max(slope, 0)*left < openFall
}

// about gives a normal's regressions for the offsets from an origin.
func (s *Structure) about(g *normal, origin []float64) regressions {
	r := slices.Clone(g.regressions)
	intercepts, _, coefficients := s.split(r)
	vec.Sub(intercepts, intercepts, origin)
	s.unsqueeze(r, intercepts)
	s.pattern.Innovations(coefficients, intercepts)
	return r
}

// newCurve joins the knots of parent k. Past the ends only the log scales go on
// changing, as they do in the neck of a funnel.
func (f *effectFitter) newCurve(knots []*normal, k int, centre *normal) (c curve) {
	origin := centre.regressions[:len(f.effects)]
	// Each curve passes through the centre's regressions, which must count once in their sum.
	shared, surplus := f.about(centre, origin), 1-1/float64(len(f.Parents))
	c.centre, c.slopes = centre.parents[k], []regressions{f.newRegressions()}
	for at, g := range knots {
		value := f.about(g, origin)
		vec.Axpy(value, -surplus, shared)
		c.knots, c.values = append(c.knots, g.parents[k]), append(c.values, value)
		if at > 0 {
			slope, length := f.newRegressions(), c.knots[at]-c.knots[at-1]
			vec.Axpby(slope, 1/length, value, -1/length, c.values[at-1])
			c.slopes = append(c.slopes, slope)
		}
	}
	c.slopes = append(c.slopes, f.newRegressions())
	last := len(c.slopes) - 1
	c.quadratics = make([]regressions, len(c.slopes))
	for segment := range c.quadratics {
		if c.quadratics[segment] = f.newRegressions(); 0 < segment && segment < last && last > 2 {
			c.setQuadratic(segment)
		}
	}
	for _, end := range [...][2]int{{0, 1}, {last, last - 1}} {
		_, outer, _ := f.split(c.slopes[end[0]])
		_, inner, _ := f.split(c.slopes[end[1]])
		copy(outer, inner)
	}
	return c
}

// setQuadratic takes the harmonic mean of the second differences at the ends of a
// segment, or 0 if they differ in sign. So the curve cannot overshoot where it levels off.
func (c *curve) setQuadratic(segment int) {
	at := func(knot int) (before, after regressions, length float64) {
		knot = min(max(knot, 1), len(c.knots)-2)
		return c.slopes[knot], c.slopes[knot+1], c.knots[knot+1] - c.knots[knot-1]
	}
	a, b, leftLength := at(segment - 1)
	x, y, rightLength := at(segment)
	for i := range c.quadratics[segment] {
		if left, right := (b[i]-a[i])/leftLength, (y[i]-x[i])/rightLength; left*right > 0 {
			c.quadratics[segment][i] = 2 * left * right / (left + right)
		}
	}
}

// profileMargin fits a margin to parent k's marginal density, with its log taken as linear between the knots.
func profileMargin(knots []*normal, k int) (margin, bool) {
	const cells = 16
	top := math.Inf(-1)
	for _, g := range knots {
		top = max(top, g.evidence())
	}
	if len(knots) < 3 || !finite(top) {
		return margin{}, false
	}
	edges, masses := []float64{knots[0].parents[k]}, []float64{0}
	for at, g := range knots[1:] {
		from := knots[at]
		length := (g.parents[k] - from.parents[k]) / cells
		for cell := range cells {
			logp := from.evidence() + (g.evidence()-from.evidence())*(float64(cell)+0.5)/cells
			edges, masses = append(edges, edges[len(edges)-1]+length), append(masses, masses[len(masses)-1]+length*math.Exp(logp-top))
		}
	}
	m, ok := marginOf(func(p float64) float64 {
		mass := p * masses[len(masses)-1]
		at, _ := slices.BinarySearch(masses[1:len(masses)-1], mass)
		at++
		return edges[at] - (edges[at]-edges[at-1])*(masses[at]-mass)/(masses[at]-masses[at-1])
	})
	m.index = k
	return m, ok
}

package explore

import (
	"math"
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/remark"
	"slicer/internal/target"
)

const (
	// The search ends after this much work, in the target's rough nanoseconds,
	// within these numbers of tries.
	searchWork    = 2e8
	fewestTries   = 300
	mostTries     = 300000
	externalTries = 1000
	solvedTries   = 2000

	nearbyTries = 30
	// nearbyRange is where Stan starts too, on the unconstrained scale.
	nearbyRange = 2

	mostNumbers = 64
	// Sums and ratios are tried only among this many of the formula's numbers.
	mostCombinedNumbers = 6
)

// notableValues are places where a formula is likely to have its mass or its
// edges: its own numbers, what they combine to, and the points between those.
func notableValues(numbers []float64) []float64 {
	numbers = numbers[:min(len(numbers), mostNumbers)]
	marks := slices.Clone(numbers)
	if len(numbers) <= mostCombinedNumbers {
		for i, a := range numbers {
			for _, b := range numbers[:i] {
				marks = append(marks, a+b, a-b, a/b, b/a)
			}
		}
	}
	return slices.Concat(signedAndBetween(slices.DeleteFunc(marks, func(x float64) bool { return !kernel.IsFinite(x) })))
}

// signedAndBetween gives 0 and the numbers with both signs, where peaks tend to
// be, and the points between those, which lie inside a formula's intervals.
func signedAndBetween(numbers []float64) (signed, midpoints []float64) {
	signed = append([]float64{0}, numbers...)
	for _, x := range signed {
		signed = append(signed, -x)
	}
	slices.Sort(signed)
	signed = slices.Compact(signed)
	for i, x := range signed[1:] {
		midpoints = append(midpoints, signed[i]/2+x/2)
	}
	return signed, midpoints
}

// A searcher proposes starting points, the plain ones first.
type searcher struct {
	*Explorer
	marks []float64
	point []float64
	// careful vets each start, and guards each pilot.
	careful bool
}

// Start moves the state to a point of finite density, and runs pilots from
// there and from other starts. It gives the best of them, and all of them, and
// guards the state from then on.
func (e *Explorer) Start() (best Pilot, all []Pilot, err error) {
	s := &searcher{Explorer: e, marks: notableValues(e.Target.Numbers()), point: make([]float64, len(e.Z))}
	// A climb sets a record at every step, and vetting each is slow. So only its
	// end is vetted at first, except where vetting is free.
	s.careful = e.Target.External()
	if err := s.findStart(); err != nil {
		return Pilot{}, nil, err
	}
	all = s.runPilots()
	if best = s.raisePilots(pickPilot(all), all); !s.careful && !e.Reliable(best.Z, best.LogP) {
		if s.careful = true; s.findStart() != nil {
			return best, all, e.Err() // it is all rounding error, and the draws will be warned of
		}
		all = s.runPilots()
		best = pickPilot(all)
	}
	e.GuardRound(best)
	return best, all, nil
}

// usable gives the log density at the point, and whether a pilot may start there.
func (s *searcher) usable() (float64, bool) {
	s.Guard = kernel.NoGuard()
	logp := s.At(s.point)
	return logp, kernel.IsFinite(logp) && (!s.careful || s.Target.External() || s.Reliable(s.point, logp))
}

// findStart moves the state to a point of finite density.
func (s *searcher) findStart() error {
	tries := int(min(max(searchWork/(s.Target.Work()+20*float64(len(s.Z))), fewestTries), mostTries))
	switch {
	case s.AllGiven():
		tries = 1
	case s.Target.External():
		tries = externalTries
	case s.Target.MayFail() && !s.careful: // an ode that cannot finish takes far longer than its estimate
		tries = min(tries, solvedTries)
	case s.careful:
		tries = fewestTries
	}
	for try := range tries {
		switch {
		case try < nearbyTries:
			s.nearby()
		case try%3 == 0:
			s.patterned((try - nearbyTries) / 3)
		case try%3 == 1:
			s.faraway()
		default:
			s.rescaled()
		}
		if logp, ok := s.usable(); ok {
			s.MoveTo(s.point, logp)
			return nil
		}
		if err := s.Err(); err != nil {
			return err
		}
	}
	fact := remark.NoStart{Tries: tries, Undefined: s.Undefined.Example, Infinite: s.Infinite.Example}
	if s.AllGiven() {
		fact.Given = s.point
	} else if suspect := s.Target.Suspect(); suspect != nil {
		return suspect
	}
	return remark.Refuse(fact)
}

// AllGiven reports whether the user set every starting value.
func (e *Explorer) AllGiven() bool {
	return !slices.ContainsFunc(e.Coords, func(c target.Coordinate) bool { return !c.HasInit })
}

// fill sets each coordinate that the user has not set.
func (s *searcher) fill(choose func(i int) float64) {
	for i, c := range s.Coords {
		if c.HasInit {
			s.point[i] = s.interior(i, c.Init)
		} else {
			s.point[i] = choose(i)
		}
	}
}

// interior is the unconstrained value for x, or a nearby start if x is out of bounds.
func (s *searcher) interior(i int, x float64) float64 {
	z := s.Coords[i].Unconstrained(x)
	if reach := s.Reach(i); reach.Low <= z && z <= reach.High {
		return z
	}
	return s.within(i, nearbyRange)
}

// within draws a value of coordinate i as near 0 as its bounds allow.
func (s *searcher) within(i int, radius float64) float64 {
	low, high := s.Reach(i).Low, s.Reach(i).High
	if s.Coords[i].Integer && kernel.IsFinite(s.Coords[i].Upper-s.Coords[i].Lower) {
		return low + s.Rand.Float64()*(high-low)
	}
	centre := min(max(0, low), high)
	low, high = max(low, centre-radius), min(high, centre+radius)
	u := s.Rand.Float64()
	return (1-u)*low + u*high
}

func (s *searcher) nearby() {
	s.fill(func(i int) float64 { return s.within(i, nearbyRange) })
}

// scale draws a magnitude: mostly an everyday one, now and then any at all.
func (s *searcher) scale() float64 {
	decades := [...]float64{1, 3, 3, 8, 20, 300}[s.Rand.IntN(6)]
	return math.Pow(10, decades*(2*s.Rand.Float64()-1))
}

// faraway puts each coordinate at a notable value, or at a scale of its own.
func (s *searcher) faraway() {
	s.fill(func(i int) float64 {
		switch s.Rand.IntN(4) {
		case 0:
			return s.within(i, s.scale())
		case 1:
			return s.within(i, nearbyRange)
		}
		return s.interior(i, s.marks[s.Rand.IntN(len(s.marks))])
	})
}

// rescaled tries one scale for all coordinates, often with one sign or in
// order, as constraints written into a formula tend to demand.
func (s *searcher) rescaled() {
	scale := s.scale()
	values := make([]float64, len(s.point))
	low, high := [...]float64{-1, 0, -1}[s.Rand.IntN(3)], [...]float64{1, 1, 0}[s.Rand.IntN(3)]
	for i := range values {
		values[i] = scale * (low + (high-low)*s.Rand.Float64())
	}
	if order := s.Rand.IntN(3); order > 0 {
		slices.Sort(values)
		if order == 2 {
			slices.Reverse(values)
		}
	}
	s.fill(func(i int) float64 { return s.interior(i, values[i]) })
}

// patterned puts all coordinates at the same notable value, each in turn. That finds a small box round a number in the formula.
func (s *searcher) patterned(turn int) {
	if turn >= len(s.marks) {
		s.nearby()
		return
	}
	s.fill(func(i int) float64 { return s.interior(i, s.marks[turn]) })
}

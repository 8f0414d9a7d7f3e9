package explore

import (
	"math"
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/vec"
)

const (
	// A search has this much work, within these counts of evaluations.
	leadWork      = 3e5
	mostLeadEvals = 2500

	// The formula's numbers are tried in every combination for this many coordinates.
	gridDimensions = 4
	// Such a point, or a mirror image in a large model, is worth a look if it is within this many nats of the chain.
	leadMargin = 50
	// Mirror images tried, and pilots sent from them and the grid, in one search.
	mirrorTries, mostLeads = 32, 6
)

// farScales are how many slice widths away the far pilots start, in turn.
var farScales = []float64{30, 1000, 8, 150}

// leads looks for modes besides the known ones, from three kinds of start: the
// formula's own numbers, the images of a known mode under a symmetry, and points far away.
type leads struct {
	*Explorer
	known  []Pilot // the chain's own first
	found  []Pilot
	point  []float64
	budget int64 // evaluations, for the grid and again for the far pilots
}

// followLeads gives the pilots that it sent, wherever they ended.
func (e *Explorer) followLeads(known []Pilot, effort float64) []Pilot {
	p := leads{Explorer: e, known: slices.Clone(known), point: make([]float64, len(e.Z))}
	p.budget = int64(effort * min(leadWork/(e.Target.Work()+evalOverhead), mostLeadEvals))
	numbers := e.Target.Numbers()
	signed, midpoints := signedAndBetween(numbers[:min(len(numbers), mostNumbers)])
	p.tryGrid(signed)
	p.tryGrid(midpoints)
	for range int(effort * mirrorTries) {
		p.mirror(known[e.Rand.IntN(len(known))].Z)
		if logp := e.At(p.point); e.canFit() || logp > known[0].LogP-leadMargin {
			p.follow(logp)
		}
	}
	p.tryFarPairs()
	return p.found
}

// follow sends a pilot from the point, if a valley parts it from every known mode.
func (p *leads) follow(logp float64) {
	joined := func(s Pilot) bool { return !p.valleyBetween(s, p.point, logp) }
	most := mostLeads
	if logp > p.known[0].LogP-leadMargin {
		most *= 2 // unlikely starts must not use up the pilots before a likely one is tried
	}
	if len(p.found) >= most || !kernel.IsFinite(logp) || slices.ContainsFunc(p.known, joined) {
		return
	}
	s := p.pilotWith(limits{p.Evals + p.budget, noneHeld}, p.point, logp, pilotSweeps, p.known[0].Widths)
	p.found, p.known = append(p.found, s), append(p.known, s)
}

// tryGrid puts all coordinates at one value, and then a few at every combination.
func (p *leads) tryGrid(values []float64) {
	// try puts each coordinate at the value that pick chooses, if its bounds allow.
	own := p.known[0]
	try := func(pick func() int) {
		for i, c := range p.Coords {
			if p.point[i] = c.Unconstrained(values[pick()]); !kernel.IsFinite(p.point[i]) {
				p.point[i] = own.Z[i]
			}
		}
		if logp := p.At(p.point); logp > own.LogP-leadMargin {
			p.follow(logp)
		}
	}
	for same := range min(len(values), int(p.budget)) {
		try(func() int { return same })
	}
	if len(p.Z) > gridDimensions {
		return
	}
	cells := int64(math.Pow(float64(len(values)), float64(len(p.Z))))
	for cell := range min(cells, p.budget) {
		if cells > p.budget {
			cell = p.Rand.Int64N(cells)
		}
		try(func() int {
			digit := cell % int64(len(values))
			cell /= int64(len(values))
			return int(digit)
		})
	}
}

// mirror sets the point to z with two labels exchanged, some signs changed, or both.
func (p *leads) mirror(z []float64) {
	copy(p.point, z)
	exchange := p.Rand.IntN(3) > 0
	if exchange {
		p.exchangeLabels()
	}
	// A parameter changes sign as a whole, as a factor and its loadings do. With
	// the labels of a mixture, only the logit of its weight does.
	for first := 0; first < len(z); first += p.Coords[first].Size {
		if size := p.Coords[first].Size; (!exchange || size == 1) && p.Rand.IntN(3) == 0 {
			vec.Neg(p.point[first:first+size], p.point[first:first+size])
		}
	}
}

// exchangeLabels swaps two coordinates, or two elements in every vector of one length.
func (p *leads) exchangeLabels() {
	pair := func(count int) (a, b int) {
		a = p.Rand.IntN(count)
		return a, (a + 1 + p.Rand.IntN(count-1)) % count
	}
	swap := func(i, j int) { p.point[i], p.point[j] = p.point[j], p.point[i] }
	size := p.Coords[p.Rand.IntN(len(p.point))].Size
	if size == 1 {
		swap(pair(len(p.point)))
		return
	}
	a, b := pair(size)
	for first := 0; first < len(p.point); first += p.Coords[first].Size {
		if p.Coords[first].Size == size {
			swap(first+a, first+b)
		}
	}
}

// tryFarPairs sends pilots from opposite sides. Of two modes with like tails,
// each is the higher over half of the far space, so one pilot of a pair finds each.
func (p *leads) tryFarPairs() {
	own, limit := p.known[0], p.Evals+p.budget
	heading := make([]float64, len(p.Z))
	for turn := 0; turn < int(p.budget) && !p.Halted(); turn++ {
		if turn%2 == 0 {
			p.Rand.Direction(heading)
		}
		if p.Evals+int64(pilotSweeps*kernel.LineEvals*len(p.Z)) > limit {
			return
		}
		distance := farScales[turn/2%len(farScales)] * float64(1-2*(turn%2))
		for i, c := range p.Coords {
			p.point[i] = own.Z[i] + distance*heading[i]*own.Widths[i]
			if c.Integer {
				p.point[i] = min(max(p.point[i], p.Reach(i).Low), p.Reach(i).High)
			}
		}
		if logp := p.At(p.point); kernel.IsFinite(logp) {
			p.found = append(p.found, p.pilotWith(limits{limit, noneHeld}, p.point, logp, pilotSweeps, own.Widths))
		}
	}
}

// The straight way between two modes dips at least this many nats below both.
const leastValley = 2.5

// valleyProbes are the shares of the way at which a dip is sought, the likeliest first.
var valleyProbes = []float64{0.5, 0.75, 0.25, 0.9, 0.1}

// valleyBetween reports whether the density dips on the straight way from a
// pilot to a point. It does between separate modes, and across the curve of a ridge.
func (e *Explorer) valleyBetween(from Pilot, z []float64, logp float64) bool {
	point := make([]float64, len(z))
	lower := min(from.LogP, logp)
	floor := lower - leastValley - 1e-9*math.Abs(lower) // far out, rounding alone makes dips
	return slices.ContainsFunc(valleyProbes, func(t float64) bool {
		vec.Axpby(point, 1-t, from.Z, t, z)
		return !(e.At(point) > floor)
	})
}

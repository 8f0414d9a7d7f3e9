package formula

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"slicer/internal/formula/gradient"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/machine"
)

// Jump points at a part of the formula that makes the density jump as a real
// parameter moves. It reports false if there is none; kinks and the edges of the support are not jumps.
func (p *Program) Jump() (Excerpt, bool) {
	// A loop that is written out repeats one place many times.
	known := map[place]bool{}
	cause := gradient.Jump(p.typed, func(choice *graph.Node) bool {
		at := p.placeOf(choice)
		if _, seen := known[at]; !seen {
			known[at] = p.branchesMeet(choice)
		}
		return known[at]
	})
	if cause == nil {
		return Excerpt{}, false
	}
	return p.placeOf(cause).excerpt(), true
}

// branchesMeet reports whether a choice is continuous where its condition changes, as
// in Huber's loss or a broken stick. It looks for such places between random points.
func (p *Program) branchesMeet(choice *graph.Node) bool {
	const attempts, enough, halvings, tolerance = 60, 6, 52, 1e-7
	condition := choice.Args[0]
	m := machine.New(machine.NewPlan(p.dimension, graph.NewBuilder().Number(0)), machine.NewPlan(p.dimension, condition, choice), nil)
	random, met := rand.New(rand.NewPCG(1, 1)), 0
	x, low, high := make([]float64, p.dimension), make([]float64, condition.Len+choice.Len), make([]float64, condition.Len+choice.Len)
	for attempt := 0; attempt < attempts && met < enough; attempt++ {
		from, to := p.randomSegment(random, math.Pow(10, float64(attempt%6)))
		at := func(share float64, out []float64) {
			for i := range x {
				x[i] = from[i] + share*(to[i]-from[i])
			}
			m.Derive(x, out)
		}
		at(0, low)
		at(1, high)
		var changed []int
		for i := range condition.Len {
			if (low[i] != 0) != (high[i] != 0) {
				changed = append(changed, i)
			}
		}
		if len(changed) == 0 {
			continue
		}
		row, start, end := changed[random.IntN(len(changed))], 0.0, 1.0
		side := low[row] != 0
		for range halvings {
			middle := (start + end) / 2
			if at(middle, low); (low[row] != 0) == side {
				start = middle
			} else {
				end = middle
			}
		}
		gap := func(margin float64) float64 {
			at(max(start-margin, 0), low)
			at(min(end+margin, 1), high)
			if !condition.IsScalar() {
				return math.Abs(low[condition.Len+row] - high[condition.Len+row])
			}
			return floats.Distance(low[1:], high[1:], 1)
		}
		// A jump does not shrink with the interval around it.
		if narrow := gap(0); narrow > tolerance && narrow > gap(1e-8)/100 {
			return false
		}
		met++
	}
	return met > 0
}

// randomSegment returns two points of about the given size, inside the bounds, that agree in their integers.
func (p *Program) randomSegment(random *rand.Rand, size float64) (from, to []float64) {
	draw := func(block Block) float64 {
		centre := min(max(0, block.Lower), block.Upper)
		low, high := max(block.Lower, centre-size), min(block.Upper, centre+size)
		return low + random.Float64()*(high-low)
	}
	for _, param := range p.params {
		for _, block := range param.Blocks() {
			for range block.Length {
				ends := []float64{draw(block), draw(block)}
				if param.Integer {
					ends = slices.Repeat([]float64{math.Round(ends[0])}, 2)
				}
				from, to = append(from, ends[0]), append(to, ends[1])
			}
		}
	}
	return from, to
}

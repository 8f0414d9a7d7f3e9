package chain

import (
	"math"

	"slicer/internal/kernel"
	"slicer/internal/remark"
)

// remarkOnFailures says that an ode or an hmm_lpdf had no value at points tried while
// sampling. It is a warning if the density is still high where that begins.
func (c *Chain) remarkOnFailures() (r remark.Remark, found bool) {
	seen := c.state.Undefined
	if seen.Count == 0 || !c.target.MayFail() {
		return r, false
	}
	for _, move := range seen.Latest() {
		if edge := c.edgeWithMass(move); edge != nil {
			if _, failed := c.target.Failure(edge); failed {
				return remark.Warn(remark.Failed{Count: seen.Count, Example: edge}), true
			}
		}
	}
	_, failed := c.target.Failure(seen.Example)
	return remark.Remark{Fact: remark.Failed{Count: seen.Count, Example: seen.Example}}, failed && float64(seen.Count) > overflowShare*float64(c.state.Evals)
}

// edgeWithMass searches a move that ended where the density is undefined. It returns a
// point just past the edge of that region, or nil if the density has fallen away before it.
func (c *Chain) edgeWithMass(move kernel.Move) []float64 {
	// A normal density has fallen by 5 nats where under 0.1% of its mass lies beyond.
	const fall, most = 5, 22
	at := func(share float64) []float64 {
		z := make([]float64, len(move.From))
		for i, coordinate := range c.target.Coordinates() {
			if z[i] = move.From[i] + share*(move.To[i]-move.From[i]); coordinate.Integer {
				z[i] = math.Round(z[i])
			}
		}
		return z
	}
	level, inside, outside := c.density.LogDensity(move.From)-fall, 0.0, 1.0
	// From the near end, where evaluations are quick, since a move may be vast beside the posterior.
	for share, tries := 0x1p-20, 0; tries < most; share, tries = min(4*share, (inside+outside)/2), tries+1 {
		switch logp := c.density.LogDensity(at(share)); {
		case math.IsNaN(logp):
			outside = share
		case logp < level:
			return nil
		default:
			inside = share
		}
	}
	return at(outside)
}

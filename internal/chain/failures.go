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
	if !c.target.MayFail() {
		return r, false
	}
	for _, move := range seen.Latest() {
		if _, failed := c.target.Failure(move.To); !failed {
			continue
		}
		if edge := c.edgeWithMass(move); edge != nil {
			if _, failed := c.target.Failure(edge); failed {
				return remark.Warn(remark.Failed{Count: seen.Count, Example: edge}), true
			}
		}
		r.Fact, found = remark.Failed{Count: seen.Count, Example: move.To}, true
	}
	return r, found
}

// edgeWithMass bisects a move that ended where the density is undefined. It returns a
// point just past the edge of that region, or nil if the density has fallen away before it.
func (c *Chain) edgeWithMass(move kernel.Move) []float64 {
	// A normal density has fallen by 5 nats where under 0.1% of its mass lies beyond.
	const fall, halvings = 5, 14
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
	for range halvings {
		middle := (inside + outside) / 2
		switch logp := c.density.LogDensity(at(middle)); {
		case math.IsNaN(logp):
			outside = middle
		case logp < level:
			return nil
		default:
			inside = middle
		}
	}
	if inside == 0 { // the move was so long that no point on it shows anything
		return nil
	}
	return at(outside)
}

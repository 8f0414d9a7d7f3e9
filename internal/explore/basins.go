package explore

import (
	"cmp"
	"math"
	"slices"
)

// A valley this many nats below the peaks on both sides separates them.
const valleyDepth = 4

// A basin is the stretch of a coordinate that belongs to one mode.
type basin struct {
	high  float64 // where it ends; the one before says where it starts
	peak  node
	share float64
}

// heights gives each node's mass per decade of distance from the summit, in logs.
// A narrow spike on a wide slab has no valley in its density, but has one in this.
func (p profile) heights() []float64 {
	summit := slices.MaxFunc(p, func(a, b node) int { return cmp.Compare(a.logp, b.logp) })
	radius := math.MaxFloat64
	for _, n := range p {
		if n.logp < summit.logp-1 {
			radius = min(radius, math.Abs(n.z-summit.z))
		}
	}
	heights := make([]float64, len(p))
	for at, n := range p {
		heights[at] = n.logp + math.Log(max(math.Abs(n.z-summit.z), radius))
	}
	return heights
}

// basins cuts the profile at its deep valleys.
func (p profile) basins() []basin {
	shares, _ := p.masses()
	heights := p.heights()
	var basins []basin
	first, top, bottom := 0, 0, 0
	closeAt := func(end int, high float64) {
		b := basin{high: high, peak: p[top]}
		for _, share := range shares[first:end] {
			b.share += share
		}
		basins, first = append(basins, b), end
	}
	for at, height := range heights {
		switch {
		case heights[top]-heights[bottom] > valleyDepth && height-heights[bottom] > valleyDepth:
			closeAt(bottom, p[bottom].z)
			top, bottom = at, at
		case height > heights[top]:
			top, bottom = at, at
		case height < heights[bottom]:
			bottom = at
		}
	}
	closeAt(len(shares), math.Inf(1))
	return basins
}

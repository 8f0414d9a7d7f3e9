package explore

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/kernel"
)

const (
	mostPeaks     = 32
	peakHalvings  = 60
	mostScanEvals = 4000
	// A cell is split while its mass is uncertain by more than this share of the whole.
	cellTolerance = 0.002
	// A mode with less of the mass than this is not worth a word.
	leastModeShare = 1e-3
	// Lighter cells would vanish in the rounding of a cumulative sum.
	leastCellShare = 1e-12
)

// A node is the log density at one value of a coordinate.
type node struct{ z, logp float64 }

// A profile is the density along one coordinate, in order of z.
type profile []node

// scan maps the density along coordinate i through the state, whose slices
// there are about width wide. It gives nil if it finds a single mode.
//
// In logs, even a far and narrow mode rises above its surroundings over a wide
// range, so a coarse grid finds it and bisection then pins it down.
func (e *Explorer) scan(i int, width float64) profile {
	e.Anchor()
	measure := func(z float64) node {
		if logp := e.Along(i, z); kernel.IsFinite(logp) {
			return node{z, logp}
		}
		return node{z, math.Inf(-1)}
	}
	var p profile
	for _, z := range e.scanGrid(i, width) {
		p = append(p, measure(z))
	}
	peaks := p.peaks()
	if len(peaks) == 0 {
		return nil
	}
	slices.SortStableFunc(peaks, func(a, b int) int { return cmp.Compare(p[b].logp, p[a].logp) })
	last := len(p) - 1
	for _, at := range peaks[:min(len(peaks), mostPeaks)] {
		p = append(p, climb(p[max(at-1, 0)], p[at], p[min(at+1, last)], measure)...)
	}
	slices.SortFunc(p, func(a, b node) int { return cmp.Compare(a.z, b.z) })
	p = slices.CompactFunc(p, func(a, b node) bool { return a.z == b.z })
	if len(p) < 2 || (len(peaks) < 2 && len(p.basins()) < 2) {
		return nil
	}
	return p.refine(measure)
}

func (e *Explorer) scanGrid(i int, width float64) []float64 {
	c, here := e.Coords[i], e.Z[i]
	grid := []float64{here}
	for distance := 0.05; distance < 1e30; {
		grid = append(grid, here-distance*width, here+distance*width)
		if distance *= 1.2; distance > 1e4 {
			distance *= 5
		}
	}
	for distance := 1e-6; distance < 1e6; distance *= 2 {
		grid = append(grid, -distance, distance)
	}
	for _, mark := range notableValues(e.Target.Numbers()) {
		grid = append(grid, c.Unconstrained(mark))
	}
	low, high := c.Reach()
	if c.Integer && high-low <= mostScanEvals/4 {
		for z := math.Ceil(low); z <= high; z++ {
			grid = append(grid, z)
		}
		grid = append(grid, high)
	}
	grid = slices.DeleteFunc(grid, func(z float64) bool { return !(low <= z && z <= high) })
	slices.Sort(grid)
	return slices.Compact(grid)
}

// peaks lists the local maxima. A plateau counts once.
func (p profile) peaks() []int {
	var peaks []int
	top, previous := -1, math.Inf(-1)
	for at, n := range p {
		if n.logp > previous {
			top = at
		} else if n.logp < previous && top >= 0 {
			peaks, top = append(peaks, top), -1
		}
		previous = n.logp
	}
	if top >= 0 {
		peaks = append(peaks, top)
	}
	return peaks
}

// climb bisects towards the top of a bracketed peak, and gives the new nodes.
func climb(left, top, right node, measure func(float64) node) []node {
	var nodes []node
	for range peakHalvings {
		if top.logp-min(left.logp, right.logp) < 0.5 {
			break
		}
		a, b := measure(left.z/2+top.z/2), measure(top.z/2+right.z/2)
		nodes = append(nodes, a, b)
		switch {
		case a.logp > top.logp && a.logp >= b.logp:
			top, right = a, top
		case b.logp > top.logp:
			left, top = top, b
		default:
			left, right = a, b
		}
	}
	return nodes
}

// masses gives each cell's share of the mass by the trapezoid rule, and how far off that may be.
func (p profile) masses() (shares, doubts []float64) {
	highest := slices.MaxFunc(p, func(a, b node) int { return cmp.Compare(a.logp, b.logp) }).logp
	shares, doubts = make([]float64, len(p)-1), make([]float64, len(p)-1)
	total := 0.0
	for at := range shares {
		a, b, length := math.Exp(p[at].logp-highest), math.Exp(p[at+1].logp-highest), p[at+1].z-p[at].z
		shares[at], doubts[at] = length*(a+b)/2, length*math.Abs(a-b)
		total += shares[at]
	}
	for at := range shares {
		shares[at] /= total
		doubts[at] /= total
	}
	return shares, doubts
}

func (p profile) refine(measure func(float64) node) profile {
	for len(p) < mostScanEvals {
		_, doubts := p.masses()
		finer := make(profile, 0, 2*len(p))
		for at, doubt := range doubts {
			finer = append(finer, p[at])
			if middle := p[at].z/2 + p[at+1].z/2; doubt > cellTolerance && p[at].z < middle && middle < p[at+1].z {
				finer = append(finer, measure(middle))
			}
		}
		if finer = append(finer, p[len(p)-1]); len(finer) == len(p) {
			break
		}
		p = finer
	}
	return p
}

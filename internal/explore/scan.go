package explore

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/target"
)

const (
	// Every coordinate of a cheap model this small is scanned. A larger one has so
	// many of its integers scanned, and of its scalars between two bounds.
	scannedDimensions = 4
	mostPeaks         = 256
	peakHalvings      = 60
	mostScanEvals     = 8000
	// A range between two bounds gets this many even steps, and fewer for a first look in a large model.
	evenSteps, fewEvenSteps = 64, 8
	// With this many peaks, the grid may be too coarse to show them all.
	manyPeaks = 3
	// A cell is split while its mass is uncertain by more than this share of the whole.
	cellTolerance = 0.002
	// A mode with less of the mass than this is not worth a word.
	leastModeShare = 1e-3
)

// A node is the log density at one value of a coordinate.
type node struct{ z, logp float64 }

// A profile is the density along one coordinate, in order of z.
type profile []node

// A scan is the profile along a coordinate with separate modes. With a single mode it has no profile.
type scan struct {
	profile
	// unfinished says that a finer grid was still finding more modes.
	unfinished bool
}

func (e *Explorer) isSmall() bool {
	return len(e.Z) == 1 || (len(e.Z) <= scannedDimensions && e.Target.Work() <= cheapWork)
}

func isBetweenBounds(c target.Coordinate) bool {
	return kernel.IsFinite(c.Lower) && kernel.IsFinite(c.Upper)
}

// scanned lists the coordinates to scan. Bounded reals are among them because an
// angle whose mass straddles the ends of its range has a mode at each.
func (e *Explorer) scanned() []int {
	switch {
	case e.Target.External():
		return nil
	case e.isSmall():
		return e.Where(func(target.Coordinate) bool { return true })
	}
	integers := e.Where(func(c target.Coordinate) bool { return c.Integer })
	if len(integers) > scannedDimensions {
		integers = nil
	}
	bounded := e.Where(func(c target.Coordinate) bool { return !c.Integer && c.Size <= scannedDimensions && isBetweenBounds(c) })
	return append(integers, bounded[:min(len(bounded), 2*scannedDimensions)]...)
}

// scan maps the density along coordinate i through the state, whose slices
// there are about width wide.
//
// In logs, even a far and narrow mode rises above its surroundings over a wide
// range, so a coarse grid finds it and bisection then pins it down.
func (e *Explorer) scan(i int, width float64) scan {
	e.Anchor()
	measure := func(z float64) node {
		if logp := e.Along(i, z); kernel.IsFinite(logp) {
			return node{z, logp}
		}
		return node{z, math.Inf(-1)}
	}
	over := func(grid []float64) (p profile) {
		slices.Sort(grid)
		for _, z := range slices.Compact(slices.DeleteFunc(grid, e.Reach(i).Excludes)) {
			p = append(p, measure(z))
		}
		return p
	}
	if !e.isSmall() && !e.Coords[i].Integer && len(over(append(e.evenGrid(i, fewEvenSteps), e.Z[i], -e.Z[i])).peaks()) < 2 {
		return scan{}
	}
	p, unfinished := over(e.scanGrid(i, width)).densify(measure)
	peaks := p.peaks()
	if len(peaks) == 0 {
		return scan{}
	}
	slices.SortStableFunc(peaks, func(a, b int) int { return cmp.Compare(p[b].logp, p[a].logp) })
	last := len(p) - 1
	for _, at := range peaks[:min(len(peaks), mostPeaks)] {
		p = append(p, climb(p[max(at-1, 0)], p[at], p[min(at+1, last)], measure)...)
	}
	slices.SortFunc(p, func(a, b node) int { return cmp.Compare(a.z, b.z) })
	p = slices.CompactFunc(p, func(a, b node) bool { return a.z == b.z })
	if len(p) < 2 || (len(peaks) < 2 && len(p.basins()) < 2) {
		return scan{}
	}
	p = p.refine(measure)
	return scan{p, (unfinished || len(peaks) > mostPeaks) && len(p.basins()) > mostPeaks/2}
}

// densify halves the cells for as long as that shows more peaks, and reports whether it ran out of evaluations first.
func (p profile) densify(measure func(float64) node) (_ profile, unfinished bool) {
	for before, count := manyPeaks-1, len(p.peaks()); count > before; before, count = count, len(p.peaks()) {
		if 4*len(p) > mostScanEvals {
			return p, true
		}
		p = p.split(measure, func(int) bool { return true })
	}
	return p, false
}

// split adds a node in the middle of each cell that is chosen.
func (p profile) split(measure func(float64) node, chosen func(cell int) bool) profile {
	finer := make(profile, 0, 2*len(p))
	for at, n := range p[:len(p)-1] {
		finer = append(finer, n)
		if middle := n.z/2 + p[at+1].z/2; chosen(at) && n.z < middle && middle < p[at+1].z {
			finer = append(finer, measure(middle))
		}
	}
	return append(finer, p[len(p)-1])
}

// evenGrid divides the declared range of a coordinate evenly, if it has two bounds.
func (e *Explorer) evenGrid(i, steps int) (grid []float64) {
	if c := e.Coords[i]; isBetweenBounds(c) {
		for k := range steps {
			t := (float64(k) + 0.5) / float64(steps)
			grid = append(grid, c.Unconstrained((1-t)*c.Lower+t*c.Upper))
		}
	}
	return grid
}

func (e *Explorer) scanGrid(i int, width float64) []float64 {
	c, here := e.Coords[i], e.Z[i]
	grid := append(e.evenGrid(i, evenSteps), here)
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
	if low, high := e.Reach(i).Low, e.Reach(i).High; c.Integer && high-low <= mostScanEvals/8 {
		for z := math.Ceil(low); z <= high; z++ {
			grid = append(grid, z)
		}
		grid = append(grid, high)
	}
	return slices.DeleteFunc(grid, math.IsNaN)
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

// refine splits the cells whose mass is in doubt.
func (p profile) refine(measure func(float64) node) profile {
	for before, most := 0, len(p)+mostScanEvals/2; before < len(p) && len(p) < most; {
		_, doubts := p.masses()
		before, p = len(p), p.split(measure, func(cell int) bool { return doubts[cell] > cellTolerance })
	}
	return p
}

package explore

import (
	"math"
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/target"
)

const (
	// A log density is no evidence once it is uncertain by this many nats. A huge
	// one, far from the mass, need only have this share of its digits right.
	unreliableError, unreliableShare = 0.25, 1e-9

	// Losing all digits takes a change of many decades from a sound point. So the
	// guard trusts this range round it on a log scale, and so many slice widths otherwise.
	trustedLogRange, trustedWidths = 6, 30
	// No kernel moves to a point this many nats, and one for each coordinate, below a typical one.
	unreachableFall = 40
	// Shapes and scales that lose digits are nearly always scalars. Watching more would slow a large model.
	mostWatched = 32

	// An external program cannot be looked into. Its values are believed for
	// magnitudes up to e^moderateSize, and beyond that only near the chain's own.
	moderateSize, sizeStep = 20, 5
)

// Reliable reports whether the log density at z can be believed.
func (e *Explorer) Reliable(z []float64, logp float64) bool {
	if e.Target.External() {
		for i, c := range e.Coords {
			if Size(c, z[i]) > max(moderateSize, Size(c, e.Z[i])+sizeStep) {
				return false
			}
		}
		return true
	}
	tolerance := unreliableError
	if kernel.IsFinite(logp) {
		tolerance += unreliableShare * math.Abs(logp)
	}
	return e.RoundingError(z) <= tolerance
}

// Size is the log of how extreme a value is: how large, or how near a bound.
func Size(c target.Coordinate, z float64) float64 {
	if IsTransformed(c) {
		return math.Abs(z)
	}
	return math.Log(max(math.Abs(z), 1))
}

// IsTransformed reports whether a coordinate is sampled on a log or logit scale.
func IsTransformed(c target.Coordinate) bool {
	return !c.Integer && (kernel.IsFinite(c.Lower) || kernel.IsFinite(c.Upper))
}

// GuardRound sets the state's guard to trust the neighbourhood of a reliable point.
func (e *Explorer) GuardRound(p Pilot) {
	d := float64(len(p.Z))
	// The log density of a typical point varies by about √(d/2).
	margin := 2 + math.Sqrt(d)
	g := kernel.Guard{Ceiling: p.LogP + margin, Floor: p.LogP - unreachableFall - d, Intervals: make([]kernel.Interval, len(p.Z))}
	for i, c := range e.Coords {
		g.Intervals[i] = kernel.Interval{Low: math.Inf(-1), High: math.Inf(1)}
		if len(g.Watched) < mostWatched && (c.Size == 1 || d <= mostWatched) {
			reach := trustedWidths * p.Widths[i]
			if IsTransformed(c) {
				reach = trustedLogRange
			}
			g.Watched, g.Intervals[i] = append(g.Watched, i), kernel.Interval{Low: p.Z[i] - reach, High: p.Z[i] + reach}
		}
	}
	g.Vet = func(z []float64, logp float64) bool {
		if !e.Reliable(z, logp) {
			return false
		}
		if !kernel.IsFinite(logp) {
			return true
		}
		if !e.resolves(z, logp) {
			e.Unresolved = append(e.Unresolved[:0], z...)
			return false
		}
		e.widenGuard(z, logp+margin)
		return true
	}
	e.Guard = g
}

// resolves reports whether the log density holds when the coordinates move by a few
// floats. Deep in a funnel it does not: effects round to their mean, and the exact
// tie has a density that grows without limit.
func (e *Explorer) resolves(z []float64, logp float64) bool {
	if len(z) == 1 || e.Target.External() {
		return true
	}
	moved := slices.Clone(z)
	for i, c := range e.Coords {
		size := math.Abs(z[i])
		if IsTransformed(c) {
			size = max(size, 1)
		}
		if !c.Integer {
			moved[i] += size * 0x1p-52 * [...]float64{1, -1, 2, -2, 3}[i%5]
		}
	}
	var there float64
	e.Unguarded(func() { there = e.At(moved) })
	return math.Abs(there-logp) < 1+unreliableShare*math.Abs(logp)
}

// widenGuard goes some way past a vetted point, so that its neighbours need no vetting.
func (e *Explorer) widenGuard(z []float64, ceiling float64) {
	g := &e.Guard
	g.Ceiling = max(g.Ceiling, ceiling)
	for _, i := range g.Watched {
		if in := &g.Intervals[i]; in.Excludes(z[i]) {
			beyond := float64(trustedLogRange / 2)
			if !IsTransformed(e.Coords[i]) {
				beyond = 4 * max(z[i]-in.Low, in.High-z[i])
			}
			in.Low, in.High = min(in.Low, z[i]-beyond), max(in.High, z[i]+beyond)
		}
	}
}

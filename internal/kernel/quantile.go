package kernel

import (
	"math"
	"slices"

	"slicer/internal/sampler"
)

// A Profile is a histogram of the density along one coordinate.
type Profile struct {
	Index  int
	Edges  []float64 // ascending; one more than there are shares
	Shares []float64
}

const (
	// Lighter cells would vanish in the rounding of a cumulative sum.
	leastCellShare = 1e-12
	// A draw from a profile can miss the support only near its edges, so few tries are needed.
	entryTries = 30
)

// quantiles makes one update for each Profile, to cross between the modes of its
// coordinate. It is quantile slice sampling (Heiner, Johnson, Christensen and
// Dahl, 2024): the profile serves as a reference distribution, and shrinkage runs
// on the scale of its quantiles, where the modes lie side by side.
type quantiles []*quantile

// A cell is a stretch of a coordinate on which the reference density is constant.
type cell struct {
	low, high    float64
	below, share float64 // the reference's mass to the left, and within
}

type quantile struct {
	state    *State
	account  *Account
	index    int
	cells    []cell
	update1D sampler.Kernel
	current  float64 // the quantile of the current point
}

// newQuantiles also moves the state to a draw from each profile, since the mode
// that it is in may have too little mass to be covered.
func newQuantiles(s *Setup) Kernel {
	if len(s.Profiles) == 0 {
		return nil
	}
	var all quantiles
	for _, p := range s.Profiles {
		k := newQuantile(s.State, p)
		k.enter()
		all = append(all, k)
	}
	return all
}

func (all quantiles) Step() {
	for _, k := range all {
		k.step()
	}
}

func (all quantiles) Usage() Usage            { return Usage{"wide", float64(len(all))} }
func (all quantiles) Directions() []Direction { return nil }

func newQuantile(s *State, p Profile) *quantile {
	k := &quantile{state: s, account: s.Ledger.account("wide"), index: p.Index, update1D: sampler.Kernel{Method: sampler.ShrinkOnly}}
	total := 0.0
	for at, share := range p.Shares {
		if share >= leastCellShare {
			k.cells = append(k.cells, cell{p.Edges[at], p.Edges[at+1], total, share})
			total += share
		}
	}
	for at := range k.cells {
		k.cells[at].below /= total
		k.cells[at].share /= total
	}
	return k
}

func (c cell) logDensity() float64 { return math.Log(c.share / (c.high - c.low)) }

// lastCell is the last cell whose start, by some measure, is at most x; or -1.
func (k *quantile) lastCell(x float64, start func(cell) float64) int {
	at, _ := slices.BinarySearchFunc(k.cells, x, func(c cell, x float64) int {
		if start(c) <= x {
			return -1
		}
		return 1
	})
	return at - 1
}

// locate moves the current quantile by an offset, wrapping round from 1 to 0.
func (k *quantile) locate(offset float64) (float64, cell) {
	q := k.current + offset
	q -= math.Floor(q)
	c := k.cells[k.lastCell(q, func(c cell) float64 { return c.below })]
	return c.low + (c.high-c.low)*min((q-c.below)/c.share, 1), c
}

func (k *quantile) LogDensity(offset float64) float64 {
	z, c := k.locate(offset)
	return k.state.Along(k.index, z) - c.logDensity()
}

// step leaves alone a point that the reference does not cover.
func (k *quantile) step() {
	s := k.state
	z := s.Z[k.index]
	at := k.lastCell(z, func(c cell) float64 { return c.low })
	if at < 0 || z >= k.cells[at].high {
		return
	}
	c := k.cells[at]
	k.current = c.below + c.share*(z-c.low)/(c.high-c.low)
	s.Anchor()
	slice := s.Rand.Slice(s.LogP - c.logDensity())
	slice.Grain = Grain(1)
	move := k.update1D.Update(k, s.Rand, slice, 1)
	s.Ledger.record(k.account, move.Counts)
	if move.Offset != 0 {
		z, c = k.locate(move.Offset)
		s.MoveAlong(k.index, z, move.LogP+c.logDensity())
	}
}

func (k *quantile) enter() {
	s := k.state
	s.Anchor()
	for range entryTries {
		z, _ := k.locate(s.Rand.Float64())
		if logp := s.Along(k.index, z); IsFinite(logp) {
			s.MoveAlong(k.index, z, logp)
			return
		}
	}
}

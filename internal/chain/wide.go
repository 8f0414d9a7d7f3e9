package chain

import (
	"math"
	"slices"

	"slicer/internal/sampler"
)

// A cell is a stretch of a coordinate on which the reference density is constant.
type cell struct {
	low, high    float64
	below, share float64 // the reference's mass to the left, and within
}

// wide makes updates that cross between the modes of one coordinate. It is
// quantile slice sampling (Heiner, Johnson, Christensen and Dahl, 2024): a
// scanned profile serves as a reference distribution, and shrinkage runs on the
// scale of its quantiles, where the modes lie side by side. A wrong profile
// costs speed, not correctness.
type wide struct {
	*walker
	index    int
	cells    []cell
	kernel   sampler.Kernel
	quantile float64 // of the current point
}

func newWide(w *walker, i int, p profile) *wide {
	m := &wide{walker: w, index: i, kernel: sampler.Kernel{Method: sampler.ShrinkOnly}}
	shares, _ := p.masses()
	total := 0.0
	for at, share := range shares {
		if share >= leastCellShare {
			m.cells = append(m.cells, cell{p[at].z, p[at+1].z, total, share})
			total += share
		}
	}
	for at := range m.cells {
		m.cells[at].below /= total
		m.cells[at].share /= total
	}
	return m
}

func (c cell) logDensity() float64 { return math.Log(c.share / (c.high - c.low)) }

// lastCell is the last cell whose start, by some measure, is at most x; or -1.
func (m *wide) lastCell(x float64, start func(cell) float64) int {
	at, _ := slices.BinarySearchFunc(m.cells, x, func(c cell, x float64) int {
		if start(c) <= x {
			return -1
		}
		return 1
	})
	return at - 1
}

// locate goes round the circle of quantiles by an offset.
func (m *wide) locate(offset float64) (float64, cell) {
	quantile := m.quantile + offset
	quantile -= math.Floor(quantile)
	c := m.cells[m.lastCell(quantile, func(c cell) float64 { return c.below })]
	return c.low + (c.high-c.low)*min((quantile-c.below)/c.share, 1), c
}

func (m *wide) LogDensity(offset float64) float64 {
	z, c := m.locate(offset)
	return m.along(m.index, z) - c.logDensity()
}

// step leaves alone a point that the reference does not cover.
func (m *wide) step() {
	z := m.z[m.index]
	at := m.lastCell(z, func(c cell) float64 { return c.low })
	if at < 0 || z >= m.cells[at].high {
		return
	}
	c := m.cells[at]
	m.quantile = c.below + c.share*(z-c.low)/(c.high-c.low)
	m.anchor()
	slice := m.rng.Slice(m.logp - c.logDensity())
	slice.Grain = grain(1)
	move := m.kernel.Update(m, m.rng, slice, 1)
	m.ledger.record(kindWide, move)
	if move.Offset != 0 {
		z, c = m.locate(move.Offset)
		m.moveAlong(m.index, z, move.LogP+c.logDensity())
	}
}

// enter starts the walker afresh at a draw from the reference, since the mode
// that it is in may have too little mass to be covered.
func (m *wide) enter() {
	m.anchor()
	for range nearbyTries {
		z, _ := m.locate(m.rng.Float64())
		if logp := m.along(m.index, z); isFinite(logp) {
			m.moveAlong(m.index, z, logp)
			return
		}
	}
}

func (m *wide) directions() []direction { return nil }

package chain

import (
	"slices"

	"slicer/internal/vec"
)

// hitAndRun updates along a uniformly random direction, with one w(u) for all.
type hitAndRun struct {
	*liner
	family         []direction
	heading, point []float64
}

func newHitAndRun(l *liner, firstWidth float64) *hitAndRun {
	return &hitAndRun{
		liner:   l,
		family:  []direction{l.newDirection(directionHitAndRun, firstWidth)},
		heading: make([]float64, len(l.z)),
		point:   make([]float64, len(l.z)),
	}
}

func (h *hitAndRun) LogDensity(offset float64) float64 {
	vec.AddScaled(h.point, offset, h.heading, h.z)
	return h.at(h.point)
}

func (h *hitAndRun) step() {
	h.rng.Direction(h.heading)
	move := h.update(h, &h.family[0], h.logp, 0)
	vec.AddScaled(h.point, move.Offset, h.heading, h.z)
	h.noteProgress(&h.family[0], !slices.Equal(h.point, h.z))
	h.moveTo(h.point, move.LogP)
}

func (h *hitAndRun) directions() []direction { return h.family }

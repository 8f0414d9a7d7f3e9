package chain

import (
	"math"

	"slicer/internal/sampler"
	"slicer/internal/special"
	"slicer/internal/vec"
)

const (
	fewestHopDof = 5
	// This share of the proposals is spread evenly, since the islands' masses are estimates.
	evenHops = 0.2
)

// hop moves between separate modes. It proposes a point from a mixture of Student
// t's, one on each island, and takes it if it is in the slice of the ratio of target
// to mixture: an independence Metropolis update. A wrong atlas costs speed, not correctness.
type hop struct {
	*walker
	islands    []island
	weights    []float64
	logHeights []float64 // of each weighted t at its centre, up to one constant
	dof        float64

	point, offset, u []float64
}

func newHop(w *walker, islands []island) *hop {
	d := len(w.z)
	h := &hop{
		walker: w, islands: islands, dof: float64(max(d, fewestHopDof)),
		point: make([]float64, d), offset: make([]float64, d), u: make([]float64, d),
	}
	total := 0.0
	for _, is := range islands {
		total += is.share
	}
	for _, is := range islands {
		weight := (1-evenHops)*is.share/total + evenHops/float64(len(islands))
		h.weights, h.logHeights = append(h.weights, weight), append(h.logHeights, math.Log(weight)-is.LogDet())
	}
	return h
}

func (h *hop) step() {
	slice := h.rng.Slice(h.logp - h.logMixture(h.z))
	h.propose()
	logp := h.at(h.point)
	h.ledger.record(kindHop, &sampler.Move{Counts: sampler.Counts{Shrink: 1}})
	if ratio := logp - h.logMixture(h.point); isFinite(ratio) && ratio-slice.LogP >= -slice.Drop {
		h.moveTo(h.point, logp)
	}
}

// propose sets the point to a draw from the mixture.
func (h *hop) propose() {
	k := 0
	for left := h.rng.Float64(); k < len(h.islands)-1 && left >= h.weights[k]; k++ {
		left -= h.weights[k]
	}
	scale := math.Sqrt(h.dof / (2 * h.rng.Gamma(h.dof/2)))
	for i := range h.u {
		h.u[i] = scale * h.rng.NormFloat64()
	}
	h.islands[k].Stretch(h.offset, h.u)
	vec.Add(h.point, h.islands[k].Centre, h.offset)
}

func (h *hop) logMixture(z []float64) float64 {
	power, total := (h.dof+float64(len(z)))/2, math.Inf(-1)
	for k := range h.islands {
		total = special.LogAddExp(total, h.logHeights[k]-power*math.Log1p(h.islands[k].radius2(z, h.offset, h.u)/h.dof))
	}
	return total
}

func (h *hop) directions() []direction { return nil }

package kernel

import (
	"fmt"
	"math"

	"slicer/internal/sampler"
	"slicer/internal/special"
	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

// A Component is a normal fitted to one mode, and that mode's estimated share of the mass.
type Component struct {
	geometry.Affine
	Share float64
}

// SquaredRadius is a point's squared distance from the centre, in deviations.
// It overwrites the two scratch vectors.
func (c *Component) SquaredRadius(z, offset, u []float64) float64 {
	vec.Sub(offset, z, c.Centre)
	c.SolveFactor(u, offset)
	return vec.SumSquares(u)
}

const (
	// Heavier tails than this would waste proposals, and lighter ones could trap the chain.
	fewestProposalDof = 5
	// This share of the proposals is spread evenly, since the modes' masses are estimates.
	evenProposals = 0.2
)

// independence moves between separate modes by independence Metropolis. It
// proposes from a mixture of Student t's, one on each Component.
type independence struct {
	state      *State
	account    *Account
	components []Component
	weights    []float64
	logHeights []float64 // of each weighted t at its centre, up to one constant
	dof        float64

	point, offset, u []float64
}

func newIndependence(s *Setup) Kernel {
	if len(s.Components) == 0 {
		return nil
	}
	d := len(s.State.Z)
	k := &independence{
		state: s.State, account: s.State.Ledger.account("hop"), components: s.Components, dof: float64(max(d, fewestProposalDof)),
		point: make([]float64, d), offset: make([]float64, d), u: make([]float64, d),
	}
	total := 0.0
	for _, c := range k.components {
		total += c.Share
	}
	for _, c := range k.components {
		weight := (1-evenProposals)*c.Share/total + evenProposals/float64(len(k.components))
		k.weights, k.logHeights = append(k.weights, weight), append(k.logHeights, math.Log(weight)-c.LogDet())
	}
	return k
}

func (k *independence) Step() {
	s := k.state
	slice := s.Rand.Slice(s.LogP - k.logProposal(s.Z))
	k.propose()
	logp := s.At(k.point)
	s.Ledger.record(k.account, sampler.Counts{Shrink: 1})
	if ratio := logp - k.logProposal(k.point); IsFinite(ratio) && ratio-slice.LogP >= -slice.Drop {
		s.MoveTo(k.point, logp)
	}
}

// propose sets the point to a draw from the mixture.
func (k *independence) propose() {
	rng, at := k.state.Rand, 0
	for left := rng.Float64(); at < len(k.components)-1 && left >= k.weights[at]; at++ {
		left -= k.weights[at]
	}
	scale := math.Sqrt(k.dof / (2 * rng.Gamma(k.dof/2)))
	for i := range k.u {
		k.u[i] = scale * rng.NormFloat64()
	}
	k.components[at].MulFactor(k.offset, k.u)
	vec.Add(k.point, k.components[at].Centre, k.offset)
}

func (k *independence) logProposal(z []float64) float64 {
	power, total := (k.dof+float64(len(z)))/2, math.Inf(-1)
	for at := range k.components {
		radius2 := k.components[at].SquaredRadius(z, k.offset, k.u)
		total = special.LogAddExp(total, k.logHeights[at]-power*math.Log1p(radius2/k.dof))
	}
	return total
}

func (k *independence) Usage() Usage {
	return Usage{fmt.Sprintf("hop (%d modes)", len(k.components)), 1}
}

func (k *independence) Directions() []Direction { return nil }

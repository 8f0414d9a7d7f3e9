package kernel

import (
	"math"

	"slicer/internal/vec"
)

// The radial updates for each step grow with the variance of the log weights
// beyond what any t has on a normal target, within these bounds.
const harmlessVariance, raysPerVariance, fewestRays, mostRays = 0.12, 0.4, 0.01, 0.25

// radial slice-samples the log of the distance from the centre of the fitted
// map. An ellipse through a far point stays far out, so it cannot leave a tail
// that the fit has missed; the ray leads straight back.
type radial struct {
	*Setup
	ray    []Direction
	credit float64
}

func newRadial(s *Setup) Kernel {
	firstWidth := whitenedWidth / math.Sqrt(2*float64(max(len(s.Reals), 1)))
	return &radial{Setup: s, ray: []Direction{s.Lines.newDirection("radial", firstWidth)}}
}

func (k *radial) rate() float64 {
	if rays := raysPerVariance * (k.Transport.Map.WeightVariance - harmlessVariance); rays < mostRays {
		return max(rays, fewestRays)
	}
	return mostRays
}

func (k *radial) Step() {
	if k.credit += k.rate(); k.credit >= 1 {
		k.credit--
		k.update()
	}
}

// LogDensity is that of the log of the radius, at an offset from the present one.
func (k *radial) LogDensity(offset float64) float64 {
	return k.Transport.LogDensity(math.Exp(offset), 0) + offset*float64(len(k.Reals))
}

func (k *radial) update() {
	t := k.Transport
	t.sync()
	if size := vec.SumAbs(t.u); size == 0 || !IsFinite(size) {
		return
	}
	clear(t.heading)
	move := k.Lines.update(k, &k.ray[0], t.logP(), Grain(1))
	if move.Offset == 0 || k.State.Halted() {
		return
	}
	factor := math.Exp(move.Offset)
	t.place(factor, 0)
	vec.MulScalar(t.u, t.u, factor)
	t.accept(factor, 0, move.LogP-move.Offset*float64(len(t.u)))
}

func (k *radial) Usage() Usage            { return Usage{"radial", k.rate()} }
func (k *radial) Directions() []Direction { return k.ray }

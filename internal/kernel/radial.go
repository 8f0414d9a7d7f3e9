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
	ray       []Direction
	credit    float64
	logRadius float64 // where the update under way began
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
	if k.credit += k.rate(); k.credit < 1 {
		return
	}
	k.credit--
	k.Transport.sync()
	if logRadius := math.Log(vec.SumSquares(k.Transport.u)) / 2; IsFinite(logRadius) {
		k.update(logRadius)
	}
}

// logJacobian is the log volume of the shell at an offset from the present log radius.
func (k *radial) logJacobian(offset float64) float64 {
	return (k.logRadius + offset) * float64(len(k.Reals))
}

// LogDensity is that of the log of the radius.
func (k *radial) LogDensity(offset float64) float64 {
	return k.Transport.LogDensity(math.Exp(offset), 0) + k.logJacobian(offset)
}

func (k *radial) update(logRadius float64) {
	t := k.Transport
	k.logRadius = logRadius
	clear(t.heading)
	move := k.Lines.update(k, &k.ray[0], t.logP()+k.logJacobian(0), Grain(1))
	if move.Offset == 0 || k.State.Halted() {
		return
	}
	factor := math.Exp(move.Offset)
	t.place(factor, 0)
	vec.MulScalar(t.u, t.u, factor)
	t.accept(factor, 0, move.LogP-k.logJacobian(move.Offset))
}

func (k *radial) Usage() Usage            { return Usage{"radial", k.rate()} }
func (k *radial) Directions() []Direction { return k.ray }

package target

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// NoGradient says why a method that follows gradients cannot sample the target, or is nil.
// Kinks, walls of the support and integers are no obstacle: an integer is held fixed.
func (t *Target) NoGradient() error {
	if t.External() {
		return errors.New("an external program gives no gradient")
	}
	if !slices.ContainsFunc(t.coordinates, func(c Coordinate) bool { return !c.Integer }) {
		return errors.New("every parameter is an integer, so there is no gradient")
	}
	if jump, found := t.program.Jump(); found {
		return fmt.Errorf("the density jumps as a real parameter moves, at `%s`, and a gradient cannot see a jump", jump.Text)
	}
	return nil
}

// GradientWork estimates one Gradient, as Work does. The first call compiles the gradient.
func (t *Target) GradientWork() float64 {
	if t.External() {
		return math.Inf(1)
	}
	return t.program.GradientWork() + 1.3*transformWork(t.transforms)
}

func (d *formulaDensity) Gradient(z, gradient []float64) float64 {
	if d.derivatives == nil {
		d.derivatives = d.program.NewDifferentiator()
	}
	x := d.derivatives.Point()
	logJacobian, inside := d.natural(z, x)
	logp := negativeInfinity
	if inside {
		logp = d.derivatives.Gradient(x, gradient) + logJacobian
	}
	if logp-logp != 0 { // infinite or NaN
		clear(gradient)
		return logp
	}
	for i := range d.runs {
		r := &d.runs[i]
		r.pullBack(x[r.start:r.end], gradient[r.start:r.end], d.scratch)
	}
	return logp
}

func (d *externalDensity) Gradient(z, gradient []float64) float64 {
	for i := range gradient {
		gradient[i] = math.NaN()
	}
	return d.LogDensity(z)
}

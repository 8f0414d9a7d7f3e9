package chain

import (
	"math"

	"slicer/internal/sampler"
	"slicer/internal/vec"
)

// elliptical makes one generalised elliptical slice update.
type elliptical struct {
	*frame
	ellipse sampler.Ellipse
	v       []float64
}

func newElliptical(f *frame) *elliptical {
	return &elliptical{frame: f, ellipse: sampler.Ellipse{Arc: sampler.FullCircle}, v: make([]float64, len(f.u))}
}

func (e *elliptical) step() {
	e.sync()
	e.ellipse.Dof = e.shape.Dof
	if !e.ellipse.Aim(e.rng, e.u, e.v) {
		return
	}
	e.shape.Stretch(e.heading, e.v)
	cos, sin, move := e.ellipse.Update(e.frame, e.rng, e.logp+e.logJacobian)
	e.ledger.record(kindElliptical, move)
	if move.Offset == 0 {
		e.stays++
		return
	}
	vec.Axpby(e.u, cos, e.u, sin, e.v)
	e.accept(cos, sin, move.LogP)
}

func (e *elliptical) directions() []direction { return nil }

// polar is auto's form of elliptical updates: from an arc, and with some along the
// ray from the centre. An ellipse through a far point stays far out, so it cannot
// leave a tail that the shape has missed; the ray leads straight back.
type polar struct {
	*elliptical
	liner  *liner
	ray    []direction
	credit float64
}

// Rays for each ellipse grow with the shape's misfit beyond what any t has on a normal, within the bounds.
const harmlessMisfit, raysPerMisfit, fewestRays, mostRays = 0.12, 0.4, 0.01, 0.25

// An angle near 0 or π leaves the distance from the centre as it was, so first
// proposals skip those. In a close fit they go past the right angle, which makes
// successive draws fall on opposite sides. In a loose one they would be refused there.
var closeArc, looseArc = sampler.Arc{From: 1.2, To: 2.9}, sampler.Arc{From: 0.5, To: 2}

const closeMisfit, looseMisfit = 0.3, 1.5

func newPolar(f *frame, l *liner) *polar {
	firstWidth := whitenedWidth / math.Sqrt(2*float64(max(len(f.u), 1)))
	return &polar{elliptical: newElliptical(f), liner: l, ray: []direction{l.newDirection(directionRadial, firstWidth)}}
}

func (p *polar) rays() float64 {
	if rays := raysPerMisfit * (p.shape.Misfit - harmlessMisfit); rays < mostRays {
		return max(rays, fewestRays)
	}
	return mostRays
}

func (p *polar) arc() sampler.Arc {
	switch t := (p.shape.Misfit - closeMisfit) / (looseMisfit - closeMisfit); {
	case t <= 0:
		return closeArc
	case t < 1:
		return sampler.Arc{From: (1-t)*closeArc.From + t*looseArc.From, To: (1-t)*closeArc.To + t*looseArc.To}
	}
	return looseArc
}

func (p *polar) step() {
	p.ellipse.Arc = p.arc()
	p.elliptical.step()
	if p.credit += p.rays(); p.credit >= 1 {
		p.credit--
		p.stretch()
	}
}

// LogDensity is that of the log of the radius, at an offset from the present one.
func (p *polar) LogDensity(offset float64) float64 {
	return p.frame.LogDensity(math.Exp(offset), 0) + offset*float64(len(p.u))
}

func (p *polar) stretch() {
	p.sync()
	if size := vec.SumAbs(p.u); size == 0 || !isFinite(size) {
		return
	}
	clear(p.heading)
	move := p.liner.update(p, &p.ray[0], p.logp+p.logJacobian, grain(1))
	if move.Offset == 0 || p.halted.Load() {
		return
	}
	factor := math.Exp(move.Offset)
	p.place(factor, 0)
	vec.MulScalar(p.u, p.u, factor)
	p.accept(factor, 0, move.LogP-move.Offset*float64(len(p.u)))
}

func (p *polar) directions() []direction { return p.ray }

package formula

import (
	"math"

	"slicer/internal/formula/gradient"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/machine"
	"slicer/internal/vec"
)

// gradientForm is one of the ways to compute a gradient. Each is slower than
// the one before, and is compiled only when that one fails.
type gradientForm int

const (
	quickGradient   gradientForm = iota
	guardedGradient              // hard zeros win over infinite derivatives
	carefulGradient              // that, of the form that holds at huge shapes
	gradientForms
)

func (p *Program) gradientPlan(form gradientForm) *machine.GradientPlan {
	root := p.optimised
	if form == carefulGradient {
		root, _ = p.carefulForm()
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.gradients[form] == nil {
		parts := gradient.Of(p.builder.Unlimited(), root, form != quickGradient)
		p.gradients[form] = machine.NewGradientPlan(p.dimension, root, parts)
	}
	return p.gradients[form]
}

// GradientWork estimates the nanoseconds of one Differentiator.Gradient, as Work does.
func (p *Program) GradientWork() float64 { return callWork + p.gradientPlan(quickGradient).Work() }

// Differentiator gives the gradient of a Program. It belongs to one goroutine.
type Differentiator struct {
	program  *Program
	machines [gradientForms]*machine.Gradient
	failures int // of the quick form, in a row
}

// NewDifferentiator returns a Differentiator for one goroutine.
func (p *Program) NewDifferentiator() *Differentiator { return &Differentiator{program: p} }

// Gradient returns the log density at x, and writes its derivatives to out: 0 for an
// integer, and nothing of use unless the log density is finite. It allocates only
// on the first use of each form.
func (d *Differentiator) Gradient(x, out []float64) float64 {
	// A formula that needs its guards needs them nearly everywhere, so the
	// quick form is then tried only now and again.
	const patience, retry = 2, 32
	form := quickGradient
	if d.failures >= patience && d.failures%retry != 0 {
		form = guardedGradient
	}
	logp := d.run(form, x, out)
	switch {
	case math.IsNaN(logp) && d.program.limited:
		return d.run(carefulGradient, x, out)
	case !graph.IsFinite(logp):
	case form == guardedGradient:
		d.failures++
	case graph.IsFinite(vec.Sum(out)):
		d.failures = 0
	default:
		d.failures++
		return d.run(guardedGradient, x, out)
	}
	return logp
}

// Point returns room for x, from which Gradient need not copy it.
func (d *Differentiator) Point() []float64 { return d.machine(quickGradient).Point() }

func (d *Differentiator) run(form gradientForm, x, out []float64) float64 {
	return d.machine(form).Eval(x, out)
}

func (d *Differentiator) machine(form gradientForm) *machine.Gradient {
	if d.machines[form] == nil {
		d.machines[form] = machine.NewGradient(d.program.gradientPlan(form))
	}
	return d.machines[form]
}

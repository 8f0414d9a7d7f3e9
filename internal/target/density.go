package target

import (
	"math"

	"slicer/internal/formula"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/machine"
	"slicer/internal/target/external"
	"slicer/internal/vec"
)

// Density is a target's log density on the unconstrained scale z, Jacobian
// included. It is -Inf beyond a coordinate's Reach; NaN and +Inf pass through.
// It belongs to one goroutine, and does not allocate.
type Density interface {
	// LogDensity evaluates at z, and leaves the base point alone.
	LogDensity(z []float64) float64
	// Gradient is LogDensity, and also writes the derivatives by z: 0 for an integer, and
	// all 0 unless the result is finite. See Target.NoGradient. The first call allocates.
	Gradient(z, gradient []float64) float64
	// Anchor sets the base point of Probe and Commit. It is not an evaluation.
	Anchor(z []float64)
	// Probe is the log density at the base point with coordinate i moved to z.
	Probe(i int, z float64) float64
	// Commit moves the base point there, given what Probe returned, and returns
	// the log density of the new base, free of drift. It is not an evaluation.
	Commit(i int, z, logp float64) float64
	// LogJacobian is the part of LogDensity that the change of scale adds.
	LogJacobian(z []float64) float64
	// RoundingError estimates, in nats, how far LogDensity(z) may be from the exact
	// value of the formula. Where that is not finite, it is 0 if the formula really
	// gives this, and +Inf if rounding, underflow or overflow may have. It is 0 for an
	// external program. It costs some tens of evaluations, and the first call allocates.
	RoundingError(z []float64) float64
	// Row writes the natural parameters, then the derived values.
	Row(z, row []float64)
	// Err is the failure of the external program. From then on every evaluation is -Inf at once.
	Err() error
	// Close ends the external program, if any.
	Close() error
}

var negativeInfinity = math.Inf(-1)

// scale is one chain's state for converting between z and the natural scale.
type scale struct {
	transforms  []transform
	runs        []run
	machine     *machine.Machine // nil for an external program with no derived values
	constrainer *machine.Machine // nil unless a parameter is constrained
	parameters  int              // columns
	hasDerived  bool
	isIdentity  bool // every coordinate is an unbounded real
	x, scratch  []float64

	// The base point's log Jacobian, by coordinate and in total.
	jacobians []float64
	jacobian  float64
	commits   int // since the total was last summed afresh
}

func newScale(t *Target) scale {
	n := len(t.transforms)
	s := scale{
		transforms: t.transforms, parameters: t.parameterColumns, hasDerived: len(t.columns) > t.parameterColumns, isIdentity: true,
		runs: runsOf(t.transforms), x: make([]float64, n), scratch: make([]float64, n), jacobians: make([]float64, n),
	}
	if t.program != nil {
		s.machine, s.constrainer = t.program.NewMachine(), t.program.NewConstrainer()
	}
	for i := range t.transforms {
		s.isIdentity = s.isIdentity && t.transforms[i].kind == identity
	}
	return s
}

// anchor converts the base point into x, and records its Jacobian.
func (s *scale) anchor(z, x []float64) {
	for i := range z {
		x[i], s.jacobians[i] = s.transforms[i].apply(z[i])
	}
	s.sumJacobians()
}

func (s *scale) sumJacobians() {
	s.jacobian, s.commits = 0, 0
	for _, term := range s.jacobians {
		s.jacobian += term
	}
}

// jacobianWith is the base point's log Jacobian with coordinate i's term replaced.
func (s *scale) jacobianWith(i int, term float64) float64 { return s.jacobian - s.jacobians[i] + term }

// setJacobian replaces one term. Summing afresh once in every len(z) calls
// stops drift, at a constant cost for each.
func (s *scale) setJacobian(i int, term float64) {
	s.jacobian, s.jacobians[i] = s.jacobianWith(i, term), term
	if s.commits++; s.commits >= len(s.jacobians) {
		s.sumJacobians()
	}
}

func (s *scale) LogJacobian(z []float64) float64 {
	if s.isIdentity && s.constrainer == nil {
		return 0
	}
	logJacobian, _ := s.natural(z, s.x)
	if s.constrainer != nil {
		logJacobian += s.constrainer.Eval(s.x)
	}
	return logJacobian
}

func (s *scale) Row(z, row []float64) {
	x := row[:len(z)]
	if s.constrainer != nil {
		x = s.x
	}
	if s.natural(z, x); s.constrainer != nil {
		s.constrainer.Derive(x, row[:s.parameters])
	}
	if s.hasDerived {
		s.machine.Derive(x, row[s.parameters:])
	}
}

// formulaDensity evaluates a compiled formula.
type formulaDensity struct {
	scale
	program     *formula.Program
	errors      *formula.ErrorEstimator // nil until it is needed
	derivatives *formula.Differentiator // likewise
	// The last probe of a transformed coordinate, which is usually the one committed.
	last struct {
		i          int
		z, x, term float64
	}
}

func newFormulaDensity(s scale, program *formula.Program) *formulaDensity {
	d := &formulaDensity{scale: s, program: program}
	d.last.i = -1
	return d
}

func (d *formulaDensity) LogDensity(z []float64) float64 {
	if d.isIdentity && len(z) < longRun {
		for _, value := range z {
			if value-value != 0 { // infinite or NaN
				return negativeInfinity
			}
		}
		return d.machine.Eval(z)
	}
	logJacobian, inside := d.natural(z, d.x)
	if !inside {
		return negativeInfinity
	}
	return d.machine.Eval(d.x) + logJacobian
}

func (d *formulaDensity) Anchor(z []float64) {
	d.anchor(z, d.x)
	d.machine.Anchor(d.x)
}

func (d *formulaDensity) Probe(i int, z float64) float64 {
	t := &d.transforms[i]
	if t.kind == identity {
		if !t.contains(z) {
			return negativeInfinity
		}
		return d.machine.Probe(i, z) + d.jacobian
	}
	x, term := t.apply(z)
	if !t.contains(x) {
		return negativeInfinity
	}
	d.last.i, d.last.z, d.last.x, d.last.term = i, z, x, term
	return d.machine.Probe(i, x) + d.jacobianWith(i, term)
}

func (d *formulaDensity) Commit(i int, z, logp float64) float64 {
	x := z
	if t := &d.transforms[i]; t.kind != identity {
		term := d.last.term
		if x = d.last.x; d.last.i != i || d.last.z != z {
			x, term = t.apply(z)
		}
		d.setJacobian(i, term)
	}
	return d.machine.Commit(i, x, logp-d.jacobian) + d.jacobian
}

func (d *formulaDensity) Err() error   { return nil }
func (d *formulaDensity) Close() error { return nil }

// loneDensity is a formula in one unbounded real, where a probe is a whole evaluation.
type loneDensity struct{ *formulaDensity }

func (d loneDensity) LogDensity(z []float64) float64 { return d.Probe(0, z[0]) }

func (d loneDensity) Anchor([]float64) {}

func (d loneDensity) Probe(_ int, z float64) float64 {
	if z-z != 0 { // infinite or NaN
		return negativeInfinity
	}
	return d.machine.EvalOne(z)
}

func (d loneDensity) Commit(_ int, _, logp float64) float64 { return logp }

func (d loneDensity) Row(z, row []float64) {
	if row[0] = z[0]; d.hasDerived {
		d.machine.Derive(z, row[1:])
	}
}

// externalDensity asks the user's program.
type externalDensity struct {
	scale
	child    *external.Child
	base     []float64 // on the natural scale
	declared []float64
}

// ask sends the declared values at x, and adds the log Jacobian of their constraints.
func (d *externalDensity) ask(x []float64) float64 {
	if d.constrainer == nil {
		return d.child.Ask(x)
	}
	logJacobian := d.constrainer.Eval(x)
	if d.constrainer.Derive(x, d.declared); !(logJacobian > negativeInfinity) || !graph.IsFinite(vec.Sum(d.declared)) {
		return negativeInfinity
	}
	return d.child.Ask(d.declared) + logJacobian
}

func (d *externalDensity) LogDensity(z []float64) float64 {
	logJacobian, inside := d.natural(z, d.x)
	if !inside {
		return negativeInfinity
	}
	return d.ask(d.x) + logJacobian
}

func (d *externalDensity) Anchor(z []float64) { d.anchor(z, d.base) }

func (d *externalDensity) Probe(i int, z float64) float64 {
	x, term := d.transforms[i].apply(z)
	if !d.transforms[i].contains(x) {
		return negativeInfinity
	}
	copy(d.x, d.base)
	d.x[i] = x
	return d.ask(d.x) + d.jacobianWith(i, term)
}

func (d *externalDensity) Commit(i int, z, logp float64) float64 {
	x, term := d.transforms[i].apply(z)
	d.base[i] = x
	d.setJacobian(i, term)
	return logp
}

func (d *externalDensity) Err() error   { return d.child.Err() }
func (d *externalDensity) Close() error { return d.child.Close() }

package machine

import "math"

// Machine evaluates a log density and the derived values. It belongs to one
// goroutine, and none of its methods allocates. A point x is all parameters,
// flattened, on their natural scale.
type Machine struct {
	free     frame // for Eval
	base     frame // for Anchor, Probe and Commit
	derived  frame
	tapes    [][]linked                // of the base, by segment
	fallback func(x []float64) float64 // asked where the plan gives NaN; may be nil
	result   int32                     // the cell of the log density

	// Probes overwrite the base frame, and the last is usually the one committed.
	focus  int      // the coordinate being probed, or -1
	update *update  // of its segment
	tape   []linked // likewise
	held   float64  // its value at the base
	logp   float64  // at the base
}

// New returns a machine for a density, whose one root is a scalar, and for derived values.
// Where the density gives NaN, fallback has the last word, unless it is nil.
func New(density, derived *Plan, fallback func(x []float64) float64) *Machine {
	m := &Machine{fallback: fallback, focus: -1, result: density.of(density.roots[0]).cell}
	scratch := aligned(max(density.scratch, derived.scratch))
	m.free.init(density, scratch, false)
	m.base.init(density, scratch, true)
	for _, u := range density.updates {
		m.tapes = append(m.tapes, m.base.link(u.tape))
	}
	m.derived.init(derived, scratch, false)
	return m
}

// Eval returns the log density at x: -Inf for zero density, and NaN for a
// negative or undefined one. It does not disturb the base.
func (m *Machine) Eval(x []float64) float64 {
	m.free.moveTo(x)
	return m.logpOf(&m.free)
}

func (m *Machine) logpOf(f *frame) float64 {
	if logp := f.memory[m.result]; logp == logp || m.fallback == nil { // math.IsNaN would keep this from being inlined
		return logp
	}
	return m.fallback(f.point)
}

// EvalOne is Eval for a point of one coordinate, without the bookkeeping.
func (m *Machine) EvalOne(x float64) float64 {
	m.free.memory[0] = x
	m.free.run(m.free.tape)
	return m.logpOf(&m.free)
}

// Derive writes the derived values at x to out, flattened.
func (m *Machine) Derive(x, out []float64) {
	if len(m.derived.plan.roots) == 0 {
		return
	}
	m.derived.moveTo(x)
	for _, root := range m.derived.plan.roots {
		out = out[copy(out, m.derived.storage(root)):]
	}
}

// Anchor sets the base point of coordinate updates.
func (m *Machine) Anchor(x []float64) {
	m.release()
	m.base.moveTo(x)
	m.base.changed = everySegment
	m.logp = m.logpOf(&m.base)
}

// Probe returns the log density at the base with x[i] = v. It computes only
// what depends on x[i], and for the base's own v gives exactly the base's value.
func (m *Machine) Probe(i int, v float64) float64 {
	if i != m.focus {
		m.refocus(i)
	}
	if same(v, m.held) {
		return m.logp
	}
	m.set(v)
	return m.logpOf(&m.base)
}

// Commit moves the base to x[i] = v and returns the log density there. The
// third argument, what Probe gave, is not needed: the machine still has it.
func (m *Machine) Commit(i int, v, _ float64) float64 {
	if i != m.focus {
		m.refocus(i)
	}
	if !same(v, m.base.memory[i]) {
		m.set(v)
	}
	// A sum half worn is renewed now, once, and not in every probe to come.
	worn := false
	for _, s := range m.update.byRow {
		if r := m.base.steps[s].rows; r.worn(0.5) {
			r.partial, worn = false, true
		}
	}
	if worn {
		m.set(v)
	}
	m.release()
	m.logp = m.logpOf(&m.base)
	return m.logp
}

func same(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

func (m *Machine) set(v float64) {
	m.base.memory[m.focus] = v
	m.base.run(m.tape)
}

// refocus undoes any probe that was not committed, and turns to coordinate i.
func (m *Machine) refocus(i int) {
	if m.focus >= 0 && !same(m.held, m.base.memory[m.focus]) {
		m.set(m.held)
	}
	m.release()
	segment := m.base.plan.segmentOf[i]
	m.focus, m.update, m.tape, m.held = i, &m.base.plan.updates[segment], m.tapes[segment], m.base.memory[i]
	for _, s := range m.update.byRow {
		m.base.steps[s].rows.focus(i, 1<<segment)
	}
	for _, s := range m.update.byColumn {
		m.base.steps[s].columns.focus(i, 1<<segment)
	}
}

// release ends the focus, so that kernels run whole again.
func (m *Machine) release() {
	if m.focus < 0 {
		return
	}
	for _, s := range m.update.byRow {
		m.base.steps[s].rows.partial = false
	}
	for _, s := range m.update.byColumn {
		m.base.steps[s].columns.partial = false
	}
	m.focus = -1
}

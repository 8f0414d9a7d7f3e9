package kernel

import "slices"

// A Mixture takes turns among kernels on a schedule that never looks at the
// state, so it is invariant if they are. In one round each competing kernel gets
// its rate of steps, with fractions carried over, and every other kernel one step.
type Mixture struct {
	// Competing holds the kernels that share the work.
	Competing []*Entry
	// Rounds is the number of rounds in an iteration, at least 1.
	Rounds float64
	// Observer, if set, watches every round.
	Observer Observer

	setup      *Setup
	rows       []Row // not yet made
	everyRound []Kernel
	credit     float64
}

// An Entry is a competing kernel, with those that follow its every step.
type Entry struct {
	Row
	Priced
	// Rate is the steps in a round, at most 1.
	Rate float64
	// Steps and their evaluations, counted while there is an Observer.
	Steps, StepEvals int64

	followers []Kernel
	credit    float64
}

// An Observer records warm-up: the state after each round, and before and after some steps.
type Observer interface {
	Round(z []float64, logp float64)
	WantsJump(competitor int) bool
	Jump(competitor int, z []float64, logp float64)
}

// NewMixture makes the kernels of some rows, each with a rate of 1.
func NewMixture(s *Setup, rows []Row) *Mixture {
	m := &Mixture{setup: s, rows: slices.Clone(rows), Rounds: 1}
	m.Extend()
	return m
}

// Extend adds the kernels that the setup has since given something to do, and
// reports whether there were any.
func (m *Mixture) Extend() bool {
	waiting := len(m.rows)
	m.rows = slices.DeleteFunc(m.rows, func(row Row) bool {
		k := row.New(m.setup)
		switch {
		case k == nil:
			return false
		case row.Trial > 0:
			m.Competing = append(m.Competing, &Entry{Row: row, Priced: k.(Priced), Rate: 1})
		case row.After != "":
			leader := m.Competing[m.Index(row.After)]
			leader.followers = append(leader.followers, k)
		default:
			m.everyRound = append(m.everyRound, k)
		}
		return true
	})
	return len(m.rows) < waiting
}

// Index finds a competing kernel, or gives -1.
func (m *Mixture) Index(name Name) int {
	return slices.IndexFunc(m.Competing, func(e *Entry) bool { return e.Name == name })
}

// EveryRound lists the kernels that do not compete.
func (m *Mixture) EveryRound() []Kernel { return m.everyRound }

// StepSoon makes the entry step in the next round, whatever its rate.
func (e *Entry) StepSoon() { e.credit = 1 }

// Step runs one iteration.
func (m *Mixture) Step() {
	for m.credit += m.Rounds; m.credit >= 1 && !m.setup.State.Halted(); m.credit-- {
		for at, e := range m.Competing {
			if e.credit += e.Rate; e.credit < 1 {
				continue
			}
			if e.credit--; m.Observer == nil {
				e.step()
			} else {
				m.stepAndObserve(at)
			}
		}
		for _, k := range m.everyRound {
			k.Step()
		}
		if m.Observer != nil {
			m.Observer.Round(m.setup.State.Z, m.setup.State.LogP)
		}
	}
}

// StepUntuned runs an iteration of warm-up from which nothing is learnt.
func (m *Mixture) StepUntuned() {
	lines := m.setup.Lines
	tuning, lenient := lines.tuning, lines.Lenient
	lines.setTuning(false)
	lines.Lenient, m.setup.fixedSteps = true, true
	m.Step()
	lines.setTuning(tuning)
	lines.Lenient, m.setup.fixedSteps = lenient, false
}

func (e *Entry) step() {
	e.Step()
	for _, k := range e.followers {
		k.Step()
	}
}

func (m *Mixture) stepAndObserve(at int) {
	s, e := m.setup.State, m.Competing[at]
	wanted, before := m.Observer.WantsJump(at), s.Evals
	if wanted {
		m.Observer.Jump(at, s.Z, s.LogP)
	}
	e.step()
	if wanted {
		m.Observer.Jump(at, s.Z, s.LogP)
	}
	e.Steps++
	e.StepEvals += s.Evals - before
}

// each visits the kernels that take steps, with their steps in an iteration.
func (m *Mixture) each(visit func(k Kernel, steps float64)) {
	for _, e := range m.Competing {
		if e.Rate > 0 {
			visit(e.Priced, m.Rounds*e.Rate)
			for _, k := range e.followers {
				visit(k, m.Rounds*e.Rate)
			}
		}
	}
	for _, k := range m.everyRound {
		visit(k, m.Rounds)
	}
}

// Directions lists the w(u) of the kernels that take steps.
func (m *Mixture) Directions() (all []Direction) {
	m.each(func(k Kernel, _ float64) { all = append(all, k.Directions()...) })
	return all
}

// Usages lists the updates of an iteration, by kind.
func (m *Mixture) Usages() (all []Usage) {
	m.each(func(k Kernel, steps float64) {
		u := k.Usage()
		u.Updates *= steps
		if at := slices.IndexFunc(all, func(other Usage) bool { return other.Name == u.Name }); at >= 0 {
			all[at].Updates += u.Updates
		} else if u.Updates > 0 {
			all = append(all, u)
		}
	})
	return all
}

// Freeze retunes every w(u) a last time and turns tuning off, so that the draws
// come from one fixed kernel.
func (m *Mixture) Freeze() {
	for _, d := range m.Directions() {
		d.Tuner.Retune()
	}
	m.setup.Lines.setTuning(false)
	m.setup.fixedSteps = true
	s := m.setup.State
	s.Ledger.Stage, s.Stays, s.Caps = Sampling, 0, 0
	s.Ledger.Trajectories, s.Ledger.Divergences = 0, 0
}

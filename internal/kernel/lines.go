package kernel

import (
	"slicer/internal/remark"
	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

// The range of a width, within which a window and a few doublings of it are ordinary floats.
const SmallestWidth, LargestWidth = 1e-305, 1e305

// LineEvals is about the evaluations of one well-tuned update along a line.
const LineEvals = 6

const (
	// Stepping out gives up early while a tuner can still answer with a wider step.
	maxStepsWhileTuning = 1000
	maxSteps            = 100000
	// A window that is too short this many times in a row will never be long enough.
	maxCappedRun = 50
	// A healthy update stays put with probability near 1e-16, so this many in a row is a failure.
	maxStayRun = 30

	// The shrink method doubles in one update of this many, so that long moves stay possible.
	lazyPeriod = 10
	// A window that cannot grow does best a little wider than one that can.
	shrinkWidening = 1.5

	// All tuners of a chain together hold this many records, which bounds their memory.
	recordBudget  = 1 << 18
	fewestRecords = 32
)

// Lines makes tuned slice updates along lines, by one of the paper's methods or
// by shrinkage alone. The kernels of a chain share one.
type Lines struct {
	// Lenient keeps a run of failed updates from ending the chain. They are still counted.
	Lenient bool

	state    *State
	method   sampler.Method
	rule     tuning.Rule
	update1D sampler.Kernel
	tuning   bool
	accounts [sampler.ShrinkOnly + 1]*Account
}

// A Direction is a coordinate or a family of lines, with its own w(u).
type Direction struct {
	Name  string
	Tuner *tuning.Tuner
	// fallback replaces w(u) in warm-up while slices are so much wider than it
	// that stepping out would not reach their ends.
	fallback           float64
	updates            int
	cappedRun, stayRun int
}

// NewLines starts with tuning on, unless the rule is tuning.None.
func NewLines(s *State, method sampler.Method, rule tuning.Rule) *Lines {
	l := &Lines{state: s, method: method, rule: rule}
	for m := range l.accounts {
		l.accounts[m] = s.Ledger.account(sampler.Method(m).String())
	}
	l.update1D.Method = method
	if method == sampler.ShrinkOnly {
		l.update1D.Method = sampler.Lazy
	}
	l.setTuning(rule != tuning.None)
	return l
}

func (l *Lines) setTuning(on bool) {
	l.tuning, l.update1D.TrackBounds, l.update1D.MaxSteps = on, on, maxSteps
	if on {
		l.update1D.MaxSteps = maxStepsWhileTuning
	}
}

func (l *Lines) newDirection(name string, firstWidth float64) Direction {
	tuner := tuning.New(l.rule, l.method, firstWidth)
	tuner.MaxRecords = max(recordBudget/len(l.state.Z), fewestRecords)
	return Direction{Name: name, Tuner: tuner}
}

// update moves along a line whose log density at offset 0 is logp.
//
// The width depends on the level of the slice, so every point of one line must
// give the line the same log density, constant included. A Jacobian measured
// from the current point would break detailed balance on a slice in pieces.
func (l *Lines) update(line sampler.Line, d *Direction, logp, grain float64) *sampler.Move {
	slice := l.state.Rand.Slice(logp)
	slice.Grain = grain
	width := d.Tuner.Width(slice.Level())
	switch {
	case l.tuning:
		return l.updateAndLearn(line, d, slice, width)
	case l.method == sampler.ShrinkOnly:
		l.update1D.Method = sampler.Lazy
		if d.updates++; d.updates%lazyPeriod != 0 {
			l.update1D.Method = sampler.ShrinkOnly
			if l.rule != tuning.None {
				width *= shrinkWidening
			}
		}
	}
	return l.run(line, d, slice, width)
}

func (l *Lines) updateAndLearn(line sampler.Line, d *Direction, slice sampler.Slice, width float64) *sampler.Move {
	move := l.run(line, d, slice, max(width, d.fallback))
	d.Tuner.Observe(slice.Level(), move)
	if l.method == sampler.StepOut {
		d.fallback, d.cappedRun = 0, 0
		if seen := move.Bounds.SliceWidth(); move.Capped || seen > maxStepsWhileTuning*width {
			d.fallback = min(seen, LargestWidth)
		}
	}
	return move
}

func (l *Lines) run(line sampler.Line, d *Direction, slice sampler.Slice, width float64) *sampler.Move {
	s := l.state
	move := l.update1D.Update(line, s.Rand, slice, width)
	s.Ledger.record(l.accounts[l.update1D.Method], move.Counts)
	if !move.Capped {
		d.cappedRun = 0
		return move
	}
	s.Caps++
	if d.cappedRun++; d.cappedRun < maxCappedRun || l.Lenient {
		return move
	}
	if l.method == sampler.StepOut {
		s.Fail(remark.Refuse(remark.StepsTooShort{Direction: d.Name, Steps: maxSteps, Width: width, Times: maxCappedRun}))
	} else {
		s.Fail(remark.Refuse(remark.EndlessSlices{Direction: d.Name}))
	}
	return move
}

// noteProgress takes whether an update changed the point.
func (l *Lines) noteProgress(d *Direction, moved bool) {
	// A growing fallback may take many updates to reach a width that moves the point.
	if moved || (l.tuning && d.fallback > 0) {
		d.stayRun = 0
		return
	}
	l.state.Stays++
	if d.stayRun++; d.stayRun >= maxStayRun && !l.Lenient {
		l.state.Fail(remark.Refuse(remark.Stuck{Direction: d.Name, Times: maxStayRun}))
	}
}

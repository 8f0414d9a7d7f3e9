package chain

import (
	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

const (
	// Stepping out gives up early while a tuner can still answer with a wider step.
	maxStepsWhileTuning = 1000
	maxSteps            = 100000
	// A window that is too short this many times running will never do.
	maxCappedRun = 50
	// A healthy update stays put with probability near 1e-16.
	maxStayRun = 30

	// The shrink method expands in one update of this many, so that long moves stay possible.
	lazyPeriod = 10
	// A window that cannot grow does best a little wider than one that can.
	shrinkWidening = 1.5

	// recordBudget is how many records all tuners of a chain may hold together.
	recordBudget  = 1 << 18
	fewestRecords = 32
)

// A liner makes tuned updates along lines, by one of the paper's methods or by shrinkage alone.
type liner struct {
	*walker
	method sampler.Method
	rule   tuning.Rule
	kernel sampler.Kernel
	tuning bool
}

// A direction is a coordinate or a family of lines, with its own w(u).
type direction struct {
	name  string
	tuner *tuning.Tuner
	// rescue stands in for w(u) in warm-up while slices are so much wider that
	// stepping out would not reach their ends.
	rescue             float64
	updates            int
	cappedRun, stayRun int
}

func newLiner(w *walker, s Settings) *liner {
	l := &liner{walker: w, method: s.lineMethod(), rule: s.rule()}
	l.kernel.Method = l.method
	if l.method == sampler.ShrinkOnly {
		l.kernel.Method = sampler.Lazy
	}
	l.setTuning(l.rule != tuning.None)
	return l
}

func (l *liner) setTuning(on bool) {
	l.tuning, l.kernel.TrackBounds, l.kernel.MaxSteps = on, on, maxSteps
	if on {
		l.kernel.MaxSteps = maxStepsWhileTuning
	}
}

func (l *liner) newDirection(name string, firstWidth float64) direction {
	tuner := tuning.New(l.rule, l.method, firstWidth)
	tuner.MaxRecords = max(recordBudget/len(l.coords), fewestRecords)
	return direction{name: name, tuner: tuner}
}

// update moves along a line whose log density at offset 0 is logp.
func (l *liner) update(line sampler.Line, d *direction, logp, grain float64) *sampler.Move {
	slice := l.rng.Slice(logp)
	slice.Grain = grain
	width := d.tuner.Width(slice.Level())
	switch {
	case l.tuning:
		return l.updateAndLearn(line, d, slice, width)
	case l.method == sampler.ShrinkOnly:
		l.kernel.Method = sampler.Lazy
		if d.updates++; d.updates%lazyPeriod != 0 {
			l.kernel.Method = sampler.ShrinkOnly
			if l.rule != tuning.None {
				width *= shrinkWidening
			}
		}
	}
	return l.run(line, d, slice, width)
}

func (l *liner) updateAndLearn(line sampler.Line, d *direction, slice sampler.Slice, width float64) *sampler.Move {
	move := l.run(line, d, slice, max(width, d.rescue))
	d.tuner.Observe(slice.Level(), move)
	if l.method == sampler.StepOut {
		d.rescue, d.cappedRun = 0, 0
		if seen := move.Bounds.SliceWidth(); move.Capped || seen > maxStepsWhileTuning*width {
			d.rescue = min(seen, largestFirstWidth)
		}
	}
	return move
}

func (l *liner) run(line sampler.Line, d *direction, slice sampler.Slice, width float64) *sampler.Move {
	move := l.kernel.Update(line, l.rng, slice, width)
	l.ledger.record(kind(l.kernel.Method), move)
	if !move.Capped {
		d.cappedRun = 0
		return move
	}
	l.caps++
	if d.cappedRun++; d.cappedRun >= maxCappedRun {
		l.block(errWindowTooShort(d.name, l.method, width))
	}
	return move
}

// noteProgress takes whether an update changed the point.
func (l *liner) noteProgress(d *direction, moved bool) {
	// A rescue under way may take many updates to reach a width that moves the point.
	if moved || (l.tuning && d.rescue > 0) {
		d.stayRun = 0
		return
	}
	l.stays++
	if d.stayRun++; d.stayRun >= maxStayRun {
		l.block(l.errStuck(d.name))
	}
}

func (d *direction) bins() []Bin {
	var bins []Bin
	for _, bin := range d.tuner.Bins() {
		bins = append(bins, Bin{d.name, bin.Low, bin.High, bin.Width})
	}
	return bins
}

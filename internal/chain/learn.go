package chain

import (
	"math"
	"slices"

	"slicer/internal/tuning/geometry"
	"slicer/internal/tuning/mixing"
	"slicer/internal/vec"
)

const (
	// A slice is about this many standard deviations wide, and a good window twice that.
	sliceDeviations = 3.5

	firstSweeps = 8 // tune the coordinates' widths, and bring the chain in
	// The least length of a window.
	fewestSweeps   = 24
	fewestEllipses = 500

	// Warm-up gives up after this much work, kept between so many sweeps' worth.
	warmupWork                           = 1.5e9
	fewestWarmupSweeps, mostWarmupSweeps = 1000, 3e5

	// Rounds have overrun once they cost this many times their estimate, plus so many evaluations.
	overrunFactor, overrunEvals = 2, 1 << 20

	// Each kernel keeps this share of the work, so line updates are always there
	// to reach tails that a fit has missed.
	leastShare = 0.04
)

// Shares of the work for a new fit that has yet to prove itself, and for a Laplace fit.
var (
	trialShares   = []float64{byEllipse: 0.3, byWhitened: 0.1, byCoordinate: 0.6}
	laplaceShares = []float64{byEllipse: 1 - 2*leastShare, byWhitened: leastShare, byCoordinate: leastShare}
	sweepShares   = []float64{byCoordinate: 1}
)

// A learner warms up in growing windows. After each it refits the shape, and
// deals out the work by how far each kernel moved the slowest coordinate.
type learner struct {
	chain *Chain
	start scout
	frame *frame
	mixer *mixer
	sweep *sweep
	work  workModel

	shares []float64
	// Whether the shape is more than a guess, and has been checked against draws.
	fitted, refitted bool
	spent            float64 // work
	evals            int64   // at the start of learning
	laplace          laplaceTrials
	last             mixing.Measure
	rounds           int // of the last window
	ridge            []Remark
}

func newLearner(c *Chain, start scout) *learner {
	w, s := c.walker, c.settings
	reals := w.realIndices()
	centre, scales := make([]float64, len(reals)), make([]float64, len(reals))
	vec.Gather(centre, w.z, reals)
	vec.Gather(scales, start.widths, reals)
	vec.DivScalar(scales, scales, sliceDeviations)
	f := newFrame(w, reals, geometry.Shape{Affine: geometry.Diagonal(centre, scales), Dof: geometry.FirstDof(len(reals))})

	// The user's width means most where nothing else will set one.
	axisWidth := func(i int) float64 { return min(max(2*start.widths[i], smallestFirstWidth), largestFirstWidth) }
	lineWidth := float64(whitenedWidth)
	if !c.liner.tuning && s.Direction == directionWhitened {
		lineWidth = s.Width
	}
	m := &mixer{walker: w, rounds: 1}
	sweeper := &sweep{gibbs: newGibbs(c.liner, reals, axisWidth)}
	axes := newWhitened(f, c.liner, lineWidth)
	axes.alone = s.Method != methodAuto
	m.kernels = [kernelCount]mover{newElliptical(f), axes, sweeper}
	if s.Method == methodAuto {
		m.kernels[byEllipse] = newPolar(f, c.liner)
	}
	if integers := w.indicesWhere(func(i int) bool { return w.coords[i].Integer }); len(integers) > 0 {
		m.extras = []mover{newGibbs(c.liner, integers, axisWidth)}
	}
	l := &learner{chain: c, start: start, frame: f, mixer: m, sweep: sweeper, work: newWorkModel(f)}
	l.setShares(sweepShares)
	return l
}

// setShares ignores the shares of kernels that the settings rule out.
func (l *learner) setShares(shares []float64) {
	l.shares = slices.Clone(shares)
	if l.chain.settings.Direction == directionWhitened {
		l.shares[byWhitened] += l.shares[byEllipse]
		l.shares[byEllipse] = 0
	}
	l.mixer.rates = l.work.rates(l.shares)
}

func (l *learner) floors() []float64 {
	floors := []float64{leastShare, leastShare, leastShare}
	switch s := l.chain.settings; {
	case s.Direction == directionWhitened:
		floors[byEllipse], floors[byWhitened] = 0, 0.3
	case s.Method == methodElliptical:
		floors[byEllipse] = 0.3
	}
	return floors
}

// learn runs windows until the fit has settled, or for as long as the user said.
func (l *learner) learn() error {
	w := l.frame.walker
	l.mixer.window = mixing.NewWindow(len(w.z), kernelCount, w.indicesWhere(func(i int) bool { return w.coords[i].Size == 1 }))
	defer func() { l.mixer.window = nil }()
	l.evals, l.spent = w.evals, 0

	first := int(min(firstSweeps, math.Ceil(l.roundsLeft())))
	l.begin(first)
	if err := l.run(first); err != nil {
		return err
	}
	for windowWork := 0.0; l.roundsLeft() >= 1; windowWork *= 2 {
		if l.tryLaplace() {
			windowWork = 0
		}
		round := l.work.round(l.mixer.rates)
		rounds := max(windowWork/round, l.fewestRounds())
		final := l.roundsLeft() < 2.5*rounds
		if final {
			rounds = l.roundsLeft()
		}
		planned := int(max(min(rounds, math.Ceil(l.roundsLeft())), 0))
		if err := l.runWindow(planned); err != nil || l.rounds < fewestSweeps/2 {
			return err
		}
		windowWork = float64(l.rounds) * round
		settled, err := l.review((final && l.rounds == planned) || l.roundsLeft() < 1)
		if err != nil || settled {
			return err
		}
	}
	return nil
}

// fewestRounds gives a window enough steps of the kernel that does most of the work.
func (l *learner) fewestRounds() float64 {
	lead := slices.Index(l.shares, slices.Max(l.shares))
	if lead == byEllipse {
		return fewestEllipses / l.mixer.rates[lead]
	}
	return fewestSweeps / l.mixer.rates[lead]
}

// roundsLeft is how many rounds of the current mix the budget still allows.
// With --warmup, an iteration is a sweep's worth of evaluations.
func (l *learner) roundsLeft() float64 {
	w := l.frame.walker
	if iterations := l.chain.settings.Warmup; iterations >= 0 {
		return (float64(iterations)*float64(lineEvals*len(w.z)) - float64(w.evals-l.evals)) / l.work.roundEvals(l.mixer.rates)
	}
	// The price of a sweep is that of a healthy one, or a chain in trouble would earn itself more time.
	sweep := l.work.plainSweep()
	return (min(max(warmupWork, fewestWarmupSweeps*sweep), mostWarmupSweeps*sweep) - l.spent) / l.work.round(l.mixer.rates)
}

// runWindow runs and measures a fresh window. It ends early once it has twice the
// effective draws wanted, since a longer one is logged too coarsely to time fast mixing.
func (l *learner) runWindow(planned int) error {
	l.begin(planned)
	for stage := mixing.FineRounds; l.rounds < planned; stage *= 4 {
		if 2*stage > planned {
			stage = planned
		}
		if err := l.run(stage - l.rounds); err != nil || l.rounds < fewestSweeps/2 {
			return err
		}
		if l.last = l.mixer.window.Measure(l.frame.indices); l.effectiveDraws() >= 2*l.drawsToTrust() || l.roundsLeft() < 1 {
			break
		}
	}
	return nil
}

func (l *learner) begin(planned int) {
	l.mixer.window.Reset(planned)
	l.mixer.steps, l.mixer.evals, l.rounds = [kernelCount]int64{}, [kernelCount]int64{}, 0
	l.frame.forgetOddities()
}

// run adds rounds to the window, or fewer if they turn out far dearer than planned.
func (l *learner) run(rounds int) error {
	w, m, c := l.frame.walker, l.mixer, l.chain
	limit := w.evals + int64(overrunFactor*float64(rounds)*l.work.roundEvals(m.rates)) + overrunEvals
	// The whole window is priced anew, since its steps may have grown dearer.
	l.spent -= float64(l.rounds) * l.work.round(m.rates)
	for goal := l.rounds + rounds; l.rounds < goal && w.evals < limit; l.rounds++ {
		if err := c.iterate(); err != nil {
			return l.blame(err)
		}
	}
	l.work.measure(m.steps, m.evals)
	l.spent += float64(l.rounds) * l.work.round(m.rates)
	c.warmedUp = int((w.evals - l.evals) / int64(lineEvals*len(w.z)))
	return nil
}

func (l *learner) effectiveDraws() float64 {
	return float64(l.rounds) / max(l.last.BulkTime, l.last.FoldTime/2)
}

package adapt

import (
	"math"
	"slices"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/remark"
	"slicer/internal/tuning/mixing"
)

// Rounds have overrun once they cost this many times their estimate, plus so
// many evaluations. Slices along an improper ridge grow dearer without limit.
const overrunFactor, overrunEvals = 2, 1 << 20

// soleShare is the least share, in warm-up, of a kernel that will make the draws alone.
const soleShare = 0.3

// Options say what a windowed warm-up is for.
type Options struct {
	Schedule
	Rows []kernel.Row
	// Sole names the one competing kernel that makes the draws; "" keeps the mixture.
	Sole kernel.Name
	// Warmup is the length of warm-up in sweeps' worth of evaluations, or -1 to stop when settled.
	Warmup      int
	Draws, Thin int
	// Check sees the draws of each window, a column for each coordinate, and may end warm-up.
	Check func(draws [][]float64) error
}

// Windowed warms up in growing windows. After each it refits the map, and
// shares out the work by how far each kernel moved the slowest coordinate.
type Windowed struct {
	Options
	*kernel.Setup
	Mixture *kernel.Mixture

	explorer *explore.Explorer
	start    explore.Pilot
	work     workModel
	window   *mixing.Window

	shares []float64
	// Whether the map is more than a guess, and has been checked against draws.
	fitted, refitted bool
	spent            float64 // work
	firstEval        int64   // the state's count when the windows began
	iterations       int
	triedLaplace     bool
	openFunnel       bool
	gradient         gradientFit
	differentiable   *bool // nil until it is asked
	probed           []int // coordinates tried as the scale of a group
	last             mixing.Measure
	rounds           int // of the last window
}

// NewWindowed completes the setup with a first map, from a pilot's widths.
func NewWindowed(e *explore.Explorer, setup *kernel.Setup, start explore.Pilot, o Options) *Windowed {
	w := &Windowed{Options: o, Setup: setup, explorer: e, start: start}
	setup.Transport, setup.Alone = kernel.NewTransport(e.State, setup.Reals, w.pilotMap()), o.Sole != ""
	w.Mixture = kernel.NewMixture(setup, o.Rows)
	w.work = workModel{mixture: w.Mixture}
	w.work.extend()
	w.setShares(w.sharesFor(w.Mixture.Index(kernel.Coordinate), 0))
	return w
}

// Begin runs windows until the fit has settled, or for as long as the user said.
func (w *Windowed) Begin() error {
	defer func() { w.Mixture.Observer, w.window = nil, nil }()
	w.firstEval, w.spent = w.State.Evals, 0
	if w.UseGradients || isGradientKernel(w.Sole) || (len(w.Reals) > w.MostForSlices && w.mayUseGradients()) {
		return w.adaptToGradients()
	}
	return w.adaptToDraws()
}

func isGradientKernel(name kernel.Name) bool {
	return name == kernel.NUTS || name == kernel.Hamiltonian
}

// mayUseGradients is slow the first time, so ask it last.
func (w *Windowed) mayUseGradients() bool {
	if w.differentiable == nil {
		w.differentiable = new(w.Sole == "" && len(w.Reals) > 1 && w.explorer.Target.NoGradient() == nil)
	}
	return *w.differentiable
}

// needsGradients reports whether a small model is a hierarchy that no normal fits, or has been slow to mix.
// A curved ridge that a non-centring follows is better left to that.
func (w *Windowed) needsGradients() bool {
	isHierarchy := func() bool {
		return w.triedLaplace && len(w.Reals) >= w.FewestForHierarchy && w.Transport.Map.WeightVariance > 2*goodFit && len(w.graphParents()) > 0
	}
	isSlow := w.spent > w.SlowWork && w.work.round()*float64(w.rounds)/w.effectiveDraws() > w.SlowEvals*(w.Prices.Work()+100)
	isRidge := func() bool { return w.Transport.Map.NonCentring != nil && len(w.graphParents()) == 0 }
	return (isSlow && !isRidge() || isHierarchy()) && w.mayUseGradients()
}

// adaptToDraws fits the map to draws and to finite differences, for slice kernels alone.
func (w *Windowed) adaptToDraws() error {
	w.observe()
	first := min(w.FirstSweeps, int(math.Ceil(min(w.roundsLeft(), math.MaxInt32))))
	w.reset(first)
	if err := w.run(first); err != nil {
		return err
	}
	for windowWork := 0.0; w.roundsLeft() >= 1; windowWork *= 2 {
		if w.tryLaplace() {
			windowWork = 0
		}
		if w.needsGradients() {
			return w.adaptToGradients()
		}
		round := w.work.round()
		rounds := max(windowWork/round, w.fewestRounds())
		// What would be left after this window is too little for another.
		final := w.roundsLeft() < 2.5*rounds
		if final {
			rounds = w.roundsLeft()
		}
		planned := int(max(min(rounds, math.Ceil(w.roundsLeft())), 0))
		if err := w.runWindow(planned); err != nil || w.tooShort() {
			return err
		}
		windowWork = float64(w.rounds) * round
		settled, err := w.review((final && w.rounds == planned) || w.roundsLeft() < 1)
		if err != nil || settled {
			return err
		}
	}
	return nil
}

// Finish adapts again if kernels were added, and then fixes the mixture for the draws.
func (w *Windowed) Finish(extended bool) ([]remark.Remark, error) {
	if extended {
		if err := w.Begin(); err != nil {
			return nil, err
		}
	}
	return w.fixIteration(), nil
}

// Draws gives the last window, a column for each coordinate, or nil.
func (w *Windowed) Draws() [][]float64 { return w.last.Draws }

// Reached is the box round the last window.
func (w *Windowed) Reached() explore.Box { return explore.BoxOf(w.last.Draws) }

// Iterations is the length of warm-up in sweeps' worth of evaluations.
func (w *Windowed) Iterations() int { return w.iterations }

func (w *Windowed) tooShort() bool { return float64(w.rounds) < w.WindowSweeps/2 }

func (w *Windowed) sweepEvals() float64 { return float64(kernel.LineEvals * len(w.State.Z)) }

// sharesFor gives each kernel a floor, and one of them the rest.
func (w *Windowed) sharesFor(lead int, floor float64) []float64 {
	shares := slices.Repeat([]float64{floor}, len(w.Mixture.Competing))
	shares[lead] = 1 - floor*float64(len(shares)-1)
	return shares
}

func (w *Windowed) trialShares() (shares []float64) {
	for _, e := range w.Mixture.Competing {
		shares = append(shares, e.Trial)
	}
	if w.UseGradients {
		for k, floor := range w.floors() {
			if name := w.Mixture.Competing[k].Name; floor == 0 || name == kernel.Coordinate || name == kernel.Whitened {
				shares[k] = floor
			}
		}
	}
	return shares
}

// setShares gives whitened lines the share of ellipses, where they are to work alone.
func (w *Windowed) setShares(shares []float64) {
	w.shares = slices.Clone(shares)
	if w.Sole == kernel.Whitened {
		w.shares[0], w.shares[1] = 0, w.shares[1]+w.shares[0]
	}
	w.work.setRates(w.shares, w.UseGradients)
}

func (w *Windowed) floors() []float64 {
	floors := slices.Repeat([]float64{w.LeastShare}, len(w.Mixture.Competing))
	for k, e := range w.Mixture.Competing {
		switch {
		case e.Name == w.Sole:
			floors[k] = soleShare
		case w.UseGradients && e.Name == kernel.Coordinate && len(w.Groups) > 0:
			floors[k] = soleShare // the updates of groups follow the sweeps
		case w.Sole != "" && k == 0 && !w.UseGradients:
			floors[k] = 0
		case w.UseGradients && e.Name == kernel.Arc && !(w.Transport.Map.WeightVariance < w.MostForEllipses):
			floors[k] = 0
		}
	}
	return floors
}

// fewestRounds gives a window enough steps of the kernel that does most of the work.
func (w *Windowed) fewestRounds() float64 {
	lead := w.Mixture.Competing[slices.Index(w.shares, slices.Max(w.shares))]
	if lead.Name == kernel.Arc || lead.Name == kernel.Elliptical {
		return w.WindowEllipses / lead.Rate
	}
	return w.WindowSweeps / lead.Rate
}

// roundsLeft is how many rounds of the current mixture the budget still allows.
func (w *Windowed) roundsLeft() float64 {
	if w.Warmup >= 0 {
		return (float64(w.Warmup)*w.sweepEvals() - float64(w.State.Evals-w.firstEval)) / w.work.roundEvals()
	}
	// A sweep is priced as a healthy one, or a chain in trouble would earn itself more time.
	sweep := w.work.plainSweep()
	return (min(max(w.MostWork, w.FewestSweeps*sweep), w.MostSweeps*sweep) - w.spent) / w.work.round()
}

// runWindow runs and measures a fresh window. It ends early once it has twice the
// effective draws wanted, since a longer one is logged too coarsely to time fast mixing.
func (w *Windowed) runWindow(planned int) error {
	w.reset(planned)
	for stage := mixing.FineRounds; w.rounds < planned; stage *= 4 {
		if 2*stage > planned {
			stage = planned
		}
		if err := w.run(stage - w.rounds); err != nil || w.tooShort() {
			return err
		}
		if w.last = w.window.Measure(w.Reals); w.effectiveDraws() >= 2*w.drawsToTrust() || w.roundsLeft() < 1 {
			break
		}
	}
	return nil
}

func (w *Windowed) reset(planned int) {
	w.window.Reset(planned)
	for _, e := range w.Mixture.Competing {
		e.Steps, e.StepEvals = 0, 0
	}
	w.rounds = 0
	w.State.ForgetSightings()
}

// run adds rounds to the window, or fewer if they turn out far dearer than planned.
func (w *Windowed) run(rounds int) error {
	s := w.State
	limit := s.Evals + int64(overrunFactor*float64(rounds)*w.work.roundEvals()) + overrunEvals
	// The whole window is priced anew, since its steps may have grown dearer.
	w.spent -= float64(w.rounds) * w.work.round()
	for goal := w.rounds + rounds; w.rounds < goal && s.Evals < limit; w.rounds++ {
		w.Mixture.Step()
		if err := s.Err(); err != nil {
			return err
		}
	}
	w.work.measure()
	w.spent += float64(w.rounds) * w.work.round()
	w.iterations = int(float64(s.Evals-w.firstEval) / w.sweepEvals())
	return nil
}

func (w *Windowed) effectiveDraws() float64 {
	return float64(w.rounds) / max(w.last.BulkTime, w.last.FoldTime/2)
}

package adapt

import (
	"math"
	"slices"

	"slicer/internal/explore"
	"slicer/internal/kernel"
	"slicer/internal/target"
	"slicer/internal/tuning/geometry"
	"slicer/internal/tuning/mixing"
	"slicer/internal/vec"
)

// At most so many coordinates get slice updates of their own for being far from normal.
const mostFocused = 48

// A gradientFit is the state of a warm-up that uses gradients.
type gradientFit struct {
	structure *geometry.Structure // nil if there is none to use
	fits      int                 // of the conditional map
	last      geometry.Map        // the last of them
	full      []float64           // scratch for a gradient in all coordinates
}

// adaptToGradients fits the map from the graph and from gradients, and then runs
// windows in which the kernels that use gradients compete with the slice kernels.
func (w *Windowed) adaptToGradients() error {
	if !w.UseGradients {
		w.beginGradients()
		if err := w.checkFit(); err != nil {
			return err
		}
	}
	trajectories, done := w.FirstTrajectories, 0.0
	for window := 1; ; window++ {
		left := w.MostTrajectories - done
		if w.Warmup >= 0 {
			left = float64(w.Warmup) - done
		}
		final := left < 2.5*trajectories
		if final {
			trajectories = left
		}
		if w.observe(); trajectories == 0 {
			return nil
		}
		if err := w.runTrajectories(trajectories); err != nil || w.tooShort() {
			return err
		}
		done += trajectories
		w.iterations = int(done)
		if err := w.Check(w.last.Draws); err != nil || final {
			return err
		}
		if settled := w.reviewGradients(window); settled {
			return nil
		}
		trajectories *= 2
	}
}

// beginGradients adds the kernels, and starts them on the conditional map, or else on a diagonal one.
func (w *Windowed) beginGradients() {
	w.UseGradients, w.gradient.full = true, make([]float64, len(w.State.Z))
	w.Transport.SetMap(w.pilotMap())
	w.Transport.Map.WeightVariance = math.Inf(1)
	if w.Warmup != 0 {
		if w.gradient.structure = w.readStructure(); w.gradient.structure != nil {
			w.fitFromPilot()
		}
	}
	// With the effects held, an update of a scale is cheap, and where the data fix the effects it draws the scale afresh.
	for _, at := range w.graphParents() {
		w.Focus = append(w.Focus, w.Reals[at])
	}
	w.Mixture.Extend()
	w.work.perStep = nil // the steps of the old kernels have changed too
	w.work.extend()
	w.setShares(w.trialShares())
}

// checkFit follows up what the first fit showed of mass without end. The
// chain would not find it, since it mixes well on the part that the map covers.
func (w *Windowed) checkFit() error {
	c := w.gradient.last.Conditional
	if c == nil {
		return nil
	}
	for _, at := range c.OpenParents() {
		known := len(w.Groups)
		w.findGroups(w.Reals[at])
		for _, g := range w.Groups[known:] {
			w.openFunnel = true
			w.descend(g)
		}
	}
	w.setShares(w.trialShares())
	ends := make([][]float64, len(w.State.Z))
	for i, z := range w.State.Z {
		ends[i] = []float64{z, z}
	}
	for at, z := range c.RidgeEnd {
		ends[w.Reals[at]][1] = z
	}
	return w.Check(ends)
}

// gradientAtReals is a geometry.Problem.
func (w *Windowed) gradientAtReals(reals, gradient []float64) float64 {
	if len(w.Integers) == 0 {
		return w.State.Gradient(reals, gradient)
	}
	logp := w.State.Gradient(w.Transport.Embed(reals), w.gradient.full)
	vec.Gather(gradient, w.gradient.full, w.Reals)
	return logp
}

// fitConditional charges the fit to warm-up.
func (w *Windowed) fitConditional(start geometry.Start) (geometry.Trial, bool) {
	before := w.State.Evals
	w.gradient.fits++
	m, ok := geometry.FitConditional(w.gradient.structure, w.gradientAtReals, start)
	w.spent += 1.5 * float64(w.State.Evals-before) * w.Prices.GradientWork()
	if !ok {
		return geometry.Trial{}, false
	}
	w.gradient.last = m
	trial := geometry.Try(w.atReals, m, w.State.Rand.NormFloat64)
	return trial, kernel.IsFinite(trial.Evidence)
}

// fitFromPilot moves the chain to a typical point of the first fit, which may be far from where a short pilot got to.
func (w *Windowed) fitFromPilot() {
	start := geometry.Start{Point: w.Transport.Map.Centre, Scales: w.scalesOf(w.start)}
	if fit, ok := w.fitConditional(start); ok {
		w.State.MoveTo(w.Transport.Embed(fit.Typical), w.atReals(fit.Typical))
		w.Transport.SetMap(fit.Map)
	}
}

func (w *Windowed) scalesOf(p explore.Pilot) []float64 {
	scales := make([]float64, len(w.Reals))
	vec.Gather(scales, p.Widths, w.Reals)
	vec.DivScalar(scales, scales, explore.SliceDeviations)
	return scales
}

// pilotMap is centred on the state, with the scales of the pilot's slices.
func (w *Windowed) pilotMap() geometry.Map {
	centre := make([]float64, len(w.Reals))
	vec.Gather(centre, w.State.Z, w.Reals)
	return geometry.Map{Affine: geometry.Diagonal(centre, w.scalesOf(w.start)), Dof: geometry.FirstDof(len(centre))}
}

// runTrajectories runs a window of about the work of so many, whichever kernels take the steps.
func (w *Windowed) runTrajectories(count float64) error {
	rate := 0.0
	for _, e := range w.Mixture.Competing {
		switch e.Name {
		case kernel.NUTS, kernel.Hamiltonian, kernel.Collapsed:
			rate += e.Rate
		case kernel.Arc, kernel.Coordinate:
			rate += e.Rate * w.WindowSweeps / w.WindowEllipses * 6
		}
	}
	rounds := int(math.Ceil(max(count/rate, min(count, w.WindowSweeps))))
	w.reset(rounds)
	if err := w.run(rounds); err != nil || w.tooShort() {
		return err
	}
	w.last = w.window.Measure(w.Reals)
	return nil
}

// reviewGradients refits the map and shares out the work, and reports whether both have settled.
func (w *Windowed) reviewGradients(window int) (settled bool) {
	work := w.work.steps()
	shares := w.last.BestShares(w.floors(), work)
	speedup := w.last.Speed(shares, work) / w.last.Speed(w.shares, work)
	effective := w.effectiveDraws()
	drawWork := float64(w.Options.Draws) * float64(w.Thin) * w.roundsWanted() * w.work.round()
	measured := window > 1 && speedup < w.SettledSpeedup && w.Warmup < 0
	// More adaptation can save at most the work of the draws themselves.
	if measured && effective >= w.TrustedDraws/2 && w.spent > max(drawWork/2, w.TrivialWork) {
		return true
	}

	fit, improved := w.refitToGradients(window)
	added := w.extend()
	added = w.offerCollapse(fit, window) || added
	if measured && effective >= w.TrustedDraws*2/3 && !improved && !added {
		return true
	}
	w.Transport.SetMap(fit)
	// Jumps are measured against the spread of the window, which says little until the chain has mixed.
	if trial := w.trialShares(); added || (effective < w.FewestForShares && window < 3) {
		shares = trial
	} else if effective < w.FewestForShares {
		vec.Axpby(shares, 0.5, shares, 0.5/vec.Sum(trial), trial)
	}
	w.setShares(shares)
	return false
}

// refitToGradients gives the map that suits the last window best for its cost, and whether that is clearly better than the present one.
func (w *Windowed) refitToGradients(window int) (_ geometry.Map, improved bool) {
	sample := w.scoredSample()
	present := w.Transport.Map.Score(sample)
	d := float64(len(w.Reals))
	// A step costs the gradient and the map, and the steps for a draw grow with the divergence.
	cost := func(f geometry.ScoredFit) float64 {
		return (f.Divergence + w.HarmlessDivergence*math.Sqrt(d)) * (w.Prices.GradientWork() + 2*f.NonlinearWork() + 2*d)
	}
	best := present.Refit(false)
	consider := func(m geometry.Map) {
		if other := m.Score(sample).Refit(false); cost(other) < cost(best) {
			best = other
		}
	}
	if isClose := best.Divergence < w.HarmlessDivergence*math.Sqrt(d); !isClose {
		if start, moved := w.typicalStart(); moved && w.gradient.fits < w.MostConditionalFits {
			w.fitConditional(start)
			if w.gradient.last.Conditional != nil {
				consider(w.gradient.last)
			}
		} else if best.Conditional == nil && w.gradient.last.Conditional != nil {
			consider(w.gradient.last)
		}
		if len(best.Parents()) > 0 {
			consider(best.WithParentMargins(w.drawsOf(best.Parents())))
		}
		if best.Conditional != nil {
			consider(w.pilotMap())
		}
		if window > 1 {
			// In-sample, correlations gain a little by chance alone.
			if correlated := best.Refit(true); correlated.Divergence < 0.7*best.Divergence {
				best = correlated
			}
		}
	}
	if best.Conditional == nil {
		for _, at := range best.LeastNormal(mostFocused / 4) {
			if i := w.Reals[at]; len(w.Focus) < mostFocused && !slices.Contains(w.Focus, i) {
				w.Focus = append(w.Focus, i)
			}
		}
	}
	return best.Map, cost(best) < (1-w.SettledDivergence)*cost(present)
}

func (w *Windowed) drawsOf(positions []int) (draws [][]float64) {
	for _, at := range positions {
		draws = append(draws, w.last.Draws[w.Reals[at]])
	}
	return draws
}

// offerCollapse keeps the collapsed kernel up to date. It adds that kernel, and reports
// so, once an effective draw is seen to cost more than a few refits would.
func (w *Windowed) offerCollapse(m geometry.Map, window int) (added bool) {
	if len(m.Parents()) == 0 || w.Sole != "" || (w.Collapse == nil && window < 2) {
		return false
	}
	fitWork := w.gradient.structure.FitWork(w.Prices.GradientWork())
	if w.Collapse == nil && float64(w.rounds)*w.work.round()/w.effectiveDraws() < w.FitsForCollapse*fitWork {
		return false
	}
	return w.setCollapse(m)
}

// setCollapse fits the collapsed kernel to the last window, and reports whether that kernel is new.
func (w *Windowed) setCollapse(m geometry.Map) (added bool) {
	fitWork := w.gradient.structure.FitWork(w.Prices.GradientWork())
	parents := geometry.FitParents(w.drawsOf(m.Parents()))
	if !kernel.IsFinite(parents.LogDet()) {
		return false
	}
	w.Collapse = &kernel.Collapse{Effects: m.Conditional.Refitted(w.gradientAtReals), FitWork: fitWork, Parents: parents}
	return w.extend()
}

// scoredSample takes the gradient at evenly spaced draws of the last window.
func (w *Windowed) scoredSample() (sample geometry.ScoredSample) {
	d, rows := len(w.Reals), len(w.last.LogPs)
	if d > 8*w.ScoredDraws {
		d = 0 // too many for their correlations to be fitted
	}
	count := min(rows, max(w.ScoredDraws, min(8*d, 6*w.ScoredDraws)))
	z := make([]float64, len(w.State.Z))
	for k := range count {
		for i, column := range w.last.Draws {
			z[i] = column[rows-1-k*rows/count]
		}
		logp := w.State.Gradient(z, w.gradient.full)
		point, gradient := make([]float64, len(w.Reals)), make([]float64, len(w.Reals))
		vec.Gather(point, z, w.Reals)
		vec.Gather(gradient, w.gradient.full, w.Reals)
		sample.Points, sample.Gradients, sample.LogPs = append(sample.Points, point), append(sample.Gradients, gradient), append(sample.LogPs, logp)
	}
	return sample
}

// typicalStart gives the centre of the last window, and whether the conditional map was fitted somewhere else.
func (w *Windowed) typicalStart() (start geometry.Start, moved bool) {
	if w.gradient.structure == nil {
		return start, false
	}
	start = geometry.Start{Point: make([]float64, len(w.Reals)), Scales: w.scalesOf(w.start), Typical: true}
	for at, i := range w.Reals {
		start.Point[at] = vec.Sum(w.last.Draws[i]) / float64(len(w.last.LogPs))
	}
	conditional := w.gradient.last.Conditional
	moved = conditional == nil
	for k, at := range w.gradient.structure.Parents {
		draws := w.last.Draws[w.Reals[at]]
		start.Point[at], start.Scales[at] = geometry.Spread(draws)
		moved = moved || !conditional.Covers(k, start.Point[at], start.Scales[at])
	}
	return start, moved && !slices.Contains(start.Scales, 0)
}

// extend takes in the kernels that now have something to do, and reports whether there were any.
func (w *Windowed) extend() bool {
	added := w.Mixture.Extend()
	w.work.extend()
	return added
}

// observe gives the mixture a window with room for each of its kernels.
func (w *Windowed) observe() {
	scalars := w.explorer.Where(func(c target.Coordinate) bool { return c.Size <= longestParentVector })
	w.window = mixing.NewWindow(len(w.State.Z), len(w.Mixture.Competing), scalars)
	w.Mixture.Observer = w.window
}

package run

import (
	"cmp"
	"context"
	"math"
	"slices"

	"slicer/internal/diag"
)

// A Goal is a bulk and tail ESS, over all chains, that every parameter must reach.
//
// The chains draw in rounds of equal length, and are measured between rounds.
// Each round's length follows from the draws so far, so the seed fixes the result.
type Goal struct {
	ESS    int
	Params int // the first so many values of a row
	// Capped says that the user chose Plan.Draws, so slow mixing is no reason to stop short of it.
	Capped bool
	// Progress, if set, hears before each round the least ESS so far, and about
	// how many draws of all chains the goal will take. Both are 0 before the first.
	Progress func(ess float64, draws int64)
}

// A Shortfall is the parameter that was furthest from a goal that was given up.
type Shortfall struct {
	Column int
	ESS    float64
}

// Limits on a goal.
const (
	// MaxGoalChains is lower than the limit of other runs, since every chain stays open, perhaps with a file and a process.
	MaxGoalChains = 128
	// heldPerEffectiveDraw leaves room to see the goal met just after the kept
	// draws were halved, in the worst of many noisy estimates.
	heldPerEffectiveDraw = 4
)

// MaxGoal is the largest ESS that the draws in memory could show. It is 0 if too few of each chain would fit.
func MaxGoal(params, chains int) int {
	room := min(MaxKeptPerColumn, MaxKeptValues/params)
	if room/chains < shortestRound {
		return 0
	}
	return room / heldPerEffectiveDraw
}

// The schedule of rounds.
const (
	// shortestRound gives each half of a chain enough draws for an ESS to mean something.
	shortestRound = 100
	// longestFirstRound gives an early forecast of a long run.
	longestFirstRound = 1000
	// aim overshoots a little, since another round costs another measurement. It is also the least growth of a round.
	aim = 1.1
	// mostGrowth bounds a round, since a small ESS is a poor guide to the length needed.
	mostGrowth = 4
	// thinnedMargin covers the difference between the ESS of the kept draws and that of all of them.
	thinnedMargin = 1.1
	// A run with no cap gives up when its chains are patientLength long and have under one
	// effective draw in hopelessTime. Chains that sit in separate modes reach that soon,
	// as their ESS stays near their number.
	patientLength, hopelessTime = 10_000, 5000
)

// MinGoalDraws is the least cap on a chain that gives an ESS at all.
const MinGoalDraws = 6

// Keep holds the parameters of every chain, and as many of the derived values in
// shown as fit. How it thins does not depend on shown, so neither do the draws.
func (g Goal) Keep(chains, draws, width int, shown []int) Keep {
	perColumn := max(heldPerEffectiveDraw*g.ESS, min(ForDisplay.PerColumn, ForDisplay.Values/width), 2*shortestRound*chains)
	limit := min(perColumn, MaxKeptValues/g.Params) / chains &^ 1 // an even count halves onto the new stride
	return fit(chains, min(draws, limit), g.Params, derivedAmong(shown, g.Params))
}

// pursue runs all chains until the goal is met or given up. It returns their length.
func (r *runner) pursue(ctx context.Context) (length int, missed *Shortfall) {
	chains := make([]*drawing, r.Chains)
	for i := range chains {
		chains[i] = r.enter(i)
	}
	defer func() {
		for _, d := range chains {
			d.finish()
		}
	}()
	m := newMeter(r.Goal)
	length = min(r.Draws, max(shortestRound, min(r.Goal.ESS/r.Chains, longestFirstRound)))
	r.forecast(0, 0)
	for {
		r.inParallel(ctx, func(_, i int) { chains[i].advance(ctx, length) })
		if ctx.Err() != nil {
			return length, nil
		}
		sample := gather(r.outcomes, r.Keep, false)
		worst, wanted := m.measure(sample, false)
		switch {
		case worst.ESS >= wanted:
			return length, nil
		case length == r.Draws, !r.Goal.Capped && length >= patientLength && float64(length*r.Chains) > hopelessTime*worst.ESS:
			if worst, _ = m.measure(sample, true); worst.ESS >= float64(r.Goal.ESS) {
				return length, nil // only the margin was missing
			}
			return length, &worst
		}
		growth := aim * wanted / worst.ESS
		r.forecast(worst.ESS, growth*float64(length))
		length = min(r.Draws, int(math.Ceil(min(growth, mostGrowth)*float64(length))))
	}
}

func (r *runner) forecast(ess, length float64) {
	if r.Goal.Progress != nil {
		r.Goal.Progress(ess, int64(min(length, float64(r.Draws)))*int64(r.Chains))
	}
}

// A meter finds a parameter that is short of the goal. Measuring one costs about as
// much as drawing it, so it tries the likeliest first, and seldom needs to try all.
type meter struct {
	goal  float64
	order []int     // of the parameters
	ess   []float64 // when last measured; the goal until then
}

// meterBatch is how many parameters are measured between looks at the result.
const meterBatch = 32

func newMeter(g *Goal) *meter {
	m := &meter{goal: float64(g.ESS), order: make([]int, g.Params), ess: slices.Repeat([]float64{float64(g.ESS)}, g.Params)}
	// Scales and means mix worst, and stand before or after the long vectors. So start from both ends.
	for i := range m.order {
		if m.order[i] = i / 2; i%2 == 1 {
			m.order[i] = g.Params - 1 - i/2
		}
	}
	return m
}

// measure gives the least ESS that it found, and the ESS that this sample must
// show. Unless all is set, it stops once it has found one that falls short.
func (m *meter) measure(sample Sample, all bool) (worst Shortfall, wanted float64) {
	if wanted = m.goal; sample.Stride > 1 {
		wanted *= thinnedMargin
	}
	slices.SortStableFunc(m.order, func(a, b int) int { return cmp.Compare(m.ess[a], m.ess[b]) })
	worst.ESS = math.Inf(1)
	var measurer diag.Measurer
	for batch := range slices.Chunk(m.order, meterBatch) {
		variables := make([]diag.Variable, len(batch))
		for i, column := range batch {
			variables[i].Chains = sample.Values[column]
		}
		for i, ess := range measurer.LeastESS(variables) {
			if m.ess[batch[i]] = ess; ess < worst.ESS {
				worst = Shortfall{batch[i], ess}
			}
		}
		if worst.ESS < wanted && !all {
			break
		}
	}
	return worst, wanted
}

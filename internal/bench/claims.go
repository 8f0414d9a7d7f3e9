package bench

import (
	"fmt"
	"math"
	"slices"

	"slicer/internal/cost"
	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

// A claim is tested on the rows of one suite at a time. The paper says "near"
// and "about"; the numbers that stand for those words are ours.
type claim struct {
	text   string
	suites []Suite
	test   func([]Row) []comparison
}

func claims() []claim {
	return []claim{
		{"caching saves evaluations, and laziness saves more (Figure 1)", []Suite{Laziness}, lazinessSaves},
		{"the kernels cost what the formulas say (Figure 2)", []Suite{Laziness}, formulasHold},
		{"lazy is at most 25% dearer than step at any w/λ (Figure 3)", []Suite{Laziness}, lazyNearExactStep},
		{"tuned lazy is at most 25% dearer than tuned step (Figure 5)", []Suite{Unimodal}, lazyNearTunedStep},
		{"cost is within 5% of the oracle from every first width (Figure 5)", []Suite{Unimodal}, nearOracle(1.05)},
		{"tuning converges in about 100 iterations (Figure 5)", []Suite{Convergence}, convergesEarly},
		{"cost is within 10% of the oracle from every first width (Figure 6)", []Suite{Multivariate, Multimodal}, nearOracle(1.10)},
		{"adapting to the level gains more as α falls (Figure 7)", []Suite{Tails}, adaptivityGains},
		{"adaptive cost is within 10% of the oracle at every α (Figure 7)", []Suite{Tails}, nearOracle(1.10)},
		{"calibrated is at most 0.05 above the oracle", []Suite{Unimodal}, calibratedNearOracle},
		{"calibrated is no worse than gradient", []Suite{Multivariate, Multimodal, Tails}, calibratedNoWorse},
		{"calibrated is no worse than gradient", []Suite{Convergence}, calibratedConvergesNoWorse},
	}
}

// Label names a row within its suite.
func (r Row) Label() string {
	label := fmt.Sprintf("%s %s %s, width %.3g", r.Target, r.Method, r.Tune, r.Width)
	if r.Suite == Convergence {
		label += fmt.Sprintf(", iteration %d", r.Iteration)
	}
	return label
}

func (r Row) estimate() estimate { return estimate{r.steady, r.noise} }

func isAdaptive(r Row) bool { return slices.Contains(tunedRules(), r.Tune) }

func withMethod(rows []Row, method sampler.Method) []Row {
	return filter(rows, func(r Row) bool { return r.Method == method })
}

func withRule(rows []Row, rule tuning.Rule) []Row {
	return filter(rows, func(r Row) bool { return r.Tune == rule })
}

func byTargetAndMethod(rows []Row) [][]Row {
	return GroupBy(rows, func(r Row) string { return r.Target + " " + r.Method.String() })
}

// lazinessSaves wants a saving of at least 0.1 from each step. Where the first
// window is wider than the slice there is next to nothing to save.
func lazinessSaves(rows []Row) (all []comparison) {
	narrow := filter(rows, func(r Row) bool { return r.Width <= 1 })
	for _, same := range GroupBy(narrow, func(r Row) float64 { return r.Width }) {
		for _, pair := range [][2]sampler.Method{{sampler.Neal, sampler.Cached}, {sampler.Cached, sampler.Lazy}} {
			saving := pooled(withMethod(same, pair[0])).minus(pooled(withMethod(same, pair[1])))
			subject := fmt.Sprintf("%s minus %s at w/λ = %.3g", pair[0], pair[1], same[0].Width)
			all = append(all, comparison{subject: subject, value: saving.value, limit: 0.1, atLeast: true})
		}
	}
	return all
}

func formulasHold(rows []Row) (all []comparison) {
	for _, r := range rows {
		if scheme, known := cost.ParseScheme(r.Method.String()); known {
			distance := estimate{math.Abs(r.steady - cost.Expected(scheme, r.Width).Total()), r.noise}
			all = append(all, distance.atMost(0, fmt.Sprintf("error of %s at w/λ = %.3g", r.Method, r.Width)))
		}
	}
	return all
}

func lazyNearExactStep(rows []Row) (all []comparison) {
	for _, r := range withMethod(rows, sampler.Lazy) {
		ratio := r.estimate().over(estimate{value: cost.Expected(cost.Step, r.Width).Total()})
		all = append(all, ratio.atMost(1.25, fmt.Sprintf("lazy over step at w/λ = %.3g", r.Width)))
	}
	return all
}

func lazyNearTunedStep(rows []Row) (all []comparison) {
	for _, same := range GroupBy(filter(rows, isAdaptive), func(r Row) string { return r.Target + " " + r.Tune.String() }) {
		ratio := pooled(withMethod(same, sampler.Lazy)).over(pooled(withMethod(same, sampler.StepOut)))
		all = append(all, ratio.atMost(1.25, fmt.Sprintf("lazy over step, %s %s", same[0].Target, same[0].Tune)))
	}
	return all
}

func nearOracle(limit float64) func([]Row) []comparison {
	return func(rows []Row) (all []comparison) {
		for _, r := range filter(rows, isAdaptive) {
			all = append(all, r.estimate().over(estimate{value: r.Oracle()}).atMost(limit, r.Label()+", over the oracle"))
		}
		return all
	}
}

// settledBy is the first checkpoint past the paper's 100 iterations.
const settledBy = 128

// convergesEarly wants three runs in four within 20% of the oracle. One run's
// mean of 64 updates is itself noisy by 5%, so no limit could hold for every run.
func convergesEarly(rows []Row) (all []comparison) {
	early := filter(rows, func(r Row) bool { return r.Iteration == settledBy })
	for _, runs := range GroupBy(early, func(r Row) string { return r.Method.String() + " " + r.Tune.String() }) {
		totals := slices.Sorted(slices.Values(totalsOf(runs)))
		quartile := estimate{value: totals[len(totals)*3/4] / runs[0].Oracle()}
		all = append(all, quartile.atMost(1.2,
			fmt.Sprintf("upper quartile of %s %s at iteration %d, over the oracle", runs[0].Method, runs[0].Tune, settledBy)))
	}
	return all
}

func totalsOf(rows []Row) []float64 {
	totals := make([]float64, len(rows))
	for i, r := range rows {
		totals[i] = r.Total()
	}
	return totals
}

// adaptivityGains compares α a factor of ten apart, whose gains differ by far
// more than their noise, so it allows for none.
func adaptivityGains(rows []Row) (all []comparison) {
	for _, family := range GroupBy(rows, func(r Row) Family { return r.Family }) {
		for _, rule := range tunedRules() {
			gain := func(alpha float64) float64 {
				same := filter(family, func(r Row) bool { return r.Alpha == alpha })
				return pooled(withRule(same, tuning.Constant)).value - pooled(withRule(same, rule)).value
			}
			for _, alpha := range []float64{1, 0.1} {
				subject := fmt.Sprintf("rise in the gain of %s over constant, %s from α = %g to %g", rule, family[0].Family, 10*alpha, alpha)
				all = append(all, comparison{subject: subject, value: gain(alpha) - gain(10*alpha), limit: 0.05, atLeast: true})
			}
		}
	}
	return all
}

func calibratedNearOracle(rows []Row) (all []comparison) {
	for _, same := range byTargetAndMethod(withRule(rows, tuning.Calibrated)) {
		excess := pooled(same).minus(estimate{value: same[0].Oracle()})
		all = append(all, excess.atMost(0.05, fmt.Sprintf("%s %s, minus the oracle", same[0].Target, same[0].Method)))
	}
	return all
}

func calibratedNoWorse(rows []Row) (all []comparison) {
	for _, same := range byTargetAndMethod(rows) {
		excess := pooled(withRule(same, tuning.Calibrated)).minus(pooled(withRule(same, tuning.Gradient)))
		all = append(all, excess.atMost(0, fmt.Sprintf("%s %s, calibrated minus gradient", same[0].Target, same[0].Method)))
	}
	return all
}

// calibratedConvergesNoWorse compares the median runs at each checkpoint.
func calibratedConvergesNoWorse(rows []Row) (all []comparison) {
	settled := filter(rows, func(r Row) bool { return r.Iteration >= settledBy })
	for _, same := range GroupBy(settled, func(r Row) [2]int { return [2]int{int(r.Method), r.Iteration} }) {
		median := func(rule tuning.Rule) (e estimate) {
			e.value, e.noise = medianAndError(totalsOf(withRule(same, rule)))
			return e
		}
		subject := fmt.Sprintf("%s at iteration %d, calibrated minus gradient", same[0].Method, same[0].Iteration)
		all = append(all, median(tuning.Calibrated).minus(median(tuning.Gradient)).atMost(0, subject))
	}
	return all
}

// Package adapt runs warm-up. [Fixed] is the paper's: a set number of tuned
// iterations. [Windowed] also fits a transport map and shares the work among kernels:
//
//	sweeps | Laplace fit | window | window ×2 | window ×4 | ... | freeze
//	                              ↑           ↑           ↑
//	                   refit the map, share out the work, and stop if both have settled
//
// Every choice comes from counts and draws, never from the clock.
package adapt

// A Schedule holds the numbers of a windowed warm-up. Work is a static estimate
// in nanoseconds, and a sweep is one update of every coordinate.
type Schedule struct {
	// FirstSweeps tune the coordinates' widths before anything is fitted.
	FirstSweeps int
	// A window has at least this many sweeps, or elliptical updates if those lead.
	// Fewer cannot show a correlation.
	WindowSweeps, WindowEllipses float64
	// LeastShare of the work stays with each kernel, so that line updates are
	// always there to reach tails that a fit has missed. Those may also take
	// as much of the work of start-up and output, to free the chain from places that no window saw.
	LeastShare float64

	// Warm-up gives up after MostWork, kept between so many sweeps' worth.
	MostWork, FewestSweeps, MostSweeps float64
	// TrivialWork is too little to notice, so it is never saved at the cost of a better fit.
	TrivialWork float64

	// A window has measured its kernel once every coordinate has TrustedDraws
	// effective draws. It takes AmpleDraws where they are cheap or the map is
	// non-centred, which fails first in the tails.
	TrustedDraws, AmpleDraws float64
	// The fit has settled if a refit gains under SettledGain nats plus
	// SettledGainEach a coordinate, and no other shares promise SettledSpeedup.
	SettledGain, SettledGainEach, SettledSpeedup float64

	// A Laplace fit is tried once warm-up has cost LaplaceAfter Hessians, so that a
	// failure wastes a bounded share.
	LaplaceAfter float64

	// With more than MostForSlices reals, warm-up uses gradients from the start: differences
	// then cost more than they do. With fewer it turns to them for a hierarchy of at least
	// FewestForHierarchy, or once it has spent SlowWork and an effective draw still takes SlowEvals.
	MostForSlices, FewestForHierarchy int
	SlowWork, SlowEvals               float64
	// With gradients, the first window has FirstTrajectories, and all together at most MostTrajectories.
	FirstTrajectories, MostTrajectories float64
	// A refit takes the gradient at ScoredDraws draws, or up to six times as many to fit correlations.
	// It has settled if it takes under SettledDivergence off the Fisher divergence.
	ScoredDraws int
	// A divergence under HarmlessDivergence times the root of the dimension costs next to nothing.
	SettledDivergence, HarmlessDivergence float64
	// The conditional map is fitted anew, up to MostConditionalFits in all, while the draws centre away from its knots.
	MostConditionalFits int
	// Beyond this variance of the log weights, an ellipse is too short to be worth a trial.
	MostForEllipses float64
	// Work is shared out by measurement once a window has this many effective draws.
	FewestForShares float64
	// The collapsed kernel gets a trial if an effective draw costs as much as this many of its fits.
	FitsForCollapse float64

	// An iteration lasts BulkShare of the slowest autocorrelation time, which makes
	// under a third of the draws effective. Distances from the median, on which the
	// tails and R-hat depend, get FoldShare of theirs.
	BulkShare, FoldShare float64
	// A run costs StartWork, and ColumnWork for each value of each draw, besides its updates.
	StartWork, ColumnWork float64
	// A parameter with WideDeviation on a log or logit scale has tails that no window measures.
	// The kernels that reach those get about TailShare of the whole work.
	WideDeviation, TailShare float64
	// Below this share of effective draws there is a warning.
	LeastEffective float64
	// An iteration is capped at IterationWork, or IterationSweeps if that is more.
	// With gradients it is capped at IterationGradients, which is about half of what Stan allows.
	IterationWork, IterationSweeps, IterationGradients float64
}

// Default is the schedule of every run.
var Default = Schedule{
	FirstSweeps: 8, WindowSweeps: 24, WindowEllipses: 500, LeastShare: 0.04,
	MostWork: 1.5e9, FewestSweeps: 1000, MostSweeps: 3e5, TrivialWork: 1e7,
	TrustedDraws: 60, AmpleDraws: 160,
	SettledGain: 0.1, SettledGainEach: 0.01, SettledSpeedup: 1.3,
	LaplaceAfter:  0.5,
	MostForSlices: 20, FewestForHierarchy: 4, SlowWork: 2e7, SlowEvals: 60,
	FirstTrajectories: 30, MostTrajectories: 1200, ScoredDraws: 64, SettledDivergence: 0.25, HarmlessDivergence: 1, MostConditionalFits: 3, MostForEllipses: 1, FewestForShares: 12, FitsForCollapse: 15,
	BulkShare: 0.5, FoldShare: 0.3, LeastEffective: 0.25, StartWork: 5e6, ColumnWork: 100, WideDeviation: 0.5, TailShare: 0.3,
	IterationWork: 5e5, IterationSweeps: 10, IterationGradients: 300,
}

// Package tuning learns from what transitions report: the width w(u) for each
// slice level, and a map of the target. It never steps a chain.
package tuning

import (
	"math"
	"slices"

	"slicer/internal/cost"
	"slicer/internal/sampler"
)

// Rule is a way to choose widths.
type Rule int

const (
	None       Rule = iota // the first width, always
	Constant               // the gradient rule with one bin for all levels
	OneShot                // the paper's closed forms
	Gradient               // the paper's convex surrogates
	Calibrated             // the exact cost, with λ inferred from its bounds
)

// String gives the rule's name on the command line.
func (r Rule) String() string {
	return [...]string{"none", "constant", "oneshot", "gradient", "calibrated"}[r]
}

const (
	thinningExponent = 0.95 // the paper's η
	binExponent      = 0.51 // the paper's β

	// Tuned widths stay where a window and a few doublings of it are ordinary floats.
	smallestWidth = 1e-305
	largestWidth  = 1e305
)

// A record is what one update showed of its slice.
type record struct {
	level      float64
	sliceWidth float64 // the paper's estimate of λ
	bracket    bracket // how far λ may be from that
}

// A Tuner is the paper's TunedSliceSampling for one direction, or one family of
// random directions: it retunes whenever the number of updates reaches a power
// of two, from the last half of them.
type Tuner struct {
	// MaxRecords bounds memory: past it, only every second, fourth, ... update
	// is recorded. 0 is no limit.
	MaxRecords int

	rule    Rule
	scheme  cost.Scheme
	widths  widths
	updates int
	stride  int
	records []record
	thinned []record
	scratch []float64

	calibrator calibrator
}

// New gives a tuner that starts from one width at all levels.
func New(rule Rule, method sampler.Method, firstWidth float64) *Tuner {
	scheme := cost.Lazy
	switch method {
	case sampler.StepOut:
		scheme = cost.Step
	case sampler.Neal, sampler.Cached:
		scheme = cost.Cache
	}
	return &Tuner{rule: rule, scheme: scheme, stride: 1, widths: widths{values: []float64{firstWidth}}}
}

// Width is w(u) at the level log u.
func (t *Tuner) Width(level float64) float64 { return t.widths.at(level) }

// Bins lists w(u) from the lowest level up.
func (t *Tuner) Bins() []Bin { return t.widths.bins() }

// Observe takes the outcome of an update by a kernel that tracks bounds.
func (t *Tuner) Observe(level float64, move *sampler.Move) {
	if t.rule == None {
		return
	}
	t.updates++
	if t.updates%t.stride == 0 {
		t.records = append(t.records, record{level, clampWidth(move.Bounds.SliceWidth()), bracketOf(move.Bounds)})
	}
	if t.updates&(t.updates-1) == 0 {
		t.Retune()
	}
	if t.MaxRecords > 0 && len(t.records) > t.MaxRecords {
		t.halveRecords()
	}
}

func (t *Tuner) halveRecords() {
	kept := t.records[:0]
	for i := 1; i < len(t.records); i += 2 {
		kept = append(kept, t.records[i])
	}
	t.records, t.stride = kept, 2*t.stride
}

// Retune fits w(u) to the last half of the updates, and forgets the rest: a
// chain that came in from far out will not see those levels again.
func (t *Tuner) Retune() {
	lastHalf := min(((t.updates+1)/2+t.stride-1)/t.stride, len(t.records))
	if lastHalf == 0 {
		return
	}
	t.records = slices.Delete(t.records, 0, len(t.records)-lastHalf)

	sample := t.thin()
	binSize := len(sample)
	if t.rule != Constant {
		binSize = int(math.Pow(float64(len(sample)), binExponent))
		slices.SortFunc(sample, byLevel)
	}
	w := &t.widths
	w.tops, w.values = w.tops[:0], w.values[:0]
	// The remainder joins the last bin, so that no width rests on a record or two.
	for len(sample) >= 2*binSize {
		w.tops = append(w.tops, sample[binSize-1].level)
		w.values = append(w.values, t.bestWidth(sample[:binSize]))
		sample = sample[binSize:]
	}
	w.values = append(w.values, t.bestWidth(sample))
	w.index()
}

// byLevel is cmp.Compare without its tests for NaN, which a level never is.
func byLevel(a, b record) int {
	switch {
	case a.level < b.level:
		return -1
	case a.level > b.level:
		return 1
	}
	return 0
}

// thin takes the paper's evenly spaced subsequence of length τ.
func (t *Tuner) thin() []record {
	count := len(t.records)
	length := min(int(math.Ceil(math.Pow(float64(count), thinningExponent))), count)
	t.thinned = slices.Grow(t.thinned[:0], length)
	for i := range length {
		t.thinned = append(t.thinned, t.records[(i+1)*count/length-1])
	}
	return t.thinned
}

func (t *Tuner) bestWidth(bin []record) float64 {
	t.scratch = t.scratch[:0]
	for _, r := range bin {
		t.scratch = append(t.scratch, r.sliceWidth)
	}
	if t.rule == OneShot {
		return clampWidth(cost.OneShotWidth(t.scheme, t.scratch))
	}
	width := cost.GradientWidth(t.scheme, t.scratch)
	if t.rule == Calibrated {
		width = t.calibrator.width(t.scheme, bin, width)
	}
	return clampWidth(width)
}

func clampWidth(width float64) float64 { return min(max(width, smallestWidth), largestWidth) }

package chain

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"slicer/internal/exact"
	"slicer/internal/sampler"
	"slicer/internal/tuning/geometry"
)

// The target has slices in two pieces along x, and y's location and scale depend on x.
const splitFormula = "(0<x<2 || 2.5<x<3 ? 1 : 0) * exp(-((y-x)/(0.3+0.3*x))^2/2) / (0.3+0.3*x)"

var splitMargin = exact.Pieces{{Low: 0, High: 2, Height: 1}, {Low: 2.5, High: 3, Height: 1}}

func splitSpread(x float64) float64 { return 0.3 + 0.3*x }

func newSplitChain(t *testing.T, method string) *Chain {
	t.Helper()
	c, err := New(context.Background(), build(t, pdf(splitFormula)), defaults(method, 1), 1)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	c.liner.setTuning(false)
	return c
}

// disturbance steps each of many exact draws a few times, and gives the worst of
// three Kolmogorov–Smirnov scores. Each exceeds exact.Limit by chance with probability 1e-6.
func disturbance(t *testing.T, w *walker, step func()) float64 {
	t.Helper()
	const draws, steps = 10000, 4
	var xs, residuals, mixtures []float64
	moved := 0
	for range draws {
		x := splitMargin.Quantile(w.rng.Float64())
		start := []float64{x, x + splitSpread(x)*w.rng.NormFloat64()}
		w.moveTo(start, w.at(start))
		for range steps {
			step()
		}
		if !slices.Equal(w.z, start) {
			moved++
		}
		if fresh := w.at(w.z); !(math.Abs(w.logp-fresh) < 1e-9) {
			t.Fatalf("the walker holds log density %g at %v, where it is %g", w.logp, w.z, fresh)
		}
		residual := (w.z[1] - w.z[0]) / splitSpread(w.z[0])
		xs, residuals = append(xs, w.z[0]), append(residuals, residual)
		// This is normal only if the two are independent.
		mixtures = append(mixtures, (residual+distuv.UnitNormal.Quantile(splitMargin.CDF(w.z[0])))/math.Sqrt2)
	}
	if moved < draws*9/10 {
		t.Errorf("only %d of %d points moved", moved, draws)
	}
	return max(exact.Score(xs, splitMargin.CDF), exact.Score(residuals, distuv.UnitNormal.CDF), exact.Score(mixtures, distuv.UnitNormal.CDF))
}

// foreignShape is fitted to quite another target: a skewed driver, and a curved funnel.
func foreignShape(t *testing.T) geometry.Shape {
	t.Helper()
	rng := sampler.NewRand(1, 1)
	sample := geometry.Sample{Draws: make([][]float64, 2), Bends: true, Candidates: []int{0}}
	for range 4000 {
		gap, noise := rng.ExpFloat64(), rng.NormFloat64()
		x := 1 + math.Log(gap)
		logScale := -x / 2
		sample.Draws[0] = append(sample.Draws[0], x)
		sample.Draws[1] = append(sample.Draws[1], 2-x*x/4+math.Exp(logScale)*noise)
		sample.LogPs = append(sample.LogPs, math.Log(gap)-gap-noise*noise/2-logScale)
	}
	shape, _ := geometry.Shape{Affine: geometry.Diagonal([]float64{0, 0}, []float64{1, 1}), Dof: 5}.Refit(sample)
	if shape.Warp == nil || shape.Margins == nil {
		t.Fatalf("the foreign shape lacks a bend: %+v", shape)
	}
	shape.Misfit = 1 // so that rays are frequent
	return shape
}

// crossedShape is a normal whose correlation has the wrong sign.
func crossedShape(t *testing.T) geometry.Shape {
	t.Helper()
	affine, ok := geometry.Laplace(func(z []float64) float64 {
		return -(z[0]+z[1]-1)*(z[0]+z[1]-1)*2 - z[0]*z[0]/8
	}, geometry.Diagonal([]float64{0, 0}, []float64{1, 1}), 10)
	if !ok || !affine.Dense() {
		t.Fatal("no dense fit")
	}
	return geometry.Shape{Affine: affine, Dof: 30}
}

func arcStepper(f *frame, arc sampler.Arc) func() {
	e := newElliptical(f)
	e.ellipse.Arc = arc
	return e.step
}

func TestKernelsInAFrameAreInvariantUnderAnyFit(t *testing.T) {
	for name, shape := range map[string]geometry.Shape{
		"fair":       {Affine: geometry.Diagonal([]float64{1.4, 1.4}, []float64{0.9, 1.2}), Dof: 5},
		"too narrow": {Affine: geometry.Diagonal([]float64{-1, 4}, []float64{0.3, 0.5}), Dof: 30},
		"too wide":   {Affine: geometry.Diagonal([]float64{9, 0}, []float64{30, 5}), Dof: 2},
		"crossed":    crossedShape(t),
		"foreign":    foreignShape(t),
	} {
		for kernel, stepper := range map[string]func(*frame, *liner) func(){
			"elliptical": func(f *frame, _ *liner) func() { return newElliptical(f).step },
			"close arc":  func(f *frame, _ *liner) func() { return arcStepper(f, closeArc) },
			"loose arc":  func(f *frame, _ *liner) func() { return arcStepper(f, looseArc) },
			"radial":     func(f *frame, l *liner) func() { return newPolar(f, l).stretch },
			"whitened":   func(f *frame, l *liner) func() { return newWhitened(f, l, 1).step },
			"mixed": func(f *frame, l *liner) func() {
				return (&mixer{
					walker: f.walker, rounds: 1.5, rates: [kernelCount]float64{1, 0.3, 0.4},
					kernels: [kernelCount]mover{newPolar(f, l), newWhitened(f, l, 2), newGibbs(l, f.indices, func(int) float64 { return 1 })},
				}).step
			},
		} {
			t.Run(kernel+", "+name, func(t *testing.T) {
				c := newSplitChain(t, "auto")
				if score := disturbance(t, c.walker, stepper(newFrame(c.walker, []int{0, 1}, shape), c.liner)); score > exact.Limit {
					t.Errorf("score %.2f", score)
				}
			})
		}
	}
}

func TestLineKernelsAreInvariantInEachDirection(t *testing.T) {
	for _, method := range names(lineMethods) {
		for direction, kernel := range map[string]func(*liner) mover{
			directionGibbs:     func(l *liner) mover { return newGibbs(l, []int{0, 1}, func(int) float64 { return 1 }) },
			directionHitAndRun: func(l *liner) mover { return newHitAndRun(l, 1) },
		} {
			t.Run(fmt.Sprint(method, " ", direction), func(t *testing.T) {
				c := newSplitChain(t, method)
				if score := disturbance(t, c.walker, kernel(c.liner).step); score > exact.Limit {
					t.Errorf("score %.2f", score)
				}
			})
		}
	}
}

// wrongProfile has its mass in the wrong places, and leaves out a little of the support.
var wrongProfile = profile{{0.1, 2}, {0.5, -1}, {1.7, -3}, {2.2, 0}, {2.8, 1}, {5, -2}}

func TestWideUpdatesAreInvariantUnderAWrongProfile(t *testing.T) {
	w := newSplitChain(t, "auto").walker
	if score := disturbance(t, w, newWide(w, 0, wrongProfile).step); score > exact.Limit {
		t.Errorf("score %.2f", score)
	}
}

// wrongAtlas has its islands in the wrong places, with the wrong sizes and shares.
func wrongAtlas(t *testing.T) []island {
	return []island{
		{Affine: crossedShape(t).Affine, share: 0.1},
		{Affine: geometry.Diagonal([]float64{2.9, 2}, []float64{0.2, 1}), share: 0.3},
		{Affine: geometry.Diagonal([]float64{1, 1}, []float64{0.8, 0.9}), share: 0.6},
	}
}

func TestHopsAreInvariantOnlyWithTheHeightsOfTheirMixture(t *testing.T) {
	w := newSplitChain(t, "auto").walker
	h := newHop(w, wrongAtlas(t))
	several := func() {
		for range 4 {
			h.step()
		}
	}
	if score := disturbance(t, w, several); score > exact.Limit {
		t.Errorf("score %.2f", score)
	}
	clear(h.logHeights)
	if score := disturbance(t, w, several); score <= exact.Limit {
		t.Errorf("with equal heights, score %.2f passes", score)
	}
}

// neckDisturbance is disturbance for a funnel, in which v is the log scale of three coordinates.
func neckDisturbance(t *testing.T, stepper func(*neck) func()) float64 {
	c := open(t, t.Context(), logpdf("-v^2/2 + sum(normal_lpdf(x, 1, exp(v)))", "v", "x[3]"), defaults("auto", 1))
	c.liner.setTuning(false)
	w := c.walker
	step := stepper(newNeck(c.liner, 0, []int{1, 2, 3}, 0.7)) // the true slope is 1
	var series [3][]float64
	for range 10000 {
		start := []float64{w.rng.NormFloat64()}
		for range 3 {
			start = append(start, 1+math.Exp(start[0])*w.rng.NormFloat64())
		}
		w.moveTo(start, w.at(start))
		for range 4 {
			step()
		}
		if w.z[0] == start[0] {
			t.Fatal("the driver stayed put")
		}
		for i, value := range []float64{w.z[0], (w.z[1] - 1) / math.Exp(w.z[0]), (w.z[2] - w.z[3]) / math.Exp(w.z[0]) / math.Sqrt2} {
			series[i] = append(series[i], value)
		}
	}
	worst := 0.0
	for _, values := range series {
		worst = max(worst, exact.Score(values, distuv.UnitNormal.CDF))
	}
	return worst
}

func TestGroupMovesAreInvariantOnlyWithTheirJacobian(t *testing.T) {
	if score := neckDisturbance(t, func(n *neck) func() { return n.step }); score > exact.Limit {
		t.Errorf("score %.2f", score)
	}
	broken := func(n *neck) func() {
		line := sampler.LineFunc(func(offset float64) float64 { return n.LogDensity(offset) - n.place(offset) })
		return func() {
			n.scaling, n.mean = true, (n.z[1]+n.z[2]+n.z[3])/3
			move := n.update(line, &n.lines[0], n.logp, 0)
			n.moveTo(n.point, move.LogP)
		}
	}
	if score := neckDisturbance(t, broken); score <= exact.Limit {
		t.Errorf("without the Jacobian, score %.2f passes", score)
	}
}

// withoutJacobian is a frame that forgets that its bends change volumes.
type withoutJacobian struct{ *frame }

func (f withoutJacobian) LogDensity(a, b float64) float64 {
	return f.frame.LogDensity(a, b) - f.trialJacobian
}

func TestTheScoreCatchesBrokenKernels(t *testing.T) {
	for name, stepper := range map[string]func(*frame, *liner) func(){
		"an ellipse without the Jacobian of the bends": func(f *frame, _ *liner) func() {
			e := newElliptical(f)
			e.ellipse.Dof = f.shape.Dof
			return func() {
				f.sync()
				e.ellipse.Aim(f.rng, f.u, e.v)
				f.shape.Stretch(f.heading, e.v)
				_, _, move := e.ellipse.Update(withoutJacobian{f}, f.rng, f.logp)
				f.moveTo(f.point, move.LogP)
			}
		},
		"a ray without the volume of its shell": func(f *frame, l *liner) func() {
			ray := l.newDirection(directionRadial, 1)
			line := sampler.LineFunc(func(offset float64) float64 { return f.LogDensity(1+offset, 0) })
			return func() {
				f.sync()
				move := l.update(line, &ray, f.logp+f.logJacobian, 0)
				f.place(1+move.Offset, 0)
				f.moveTo(f.point, move.LogP-f.trialJacobian)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newSplitChain(t, "auto")
			if score := disturbance(t, c.walker, stepper(newFrame(c.walker, []int{0, 1}, foreignShape(t)), c.liner)); score <= exact.Limit {
				t.Errorf("score %.2f passes", score)
			}
		})
	}
}

package sampler

import (
	"fmt"
	"math"
	"testing"

	"slicer/internal/exact"
)

var piecewiseTargets = map[string]exact.Pieces{
	"two":    {{Low: 0, High: 2, Height: 1}, {Low: 2.5, High: 3, Height: 1}},
	"uneven": {{Low: 0, High: 0.25, Height: 1}, {Low: 1, High: 2, Height: 1}},
	"stairs": {
		{Low: -3, High: -2.8, Height: 5}, {Low: -2.8, High: -1, Height: 0.3},
		{Low: -0.5, High: 0.4, Height: 2}, {Low: 0.5, High: 0.6, Height: 9},
	},
}

// shifted is a density seen from the point x.
type shifted struct {
	logDensity func(float64) float64
	x          float64
	calls      int64
}

func (s *shifted) LogDensity(offset float64) float64 {
	s.calls++
	return s.logDensity(s.x + offset)
}

type updater func(line Line, rng *Rand, slice Slice, width float64) *Move

// invarianceScore steps 20,000 exact draws five times each. The width varies
// with the level, as a tuned one does.
func invarianceScore(t *testing.T, update updater, target exact.Pieces, width float64) float64 {
	t.Helper()
	rng := NewRand(1, 1)
	line := &shifted{logDensity: target.LogDensity}
	draws := make([]float64, 20000)
	for i := range draws {
		start := target.Quantile(rng.Float64())
		line.x = start
		for range 5 {
			slice := rng.Slice(target.LogDensity(line.x))
			line.x += update(line, rng, slice, width*(1+0.3*math.Sin(slice.Level()))).Offset
		}
		if line.x == start {
			t.Fatalf("the point %v did not move", start)
		}
		draws[i] = line.x
	}
	return exact.Score(draws, target.CDF)
}

// 54 comparisons, so a false alarm has probability 5.4e-5.
func TestKernelsLeaveTargetsInvariant(t *testing.T) {
	kernels := map[string]*Kernel{"step capped": {Method: StepOut, MaxSteps: 3}}
	for _, method := range []Method{StepOut, Neal, Cached, Lazy, ShrinkOnly} {
		kernels[method.String()] = &Kernel{Method: method}
	}
	for kernelName, kernel := range kernels {
		for targetName, target := range piecewiseTargets {
			for _, width := range []float64{0.3, 1, 2.5} {
				t.Run(fmt.Sprint(kernelName, "/", targetName, "/", width), func(t *testing.T) {
					if score := invarianceScore(t, kernel.Update, target, width); score > exact.Limit {
						t.Errorf("score %.2f exceeds %.2f", score, exact.Limit)
					}
				})
			}
		}
	}
}

func TestBrokenKernelsFailInvariance(t *testing.T) {
	k := &Kernel{Method: Lazy}
	broken := map[string]updater{
		"no acceptance test": func(line Line, rng *Rand, slice Slice, width float64) *Move {
			k.begin(line, slice)
			shift := rng.Float64()
			k.ends[leftEnd], k.ends[rightEnd] = edge{offset: -shift * width}, edge{offset: (1 - shift) * width}
			k.double(rng, width)
			k.doublings = k.doublings[:0]
			k.shrink(rng)
			return &k.move
		},
		"misplaced window": func(line Line, rng *Rand, slice Slice, width float64) *Move {
			k.begin(line, slice)
			k.ends[leftEnd], k.ends[rightEnd] = edge{offset: -0.2 * width}, edge{offset: 0.8 * width}
			k.stepOut(rng, width)
			k.shrink(rng)
			return &k.move
		},
	}
	for name, update := range broken {
		if score := invarianceScore(t, update, piecewiseTargets["two"], 1); score <= exact.Limit {
			t.Errorf("%s: score %.2f passes", name, score)
		}
	}
}

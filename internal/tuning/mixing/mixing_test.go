package mixing

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// autoregress records rounds in which one coordinate has the given
// autocorrelation time, and the others are drawn afresh.
func autoregress(w *Window, d, slow int, time float64, rounds int) {
	rng, z, rho := rand.New(rand.NewPCG(1, 2)), make([]float64, d), (time-1)/(time+1)
	for range rounds {
		wanted := w.WantsJump(0)
		if wanted {
			w.Jump(0, z, 0)
		}
		held := z[slow]
		for i := range z {
			z[i] = rng.NormFloat64()
		}
		z[slow] = rho*held + math.Sqrt(1-rho*rho)*z[slow]
		if wanted {
			w.Jump(0, z, 0)
		}
		w.Round(z, 0)
	}
}

// The estimates have a standard error of at most 15%, so a factor of 2 is over four of them.
func TestAWindowFindsTheSlowestCoordinateAndItsTime(t *testing.T) {
	for _, c := range []struct {
		d, slow, rounds int
		time            float64
	}{{3, 1, 4000, 10}, {3, 2, 100000, 200}, {2000, 1234, 4000, 10}} {
		w := NewWindow(c.d, 1, []int{c.slow})
		autoregress(w, c.d, c.slow, c.time, c.rounds)
		m := w.Measure([]int{0, c.slow})
		if m.Slowest != c.slow || m.BulkTime < c.time/2 || m.BulkTime > 2*c.time {
			t.Errorf("%+v: coordinate %d has time %.1f", c, m.Slowest, m.BulkTime)
		}
		// Scalars come first among the monitors.
		if slow, fast := m.Gains[0][0], m.Gains[0][1]; fast < 0.5 || slow*c.time < 0.5 || slow*c.time > 2.5 {
			t.Errorf("%+v: gains %v", c, m.Gains[0])
		}
	}
}

func TestWorkGoesWhereTheSlowestMonitorGains(t *testing.T) {
	// Each of the first two kernels moves one monitor. The third moves both, but is dear.
	m := Measure{Gains: [][]float64{{1, 0}, {0, 1}, {1, 1}}}
	for _, c := range []struct{ floors, work, want []float64 }{
		{[]float64{0.1, 0.1, 0.1}, []float64{1, 1, 10}, []float64{0.45, 0.45, 0.1}},
		{[]float64{0.1, 0.1, 0.1}, []float64{1, 1, 1}, []float64{0.1, 0.1, 0.8}},
		{[]float64{0.1, 0.1, 0}, []float64{1, 1, 1}, []float64{0.5, 0.5, 0}},
	} {
		if got := m.BestShares(c.floors, c.work); !floats.EqualApprox(got, c.want, 0.04) {
			t.Errorf("%+v: shares %v", c, got)
		}
	}
}

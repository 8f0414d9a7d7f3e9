package sampler

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"slicer/internal/exact"
)

var (
	unitInterval = exact.Pieces{{Low: 0, High: 1, Height: 1}}
	allMethods   = []Method{StepOut, Neal, Cached, Lazy, ShrinkOnly}
)

func normal(x float64) float64 { return -x * x / 2 }

// walk runs a chain at a fixed width and shows each move to visit.
func walk(k *Kernel, line *shifted, width float64, updates int, visit func(from float64, m *Move)) {
	rng := NewRand(2, 1)
	logp := line.logDensity(line.x)
	for range updates {
		move := k.Update(line, rng, rng.Slice(logp), width)
		visit(line.x, move)
		line.x, logp = line.x+move.Offset, move.LogP
	}
}

// One per cent of the total is over seven standard errors of any phase here,
// so a false alarm has probability below 1e-9.
func TestCostsMatchTheReference(t *testing.T) {
	file, err := os.Open("../cost/testdata/simulated.csv")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	methods := map[string]Method{"step": StepOut, "cache": Cached, "lazy": Lazy}
	const updates = 200000
	for _, row := range rows[1:] {
		var want [5]float64 // ratio, find, shrink, accept, total
		for i := range want {
			if want[i], err = strconv.ParseFloat(row[i+1], 64); err != nil {
				t.Fatal(err)
			}
		}
		var sum Counts
		line := &shifted{logDensity: unitInterval.LogDensity, x: 0.5}
		walk(&Kernel{Method: methods[row[0]]}, line, want[0], updates, func(_ float64, m *Move) { sum.Add(m.Counts) })
		for i, count := range []int64{sum.Find, sum.Shrink, sum.Accept} {
			if got := float64(count) / updates; math.Abs(got-want[i+1]) > 0.01*want[4] {
				t.Errorf("%s at %v: %s costs %.3f, want %.3f", row[0], want[0], rows[0][i+2], got, want[i+1])
			}
		}
	}
}

func TestDoublingMethodsDifferOnlyInCount(t *testing.T) {
	for _, width := range []float64{1e-25, 0.01, 0.4, 3} {
		var moves [3][]Move
		var totals [3]int64
		for i, method := range []Method{Neal, Cached, Lazy} {
			line := &shifted{logDensity: piecewiseTargets["stairs"].LogDensity}
			walk(&Kernel{Method: method}, line, width, 3000, func(_ float64, m *Move) { moves[i] = append(moves[i], *m) })
			totals[i] = line.calls
		}
		for j, neal := range moves[0] {
			if neal.Offset != moves[1][j].Offset || neal.Offset != moves[2][j].Offset {
				t.Fatalf("width %v, update %d: %v, %v, %v", width, j, neal, moves[1][j], moves[2][j])
			}
		}
		if totals[0] <= totals[1] || totals[1] <= totals[2] {
			t.Errorf("width %v: neal, cache and lazy cost %v", width, totals)
		}
	}
}

func TestCountsEqualCalls(t *testing.T) {
	for _, method := range allMethods {
		line := &shifted{logDensity: piecewiseTargets["stairs"].LogDensity}
		var sum Counts
		walk(&Kernel{Method: method, MaxSteps: 8}, line, 0.1, 5000, func(_ float64, m *Move) { sum.Add(m.Counts) })
		if sum.Total() != line.calls {
			t.Errorf("%v counted %d of %d calls", method, sum.Total(), line.calls)
		}
	}
}

func TestBoundsBracketTheSlice(t *testing.T) {
	for _, method := range []Method{StepOut, Neal, Cached, Lazy} {
		line := &shifted{logDensity: unitInterval.LogDensity, x: 0.5}
		walk(&Kernel{Method: method, TrackBounds: true}, line, 0.3, 5000, func(x float64, m *Move) {
			b := m.Bounds
			if x+b.OuterLeft > 0 || x+b.InnerLeft < 0 || x+b.InnerRight > 1 || x+b.OuterRight < 1 ||
				m.Offset < b.InnerLeft || m.Offset > b.InnerRight {
				t.Fatalf("%v from %v: %+v", method, x, *m)
			}
		})
	}
}

func TestUpdatesDoNotAllocate(t *testing.T) {
	for _, method := range allMethods {
		k, rng, line := &Kernel{Method: method, TrackBounds: true}, NewRand(3, 1), &shifted{logDensity: normal}
		allocations := testing.AllocsPerRun(2000, func() { k.Update(line, rng, rng.Slice(0), 0.2) })
		if allocations > 0 {
			t.Errorf("%v allocates %v times an update", method, allocations)
		}
	}
}

func TestFlatLineEndsCappedAndFinite(t *testing.T) {
	for _, method := range []Method{StepOut, Neal, Cached, Lazy} {
		for _, width := range []float64{1e-300, 1, 1e306} {
			k, rng := &Kernel{Method: method, MaxSteps: 100, TrackBounds: true}, NewRand(4, 1)
			move := k.Update(LineFunc(func(float64) float64 { return 0 }), rng, rng.Slice(0), width)
			if !move.Capped || math.IsInf(move.Bounds.SliceWidth(), 0) || math.IsNaN(move.Offset) {
				t.Errorf("%v at %v: %+v", method, width, *move)
			}
		}
	}
}

func TestShrinkageEndsWhenNothingIsAcceptable(t *testing.T) {
	for _, elsewhere := range []float64{math.Inf(-1), math.Inf(1), math.NaN()} {
		for _, method := range allMethods {
			k, rng := &Kernel{Method: method}, NewRand(5, 1)
			move := k.Update(LineFunc(func(float64) float64 { return elsewhere }), rng, rng.Slice(-3), 1)
			if move.Offset != 0 || move.LogP != -3 {
				t.Errorf("%v among %v: %+v", method, elsewhere, *move)
			}
		}
	}
}

// A false alarm has probability 3e-6.
func TestGammaDraws(t *testing.T) {
	rng := NewRand(6, 1)
	draws := make([]float64, 50000)
	for _, shape := range []float64{1, 3.5, 500} {
		for i := range draws {
			draws[i] = rng.Gamma(shape)
		}
		if score := exact.Score(draws, distuv.Gamma{Alpha: shape, Beta: 1}.CDF); score > exact.Limit {
			t.Errorf("shape %v: score %.2f", shape, score)
		}
	}
}

func BenchmarkUpdate(b *testing.B) {
	for _, method := range allMethods {
		b.Run(method.String(), func(b *testing.B) {
			walk(&Kernel{Method: method}, &shifted{logDensity: normal}, 6, b.N, func(float64, *Move) {})
		})
	}
}

package kernel

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"slicer/internal/exact"
	"slicer/internal/sampler"
	"slicer/internal/tuning"
	"slicer/internal/tuning/geometry"
)

// The test target has a log scale v, three normals with that scale, and two
// integers. The supports of v and the integers have gaps, so the slices of every
// kernel are in pieces, which is where faults show.
var (
	scalePieces   = exact.Pieces{{Low: -1, High: 0, Height: 1}, {Low: 0.5, High: 1, Height: 2}}
	integerPieces = exact.Pieces{{Low: 0, High: 1, Height: 1}, {Low: 1, High: 2, Height: 3}, {Low: 3, High: 4, Height: 2}}

	testReals, testIntegers = []int{0, 1, 2, 3}, []int{4, 5}
)

type testDensity struct{ base []float64 }

func (d *testDensity) LogDensity(z []float64) float64 {
	logp := scalePieces.LogDensity(z[0]) + integerPieces.LogDensity(z[4]) + integerPieces.LogDensity(z[5])
	if math.IsInf(logp, -1) {
		return logp
	}
	for _, x := range z[1:4] {
		e := (x - 1) * math.Exp(-z[0])
		logp -= e*e/2 + z[0]
	}
	return logp
}

// Gradient takes no account of the jumps, which makes a kernel that uses it slow but no less exact.
func (d *testDensity) Gradient(z, gradient []float64) float64 {
	clear(gradient)
	for i := 1; i < 4; i++ {
		e := (z[i] - 1) * math.Exp(-z[0])
		gradient[0], gradient[i] = gradient[0]+e*e-1, -e*math.Exp(-z[0])
	}
	return d.LogDensity(z)
}

func (d *testDensity) GradientWork() float64 { return 2 }

func (d *testDensity) Anchor(z []float64) { d.base = append(d.base[:0], z...) }

func (d *testDensity) Probe(i int, z float64) float64 {
	held := d.base[i]
	d.base[i] = z
	logp := d.LogDensity(d.base)
	d.base[i] = held
	return logp
}

func (d *testDensity) Commit(i int, z, logp float64) float64 {
	d.base[i] = z
	return logp
}

func (d *testDensity) RoundingError([]float64) float64 { return 0 }

func (d *testDensity) Err() error                 { return nil }
func (d *testDensity) Work() float64              { return 1 }
func (d *testDensity) CoordinateWork(int) float64 { return 1 }

// moveToExactDraw puts the state at an independent draw of the test target.
func moveToExactDraw(s *State) {
	rng := s.Rand
	z := []float64{scalePieces.Quantile(rng.Float64()), 0, 0, 0, integerPieces.Quantile(rng.Float64()), integerPieces.Quantile(rng.Float64())}
	for i := 1; i < 4; i++ {
		z[i] = 1 + math.Exp(z[0])*rng.NormFloat64()
	}
	s.MoveTo(z, s.At(z))
}

// normalScores are standard normal at an exact draw. The sums also test independence.
func normalScores(z []float64) []float64 {
	score := func(p exact.Pieces, x float64) float64 { return distuv.UnitNormal.Quantile(p.CDF(x)) }
	v, a, b := score(scalePieces, z[0]), score(integerPieces, z[4]), score(integerPieces, z[5])
	e := func(i int) float64 { return (z[i] - 1) * math.Exp(-z[0]) }
	return []float64{v, e(1), (e(2) - e(3)) / math.Sqrt2, (v + e(1) + e(2) + e(3)) / 2, a, (a + b) / math.Sqrt2}
}

// newTestSetup gives every kernel something to do, and all of it is wrong for the target.
func newTestSetup(t *testing.T, method sampler.Method, m geometry.Map) *Setup {
	density := &testDensity{}
	s := NewState(t.Context(), density, 6, sampler.NewRand(1, 1))
	t.Cleanup(s.Release)
	moveToExactDraw(s)
	component := func(centre, scale, share float64) Component {
		return Component{geometry.Diagonal([]float64{centre, 1, 1, 1, 2, 2}, []float64{0.5, scale, scale, scale, 1.2, 1.2}), share}
	}
	return &Setup{
		State: s, Lines: NewLines(s, method, tuning.Gradient), Prices: density,
		Names: []string{"v", "x", "y", "z", "a", "b"}, Reals: testReals, Integers: testIntegers,
		FirstWidths: slices.Repeat([]float64{1}, 6), Transport: NewTransport(s, testReals, m),
		UseGradients: true, Focus: []int{0},
		Collapse: &Collapse{
			Effects: conditionalMap(t).Conditional.Refitted(foreignFunnel), FitWork: 1,
			Parents: geometry.Map{Affine: geometry.Diagonal([]float64{0.2}, []float64{0.8}), Dof: 5},
		},
		Groups:     []Group{{Scale: 0, Members: []int{1, 2, 3}, Slope: 0.7}},
		Profiles:   []Profile{{Index: 0, Edges: []float64{-0.9, -0.7, 0.2, 0.6, 3}, Shares: []float64{0.4, 0.1, 0.3, 0.2}}},
		Components: []Component{component(-0.3, 0.6, 0.2), component(0.6, 2, 0.8)},
	}
}

// freezeSharply ends tuning with a w(u) that falls from far above the gaps to
// far below them, within two nats of each direction's median level. One width
// for all levels would hide a kernel whose level depends on the current point.
func freezeSharply(s *Setup, k Kernel, step func()) {
	for range 2000 {
		moveToExactDraw(s.State)
		step()
	}
	for _, d := range k.Directions() {
		bins := d.Tuner.Bins()
		median := bins[len(bins)/2].Low
		*d.Tuner = *tuning.New(tuning.Gradient, sampler.Lazy, 1)
		for i := range 1 << 12 {
			above := float64(i%97)/8 - 6
			half := min(max(math.Exp(-3*above), 0.02), 8) / 10
			d.Tuner.Observe(median+above, &sampler.Move{Bounds: sampler.Bounds{OuterLeft: -half, InnerLeft: -half, InnerRight: half, OuterRight: half}})
		}
	}
	s.Lines.setTuning(false)
	s.fixedSteps = true
}

// disturbance steps each of many exact draws, and gives the worst of six
// Kolmogorov–Smirnov scores. Each exceeds exact.Limit by chance with probability 1e-6.
func disturbance(t *testing.T, s *State, k Kernel, step func()) float64 {
	t.Helper()
	const draws = 10000
	updates := 6.0
	if priced, ok := k.(Priced); len(k.Directions()) == 0 && (!ok || priced.Evals() < 4) {
		updates = 20 // most Metropolis proposals are refused on this target
	}
	steps := int(math.Ceil(updates / k.Usage().Updates))
	series, moved := make([][]float64, 6), 0
	for range draws {
		moveToExactDraw(s)
		start := slices.Clone(s.Z)
		for range steps {
			step()
		}
		if !slices.Equal(s.Z, start) {
			moved++
		}
		if fresh := s.At(s.Z); !(math.Abs(s.LogP-fresh) < 1e-9) {
			t.Fatalf("the state holds log density %g at %v, where it is %g (%v)", s.LogP, s.Z, fresh, s.Err())
		}
		for i, score := range normalScores(s.Z) {
			series[i] = append(series[i], score)
		}
	}
	if moved < draws/2 {
		t.Errorf("only %d of %d points moved", moved, draws)
	}
	worst := 0.0
	for _, scores := range series {
		worst = max(worst, exact.Score(scores, distuv.UnitNormal.CDF))
	}
	return worst
}

// fairMap is roughly right. Its centre is on one side of the gap, so that rays cross it.
func fairMap() geometry.Map {
	return geometry.Map{Affine: geometry.Diagonal([]float64{-0.9, 1, 1, 1}, []float64{0.7, 1.2, 1.2, 1.2}), Dof: 5, WeightVariance: 1}
}

// crossedMap has a strong correlation that the target lacks.
func crossedMap(t *testing.T) geometry.Map {
	affine, ok := geometry.Laplace(func(z []float64) float64 {
		return -(z[0]+z[1]-1)*(z[0]+z[1]-1)*2 - z[0]*z[0]/8 - z[2]*z[2] - (z[3]-z[2])*(z[3]-z[2])/9
	}, fairMap().Affine, 10)
	if !ok || !affine.Dense() {
		t.Fatal("no dense fit")
	}
	return geometry.Map{Affine: affine, Dof: 30, WeightVariance: 2}
}

// foreignMap is fitted to quite another target: a curved funnel with a skewed parent.
func foreignMap(t *testing.T) geometry.Map {
	rng := sampler.NewRand(1, 1)
	sample := geometry.Sample{Draws: make([][]float64, 4), Nonlinear: true, Candidates: []int{0}}
	for range 4000 {
		gap := rng.ExpFloat64()
		v, logp := math.Log(gap), math.Log(gap)-gap
		sample.Draws[0] = append(sample.Draws[0], v)
		for i := 1; i < 4; i++ {
			noise := rng.NormFloat64()
			sample.Draws[i] = append(sample.Draws[i], 2-v*v/4+math.Exp(-v/2)*noise)
			logp += v/2 - noise*noise/2
		}
		sample.LogPs = append(sample.LogPs, logp)
	}
	m, _ := fairMap().Refit(sample)
	if m.NonCentring == nil || m.Margins == nil {
		t.Fatalf("the foreign map lacks a nonlinear part: %+v", m)
	}
	m.WeightVariance = 0.8 // so that radial updates are frequent
	return m
}

// foreignFunnel is a smooth funnel whose effects widen too fast, and have a constraint on their sum.
func foreignFunnel(z, gradient []float64) float64 {
	sum := z[1] + z[2] + z[3] - 3
	logp := -z[0]*z[0] - sum*sum/20
	gradient[0] = -2 * z[0]
	for i := 1; i < 4; i++ {
		e := (z[i] - 1.2) * math.Exp(-1.3*z[0])
		logp -= e*e/2 + 1.3*z[0]
		gradient[0], gradient[i] = gradient[0]+1.3*(e*e-1), -e*math.Exp(-1.3*z[0])-sum/10
	}
	return logp
}

// conditionalMap is fitted to foreignFunnel.
func conditionalMap(t *testing.T) geometry.Map {
	graph := geometry.Graph{Parents: []int{0}, Neighbours: make([][]int32, 4), WideSum: []int32{1, 2, 3}}
	start := geometry.Start{Point: make([]float64, 4), Scales: []float64{1, 1, 1, 1}}
	m, ok := geometry.FitConditional(geometry.NewStructure(graph, 10), foreignFunnel, start)
	if !ok {
		t.Fatal("no conditional fit")
	}
	return m
}

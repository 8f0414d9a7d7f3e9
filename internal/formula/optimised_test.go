package formula

import (
	"flag"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var randomModels = flag.Int("models", 600, "how many random models to try")

// randomData has n rows in the given number of groups, the last of which is empty.
func randomData(random *rand.Rand, n, groups int) table {
	column := func(n int, f func() float64) Value {
		data := make([]float64, n)
		for i := range data {
			data[i] = f()
		}
		return vector(data...)
	}
	upTo := func(k int) func() float64 { return func() float64 { return float64(random.IntN(k)) } }
	data := table{
		"N": scalar(float64(n)), "G": scalar(float64(groups)),
		"y": column(n, random.NormFloat64), "x": column(n, random.NormFloat64), "u": column(n, random.Float64),
		"w": column(n, func() float64 { return 0.5 + random.Float64() }),
		"g": column(n, upTo(groups-1)), "h": column(n, upTo(3)), "k": column(n, upTo(6)), "z": column(n, upTo(2)),
		"X": {Shape: []int{n, 3}, Data: column(3*n, random.NormFloat64).Data},
	}
	data["sorted"] = vector(slices.Sorted(slices.Values(data["g"].Data))...)
	return data
}

const modelParams = "m, b[3], s>0, 0<p<1, a[G], c[G], r[G]>0, f[N], int j"

// mentionAll starts a formula with a term that only mentions each parameter.
const mentionAll = "(false ? m + s + j + sum(b) + sum(a + c + r) + sum(f) : 0) + "

// modelGenerator's kinds: T a term, V a vector of rows, L a linear one, P a positive one,
// S a scalar, Q a positive one, and W a scale that may be invalid.
func modelGenerator(random *rand.Rand) generator {
	return generator{
		Rand: random,
		leaves: map[byte][]string{
			'S': list("m ¦ b[0] ¦ b[1] ¦ s ¦ 2 ¦ -0.5 ¦ a[1] ¦ b[j]"),
			'Q': list("s ¦ 1.5 ¦ r[0] ¦ exp(m) ¦ p"),
			'L': list("$S*x ¦ $S*u ¦ y ¦ a[g] ¦ a[g] ¦ c[g]*x ¦ b[h] ¦ matvec(X, b) ¦ (h == 1)*m ¦ a[sorted] ¦ (m + s*a)[g] ¦ x*$S/w"),
			'V': list("$L ¦ f ¦ cumsum(a)[g] ¦ log(r)[g] ¦ a[g][h] ¦ (a[g]*x)[N-1 - (0..N-1)]"),
			'P': list("w ¦ r[g] ¦ s*w ¦ r[g]*w ¦ exp(a[g]) ¦ $Q*exp(x*m)"),
			'W': list("$Q ¦ $Q ¦ $P ¦ $P ¦ m + 1.5 ¦ a[g] + 3.5"),
		},
		branches: map[byte][]string{
			'L': list("$L + $L ¦ $L - $L ¦ $S + $L ¦ $S*($L) ¦ ($L)/$Q ¦ (z ? $L : $L) ¦ -($L)"),
			'V': list("($L) ¦ ($V + $V) ¦ ($V - $S) ¦ ($V)*($V) ¦ ($V)/($P) ¦ tanh($V) ¦ abs($V) ¦ ($V)^2 ¦ ($P)^$S ¦ log($P) ¦ (z > 0)*($V) ¦ " +
				"(x < m ? $V : $V) ¦ (m > 0 ? $V : $S) ¦ (z ? $V : $S) ¦ log1p_exp($V) ¦ logaddexp($V, $V) ¦ logaddexp($S, $V) ¦ floor(x*m) ¦ ($V - mean($V)) ¦ ($P)^-1.5"),
			'T': list("sum($V) ¦ sum(w*($V)) ¦ -sum(($L)^2)/(2*$Q^2) ¦ -sum(w*(y - ($L))^2) ¦ sum(-0.5*(y - m)*(y - m)/w) ¦ dot($V, $V) ¦ logsumexp($V) ¦ sd($V) ¦ " +
				"sum(normal_lpdf(y, $L, $W)) ¦ sum(normal_lpdf(y, $L, $Q)) ¦ sum(normal_lpdf($V, $V, $W)) ¦ sum(normal_lpdf(a, $S, $Q)) ¦ normal_lpdf(m, $S, $Q) ¦ " +
				"sum(normal_lpdf(a[1:], $S*a[:G-1], s)) ¦ sum(normal_lpdf(f[1:], f[:N-1], s)) ¦ sum(z ? normal_lccdf(y, $L, $Q) : normal_lpdf(y, $L, $W)) ¦ " +
				"log(prod(exp(-(y - ($L))^2/(2*s^2))/s)) ¦ sum(cauchy_lpdf(y, $V, $W)) ¦ sum(student_t_lpdf(y, $W, $V, $W)) ¦ sum(laplace_lpdf(y, $V, $W)) ¦ " +
				"sum(logistic_lpdf(y, $V, $W)) ¦ sum(lognormal_lpdf($P, $V, $W)) ¦ sum(gamma_lpdf($P, $W, $W)) ¦ sum(inv_gamma_lpdf(w, $W, $W)) ¦ " +
				"sum(exponential_lpdf(w, $W)) ¦ sum(chi_square_lpdf(r, $Q)) ¦ sum(weibull_lpdf(w, $W, $W)) ¦ sum(beta_lpdf(u, $W, $W)) ¦ beta_lpdf(p, 2, 3) ¦ " +
				"sum(von_mises_lpdf(y, $V, m + 1)) ¦ sum(bernoulli_logit_lpmf(z, $V)) ¦ sum(bernoulli_lpmf(z, inv_logit(3*tanh($L)))) ¦ sum(w*bernoulli_lpmf(z, m/2)) ¦ " +
				"sum(binomial_lpmf(k, 5, p*u)) ¦ sum(binomial_logit_lpmf(k, k + z, $V)) ¦ sum(poisson_lpmf(k, $W)) ¦ sum(poisson_log_lpmf(k, tanh($V))) ¦ " +
				"sum(poisson_lpmf(k, x < m ? s : r[0])) ¦ sum(poisson_log_lpmf(k, a[g] + m*x)) ¦ sum(neg_binomial_2_lpmf(k, $W, $W)) ¦ " +
				"sum(tanh((a[g]*x)[1:])) ¦ sum(tanh((a[g]*x)[N-1 - (0..N-1)])) ¦ sum(neg_binomial_2_log_lpmf(k, $L, $Q)) ¦ (let v = $V; sum(v*y) - sum(abs(v))) ¦ sum(log(p*exp(normal_lpdf(y, m, s)) + (1-p)*exp(normal_lpdf(y, $L, 1))))"),
			'M': list("$T ¦ $T + $T ¦ $T + $T + $T"),
		},
	}
}

func randomCoordinate(random *rand.Rand, p Param) float64 {
	switch {
	case p.Integer:
		return float64(random.IntN(3))
	case p.Upper == 1:
		return 0.01 + 0.98*random.Float64()
	case p.Lower == 0:
		return 0.3 + 2*random.Float64()
	}
	return random.NormFloat64()
}

func rejected(logp float64) bool { return !(logp > math.Inf(-1)) }

// agreement compares optimised programs with plain ones, through every way of evaluating.
type agreement struct {
	coordinate     func(*rand.Rand, Param) float64
	tolerance      float64
	checks, finite int
}

func (a *agreement) try(t *testing.T, random *rand.Rand, model Model) {
	t.Helper()
	program, plain := mustCompile(t, model), plainProgram(t, model)
	var x []float64
	var owners []Param
	var starts []int
	for _, p := range program.Params() {
		starts = append(starts, len(x))
		for range elements(p.Shape) {
			x, owners = append(x, a.coordinate(random, p)), append(owners, p)
		}
	}
	anyCoordinate := func() int {
		start := starts[random.IntN(len(starts))]
		return start + random.IntN(elements(owners[start].Shape))
	}
	check := func(what string, got float64, at []float64) {
		want := plain(at)
		if a.checks++; !rejected(want) {
			a.finite++
		}
		if !near(got, want, a.tolerance) && (!rejected(got) || !rejected(want)) {
			t.Fatalf("%s = %v, want %v, at %v\n%s", what, got, want, at[:min(len(at), 8)], model.Density.Text)
		}
	}
	m := program.NewMachine()
	m.Anchor(x)
	for range 10 {
		i, moved := anyCoordinate(), slices.Clone(x)
		moved[i] = a.coordinate(random, owners[i])
		logp := m.Probe(i, moved[i])
		check("Probe", logp, moved)
		other, j := slices.Clone(x), anyCoordinate()
		other[j] = a.coordinate(random, owners[j])
		switch random.IntN(5) {
		case 0:
			check("Eval", m.Eval(other), other)
		case 1:
			check("Probe of another coordinate", m.Probe(j, other[j]), other)
		case 2:
			m.Probe(i, a.coordinate(random, owners[i]))
		case 3:
			m.Anchor(other)
			x = other
			continue
		}
		if random.IntN(4) > 0 {
			x = moved
			check("Commit", m.Commit(i, x[i], logp), x)
		}
	}
}

// mustBeFinite fails unless that share of the values compared were numbers.
func (a *agreement) mustBeFinite(t *testing.T, share float64) {
	t.Helper()
	if float64(a.finite) < share*float64(a.checks) {
		t.Errorf("only %d of %d values were finite", a.finite, a.checks)
	}
}

func TestOptimisedProgramAgreesWithThePlainOne(t *testing.T) {
	a := agreement{coordinate: randomCoordinate, tolerance: 1e-8}
	for seed := range uint64(*randomModels) {
		random := rand.New(rand.NewPCG(seed, 2))
		size := [][2]int{{3, 3}, {9, 3}, {60, 7}, {60, 7}, {300, 40}, {300, 12}, {2100, 50}}[seed%7]
		text := mentionAll + modelGenerator(random).write('M', 4)
		a.try(t, random, logModel(modelParams, text, randomData(random, size[0], size[1])))
	}
	a.mustBeFinite(t, 0.75)
}

// Z is a vector that is nowhere negative, and exactly 0 in some rows. U is one from 0 to exactly 1.
func TestOptimisedProgramKeepsTiesAndEdges(t *testing.T) {
	a := agreement{coordinate: randomCoordinate, tolerance: 1e-8}
	for seed := range uint64(*randomModels) {
		random := rand.New(rand.NewPCG(seed, 4))
		g := generator{
			Rand: random,
			leaves: map[byte][]string{
				'Q': list("s ¦ 0.7 ¦ p ¦ w ¦ exp(m) ¦ 3"),
				'Z': list("(k + 2 - j)/$Q ¦ (k + 2 - j)*$Q*$Q ¦ (k >= j ? (k - j)/$Q : 0) ¦ (1 - min(j, 1)*z)*s*w ¦ (2 - j)*s*w ¦ max(0, (k - j)*$Q) ¦ " +
					"(let d = y - m*x; d - min(d)) ¦ (let d = m + s*x + p*u; max(d) - d) ¦ abs((k - j)/$Q) ¦ ((k + 2)*0.1 - j*0.1) ¦ (1 - exp(-(k + 2 - j)/$Q))"),
				'U': list("(k + j)/7 ¦ (k + 2 - j)*s/(7*s) ¦ 1 - (k + 2 - j)/7 ¦ (let d = y - m*x; (d - min(d))/(max(d) - min(d)))"),
			},
			branches: map[byte][]string{
				'Z': list("($Z)*$Q ¦ ($Z)/$Q ¦ ($Z + $Z) ¦ sqrt($Z) ¦ ($Z)^2 ¦ tanh($Z) ¦ (z ? $Z : $Z)"),
				'T': list("sum(sqrt($Z)) ¦ sum(($Z)^1.5) ¦ sum(($Z)^p) ¦ sum(cbrt($Z)) ¦ sum(max(-50, log($Z))) ¦ sum(min(9, 1/($Z))) ¦ sum(acosh(1 + $Z)) ¦ " +
					"sum(exponential_lpdf($Z, s)) ¦ sum(gamma_lpdf($Z, 1, s)) ¦ sum(weibull_lpdf($Z, 1, s)) ¦ sum(poisson_lpmf(0*k, $Z)) ¦ " +
					"sum(neg_binomial_2_lpmf(0*k, $Z, 10)) ¦ sum(max(-50, poisson_lpmf(k, $Z))) ¦ sum(max(-50, lognormal_lpdf($Z, m, s))) ¦ " +
					"sum(max(-50, binomial_logit_lpmf(k, 5, log($Z)))) ¦ sum(bernoulli_logit_lpmf(0*z, log($Z))) ¦ sum(logaddexp(logaddexp(log($Z), m), log($Z))) ¦ " +
					"sum(sqrt(1 - (1 - ($U))^3)) ¦ sum(asin($U)) ¦ sum(sqrt(1 - ($U))) ¦ sum(beta_lpdf($U, 1, 1)) ¦ sum(max(-50, binomial_lpmf(k, 5, $U))) ¦ sum(max(-50, bernoulli_lpmf(z, $U)))"),
			},
		}
		a.try(t, random, logModel("m, s>0, 0<p<1, int j", "(false ? m + s + j : 0) + "+g.write('T', 2), randomData(random, []int{9, 40, 200}[seed%3], 3)))
	}
	a.mustBeFinite(t, 0.9)
}

// The data and r lie so close to their mean that the density stays moderate while its terms grow.
func TestOptimisedProgramKeepsItsDigitsAtHugeShapes(t *testing.T) {
	a := agreement{tolerance: 1e-6, coordinate: func(random *rand.Rand, p Param) float64 {
		if p.Name == "c" || p.Name == "v" {
			return math.Pow(10, 15*random.Float64())
		}
		return 0.4 + 1e-8*random.NormFloat64()
	}}
	for seed := range uint64(*randomModels / 2) {
		random := rand.New(rand.NewPCG(seed, 5))
		g := generator{
			Rand:   random,
			leaves: map[byte][]string{'Y': list("r ¦ (0.4 + 1e-8*y)"), 'C': list("c ¦ c ¦ v[h] ¦ (c*w) ¦ 1e12")},
			branches: map[byte][]string{'T': list("gamma_lpdf($Y, C, C/m) ¦ inv_gamma_lpdf($Y, C, C*m) ¦ beta_lpdf($Y, m*C, (1 - m)*C) ¦ " +
				"chi_square_lpdf(C*$Y/0.4, C) ¦ neg_binomial_2_lpmf(k, m, C) ¦ neg_binomial_2_log_lpmf(k, m*x, C) ¦ student_t_lpdf(y, C, m, $Y) ¦ " +
				"von_mises_lpdf($Y, m, C) ¦ weibull_lpdf($Y, sqrt(C), m) ¦ poisson_lpmf(round(1e14 + 1e7*y), 2.5e14*m) ¦ " +
				"binomial_lpmf(round(4e14 + 1e7*y), 1e15, m) ¦ binomial_logit_lpmf(k, 9, C*y*m) ¦ neg_binomial_2_lpmf(k, $Y, C)")},
		}
		text := "(false ? c + sum(v) : 0) + sum(" + strings.ReplaceAll(g.write('T', 1), "C", g.write('C', 0)) + ")"
		a.try(t, random, logModel("0<m<1, c>0, v[3]>0, 0<r[N]<1", text, randomData(random, 12, 3)))
	}
	a.mustBeFinite(t, 1)
}

func TestGaussianTermsCollapse(t *testing.T) {
	for _, c := range []struct {
		params, formula string
		isLog           bool
	}{
		{"m, b, s>0", "sum(normal_lpdf(y, m + b*x, s))", true},
		{"m, b, s>0", "sum(normal_lpdf(y, m + b*x, s*w))", true},
		{"m, b", "sum(normal_lpdf(y, m + b*x, w))", true},
		{"m, b, s", "-N*log(s) - sum((y - m - b*x)^2)/(2*s^2)", true},
		{"m, b", "sum(-0.5*((y - m - b*x)/w)^2)", true},
		{"m, b", "let d = y - m - b*x; -dot(d, d)/2", true},
		{"m", "-sum(y, (# - m)^2)", true},
		{"m, b, s", "prod(exp(-(y - m - b*x)^2/(2*s^2)) / (s*sqrt(2*pi)))", false},
		{"m, b, s>0", "s^(-N) * exp(-sum((y - m - b*x)^2)/(2*s^2))", false},
		{"m, b[3], s>0", "sum(normal_lpdf(y, m + matvec(X, b), exp(s)))", true},
		{"m, b[3]", "sum(normal_lpdf(y, m + b[0]*x + b[1]*2*x + b[2]*(x + 1), 1))", true}, // of rank 2
		{"a[G], c[G], b[3], s>0", "sum(normal_lpdf(y, a[g] + c[g]*x + b[h], s))", true},
		{"m, s>0", "sum(lognormal_lpdf(w, m*x, s))", true},
		{"s>0, r[G]>0", "sum(poisson_lpmf(k, r[g])) + sum(gamma_lpdf(w, s, s))", true},
	} {
		var work [2]float64
		for i, rows := range []int{200, 5000} {
			model := logModel(c.params, c.formula, randomData(rand.New(rand.NewPCG(3, 4)), rows, 10))
			model.IsLog = c.isLog
			program, x := mustCompile(t, model), slices.Repeat([]float64{0.7, 1.1, 0.4}, 10)
			if got, want := program.NewMachine().Eval(x), plainProgram(t, model)(x); !near(got, want, 1e-11) || rejected(got) {
				t.Errorf("%s = %v, want %v", c.formula, got, want)
			}
			work[i] = program.Work()
		}
		if work[1] > 1.2*work[0] {
			t.Errorf("%s: work grows from %v to %v with the rows", c.formula, work[0], work[1])
		}
	}
}

// Forming X'X would lose every digit here, and QR without centring errs by more than 1.
func TestCollapseKeepsItsDigitsFarFromZero(t *testing.T) {
	const rows, centre = 400_000, 1e9
	data := randomData(rand.New(rand.NewPCG(5, 6)), rows, 3)
	y := data["y"].Data
	for i := range y {
		y[i] = centre + 0.01*y[i]
	}
	m := mustCompile(t, logModel("m", "-sum((y - m)^2)/(2*0.01^2)", data)).NewMachine()
	for _, mean := range []float64{centre, centre + 1e-4} {
		squares := new(big.Float).SetPrec(200)
		for _, value := range y {
			squares.Add(squares, big.NewFloat((value-mean)*(value-mean)))
		}
		exact, _ := squares.Float64()
		if got, want := m.Eval(one(mean)), -exact/2e-4; math.Abs(got-want) > 0.02 {
			t.Errorf("at %v: %v, want %v", mean, got, want)
		}
	}
}

func groupModel(likelihood string, rows, groups int) Model {
	random := rand.New(rand.NewPCG(7, 8))
	data := randomData(random, rows, groups)
	if strings.Contains(likelihood, "W") {
		design := data["X"]
		design.Shape, design.Data = []int{rows, groups}, make([]float64, rows*groups)
		for i := range design.Data {
			design.Data[i] = random.NormFloat64()
		}
		data["W"] = design
	}
	return logModel("a[G], b, s>0", "sum(normal_lpdf(a, 0, s)) + "+likelihood, data)
}

var groupLikelihoods = map[string]string{
	"normal":      "sum(normal_lpdf(y, a[g] + b*x, 1))",
	"logistic":    "sum(bernoulli_logit_lpmf(z, a[g] + b*x))",
	"non-centred": "sum(poisson_log_lpmf(k, (b + s*a)[g] + b*x))",
}

func TestProbesNeitherDriftNorCancel(t *testing.T) {
	const groups = 300
	likelihoods := maps.Clone(groupLikelihoods)
	likelihoods["design matrix"] = "sum(bernoulli_logit_lpmf(z, b + matvec(W, a)))"
	likelihoods["design matrix of scaled effects"] = "sum(bernoulli_logit_lpmf(z, b + matvec(W, s*a/sqrt(1 + b^2*tanh(a)^2))))"
	for name, likelihood := range likelihoods {
		program := mustCompile(t, groupModel(likelihood, 3000, groups))
		if probe := program.CoordinateWork(5); probe > program.Work()/4 {
			t.Errorf("%s: a probe is estimated at %v, and a full evaluation at %v", name, probe, program.Work())
		}
		random, m := rand.New(rand.NewPCG(9, 10)), program.NewMachine()
		x := slices.Repeat(one(1), groups+2)
		x[3], x[4], x[5] = -1e10, 1e200, nan
		m.Anchor(x)
		for step := range 30 * groups {
			i := (groups + 5 - step%groups) % groups
			m.Probe(i, []float64{inf, nan, -1e150, 1e9}[step%4])
			x[i] = random.NormFloat64()
			logp := m.Commit(i, x[i], m.Probe(i, x[i]))
			if step > groups && step%100 != 0 {
				continue
			}
			if want := m.Eval(x); !near(logp, want, 1e-12) && (!rejected(logp) || !rejected(want)) {
				t.Fatalf("%s, step %d: the base is at %v, want %v", name, step, logp, want)
			}
			if again := m.Probe(groups, x[groups]); again != logp && !rejected(logp) {
				t.Fatalf("%s, step %d: a probe at the base gives %v, not %v", name, step, again, logp)
			}
		}
	}
}

func TestEvaluationDoesNotAllocate(t *testing.T) {
	model := groupModel(groupLikelihoods["non-centred"]+" + multi_normal_lpdf(a[:20], b, gp_exp_quad_cov(x[:20], s, s) + identity(20))", 5000, 100)
	model.Derived = []Derived{{"theta", Source{Text: "cumsum(b + s*a)"}}}
	m, x, out := mustCompile(t, model).NewMachine(), slices.Repeat(one(0.5), 102), make([]float64, 100)
	allocations := testing.AllocsPerRun(3, func() {
		m.Anchor(x)
		for i := range x {
			x[i] += 0.01
			m.Eval(x)
			m.Derive(x, out)
			m.Commit(i, x[i], m.Probe(i, x[i]))
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

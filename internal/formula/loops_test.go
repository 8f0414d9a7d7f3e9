package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"slicer/internal/formula/graph"
)

// derivedAt returns the value of a formula in x, which is a parameter, so that nothing is folded.
func derivedAt(t *testing.T, text string, data table, x float64) []float64 {
	t.Helper()
	model := logModel("x", "-x^2", data)
	model.Derived = []Derived{{"value", Source{Text: text}}}
	program, err := Compile(model)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	out := make([]float64, elements(program.Outputs()[0].Shape))
	program.NewMachine().Derive(one(x), out)
	return out
}

func allNear(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, tolerance) })
}

func TestArraysAndShortRecursions(t *testing.T) {
	data := table{
		"v": vector(1, 2, 3), "M": {Shape: []int{2, 3}, Data: []float64{1, 2, 3, 4, 5, 6}},
		"A": {Shape: []int{2, 2, 3}, Data: []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
	}
	for text, want := range map[string][]float64{
		"concat(x, v, v[:0], [7])":                   {2, 1, 2, 3, 7},
		"concat(M, v*x)[:, 1]":                       {2, 5, 4},
		"transpose(M*x)":                             {2, 8, 4, 10, 6, 12},
		"columns(1, v*x, transpose(M))":              {1, 2, 1, 4, 1, 4, 2, 5, 1, 6, 3, 6},
		"matmul(M, transpose(M*x))":                  {28, 64, 64, 154},
		"solve([[x, 1], [1, 3]], [4, 7])":            {1, 2},
		"solve([[x, 1], [1, 1]], M)":                 {-3, -3, -3, 7, 8, 9},
		"matmul([[x, 1]], M)":                        {6, 9, 12},
		"concat(matmul([x, 1], M), matmul(M, v*x))":  {6, 9, 12, 28, 64},
		"matmul(v, v*x)":                             {28},
		"softmax(log(v) + 1000*x)":                   {1. / 6, 2. / 6, 3. / 6},
		"softmax(log(M*x))[1]":                       {4. / 15, 5. / 15, 6. / 15},
		"softmax(log(transpose(M*x)))[:, 0]":         {1. / 5, 2. / 7, 3. / 9},
		"log(softmax([0, -1000*x]))":                 {0, -2000},
		"[A[1][0][2], A[1, 0, 2], len(A), sum(A*x)]": {8, 8, 2, 132},
		"A[1, 1]":                                      {9, 10, 11},
		"A[:, 1, 1:]":                                  {4, 5, 10, 11},
		"A[[0, 1], [1, 0], 2]":                         {5, 8},
		"A[[1, 0], :, 0]":                              {6, 9, 0, 3},
		"A[round(x) - 1, :, round(x)]":                 {8, 11},
		"M[:, round(x)]":                               {3, 6},
		"M[:, round(x) + 1]":                           {nan, nan},
		"map(A, sum(#))":                               {15, 51},
		"[M, M*x][1, 1, 0]":                            {8},
		"scan(v, #acc*x + #, 1)":                       {3, 8, 19},
		"scan(v, #acc*x + #)":                          {1, 4, 11},
		"scan(v, [#acc[1], #acc[0] + #*x], [0, 1])":    {1, 2, 2, 5, 5, 8},
		"scan(1..2, matmul(#acc, #acc), diag([x, 1]))": {4, 0, 0, 1, 16, 0, 0, 1},
		"ode([0, 1, 1, 3], x, 5)":                      {5, 7, 7, 11},
		"ode(x, [#, 1], [0, 0])":                       {2, 2},
		"map([1, 2], let k = #; ode(1, k*x + 0*#, 0))": {2, 4},
		"hmm_lpdf([[x, 1]], identity(2), [1, 0])":      {2},
	} {
		if got := derivedAt(t, text, data, 2); !allNear(got, want, 1e-12) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

// loopGenerator's kinds: E a scalar that varies but reads no state, A one that may read a
// state of three, L a linear one, and N a whole state.
func loopGenerator(random *rand.Rand) generator {
	return generator{
		Rand: random,
		leaves: map[byte][]string{
			'S': list("m ¦ b[0] ¦ s ¦ 0.5 ¦ b[j] ¦ p"),
			'E': list("#[0] ¦ #[1]*$S ¦ $S ¦ y[#index] ¦ a[g[#index]] ¦ f[#index] ¦ (#index > 0 ? x[#index - 1] : $S) ¦ dot(#, b) ¦ normal_lpdf(#[2], m, s) ¦ X[#index, :][1]"),
			'A': list("#acc[0] ¦ #acc[1] ¦ #acc[2] ¦ $E"),
			'L': list("#acc[0] ¦ #acc[1] ¦ p*#acc[2] ¦ #acc[0]*tanh($E) ¦ $E"),
			'N': list("[$A, $A, $A] ¦ [$L, $L, $L]"),
		},
		branches: map[byte][]string{
			'L': list("($L + $L)/2 ¦ p*($L) - $E ¦ -($L) ¦ (z[#index] ? $L : $L) ¦ (p*($L) + (1 - p)*($L)) ¦ #acc[2] + $E"),
			'A': list("$L ¦ tanh($A) ¦ sin($A)*tanh($A) ¦ logaddexp($A, $A)/2 ¦ max($A, $A) ¦ sqrt(1 + abs($A)) ¦ tanh(#acc[h[#index]]) ¦ tanh(logsumexp(#acc)) ¦ " +
				"tanh(normal_lpdf($E, $A, s)) ¦ tanh($A)^3 ¦ atan(cumsum(#acc)[1]*prod(#acc)) ¦ (#acc[0] > 5 ? 0 : $A) ¦ " +
				"tanh(multi_normal_lpdf(#, #acc, diag(1 + #acc^2) + p))"),
			'N': list("[$A, $A, $A] ¦ [$L, $L, $L] ¦ [$L, #acc[0], #acc[2] + $A] ¦ tanh(matvec(X[:3]*p/3, $N) + #) ¦ softmax($N) ¦ concat($A, #acc[:2])"),
		},
	}
}

// The reference takes the same steps in pieces that are short enough to be written out.
func TestLoopsAgreeWithTheirStepsWrittenOut(t *testing.T) {
	const steps, piece = 2*shortRecursion - 5, shortRecursion
	a, c, loops := agreement{coordinate: randomCoordinate, tolerance: 1e-8}, gradientCheck{}, 0
	seeds := uint64(*randomModels / 6)
	for seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 11))
		data, step := randomData(random, steps, 5), loopGenerator(random).write('N', 3)
		later := strings.ReplaceAll(step, "#index", fmt.Sprintf("(#index + %d)", piece))
		texts := []string{
			"let S = scan(X, " + step + ", b); ",
			fmt.Sprintf("let S1 = scan(X[:%d], %s, b); let S = concat(S1, scan(X[%[1]d:], %[3]s, S1[%[1]d - 1])); ", piece, step, later),
		}
		use := "sum(tanh(S)*X)"
		if seed%3 == 0 {
			texts[0], texts[1], use = "let r3 = reduce(X, "+step+", b); ", texts[1]+"let r3 = S[N-1]; ", "sum(atan(r3))"
		}
		model, reference := logModel(modelParams, texts[0]+mentionAll+use, data), logModel(modelParams, texts[1]+mentionAll+use, data)
		program := mustCompile(t, model)
		if slices.ContainsFunc(graph.Sorted(program.typed), func(n *graph.Node) bool { return n.Op == graph.Call }) {
			loops++
		}
		var x []float64
		for _, p := range program.Params() {
			for range elements(p.Shape) {
				x = append(x, randomCoordinate(random, p))
			}
		}
		got, want := program.NewMachine().Eval(x), plainProgram(t, reference)(x)
		if !near(got, want, 1e-8) {
			t.Fatalf("%v, and written out %v\n%s", got, want, model.Density.Text)
		}
		if _, err := roundingError(program, x...); err > 1e-7 {
			t.Errorf("a rounding error of %v\n%s", err, model.Density.Text)
		}
		a.try(t, random, model)
		c.try(t, random, model)
	}
	a.mustBeFinite(t, 0.9)
	if c.mustCompare(t, 0.7); loops < int(seeds)/2 {
		t.Errorf("only %d of %d models had a loop", loops, seeds)
	}
}

func TestGradientsAndRewritingOfArraysAndRoutines(t *testing.T) {
	const chances = "softmax([b, a[:3], c[:3]])"
	for _, text := range []string{
		"sum(tanh(matmul(X*m, [b, a[:3], c[:3]]))) + sum(matmul([b], transpose(X*s))^2) + sum(matmul(f, X)^2)",
		"(let A = [[1 + s, p, 0], [p, 2, 0.3], [0, 0.3, 1]]; sum(solve(A, b)^2) + sum(tanh(solve(A, transpose(X*m)))))",
		"sum(softmax(X*m + s)*X) + sum(softmax(a)*c) + sum(tanh(columns(f, m, x*s))*X) + sum(concat(m, a, s)^3)",
		"sum(logsumexp(map(X, normal_lpdf(#, b, s))[:, 1])) + sum(map(y, cumsum(b*#))^2) + sum([X*m, X*s][:, j]^2)",
		"sum(scan(y, m + p*#acc + s*#^2, s)) + sum(scan(f, #acc*u[#index]*p + #, m)^2) + reduce(w, #acc*#^m, s)/1e3",
		"sum(scan(y, [p*#acc[0] - 0.3*p*#acc[1] + m*#, #acc[0]], b[:2])^2) + sum(reduce(X, p*#acc + #, 0)^2)",
		"sum(scan(x, #acc > 100 ? sqrt(-s) : sin(#acc) + m*#, 0)) + sum(scan(1..40, a[round(2 + tanh(#acc))] + #acc*p, 0))",
		"hmm_lpdf(map(y, normal_lpdf(#, b, s)), " + chances + ", softmax(r[:3]))*m",
		"hmm_lpdf(X*s*300, [[p, 1 - p, 0], [0, p, 1 - p], [0, 0, 1]], [1, 0, 0])",
		"hmm_lpdf(X*s*300, " + chances + ", [p, 1 - p, 0])",
		"hmm_lpdf(columns(f, x*m), map(x[1:], softmax([[#*m, 0], [s, #]])), [p, 1 - p])",
		"hmm_lpdf(columns(f, x*m)*400, map(x[1:], let q = inv_logit(#*m); [[q, 1 - q], [0, 1]]), [p, 1 - p])",
	} {
		a, c := agreement{coordinate: randomCoordinate, tolerance: 1e-8}, gradientCheck{}
		for seed := range uint64(4) {
			random := rand.New(rand.NewPCG(seed, 12))
			model := logModel(modelParams, mentionAll+text, randomData(random, 40, 5))
			a.try(t, random, model)
			c.try(t, random, model)
		}
		a.mustBeFinite(t, 1)
		if c.mustCompare(t, 0.7); t.Failed() {
			t.Fatal(text)
		}
	}
}

func TestLongReducesKeepTheirMeaning(t *testing.T) {
	const n = 2000
	data := randomData(rand.New(rand.NewPCG(1, 13)), n, 5)
	for _, c := range []struct {
		text  string
		isLog bool
		want  float64
	}{
		{"reduce(y, #acc*x, 1)", false, n * math.Log(0.1)},
		{"reduce(y, #acc*x*(1 + x), 1)", false, n * math.Log(0.11)},
		{"reduce(1..1e6, #acc*x, 1)", false, 1e6 * math.Log(0.1)},
		{"log(reduce(y, #acc*exp(-x*10) + #acc*exp(-x*10), 1))", true, n * (math.Ln2 - 1)},
		{"reduce(y, #acc*(# > x), 1)*log(-x)", true, 0},
		{"reduce(0..99, #acc + sum(u[:#]*0 + x), 0)", true, 495},
		{"sum(map([1, 2], let k = #; reduce(y, #acc + k*x, 0)))", true, 600},
		{"reduce(1..50, reduce(1..50, max(#acc, 0) + x, #acc), 0)", true, 250},
		{"x + floor(reduce(1..49, (#acc*#index + 3)/(#index + 1), 0))", true, 3.1},
	} {
		model := logModel("x", c.text, table{"y": data["y"], "u": data["u"]})
		model.IsLog = c.isLog
		if got := mustCompile(t, model).NewMachine().Eval(one(0.1)); !near(got, c.want, 1e-10) {
			t.Errorf("%s = %v, want %v", c.text, got, c.want)
		}
	}
}

// pathSum is the log likelihood of a hidden Markov model, summed over every path.
func pathSum(logOutputs [][]float64, transitions [][]float64, chances []float64) float64 {
	if len(logOutputs) == 0 {
		return 0
	}
	total := math.Inf(-1)
	for state, chance := range chances {
		term := math.Log(chance) + logOutputs[0][state] + pathSum(logOutputs[1:], transitions, transitions[state])
		total = graph.LogAddExp.Info().F2(total, term)
	}
	return total
}

func TestHMMSumsOverEveryPath(t *testing.T) {
	const times, states = 6, 3
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 14))
		rare := []float64{1, 0, 1e-100, 1e-300}[seed%4]
		rows := make([][]float64, states+1)
		for i := range rows {
			rows[i] = []float64{random.Float64(), random.Float64(), rare * random.Float64()}
			random.Shuffle(states, func(a, b int) { rows[i][a], rows[i][b] = rows[i][b], rows[i][a] })
			for j, sum := 0, rows[i][0]+rows[i][1]+rows[i][2]; j < states; j++ {
				rows[i][j] /= sum
			}
		}
		outputs := make([][]float64, times)
		for i := range outputs {
			for range states {
				outputs[i] = append(outputs[i], []float64{1, 1, 100, 1000, inf}[random.IntN(1+int(seed%5))]*-random.ExpFloat64())
			}
		}
		data := table{"L": {[]int{times, states}, slices.Concat(outputs...)}, "G": {[]int{states, states}, slices.Concat(rows[1:]...)}, "first": vector(rows[0]...)}
		if got, want := derivedAt(t, "hmm_lpdf(L*x, G, first)", data, 1)[0], pathSum(outputs, rows[1:], rows[0]); !near(got, want, 1e-12) {
			t.Fatalf("seed %d: %v, want %v", seed, got, want)
		}
	}
	// Every path of a long series has the same outputs, and the chances of all add up to 1.
	if got := derivedAt(t, "hmm_lpdf(map(1..1e5, [-x, -x, -x - 900]), [[0.1, 0.1, 0.8], [0.1, 0.1, 0.8], [0.1, 0.1, 0.8]], [0.1, 0.1, 0.8])", nil, 2)[0]; !near(got, 1e5*(math.Log(0.2)-2), 1e-12) {
		t.Errorf("a long series gives %v", got)
	}
}

// knownSolutions are in x, at x = 1.3. Each is compared at the times t.
var knownSolutions = []struct{ name, ode, exact string }{
	{"decay", "ode(t, -x*#acc, 100)", "100*exp(-x*t)"},
	{"decay in tiny units", "1e20*ode(t, -x*#acc, 1e-20)", "exp(-x*t)"},
	{"decay over a long time", "ode(t*1e9, -x*#acc/1e9, 1)", "exp(-x*t)"},
	{"logistic growth", "ode(t, x*#acc*(1 - #acc), 1e-6)", "inv_logit(logit(1e-6) + x*t)"},
	{"oscillator", "3 + ode(t, [#acc[1], -x^2*#acc[0]], [1, 0])[:, 0]", "3 + cos(x*t)"},
	{"absorption", "ode(t, [-x*#acc[0], x*#acc[0] - 0.2*#acc[1]], [1, 0])[:, 1]", "x/(x - 0.2)*(exp(-0.2*t) - exp(-x*t))"},
	{"forcing", "ode(t, cos(x*#)*#acc, x)", "x*exp(sin(x*t)/x)"},
	{"a high power from 0", "ode(t, x*#^7, 0)", "x*t^8/8"},
	{"a root from 0", "ode(t, x*#^0.3, 0)", "x*t^1.3/1.3"},
	{"a chain from 0", "ode(t, x*(concat(0, #acc[:7]) - #acc), concat(1, 0*(1..7)))[:, 7]", "exp(poisson_lpmf(7, x*t))"},
	{"times that move", "ode(t*x, -#acc, 1)", "exp(-x*t)"},
	{"near a pole", "ode(t, #acc^2, x/14)", "1/(14/x - t)"},
}

func TestODEMeetsItsTolerance(t *testing.T) {
	const stated = 1e-5
	for _, times := range []Value{vector(10), vector(0.5, 1, 2, 2, 3.7, 10)} {
		data := table{"t": times}
		for _, c := range knownSolutions {
			worst := 0.0
			got, want := derivedAt(t, c.ode, data, 1.3), derivedAt(t, c.exact, data, 1.3)
			for i := range want {
				worst = max(worst, math.Abs(got[i]/want[i]-1))
			}
			var slopes [2]float64
			for i, text := range []string{c.ode, c.exact} {
				mustCompile(t, logModel("x", "sum(log("+text+"))", data)).NewDifferentiator().Gradient(one(1.3), slopes[i:i+1])
			}
			t.Logf("%s: %.1g, and of the derivative %.1g", c.name, worst, math.Abs(slopes[0]-slopes[1])/max(1, math.Abs(slopes[1])))
			if !(worst <= stated) || !near(slopes[0], slopes[1], 10*stated) {
				t.Errorf("%s: a relative error of %.2g, and a derivative of %v for %v", c.name, worst, slopes[0], slopes[1])
			}
		}
	}
	if got, want := derivedAt(t, "ode([1, 3], (0.7 < # < 2.1)*x - #acc, 0)", nil, 1), []float64{-math.Expm1(-0.3), -math.Expm1(-1.4) * math.Exp(-0.9)}; !allNear(got, want, 1e-4) {
		t.Errorf("an infusion gives %v, want %v", got, want)
	}
}

const predators = "sum(log(ode(1..20, #acc*[b[0] - r[0]*#acc[1]/30, r[1]*#acc[0]/40 - s], r[2:4]*10))*X[:20, :2])"

func TestODEIsAFunctionOfItsArgumentsWithItsGradient(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 15))
	model := logModel("b[1], s>0, r[4]>0", predators, randomData(random, 20, 3))
	a := agreement{coordinate: func(random *rand.Rand, _ Param) float64 { return 0.5 + random.Float64() }, tolerance: 1e-10}
	for range 5 {
		a.try(t, random, model)
	}
	a.mustBeFinite(t, 1)
	program, x, gradient := mustCompile(t, model), []float64{0.6, 0.8, 0.9, 1, 3, 0.6}, make([]float64, 6)
	logp := program.NewDifferentiator().Gradient(x, gradient)
	if _, err := roundingError(program, x...); logp != program.NewMachine().Eval(x) || err > 1e-9 {
		t.Errorf("the value %v differs beside its gradient, or has an error of %v", logp, err)
	}
	for i := range x {
		if slope, _ := difference(program.NewMachine().Eval, x, i); !near(gradient[i], slope, 1e-4) {
			t.Errorf("derivative %d is %v, want %v", i, gradient[i], slope)
		}
	}
}

func TestODEFinishesAfterASlowStart(t *testing.T) {
	for text, want := range map[string]float64{
		"ode(concat((1..5000)*1e-9, 1), -x*#acc, 1)[5000]": math.Exp(-1),
		"log(ode(1e100, x*#acc/(1 + #), 1))":               100 * math.Ln10,
		"ode(100, 300*cos(300*#)*(# < 2*pi) + x, 0)":       100,
		"ode(10, -2000*x*(#acc - 2), 0)":                   2,
	} {
		if got := derivedAt(t, text, nil, 1)[0]; !near(got, want, 1e-4) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestFailuresAreUndefinedAndExplained(t *testing.T) {
	for text, reason := range map[string]string{
		"ode(3, #acc^2, x)":                                                      "explodes, or its rate stops being a number, at time 0.5",
		"let z = ode(3, #acc^2, x); z > 0 ? z : 1":                               "explodes",
		"ode(3, -sqrt(#acc) - 1, x)":                                             "stops being a number",
		"ode(3, log(#acc - 5), x)":                                               "at time 0",
		"ode(3, -1e9*(#acc - cos(#)), x)":                                        "stiff",
		"sum(ode([1, x - 1.5], -#acc, 1))":                                       "element 1 is 0.5",
		"hmm_lpdf([[0, 0], [0, 0]], [[1, 0], [x/4, max(0.7, 1 - x/4)]], [1, 0])": "row 1 of transitions must sum to 1, but the sum is 1.2",
		"hmm_lpdf([[0, 0]], identity(2), [x, 1 - x])":                            "first must have every element 0 or more",
	} {
		program := mustCompile(t, logModel("x", text, nil))
		failure, _ := program.Failure(one(2))
		if logp, err := roundingError(program, 2); !math.IsNaN(logp) || err != 0 || !strings.Contains(failure.Reason, reason) || !strings.Contains(text, failure.Text[:10]) {
			t.Errorf("%s = %v with an error of %v, because of %+v", text, logp, err, failure)
		}
	}
}

func TestErrorsOfArraysAndLoops(t *testing.T) {
	long := make([]float64, 400_000)
	long[123_456] = -6
	data := table{"v": vector(1, 3, 2), "long": vector(long...), "M": {[]int{2, 3}, []float64{1, 2, 3, 4, 5, 6}}, "G": {[]int{2, 2}, []float64{0.9, 0.1, 0.3, 0.8}}}
	for marked, want := range map[string]string{
		"sum(concat(M, ‸[x, 1]))":                            "cannot put the rows of a 2 by 3 matrix and a vector of length 2 together",
		"sum(columns(v, ‸[x, 1]))":                           "this has 2 rows and an earlier one has 3 (from v)",
		"sum(‸matmul(M, M*x))":                               "transpose",
		"sum(transpose(‸v*x))":                               "to be a matrix",
		"x*[M, M][0, ‸2, 1]":                                 "out of range",
		"sum(‸[[M, M*x]])":                                   "not a 2 by 2 by 3 array",
		"sum(ode(‸v, -x*#acc, 1))":                           "must be in order, but 2 (v: data.csv, row 3) comes after 3",
		"sum(ode(‸v - 2, -x*#acc, 1))":                       "not negative, but one is -1",
		"sum(ode(1, ‸[x, 1], [1, 2, 3]))":                    "the rate is a vector of length 2, but the start is a vector of length 3",
		"sum(ode(1, x*#acc[‸2], [1, 2]))":                    "out of range",
		"‸ode(1, x*#acc)":                                    "three arguments",
		"x*‸ode(2, #acc^2, 1)":                               "explodes",
		"hmm_lpdf(transpose(M)*x, ‸G, [1, 0])":               "row 1 of transitions must sum to 1, but the sum is 1.1 (G: data.csv, row 3)",
		"hmm_lpdf(G, ‸[[x, 1 - x], [1, 1]], [1, 0])":         "row 1 of transitions must sum to 1",
		"hmm_lpdf(G, ‸[[x, 0.5], [1 - x, 0.5]], [1, 0])":     "row 0 of transitions must sum to 1 whatever the parameters are",
		"hmm_lpdf(G, identity(2), ‸[x, x])":                  "first must sum to 1",
		"hmm_lpdf(‸M*x, identity(2), [1, 0])":                "a column for each state",
		"hmm_lpdf(M*x, ‸identity(2), [1, 0, 0])":             "first has 3 states",
		"hmm_lpdf(M*x, identity(3), ‸v)":                     "first must sum to 1",
		"hmm_lpdf(G*x, ‸[G, G], [1, 0])":                     "a matrix for each move",
		"reduce(long, #acc + poisson_lpmf(‸#, x), 0)":        "it is -6 (long: data.csv, row 123457)",
		"sum(scan(long, #acc*x + v[‸#], 0))":                 "the index -6 (long: data.csv, row 123457) is out of range",
		"sum(scan(long, #acc*x + long[‸#index + 1], 0))":     "out of range",
		"sum(scan(long, #acc[‸2]*x, [0, 0]))":                "out of range",
		"sum(scan(long, #acc*x + sum(long[:‸#index]), 0))":   "in a loop # and #index count as parameters",
		"sum(map(long, poisson_lpmf(1, [x, 1]) + M[‸#]))":    "out of range",
		"sum(‸scan(1..40, concat(#acc, x), [1]))":            "cannot hold both",
		"sum(scan(long, ‸ode(1, -x*#acc, #acc + #), 0.0))+x": "no long loop or ode of its own",
	} {
		before, after, _ := strings.Cut(marked, "‸")
		_, err := Compile(logModel("x", before+after, data))
		if located, ok := err.(*locatedError); !ok || !strings.Contains(located.message, want) || located.at != len(before) { //nolint:errorlint // it is never wrapped
			t.Errorf("%s: want an error with %q, got %v", marked, want, err)
		}
	}
}

func TestRoundingAndJumpsAreSeenInsideLoops(t *testing.T) {
	for text, lossy := range map[string]bool{
		"scan(1..100, tanh((sin(1 + x*#acc) - sin(1))/x) + 1, 1)[99]": true,
		"scan(1..100, tanh(x*#acc/x), 1)[99]":                         false,
		"ode(1, (sin(1 + x*#) - sin(1))/x + 1e5, 0)":                  true,
		"ode(1, -x*#acc, 1)":                                          false,
		"scan(1..100, 3.9*#acc*(1 - #acc), 0.3 + x)[99]":              true, // chaos
	} {
		if _, err := roundingError(mustCompile(t, logModel("x", text, nil)), 1e-13); err > 1e-5 != lossy {
			t.Errorf("%s has an error of %v", text, err)
		}
	}
	for text, jumps := range map[string]bool{
		"sum(scan(1..100, #acc > 1 ? 0 : #acc + x, 0))":     true,
		"sum(scan(1..100, sin(#acc) + (# > x), 0))":         true,
		"sum(scan(1..100, # > 5 ? sin(#acc) : #acc*x, x))":  false,
		"sum(scan(1..100, max(0, #acc) + abs(# - x), 0))":   false,
		"ode(5, (# < x) - #acc, 0)":                         true,
		"ode(5, (# < 2)*x - #acc, 0)":                       false,
		"hmm_lpdf([[x, 0], [0, x]], identity(2), [.5, .5])": false,
	} {
		if _, found := mustCompile(t, logModel("x", text, nil)).Jump(); found != jumps {
			t.Errorf("%s: a jump is %v", text, found)
		}
	}
	neighbours := mustCompile(t, logModel("a, b, c", "sum(scan(1..100, sin(a*#acc), b)) - c^2", nil)).Structure().Neighbours(100)
	if !slices.Equal(neighbours[0], []int32{1}) || len(neighbours[2]) > 0 {
		t.Errorf("the neighbours are %v", neighbours)
	}
}

var longLoops = []struct{ name, text string }{
	{"linear", "sum(scan(y, p*#acc + m*#, s))"},
	{"garch", "sum(normal_lpdf(y[1:], m, sqrt(scan(y[:N-1], s + 0.2*(# - m)^2 + p*#acc, 1))))"},
	{"second order", "sum(scan(y, [# - m - p*#acc[0] - 0.1*s*#acc[1], #acc[0]], [0, 0])[:, 0]^2)"},
	{"nonlinear", "sum(scan(y, p*#acc/(1 + #acc^2) + m*#, s))"},
	{"kalman", "reduce(y, let v = #acc[1] + s; let k = v/(v + p); [#acc[0] + k*(# - #acc[0]), v*(1 - k), #acc[2] + normal_lpdf(#, #acc[0], sqrt(v + p))], [m, 1, 0])[2]"},
	{"hmm", "hmm_lpdf(map(y, normal_lpdf(#, [m, -m], s)), [[p, 1 - p], [0.2, 0.8]], [0.5, 0.5])"},
	{"hmm in logs", "hmm_lpdf(map(y, normal_lpdf(#, [m, -m], s)), [[p, 1 - p], [0, 1]], [0.5, 0.5])"},
	{"ode", "sum(log(ode((1..N)/N*20, #acc*[m - #acc[1]*p, #acc[0]*s - 1], [1, 2])))"},
}

func longLoop(text string, steps int) Model {
	random, y := rand.New(rand.NewPCG(1, 16)), make([]float64, steps)
	for i := range y {
		y[i] = random.NormFloat64()
	}
	return logModel("m, s>0, 0<p<1", text, table{"y": vector(y...), "N": scalar(float64(steps))})
}

func TestLongLoopsAreSmallAndDoNotAllocate(t *testing.T) {
	for _, c := range longLoops {
		program := mustCompile(t, longLoop(c.text, 100_000))
		m, d, x, out := program.NewMachine(), program.NewDifferentiator(), []float64{0.5, 0.7, 0.6}, make([]float64, 3)
		if logp := d.Gradient(x, out); program.builder.Count() > 2000 || !graph.IsFinite(logp+out[0]+out[1]+out[2]) {
			t.Errorf("%s has %d nodes, the value %v and the gradient %v", c.name, program.builder.Count(), logp, out)
		}
		if allocations := testing.AllocsPerRun(1, func() { x[2] += 0.01; m.Eval(x); d.Gradient(x, out) }); allocations != 0 {
			t.Errorf("%s: %v allocations", c.name, allocations)
		}
	}
}

// BenchmarkLoops gives the cost of 100,000 steps, and its ratio to that of 10,000. Times are the least of several runs.
func BenchmarkLoops(b *testing.B) {
	least := func(runs int, f func()) float64 {
		best := math.Inf(1)
		for range runs {
			start := time.Now()
			f()
			best = min(best, float64(time.Since(start)))
		}
		return best
	}
	for _, c := range longLoops {
		b.Run(c.name, func(b *testing.B) {
			var compile, value, gradient, memory [2]float64
			for b.Loop() {
				for i, steps := range []int{10_000, 100_000} {
					model, x, out := longLoop(c.text, steps), []float64{0.5, 0.7, 0.6}, make([]float64, 3)
					var m *Machine
					var d *Differentiator
					var before, after runtime.MemStats
					const runs = 3
					runtime.ReadMemStats(&before)
					compile[i] = least(runs, func() {
						program := mustCompile(b, model)
						m, d = program.NewMachine(), program.NewDifferentiator()
						d.Gradient(x, out)
					})
					runtime.ReadMemStats(&after)
					memory[i] = float64(after.TotalAlloc-before.TotalAlloc) / runs
					value[i] = least(30, func() { x[0], x[1], x[2] = x[0]+1e-6, x[1]+1e-6, x[2]+1e-6; m.Eval(x) })
					gradient[i] = least(30, func() { d.Gradient(x, out) })
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(compile[1]/1e6, "compile-ms")
			b.ReportMetric(value[1]/1e5, "value-ns/step")
			b.ReportMetric(gradient[1]/1e5, "gradient-ns/step")
			b.ReportMetric(value[1]/value[0], "value-growth")
			b.ReportMetric(gradient[1]/gradient[0], "gradient-growth")
			b.ReportMetric(memory[1]/memory[0], "memory-growth")
		})
	}
}

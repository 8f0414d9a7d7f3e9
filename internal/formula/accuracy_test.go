package formula

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// roundingError returns the log density at x and its estimated error.
func roundingError(program *Program, x ...float64) (logp, err float64) {
	logp = program.NewMachine().Eval(x)
	return logp, program.NewErrorEstimator().Estimate(x, logp)
}

// Each formula cancels at some scale, in a way that no rewrite knows, and has a
// closed form that does not.
func TestRoundingErrorCoversTheTrueError(t *testing.T) {
	for _, c := range []struct {
		formula string
		exact   func(x float64) float64
	}{
		{"(exp(x/4)*exp(3*x/4) - 1)/x", func(x float64) float64 { return math.Expm1(x) / x }},
		{"(cosh(x) - cos(0*x))/x^2", func(x float64) float64 { return 2 * math.Pow(math.Sinh(x/2)/x, 2) }},
		{"x*(sqrt(x^2 + 1) - x)", func(x float64) float64 { return x / (math.Hypot(x, 1) + x) }},
		{"log((2 + x)/2)/x", func(x float64) float64 { return math.Log1p(x/2) / x }},
		{"lgamma(2*x + 1) - lgamma(x + x) - log(x)", func(float64) float64 { return math.Ln2 }},
		{"sum(cumsum([x, 3, -x, 0])[2:])", func(float64) float64 { return 6 }},
		{"x/sqrt(1 + x^2)", func(x float64) float64 { return x / math.Hypot(1, x) }},
		{"x*(pi/2 - atan(x))", func(x float64) float64 { return x * math.Atan(1/x) }},
	} {
		program, wrong := mustCompile(t, logModel("x>0", c.formula, nil)), 0
		for power := -300.0; power <= 300; power += 0.37 {
			x := math.Pow(10, power)
			logp, err := roundingError(program, x)
			exact := c.exact(x)
			if math.IsInf(exact, 0) || math.IsNaN(exact) {
				continue
			}
			if miss := math.Abs(logp - exact); !(miss <= 1e-6*max(1, math.Abs(exact))) {
				if wrong++; !(err >= min(miss, 1e300)/10) && !math.IsInf(err, 1) {
					t.Errorf("%s at %g is %v for %v, with an error of %v", c.formula, x, logp, exact, err)
				}
			}
			if math.Abs(power) < 1 && err > 1e-10 {
				t.Errorf("%s at %g has an error of %v", c.formula, x, err)
			}
		}
		if wrong == 0 {
			t.Errorf("%s is never wrong, so it tests nothing", c.formula)
		}
	}
}

func TestRoundingErrorJudgesInfinitiesAndTies(t *testing.T) {
	for _, c := range []struct {
		formula string
		x       float64
		trusted bool
	}{
		{"x > 0 ? 0 : -inf", -1, true},
		{"log(x)", -0.3, true},
		{"-log(abs(x - 3))", 3, true},
		{"gamma_lpdf(x/3, 2, 1)", -1, true},
		{"-x^2/2", 1e200, true},
		{"-exp(x)", 1000, true},
		{"normal_lpdf(1, 0, x/3)", -1, true},
		{"bernoulli_lpmf(1, normal_cdf(x))", 10.3, true},
		{"sqrt(1 - tanh(x)^3)*0.001", 30, true},
		{"poisson_lpmf(x*3 + 1, 2) + (sum([x, x, 1, 2]) == 7 ? 0 : -inf)", 2, true},
		{"let r = [1.1, 2.3, 0.7, 5] - x*[0.3, 0.1, 0.9, 1]; sum(sqrt(r - min(r)))", 0.77, true},
		{"x/10*3 >= 0.3*x ? 0 : -5", 7, true},
		{"-log(1 - tanh(x)^3)", 40, false},
		{"sinh(x) - cosh(x)", 1000, false},
		{"erfc(x)/erfc(x + 1e-9)", 40, false},
		{"-log(abs(x*x*x))", 1e-200, false},
		{"-log(2 + x*x*x)", 1e200, false},
		{"sin(x/3)", 1e20, false},
	} {
		logp, err := roundingError(mustCompile(t, logModel("x", c.formula, nil)), c.x)
		if c.trusted && !(err < 1e-6) || !c.trusted && !(err > 0.1) {
			t.Errorf("%s at %g is %v, with an error of %v", c.formula, c.x, logp, err)
		}
	}
}

func TestRoundingErrorRaisesNoFalseAlarms(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 3))
		rows := []int{9, 60, 300}[seed%3]
		if seed%50 == 0 {
			rows = 100_000
		}
		text := mentionAll + modelGenerator(random).write('M', 3)
		if seed%4 == 1 {
			text = mentionAll + rowsGenerator(random).write('T', 3)
		}
		program := mustCompile(t, logModel(modelParams, text, randomData(random, rows, 7)))
		var x []float64
		for _, p := range program.Params() {
			for range elements(p.Shape) {
				x = append(x, randomCoordinate(random, p))
			}
		}
		if logp, err := roundingError(program, x...); !(err <= 1e-7) && !(err <= 1e-12*math.Abs(logp)) {
			t.Errorf("seed %d: %v has an error of %v\n%s", seed, logp, err, text)
		}
	}
	// A bound on the worst case would grow without limit along this recursion.
	spin := "reduce(1..2000, [x*#acc[0] - 0.8*#acc[1], 0.8*#acc[0] + x*#acc[1]], [1, 0])[0]"
	if _, err := roundingError(mustCompile(t, logModel("x", spin, nil)), 0.6); err > 1e-9 {
		t.Errorf("a long rotation has an error of %v", err)
	}
}

func TestCancellationPointsAtTheLoss(t *testing.T) {
	data := table{"y": vector(1, 2, 3.5, 4, 5)}
	for _, c := range []struct {
		formula string
		x       float64
		text    string
		hinted  bool
	}{
		{"-x + sum((y - 1.0000001)^2)*x + sum((exp(x*y/2)^2 - 1)/x)", 1e-18, "exp(x*y/2)^2 - 1", false},
		{"-log(x) + x*((x^2 + 1e-3)^0.5 - x)", 1e12, "(x^2 + 1e-3)^0.5 - x", true},
		{"3 +\n  (lgamma(2*x + 1) - lgamma(x + x))", 1e18, "lgamma(2*x + 1) - lgamma(x + x)", true},
		{"-x^2/2", 3, "", false},
	} {
		got, found := mustCompile(t, logModel("x>0", c.formula, data)).Cancellation(one(c.x))
		if got.Text != c.text || found != (c.text != "") || (got.Hint != "") != c.hinted {
			t.Errorf("%s: %+v, want %q", c.formula, got, c.text)
		}
		if slices.Contains([]rune(c.formula), '\n') && (got.Line != 2 || got.Column != 4) {
			t.Errorf("%s: at %d:%d", c.formula, got.Line, got.Column)
		}
	}
}

// The right side of each pair is the limit, or the same thing in functions that keep their digits.
func TestTextbookSpellingsKeepTheirDigits(t *testing.T) {
	data := table{"y": vector(0.5, 1, 2, 7, 30), "k": vector(0, 1, 2, 7, 30)}
	for _, c := range []struct {
		formula string
		x, want float64
	}{
		{"(exp(x) - 1)/x", 1e-30, 1},
		{"sum((1 - exp(-x*y))/x)", 1e-30, 40.5},
		{"sum((y^x - 1)/x)", 1e-30, math.Log(210)},
		{"sum(1 - (1 + x)^(-k))/x", 1e-30, 40},
		{"sum(log(1 + x*y))/x", 1e-30, 40.5},
		{"(1 - (1 - x)^5 + (1 - (1 - x)^50) + (1 - (1 - x)^2))/x", 1e-30, 57},
		{"(1 - (1 + x)^-0.5 + (1 - 1/(1 + x)) + (1 - exp(-x)^2))/x", 1e-30, 3.5},
		{"sum(y - y*exp(-x))/x + (3*exp(x) - 3)/x", 1e-30, 43.5},
		{"log10(1 + x)/log2(1 + x)", 1e-30, math.Log10(2)},
		{"log(1 - x)/x", 1e-30, -1},
		{"(sqrt(1 + x) - 1)/x", 1e-30, 0.5},
		{"(1 - cos(x))/x^2", 1e-30, 0.5},
		{"log(1 - exp(-x))", 1e-30, math.Log(1e-30)},
		{"log1p(-exp(-x))", 1e-30, math.Log(1e-30)},
		{"log(1 + exp(x)) + log1p(exp(x))", 1000, 2000},
		{"log(1 - normal_cdf(x)) - normal_lccdf(x)", 50, 0},
		{"(1 - normal_cdf(x, 1, 2))/normal_cdf(-x, -1, 2)", 50, 1},
		{"log(1 - erf(x)) - log(erfc(x)) + log(1 + erf(-x)) - log(erfc(x))", 50, 0},
		{"(1 - inv_logit(x))*exp(x) + (1 - 1/(1 + exp(-x)))*exp(x) + (1 - tanh(x/2))*exp(x)", 100, 4},
		{"(1 + 2/x)^x", 1e30, math.Exp(2)},
		{"(1 - 2/x)^x", 1e30, math.Exp(-2)},
		{"sum(x*log(x/(x + y))) + sum(x*(log(x) - log(y + x)))", 1e30, -81},
		{"3 + lgamma(x) + 50*log(x) - lgamma(x + 50)", 1e30, 3},
		{"lgamma((x + 1)/2) - lgamma(x/2) - log(x/2)/2", 1e30, 0},
		{"sum(lgamma(k + x)) - 5*lgamma(x) - 40*log(x)", 1e30, 0},
		{"sum(lbeta(k + x, 30 - k + 3*x) - lbeta(x, 3*x))", 1e30, 40*math.Log(0.25) + 110*math.Log(0.75)},
		{"sum(lgamma(4*x) - lgamma(x) - lgamma(3*x) + lgamma(k + x) + lgamma(30 - k + 3*x) - lgamma(30 + 4*x))", 1e30, 40*math.Log(0.25) + 110*math.Log(0.75)},
		{"x^5*gamma(x)/gamma(x + 5) + gamma((x + 1)/2)/(gamma(x/2)*sqrt(x/2))", 1e30, 2},
		{"x*(log(x + 1) - log(x))", 1e30, 1},
		{"log(x^5*gamma(x)/gamma(x + 5))", 1e30, 0},
	} {
		model := logModel("x>0", c.formula, data)
		if logp, err := roundingError(mustCompile(t, model), c.x); !near(logp, c.want, 1e-10) || !(err < 1e-8) {
			t.Errorf("%s at %g is %v with an error of %v, want %v", c.formula, c.x, logp, err, c.want)
		}
		for _, x := range []float64{0.3, 0.9} {
			if got, want := mustCompile(t, model).NewMachine().Eval(one(x)), plainProgram(t, model)(one(x)); !near(got, want, 1e-11) {
				t.Errorf("%s at %g is %v, and %v as typed", c.formula, x, got, want)
			}
		}
		// The same inside a density, whose logarithm is taken by the compiler.
		model.Density.Text, model.IsLog = "abs("+c.formula+")", false
		if got := mustCompile(t, model).NewMachine().Eval(one(c.x)); c.want != 0 && !near(got, math.Log(math.Abs(c.want)), 1e-10) {
			t.Errorf("the density %s at %g has the logarithm %v, want that of %v", c.formula, c.x, got, c.want)
		}
	}
}

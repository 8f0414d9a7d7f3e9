package formula

import (
	"math"
	"slices"
	"strings"
	"testing"
)

var (
	inf = math.Inf(1)
	nan = math.NaN()
)

func sampleData() table {
	return table{
		"v": vector(1, 2, 4), "w": vector(3, 0, -1), "g": vector(2, 0, 0, 1), "n": scalar(3),
		"M": {Shape: []int{2, 3}, Data: []float64{1, 2, 3, 4, 5, 6}}, "S": {Shape: []int{2, 2}, Data: []float64{4, 2, 2, 10}},
		"Sepal.Length": vector(5, 6), "body mass": scalar(70), "mean": scalar(9), "height": vector(1, 2, 3),
		"counts": vector(1, -6, 3),
	}
}

// Each formula is computed at x = 2 and k = 1, at run time, and again with
// those as data, at compile time.
func TestValues(t *testing.T) {
	for _, c := range []struct {
		formula string
		want    []float64
	}{
		{"1 + x*3 - 4/x", one(5)}, {"-x^2", one(-4)}, {"x**3^2", one(512)}, {"x^-1", one(0.5)}, {"7.5 % x", one(1.5)}, {"-7 % x", one(-1)},
		{"0<x<3", one(1)}, {"0<x<1", one(0)}, {"3>=x>1>0", one(1)}, {"(0<x)<1", one(0)}, {"x==2 and x!=3", one(1)},
		{"x<1 or not (x<1)", one(1)}, {"!(x>1) || false && true", one(0)}, {"x>1 ? 5 : 6", one(5)},
		{"if x<1 {1} else if x<3 {2} else {3}", one(2)}, {"let a = x+1; let a = a*a; a", one(9)}, {"(let x = 5; x) + x", one(7)},
		{"x /* two */ + 1 // one", one(3)}, {"x\n// 2 more\n+ 2", one(4)}, {"# a note\nx # the value", one(2)}, {"x;", one(2)},
		{"pi*x", one(2 * math.Pi)}, {"e^x", one(math.Exp(2))}, {"-inf*x", one(-inf)}, {"-Inf", one(-inf)}, {"mean + mean(v)*3", one(16)},
		{"1_000 + 0x10 + 1e2 + .5 + 1.", one(1117.5)}, {"floor(log10(500*x))", one(3)},

		// What people type.
		{"−x – 1", one(-3)}, {"x×3·2÷4", one(3)}, {"x² + x³ + x⁻¹ + x¹⁰", one(1036.5)}, {"1≤x≥2", one(1)}, {"π", one(math.Pi)}, {"x<∞", one(1)},
		{"\uFEFFx\u200B +\u00A01", one(3)}, {"let µ = 3; μ", one(3)}, {"9999999999*9999999999", one(9999999999.0 * 9999999999)},
		{"100000000000000000000", one(1e20)}, {"x>0?.5:1", one(0.5)}, {"Sepal.Length", []float64{5, 6}}, {"`body mass`", one(70)},
		{"let contains = 1; contains", one(1)},

		// Hard zeros.
		{"(x<0)*log(-x)", one(0)}, {"exp(1000*x)*(x<0)*inf", one(0)}, {"(x<0)/(x-2)", one(0)}, {"-(x<0)*inf", one(0)},
		{"(1-(x>0))*inf", one(0)}, {"((x<0)+(x>5))*inf", one(0)}, {"(x<0 ? 1 : 0)*inf", one(0)}, {"(x-2)*inf", one(nan)},
		{"(w>0)*log(w*x)", []float64{math.Log(6), 0, 0}}, {"prod((w>0)*log(w*x))", one(0)}, {"(w*x>0)[1]*inf", one(0)}, {"2*(v>x)*(w<x)", []float64{0, 0, 2}},

		// Vectors and matrices.
		{"v*x + w", []float64{5, 4, 7}}, {"[x, 1]^2", []float64{4, 1}}, {"(1..n)*x", []float64{2, 4, 6}}, {"sum(3..1)", one(0)},
		{"(v*x)[2]", one(8)}, {"(v*x)[1:]", []float64{4, 8}}, {"(v*x)[:1]", one(2)}, {"prod((v*x)[1:1])", one(1)}, {"(v*x)[g]", []float64{8, 2, 2, 4}},
		{"v[k]", one(2)}, {"M[k]", []float64{4, 5, 6}}, {"M[k][k+1]", one(6)}, {"v[[k, 0]]", []float64{2, 1}}, {"v[x>1]", one(2)},
		{"(M*x)[[1, 0]][0]", []float64{8, 10, 12}}, {"(M*x)[1:][0][2]", one(12)}, {"v < x ? w : 7", []float64{3, 7, 7}}, {"x > 5 ? v : 7", []float64{7, 7, 7}},
		{"sum(v*x)", one(14)}, {"mean(v*x)", one(14.0 / 3)}, {"sd([x, 4, 6])", one(2)}, {"prod(v*x)", one(64)}, {"min(w*x)", one(-2)}, {"max(w*x)", one(6)},
		{"max(v, x, w)", []float64{3, 2, 4}}, {"len(v) + len(M)", one(5)}, {"dot(v*x, w)", one(-2)}, {"cumsum(v*x)", []float64{2, 6, 14}},
		{"logsumexp([500*x, 1000])", one(1000 + math.Ln2)}, {"sum(x)", one(2)}, {"sum(M*x)", one(42)},
		{"sum(v, #^x)", one(21)}, {"map(v, # * #index * x)", []float64{0, 4, 16}}, {"map(v, x)", []float64{2, 2, 2}}, {"map(M, sum(#)*x)", []float64{12, 30}},
		{"sum(0..2, v[#]*x)", one(14)}, {"sum(0..2, # > 0 and v[#-1] < x)", one(1)}, {"map(0..2, # > 0 ? v[#-1]*x : 0)", []float64{0, 2, 4}}, {"map(v, sum(# * w * x))", []float64{4, 8, 16}},
		{"sum(v, let a = #; sum(w, a*#*x))", one(28)}, {"map([1, x], # * v)[1]", []float64{2, 4, 8}}, {"map(0..2, sum(v[0:#])*x)", []float64{0, 2, 6}},
		{"reduce(v, #acc*x + #)", one(12)}, {"reduce(v, #acc + #*#index, x)", one(12)},
		{"matvec(M, v*x)", []float64{34, 76}}, {"identity(2)*x", []float64{2, 0, 0, 2}}, {"diag([x, 3])", []float64{2, 0, 0, 3}}, {"diag(M*x)", []float64{2, 10}},
		{"cholesky(S*x/2)", []float64{2, 0, 1, 3}}, {"gp_exp_quad_cov([0, x], 3, x)[0]", []float64{9, 9 * math.Exp(-0.5)}},
		{"gp_exp_quad_cov(M, 1, x)[1][0]", one(math.Exp(-27.0 / 8))},

		// A logarithm goes inside what would overflow.
		{"log(exp(-1000*x) + exp(-2000))", one(-2000 + math.Ln2)}, {"log(1 + exp(500*x))", one(1000)}, {"log(1 - exp(x))", one(nan)},
	} {
		data := sampleData()
		p, err := Compile(Model{Params: declarations("x, int k", nil), Derived: []Derived{{"out", Source{Text: c.formula}}}, Data: data})
		if err != nil {
			t.Errorf("%s: %v", c.formula, err)
			continue
		}
		got := make([]float64, elements(p.Outputs()[0].Shape))
		p.NewMachine().Derive([]float64{2, 1}, got)
		data["x"], data["k"] = scalar(2), scalar(1)
		folded, err := Constant(Source{Text: c.formula}, data)
		same := func(got, want float64) bool { return near(got, want, 1e-14) }
		if err != nil || !slices.EqualFunc(got, c.want, same) || !slices.EqualFunc(folded.Data, c.want, same) {
			t.Errorf("%s = %v at run time and %v (%v) as a constant, want %v", c.formula, got, folded.Data, err, c.want)
		}
	}
}

func one(x float64) []float64 { return []float64{x} }

func TestDensitiesBecomeLogDensities(t *testing.T) {
	lgamma := func(x float64) float64 { y, _ := math.Lgamma(x); return y }
	for _, c := range []struct {
		density string
		x, want float64
	}{
		{"exp(-(x-100)^2/2)", 0, -5000}, {"e^(-x^2)", 100, -1e4}, {"2^(-x)", 5000, -5000 * math.Ln2},
		{"x^241945*(1-x)^251527", 0.5, -493472 * math.Ln2}, {"x^241945*(1-x)^251527", 2, nan},
		{"exp(-x^2/2) + exp(-(x-50)^2/2)", 1050, -5e5}, {"exp(x)/(1+exp(x))^2", 2000, -2000},
		{"(x-1)*(x-2)", 0, math.Ln2}, {"(x-1)*(x-2)", 1.5, nan}, {"(x-1)*(x-2)", 1, -inf}, {"sin(x)^2/x^2", -4, 2 * math.Log(-math.Sin(4)/4)},
		{"x*exp(-x)", -1, nan}, {"(x>0)*exp(-x)", -1000, -inf}, {"(x>0)*x^1.5/sqrt(x)", -1, -inf}, {"0<x<1 ? 1 : 0", 0.5, 0}, {"0<x<1 ? 1 : 0", 2, -inf},
		{"-1 - x^2", 0, nan}, {"sqrt(x)^2", -1, nan}, {"abs(x^x)", -0.5, nan}, {"x^x", -2, -2 * math.Ln2}, {"x^x", -1, nan}, {"x^0", 0, 0}, {"1/x", 0, inf},
		{"exp(-x) - exp(-2*x)", 1000, -1000}, {"exp(-x) - exp(-2*x)", -1, nan}, {"-(exp(-2*x) - exp(-x))", 1000, -1000},
		{"x^199*exp(-x)/gamma(200)", 200, 199*math.Log(200) - 200 - lgamma(200)}, {"exp(-1000)*2^2000*x", 1, 2000*math.Ln2 - 1000},
		{"3^x/gamma(x+1)", 500, 500*math.Log(3) - lgamma(501)}, {"-gamma(x)", -0.5, math.Log(2 * math.SqrtPi)},
		{"prod(exp(-(v-x)^2))", 100, -(99*99 + 98*98 + 96*96)}, {"prod(w-x)", 1, math.Log(4)}, {"prod(v-x)", 5, nan},
		{"sum(exp(-x*v))", 1000, -1000}, {"sum(w*exp(-x*v))", 1000, math.Log(3) - 1000}, {"sum([exp(-x), exp(-x)])", 1000, math.Ln2 - 1000},
		{"max(exp(-x), exp(-2*x))", 1000, -1000}, {"exp(-x*v)[1]", 1000, -2000}, {"prod(exp(-1000*v))*x", 1, -7000},
		{"1/cosh(x)", 1000, math.Ln2 - 1000}, {"x/sinh(x)", -1000, math.Log(2000) - 1000}, {"x^3/expm1(x)", 1000, 3*math.Log(1000) - 1000},
		{"inv_logit(x)*(1-inv_logit(x))", 100, -100}, {"normal_cdf(x)", -40, -804.6084420137538}, {"erfc(x)", 30, -903.9741171106439},
	} {
		p := mustCompile(t, Model{Density: Source{Text: c.density}, Data: sampleData()})
		if got := p.NewMachine().Eval([]float64{c.x}); !near(got, c.want, 1e-13) {
			t.Errorf("log of %s at %v = %v, want %v", c.density, c.x, got, c.want)
		}
	}
}

// The caret belongs under the rune after ‸.
func TestErrors(t *testing.T) {
	for _, c := range []struct{ params, formula, want string }{
		{"", "2‸x", "2*x"}, {"", "2‸(x+1)", "2*(...)"}, {"", "‸x(1-x)", "x*(...)"}, {"", "(x+1)‸(x-1)", "(...)*(...)"}, {"", "2‸πx", "2*pi"},
		{"", "1/2‸s", "/(2*s)"}, {"", "sin^2‸(x)", "sin(x)^2"}, {"", "f(x) ‸= x", "left-hand side"}, {"", "‸I(x>0)", "already 0 or 1"}, {"", "exp‸[x]", "exp(x)"},
		{"", "sin ‸x", "sin(x)"}, {"", "‸|x|", "abs(x)"}, {"", "exp(-‸|x|)", "abs(x)"}, {"", "e^‸{-x}", "e^(-x)"}, {"", "x‸.^2", "x^2"}, {"", "x‸!", "gamma(x+1)"},
		{"", "x‸=3", "x==3"}, {"", "a ‸& b", "a and b"}, {"", "y ‸~ normal(0, 1)", "normal_lpdf"}, {"", "x ‸// 2", "floor(a / b)"}, {"", "x ‸in 0..1", "0<x<1"},
		{"", "a; ‸b", "dropped"}, {"", "sum(a, ‸b)", "a + b"}, {"", "normal_lpdf(x ‸| 0, 1)", "commas"}, {"", "‸not x > 0", "not (a < b)"},
		{"", "normal_lpdf(x, sd‸=1)", "by position"}, {"", "−x² × ‸\"a\"", "not text"}, {"", "‸{a: 1}", "round brackets"}, {"", "M‸[0, 1, 1]", "at most two indices"},
		{"", "exp‸(-x^2/2", "never closed"}, {"", "x‸)", "closes nothing"}, {"", "(x‸]", "expected )"}, {"", "x +‸", "ends too soon"}, {"", "x + ‸* 2", "unexpected *"},
		{"", "0‸,5*x", "decimals"}, {"", "‸1e999*x", "largest float"}, {"", "x + ‸#", "second argument"}, {"", "x ‸/* open", "never closed"}, {"", "‸\\frac{x}{2}", "LaTeX"},
		{"", "‸dnorm(x, 0, 1)", "normal_lpdf(y, mu, sigma)"}, {"", "‸dt(x, 3)", "student_t_lpdf(y, nu, mu, sigma)"}, {"", "‸np.exp(x)", "exp(x)"}, {"", "‸ln(x)", "log(x)"},
		{"", "‸epx(x)", "exp(x)"}, {"", "‸normal(x, 0, 1)", "normal_lpdf"}, {"", "‸poisson_lpdf(x, 1)", "poisson_lpmf"}, {"", "‸frobnicate(x)", "help functions"},
		{"", "‸normal_lpdf(x, 1)", "three arguments"}, {"", "x*‸np.pi", "write pi"}, {"", "‸3 + 4", "no parameter"}, {"", "x + ‸NaN", "-inf"},

		{"", "sum(‸heihgt*x)", "did you mean height?"}, {"mu", "mu + ‸sigma", "--param"}, {"sigma>0", "‸sigam", "did you mean sigma?"},
		{"x", "let fit = x; ‸fti", "did you mean fit?"},
		{"x", "‸normal_lpdf(v, x, 1)", "sum(...)"}, {"x", "sum(v*x ‸+ g)", "length 3 (from v) with a vector of length 4 (from g)"}, {"x", "sum(M ‸* v)*x", "matvec"},
		{"x", "x‸[0]", "x[3]"}, {"x", "v[‸3]*x", "subtract 1"}, {"x", "v[‸-1]*x", "do not wrap"}, {"x", "v[‸0.5]*x", "whole"}, {"x", "v[‸x]", "int 0<=x<=2"},
		{"a[3]", "sum(a[‸g-1])", "-1 (computed from g: data.csv, row 2)"}, {"x", "sum(v‸[1:4])*x", "0:3"}, {"int k", "sum(v[0:‸k])", "condition"},
		{"x", "sum(v[‸v>1])*x", "c ? v : 0"}, {"x", "sum(‸[x, v])", "numbers only"}, {"x", "sum(‸matvec(M, [x, 1]))", "each column"},
		{"x", "sum(cholesky(‸M*x))", "square"}, {"x", "sum(cholesky(‸-S))*x", "positive definite"}, {"x", "sd(‸[x])", "at least 2"},
		{"x", "sum(0..3, v[‸#]*x)", "out of range"}, {"x", "sum(v, ‸#acc*x)", "in reduce"},

		{"x", "sum(poisson_lpmf(‸counts, x))", "-6 (counts: data.csv, row 2)"}, {"x", "x + 2*sum(normal_lpdf(v[1:], x, ‸w[1:]))", "0 (w: data.csv, row 2)"},
		{"x", "x < 0 ? -inf : sum(bernoulli_lpmf(‸v, x))", "0 or 1"}, {"x", "sum(‸binomial_lpmf(v, n, x))", "4 (v: data.csv, row 3) and 3"},
		{"x", "sum(normal_lpdf(‸log(w), x, 1))", "computed from w: data.csv, row 2"}, {"x", "sum(x*‸sqrt(w))", "row 3"},
		{"x", "normal_lpdf(x, 0, ‸-1)", "above 0"}, {"x", "poisson_lpmf(‸x, 3)", "int"}, {"x", "sum(counts, poisson_lpmf(‸#, x))", "row 2"},
	} {
		before, after, _ := strings.Cut(c.formula, "‸")
		_, err := Compile(logModel(c.params, before+after, sampleData()))
		caret := "\n  " + strings.Repeat(" ", len([]rune(before))) + "^"
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasSuffix(err.Error(), caret) {
			t.Errorf("%s: want an error with %q, got: %v", c.formula, c.want, err)
		}
	}
}

func TestDataOutsideOneComponentIsAllowed(t *testing.T) {
	for _, formula := range []string{
		"sum(counts >= 0 ? poisson_lpmf(counts, x) : 0)",
		"sum((counts >= 0) * poisson_lpmf(counts, x))",
		"sum(logaddexp(poisson_lpmf(counts, x), normal_lpdf(counts, 0, 5)))",
		"sum(log(exp(poisson_lpmf(counts, x)) + 0.1))",
		"sum(w > 0 ? x*log(w) : 0)",
	} {
		if got := mustCompile(t, logModel("x>0", formula, sampleData())).NewMachine().Eval(one(2)); math.IsNaN(got) || math.IsInf(got, 0) {
			t.Errorf("%s = %v, want a finite value", formula, got)
		}
	}
}

func TestParameters(t *testing.T) {
	derive := func(name, text string) Derived { return Derived{name, Source{Text: text}} }
	for _, c := range []struct {
		params, formula string
		derived         []Derived
		want            string // the parameters, or part of the error
	}{
		{"", "b*a + gamma*gamma(b) + sum + pi", nil, "b a gamma sum"},
		{"", "let s = y; s + x + n + sum(v)", nil, "y x"},
		{"", "n > 5 ? z : x", nil, "z x"},
		{"", "d + x", []Derived{derive("d", "y^2")}, "y x"},
		{"x, 0<p<1, e", "x + e", nil, "x p e"},
		{"x, y", "d", []Derived{derive("c", "x"), derive("d", "c + y")}, "x y"},
		{"x, y>0", "x", nil, "never uses the parameter y"},
		{"x, y", "x", []Derived{derive("d", "y")}, "never uses the parameter y"},
		{"x, v", "x + v", nil, "v is both a parameter and data"},
		{"x, x", "x", nil, "declared twice"},
		{"", "x", []Derived{derive("d", "y")}, "unknown name y"},
		{"x", "x", []Derived{derive("c", "d"), derive("d", "x")}, "not derived until later"},
		{"x", "x", []Derived{derive("x", "1")}, "both a parameter and a derived value"},
	} {
		m := logModel(c.params, c.formula, sampleData())
		m.Derived = c.derived
		p, err := Compile(m)
		if err != nil {
			if !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: want %q, got: %v", c.formula, c.want, err)
			}
			continue
		}
		var names []string
		for _, param := range p.Params() {
			names = append(names, param.Name)
		}
		if got := strings.Join(names, " "); got != c.want {
			t.Errorf("%s: parameters are %q, want %q", c.formula, got, c.want)
		}
	}
}

func TestIndexOutOfRangeAtRunTime(t *testing.T) {
	m := mustCompile(t, logModel("int k", "v[k] + sum(M[k])", sampleData())).NewMachine()
	for _, k := range []float64{-1, 2, 3, 0.5, 1 << 32, 1e300, -inf, inf, nan} {
		if got := m.Eval(one(k)); !math.IsNaN(got) {
			t.Errorf("k = %v gives %v, want NaN", k, got)
		}
	}
}

func TestFailedFactorisationIsDensityZero(t *testing.T) {
	for _, formula := range []string{"sum(cholesky([[1, r], [r, 1]]))", "multi_normal_lpdf([1, 2], 0, [[1, r], [r, 1]])"} {
		m := mustCompile(t, logModel("r", formula, nil)).NewMachine()
		before := m.Eval(one(0.5))
		if failed, after := m.Eval(one(2)), m.Eval(one(0.5)); failed != -inf || after != before || math.IsNaN(before) {
			t.Errorf("%s gives %v, then %v, then %v", formula, before, failed, after)
		}
	}
}

func TestErrorAt(t *testing.T) {
	src := Source{Text: "a +\r\n\t体重 + b\r\n", File: "m.slicer", Line: 4, Column: 9}
	for at, want := range map[int]string{
		2:  "m.slicer:4:11: bad\n  a +\n    ^",
		11: "m.slicer:5:7: bad\n   体重 + b\n          ^",
	} {
		if got := ErrorAt(src, at, "bad").Error(); got != want {
			t.Errorf("at %d:\n%s\nwant:\n%s", at, got, want)
		}
	}
	long := ErrorAt(Source{Text: strings.Repeat("x+", 500) + "?" + strings.Repeat("+x", 500)}, 1000, "bad").Error()
	if lines := strings.Split(long, "\n"); len(lines[1]) > 110 || lines[1][len(lines[2])-1] != '?' {
		t.Errorf("a long line is shown as:\n%s", long)
	}
}

func TestFreeNamesAndNumbers(t *testing.T) {
	names, err := FreeNames(Source{Text: "let m = a + `b c`; sum(y, (# - m)^2) / µ + a"})
	if want := []string{"a", "b c", "y", "μ"}; err != nil || !slices.Equal(names, want) {
		t.Errorf("FreeNames = %q, %v; want %q", names, err, want)
	}
	numbers := mustCompile(t, logModel("", "100 < x < 50*n ? 0 : -inf", sampleData())).Numbers()
	if want := []float64{100, 50, 3, 150, 0}; !slices.Equal(numbers, want) {
		t.Errorf("Numbers = %v, want %v", numbers, want)
	}
}

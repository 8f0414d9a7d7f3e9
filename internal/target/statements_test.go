package target

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const sites = `site,height,x,y,count,alive,Page
north,2,0.5,1.5,0,0,A
south,5,1.5,2.5,3,1,B
north,2,2.5,0.7,1,0,B
east,3,3.5,4.1,0,1,A
south,5,4.5,3.2,7,0,A
`

func modelOf(text, data string) Spec { return withData(Spec{PDF: text}, data) }

// densityAt evaluates a target at values given by column name, on their natural scale.
func densityAt(t *testing.T, built *Target, values map[string]float64) float64 {
	t.Helper()
	var z []float64
	for _, c := range built.Coordinates() {
		x, ok := values[c.Name]
		if !ok {
			t.Fatalf("no value for %s among %v", c.Name, values)
		}
		z = append(z, c.Unconstrained(x))
	}
	d := mustOpen(t, built)
	return d.LogDensity(z) - d.LogJacobian(z)
}

func randomPoint(built *Target, r *rand.Rand) map[string]float64 {
	values := map[string]float64{}
	for _, c := range built.Coordinates() {
		values[c.Name] = c.Natural(r.NormFloat64())
		if c.Integer {
			values[c.Name] = min(c.Upper, max(c.Lower, 0)+float64(r.IntN(3)))
		}
	}
	return values
}

func TestStatementsEqualTheirLogDensity(t *testing.T) {
	for _, c := range []struct{ statements, logpdf string }{
		{"y ~ normal(a + b*x, s); s ~ exponential(2)", "sum(normal_lpdf(y, a + b*x, s)) + exponential_lpdf(s, 2)"},
		{"y ~ normal(m, 1)\nlet m = f(x, k) +\n  1\ndef f(v, w) = w*(v - mean(v))\nlet k = 2*b", "sum(normal_lpdf(y, 2*b*(x - 2.5) + 1, 1))"},
		{"y ~ normal(\n  a   # the mean\n  , 2)\nlet unused = a\n  + 1", "sum(normal_lpdf(y, a, 2))"},
		{"log(y) ~ normal(a, 1); derive d = let u = a; u*2", "sum(normal_lpdf(log(y), a, 1))"},
		{"y[1:] ~ normal(b*y[:4], 1)", "sum(normal_lpdf(y[1:], b*y[:4], 1))"},
		{"a ~ normal(0, 1)\nlogpdf: -a^4", "normal_lpdf(a, 0, 1) - a^4"},
		{`y ~ normal(b*(page == "B") + c*(site != 'north'), 1)`, "sum(normal_lpdf(y, b*[0,1,1,0,0] + c*[0,1,0,1,1], 1))"},
		{"y ~ truncated(normal(a, 2), 0, inf)", "sum(normal_lpdf(y, a, 2) - normal_lccdf(0, a, 2))"},
		{"y ~ truncated(normal(a, 2), x - 2, 5)", "sum(normal_lpdf(y, a, 2) - log(normal_cdf(5, a, 2) - normal_cdf(x - 2, a, 2)))"},
		{"count + 1 ~ truncated(poisson(exp(a)), 1, inf)", "sum(poisson_lpmf(count + 1, exp(a)) - log(1 - exp(-exp(a))))"},
		{"y ~ censored(weibull(2, exp(a)), alive)", "sum(alive ? -(y/exp(a))^2 : weibull_lpdf(y, 2, exp(a)))"},
		{"count ~ censored(poisson(exp(a)), count == 0)", "sum(count == 0 ? log(1 - exp(-exp(a))) : poisson_lpmf(count, exp(a)))"},
		{"count ~ zero_inflated(inv_logit(b), poisson(exp(a)))", "let p = inv_logit(b); sum(log(p*(count == 0) + (1 - p)*exp(poisson_lpmf(count, exp(a)))))"},
		{"count ~ zero_inflated(0.3, lognormal(a, 1))", "sum(count == 0 ? log(0.3) : log(0.7) + lognormal_lpdf(count, a, 1))"},
		{"y ~ mixture(0.3, normal(a, 1), cauchy(b, 2))", "sum(log(0.3*exp(normal_lpdf(y, a, 1)) + 0.7*exp(cauchy_lpdf(y, b, 2))))"},
		{"y ~ mixture([0.2, 0.3, 0.5], normal(a, 1), uniform(0, 1), uniform(1, 5))", "sum(log(0.2*exp(normal_lpdf(y, a, 1)) + (y < 1 ? 0.3 : 0.125)))"},
		{
			"y ~ truncated(mixture(0.5, normal(a, 1), normal(b, 1)), 0, inf)",
			"sum(log((exp(normal_lpdf(y, a, 1)) + exp(normal_lpdf(y, b, 1))) / (normal_cdf(a) + normal_cdf(b))))",
		},
		{"m ~ multi_normal([0, 1], [[1, 0.5], [0.5, 2]]); y ~ normal(m[0], 1)", "multi_normal_lpdf(m, [0, 1], [[1, 0.5], [0.5, 2]]) + sum(normal_lpdf(y, m[0], 1))"},
	} {
		stated, err := Build(modelOf(c.statements, sites))
		if err != nil {
			t.Errorf("%s: %v", c.statements, err)
			continue
		}
		spec := withData(Spec{LogPDF: c.logpdf}, sites)
		if strings.HasPrefix(c.statements, "m ~") {
			spec.Params = []string{"m[2]"}
		}
		summed, r := mustBuild(t, spec), rand.New(rand.NewPCG(1, 2))
		for range 5 {
			point := randomPoint(stated, r)
			if got, want := densityAt(t, stated, point), densityAt(t, summed, point); !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
				t.Errorf("%s at %v: got %v, want %v", c.statements, point, got, want)
			}
		}
	}
}

func TestAPriorGivesItsSupportAndShape(t *testing.T) {
	wantSupports(t, map[string]string{
		"param v[n]; let n = m - 1; let m = len([1, 2, 3]); v ~ beta(n, m)": "v[0] (0, 1), v[1] (0, 1)",
		"s ~ exponential(1)":                                   "s (0, +Inf)",
		"p ~ beta(2, 2)":                                       "p (0, 1)",
		"u ~ uniform(-1, 3)":                                   "u (-1, 3)",
		"u ~ pareto(2, 3)":                                     "u (2, +Inf)",
		"k ~ binomial(7, 0.5)":                                 "int k (0, 7)",
		"k ~ truncated(poisson(2), 0.5, 9)":                    "int k (1, 9)",
		"param s > 0; s ~ normal(0, 1)":                        "s (0, +Inf)",
		"param s < 4; s ~ gamma(2, 1)":                         "s (0, 4)",
		"h ~ truncated(normal(0, 1), 0, inf)":                  "h (0, +Inf)",
		"v ~ normal([1, 2], 1)":                                "v[0] (-Inf, +Inf), v[1] (-Inf, +Inf)",
		"v ~ gamma(w, 1); w ~ beta([1, 2], 1)":                 "v[0] (0, +Inf), v[1] (0, +Inf), w[0] (0, 1), w[1] (0, 1)",
		"param v[2]; v[0] ~ beta(1, 1); v[1] ~ uniform(0, 2)":  "v[0] (0, 2), v[1] (0, 2)",
		"u ~ mixture(0.5, uniform(0, 1), uniform(4, 5))":       "u (0, 5)",
		"def ~ normal(0, 1); gamma ~ gamma(2, exp(def)) # end": "def (-Inf, +Inf), gamma (0, +Inf)",
	})
}

func TestBadStatements(t *testing.T) {
	for text, want := range map[string]string{
		"y[1:] ~ normal(b*y[:-1], 1)":                                    "all but the last element is v[:len(v)-1]",
		"y ~ x + (1 | site)":                                             "index a parameter by its column",
		"site ~ ordered_logistic(b*x, [0, 1])":                           `as in 0*(site == "east") + 1*(site == "north") + 2*(site == "south") ~`,
		"let n = 2*k; k ~ poisson(1); param v[n]; y ~ normal(sum(v), 1)": "a length must be made of numbers and data, but k is a parameter",
		"let n = m; let m = n; param v[n]; y ~ normal(sum(v), 1)":        "a length must be made of numbers and data",
		"y ~ normall(a, 1)":                                              "1:5: unknown distribution normall; did you mean normal(mu, sigma)?",
		"y ~ Normal(a, 1)":                                               "did you mean normal(mu, sigma)?",
		"y ~ dnorm(a, 1)":                                                "sigma is the standard deviation",
		"y ~ normal_lpdf(a, 1)":                                          "after a ~, write normal(mu, sigma)",
		"y ~ normal(a)":                                                  "normal takes two arguments, not 1",
		"y ~ a + b*x":                                                    "expected a distribution here",
		"y ~ normal(a, 1) T[0, ]":                                        "write truncated(",
		"y ~":                                                            "a distribution is missing",
		"y ~ normal(a, 1\ns ~ exponential(1)":                            "1:11: this ( is never closed",
		"y ~ normal(a, 1) s ~ exponential(1)":                            "a statement has one ~",
		"mu = 3\ny ~ normal(mu, 1)":                                      "1:1: a definition starts with `let`",
		"y ~ normal(0, 1)\ntarget += -y":                                 "2:1: write `logpdf:` in place of",
		"real<lower=0> s\ny ~ normal(0, s)":                              "1:1: this looks like a declaration in Stan",
		"cuont ~ poisson(exp(a))":                                        "1:1: cuont is not in the data; did you mean count?",
		"volume ~ normal(a + b*x, 1)":                                    "volume is not in the data, so nothing here is observed",
		"volume ~ normal(a, 1)":                                          "volume is not in the data, so nothing here is observed",
		"y ~ normal(a + b*heighht, 1)":                                   "1:18: unknown name heighht; did you mean height?",
		"sigma ~ exponential(1)\ny ~ normal(0, sigam)":                   "2:15: unknown name sigam; did you mean sigma?",
		"param a\ny ~ normal(a + b, 1)":                                  "unknown name b; give it a prior",
		"a ~ normal(0, 1)\ny ~ normal(a, 1)\na ~ cauchy(0, 1)":           "3:1: a already has a prior (on line 1)",
		"y ~ normal(a, 1)\ny ~ normal(b, 1)":                             "2:1: y is already observed (on line 1)",
		"let p = q\nlet q = r + 1\nlet r = p\ny ~ normal(p, 1)":          "3:9: p is defined in terms of itself (p uses q uses r uses p)",
		"def f(v) = f(v)\ny ~ normal(f(a), 1)":                           "f(...) is defined in terms of itself",
		"def f(v) = v\ny ~ normal(f(a, 2), 1)":                           "f takes one argument, not 2",
		"def exp(v) = v\ny ~ normal(a, 1)":                               "exp is built in",
		"y ~ poisson(exp(a))":                                            "but it is 1.5 (y: standard input, row 1 (line 2))",
		"y ~ truncated(normal(a, 1), 1, inf)":                            "cannot give 0.7 (y: standard input, row 3 (line 4))",
		"y ~ truncated(normal(a, 1), 5, 0)":                              "the upper bound minus the lower",
		"y ~ zero_inflated(0.5, poisson(exp(a)))":                        "cannot give 1.5",
		"count ~ zero_inflated(poisson(exp(a)), 0.5)":                    "out of place; write zero_inflated(psi",
		"y ~ censored(weibull(1, exp(a)), count)":                        "its flag to be 0 or 1, but it is 3",
		"y ~ mixture([0.5, 0.6], normal(a, 1), normal(0, 1))":            "must add up to 1",
		"y ~ mixture(0.5, normal(a, 1), poisson(1))":                     "all continuous or all discrete",
		"y ~ mixture(0.5, normal(a, -1), normal(0, 1))":                  "needs sigma to be above 0",
		"param s < 0\ns ~ exponential(1)\ny ~ normal(s, 1)":              "change one, so that they overlap",
		"site ~ normal(a, 1)":                                            "site is text",
		`y ~ normal(b*(site == "nroth"), 1)`:                             `1:23: unknown label 'nroth'; did you mean 'north'?`,
		`y ~ normal(a[site] - a["west"], 1)`:                             `unknown label 'west'; write one of 'east', 'north' and 'south'`,
		"y ~ normal(a[site] - a[0], 1)":                                  `unknown label '0'`,
		"y ~ normal(a[count] + a[count - 1], 1)":                         "its index is a column or a label",
		"a[site] ~ normal(0, 1)\ny ~ normal(sum(a[1:]), 1)":              "cannot be sliced by position",
		"a[x] ~ normal(0, 1)\ny ~ normal(a, 1)":                          "index the first by its column, as in a[x]",
		"a[site] ~ normal(b*x, 1)\ny ~ normal(a[site], 1)":               "differs between (computed from x: standard input, row 1 (line 2)) and (computed from x: standard input, row 3",
		"y ~ normal(m[site][page], 1)":                                   "as in mu[g, h]",
		`y ~ normal("a", 1)`:                                             "numbers, not text",
		"y[0] ~ truncated(normal(a, 1), 0, [])":                          "this has no elements",
		"a[plot] ~ normal(0, 1)\ny ~ normal(a[site], 1)":                 "1:3: plot is not a column of the data",
		"b[3] ~ normal(0, 1)":                                            "declare `param b[3]` and write b ~",
		"y ~ normal(a[plot], 1)":                                         "plot is not a column of the data",
		"y ~ normal(a[sitee], 1)":                                        "did you mean site?",
	} {
		_, err := Build(withData(Spec{ModelFile: writeModel(t, text)}, sites))
		if wantError(t, text, err, want); err != nil && !strings.HasSuffix(err.Error(), "^") {
			t.Errorf("%s: no caret in %v", text, err)
		}
	}
}

func TestGroupsHaveNames(t *testing.T) {
	const games = "home,away,won\nAjax,Bern,1\nCork,Ajax,0\nBern,Dijon,1\n"
	for _, c := range []struct{ model, data, want string }{
		{"y ~ normal(a[site], 1)", sites, "a[east] a[north] a[south]"},
		{"y ~ normal(m[site, page], 1)", sites, "m[east,A] m[east,B] m[north,A] m[north,B] m[south,A] m[south,B]"},
		{"param u[page][2]; y ~ normal(u[page, 0] + u[page, 1]*x, 1)", sites, "u[A,0] u[A,1] u[B,0] u[B,1]"},
		{"u[page] ~ multi_normal(0, identity(2)); y ~ normal(u[page, 1], 1)", sites, "u[A,0] u[A,1] u[B,0] u[B,1]"},
		{"z[page] ~ normal(0, 1); derive d = 2*z; y ~ normal(d[page], 1)", sites, "z[A] z[B] d[A] d[B]"},
		{"def at(v, g) = v[g]; y ~ normal(at(a, page), 1)", sites, "a[A] a[B]"},
		{"y ~ normal(a[id], 1)", "id,y\n310,1\n9,2\n-1.5,3\n", "a[-1.5] a[9] a[310]"},
		{"y ~ normal(a[zip], 1)", "zip,y\n02134,1\n12345678901234567,2\n12345678901234568,2\n", "a[02134] a[12345678901234567] a[12345678901234568]"},
		{"y ~ normal(a[kids], 1)", "kids,y\n3+,1\n10,0\n2,1\n0,1\n", "a[0] a[2] a[10] a[3+]"},
		{"y ~ normal(m[g, h], 1)", "g,h,y\n\"a,b\",\"c\"\"\",1\n", `m["a,b","c"""]`},
		{"s[home] ~ normal(0, 1); won ~ bernoulli_logit(s[home] - s[away] + h[home])", games, "s[Ajax] s[Bern] s[Cork] s[Dijon] h[Ajax] h[Bern] h[Cork]"},
		{"param s[levels(home, away)]; logpdf: -sum(s^2)", games, "s[Ajax] s[Bern] s[Cork] s[Dijon]"},
		{"param a[max(site)+1]; y ~ normal(a[site], 1)", sites, "a[0] a[1] a[2]"},
		{"param a[max(factor(height))+1]; logpdf: -sum((y - a[factor(height)])^2)", sites, "a[0] a[1] a[2]"},
	} {
		built, err := Build(modelOf(c.model, c.data))
		if err != nil {
			t.Errorf("%s: %v", c.model, err)
		} else if got := strings.Join(built.Columns(), " "); got != c.want {
			t.Errorf("%s: got %s, want %s", c.model, got, c.want)
		}
	}
}

func TestACellThatIsNoLabel(t *testing.T) {
	for cell, want := range map[string]string{"#REF!": "spreadsheet error", "NA": "the value is missing", ".": "stands for a missing value"} {
		_, err := Build(modelOf("y ~ normal(a[id], 1)", "id,y\n308,1\n"+cell+",2\n"))
		wantError(t, cell, err, want)
	}
}

func TestAGroupsPriorCountsOnce(t *testing.T) {
	point := map[string]float64{"a[east]": 1, "a[north]": 2, "a[south]": 4, "b": 0.5, "m[A]": 1, "m[B]": -1, "a[0]": 2, "a[1]": 4, "a[2]": 1}
	for model, squares := range map[string]float64{
		"a[site] ~ normal(0, 1)":                                               1 + 4 + 16,
		"a[site] ~ normal(b*height, 1)":                                        0.25 + 1 + 2.25,
		"a[site] ~ normal(b*(height - min(height)), 1)":                        0.25 + 4 + 6.25,
		"param a[max(site)+1]; a[site] ~ normal(height, 1)":                    0 + 1 + 4,
		`a[site] ~ normal(m["A"]*(site == "east"), 1); logpdf: 0*sum(m[page])`: 0 + 4 + 16,
	} {
		want := -squares/2 - 1.5*math.Log(2*math.Pi)
		if got := densityAt(t, mustBuild(t, modelOf(model, sites)), point); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: got %v, want %v", model, got, want)
		}
	}
}

func TestOrderOfRowsAndStatementsDoesNotMatter(t *testing.T) {
	statements := []string{
		"tau ~ exponential(1)", "a[site] ~ normal(g*height, tau)", "m[site, page] ~ normal(a[site], 1)",
		"let mean = m[site, page] + b*page + c*x", "y ~ normal(mean, 1)", "page ~ bernoulli_logit(d)", "derive gap = a[\"north\"] - mean[0]*0",
	}
	rows := strings.Split(strings.TrimSpace(sites), "\n")
	build := func() *Target {
		return mustBuild(t, modelOf(strings.Join(statements, "\n"), strings.Join(rows, "\n")))
	}
	r, first := rand.New(rand.NewPCG(3, 4)), build()
	point := randomPoint(first, r)
	want := densityAt(t, first, point)
	for range 20 {
		r.Shuffle(len(statements), func(i, j int) { statements[i], statements[j] = statements[j], statements[i] })
		r.Shuffle(len(rows)-1, func(i, j int) { rows[i+1], rows[j+1] = rows[j+1], rows[i+1] })
		shuffled := build()
		if !slices.Equal(slices.Sorted(slices.Values(shuffled.Columns())), slices.Sorted(slices.Values(first.Columns()))) {
			t.Fatalf("the columns %v became %v", first.Columns(), shuffled.Columns())
		}
		if got := densityAt(t, shuffled, point); math.Abs(got-want) > 1e-12*math.Abs(want) {
			t.Fatalf("%v on %v: got %v, want %v", statements, rows, got, want)
		}
	}
}

func TestPriorLeavesOutWhatIsObserved(t *testing.T) {
	spec := modelOf("a ~ normal(1, 2); y ~ poisson(exp(a))", sites)
	spec.Prior = true
	if got, want := densityAt(t, mustBuild(t, spec), map[string]float64{"a": 1}), -math.Log(2*math.Sqrt(2*math.Pi)); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
	for model, want := range map[string]string{
		"y ~ normal(a, 1)":                       "--prior cannot draw a, which has no prior",
		"a ~ normal(0, 1); y - a ~ normal(0, 1)": "move the parameters to the right",
		"exp(-x^2)":                              "this model has none",
	} {
		spec := modelOf(model, sites)
		spec.Prior = true
		_, err := Build(spec)
		wantError(t, model, err, want)
	}
}

// Equal work means an equal compiled program, which no timing could show so exactly.
func TestStatementsCostWhatTheirLogDensityDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	var rows, matrix []string
	for i := range 600 {
		rows = append(rows, fmt.Sprintf("g%02d,%v,%v,%d", i%20, r.NormFloat64(), r.NormFloat64(), r.IntN(5)))
		matrix = append(matrix, fmt.Sprintf("[%d,1,0,1,%d,0,0,1]", r.IntN(2), r.IntN(2)))
	}
	groups, answers := "g,x,y,k\n"+strings.Join(rows, "\n"), `{"Y": [`+strings.Join(matrix[:30], ",")+"]}"
	const declared = "param a[max(g)+1]; param b[max(g)+1]; param s > 0\nlogpdf: sum(normal_lpdf(a, 0, s)) + sum(normal_lpdf(b, 0, 1)) + exponential_lpdf(s, 1) + "
	const priors = "a[g] ~ normal(0, s); b[g] ~ normal(0, 1); s ~ exponential(1); "
	for _, c := range []struct{ statements, logpdf, data string }{
		{priors + "y ~ normal(a[g] + b[g]*x, s)", declared + "sum(normal_lpdf(y, a[g] + b[g]*x, s))", groups},
		{priors + "k ~ poisson_log(a[g] + b[g]*x)", declared + "sum(poisson_log_lpmf(k, a[g] + b[g]*x))", groups},
		{
			"param u[30]; param v[8]; Y ~ bernoulli_logit(map(u, # - v))",
			"param u[30]; param v[8]\nlogpdf: sum(Y, sum(bernoulli_logit_lpmf(#, u[#index] - v)))", answers,
		},
	} {
		stated, summed := mustBuild(t, modelOf(c.statements, c.data)), mustBuild(t, modelOf(c.logpdf, c.data))
		for _, ratio := range []float64{stated.Work() / summed.Work(), stated.CoordinateWork(0) / summed.CoordinateWork(0)} {
			if math.Abs(ratio-1) > 0.02 {
				t.Errorf("%s takes %v times the work of its log density", c.statements, ratio)
			}
		}
	}
}

func TestAPriorsScaleIsFoundThroughEveryForm(t *testing.T) {
	for _, law := range []string{"normal(0, tau)", "truncated(normal(0, tau), -1, 3)", "mixture(0.5, normal(0, 1), student_t(3, 0, tau))"} {
		built := mustBuild(t, modelOf("tau ~ exponential(1); a[site] ~ "+law+"; y ~ normal(a[site], 1)", sites))
		if !slices.ContainsFunc(built.Scales(), func(s Scale) bool { return s.Coordinate == 0 && slices.Equal(s.Dependants, []int32{1, 2, 3}) }) {
			t.Errorf("%s: got %v", law, built.Scales())
		}
	}
}

func TestPriorOnlyCoordinates(t *testing.T) {
	built := mustBuild(t, modelOf("param a[4]; mu ~ normal(0, 1); a ~ normal(mu, 1); y ~ normal(a[2*alive], 1)", sites))
	if got := built.PriorOnly(); !slices.Equal(got, []int{1, 3, 4}) {
		t.Errorf("got %v of %v", got, built.Columns())
	}
}

func TestNotesOnStatements(t *testing.T) {
	for model, want := range map[string]string{
		"r ~ exponential(1); y ~ censored(exponential(r), 1 - alive)":                                       "3 of the 5 rows of y count as censored, where 1 - alive is 1",
		"r ~ exponential(1); y ~ censored(exponential(r), alive)":                                           "",
		"sum_to_zero a[site]; a ~ normal(0, s); s ~ exponential(1); y ~ normal(a[site], 1)":                 "3 terms for 2 free values, which draws s towards 0; to correct that, end the model with `logpdf: log(s)`",
		"sum_to_zero a[site]; a[site] ~ normal(0, 2*s); s ~ exponential(1); y ~ normal(a[site], 1)":         "log(2*s)",
		"sum_to_zero a[site]; a ~ normal(0, s); s ~ exponential(1); y ~ normal(a[site], 1); logpdf: log(s)": "",
		"sum_to_zero a[site]; a ~ normal(0, 2); y ~ normal(a[site], 1)":                                     "",
		"y ~ normal(a + b*x, s); s ~ exponential(1)":                                                        "no prior is given for a and b",
		"param s > 0; log(s) ~ normal(0, 1); y ~ normal(0, s)":                                              "with no Jacobian",
		"b ~ normal(0, 1); y ~ normal(b*site, 1)":                                                           `site is text, and is used as a number: 0 is "east"`,
		"param b; logpdf: sum(normal_lpdf(y, b*site, 1))":                                                   `site is text, and is used as a number: 0 is "north"`,
		"height ~ normal(0, 1); a ~ normal(0, 1); y ~ normal(a*height, 1)":                                  "height is data, and its statement has no parameter",
		"a[site] ~ normal(0, 1); y ~ normal(a[site], 1)":                                                    "",
	} {
		got := strings.Join(mustBuild(t, modelOf(model, sites)).Notes(), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got notes %q, want %q", model, got, want)
		}
	}
}

func writeModel(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.slicer")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAShortMisspeltColumnIsNoParameter(t *testing.T) {
	const data = "age,tax,y\n1,2,3\n4,5,7\n"
	for _, slip := range []string{"aeg", "ag"} {
		text := "y ~ normal(b*" + slip + ", 1)"
		_, err := Build(modelOf(text, data))
		wantError(t, text, err, "unknown name "+slip+"; did you mean age?")
	}
	for _, text := range []string{"y ~ normal(tau, 1)", "y ~ normal(ag*age, 1)", "ag ~ normal(0, 1); y ~ normal(ag, 1)"} {
		mustBuild(t, modelOf(text, data))
	}
}

func TestACorrelationMatrixTakesItsSizeFromItsUse(t *testing.T) {
	const priors = "R ~ lkj_corr(2); tau ~ exponential([1, 1, 1]); "
	for _, use := range []string{
		"u[site] ~ multi_normal(0, quad_form_diag(R, tau)); y ~ normal(u[site, 2], 1)",
		"let L = diag_pre_multiply(2*tau, cholesky(R)); [1, 2, 3] ~ multi_normal_cholesky(0, L)",
		"[1, 2, 3] ~ multi_normal(tau, R)",
	} {
		if columns := mustBuild(t, modelOf(priors+use, sites)).Columns(); !slices.Contains(columns, "R[2][2]") || slices.Contains(columns, "R[3][3]") {
			t.Errorf("%s gives %v", use, columns)
		}
	}
	for _, use := range []string{"y ~ normal(R[0, 1], 1)", "let A = quad_form_diag(R, tau); y ~ normal(sum(quad_form_diag(R, [1, 2])), 1)", "y ~ normal(sum(quad_form_diag(R, R[0])), 1)"} {
		_, err := Build(modelOf(priors+use, sites))
		wantError(t, use, err, "the length of R is not known")
	}
}

func TestALongLineKeepsItsCaretOnAnEightyColumnScreen(t *testing.T) {
	for before := range 30 {
		_, err := Build(modelOf("y ~ normal("+strings.Repeat("x + ", before)+"x[9]"+strings.Repeat(" + x", 20)+", b)", sites))
		lines := strings.Split(fmt.Sprint(err), "\n")
		if len(lines) != 3 || len(lines[1]) > 80 || lines[1][len(lines[2])-1] != '9' {
			t.Fatalf("got %v", err)
		}
	}
}

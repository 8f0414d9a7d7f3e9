package predict

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"slicer/internal/target"
)

const manyDraws = 20_000

func normalCDF(mean, variance float64) func(float64) float64 {
	return distuv.Normal{Mu: mean, Sigma: math.Sqrt(variance)}.CDF
}

// With one row a group and known scales, y is normal(mu, sqrt(5)) given mu, so the posterior can be drawn exactly.
func TestHierarchicalPredictionsMatchTheClosedForm(t *testing.T) {
	const variance = 1 / (1.0/9 + 2.0/5) // of mu
	const mean = variance * (4 - 1) / 5
	r := rand.New(rand.NewPCG(1, 1))
	got := request{
		model: "mu ~ normal(0, 3); a[g] ~ normal(mu, 2); y ~ normal(a[g], 1)",
		data:  "g,y\nu,4\nv,-1\n", fresh: "g\nw\nu\nw\nx\n",
		draws: table("mu,a[u],a[v]", manyDraws, func(int) string {
			mu := mean + math.Sqrt(variance)*r.NormFloat64()
			effect := func(y float64) float64 { return 0.2*mu + 0.8*y + math.Sqrt(0.8)*r.NormFloat64() }
			return fmt.Sprintf("%v,%v,%v", mu, effect(4), effect(-1))
		}),
	}.run(t)
	gap := func(a, b string) (gaps []float64) {
		for i, x := range got.columns[a] {
			gaps = append(gaps, x-got.columns[b][i])
		}
		return gaps
	}
	for name, c := range map[string]struct {
		draws          []float64
		mean, variance float64
	}{
		"a fitted group":            {got.columns["y[1]"], 0.2*mean + 3.2, 0.04*variance + 0.8 + 1},
		"a new group":               {got.columns["y[0]"], mean, variance + 5},
		"two rows of one new group": {gap("y[0]", "y[2]"), 0, 2},
		"two new groups":            {gap("y[0]", "y[3]"), 0, 10},
	} {
		if !follows(c.draws, normalCDF(c.mean, c.variance)) {
			t.Errorf("%s is not normal with mean %v and variance %v", name, c.mean, c.variance)
		}
		if follows(c.draws, normalCDF(c.mean, 1.4*c.variance)) {
			t.Errorf("%s: the test does not tell a wrong variance", name)
		}
	}
	if !strings.Contains(got.remarks, "no a for 'w' and 'x'") {
		t.Errorf("no note on the new labels in %q", got.remarks)
	}
}

// Three steps of y = y/2 + noise from 8 have mean 1 and variance 4*(1 + 1/4 + 1/16).
func TestAForecastMatchesTheClosedForm(t *testing.T) {
	got := request{
		draws:   table("phi,sigma", manyDraws, func(int) string { return "0.5,2" }),
		derives: []string{"shock ~ normal([0, 0, 0], sigma)", "path = scan(shock, phi*#acc + #, 8)", "seen ~ normal(path[2], 1)", "pair ~ multi_normal([1, 2], [[1, 0.9], [0.9, 1]])", "gap = pair[1] - pair[0]"},
	}.run(t)
	for name, want := range map[string][2]float64{"path[0]": {4, 4}, "path[2]": {1, 5.25}, "seen": {1, 6.25}, "gap": {1, 0.2}} {
		if !follows(got.columns[name], normalCDF(want[0], want[1])) || follows(got.columns[name], normalCDF(want[0], want[1]*1.5)) {
			t.Errorf("%s does not have the mean and variance %v", name, want)
		}
	}
}

func TestGammaPoissonMatchesTheClosedForm(t *testing.T) {
	counts := []float64{3, 5, 4, 8, 2, 6}
	const shape, rate = 2 + 28, 1 + 6
	posterior := distuv.Gamma{Alpha: shape, Beta: rate, Src: rand.NewPCG(2, 2)}
	fit := request{
		model: "rate ~ gamma(2, 1); y ~ poisson(rate)",
		data:  table("y", len(counts), func(i int) string { return fmt.Sprint(counts[i]) }),
		draws: table("rate", manyDraws, func(int) string { return fmt.Sprint(posterior.Rand()) }),
	}
	copies := fit.run(t).columns["y[3]"]
	if !follows(copies, func(k float64) float64 { return mathext.RegIncBeta(shape, k+1, rate/(rate+1.0)) }) {
		t.Error("a copy is not negative binomial")
	}
	if follows(copies, distuv.Poisson{Lambda: 4}.CDF) {
		t.Error("the test does not tell a wrong distribution")
	}

	// The posterior mean of 1/likelihood is 1 over the probability of a row given the others.
	fit.logLikelihood = true
	got := fit.run(t)
	for i, y := range counts {
		a, b := shape-y, float64(rate-1)
		want := math.Exp(mathext.Lbeta(a, y+1)+math.Log(a+y)) * math.Pow(b/(b+1), -a) * math.Pow(b+1, y)
		var sum, squares float64
		for _, logLik := range got.columns[fmt.Sprintf("log_lik[%d]", i)] {
			sum, squares = sum+math.Exp(-logLik), squares+math.Exp(-2*logLik)
		}
		mean := sum / manyDraws
		// Five standard errors: about one false alarm in a million for each row.
		if limit := 5 * math.Sqrt((squares/manyDraws-mean*mean)/manyDraws); !(math.Abs(mean-want) < limit) || limit > 0.1*want {
			t.Errorf("row %d: got %v, want %v within %v", i, mean, want, limit)
		}
	}
}

// distributionOf integrates a law's own density, as --log-lik gives it, over steps from a start.
func distributionOf(t *testing.T, law string, from, step float64, steps int) func(float64) float64 {
	t.Helper()
	at := func(i int) float64 { return from + float64(i)*step }
	got := request{
		model: "a ~ normal(0, 1); y ~ " + law, draws: "a\n1\n", logLikelihood: true,
		data: table("y", steps, func(i int) string { return fmt.Sprint(at(i)) }),
	}.run(t)
	sums := make([]float64, steps+1)
	for i, name := range got.names {
		if sums[i+1] = sums[i] + step*math.Exp(got.columns[name][0]); at(i) == 0 && step < 1 {
			sums[i+1] = math.Exp(got.columns[name][0]) // the mass at zero
		}
	}
	if math.Abs(sums[steps]-1) > 2e-3 {
		t.Errorf("%s has total probability %v", law, sums[steps])
	}
	return func(y float64) float64 { return sums[max(0, min(steps, int(math.Round((y-from)/step))+1))] }
}

func TestFormsSimulateTheirOwnDensity(t *testing.T) {
	const fine = 0.002
	for _, c := range []struct {
		law        string
		from, step float64
		steps      int
	}{
		{"truncated(normal(a, 2), 0, inf)", fine / 2, fine, 6000},
		{"truncated(normal(a, 1), 9, 10)", 9 + fine/10, fine / 5, 2500},
		{"truncated(poisson(a), 2, 4)", 2, 1, 3},
		{"truncated(poisson(8*a), 40, inf)", 40, 1, 30},
		{"zero_inflated(0.3, poisson(2*a))", 0, 1, 20},
		{"zero_inflated(0.3, truncated(neg_binomial_2(2*a, 3), 1, inf))", 0, 1, 40},
		{"zero_inflated(0.4, gamma(3, 2*a))", 0, fine, 5000},
		{"truncated(zero_inflated(0.5, poisson(3*a)), 0, 3)", 0, 1, 4},
		{"mixture(0.3, normal(-2*a, 0.5), normal(1, 1))", -6 + fine/2, fine, 6000},
		{"mixture([0.2, 0.5, 0.3], poisson(a), binomial(9, 0.5), poisson(12))", 0, 1, 40},
		{"truncated(mixture(0.9, normal(-2*a, 1), normal(2, 1)), -1, 3)", -1 + fine/2, fine, 2000},
		{"mixture(0.5, truncated(cauchy(a, 1), 0, 4), truncated(normal(0, 1), 1, 5))", fine / 2, fine, 2500},
		{"mixture(0.4, categorical_logit([0, 2*a, 0]), categorical([0.7, 0.1, 0.2]))", 0, 1, 3},
	} {
		cdf := distributionOf(t, c.law, c.from, c.step, c.steps)
		for a, want := range map[string]bool{"1": true, "3": false} {
			copies := request{
				model: "a ~ normal(0, 1); y ~ " + c.law, draws: "a\n" + a + "\n",
				data: table("y", manyDraws, func(int) string { return fmt.Sprint(c.from) }),
			}.run(t)
			var draws []float64
			for _, column := range copies.columns {
				draws = append(draws, column...)
			}
			if follows(draws, cdf) != want {
				t.Errorf("%s at a = %s: agreement with the density at a = 1 is %v", c.law, a, !want)
			}
		}
	}
}

// A censored row's likelihood is the chance that a copy, which is never censored, exceeds it.
func TestCensoredRowsCountAsTheSimulatedTail(t *testing.T) {
	for _, law := range []string{"weibull(1.5, 3*a)", "zero_inflated(0.3, poisson(3*a))", "truncated(mixture(0.5, exponential(a), gamma(9, 2)), 0, 7)"} {
		fit := request{model: "a ~ normal(0, 1); y ~ censored(" + law + ", alive)", data: "y,alive\n1,1\n2,1\n5,1\n", draws: "a\n" + strings.Repeat("1\n", manyDraws)}
		copies := fit.run(t).columns["y[0]"]
		fit.logLikelihood, fit.draws = true, "a\n1\n"
		tails := fit.run(t)
		for i, y := range []float64{1, 2, 5} {
			above := slices.Clone(copies)
			for k, x := range copies {
				above[k] = max(0, min(1, math.Ceil(x-y)))
			}
			tail := math.Exp(tails.columns[tails.names[i]][0])
			if !follows(above, func(isAbove float64) float64 { return max(isAbove, 1-tail) }) {
				t.Errorf("%s: the copies do not exceed %v with probability %v", law, y, tail)
			}
		}
	}
}

const (
	sites    = "site,region,height,x,y\nnorth,up,2,1,1.5\nsouth,down,5,2,2.5\nnorth,up,2,6,0.7\n"
	sharp    = ", 1e-9)" // a scale at which a copy shows its mean
	siteFit  = "b,a[north],a[south]\n2,10,20\n"
	siteData = "b ~ normal(0, 1); a[site] ~ normal(0, 1); "
)

func TestWhatEachRequestGives(t *testing.T) {
	for _, c := range []struct {
		request
		want string
	}{
		{request{model: siteData + "y ~ normal(a[site] + b*x" + sharp}, "y[0]=12 y[1]=24 y[2]=22"},
		{request{model: siteData + "y[1:] ~ normal(a[site][1:] + b*y[:2]" + sharp}, "y[1]=23 y[2]=15"},
		{request{model: "x - 1 ~ binomial(9, b)", draws: "b\n1\n"}, "x[0]=10 x[1]=10 x[2]=10"},
		{request{model: "factor(x) ~ categorical([b, 0, 1 - b])", draws: "b\n0\n", fresh: "id\n1\n"}, "x[0]=6"},
		{request{model: "x > 1 ~ bernoulli(b)", draws: "b\n1\n", fresh: "id\n1\n"}, "(x > 1)[0]=1"},
		{request{model: siteData + "log(y) ~ normal(a[site] + b" + sharp, fresh: "site\nsouth\n"}, "log(y)[0]=22"},
		{request{model: siteData + "y ~ normal(a[site] + b*(x - mean(x))" + sharp, fresh: "X,site\n10,south\n"}, "y[0]=34"},
		{request{model: siteData + "y ~ normal(a[site] + b*mean(height)" + sharp, fresh: "site,y\nsouth,NA\n"}, "y[0]=26"},
		{request{model: siteData + "def c(v) = v - max(v); y ~ normal(a[site] + b*c(x) + c(height)" + sharp, fresh: "site,x,height\nnorth,7,9\n"}, "y[0]=16"},
		{request{model: siteData + `y ~ normal(a[site] + b*(region == "up")` + sharp, fresh: "site,region\nsouth,down\n"}, "y[0]=20"},
		{request{model: "b ~ normal(0, 1); a[site] ~ normal(b*height" + sharp + "; y ~ normal(a[site] - mean(a)" + sharp, fresh: "site,height\nwest,50\nnorth,2\n"}, "y[0]=85 y[1]=-5"},
		{request{
			model: "y ~ normal(a[site]" + sharp + "; a[site] ~ normal(r[region]" + sharp + "; r[region] ~ normal(b" + sharp,
			draws: "b,r[down],r[up],a[north],a[south]\n7,1,2,3,4\n", fresh: "site,region\nwest,up\neast,far\n",
		}, "y[0]=2 y[1]=7"},
		{request{model: "param a[max(site)+1]; y ~ normal(a[site]" + sharp, draws: "a[0],a[1]\n10,20\n", fresh: "site\nsouth\nnorth\n"}, "y[0]=20 y[1]=10"},
		{request{model: "y ~ normal(concat(9, scan(x[:len(x)-1], b*#acc + #, 0))" + sharp, draws: "b\n2\n", fresh: "x\n1\n2\n3\n4\n5\n6\n7\n"}, "y[0]=9 y[1]=1 y[2]=4 y[3]=11 y[4]=26 y[5]=57 y[6]=120"},
		{request{model: "y ~ normal(b" + sharp, draws: "b\n2\n", fresh: "id\n1\n2\n"}, "y[0]=2 y[1]=2"},
		{request{model: siteData + "y ~ normal(a[site] + b" + sharp, draws: "lp__,b,a.1,a.2\n0,2,10,20\n"}, "y[0]=12 y[1]=22 y[2]=12"},
		{request{model: "y ~ normal(b, 1); x ~ normal(b, 1)", draws: "b\n1.5\n", logLikelihood: true}, "log_lik[0]=-1.96288 log_lik[1]=-2.46288 log_lik[2]=-12.2829"},
		{request{model: "y ~ normal(b, 1)", draws: "b\n1.5\n", fresh: "y\n2.5\n", logLikelihood: true}, "log_lik[0]=-1.41894"},
		{request{model: siteData + "let m = a[site] + b*x; y ~ normal(m, 1)", derives: []string{"fit=m", "top=max(fit)"}, fresh: "site,x\nnorth,4\n"}, "fit[0]=18 top=18"},
		{request{derives: []string{"e ~ normal(b*a" + sharp, `s=e["south"] + 1`}}, "e[north]=20 e[south]=40 s=41"},
		{request{model: siteData + "y ~ normal(a[site] + b*x, 1)", derives: []string{"e ~ normal(b*(x - mean(x))" + sharp}, fresh: "x\n10\n"}, "e[0]=14"},
		{request{model: "b ~ normal(0, 1); a[site] ~ normal(b*height" + sharp + "; y ~ normal(a[site], 1)", derives: []string{"e ~ normal(a[site]" + sharp}, fresh: "site,height\nwest,50\n"}, "e[0]=100"},
		{request{derives: []string{`gap=a["south"] - a["north"]`, "twice=b*a"}}, "gap=10 twice[north]=20 twice[south]=40"},
		{request{derives: []string{"s=M[1, 0] + v[1]"}, draws: "M[0][0],M[1][0],v[0],v[1]\n1,2,3,4\n"}, "s=6"},
		{request{model: "logpdf: -odds^2 - b^2", derives: []string{"odds=2*b"}, draws: "b,odds\n2,4\n"}, "odds=4"},
	} {
		c.data, c.draws = sites, cmp.Or(c.draws, siteFit)
		if got, err := c.try(t); err != nil {
			t.Errorf("%s %v: %v", c.model, c.derives, err)
		} else if got.firstRow() != c.want {
			t.Errorf("%s %v: got %s, want %s", c.model, c.derives, got.firstRow(), c.want)
		}
	}
}

func TestBadInput(t *testing.T) {
	const model = siteData + "y ~ normal(a[site] + b*x, 1)"
	for _, c := range []struct {
		request
		want string
	}{
		{request{fresh: "site\nnorth\n"}, "new.csv has no column 'x', which this needs"},
		{request{fresh: "stie,x\nnorth,1\n"}, "if that is 'stie', rename it"},
		{request{fresh: "site,x\nnorth,\n"}, "row 1 (line 2), column \"x\": the value is missing"},
		{request{fresh: "site,x\nnorth,high\n"}, `"high" is not a number`},
		{request{fresh: "site,x\n"}, "has no rows"},
		{request{fresh: "site,x\nnorth,1\n", logLikelihood: true}, "has no column 'y'"},
		{request{model: "y ~ normal(a[site] + b, 1)", fresh: "site\nnorht\n"}, "row 1 (line 2): unknown label 'norht'; did you mean 'north'?"},
		{request{model: "param a[max(site)+1]; y ~ normal(a[site], 1)", draws: "a[0],a[1]\n1,2\n", fresh: "site\nwest\n"}, `"west" is not among the fitted groups`},
		{request{model: "param e[3]; e ~ normal(0, 1); y ~ normal(x + e, 1)", draws: "e[0],e[1],e[2]\n1,2,3\n", fresh: "x\n1\n2\n3\n"}, "none for new ones"},
		{request{model: `y ~ normal(b*(region == "up"), 1)`, draws: "b\n1\n", fresh: "region\ndown\nUp\n"}, "row 2 (line 3): unknown label 'Up'; did you mean 'up'?"},
		{request{draws: "mu\n1\n"}, "has no column for b, a[north] and a[south]"},
		{request{draws: "b,a[north],a[south],a[west]\n1,2,3,4\n"}, "has the column a[west], which this model does not"},
		{request{draws: "c,b,a[north],a[south],.chain\n1,2,3,4,1\n"}, "has the parameter c"},
		{request{model: "b ~ exponential(1); y ~ normal(0, b)", draws: "b\n1\n-1\n"}, "row 2 (line 3): b is -1, which this model does not allow"},
		{request{draws: siteFit + "1,2,\n"}, "a[south] is missing"},
		{request{draws: "b,a[north],a[south]\n"}, "no draws"},
		{request{model: "logpdf: -b^2"}, "no observed statement"},
		{request{model: "y - b ~ normal(0, 1)"}, "move the parameters to the right"},
		{request{derives: []string{"d=normal_rng(b, 1)"}}, "write --derive 'NAME ~ normal(mu, sigma)'"},
		{request{derives: []string{"d[3] ~ normal(b, 1)"}}, "takes the shape of the arguments"},
		{request{derives: []string{"d ~ normal(d, 1)"}}, "defined in terms of itself"},
		{request{derives: []string{"d ~ normal(b, -1)"}}, "outside the support"},
		{request{derives: []string{"d ~ lkj_corr(1)"}}, "do not give the size"},
		{request{model: "y ~ multi_normal(b, gp_exp_quad_cov(x, 1, 1))", draws: "b\n1\n", fresh: "x\n4\n"}, "as if it had not been seen"},
		{request{derives: []string{"d=2*c"}}, "unknown name c"},
	} {
		c.model, c.data, c.draws = cmp.Or(c.model, model), sites, cmp.Or(c.draws, siteFit)
		if _, err := c.try(t); !errors.As(err, new(InputError)) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v:\n got %v\nwant %s", c.request, err, c.want)
		}
	}
}

func TestLongFilesComeInOrderAndStopBetweenRows(t *testing.T) {
	const rows = 50_000 // several batches
	for name, draws := range map[string]string{
		"CSV":  table("b,.chain,.iteration", rows, func(i int) string { return fmt.Sprintf("%d,7,%d", i, i+1) }),
		"JSON": table("", rows, func(i int) string { return fmt.Sprintf(`{"b": %d, ".chain": 7, ".iteration": %d}`, i, i+1) }),
	} {
		ctx, stop := context.WithCancel(t.Context())
		j, next, share := request{draws: draws, derives: []string{"c=b"}}.job(t), 0.0, 0.0
		j.Progress = func(_ int, now float64) { share = now }
		j.Start = func(*target.Prediction) (Sink, error) {
			return func(values []float64, chain, iteration float64) error {
				if values[0] != next || chain != 7 || iteration != next+1 {
					t.Fatalf("%s: got %v of chain %v at %v, want %v", name, values, chain, iteration, next)
				}
				if next++; next == 40_000 {
					stop()
				}
				return nil
			}, nil
		}
		if done, err := j.Run(ctx); done != 40_000 || !errors.Is(err, context.Canceled) || math.Abs(share-0.8) > 0.02 {
			t.Errorf("%s: %d draws, share %v, %v", name, done, share, err)
		}
		stop()
	}
}

func TestSummariesAgreeWithTheRows(t *testing.T) {
	// The rows come in a trend, which a sketch of only the first would miss.
	for rows, slack := range map[int]float64{mostExact: 1e-12, 300_000: 0.003} {
		s, r := NewSummariser(1), rand.New(rand.NewPCG(3, 3))
		values := make([]float64, rows)
		for i := range values {
			values[i] = r.ExpFloat64() + 3*float64(i)/float64(rows)
			s.Add(values[i : i+1])
		}
		got := s.Summaries([]string{"x"})[0]
		if mean, sd := stat.MeanStdDev(values, nil); math.Abs(got.Mean-mean) > 1e-9 || math.Abs(got.SD-sd) > 1e-9 {
			t.Errorf("%d rows: got %+v, want mean %v and sd %v", rows, got, mean, sd)
		}
		slices.Sort(values)
		for p, quantile := range map[float64]float64{0.05: got.Q5, 0.5: got.Median, 0.95: got.Q95} {
			if rank, _ := slices.BinarySearch(values, quantile); math.Abs(float64(rank)-p*float64(rows-1)) > 1+slack*float64(rows) {
				t.Errorf("%d rows: the quantile at %v has rank %d", rows, p, rank)
			}
		}
	}
}

// BenchmarkPredict shows that the time is in proportion to draws times rows, and that the live heap ignores the draws.
func BenchmarkPredict(b *testing.B) {
	for _, size := range [][2]int{{20_000, 100}, {200_000, 100}, {20_000, 1000}} {
		b.Run(fmt.Sprintf("draws=%d/rows=%d", size[0], size[1]), func(b *testing.B) {
			j := request{
				model: "y ~ normal(a + b*x, 1)",
				data:  table("x,y", size[1], func(i int) string { return fmt.Sprint(i, ",0") }),
				draws: table("a,b", size[0], func(i int) string { return fmt.Sprint(i, ",0.5") }),
			}.job(b)
			var memory runtime.MemStats
			j.Start = func(*target.Prediction) (Sink, error) {
				return func(_ []float64, _, iteration float64) error {
					if int(iteration) == size[0] {
						runtime.GC()
						runtime.ReadMemStats(&memory)
					}
					return nil
				}, nil
			}
			for b.Loop() {
				if _, err := j.Run(b.Context()); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*size[0]*size[1]), "ns/value")
			b.ReportMetric(float64(memory.HeapAlloc)/1e6, "live-MB")
		})
	}
}

func FuzzNewRows(f *testing.F) {
	for _, model := range []string{
		siteData + "y ~ normal(a[site] + b*(x - mean(x)), 1)",
		"b ~ normal(0, 1); a[site] ~ truncated(normal(b*height, 1), 0, inf); y ~ mixture(0.5, gamma(a[site], 1), lognormal(b, 1))",
		siteData + `region ~ categorical_logit([a["north"], b]); x ~ zero_inflated(0.5, poisson(a[site]))`,
	} {
		f.Add(model, "site,x,height\nwest,1,3\n\"a,\"\"]\n\",2,4\n", false)
		f.Add(model, sites, true)
	}
	f.Fuzz(func(t *testing.T, model, fresh string, logLikelihood bool) {
		got, err := request{model: model, data: sites, draws: siteFit, fresh: fresh, logLikelihood: logLikelihood}.try(t)
		if err != nil && !errors.As(err, new(InputError)) || err == nil && len(got.columns) != len(got.names) {
			t.Fatalf("columns %v, error %v", got.names, err)
		}
	})
}

func TestPositionsThatMayBeLabelsGetAWarning(t *testing.T) {
	const model, numbers, row = "a[g] ~ normal(0, 1); y ~ normal(a[g]" + sharp, "g,y\n2,0\n5,0\n", "y[0]=10 y[1]=20"
	checkOutcomes(t, []outcome{
		{request: request{model: model, data: numbers, draws: "a[1],a[2]\n10,20\n"}, row: row, remark: "warning: the elements of a in"},
		{request: request{model: model, data: numbers, draws: "a.1,a.2\n10,20\n"}, row: row, remark: "matched by position"},
		{request: request{model: model, data: "g,y\nu,0\nv,0\n", draws: "a[1],a[2]\n10,20\n"}, row: row, remark: "matched by position"},
	})
}

func TestLeftSidesWithLabelsGetNamesOfTheirOwn(t *testing.T) {
	compare := func(first, second string) request {
		return request{model: "g == " + first + " ~ bernoulli(b); g == " + second + " ~ bernoulli(1 - b)", data: "g\nhi\nlo\n(1\n[1\n", draws: "b\n1\n", fresh: "id\n1\n"}
	}
	checkOutcomes(t, []outcome{
		{request: compare(`"hi"`, `'lo'`), row: `(g == "hi")[0]=1 (g == 'lo')[0]=0`},
		{request: compare(`"(1"`, `"[1"`), row: `(g == "(1")[0]=1 (g == "(1")_2[0]=0`},
	})
}

func TestPartsOfAColumnAreNamedByTheirRows(t *testing.T) {
	parts := func(first, second string) request {
		return request{model: first + " ~ normal(b" + sharp + "; " + second + " ~ normal(2*b" + sharp}
	}
	checkOutcomes(t, []outcome{
		{request: parts("y[0]", "y[1:]"), row: "y[0]=2 y[1]=4 y[2]=4"},
		{request: parts("y[:1]", "y[1:]"), row: "y[0]=2 y[1]=4 y[2]=4"},
		{request: parts("y[2]", "y[:2]"), row: "y[2]=2 y[0]=4 y[1]=4"},
		{request: parts("y[:2]", "y[1:]"), row: "y[0]=2 y[1]=2 (y(1:))[0]=4 (y(1:))[1]=4"},
	})
}

func TestLogLikelihoodHasAColumnForEachObservedRow(t *testing.T) {
	// The log density of exponential(1) is minus the value.
	of := func(model string) request { return request{model: model, draws: "b\n1\n", logLikelihood: true} }
	const rows = "log_lik[0]=-1.5 log_lik[1]=-2.5 log_lik[2]=-0.7"
	checkOutcomes(t, []outcome{
		{request: of("y[0] ~ exponential(1); y[1:] ~ exponential(b)"), row: rows, remark: "3 rows of y[0] and y[1:]"},
		{request: of("y[1:] ~ exponential(b); y[0] ~ exponential(b)"), row: rows},
		{request: of("x ~ exponential(1); y ~ exponential(b)"), row: rows},
		{request: of("y[1:] ~ exponential(b); x ~ exponential(b)"), row: "log_lik[0]=-1 log_lik[1]=-4.5 log_lik[2]=-6.7"},
	})
}

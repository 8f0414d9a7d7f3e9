package formula

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// In these models many rows are equal (D is a vector of few distinct rows), or a map is
// lowered row by row (R is a term of one row, and K a short vector inside it).
func rowsGenerator(random *rand.Rand) generator {
	return generator{
		Rand: random,
		leaves: map[byte][]string{
			'D': list("a[g] ¦ c[g] ¦ b[h] ¦ m*z ¦ s*h ¦ c[g]*z ¦ a[h] ¦ b[z] ¦ matvec(floor(abs(X)/1.5), b)"),
			'Q': list("s ¦ r[g] ¦ r[z]*s ¦ exp(b[h])"),
			'K': list("b ¦ r[:3] ¦ [m, s, #] ¦ X[#index] ¦ (b*x[#index]) ¦ a[[g[#index], 0, 1]] ¦ cumsum(b) ¦ (b - k[#index])"),
		},
		branches: map[byte][]string{
			'D': list("$D + $D ¦ $D + $D + $D ¦ $D - s*($D) ¦ ($D)*($D) ¦ tanh($D)"),
			'K': list("($K + $K) ¦ ($K*$K) ¦ tanh($K) ¦ normal_lpdf(#, $K, s) ¦ (z[#index] ? $K : $K) ¦ matvec(diag(b) + 1, $K) ¦ $K[[2, 0, 1]] ¦ (0*$K + a[g[#index]])"),
			'R': list("logsumexp($K) ¦ logsumexp($K + log([p, 1 - p, 0])) ¦ sum($K) ¦ prod($K) ¦ max($K) ¦ min($K)*f[#index] ¦ $K[1] ¦ $K[j] ¦ log(sum(exp($K)*r[:3])) ¦ tanh(dot($K, $K))"),
			'T': list("sum(bernoulli_logit_lpmf(z, $D)) ¦ sum(bernoulli_logit_lpmf(k > 2, $D)) ¦ sum(w*binomial_logit_lpmf(k, 5, $D)) ¦ sum(x*bernoulli_logit_lpmf(z, $D)) ¦ " +
				"sum(poisson_log_lpmf(k, tanh($D))) ¦ sum(normal_lpdf(y, $D, $Q)) ¦ -sum(w*((y - ($D))/($Q))^2) ¦ sum(student_t_lpdf(k, 4, $D, $Q)) ¦ " +
				"sum(bernoulli_logit_lpmf(z, $D + m*x)) ¦ sum(log1p_exp(a[g]*x)) + sum(inv_logit(a[g]*x)) ¦ sum(logaddexp(binomial_logit_lpmf(k, 5, $D), m)) ¦ " +
				"sum(beta_lpdf(u, inv_logit($D + x)*s, $Q*w)) ¦ sum(lbeta(w + $D, $Q)) ¦ sum(w*lgamma($D + x)) ¦ sum(normal_lcdf(y, $D, $Q) + normal_lccdf(m, x, $D) + normal_cdf($D, m, w)) ¦ " +
				"sum(binomial_lpmf(k, 5, normal_cdf(tanh($D) + x/2))) ¦ sum(bernoulli_lpmf(z, 1 - exp(-$Q*u))) ¦ sum(x < m + 3 && $D < 9 ? x*s : -inf) ¦ " +
				"sum(beta_binomial_lpmf(k, 5, $Q*w, exp($D))) ¦ sum(lognormal_lccdf(w, $D, $Q) + lognormal_lcdf(u, x*m, $Q)) ¦ " +
				"sum(bernoulli_lpmf(z, 1/(1 + exp(tanh($D) + x)))) ¦ sum(y, #*$R) ¦ sum(y, $R + 0*#) ¦ sum(k, $R - #) ¦ sum(w*map(y, $R)) ¦ sum(normal_lpdf(map(k, $R), x, s)) ¦ sum(map(0..N-4, sum(f[#:#+3]))^2)"),
		},
	}
}

func TestMergedAndPackedRowsAgreeWithThePlainProgram(t *testing.T) {
	a, c := agreement{coordinate: randomCoordinate, tolerance: 1e-9}, gradientCheck{}
	for seed := range uint64(*randomModels / 4) {
		random := rand.New(rand.NewPCG(seed, 11))
		text := mentionAll + rowsGenerator(random).write('T', 4)
		rows := []int{40, 300}[seed%2]
		if len(text) > 150 {
			rows = min(rows, 100)
		}
		model := logModel(modelParams, text, randomData(random, rows, 4))
		a.try(t, random, model)
		if seed%3 == 0 {
			c.try(t, random, model)
		}
	}
	a.mustBeFinite(t, 0.85)
	c.mustCompare(t, 0.8)
}

func TestRewritesOfRowsSaveWork(t *testing.T) {
	data := randomData(rand.New(rand.NewPCG(3, 4)), 4000, 10)
	// Each is compared with a formula that the rewrite does not touch.
	for text, than := range map[string]struct {
		text  string
		ratio float64
	}{
		"sum(bernoulli_logit_lpmf(z, a[g] + b[h]))":   {"sum(bernoulli_logit_lpmf(z, a[g] + m*x))", 0.05},
		"sum(poisson_log_lpmf(k, a[g] + m*z))":        {"sum(poisson_log_lpmf(k, a[g] + m*x))", 0.05},
		"sum(normal_lpdf(y, a[g]*b[h], r[g]))":        {"sum(normal_lpdf(y, a[g]*x, r[g]))", 0.05},
		"sum(exp(m*x + a[g] + c[g] + b[h] + r[z]))":   {"sum(exp(m*x + a[g]))", 1.1},
		"sum(y, logsumexp(normal_lpdf(#, b[:2], s)))": {"sum(logaddexp(normal_lpdf(y, b[0], s), normal_lpdf(y, b[1], s)))", 1.1},
		"sum(map(0..N-3, sum(f[#:#+3]))^2)":           {"sum((f[:N-2] + f[1:N-1] + f[2:])^2)", 1.1},
	} {
		work := func(text string) float64 { return mustCompile(t, logModel(modelParams, mentionAll+text, data)).Work() }
		if got := work(text) / work(than.text); got > than.ratio {
			t.Errorf("%s takes %.2g of the work of %s", text, got, than.text)
		}
	}
}

func TestMixturesKeepInfiniteParts(t *testing.T) {
	data := table{"y": vector(slices.Repeat([]float64{0, 1, 2, 3}, 10)...)}
	for i := range data["y"].Data {
		data["y"].Data[i] += float64(i) / 100
	}
	model := logModel("b[3]", "sum(y, logsumexp(gamma_lpdf(#, b, 1)))", data)
	m, plain := mustCompile(t, model).NewMachine(), plainProgram(t, model)
	for _, x := range [][]float64{{1, 2, 3}, {-1, 1, -1}, {2, 2, 2}, {0.5, 1, 2}, {1, 1e5, 1e300}} {
		if got, want := m.Eval(x), plain(x); !near(got, want, 1e-12) {
			t.Errorf("at %v: %v, want %v", x, got, want)
		}
	}
}

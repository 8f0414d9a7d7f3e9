package formula

import (
	"math"
	"strings"
	"testing"
)

func TestNoSuggestionIsAnotherQuantity(t *testing.T) {
	for name, want := range map[string]string{
		"sqtr": "sqrt(x)", "Exp": "exp(x)", "inv.logit": "inv_logit(x)", "logSumExp": "logsumexp(v)", "normal_lpfd": "normal_lpdf",
		"poison_lpmf": "poisson_lpmf", "nornal_lpdf": "normal_lpdf", "scipy.special.gammaln": "lgamma(x)", "stats.norm.logsf": "normal_lccdf",
	} {
		if got := functionAdvice(strings.ReplaceAll(withoutModule(name), ".", "_"), 2); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %s", name, got, want)
		}
	}
	for name := range strings.FieldsSeq(`zeta_lccdf zeta_cdf normal_rng normal_qf digamma lmgamma erfcx erfinv
		sinc cumprod median sec log3 llogistic_lpdf loglogistic_lpdf lgamma_lpdf zeta_lpdf inv_chi_square_lpdf pareto2_lpdf
		neg_binomial_1_lpmf multi_normal_prec_lpdf np.random.gamma log.gamma.q sqr`) {
		if findFunction(name) != nil {
			continue
		}
		_, err := Compile(logModel("x", name+"(x, 1)", nil))
		if message, _, _ := strings.Cut(err.Error(), "\n"); strings.Contains(message, "(") {
			t.Errorf("%s: %s", name, message)
		}
	}
	for typed, declared := range map[string]string{"phi": "x", "sigma2": "sigma", "x_2": "x_1", "eta": "beta", "log.dose": "dose"} {
		_, err := Compile(logModel(declared, declared+" + "+typed, nil))
		if text := err.Error(); strings.Contains(text, "did you mean") || strings.Contains(text, "; write") {
			t.Errorf("%s: %v", typed, err)
		}
	}
}

// Each suggested distribution function must rise at the rate of the built-in density.
func TestSuggestedTailsMatchTheDensities(t *testing.T) {
	data := table{"mu": scalar(0.4), "sigma": scalar(1.3), "rate": scalar(0.7), "shape": scalar(1.6), "scale": scalar(2.2), "minimum": scalar(0.5), "beta": scalar(0.8)}
	at := func(text string, y float64) float64 {
		return mustCompile(t, logModel("y", text, data)).NewMachine().Eval([]float64{y})
	}
	for family := range strings.FieldsSeq("normal lognormal exponential weibull pareto logistic gumbel cauchy") {
		suggested := func(ending string) string {
			text, _, _ := strings.Cut(strings.TrimPrefix(tailAdvice(family, ending), "write "), " for ")
			return text
		}
		const y, h = 1.5, 1e-5
		slope := (at(suggested("cdf"), y+h) - at(suggested("cdf"), y-h)) / (2 * h)
		density := math.Exp(at(findFunction(family+"_lpdf").signature(), y))
		total := math.Exp(at(suggested("lcdf"), y)) + math.Exp(at(suggested("lccdf"), y))
		if !near(slope, density, 1e-7) || !near(total, 1, 1e-12) || !near(at(suggested("cdf"), 1e12), 1, 1e-9) {
			t.Errorf("%s: slope %v for density %v, and the tails add up to %v", family, slope, density, total)
		}
	}
}

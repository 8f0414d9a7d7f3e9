package formula

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"slicer/internal/formula/syntax"
)

// Functions a letter apart are often different quantities: log1m_exp and log1p_exp,
// sinc and sin. So a suggestion is an exact equivalent, or a slip that spells nothing else.

func (l *lowerer) unknownFunction(call, tree *syntax.Node) string {
	name := call.Text
	if len(call.Args) == 1 && call.Args[0].Kind == syntax.Chain && (name == "I" || name == "indicator") {
		return "a comparison is already 0 or 1; write (x>0) without " + name
	}
	_, isConstant := builtinConstant(name)
	if isConstant || mentions(tree, name) || slices.Contains(l.knownNames(), name) || utf8.RuneCountInString(name) == 1 && len(call.Args) == 1 {
		return fmt.Sprintf("%[1]s is not a function; to multiply, write %[1]s*(...), and for an element, %[1]s[...]", name)
	}
	switch {
	case l.predicting && strings.HasSuffix(name, "_rng") && densityOf(strings.TrimSuffix(name, "_rng")) != nil:
		return "a formula draws no random numbers; to simulate a value, write --derive 'NAME ~ " + familySignature(densityOf(strings.TrimSuffix(name, "_rng"))) + "'"
	case name == "factor":
		return "factor takes one column, as in a[factor(year)]"
	case name == "levels":
		return "levels stands only in a declaration, as in `param skill[levels(home, away)]`"
	case formNamed(name) != plainFamily:
		return name + " stands only after a ~, as in y ~ " + forms[formNamed(name)].example
	}
	if guess := closest(name, slices.Sorted(maps.Keys(l.functions)), generous); guess != "" {
		return fmt.Sprintf("unknown function %s; did you mean %s?", name, guess)
	}
	return "unknown function " + name + "; " + functionAdvice(strings.ReplaceAll(withoutModule(name), ".", "_"), len(call.Args))
}

func functionAdvice(name string, arguments int) string {
	const listed = "`slicer help functions` lists them all"
	family, ending := splitFamily(name)
	switch advice := foreignFunction(name); {
	case name == "norm" && arguments == 1:
		return "write sqrt(sum(v^2)) for the length of a vector"
	case advice != "":
		return "write " + advice
	case ending == "rng":
		return "a formula draws no random numbers; declare a parameter, and add its log density"
	}
	for i := range functions {
		if isSlipFor(name, functions[i].name) {
			return fmt.Sprintf("did you mean %s?", functions[i].signature())
		}
	}
	if strings.HasSuffix(ending, "cdf") {
		return tailAdvice(family, ending) + "; " + listed
	}
	for i := range functions {
		f := &functions[i]
		if known, _, isDensity := strings.Cut(f.name, "_lp"); isDensity && (isSlipFor(family, known) || ending != "" && isMisspeltFamily(family, known)) {
			return fmt.Sprintf("write %s for the log density, or exp(...) of it for the density", f.signature())
		}
	}
	return listed
}

// withoutModule drops the np. of np.exp, but not the inv. of inv.logit.
func withoutModule(name string) string {
	modules := strings.Fields("np numpy math Math scipy sp special stats jnp jax torch tf pm pt base df data dat d")
	for {
		module, rest, found := strings.Cut(name, ".")
		if !found || !slices.Contains(modules, module) {
			return name
		}
		name = rest
	}
}

// splitFamily splits normal_lcdf into normal and lcdf, and gives each ending one spelling.
func splitFamily(name string) (family, ending string) {
	name = strings.ToLower(name)
	for _, spellings := range [...]string{
		"lpdf lpmf lupdf lupmf logpdf logpmf pdf pmf", "lccdf logccdf logsf", "lcdf logcdf", "ccdf sf", "cdf", "rng rvs",
	} {
		endings := strings.Fields(spellings)
		for _, ending := range endings {
			if family, found := strings.CutSuffix(name, "_"+ending); found {
				return family, endings[0]
			}
		}
	}
	if family, found := strings.CutSuffix(name, "pdf"); found {
		return family, "lpdf"
	}
	return name, ""
}

// tailAdvice says what to write for a distribution function.
func tailAdvice(family, ending string) string {
	if family == "norm" {
		family = "normal"
	}
	suffix, event := "_lcdf", "P(Y <= y)"
	if strings.HasSuffix(ending, "ccdf") {
		suffix, event = "_lccdf", "P(Y > y)"
	}
	switch f := findFunction(family + suffix); {
	case f == nil:
		return "this distribution function is not built in"
	case ending[0] == 'l':
		return fmt.Sprintf("write %s for log %s", f.signature(), event)
	default:
		return fmt.Sprintf("write exp(%s) for %s", f.signature(), event)
	}
}

// isSlipFor allows case, underscores, a doubled letter or two swapped.
func isSlipFor(typed, known string) bool {
	a, b := bareLetters(typed), bareLetters(known)
	if slices.Equal(a, b) || isSwap(a, b) {
		return true
	}
	// A doubled letter at either end may be an abbreviation, as in llogistic or lccdf.
	if len(a) > len(b) {
		a, b = b, a
	}
	for i := 2; i < len(b) && len(b) == len(a)+1; i++ {
		if b[i] == b[i-1] && b[i] != 'c' && b[i] > '9' && slices.Equal(a, slices.Concat(b[:i], b[i+1:])) {
			return true
		}
	}
	return false
}

func bareLetters(name string) []rune {
	return []rune(strings.ReplaceAll(strings.ToLower(name), "_", ""))
}

// isMisspeltFamily allows one slip inside a long name. Related families differ at the ends.
func isMisspeltFamily(typed, known string) bool {
	return len(known) > 5 && slips(typed, known) == 1 && !strings.ContainsAny(typed+known, "0123456789") &&
		typed[:2] == known[:2] && typed[len(typed)-1] == known[len(known)-1]
}

// foreignFunction says what to write for a function of R, NumPy, Stan or a textbook.
func foreignFunction(name string) string {
	for _, f := range [...]struct{ names, advice string }{
		{"dnorm norm gaussian N norm_pdf norm_logpdf", "normal_lpdf(y, mu, sigma), which is the log density; sigma is the standard deviation, 1/sqrt(tau) in BUGS"},
		{"dt student", "student_t_lpdf(y, nu, mu, sigma), which is the log density; R's dt has mu = 0 and sigma = 1"},
		{"dgamma", "gamma_lpdf(y, shape, rate), which is the log density"},
		{"dbeta", "beta_lpdf(y, a, b), which is the log density, or exp(lbeta(a, b)) for the beta function"},
		{"dexp", "exponential_lpdf(y, rate), which is the log density"},
		{"dcauchy", "cauchy_lpdf(y, mu, sigma), which is the log density"},
		{"dlogis", "logistic_lpdf(y, mu, sigma), which is the log density; sigma is the scale, 1/tau in BUGS"},
		{"dlnorm", "lognormal_lpdf(y, mu, sigma), which is the log density; sigma is 1/sqrt(tau) in BUGS"},
		{"dchisq", "chi_square_lpdf(y, nu), which is the log density"},
		{"dweibull", "weibull_lpdf(y, shape, scale), which is the log density"},
		{"dweib", "weibull_lpdf(y, v, lambda^(-1/v)), which is the log density of BUGS's dweib(v, lambda)"},
		{"dunif", "uniform_lpdf(y, lower, upper), which is the log density"},
		{"dinvgamma", "inv_gamma_lpdf(y, shape, scale), which is the log density"},
		{"dlaplace ddexp", "laplace_lpdf(y, mu, sigma), which is the log density; sigma is the scale, 1/tau in BUGS"},
		{"dmvnorm dmnorm", "multi_normal_lpdf(y, mu, Sigma), which is the log density; Sigma is the covariance, not the precision"},
		{"dbinom dbin", "binomial_lpmf(k, n, p), which is the log probability"},
		{"dbern", "bernoulli_lpmf(y, p), which is the log probability"},
		{"dpois", "poisson_lpmf(k, rate), which is the log probability"},
		{"dnbinom dnegbin", "neg_binomial_2_lpmf(k, mu, phi), which is the log probability; phi is R's size, and mu is size*(1 - prob)/prob"},
		{"dgeom", "geometric_lpmf(k, p), which is the log probability"},
		{"dcat", "categorical_lpmf(k, p), which is the log probability; k counts from 0"},
		{"dmultinom dmulti", "multinomial_lpmf(k, p), which is the log probability"},
		{"ddirichlet ddirch ddirich", "dirichlet_lpdf(w, alpha), which is the log density"},
		{"lkj_corr_cholesky lkj_corr_cholesky_lpdf lkj", "lkj_corr_lpdf(R, eta), which is the log density; R is declared `correlation R[K]`, and cholesky(R) is its factor"},
		{"pgamma", "exp(gamma_lcdf(y, shape, rate))"},
		{"pbeta", "exp(beta_lcdf(y, a, b))"},
		{"pt", "exp(student_t_lcdf(y, nu, 0, 1))"},
		{"pexp", "exp(exponential_lcdf(y, rate))"},
		{"pweibull", "exp(weibull_lcdf(y, shape, scale))"},
		{"plnorm", "exp(lognormal_lcdf(y, mu, sigma))"},
		{"ppois", "exp(poisson_lcdf(k, rate))"},
		{"pbinom", "exp(binomial_lcdf(k, n, p))"},
		{"pnorm Phi", "normal_cdf(y, mu, sigma)"},
		{"plogis expit sigmoid invlogit ilogit", "inv_logit(x)"},
		{"qlogis", "logit(p)"},
		{"ln", "log(x)"},
		{"log1m", "log1p(-x)"},
		{"log1m_exp", "log(-expm1(x))"},
		{"log_diff_exp logsubexp", "a + log(-expm1(b - a)) for log(exp(a) - exp(b))"},
		{"log_inv_logit log_expit logsigmoid", "-log1p_exp(-x)"},
		{"log1m_inv_logit", "-log1p_exp(x)"},
		{"exp2", "2^x"},
		{"tgamma", "gamma(x)"},
		{"betaln", "lbeta(a, b)"},
		{"beta", "exp(lbeta(a, b)) for the beta function, or beta_lpdf(y, a, b) for the log density"},
		{"logistic", "inv_logit(x) for the logistic function, or logistic_lpdf(y, mu, sigma) for the log density"},
		{"std_normal_lpdf", "normal_lpdf(y, 0, 1)"},
		{"neg_binomial_lpmf", "neg_binomial_2_lpmf(k, alpha/beta, alpha) for a shape alpha and an inverse scale beta"},
		{"cot", "1/tan(x)"},
		{"coth", "1/tanh(x)"},
		{"softplus", "log1p_exp(x)"},
		{"log_sum_exp", "logsumexp(v), or logaddexp(a, b)"},
		{"log_mix", "logaddexp(log(p) + a, log1p(-p) + b)"},
		{"factorial", "gamma(n + 1)"},
		{"lfactorial", "lgamma(n + 1)"},
		{"gammaln loggamma", "lgamma(x)"},
		{"choose comb", "exp(lchoose(n, k))"},
		{"square", "x^2"},
		{"power", "x^y"},
		{"mod fmod", "a % b, which has the sign of a, or a - b*floor(a/b), which has that of b"},
		{"fabs", "abs(x)"},
		{"ceiling", "ceil(x)"},
		{"int trunc", "sign(x)*floor(abs(x)), or floor(x) to round down"},
		{"arcsin arccos arctan", "asin(x), acos(x) or atan(x)"},
		{"sech", "1/cosh(x)"},
		{"pmin fmin minimum", "min(a, b)"},
		{"pmax fmax maximum", "max(a, b)"},
		{"ifelse where", "c ? a : b"},
		{"c array", "[1, 2, 3]"},
		{"seq range arange", "1..10, which includes both ends"},
		{"length size nrow", "len(v), which for a matrix counts its rows"},
		{"std", "sd(v), which divides by len(v) - 1; NumPy's default is sqrt(mean((v - mean(v))^2))"},
		{"var variance", "sd(v)^2, which divides by len(v) - 1; NumPy's default is mean((v - mean(v))^2)"},
		{"count", "sum(v > 0), with the condition to be counted"},
		{"all any", "min(v > 0) for all, or max(v > 0) for any"},
		{"filter", "sum(c ? v : 0), to add up the elements where c holds"},
		{"chol cholesky_decompose", "cholesky(M), the lower factor"},
		{"dot_product inprod", "dot(a, b)"},
		{"cbind column_stack hstack append_col", "columns(x1, x2)"},
		{"rbind vstack append_row append concatenate", "concat(a, b)"},
		{"accumulate", "scan(v, #acc + #, 0)"},
		{"ode_rk45 integrate_ode_rk45 odeint solve_ivp lsoda", "ode(times, rate, start), where the rate reads the state #acc and the time #"},
		{"hmm_marginal", "hmm_lpdf(log_outputs, transitions, first), with a row of log_outputs for each time"},
		{"log_softmax", "v - logsumexp(v)"},
		{"eye", "identity(n)"},
	} {
		if slices.Contains(strings.Fields(f.names), name) {
			return f.advice
		}
	}
	return ""
}

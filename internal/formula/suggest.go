package formula

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"slicer/internal/formula/syntax"
)

// slips counts the typing slips between two names, ignoring case.
// Two letters swapped are one slip. Any count above 2 is given as 3.
func slips(typed, known string) int {
	const many, longestCompared = 3, 64
	a, b := []rune(strings.ToLower(typed)), []rune(strings.ToLower(known))
	if len(a)-len(b) >= many || len(b)-len(a) >= many || len(a) > longestCompared {
		return many
	}
	for i := 1; i < len(a) && len(a) == len(b); i++ {
		if a[i-1] != b[i-1] {
			if a[i-1] == b[i] && a[i] == b[i-1] && slices.Equal(a[i+1:], b[i+1:]) {
				return 1
			}
			break
		}
	}
	return min(many, levenshtein.ComputeDistance(string(a), string(b)))
}

// closest returns the name with the fewest slips from typed, or "" if each
// has more than is allowed for the longer of the two.
func closest(typed string, names []string, allowed func(length int) int) string {
	best, fewest := "", 3
	for _, name := range names {
		length := max(utf8.RuneCountInString(typed), utf8.RuneCountInString(name))
		if n := slips(typed, name); n < fewest && n <= allowed(length) {
			best, fewest = name, n
		}
	}
	return best
}

// nearMiss returns the known name that a would-be parameter is probably a slip
// for. Short names differ by a letter on purpose, as a and b or mu and mu0 do.
func (l *lowerer) nearMiss(name string) string {
	if l.model.Data == nil && len(l.model.Derived) == 0 {
		return ""
	}
	return closest(name, l.knownNames(), func(length int) int { return min(2, length/4) })
}

// generous allows more slips, for a name that is an error in any case.
func generous(length int) int { return min(2, (length+1)/3) }

// quoted spells a name as a formula must.
func quoted(name string) string {
	if tree, err := syntax.Parse(name); err == nil && tree.Kind == syntax.Name {
		return name
	}
	return "`" + name + "`"
}

func (l *lowerer) unknownName(name string) string {
	if isMissingValue(name) {
		return name + " is not a number; write -inf for a log density of zero"
	}
	problem, known := "unknown name "+quoted(name), l.knownNames()
	remedy := "declare it with --param (or param, in a model file), or give it a value with --set or --data"
	switch {
	case l.constantOnly:
		remedy = "only numbers and data can stand here, so give it a value with --set or --data"
	case len(l.model.Params) == 0 && !l.mayInvent:
		remedy = "the density does not use it, so it is no parameter; give it a value with --set or --data"
	}
	tail := name[strings.LastIndex(name, ".")+1:]
	if _, ok := builtinConstant(tail); ok || slices.Contains(known, tail) {
		return fmt.Sprintf("%s; write %s", problem, tail)
	}
	candidates := slices.Concat(known, letNames(parse(l.src), nil), []string{"pi", "inf"})
	if guess := closest(name, candidates, generous); guess != "" {
		return fmt.Sprintf("%s; did you mean %s? If not, %s", problem, quoted(guess), remedy)
	}
	if findFunction(name) != nil {
		return fmt.Sprintf("%s; call the function as %s(...), or %s", problem, name, remedy)
	}
	const listed = 12
	if len(known) > listed {
		known = append(known[:listed], "...")
	}
	if len(known) > 0 {
		remedy += " (known names: " + strings.Join(known, ", ") + ")"
	}
	return problem + "; " + remedy
}

func (l *lowerer) unknownFunction(call, tree *syntax.Node) string {
	name := call.Text
	if len(call.Args) == 1 && call.Args[0].Kind == syntax.Chain && (name == "I" || name == "indicator") {
		return "a comparison is already 0 or 1; write (x>0) without " + name
	}
	_, isConstant := builtinConstant(name)
	if isConstant || mentions(tree, name) || slices.Contains(l.knownNames(), name) || utf8.RuneCountInString(name) == 1 && len(call.Args) == 1 {
		return fmt.Sprintf("%[1]s is not a function; to multiply, write %[1]s*(...), and for an element, %[1]s[...]", name)
	}
	problem := "unknown function " + name
	name = name[strings.LastIndex(name, ".")+1:]
	if advice := foreignFunction(name); advice != "" {
		return problem + "; write " + advice
	}
	var names []string
	for i := range functions {
		f := &functions[i]
		if family, _, isDensity := strings.Cut(f.name, "_lp"); isDensity && family == familyOf(name) {
			return fmt.Sprintf("%s; write %s for the log density, or exp(...) of it for the density", problem, f.signature())
		}
		names = append(names, f.name)
	}
	if guess := closest(name, names, generous); guess != "" {
		return fmt.Sprintf("%s; did you mean %s?", problem, findFunction(guess).signature())
	}
	return problem + "; `slicer help functions` lists them all"
}

// mentions reports whether a formula has a value of this name.
func mentions(n *syntax.Node, name string) bool {
	return n != nil && ((n.Kind == syntax.Name || n.Kind == syntax.Let) && n.Text == name ||
		slices.ContainsFunc(n.Args, func(arg *syntax.Node) bool { return mentions(arg, name) }))
}

// letNames lists the names that a formula binds.
func letNames(n *syntax.Node, names []string) []string {
	if n == nil {
		return names
	}
	if n.Kind == syntax.Let {
		names = append(names, n.Text)
	}
	for _, arg := range n.Args {
		names = letNames(arg, names)
	}
	return names
}

// familyOf strips the endings that libraries give to a distribution's name.
func familyOf(name string) string {
	name = strings.ToLower(name)
	for _, ending := range [...]string{"_lpdf", "_lpmf", "_lupdf", "_lupmf", "_logpdf", "_pdf", "_pmf", "pdf"} {
		name = strings.TrimSuffix(name, ending)
	}
	return name
}

// foreignFunction says what to write for a function of R, NumPy, Stan or a textbook.
func foreignFunction(name string) string {
	for _, f := range [...]struct{ names, advice string }{
		{"dnorm norm gaussian N", "normal_lpdf(y, mu, sigma), which is the log density; sigma is the standard deviation"},
		{"dt student", "student_t_lpdf(y, nu, mu, sigma), which is the log density; R's dt has mu = 0 and sigma = 1"},
		{"dgamma", "gamma_lpdf(y, shape, rate), which is the log density"},
		{"dbeta", "beta_lpdf(y, a, b), which is the log density, or exp(lbeta(a, b)) for the beta function"},
		{"dexp", "exponential_lpdf(y, rate), which is the log density"},
		{"dcauchy", "cauchy_lpdf(y, mu, sigma), which is the log density"},
		{"dlogis", "logistic_lpdf(y, mu, sigma), which is the log density"},
		{"dlnorm", "lognormal_lpdf(y, mu, sigma), which is the log density"},
		{"dchisq", "chi_square_lpdf(y, nu), which is the log density"},
		{"dweibull dweib", "weibull_lpdf(y, shape, scale), which is the log density"},
		{"dunif", "uniform_lpdf(y, lower, upper), which is the log density"},
		{"dinvgamma", "inv_gamma_lpdf(y, shape, scale), which is the log density"},
		{"dlaplace ddexp", "laplace_lpdf(y, mu, sigma), which is the log density"},
		{"dmvnorm dmnorm", "multi_normal_lpdf(y, mu, Sigma), which is the log density; Sigma is the covariance"},
		{"dbinom dbin", "binomial_lpmf(k, n, p), which is the log probability"},
		{"dbern", "bernoulli_lpmf(y, p), which is the log probability"},
		{"dpois", "poisson_lpmf(k, rate), which is the log probability"},
		{"dnbinom dnegbin", "neg_binomial_2_lpmf(k, mu, phi), which is the log probability; phi is R's size"},
		{"pnorm Phi", "normal_cdf(y, mu, sigma)"},
		{"plogis expit sigmoid invlogit ilogit", "inv_logit(x)"},
		{"qlogis", "logit(p)"},
		{"ln", "log(x)"},
		{"log1m", "log1p(-x)"},
		{"softplus", "log1p_exp(x)"},
		{"log_sum_exp", "logsumexp(v), or logaddexp(a, b)"},
		{"log_mix", "logaddexp(log(p) + a, log1p(-p) + b)"},
		{"factorial", "gamma(n + 1)"},
		{"lfactorial", "lgamma(n + 1)"},
		{"gammaln loggamma", "lgamma(x)"},
		{"choose comb", "exp(lchoose(n, k))"},
		{"square", "x^2"},
		{"power", "x^y"},
		{"mod fmod", "a % b"},
		{"fabs", "abs(x)"},
		{"ceiling", "ceil(x)"},
		{"int trunc", "floor(x)"},
		{"arcsin arccos arctan", "asin(x), acos(x) or atan(x)"},
		{"sech", "1/cosh(x)"},
		{"pmin fmin minimum", "min(a, b)"},
		{"pmax fmax maximum", "max(a, b)"},
		{"ifelse where", "c ? a : b"},
		{"c array", "[1, 2, 3]"},
		{"seq range arange", "1..10, which includes both ends"},
		{"length size nrow", "len(v)"},
		{"std", "sd(v)"},
		{"var variance", "sd(v)^2"},
		{"count", "sum(v > 0), with the condition to be counted"},
		{"all any", "min(v > 0) for all, or max(v > 0) for any"},
		{"filter", "sum(c ? v : 0), to add up the elements where c holds"},
		{"chol cholesky_decompose", "cholesky(M), the lower factor"},
		{"dot_product inprod", "dot(a, b)"},
		{"matmul", "matvec(M, v)"},
		{"eye", "identity(n)"},
	} {
		if slices.Contains(strings.Fields(f.names), name) {
			return f.advice
		}
	}
	return ""
}

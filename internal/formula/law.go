package formula

import (
	"fmt"
	"slices"
	"strings"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/syntax"
)

// A law is the right side of a ~ statement: a family, or a form built on other laws.
type law struct {
	form   form
	syntax *syntax.Node
	typed  []*syntax.Node // the arguments that are values
	parts  []*law         // those that are laws

	density      *function // of a family
	family       *distribution.Family
	multivariate *distribution.Multivariate

	args []value // typed, once lowered
}

type form uint8

const (
	plainFamily form = iota
	truncated
	censored
	zeroInflated
	mixture
)

// forms gives each form's name, an example, and for each argument whether it is a law.
var forms = [...]struct {
	name, example string
	isLaw         []bool
}{
	truncated:    {"truncated", "truncated(normal(mu, sigma), lower, upper), with inf for an open end", []bool{true, false, false}},
	censored:     {"censored", "censored(weibull(shape, scale), still_alive), where the flag is 1 on a censored row", []bool{true, false}},
	zeroInflated: {"zero_inflated", "zero_inflated(psi, poisson(rate)), where psi is the chance of an extra zero", []bool{false, true}},
	mixture:      {"mixture", "mixture(w, normal(m[0], s), normal(m[1], s)), with the weights first", []bool{false, true, true}},
}

func formNamed(name string) form {
	for f := range forms {
		if forms[f].name == name {
			return form(f)
		}
	}
	return plainFamily
}

func densityOf(family string) *function {
	if f := findFunction(family + "_lpdf"); f != nil && f.group == densities {
		return f
	}
	return findFunction(family + "_lpmf")
}

func isDistribution(name string) bool {
	return densityOf(name) != nil || formNamed(name) != plainFamily
}

// familySignature spells a family as a statement calls it.
func familySignature(density *function) string {
	_, parameters, _ := strings.Cut(density.args, ", ")
	return density.name[:len(density.name)-len("_lpdf")] + "(" + parameters + ")"
}

// readLaw checks the right side of a statement, without computing anything.
func (l *lowerer) readLaw(n *syntax.Node, outermost bool) *law {
	if n.Kind != syntax.Call {
		if density := densityOf(n.Text); n.Kind == syntax.Name && density != nil {
			l.fail(n.At, "%s needs its arguments; write %s", n.Text, familySignature(density))
		}
		l.fail(n.Start(), "expected a distribution here, such as normal(mu, sigma); a formula goes inside it, as in y ~ normal(a + b*x, sigma), and `let` names a value")
	}
	d := &law{form: formNamed(n.Text), syntax: n}
	if d.form == plainFamily {
		l.readFamily(d)
		return d
	}
	isLaw := forms[d.form].isLaw
	if len(n.Args) != len(isLaw) && (d.form != mixture || len(n.Args) < len(isLaw)) {
		l.fail(n.At, "%s takes %s, not %d; write %s", n.Text, arguments(len(isLaw)), len(n.Args), forms[d.form].example)
	}
	for i, arg := range n.Args {
		switch wantsLaw := isLaw[min(i, len(isLaw)-1)]; {
		case wantsLaw != (arg.Kind == syntax.Call) && (wantsLaw || densityOf(arg.Text) != nil && findFunction(arg.Text) == nil):
			l.fail(arg.Start(), "these arguments are out of place; write %s", forms[d.form].example)
		case wantsLaw:
			d.parts = append(d.parts, l.readLaw(arg, false))
		default:
			d.typed = append(d.typed, arg)
		}
	}
	for _, part := range d.parts {
		switch {
		case part.discrete() != d.parts[0].discrete() || part.rank() != d.parts[0].rank():
			l.fail(part.syntax.At, "the parts of a mixture must be all continuous or all discrete, and of one shape; for a mass at 0, write zero_inflated(psi, ...)")
		case d.form != mixture && !part.isUnivariate():
			l.fail(part.syntax.At, "%s needs a distribution of one number, with a distribution function; choose another family", n.Text)
		}
	}
	if d.form == censored && !outermost {
		l.fail(n.At, "censoring applies to the observation as a whole; put censored(...) outermost")
	}
	return d
}

func (l *lowerer) readFamily(d *law) {
	n := d.syntax
	if d.density = densityOf(n.Text); d.density == nil {
		l.fail(n.At, "unknown distribution %s; %s", n.Text, familyAdvice(n.Text))
	}
	if want := d.density.arity() - 1; len(n.Args) != want {
		l.fail(n.At, "%s takes %s, not %d; write %s", n.Text, arguments(want), len(n.Args), familySignature(d.density))
	}
	d.typed, d.family, d.multivariate = n.Args, distribution.Find(n.Text), distribution.FindMultivariate(n.Text)
}

// familyAdvice says what to write for a name that is no family.
func familyAdvice(name string) string {
	stem, ending := splitFamily(withoutModule(name))
	if density := densityOf(stem); density != nil && ending != "" {
		return "after a ~, write " + familySignature(density)
	}
	switch strings.ReplaceAll(stem, "_", "") {
	case "halfnormal", "halfcauchy", "halft", "halfstudentt":
		return "declare the bound, as in `param tau > 0`, and give it the whole distribution, as in tau ~ normal(0, 1)"
	case "n", "dnorm", "norm", "gaussian":
		return "write normal(mu, sigma); sigma is the standard deviation, 1/sqrt(tau) in BUGS"
	case "hmm", "hmmlpdf", "hmmmarginal":
		return "end the model with `logpdf: hmm_lpdf(map(y, normal_lpdf(#, mu, sigma)), transitions, first)`"
	case "stdnormal":
		return "write normal(0, 1)"
	case "exp":
		return "write exponential(rate)"
	case "t":
		return "write student_t(nu, mu, sigma)"
	case "negbinomial", "negativebinomial":
		return "write neg_binomial_2(mu, phi), with mean mu and variance mu + mu^2/phi"
	}
	if known, rest, found := strings.Cut(foreignFunction(name), "_lp"); found && densityOf(known) != nil {
		_, caveat, _ := strings.Cut(rest, "; ")
		return strings.TrimSuffix("write "+familySignature(densityOf(known))+"; "+caveat, "; ")
	}
	var names []string
	for i := range functions {
		if known, _, isDensity := strings.Cut(functions[i].name, "_lp"); isDensity && densityOf(known) != nil {
			names = append(names, known)
		}
	}
	for _, f := range forms[truncated:] {
		names = append(names, f.name)
	}
	guess := closest(stem, names, generous)
	if at := slices.IndexFunc(names, func(known string) bool { return isSlipFor(stem, known) }); at >= 0 {
		guess = names[at]
	}
	switch {
	case guess == "":
		return "`slicer help functions` lists the families, each of which stands here without its _lpdf or _lpmf"
	case densityOf(guess) == nil:
		return fmt.Sprintf("did you mean %s?", guess)
	}
	return fmt.Sprintf("did you mean %s?", familySignature(densityOf(guess)))
}

// walk visits a law and then its parts.
func (d *law) walk(visit func(*law)) {
	visit(d)
	for _, part := range d.parts {
		part.walk(visit)
	}
}

// first is the first family in a law, which has the kind and shape of them all.
func (d *law) first() *law {
	for d.form != plainFamily {
		d = d.parts[0]
	}
	return d
}

func (d *law) discrete() bool { return strings.HasSuffix(d.first().density.name, "_lpmf") }

// rank is that of one observation: 0 for a number, 1 for a vector.
func (d *law) rank() int { return d.first().rankOf(0) }

// rankOf is the rank in one observation of a family's argument, counting the variate as 0.
func (d *law) rankOf(i int) int {
	if d.multivariate == nil {
		return 0
	}
	return d.multivariate.Args[i].Rank
}

func (d *law) isUnivariate() bool {
	univariate := true
	d.walk(func(part *law) { univariate = univariate && part.multivariate == nil })
	return univariate
}

// hasAtom reports whether a continuous law gives some single value a probability.
func (d *law) hasAtom() bool {
	found := false
	d.walk(func(part *law) { found = found || part.form == zeroInflated && !part.discrete() })
	return found
}

// lowerLaw returns a copy with its arguments lowered. adapt sees each, with its rank in one observation.
func (l *lowerer) lowerLaw(typed *law, adapt func(n *syntax.Node, v value, rank int) value) *law {
	d := *typed
	d.args, d.parts = nil, nil
	for i, n := range typed.typed {
		v, rank := l.lower(n), d.rankOf(min(i+1, len(d.typed)))
		if d.form == mixture && !isShare(v, len(typed.parts)) {
			rank = 1
		}
		d.args = append(d.args, adapt(n, v, rank))
	}
	for _, part := range typed.parts {
		d.parts = append(d.parts, l.lowerLaw(part, adapt))
	}
	if d.form != plainFamily {
		d.walk(func(part *law) {
			if i := slices.IndexFunc(part.args, func(v value) bool { return v.node.Len == 0 }); i >= 0 {
				l.fail(part.typed[min(i, len(part.typed)-1)].Start(), "this has no elements; give one number, or one for each row")
			}
		})
	}
	if d.form == mixture {
		d.args = l.mixtureWeights(&d)
	}
	return &d
}

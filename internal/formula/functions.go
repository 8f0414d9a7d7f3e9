package formula

import (
	"fmt"
	"slices"
	"strings"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

// function is one row of the table that feeds the compiler, the suggestions,
// the help and the manual.
type function struct {
	group, name, args, doc string

	op        graph.Op                   // applied to each element, unless lower is set
	lower     func(*lowerer, call) value // the loops have neither: their bodies are syntax
	alsoTakes func(arguments int) bool   // counts other than that of args
	domains   []distribution.Domain      // of a distribution's arguments
	ordered   [][2]int                   // pairs of arguments of which the first must not exceed the second
}

// The headings of the help.
const (
	elementary    = "Elementary functions"
	trigonometric = "Trigonometric and hyperbolic functions"
	specials      = "Special functions"
	vectors       = "Vectors"
	matrices      = "Matrices"
	densities     = "Log densities"
	masses        = "Log probabilities"
	tails         = "Log distribution functions"
)

func justOne(arguments int) bool    { return arguments == 1 }
func atLeastOne(arguments int) bool { return arguments > 0 }
func several(arguments int) bool    { return arguments > 1 }

// functions is the whole table, in the order of the help.
var functions = slices.Concat(builtins, distributionFunctions(false), multivariateFunctions(false),
	distributionFunctions(true), multivariateFunctions(true), tailFunctions())

// listedFunctions is the table as the help shows it, with two rows for all the tails.
func listedFunctions() []function {
	return append(slices.DeleteFunc(slices.Clone(functions), func(f function) bool { return f.group == tails }),
		function{group: tails, name: "NAME_lcdf", args: "y, ...", doc: "log P(Y <= y), for any of these of one variable: gamma_lcdf(y, shape, rate)"},
		function{group: tails, name: "NAME_lccdf", args: "y, ...", doc: "log P(Y > y)"})
}

// tailFunctions returns the two log tails of each distribution. They take any y.
func tailFunctions() (rows []function) {
	for _, density := range slices.Concat(distributionFunctions(false), distributionFunctions(true)) {
		family, name := distribution.Of(density.op), density.name[:strings.LastIndex(density.name, "_")]
		if family.TailOp(special.Lower) == graph.NormalLCDF {
			continue // a builtin, which may take y alone
		}
		f := function{group: tails, args: density.args, domains: density.domains}
		f.domains[0] = distribution.Extended
		f.ordered = slices.DeleteFunc(slices.Clone(family.Ordered), func(pair [2]int) bool { return pair[0] == 0 || pair[1] == 0 })
		f.name, f.op = name+"_lcdf", family.TailOp(special.Lower)
		rows = append(rows, f)
		f.name, f.op = name+"_lccdf", family.TailOp(special.Upper)
		rows = append(rows, f)
	}
	return rows
}

// distributionFunctions returns the rows of the discrete distributions, or of the continuous ones.
func distributionFunctions(discrete bool) (rows []function) {
	for i := range distribution.Families {
		family := &distribution.Families[i]
		if family.Discrete() != discrete {
			continue
		}
		f := function{group: densities, name: family.Name + family.Suffix(), doc: family.Doc, op: family.Op(), ordered: family.Ordered}
		if discrete {
			f.group = masses
		}
		var names []string
		for _, arg := range family.Args {
			names, f.domains = append(names, arg.Name), append(f.domains, arg.Domain)
		}
		f.args = strings.Join(names, ", ")
		if rows = append(rows, f); family.Alias != "" {
			f.name, f.doc = family.Alias+family.Suffix(), "the same as "+f.name
			rows = append(rows, f)
		}
	}
	return rows
}

var builtins = []function{
	{group: elementary, name: "exp", args: "x", op: graph.Exp, doc: "e to the power x"},
	{group: elementary, name: "expm1", args: "x", op: graph.Expm1, doc: "exp(x) - 1, accurate near 0"},
	{group: elementary, name: "log", args: "x", lower: (*lowerer).log, doc: "natural logarithm"},
	{group: elementary, name: "log1p", args: "x", op: graph.Log1p, doc: "log(1 + x), accurate near 0"},
	{group: elementary, name: "log2", args: "x", op: graph.Log2, doc: "logarithm to base 2"},
	{group: elementary, name: "log10", args: "x", op: graph.Log10, doc: "logarithm to base 10"},
	{group: elementary, name: "sqrt", args: "x", op: graph.Sqrt, doc: "square root"},
	{group: elementary, name: "cbrt", args: "x", op: graph.Cbrt, doc: "cube root"},
	{group: elementary, name: "pow", args: "x, y", lower: (*lowerer).pow, doc: "x^y"},
	{group: elementary, name: "abs", args: "x", op: graph.Abs, doc: "absolute value"},
	{group: elementary, name: "sign", args: "x", op: graph.Sign, doc: "-1, 0 or 1"},
	{group: elementary, name: "floor", args: "x", op: graph.Floor, doc: "round down"},
	{group: elementary, name: "ceil", args: "x", op: graph.Ceil, doc: "round up"},
	{group: elementary, name: "round", args: "x", op: graph.Round, doc: "nearest whole number; halves go away from 0"},

	{group: trigonometric, name: "sin", args: "x", op: graph.Sin, doc: "sine, of radians"},
	{group: trigonometric, name: "cos", args: "x", op: graph.Cos, doc: "cosine"},
	{group: trigonometric, name: "tan", args: "x", op: graph.Tan, doc: "tangent"},
	{group: trigonometric, name: "asin", args: "x", op: graph.Asin, doc: "inverse sine"},
	{group: trigonometric, name: "acos", args: "x", op: graph.Acos, doc: "inverse cosine"},
	{group: trigonometric, name: "atan", args: "x", op: graph.Atan, doc: "inverse tangent"},
	{group: trigonometric, name: "atan2", args: "y, x", op: graph.Atan2, doc: "angle of the point (x, y)"},
	{group: trigonometric, name: "sinh", args: "x", op: graph.Sinh, doc: "hyperbolic sine"},
	{group: trigonometric, name: "cosh", args: "x", op: graph.Cosh, doc: "hyperbolic cosine"},
	{group: trigonometric, name: "tanh", args: "x", op: graph.Tanh, doc: "hyperbolic tangent"},
	{group: trigonometric, name: "asinh", args: "x", op: graph.Asinh, doc: "inverse hyperbolic sine"},
	{group: trigonometric, name: "acosh", args: "x", op: graph.Acosh, doc: "inverse hyperbolic cosine"},
	{group: trigonometric, name: "atanh", args: "x", op: graph.Atanh, doc: "inverse hyperbolic tangent"},

	{group: specials, name: "gamma", args: "x", op: graph.Gamma, doc: "gamma function; gamma(n + 1) is n factorial"},
	{group: specials, name: "lgamma", args: "x", op: graph.Lgamma, doc: "log(abs(gamma(x)))"},
	{group: specials, name: "lbeta", args: "a, b", op: graph.Lbeta, doc: "log of the beta function"},
	{group: specials, name: "lchoose", args: "n, k", op: graph.Lchoose, doc: "log of the binomial coefficient"},
	{group: specials, name: "erf", args: "x", op: graph.Erf, doc: "error function"},
	{group: specials, name: "erfc", args: "x", op: graph.Erfc, doc: "1 - erf(x), accurate in the tail"},
	{group: specials, name: "logit", args: "p", op: graph.Logit, doc: "log(p / (1 - p))"},
	{group: specials, name: "inv_logit", args: "x", op: graph.InvLogit, doc: "1 / (1 + exp(-x))"},
	{group: specials, name: "log1p_exp", args: "x", op: graph.Log1pExp, doc: "log(1 + exp(x))"},
	{group: specials, name: "logaddexp", args: "a, b", op: graph.LogAddExp, doc: "log(exp(a) + exp(b))"},
	{group: specials, name: "normal_cdf", args: "y, mu, sigma", op: graph.NormalCDF, lower: (*lowerer).standardNormal, alsoTakes: justOne, doc: "normal P(Y <= y); with y alone, standard normal"},
	{group: specials, name: "normal_lcdf", args: "y, mu, sigma", op: graph.NormalLCDF, lower: (*lowerer).standardNormal, alsoTakes: justOne, doc: "log P(Y <= y)"},
	{group: specials, name: "normal_lccdf", args: "y, mu, sigma", op: graph.NormalLCCDF, lower: (*lowerer).standardNormal, alsoTakes: justOne, doc: "log P(Y > y)"},

	{group: vectors, name: "sum", args: "v", op: graph.Sum, lower: (*lowerer).reduction, doc: "sum of the elements; sum(v, #^2) sums a term for each"},
	{group: vectors, name: "prod", args: "v", op: graph.Prod, lower: (*lowerer).reduction, doc: "product of the elements"},
	{group: vectors, name: "mean", args: "v", lower: (*lowerer).mean, doc: "mean of the elements"},
	{group: vectors, name: "sd", args: "v", lower: (*lowerer).sd, doc: "standard deviation, dividing by len(v) - 1"},
	{group: vectors, name: "min", args: "v", op: graph.Min, lower: (*lowerer).extreme, alsoTakes: several, doc: "least element; min(a, b, ...) is element-wise"},
	{group: vectors, name: "max", args: "v", op: graph.Max, lower: (*lowerer).extreme, alsoTakes: several, doc: "greatest element; max(a, b, ...) is element-wise"},
	{group: vectors, name: "len", args: "v", lower: (*lowerer).length, doc: "elements of a vector, or rows of a matrix"},
	{group: vectors, name: "dot", args: "a, b", lower: (*lowerer).dot, doc: "sum(a * b)"},
	{group: vectors, name: "cumsum", args: "v", lower: (*lowerer).cumsum, doc: "running sums"},
	{group: vectors, name: "logsumexp", args: "v", op: graph.LogSumExp, lower: (*lowerer).reduction, doc: "log(sum(exp(v)))"},
	{group: vectors, name: "map", args: "v, term", doc: "term for each element # at position #index"},
	{group: vectors, name: "reduce", args: "v, step, start", doc: "step for each element, with #acc the result so far"},
	{group: vectors, name: "scan", args: "v, step, start", doc: "like reduce, but keeps the result of every step"},
	{group: vectors, name: "ode", args: "times, rate, start", doc: "the state #acc at each time, if it changes at this rate from time # = 0"},
	{group: vectors, name: "concat", args: "a, b", lower: (*lowerer).concat, alsoTakes: atLeastOne, doc: "any numbers and vectors end to end, or the rows of matrices"},
	{group: vectors, name: "softmax", args: "v", lower: (*lowerer).softmax, doc: "exp(v)/sum(exp(v)); of a matrix, for each row"},

	{group: matrices, name: "matvec", args: "M, v", lower: (*lowerer).matvec, doc: "matrix times vector"},
	{group: matrices, name: "matmul", args: "A, B", lower: (*lowerer).matmul, doc: "matrix product; either may be a vector"},
	{group: matrices, name: "transpose", args: "M", lower: (*lowerer).transpose, doc: "rows become columns"},
	{group: matrices, name: "columns", args: "x1, x2", lower: (*lowerer).sideBySide, alsoTakes: atLeastOne, doc: "matrix with any number of these columns; a number fills one"},
	{group: matrices, name: "identity", args: "n", lower: (*lowerer).identity, doc: "n by n identity matrix"},
	{group: matrices, name: "diag", args: "v", lower: (*lowerer).diag, doc: "matrix with diagonal v; of a matrix, its diagonal"},
	{group: matrices, name: "cholesky", args: "M", lower: (*lowerer).cholesky, doc: "lower Cholesky factor; density zero if there is none"},
	{group: matrices, name: "solve", args: "A, b", lower: (*lowerer).solve, doc: "the inverse of A times a vector or matrix; A is symmetric and positive definite"},
	{group: matrices, name: "diag_pre_multiply", args: "v, M", lower: (*lowerer).scaleRows, doc: "row i of M times v[i]: with cholesky(R), the factor of a covariance"},
	{group: matrices, name: "quad_form_diag", args: "R, v", lower: (*lowerer).scaleRowsAndColumns, doc: "R[i][j] * v[i] * v[j]: the covariance with standard deviations v"},
	{group: matrices, name: "gp_exp_quad_cov", args: "x, alpha, rho", lower: (*lowerer).expQuadCov, doc: "alpha^2 * exp(-(x[i] - x[j])^2 / (2*rho^2)); x may hold a point a row"},
	{group: matrices, name: "hmm_lpdf", args: "log_outputs, transitions, first", lower: (*lowerer).hmm, doc: "log likelihood of a hidden Markov model; log_outputs has a row for each time"},
}

func findFunction(name string) *function {
	for i := range functions {
		if functions[i].name == name {
			return &functions[i]
		}
	}
	return nil
}

func (f *function) signature() string    { return f.name + "(" + f.args + ")" }
func (f *function) arity() int           { return strings.Count(f.args, ",") + 1 }
func (f *function) argName(i int) string { return strings.Split(f.args, ", ")[i] }

// Help is the text of `slicer help functions`.
func Help() string {
	var out strings.Builder
	out.WriteString(`Operators:  + - * / % ^    < <= > >= == != (also 0<x<1)    and or not    c ? a : b
Constants:  pi e inf
Values:     let m = a + b*x; ...    [1, 2, 3]    1..10    v[0]    v[1:3]    v[index]    M[i][j]

Operators and functions act element by element. Indices start at 0. Log densities
are normalised, and -inf outside the support: write sum(normal_lpdf(y, mu, sigma)).
`)
	functions, widths := listedFunctions(), map[string]int{}
	for i := range functions {
		f := &functions[i]
		widths[f.group] = max(widths[f.group], len(f.signature()))
	}
	for i := range functions {
		f := &functions[i]
		if i == 0 || f.group != functions[i-1].group {
			fmt.Fprintf(&out, "\n%s:\n", f.group)
		}
		fmt.Fprintf(&out, "  %-*s  %s\n", widths[f.group], f.signature(), f.doc)
	}
	return out.String()
}

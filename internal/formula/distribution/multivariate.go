package distribution

import (
	"math/rand/v2"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

// Multivariate is a distribution with a vector or a matrix among its arguments.
// An argument with one dimension more than its rank has a row for each observation.
type Multivariate struct {
	Name string // without _lpdf or _lpmf
	Doc  string

	// Args are the variate and then the parameters, in Stan's order.
	Args []ArrayArg
	// SizeArg is the argument whose last dimension, K, the other vectors and matrices share.
	SizeArg int

	// LogDensity writes the log density of each row as a graph. It need not test the domains.
	LogDensity func(c Rows, y Operand, parameters []Operand) *graph.Node
	// Draw overwrites y with one observation, given valid parameters at their full size.
	// A matrix that is factorised comes as its factor.
	Draw func(r *rand.Rand, y []float64, parameters [][]float64)
}

// ArrayArg is one argument of a Multivariate.
type ArrayArg struct {
	Name    string
	Domain  Domain
	Rank    int  // in one observation
	Spreads bool // whether one number may stand for every element
}

// Discrete reports whether the variate holds whole numbers.
func (m *Multivariate) Discrete() bool { return m.Args[0].Domain.Whole() }

// Suffix ends the name of the function in a formula.
func (m *Multivariate) Suffix() string { return suffix(m.Discrete()) }

// Categories is the number of categories at size k. Cut points make one more than their number.
func (m *Multivariate) Categories(k int) int {
	if m.Args[m.SizeArg].Domain == Increasing {
		return k + 1
	}
	return k
}

// FindMultivariate returns the distribution of that name, which has no suffix, or nil.
func FindMultivariate(name string) *Multivariate {
	if i := slices.IndexFunc(Multivariates, func(m Multivariate) bool { return m.Name == name }); i >= 0 {
		return &Multivariates[i]
	}
	return nil
}

// Multivariates is the table, in the order of the help.
var Multivariates = []Multivariate{
	{
		Name: "multi_normal", Doc: "covariance Sigma", SizeArg: 2,
		Args:       []ArrayArg{{"y", Finite, 1, false}, {"mu", Finite, 1, true}, {"Sigma", Covariance, 2, false}},
		LogDensity: multiNormal, Draw: drawMultiNormal,
	},
	{
		Name: "multi_normal_cholesky", Doc: "L is cholesky(Sigma)", SizeArg: 2,
		Args:       []ArrayArg{{"y", Finite, 1, false}, {"mu", Finite, 1, true}, {"L", Triangular, 2, false}},
		LogDensity: multiNormal, Draw: drawMultiNormal,
	},
	{
		Name: "dirichlet", Doc: "w is a simplex, with mean alpha/sum(alpha)", SizeArg: 1,
		Args:       []ArrayArg{{"w", Simplex, 1, false}, {"alpha", Positive, 1, true}},
		LogDensity: dirichlet, Draw: drawDirichlet,
	},
	{
		Name: "lkj_corr", Doc: "R is a correlation matrix; flat at eta = 1, nearer the identity above",
		Args:       []ArrayArg{{"R", Correlation, 2, false}, {"eta", Positive, 0, false}},
		LogDensity: lkj, Draw: drawLKJ,
	},
	{
		Name: "categorical", Doc: "k has probability p[k]", SizeArg: 1,
		Args:       []ArrayArg{{"k", Category, 0, false}, {"p", Probabilities, 1, false}},
		LogDensity: func(c Rows, k Operand, p []Operand) node { return c.element(c.Logarithm(p[0].Node), c.K, k.Node) },
		Draw:       func(r *rand.Rand, k []float64, p [][]float64) { k[0] = drawCategory(r, p[0]) },
	},
	{
		Name: "categorical_logit", Doc: "p is exp(eta)/sum(exp(eta))", SizeArg: 1,
		Args: []ArrayArg{{"k", Category, 0, false}, {"eta", Extended, 1, false}},
		LogDensity: func(c Rows, k Operand, p []Operand) node {
			return c.Sub(c.element(p[0].Node, c.K, k.Node), c.across(p[0].Node, c.K, graph.LogAddExp, graph.LogSumExp))
		},
		Draw: func(r *rand.Rand, k []float64, p [][]float64) {
			k[0] = drawCategory(r, relativeExp(slices.Clone(p[0])))
		},
	},
	{
		Name: "ordered_logistic", Doc: "P(K > k) is inv_logit(eta - c[k]), for increasing c", SizeArg: 2,
		Args:       []ArrayArg{{"k", Category, 0, false}, {"eta", Finite, 0, false}, {"c", Increasing, 1, false}},
		LogDensity: orderedLogistic,
		Draw: func(r *rand.Rand, k []float64, p [][]float64) {
			below, _ := slices.BinarySearch(p[1], p[0][0]+special.Logit(openUnit(r)))
			k[0] = float64(below)
		},
	},
	{
		Name: "multinomial", Doc: "k holds the count of each category", SizeArg: 1,
		Args:       []ArrayArg{{"k", Count, 1, false}, {"p", Probabilities, 1, false}},
		LogDensity: multinomial, Draw: drawMultinomial,
	},
}

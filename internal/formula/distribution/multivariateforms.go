package distribution

import (
	"math"
	"math/rand/v2"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
	"slicer/internal/vec"
)

// The densities and simulators of Multivariates.

// mostColumns is the size up to which many rows are solved column by column. That runs
// as SIMD kernels, and lets an update of one element compute only its own row.
const mostColumns = 8

// mostCollapsed is the size up to which data is reduced to its scatter, which takes K² steps a row.
const mostCollapsed = 200

// scatterFactor returns K rows whose outer products add up to the mean of those of the rows less their
// mean. Givens rotations keep the digits that forming the covariance would lose.
func scatterFactor(rows, mean []float64) []float64 {
	k := len(mean)
	upper, x := make([]float64, k*k), make([]float64, k)
	for row := range slices.Chunk(rows, k) {
		vec.Sub(x, row, mean)
		for j := range k {
			if length := math.Hypot(upper[j*k+j], x[j]); length > 0 {
				cos, sin := upper[j*k+j]/length, x[j]/length
				for l := j; l < k; l++ {
					upper[j*k+l], x[l] = cos*upper[j*k+l]+sin*x[l], cos*x[l]-sin*upper[j*k+l]
				}
			}
		}
	}
	vec.DivScalar(upper, upper, math.Sqrt(float64(len(rows)/k)))
	return upper
}

func multiNormal(c Rows, y Operand, p []Operand) node {
	mu, factor := p[0].Node, p[1].Factor
	var squares node
	switch {
	case c.isSummedData(y) && mu.Len <= c.K && c.N > 2*c.K && c.K <= mostCollapsed:
		// The rows count only through their mean and their scatter about it. Measured from the first row, those keep their digits.
		first := c.Slice(y.Node, 0, c.K)
		offsets := make([]float64, y.Node.Len)
		for i, x := range y.Node.Data {
			offsets[i] = x - first.Data[i%c.K]
		}
		mean := c.columnMeans(offsets)
		rows := c.Concat(c.Vector(scatterFactor(offsets, mean)), c.Add(c.Sub(first, mu), c.Vector(mean)))
		squares = c.Reduce(graph.Sum, c.Square(c.Make(graph.SolveLower, rows.Len, c.K, factor.Lower, rows)))
	case c.K <= mostColumns && c.N > c.K:
		z := make([]node, c.K)
		squares = c.Number(0)
		for j := range z {
			rest := c.Sub(c.column(y.Node, c.K, j), c.column(mu, c.K, j))
			for k := range j {
				rest = c.Sub(rest, c.Mul(c.Slice(factor.Lower, j*c.K+k, 1), z[k]))
			}
			z[j] = c.Div(rest, c.Slice(factor.Lower, j*c.K+j, 1))
			squares = c.Add(squares, c.Square(z[j]))
		}
	default:
		residuals := c.Sub(c.tile(y.Node), c.tile(mu))
		squares = c.sums(c.Square(c.Make(graph.SolveLower, residuals.Len, c.K, factor.Lower, residuals)))
	}
	return c.Sub(c.Scale(-0.5, squares), c.Plus(factor.LogVolume, float64(c.K)*special.LogSqrtTwoPi))
}

func drawMultiNormal(r *rand.Rand, y []float64, p [][]float64) {
	for i := range y {
		y[i] = r.NormFloat64()
	}
	for i := len(y) - 1; i >= 0; i-- {
		y[i] = p[0][i] + vec.Dot(y[:i+1], p[1][i*len(y):][:i+1])
	}
}

var (
	// lgammaRest is lgamma(a) - a*log(a) + a.
	lgammaRest = graph.Register(graph.Info{Cost: 25, Edges: 1, F1: special.LgammaRest, Partial: special.LgammaRestPartial})
	// expm1mx is exp(x) - 1 - x.
	expm1mx = graph.Register(graph.Info{Cost: 15, F1: special.Expm1mx, Partial: func(_ int, x, _, _, _ float64) float64 { return math.Expm1(x) }})
)

func dirichlet(c Rows, w Operand, p []Operand) node {
	if alpha := p[0].Node; c.isSummedData(w) && alpha.Len <= c.K && w.Node.Positive() {
		// The rows count only through the means of their logarithms, which are taken about those of the mean row.
		mean := c.Vector(c.columnMeans(w.Node.Data))
		shortfall := c.Vector(c.columnMeans(c.Log(c.Div(w.Node, c.tile(mean))).Data))
		c.N = 1
		return c.Add(dirichlet(c, Operand{Node: mean}, p), c.sums(c.Mul(c.Plus(alpha, -1), shortfall)))
	}
	alpha, logW := c.Spread(p[0].Node, max(p[0].Node.Len, c.K)), c.tile(c.Logarithm(w.Node))
	total := c.sums(alpha)
	if total.Inside(0, graph.LargestModerate) {
		logBeta := c.Sub(c.sums(c.Apply(graph.Lgamma, alpha)), c.Apply(graph.Lgamma, total))
		return c.Sub(c.sums(c.Mul(c.tile(c.Plus(alpha, -1)), logW)), logBeta)
	}
	// The terms that grow with the concentration are cancelled by hand, using sum(w) = 1.
	logMean := c.Log(c.Div(alpha, c.eachOf(total)))
	deviance := c.Mul(c.tile(alpha), c.Apply(expm1mx, c.Sub(logW, c.tile(logMean))))
	return c.Sub(c.Sub(c.Apply(lgammaRest, total), c.sums(c.Apply(lgammaRest, alpha))), c.sums(c.Add(deviance, logW)))
}

func drawDirichlet(r *rand.Rand, w []float64, p [][]float64) {
	for i, alpha := range p[0] {
		g, shift := drawGamma(r, alpha)
		w[i] = special.Log(g) + shift
	}
	vec.DivScalar(w, w, vec.Sum(relativeExp(w)))
}

// relativeExp overwrites x with its exponentials, scaled so that the greatest is 1.
func relativeExp(x []float64) []float64 {
	vec.AddScalar(x, x, -vec.Max(x))
	vec.Exp(x, x)
	return x
}

// lkj is normalised by its partial correlations, which are independent: m of them are beta(b, b) on (-1, 1), with b = eta + (m-1)/2.
func lkj(c Rows, matrix Operand, p []Operand) node {
	eta, m := p[0].Node, c.Generate(c.K, func(i int) float64 { return float64(i) })
	shapes := c.Add(eta, c.Generate(c.K, func(i int) float64 { return float64(max(i-1, 0)) / 2 }))
	logVolume := c.Reduce(graph.Sum, c.Mul(m, c.Apply(graph.Lbeta, shapes, c.Number(0.5))))
	return c.Sub(c.Mul(c.Scale(2, c.Plus(eta, -1)), matrix.Factor.LogVolume), logVolume)
}

func drawLKJ(r *rand.Rand, matrix []float64, p [][]float64) {
	k := side(matrix)
	factor := make([]float64, len(matrix))
	for i := range k {
		row, rest := factor[i*k:][:k], 1.0
		for j := range i {
			shape := p[0][0] + float64(k-2-j)/2
			up, down := drawBeta(r, shape, shape)
			row[j], rest = rest*(up-down), rest*2*math.Sqrt(up*down)
			matrix[i*k+j] = vec.Dot(row[:j+1], factor[j*k:][:j+1])
			matrix[j*k+i] = matrix[i*k+j]
		}
		row[i], matrix[i*k+i] = rest, 1
	}
}

// drawCategory takes weights with any positive sum.
func drawCategory(r *rand.Rand, weights []float64) float64 {
	u, chosen := r.Float64()*vec.Sum(weights), math.NaN()
	for k, weight := range weights {
		if weight > 0 {
			if chosen, u = float64(k), u-weight; u < 0 {
				break
			}
		}
	}
	return chosen
}

// orderedLogistic writes the difference of two logistic functions as a product, which does not cancel.
func orderedLogistic(c Rows, k Operand, p []Operand) node {
	eta, cuts, zero, last := p[0].Node, p[1].Node, c.Number(0), c.Number(float64(c.K))
	hasLower, hasUpper := c.Apply(graph.Less, zero, k.Node), c.Apply(graph.Less, k.Node, last)
	below, above := c.Choose(hasLower, c.Plus(k.Node, -1), zero), c.Choose(hasUpper, k.Node, zero)
	logp := c.Neg(c.Add(
		c.Choose(hasLower, c.Apply(graph.Log1pExp, c.Sub(c.element(cuts, c.K, below), eta)), zero),
		c.Choose(hasUpper, c.Apply(graph.Log1pExp, c.Sub(eta, c.element(cuts, c.K, above))), zero)))
	if c.K == 1 {
		return logp
	}
	between := c.Apply(graph.And, hasLower, hasUpper)
	widths := c.Apply(graph.Log1mExp, c.Neg(c.gaps(cuts)))
	return c.Add(logp, c.Choose(between, c.element(widths, c.K-1, c.Choose(between, below, zero)), zero))
}

func multinomial(c Rows, k Operand, p []Operand) node {
	counts := c.tile(k.Node)
	total := c.sums(counts)
	if total.All(isModerateCount) {
		ways := c.Sub(c.Apply(graph.Lgamma, c.Plus(total, 1)), c.sums(c.Apply(graph.Lgamma, c.Plus(counts, 1))))
		return c.Add(ways, c.sums(c.Times(counts, c.tile(c.Logarithm(p[0].Node)))))
	}
	// Poisson counts given their total, whose probabilities keep their digits at any size.
	poisson := Find("poisson").op
	return c.Sub(c.sums(c.Apply(poisson, counts, c.Mul(c.eachOf(total), c.tile(p[0].Node)))), c.Apply(poisson, total, total))
}

// drawMultinomial keeps the total of the counts that it is given.
func drawMultinomial(r *rand.Rand, counts []float64, p [][]float64) {
	left, later := vec.Sum(counts), 0.0
	for j := len(counts) - 1; j >= 0; j-- {
		counts[j], later = later, later+p[0][j]
	}
	for j, chance := range p[0] {
		if later, counts[j] = counts[j], 0; chance > 0 {
			counts[j] = drawBinomial(r, left, chance/(chance+later), later/(chance+later))
			left -= counts[j]
		}
	}
}

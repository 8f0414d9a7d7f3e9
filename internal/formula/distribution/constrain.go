package distribution

import (
	"math"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// These map free coordinates onto the domains that tie elements together, as graph
// arithmetic. Each has its inverse on plain numbers, for a start that the user gives.

// ZeroSumOf maps each K-1 free numbers to K that sum to 0. It is a reflection, so it keeps
// lengths and angles, and element j is mostly coordinate j.
func (c Rows) ZeroSumOf(free *graph.Node) *graph.Node {
	k := float64(c.K)
	total := c.across(free, c.K-1, graph.Add, graph.Sum)
	shifted := c.Sub(free, Rows{Algebra: c.Algebra, K: c.K - 1}.eachOf(c.Scale(1/(k+math.Sqrt(k)), total)))
	all := c.Concat(shifted, c.Scale(-1/math.Sqrt(k), total))
	if c.N == 1 {
		return all
	}
	return c.take(all, all.Len, func(i int) int {
		if row := i / c.K; i%c.K == c.K-1 {
			return free.Len + row
		}
		return i - i/c.K
	})
}

// FreeOfZeroSum inverts ZeroSumOf for one row, after taking off its mean.
func FreeOfZeroSum(x []float64) []float64 {
	k, mean := float64(len(x)), vec.Sum(x)/float64(len(x))
	free := make([]float64, len(x)-1)
	vec.AddScalar(free, x, -mean-(x[len(x)-1]-mean)/(math.Sqrt(k)+1))
	return free
}

// SimplexOf is the softmax of ZeroSumOf: an isometric log-ratio transform.
// It is the exponential of its logarithm, so that a density keeps weights that underflow.
func (c Rows) SimplexOf(free *graph.Node) (simplex, logJacobian *graph.Node) {
	centred := c.ZeroSumOf(free)
	logs := c.Sub(centred, c.eachOf(c.across(centred, c.K, graph.LogAddExp, graph.LogSumExp)))
	return c.Apply(graph.Exp, logs), c.Plus(c.Reduce(graph.Sum, logs), float64(c.N)*math.Log(float64(c.K))/2)
}

// FreeOfSimplex inverts SimplexOf for one row.
func FreeOfSimplex(x []float64) []float64 {
	logs := make([]float64, len(x))
	vec.Log(logs, x)
	return FreeOfZeroSum(logs)
}

// CorrelationOf builds a correlation matrix from its partial correlations, which are free
// between -1 and 1. They come column by column from below the diagonal.
func (c Rows) CorrelationOf(partials *graph.Node) (matrix *graph.Node, factor Factor, logJacobian *graph.Node) {
	k, logShrinks := c.K, c.Scale(0.5, c.Apply(graph.Log1p, c.Neg(c.Square(partials))))
	columns, starts, weights := []node{c.Number(0)}, make([]int, k), make([]float64, 0, partials.Len)
	// rest is the length that each row of the factor has left, from row j down.
	rest := c.Spread(c.Number(1), k)
	for j := range k {
		first, below := len(weights), k-1-j
		starts[j], columns = 1+first+j, append(columns, c.Slice(rest, 0, 1))
		if below > 0 {
			rest = c.Slice(rest, 1, below)
			columns = append(columns, c.Mul(rest, c.Slice(partials, first, below)))
			rest = c.Mul(rest, c.Apply(graph.Exp, c.Slice(logShrinks, first, below)))
		}
		for range below {
			weights = append(weights, float64(k-j-2))
		}
	}
	factor.LogVolume = c.Reduce(graph.Sum, logShrinks)
	factor.Lower = c.take(c.Concat(columns...), k*k, func(at int) int {
		if i, j := at/k, at%k; i >= j {
			return starts[j] + i - j
		}
		return 0
	})
	// Each product is computed once, so the matrix is exactly symmetric, and its diagonal exactly 1.
	products := []node{c.Number(1)}
	for i := 1; i < k; i++ {
		products = append(products, c.Make(graph.MatVec, i, 0, c.Slice(factor.Lower, 0, i*k), c.Slice(factor.Lower, i*k, k)))
	}
	matrix = c.take(c.Concat(products...), k*k, func(at int) int {
		if i, j := max(at/k, at%k), min(at/k, at%k); i != j {
			return 1 + i*(i-1)/2 + j
		}
		return 0
	})
	return matrix, factor, c.Reduce(graph.Sum, c.Times(c.Vector(weights), logShrinks))
}

// FreeOfCorrelation inverts CorrelationOf.
func FreeOfCorrelation(matrix []float64) (partials []float64) {
	k, lower := side(matrix), cholesky(matrix)
	for j := range k {
		for i := j + 1; i < k; i++ {
			partials = append(partials, lower[i*k+j]/math.Sqrt(vec.SumSquares(lower[i*k+j:][:k-j])))
		}
	}
	return partials
}

// IncreasingOf follows first with K-1 greater numbers. With no upper bound, which is then nil, the
// steps are the gaps. With one, each is the share that a gap takes of the way that is left.
func (c Rows) IncreasingOf(first, steps, upper *graph.Node) (values, logJacobian *graph.Node) {
	if upper == nil {
		return c.Make(graph.CumSum, c.K, 0, c.Concat(first, steps)), c.Number(0)
	}
	logLeft, room := c.Make(graph.CumSum, c.K, 0, c.Concat(c.Number(0), c.Apply(graph.Log1p, c.Neg(steps)))), c.Sub(upper, first)
	logJacobian = c.Add(c.Scale(float64(c.K-1), c.Log(room)), c.Reduce(graph.Sum, c.Slice(logLeft, 0, c.K-1)))
	return c.Sub(first, c.Mul(room, c.Apply(graph.Expm1, logLeft))), logJacobian
}

// StepsOfIncreasing inverts IncreasingOf. upper is +Inf if there is none.
func StepsOfIncreasing(x []float64, upper float64) []float64 {
	steps := make([]float64, len(x)-1)
	for i := range steps {
		if steps[i] = x[i+1] - x[i]; upper < math.Inf(1) {
			steps[i] /= upper - x[i]
		}
	}
	return steps
}

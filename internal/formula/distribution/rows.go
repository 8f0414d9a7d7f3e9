package distribution

import (
	"math"
	"math/rand/v2"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// Rows builds the log density of N observations at size K. A value holds
// its rows end to end, or one row that all the observations share.
type Rows struct {
	graph.Algebra
	N, K int
	// Summed asks for the total over the rows.
	Summed bool
	// Logarithm is log(x), taken so that it outlasts underflow where it can.
	Logarithm func(x *graph.Node) *graph.Node
}

// Operand is an argument in a graph.
type Operand struct {
	Node *graph.Node
	// Factor is set for a matrix.
	Factor Factor
	// Declared says that a constraint on a parameter keeps it in its domain.
	Declared bool
}

// Factor is a lower Cholesky factor, and the log of its determinant.
type Factor struct{ Lower, LogVolume *graph.Node }

// FactorOf describes a lower triangular matrix of side k.
func FactorOf(b *graph.Builder, lower *graph.Node, k int) Factor {
	return Factor{lower, b.Reduce(graph.Sum, b.Apply(graph.Log, Rows{Algebra: graph.Algebra{Builder: b}, K: k}.diagonal(lower)))}
}

// Build returns the log density of each row, or their sum. It is -Inf where an argument is outside its domain.
func (m *Multivariate) Build(c Rows, args []Operand) *graph.Node {
	valid := make([]node, len(args))
	for i, arg := range m.Args {
		if valid[i] = c.Number(1); !args[i].Declared {
			valid[i] = c.holds(arg, args[i].Node, m.Categories(c.K))
		}
	}
	y := args[0]
	if m.Args[0].Domain == Category && !valid[0].Is(1) {
		y.Node = c.Choose(valid[0], y.Node, c.Number(0))
	}
	logp := c.Spread(m.LogDensity(c, y, args[1:]), c.N)
	// Tests of single rows go inside the sum, and shared ones outside it.
	for _, test := range valid {
		if !test.IsScalar() {
			logp = c.Choose(test, logp, c.MinusInf())
		}
	}
	if c.Summed {
		logp = c.Reduce(graph.Sum, logp)
	}
	for i, test := range valid {
		if test.IsScalar() {
			logp = c.Choose(test, logp, c.MinusInf())
		}
		// Done here, so that a mixture gets over one component that fails.
		if lower := args[i].Factor.Lower; lower != nil && lower.Op == graph.Cholesky {
			logp = c.Apply(graph.UnlessFailed, logp, c.Slice(lower, 0, 1))
		}
	}
	return logp
}

// holds tests each row of an argument against its domain. The result is the number 1 if that is sure.
func (c Rows) holds(arg ArrayArg, x node, categories int) node {
	zero, test := c.Number(0), c.Number(1)
	less := func(a, b node) node { return c.Apply(graph.Less, a, b) }
	both := func(a, b node) node { return c.Apply(graph.And, a, b) }
	least := func(x node, width int) node { return c.across(x, width, graph.Min, graph.Least) }
	nearOne := func(x node) node { return less(c.Apply(graph.Abs, c.Plus(x, -1)), c.Number(slack)) }
	count := func(x node) node { return c.Apply(graph.Equal, x, c.Apply(graph.Abs, c.Apply(graph.Floor, x))) }
	switch arg.Domain {
	case Positive:
		if !x.Positive() {
			test = less(zero, least(x, min(x.Len, c.K)))
		}
	case Category:
		test = both(count(x), less(x, c.Number(float64(categories))))
	case Count:
		test = least(count(x), c.K)
	case Simplex:
		test = both(less(c.MinusInf(), least(c.Logarithm(x), c.K)), nearOne(c.sums(x)))
	case Probabilities:
		test = both(c.Apply(graph.LessEqual, zero, least(x, c.K)), nearOne(c.sums(x)))
	case Increasing:
		if c.K > 1 {
			test = less(zero, least(c.gaps(x), c.K-1))
		}
	case Correlation:
		test = least(nearOne(c.diagonal(x)), c.K)
	case Triangular:
		if x.Op != graph.Cholesky {
			upper := c.Generate(x.Len, func(i int) float64 { return graph.Truth(i%c.K > i/c.K) })
			test = both(less(zero, least(c.diagonal(x), c.K)), c.Apply(graph.Equal, c.Reduce(graph.Sum, c.Mul(upper, c.Apply(graph.Abs, x))), zero))
		}
	}
	if test.All(func(t float64) bool { return t == 1 }) {
		return c.Number(1)
	}
	return test
}

// take returns the elements of x at position(0), position(1), ...
func (c Rows) take(x node, length int, position func(i int) int) node {
	return c.Gather(x, c.Generate(length, func(i int) float64 { return float64(position(i)) }))
}

// isSummedData reports whether only the total is wanted, over several rows of data. Each row may then be given their mean.
func (c Rows) isSummedData(y Operand) bool {
	return c.Summed && y.Node.Len > c.K && y.Node.All(graph.IsFinite)
}

func (c Rows) columnMeans(rows []float64) []float64 {
	means := make([]float64, c.K)
	for i, x := range rows {
		means[i%c.K] += (x - means[i%c.K]) / float64(1+i/c.K)
	}
	return means
}

func (c Rows) diagonal(x node) node { return c.take(x, c.K, func(i int) int { return i * (c.K + 1) }) }

func (c Rows) column(x node, width, j int) node {
	if x.IsScalar() {
		return x
	}
	column := c.take(x, x.Len/width, func(i int) int { return i*width + j })
	if column.Op != graph.Gather || column.Args[0].Op != graph.Concat {
		return column
	}
	// A matrix that was joined from columns gives them back as they were.
	first := 0
	for _, part := range column.Args[0].Args {
		if start := int(column.Index[0]); start < first+part.Len {
			for i, at := range column.Index {
				if part.Len != column.Len || int(at) != first+i {
					return column
				}
			}
			return part
		}
		first += part.Len
	}
	return column
}

// tile repeats a shared row for each observation.
func (c Rows) tile(x node) node {
	if x.Len == c.N*c.K {
		return x
	}
	return c.take(x, c.N*c.K, func(i int) int { return i % x.Len })
}

// eachOf repeats each row's one number for its K elements.
func (c Rows) eachOf(x node) node {
	if x.IsScalar() {
		return x
	}
	return c.take(x, x.Len*c.K, func(i int) int { return i / c.K })
}

// across reduces each row: by pair over the columns or by whole over the rows, whichever are fewer.
func (c Rows) across(x node, width int, pair, whole graph.Op) node {
	if rows := x.Len / width; rows < width {
		results := make([]node, rows)
		for i := range results {
			results[i] = c.Reduce(whole, c.Slice(x, i*width, width))
		}
		return c.Concat(results...)
	}
	result := c.column(x, width, 0)
	for j := 1; j < width; j++ {
		result = c.Apply(pair, result, c.column(x, width, j))
	}
	return result
}

func (c Rows) sums(x node) node { return c.across(x, c.K, graph.Add, graph.Sum) }

// gaps are the K-1 differences between neighbours in each row.
func (c Rows) gaps(x node) node {
	from := func(first int) node {
		return c.take(x, x.Len/c.K*(c.K-1), func(i int) int { return i + i/(c.K-1) + first })
	}
	return c.Sub(from(1), from(0))
}

// element returns element k of each row. k is in range.
func (c Rows) element(x node, width int, k node) node {
	if rows := x.Len / width; rows > 1 {
		k = c.Add(k, c.Generate(rows, func(i int) float64 { return float64(i * width) }))
	}
	if k.IsConst() {
		return c.Gather(x, k)
	}
	return c.Make(graph.Pick, k.Len, 1, x, k)
}

// Array is a number, a vector or a matrix. Data is row-major.
type Array struct {
	Shape []int
	Data  []float64
}

// Simulate overwrites each row of y with a draw, or with NaN for an invalid parameter. The shapes
// must suit the log density. A multinomial keeps the total that each row of y has.
func (m *Multivariate) Simulate(r *rand.Rand, y Array, parameters []Array) {
	sized := y
	if m.Args[0].Rank == 0 {
		sized = parameters[m.SizeArg-1]
	}
	k := sized.Shape[len(sized.Shape)-1]
	widths := [...]int{1, k, k * k}
	row, shared := make([][]float64, len(parameters)), true
	for i, p := range parameters {
		if arg := m.Args[i+1]; len(p.Shape) <= arg.Rank {
			if row[i] = p.Data; p.Shape == nil {
				row[i] = slices.Repeat(p.Data, widths[arg.Rank])
			}
			shared = shared && (arg.Domain == Covariance || arg.Domain.Breach(row[i]) == "")
			if arg.Domain == Covariance {
				row[i] = cholesky(p.Data)
			}
		}
	}
	for n := range len(y.Data) / widths[m.Args[0].Rank] {
		valid, out := shared, y.Data[n*widths[m.Args[0].Rank]:][:widths[m.Args[0].Rank]]
		for i, p := range parameters {
			if arg := m.Args[i+1]; len(p.Shape) > arg.Rank {
				row[i] = p.Data[n*widths[arg.Rank]:][:widths[arg.Rank]]
				valid = valid && arg.Domain.Breach(row[i]) == ""
			}
		}
		if valid {
			m.Draw(r, out, row)
		} else {
			vec.Fill(out, math.NaN())
		}
	}
}

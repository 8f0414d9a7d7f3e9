package optimize

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/formula/graph"
)

// fewestMerged is the number of rows below which a kernel's time is mostly that of starting it.
const fewestMerged = 32

// classes sorts the rows of a sum into those that compute the same value.
type classes struct {
	of    []int32   // by row
	first []float64 // by class: one of its rows
}

// classify groups the rows that agree in every column. It returns nil if that makes more than most classes.
func classify(columns []column, rows, most int) *classes {
	c, known := &classes{of: make([]int32, rows)}, map[uint64]int32{}
	for row := range rows {
		hash := uint64(0)
		for _, column := range columns {
			hash = mix(hash, math.Float64bits(column.at(row)))
		}
		class, seen := known[hash]
		if !seen || slices.ContainsFunc(columns, func(column column) bool { return column.at(row) != column.at(int(c.first[class])) }) {
			if len(c.first) == most {
				return nil
			}
			class, c.first = int32(len(c.first)), append(c.first, float64(row))
			known[hash] = class
		}
		c.of[row] = class
	}
	return c
}

func mix(hash, word uint64) uint64 {
	hash = (hash ^ word ^ word>>32) * 0x9E3779B97F4A7C15
	return hash ^ hash>>29
}

// sortBy renumbers the classes in the order of a column, so that sums by that column run over stretches.
func (c *classes) sortBy(key column) {
	before := slices.Clone(c.first)
	slices.SortStableFunc(c.first, func(a, b float64) int { return cmp.Compare(key.at(int(a)), key.at(int(b))) })
	rank := make([]int32, len(before))
	for class, row := range c.first {
		rank[c.of[int(row)]] = int32(class)
	}
	for row, class := range c.of {
		c.of[row] = rank[class]
	}
}

// totals adds up a constant within each class.
func (c *classes) totals(x node) []float64 {
	totals := make([]float64, len(c.first))
	for row, class := range c.of {
		totals[class] += x.At(row)
	}
	return totals
}

// equalRows returns the classes of rows on which all the given vectors are the
// same whatever the parameters, or nil unless they are at most half as many as the rows.
func equalRows(rows int, vectors ...node) *classes {
	if rows < fewestMerged {
		return nil
	}
	var columns []column
	var main node // the lookup with the most groups
	seen := map[node]bool{}
	var visit func(n node) bool
	visit = func(n node) bool {
		if n.IsScalar() || seen[n] {
			return true
		}
		switch seen[n] = true; {
		case n.IsConst():
			columns = append(columns, column{data: n})
		case n.Op == graph.Gather:
			if columns = append(columns, column{data: n.Args[1]}); main == nil || n.Args[0].Len > main.Args[0].Len {
				main = n
			}
		case n.Op == graph.MatVec && n.Args[0].IsConst():
			for j := range n.Args[1].Len {
				columns = append(columns, column{n.Args[0], j, n.Args[1].Len})
			}
		default:
			return n.Op.Elementwise() && !slices.ContainsFunc(n.Args, func(arg node) bool { return !visit(arg) })
		}
		return true
	}
	if slices.ContainsFunc(vectors, func(v node) bool { return !visit(v) }) {
		return nil
	}
	c := classify(columns, rows, rows/2)
	if c != nil && main != nil {
		c.sortBy(column{data: main.Args[1]})
	}
	return c
}

// representatives returns one row of x for each class.
func (r *rewriter) representatives(x node, c *classes) node {
	rows := r.Vector(c.first)
	return r.takeWith(x, func(n node) node {
		if n.Op != graph.MatVec {
			return r.Gather(n, rows)
		}
		width := n.Args[1].Len
		matrix := r.Generate(rows.Len*width, func(i int) float64 { return n.Args[0].Data[int(c.first[i/width])*width+i%width] })
		return r.Make(graph.MatVec, rows.Len, 0, matrix, n.Args[1])
	})
}

// mergedSum returns Σ weight[i]*x[i], in which equal rows are computed once.
func (r *rewriter) mergedSum(x, weight node) node {
	// Weights of both signs could cancel, and then hide an infinite row.
	if c := equalRows(x.Len, x); c != nil && (weight.Positive() || weight.Inside(math.Inf(-1), 0)) {
		x, weight = r.representatives(x, c), r.Vector(c.totals(weight))
	}
	return r.plainSum(r.Mul(weight, x))
}

// sumLogisticLoss adds up the hits and misses of rows that have the same log odds.
func (r *rewriter) sumLogisticLoss(x, weight node) node {
	if !weight.Positive() {
		return nil
	}
	eta, hits, misses := x.Args[0], r.Mul(weight, x.Args[1]), r.Mul(weight, x.Args[2])
	if c := equalRows(x.Len, eta); c != nil && hits.IsConst() && misses.IsConst() {
		eta, hits, misses = r.representatives(eta, c), r.Vector(c.totals(hits)), r.Vector(c.totals(misses))
	}
	// Single trials need no logarithm for each row.
	if signs := r.Sub(misses, hits); r.Mul(hits, misses).All(func(p float64) bool { return p == 0 }) && signs.All(func(s float64) bool { return math.Abs(s) == 1 }) {
		// Columns of data take the signs at no cost.
		if terms := r.linear(eta).terms; len(terms) <= combinedColumns && !slices.ContainsFunc(terms, func(t term) bool { return t.vector != nil }) && len(terms)*eta.Len <= maxCopied {
			return r.plainSum(r.Apply(graph.Log1pExp, r.Mul(signs, eta)))
		}
		return r.plainSum(r.Apply(graph.BinaryLoss, eta, signs))
	}
	return r.plainSum(r.Apply(graph.LogisticLoss, eta, hits, misses))
}

// squaresByCell returns Σ weight[i]*(scale[i]*(y[i] - mean[i]))² from the average and the spread of
// the data y in each cell of rows that share their mean and scale. It returns nil if x has no such form.
func (r *rewriter) squaresByCell(x, weight node) node {
	scale, residual := r.Number(1), x
	if x.Op == graph.Mul || x.Op == graph.Div {
		if scale, residual = x.Args[1], x.Args[0]; x.Op == graph.Div {
			scale = r.Div(r.Number(1), scale)
		} else if x.Args[1].Op == graph.Sub {
			scale, residual = residual, scale
		}
	}
	y, rest := r.Number(0), r.Number(0)
	for _, t := range addends(residual, false) {
		if t.node.IsConst() && !t.node.IsScalar() {
			y = r.Add(y, r.Scale(t.factor, t.node))
		} else {
			rest = r.Add(rest, r.Scale(t.factor, t.node))
		}
	}
	if y.IsScalar() || !y.All(graph.IsFinite) || !weight.Positive() {
		return nil
	}
	c := equalRows(x.Len, scale, rest)
	if c == nil {
		return nil
	}
	// Offsets from one member keep the digits of data far from 0.
	sizes, centres, spreads := c.totals(weight), make([]float64, len(c.first)), make([]float64, len(c.first))
	for row, class := range c.of {
		centres[class] += weight.At(row) * (y.Data[row] - y.Data[int(c.first[class])]) / sizes[class]
	}
	for class, row := range c.first {
		centres[class] += y.Data[int(row)]
	}
	for row, class := range c.of {
		spreads[class] += weight.At(row) * (y.Data[row] - centres[class]) * (y.Data[row] - centres[class])
	}
	scale, rest = r.representatives(scale, c), r.representatives(rest, c)
	between := r.Mul(r.Vector(sizes), r.Square(r.Mul(scale, r.Add(r.Vector(centres), rest))))
	return r.Add(r.plainSum(between), r.plainSum(r.Times(r.Vector(spreads), r.Square(scale))))
}

// jointLookups adds up looked-up terms in a table first, where their indices take few
// values together, as a state and its region do. The rows then make one lookup for all.
func (r *rewriter) jointLookups(terms []term) []term {
	const rowsPerCell = 8
	type table struct {
		members []term
		indices []column
		cells   *classes
	}
	var tables []*table
	var rest []term
	for _, t := range terms {
		if t.vector == nil || t.vector.Op != graph.Gather || t.vector.Len < fewestMerged {
			rest = append(rest, t)
			continue
		}
		index, joined := column{data: t.vector.Args[1]}, false
		for _, other := range tables {
			if !joined && other.members[0].column == t.column {
				if cells := classify(append(other.indices, index), t.vector.Len, t.vector.Len/rowsPerCell); cells != nil && len(cells.first) > 1 {
					other.members, other.indices, other.cells, joined = append(other.members, t), append(other.indices, index), cells, true
				}
			}
		}
		if !joined {
			tables = append(tables, &table{members: []term{t}, indices: []column{index}})
		}
	}
	for _, table := range tables {
		t := table.members[0]
		if table.cells != nil {
			total, rows := r.Number(0), r.Vector(table.cells.first)
			for _, member := range table.members {
				total = r.Add(total, r.Mul(member.coefficient, r.Gather(member.vector, rows)))
			}
			index := r.Generate(t.vector.Len, func(row int) float64 { return float64(table.cells.of[row]) })
			t.coefficient, t.vector = r.Number(1), r.Gather(total, index)
		}
		rest = append(rest, t)
	}
	return rest
}

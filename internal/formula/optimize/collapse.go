package optimize

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

const (
	// maxLevels bounds the columns that a second grouping is spread into.
	maxLevels = 64
	// maxFlops bounds one factorisation, at some seconds.
	maxFlops = 1e11
	// Scalar instructions are quickest up to the first side, and SIMD kernels past the second.
	smallTriangle, largeTriangle = 4, 14
)

// regressor is one column of a design, and what multiplies it.
type regressor struct {
	coefficient node
	column      column
	effects     node    // if set, a row is also multiplied by its group's element of this
	index       []int32 // if set, the column is 0 except in the rows where this is level
	level       int32
	centre      float64 // taken off the column before it is factorised
}

// design is a residual that is linear in its coefficients.
// Its first grouped regressors have effects, which group looks up.
type design struct {
	regressors []regressor
	grouped    int
	group      []int32
	groups     int
	rows       int
	weight     node
}

// collapse returns Σ weight[i]*residual[i]² in a form whose cost does not grow
// with the rows, or nil if there is none.
//
// If residual = Xc and X = QR, the sum is |Rc|², whatever the rank of X. With
// group effects, each group keeps one row of R for each of its effects, and the
// rest of its rows are pooled: the work then grows with the groups alone.
func (r *rewriter) collapse(residual, weight node) node {
	if !weight.All(func(w float64) bool { return w >= 0 }) {
		return nil
	}
	d := r.designOf(residual)
	if d == nil {
		return nil
	}
	d.weight = weight
	width := len(d.regressors)
	shared := width - d.grouped
	if kept := d.grouped*d.groups + shared; 2*kept > d.rows || float64(d.rows)*float64(width*width) > maxFlops || !r.Reserve(kept*width, 0) {
		return nil
	}
	f := d.factorise()
	if f == nil {
		return nil
	}
	total := r.pooledSquares(d.regressors[d.grouped:], f.pooled)
	present := r.Vector(f.present)
	for j, columns := range f.byGroup {
		row := r.Number(0)
		for l := j; l < width; l++ {
			part := r.Vector(columns[l])
			if effects := d.regressors[l].effects; effects != nil {
				if effects.Len != present.Len {
					effects = r.Gather(effects, present)
				}
				part = r.Mul(part, effects)
			}
			row = r.Add(row, r.Mul(d.regressors[l].coefficient, part))
		}
		total = r.Add(total, r.plainSum(r.Square(row)))
	}
	return total
}

// designOf returns nil unless every term is data or a group effect, times a scalar.
func (r *rewriter) designOf(residual node) *design {
	terms := r.linear(residual).terms
	var main node // the lookup with the most groups
	for _, t := range terms {
		switch {
		case t.vector == nil:
		case t.vector.Op != graph.Gather:
			return nil
		case main == nil || t.vector.Args[0].Len > main.Args[0].Len:
			main = t.vector
		}
	}
	d, levels := &design{rows: residual.Len}, 0
	for _, t := range terms {
		next := regressor{coefficient: t.coefficient, column: t.column}
		switch {
		case t.column.data != nil && t.column.data.Len != max(t.column.width, 1)*d.rows || t.column.data != nil && !t.column.data.IsConst():
			return nil
		case t.vector == nil:
			d.regressors = append(d.regressors, next)
		case t.vector.Args[1] == main.Args[1]:
			next.effects = t.vector.Args[0]
			d.regressors = append(d.regressors, next)
			d.grouped, d.group, d.groups = d.grouped+1, main.Index, main.Args[0].Len
		default:
			effects := t.vector.Args[0]
			if levels += effects.Len; levels > maxLevels {
				return nil
			}
			for _, level := range slices.Compact(slices.Sorted(slices.Values(t.vector.Index))) {
				next.coefficient, next.index, next.level = r.Mul(t.coefficient, r.Slice(effects, int(level), 1)), t.vector.Index, level
				d.regressors = append(d.regressors, next)
			}
		}
	}
	slices.SortStableFunc(d.regressors, func(a, b regressor) int { return cmp.Compare(a.rank(), b.rank()) })
	return d
}

func (g regressor) isIntercept() bool {
	return g.effects == nil && g.index == nil && g.column.data == nil
}

// rank puts group effects first, then the intercept, and data last, where its rows of R are constants.
func (g regressor) rank() int {
	switch {
	case g.effects != nil:
		return 0
	case g.isIntercept():
		return 1
	case !g.coefficient.IsConst():
		return 2
	}
	return 3
}

// pooledSquares returns |Rc|², given the columns of R.
func (r *rewriter) pooledSquares(regressors []regressor, columns [][]float64) node {
	side := len(regressors)
	c := make([]node, side)
	for l, g := range regressors {
		if c[l] = g.coefficient; c[l].Op == graph.Neg {
			c[l] = c[l].Args[0]
			vec.Neg(columns[l], columns[l])
		}
	}
	switch {
	case side > largeTriangle:
		args := append([]node{r.Number(0)}, c...)
		for _, column := range columns {
			args = append(args, r.Vector(column))
		}
		return r.Reduce(graph.Sum, r.Square(r.Apply(graph.Combine, args...)))
	case side > smallTriangle:
		var triangle []float64
		for j := range side {
			for _, column := range columns[j:] {
				triangle = append(triangle, column[j])
			}
		}
		return r.Make(graph.TriangleNorm, 1, 0, append([]node{r.Vector(triangle)}, c...)...)
	}
	total := r.Number(0)
	for j := side - 1; j >= 0; j-- {
		row := r.Number(0)
		for l := side - 1; l >= j; l-- {
			row = r.Add(row, r.Apply(graph.Mul, r.Number(columns[l][j]), c[l]))
		}
		total = r.Add(total, r.Square(row))
	}
	return total
}

// fill writes the regressor's weighted column at the given rows.
func (g regressor) fill(dst []float64, rows []int32, weight node) {
	for i, row := range rows {
		dst[i] = g.column.at(int(row)) - g.centre
	}
	if g.index != nil {
		for i, row := range rows {
			dst[i] *= graph.Truth(g.index[row] == g.level)
		}
	}
	if !weight.Is(1) {
		for i, row := range rows {
			dst[i] *= math.Sqrt(weight.At(int(row)))
		}
	}
}

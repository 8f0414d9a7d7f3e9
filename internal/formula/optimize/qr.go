package optimize

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// blockRows is how many rows of a design are in hand at once.
const blockRows = 256

// factors is the R of a design, by columns.
type factors struct {
	pooled  [][]float64   // [l][j]: the triangle of the regressors without effects
	byGroup [][][]float64 // [j][l][g]: row j of the group present[g]
	present []float64     // the groups that have rows
}

// factorise computes R by Householder reflections, a block of rows at a time,
// so that X is never held. It returns nil if the data would over- or underflow.
func (d *design) factorise() *factors {
	width, k := len(d.regressors), d.grouped
	intercept := d.centre()
	room := min(blockRows, d.rows)
	triangle, block := matrix(width, width), matrix(width, room)
	sizes := make([]float64, width)
	f := &factors{byGroup: make([][][]float64, k)}
	for j := range f.byGroup {
		f.byGroup[j] = make([][]float64, width)
	}
	order, ends := d.rowsByGroup()
	start := 0
	for group, end := range ends {
		if start == end {
			continue
		}
		for rows := range slices.Chunk(order[start:end], room) {
			for l, g := range d.regressors {
				block[l] = block[l][:len(rows)]
				g.fill(block[l], rows, d.weight)
				sizes[l] += vec.SumAbs(block[l])
			}
			absorb(triangle, block)
		}
		for j, row := range triangle[:k] {
			d.uncentre(row, intercept)
			for l, x := range row {
				f.byGroup[j][l] = append(f.byGroup[j][l], x)
			}
			clear(row)
		}
		f.present, start = append(f.present, float64(group)), end
	}
	// Outside this range squares lose digits. A NaN or infinity in the data fails here too.
	if slices.ContainsFunc(sizes, func(size float64) bool { return size != 0 && !(size > 1e-100 && size < 1e100) }) {
		return nil
	}
	f.pooled = matrix(width-k, width-k)
	for j, row := range triangle[k:] {
		d.uncentre(row, intercept)
		for l, x := range row[k:] {
			f.pooled[l][j] = x
		}
	}
	return f
}

func matrix(rows, columns int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, rows*columns), max(columns, 1)))
}

// absorb updates the triangle to be the R of itself with the block under it.
// The triangle is by rows. The block is by columns, and is used up.
func absorb(triangle, block [][]float64) {
	const negligible = 1e-290 // beside columns above 1e-100; what a repeated column leaves
	for j, v := range block {
		below := vec.SumSquares(v)
		if below < negligible {
			continue
		}
		row := triangle[j]
		length := -math.Copysign(math.Sqrt(row[j]*row[j]+below), row[j])
		head := row[j] - length
		row[j] = length
		for l := j + 1; l < len(block); l++ {
			step := (head*row[l] + vec.Dot(v, block[l])) / length / head
			row[l] += step * head
			vec.Axpy(block[l], step, v)
		}
	}
}

// rowsByGroup lists the rows in order of group, and where each group ends.
func (d *design) rowsByGroup() (order []int32, ends []int) {
	order = make([]int32, d.rows)
	if d.grouped == 0 {
		for row := range order {
			order[row] = int32(row)
		}
		return order, []int{d.rows}
	}
	next := make([]int, d.groups+1)
	for _, group := range d.group {
		next[group+1]++
	}
	for group := range d.groups {
		next[group+1] += next[group]
	}
	for row, group := range d.group {
		order[next[group]] = int32(row)
		next[group]++
	}
	return order, next[:d.groups]
}

// centre sets each plain column's centre to its mean, if there is an intercept
// to make up for it, and returns the intercept's place or -1. Otherwise
// rounding would pile up in a column such as 1e9 ± 0.01.
func (d *design) centre() int {
	intercept := slices.IndexFunc(d.regressors, regressor.isIntercept)
	for l := intercept + 1; intercept >= 0 && l < len(d.regressors); l++ {
		g := &d.regressors[l]
		if g.index != nil {
			continue
		}
		total, weights := 0.0, 0.0
		for row := range d.rows {
			w := d.weight.At(row)
			total, weights = total+w*g.column.at(row), weights+w
		}
		if mean := total / weights; graph.IsFinite(mean) {
			g.centre = mean
		}
	}
	return intercept
}

// uncentre turns a row of the centred design's R into one of the design's own.
func (d *design) uncentre(row []float64, intercept int) {
	for l := intercept + 1; intercept >= 0 && l < len(row); l++ {
		row[l] += d.regressors[l].centre * row[intercept]
	}
}

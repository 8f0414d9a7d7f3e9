package machine

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
)

const (
	// maxLinks bounds the coordinates that one row is traced to.
	maxLinks = 16
	// rowOverhead is the nanoseconds that it takes to start on a set of rows, or on one vector's block of them.
	rowOverhead = 8
)

// link says which coordinate each row of a vector reads: offset + index[row],
// or offset + row if there is no index.
type link struct {
	offset int
	index  []int32
}

func (l link) coordinate(row int) int {
	if l.index == nil {
		return l.offset + row
	}
	return l.offset + int(l.index[row])
}

func (l link) same(other link) bool {
	return l.offset == other.offset && len(l.index) == len(other.index) && (l.index == nil || &l.index[0] == &other.index[0])
}

// lineage says how a vector depends on the point: row by row through links,
// and in any way at all on the segments in shared.
type lineage struct {
	links  []link
	shared segments
}

// rowPlan lets a kernel redo only the rows that read one coordinate.
type rowPlan struct {
	shared segments
	first  int     // the lowest coordinate that has rows
	starts []int32 // coordinate first+i has rows[starts[i]:starts[i+1]]
	rows   []int32
	most   int // with more rows than this, the whole kernel is quicker

	tape          []instruction // one row
	loads         []load
	result        int32
	tapeWork      float64 // of one row, by the tape
	scatteredWork float64 // of one row among many
	blockWork     float64 // of starting on a block of rows
}

// load copies the current row of a vector into a cell.
type load struct {
	cell int32
	node *graph.Node
}

// of returns the rows that read a coordinate, unless the whole kernel should run.
func (r *rowPlan) of(coordinate int, segment segments) (rows []int32, ok bool) {
	if r.shared&segment != 0 {
		return nil, false
	}
	if i := coordinate - r.first; i >= 0 && i+1 < len(r.starts) {
		rows = r.rows[r.starts[i]:r.starts[i+1]]
	}
	return rows, len(rows) <= r.most
}

func (r *rowPlan) work(rows int) float64 {
	if r.byTape(rows) {
		return rowOverhead + float64(rows)*r.tapeWork
	}
	return rowOverhead + r.blockWork + float64(rows)*r.scatteredWork
}

// byTape reports whether so few rows are quicker one by one than as a block.
func (r *rowPlan) byTape(rows int) bool {
	return float64(rows)*(r.tapeWork-r.scatteredWork) < r.blockWork
}

// PlanRows prepares the kernels for updates of single coordinates.
// It must be called, if at all, before the plan is shared.
func (p *Plan) PlanRows(budget int) {
	if len(p.steps) == 0 {
		return
	}
	lineages := make([]lineage, len(p.facts))
	for _, n := range p.nodes {
		lineages[n.ID] = p.trace(n, lineages, &budget)
	}
	for i, step := range p.steps {
		if k := step.kernel; k != nil {
			k.rows = p.planRows(k, lineages[k.body.ID], &budget)
		}
		p.steps[i].columns = planColumns(step.node, lineages, &budget)
	}
	for s := range p.updates {
		u := &p.updates[s]
		for _, i := range u.steps {
			if k := p.steps[i].kernel; k != nil && k.rows != nil && k.rows.shared&(1<<s) == 0 {
				u.byRow = append(u.byRow, i)
			}
			if p.steps[i].columns != nil {
				u.byColumn = append(u.byColumn, i)
			}
		}
	}
}

func (p *Plan) trace(n *graph.Node, known []lineage, budget *int) lineage {
	opaque := lineage{shared: p.of(n).reads}
	var l lineage
	switch {
	case n.IsScalar():
		return opaque
	case n.Op == graph.Param:
		l.links = []link{{offset: n.Offset}}
	case n.Op == graph.Slice || n.Op == graph.Gather:
		source := known[n.Args[0].ID]
		l.shared = source.shared
		for _, from := range source.links {
			if n.Op == graph.Gather && from.index != nil {
				if *budget -= n.Len; *budget < 0 {
					return opaque
				}
			}
			l.links = append(l.links, follow(from, n))
		}
	case n.Op.Elementwise():
		for _, arg := range n.Args {
			l.shared |= known[arg.ID].shared
			for _, from := range known[arg.ID].links {
				if !slices.ContainsFunc(l.links, from.same) {
					l.links = append(l.links, from)
				}
			}
			if len(l.links) > maxLinks {
				return opaque
			}
		}
	default:
		return opaque
	}
	return l
}

// follow carries a link of a vector through a Slice or Gather of it.
func follow(from link, n *graph.Node) link {
	switch {
	case n.Op == graph.Slice && from.index == nil:
		return link{offset: from.offset + n.Offset}
	case n.Op == graph.Slice:
		return link{from.offset, from.index[n.Offset:][:n.Len]}
	case from.index == nil:
		return link{from.offset, n.Index}
	}
	index := make([]int32, n.Len)
	for row, i := range n.Index {
		index[row] = from.index[i]
	}
	return link{from.offset, index}
}

func (p *Plan) planRows(k *kernelPlan, l lineage, budget *int) *rowPlan {
	length := k.body.Len
	r := &rowPlan{shared: l.shared, tapeWork: 2 + float64(len(k.inputs))}
	for _, n := range k.nodes {
		r.tapeWork += max(n.Op.Info().Cost, float64(len(n.Args)/2), 1)
	}
	r.scatteredWork = k.work/float64(length) + 0.5*float64(len(k.inputs)+1)
	r.blockWork = r.tapeWork + rowOverhead*float64(len(k.inputs)+len(k.nodes))
	// Half, because an update also computes the rows as they were.
	for next := 1; next <= length && r.work(next) < k.work/2; next += 1 + next/8 {
		r.most = next
	}
	if r.most == 0 || len(l.links) == 0 || l.shared == p.of(k.root).reads {
		return nil
	}
	if *budget -= length * len(l.links); *budget < 0 {
		return nil
	}
	r.indexRows(l.links, length)
	p.writeRowTape(r, k)
	return r
}

// indexRows sorts the rows by the coordinates that they read.
func (r *rowPlan) indexRows(links []link, length int) {
	each := func(visit func(coordinate, row int)) {
		for row := range length {
			for j, l := range links {
				c := l.coordinate(row)
				if j == 0 || !slices.ContainsFunc(links[:j], func(earlier link) bool { return earlier.coordinate(row) == c }) {
					visit(c, row)
				}
			}
		}
	}
	first, last := math.MaxInt, 0
	each(func(c, _ int) { first, last = min(first, c), max(last, c) })
	// Counts go two places up, so that filling leaves each start in its place.
	starts := make([]int32, last-first+3)
	each(func(c, _ int) { starts[c-first+2]++ })
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	r.rows = make([]int32, starts[len(starts)-1])
	each(func(c, row int) {
		r.rows[starts[c-first+1]] = int32(row)
		starts[c-first+1]++
	})
	r.first, r.starts = first, starts[:len(starts)-1]
}

func (p *Plan) writeRowTape(r *rowPlan, k *kernelPlan) {
	cellOf := make(map[*graph.Node]int32, len(k.inputs)+len(k.nodes))
	for _, n := range k.inputs {
		cellOf[n] = p.allocate(1)
		r.loads = append(r.loads, load{cellOf[n], n})
	}
	for _, n := range k.nodes {
		cellOf[n] = p.allocate(1)
		if n.Op == graph.Gather {
			r.loads = append(r.loads, load{cellOf[n], n})
			continue
		}
		cells := make([]int32, len(n.Args))
		for i, arg := range n.Args {
			if cells[i] = cellOf[arg]; arg.IsScalar() {
				cells[i] = p.of(arg).cell
			}
		}
		r.tape = appendScalar(r.tape, n.Op, cellOf[n], cells)
	}
	r.result = cellOf[k.body]
}

// CoordinateWork estimates the nanoseconds of one Probe of coordinate i.
func (p *Plan) CoordinateWork(i int) float64 {
	segment := p.segmentOf[i]
	work := p.updates[segment].work
	for _, s := range p.updates[segment].steps {
		step := p.steps[s]
		if step.kernel != nil && step.kernel.rows != nil {
			if rows, ok := step.kernel.rows.of(i, 1<<segment); ok {
				step.work = step.kernel.rows.work(len(rows))
			}
		}
		if step.columns != nil {
			if elements, ok := step.columns.of(i, 1<<segment); ok && len(elements) == 1 {
				step.work = columnWork(step.node)
			}
		}
		work += step.work
	}
	return work
}

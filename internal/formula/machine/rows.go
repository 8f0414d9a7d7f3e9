package machine

import (
	"math"

	"slicer/internal/formula/graph"
)

// rowKernel is a kernel that can redo only the rows that read one coordinate.
//
// A sum is then its base total, plus the rows' new sum, less their old one.
// That rounds by about one unit in the last place of the largest of the three,
// so their sizes are added up in wear. When wear grows large beside the total,
// after many updates or at once after a cancellation, all rows are summed afresh.
type rowKernel struct {
	*kernel
	plan  *rowPlan
	frame *frame
	loads []rowLoad
	tape  []linked
	out   []float64 // the stored vector, or the one cell of the sum

	partial bool // whether rows is in force
	rows    []int32

	baseTotal, baseRows, baseWear float64
	wear, tolerance               float64
}

type rowLoad struct {
	cell   *float64
	source []float64
	index  []int32 // nil unless the row is looked up
}

func (f *frame) newRowKernel(plan *kernelPlan) *rowKernel {
	r := &rowKernel{kernel: f.newKernel(plan), plan: plan.rows, frame: f, tape: f.link(plan.rows.tape), out: f.storage(plan.root)}
	// A few times the worst rounding of a plain sum: a sweep then needs at most one fresh sum.
	r.tolerance = 4096 + 8*float64(r.length)
	for i, l := range plan.rows.loads {
		load := rowLoad{cell: &f.memory[l.cell]}
		if i >= len(plan.inputs) {
			load.source, load.index = f.storage(l.node.Args[0]), l.node.Index
		} else {
			load.source = f.storage(l.node)
		}
		r.loads = append(r.loads, load)
	}
	return r
}

// focus prepares for changes to one coordinate. The frame is at its base.
func (r *rowKernel) focus(coordinate int, segment segments) {
	r.rows, r.partial = r.plan.of(coordinate, segment)
	if r.partial && r.sum != nil {
		r.baseTotal, r.baseRows, r.baseWear = r.out[0], r.some(), r.wear
		r.partial = graph.IsFinite(r.baseTotal) && graph.IsFinite(r.baseRows)
	}
}

// worn reports whether the sum has used up the given share of its tolerance.
func (r *rowKernel) worn(share float64) bool {
	return r.sum != nil && r.wear > share*r.tolerance*math.Abs(r.out[0])
}

func (r *rowKernel) run() {
	switch {
	case r.sum == nil && r.partial:
		r.some()
		return
	case r.sum == nil:
		r.all()
		return
	case r.partial:
		rows := r.some()
		r.out[0] = r.baseTotal + (rows - r.baseRows)
		r.wear = r.baseWear + math.Abs(r.baseTotal) + math.Abs(r.baseRows) + math.Abs(rows)
		if !r.worn(1) {
			return
		}
	}
	r.out[0], r.wear = r.all(), 0
}

// some computes the rows in focus, and returns their sum if the kernel is one.
func (r *rowKernel) some() (total float64) {
	if n := len(r.rows); !r.plan.byTape(n) {
		if first, last := int(r.rows[0]), int(r.rows[n-1]); last-first == n-1 {
			return r.span(first, last+1)
		}
		return r.scattered(r.rows)
	}
	for _, row := range r.rows {
		for i := range r.loads {
			l, at := &r.loads[i], row
			if l.index != nil {
				at = l.index[row]
			}
			*l.cell = l.source[at]
		}
		r.frame.run(r.tape)
		value := r.frame.memory[r.plan.result]
		if total += value; r.sum == nil {
			r.out[row] = value
		}
	}
	return total
}

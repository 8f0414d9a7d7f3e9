// Package machine runs a graph.
//
// Scalar operations become a tape of instructions over one array of memory,
// which starts with the point. Vector operations become steps of that tape. A
// chain of element-wise ones is a single step, a kernel, that goes block by
// block and so stays in cache. Everything is labelled with the coordinates it
// reads, so that after a change to some of them the rest is not run again.
package machine

import (
	"math/bits"
	"slices"

	"slicer/internal/formula/graph"
)

// segments is a set of runs of coordinates, one bit each.
type segments uint64

const (
	everySegment = ^segments(0)
	maxSegments  = 64
	// maxInstructions bounds the tapes of all segments together.
	maxInstructions = 500_000
	// worthKeeping is the work, in nanoseconds, from which a step's result is
	// worth the check of whether its inputs have changed.
	worthKeeping = 40
)

// facts is what planning knows about one node.
type facts struct {
	reads     segments
	uses      int32
	cell      int32       // where its value starts in memory; for a fused node, its cell in the row tape
	user      *graph.Node // the last node seen to use it
	kernel    *graph.Node // the root of the kernel that computes it block by block, if it is never stored
	slope     *graph.Node // the derivative that it computes on the way, if any
	byProduct bool        // it is the slope of an earlier node
	stored    bool        // some use needs it whole
	absorbed  bool        // its user's instruction computes it
}

// stepPlan is one vector step.
type stepPlan struct {
	node    *graph.Node
	kernel  *kernelPlan // nil for an operation on whole vectors
	columns *rowPlan    // nil unless it is a matrix product that can move along one column
	work    float64
}

// Plan is a compiled graph. It is immutable.
type Plan struct {
	roots   []*graph.Node
	nodes   []*graph.Node
	facts   []facts // by node ID
	cells   int     // the size of memory
	scratch int     // the size of the blocks that kernels share
	tape    []instruction
	steps   []stepPlan
	work    float64
	skips   bool // whether any step is worth skipping

	ends      []int   // where each segment of the point ends
	segmentOf []uint8 // by coordinate
	updates   []update
}

// update is what must run again when one segment changes.
type update struct {
	tape     []instruction
	steps    []int32
	byRow    []int32 // those of steps that can redo single rows
	byColumn []int32 // those that can move along single columns
	work     float64 // of the scalar instructions
}

// NewPlan compiles the roots, which read a point of the given dimension.
// It allocates nothing in proportion to the vectors: see Elements.
func NewPlan(dimension int, roots ...*graph.Node) *Plan {
	return newPlan(dimension, roots, false)
}

func newPlan(dimension int, roots []*graph.Node, isGradient bool) *Plan {
	p := &Plan{roots: roots, nodes: graph.Sorted(roots...), cells: dimension}
	if len(p.nodes) == 0 {
		return p
	}
	p.facts = make([]facts, p.nodes[len(p.nodes)-1].ID+1)
	if isGradient {
		p.cutSegments(dimension, 1) // every coordinate changes between its runs
		p.pairSlopes()
	} else {
		p.cutSegments(dimension, maxSegments)
	}
	p.traceReads()
	p.fuse()
	p.emit()
	return p
}

// Elements is the memory, in floats, that one run of the plan needs.
func (p *Plan) Elements() int { return p.cells + p.scratch }

// Work estimates the nanoseconds of one full run.
func (p *Plan) Work() float64 { return p.work }

func (p *Plan) of(n *graph.Node) *facts { return &p.facts[n.ID] }

// cutSegments divides the point wherever a Param node starts or ends, and
// joins neighbours if that makes too many.
func (p *Plan) cutSegments(dimension, most int) {
	ends := []int{dimension}
	for _, n := range p.nodes {
		if n.Op == graph.Param {
			ends = append(ends, n.Offset+n.Len)
			if n.Offset > 0 {
				ends = append(ends, n.Offset)
			}
		}
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	count := min(len(ends), most, max(1, maxInstructions/len(p.nodes)))
	p.ends, p.segmentOf = make([]int, count), make([]uint8, 0, dimension)
	for s := range p.ends {
		p.ends[s] = ends[(s+1)*len(ends)/count-1]
		for len(p.segmentOf) < p.ends[s] {
			p.segmentOf = append(p.segmentOf, uint8(s))
		}
	}
}

func (p *Plan) traceReads() {
	for _, n := range p.nodes {
		f := p.of(n)
		if n.Op == graph.Param {
			first, last := p.segmentOf[n.Offset], p.segmentOf[n.Offset+n.Len-1]
			f.reads = everySegment << first & (everySegment >> (maxSegments - 1 - last))
		}
		for _, arg := range n.Args {
			f.reads |= p.of(arg).reads
			p.of(arg).uses++
			p.of(arg).user = n
		}
	}
	for _, root := range p.roots {
		p.of(root).uses++
		p.of(root).stored = true
	}
}

// blockwise reports whether a node can be computed one block at a time.
func blockwise(n *graph.Node) bool {
	return n.Len > 1 && (n.Op.Elementwise() || n.Op == graph.Gather)
}

// fuse gives each vector to the kernel that alone uses it. One that several
// kernels use is stored, as is a costly one that changes less often than its user.
func (p *Plan) fuse() {
	const costly, cacheable = 7, 1 << 16
	for _, n := range slices.Backward(p.nodes) {
		f := p.of(n)
		if f.stored || !blockwise(n) {
			f.kernel = nil
		}
		if f.byProduct {
			continue
		}
		root := f.kernel
		if root == nil {
			root = n
		}
		for _, arg := range n.Args {
			a := p.of(arg)
			fusable := n.Op.Elementwise() || n.Op == graph.Sum
			keep := a.reads != f.reads && arg.Op.Info().Cost >= costly && arg.Len <= cacheable
			a.stored = a.stored || !fusable || keep || a.kernel != nil && a.kernel != root
			a.kernel = root
		}
	}
}

// lineFloats is the size of a cache line. Vectors start on one, since a load or store across two costs double.
const lineFloats = 8

func (p *Plan) allocate(cells int) int32 {
	if cells >= lineFloats {
		p.cells = (p.cells + lineFloats - 1) &^ (lineFloats - 1)
	}
	p.cells += cells
	return int32(p.cells - cells)
}

func (p *Plan) emit() {
	fused := map[*graph.Node][]*graph.Node{}
	p.tape = make([]instruction, 0, len(p.nodes))
	p.updates = make([]update, len(p.ends))
	for _, n := range p.nodes {
		f := p.of(n)
		if f.slope != nil {
			p.of(f.slope).cell = p.allocate(n.Len)
		}
		switch {
		case f.byProduct:
		case n.IsConst():
			if n.IsScalar() {
				f.cell = p.allocate(1)
			}
		case n.Op == graph.Param:
			f.cell = int32(n.Offset)
		case n.Op == graph.Slice:
			f.cell = p.of(n.Args[0]).cell + int32(n.Offset)
		case f.kernel != nil:
			fused[f.kernel] = append(fused[f.kernel], n)
		case n.IsScalar() && n.Op.Elementwise():
			p.emitScalar(n)
		default:
			p.emitStep(n, fused[n])
		}
	}
}

// record adds instructions to the full tape and to that of each segment they read.
func (p *Plan) record(reads segments, work float64, code []instruction) {
	p.tape = append(p.tape, code...)
	p.work += work
	for rest := reads; rest != 0; rest &= rest - 1 {
		u := &p.updates[bits.TrailingZeros64(uint64(rest))]
		u.tape = append(u.tape, code...)
		if code[0].code == runStep {
			u.steps = append(u.steps, code[0].a)
		} else {
			u.work += work
		}
	}
}

func (p *Plan) emitStep(n *graph.Node, fused []*graph.Node) {
	f := p.of(n)
	f.cell = p.allocate(n.Len)
	step := stepPlan{node: n, work: n.Work()}
	if blockwise(n) || n.Op == graph.Sum {
		step.kernel = p.planKernel(n, fused)
		step.work = step.kernel.work
	}
	p.skips = p.skips || step.work >= worthKeeping && bits.OnesCount64(uint64(f.reads)) < len(p.ends)
	p.record(f.reads, step.work, []instruction{{code: runStep, a: int32(len(p.steps))}})
	p.steps = append(p.steps, step)
}

// absorbs reports whether user's instruction can compute n on the way.
func (p *Plan) absorbs(user, n *graph.Node) bool {
	absorbed := func(arg *graph.Node) bool { return p.of(arg).absorbed }
	product := (n.Op == graph.Mul || n.Op == graph.Square) && !slices.ContainsFunc(n.Args, absorbed)
	switch {
	case user == nil || !user.IsScalar() || p.of(n).uses != 1:
		return false
	case user.Op == graph.Add || user.Op == graph.Mul:
		return product && !slices.ContainsFunc(user.Args, absorbed)
	case user.Op == graph.Sub:
		return product && user.Args[1] == n
	}
	return user.Op == graph.Select && user.Args[0] == n && n.Op == graph.Less
}

func (p *Plan) emitScalar(n *graph.Node) {
	f := p.of(n)
	if f.absorbed = p.absorbs(f.user, n); f.absorbed {
		return
	}
	f.cell = p.allocate(1)
	var buffer [4]int32
	cells, inner := buffer[:0], (*graph.Node)(nil)
	for _, arg := range n.Args {
		if p.of(arg).absorbed {
			inner = arg
		} else {
			cells = append(cells, p.of(arg).cell)
		}
	}
	var code [1]instruction
	if inner == nil {
		p.record(f.reads, n.Work(), appendScalar(code[:0], n.Op, f.cell, cells))
		return
	}
	in := instruction{code: mulAdd, dst: f.cell, a: p.of(inner.Args[0]).cell, b: p.of(inner.Args[len(inner.Args)-1]).cell, c: cells[0]}
	switch n.Op {
	case graph.Sub:
		in.code = mulSub
	case graph.Mul:
		in.code = mulMul
	case graph.Select:
		in.code, in.d = chooseLess, cells[1]
	}
	p.record(f.reads, n.Work(), append(code[:0], in))
}

package machine

import (
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// blockSize returns how many of a vector's rows to work on at once: few enough
// to keep several blocks in the first-level cache. vec's sums of logarithms
// take 992 rows to one scalar logarithm. A little more than that stays whole.
func blockSize(length int) int {
	const usual = 992
	if length <= usual+usual/2 {
		return length
	}
	return usual
}

// kernelPlan computes a vector, or its sum, block by block.
type kernelPlan struct {
	root   *graph.Node
	body   *graph.Node   // the vector: root itself, or what root sums
	nodes  []*graph.Node // computed here, arguments first
	inputs []*graph.Node // vectors read from data, the point or other steps
	slots  []int         // the scratch block of each of nodes
	blocks int           // how many those are
	stride int           // the room for each block
	work   float64
	rows   *rowPlan // nil unless single rows can be redone
}

func (p *Plan) planKernel(root *graph.Node, fused []*graph.Node) *kernelPlan {
	k := &kernelPlan{root: root, body: root, nodes: fused}
	if root.Op == graph.Sum {
		k.body, k.work = root.Args[0], root.Work()
	} else {
		k.nodes = append(k.nodes, root)
	}
	lastUse := map[*graph.Node]int{}
	note := func(arg *graph.Node, use int) {
		if _, seen := lastUse[arg]; !seen && arg.Len > 1 && p.of(arg).kernel == nil {
			k.inputs = append(k.inputs, arg)
		}
		lastUse[arg] = use
	}
	for i, n := range k.nodes {
		k.work += n.Work()
		if n.Op != graph.Gather {
			for _, arg := range n.Args {
				note(arg, i)
			}
		}
	}
	if root.Op == graph.Sum {
		note(k.body, len(k.nodes))
	}
	k.assignSlots(lastUse)
	k.stride = (blockSize(k.body.Len) + 7) &^ 7
	p.scratch = max(p.scratch, (k.blocks+len(k.inputs))*k.stride)
	return k
}

// assignSlots lets a node reuse the block of one that is no longer needed.
// Gathers all run first, so each starts in a fresh block.
func (k *kernelPlan) assignSlots(lastUse map[*graph.Node]int) {
	k.slots = make([]int, len(k.nodes))
	freedAfter := make([][]int, len(k.nodes)+1)
	var free []int
	for i, n := range k.nodes {
		if last := len(free) - 1; last >= 0 && n.Op != graph.Gather {
			k.slots[i], free = free[last], free[:last]
		} else {
			k.slots[i] = k.blocks
			k.blocks++
		}
		freedAfter[lastUse[n]] = append(freedAfter[lastUse[n]], k.slots[i])
		free = append(free, freedAfter[i]...)
	}
}

// window is a vector and the part of it in hand.
type window struct {
	view  []float64
	whole []float64 // nil for a vector that is never stored
	block []float64 // scratch
}

// gather fills a window from source by index.
type gather struct {
	into   *window
	source []float64
	index  []int32
	lookup vec.Lookup
}

// kernel is a kernelPlan tied to one frame's memory.
type kernel struct {
	length  int
	block   int
	windows []window // the inputs, the nodes, and the slopes that those compute on the way
	inputs  int
	gathers []gather
	ops     []func()
	sum     func() float64 // of the block in hand; nil if the vector is stored
	aimed   bool           // the windows show the vectors whole
}

func (f *frame) newKernel(plan *kernelPlan) *kernel {
	k := &kernel{length: plan.body.Len, block: blockSize(plan.body.Len), inputs: len(plan.inputs), windows: make([]window, len(plan.inputs)+len(plan.nodes), len(plan.inputs)+2*len(plan.nodes))}
	block := func(slot int) []float64 { return f.scratch[slot*plan.stride:][:plan.stride] }
	views := make(map[*graph.Node]graph.View, len(k.windows))
	for i, n := range plan.inputs {
		k.windows[i] = window{whole: f.storage(n), block: block(plan.blocks + i)}
		views[n] = &k.windows[i].view
	}
	for i, n := range plan.nodes {
		w := &k.windows[k.inputs+i]
		w.block, views[n] = block(plan.slots[i]), &w.view
		if n == plan.root {
			w.whole = f.storage(n)
		}
		if slope := f.plan.of(n).slope; slope != nil {
			k.windows = append(k.windows, window{whole: f.storage(slope)})
			views[slope] = &k.windows[len(k.windows)-1].view
		}
	}
	viewOf := func(n *graph.Node) graph.View {
		if n.IsScalar() {
			return f.view(n)
		}
		return views[n]
	}
	var summed []*graph.Node
	if plan.root.Op == graph.Sum {
		k.sum, summed = f.plan.bindSum(plan.body, viewOf)
	}
	for i, n := range plan.nodes {
		switch slope := f.plan.of(n).slope; {
		case n.Op == graph.Gather:
			k.gathers = append(k.gathers, gather{&k.windows[k.inputs+i], f.storage(n.Args[0]), n.Index, vec.NewLookup(n.Index, n.Args[0].Len)})
		case slices.Contains(summed, n):
		case slope != nil:
			k.ops = append(k.ops, graph.BindWithSlope(n, views[n], views[slope], viewsOf(n.Args, viewOf)))
		default:
			k.ops = append(k.ops, graph.Bind(n, views[n], viewsOf(n.Args, viewOf)))
		}
	}
	return k
}

func viewsOf(nodes []*graph.Node, viewOf func(*graph.Node) graph.View) []graph.View {
	views := make([]graph.View, len(nodes))
	for i, n := range nodes {
		views[i] = viewOf(n)
	}
	return views
}

// bindSum returns the sum of body over the block in hand, and the nodes that
// it computes on the way, which then need no pass of their own.
func (p *Plan) bindSum(body *graph.Node, viewOf func(*graph.Node) graph.View) (sum func() float64, summed []*graph.Node) {
	ofVectors := body.Op.Elementwise() && p.of(body).kernel != nil && !slices.ContainsFunc(body.Args, (*graph.Node).IsScalar)
	if ofVectors {
		summed = []*graph.Node{body}
		inner := body.Args[0]
		x, y := viewOf(inner), viewOf(body.Args[len(body.Args)-1])
		switch body.Op {
		case graph.Square:
			if inner.Op == graph.Sub && p.of(inner).kernel != nil {
				return bindSquaredDistance(inner, viewOf), append(summed, inner)
			}
			return func() float64 { return vec.SumSquares(*x) }, summed
		case graph.Mul:
			return func() float64 { return vec.Dot(*x, *y) }, summed
		case graph.Abs:
			return func() float64 { return vec.SumAbs(*x) }, summed
		case graph.Exp:
			return func() float64 { return vec.SumExp(*x, 0) }, summed
		case graph.Log:
			return func() float64 { return vec.SumLog(*x) }, summed
		case graph.Log1pExp:
			if slope := p.of(body).slope; slope != nil {
				out := viewOf(slope)
				return func() float64 { return vec.SumLog1pExpAndSlope(*out, *x) }, summed
			}
			return func() float64 { return vec.SumLog1pExp(*x) }, summed
		case graph.BinaryLoss:
			if slope := p.of(body).slope; slope != nil {
				out := viewOf(slope)
				return func() float64 { return vec.SumBinaryLossAndSlope(*out, *x, *y) }, summed
			}
			return func() float64 { return vec.SumBinaryLoss(*x, *y) }, summed
		case graph.Log1pSquare:
			return bindSumLog1pSquare(x, viewOf(body), blockSize(body.Len)), summed
		case graph.LogAddExp:
			if slope := p.of(body).slope; slope != nil {
				out := viewOf(slope)
				return func() float64 { return vec.SumLogAddExpAndSlope(*out, *x, *y) }, summed
			}
			return func() float64 { return vec.SumLogAddExp(*x, *y) }, summed
		}
	}
	x := viewOf(body)
	return func() float64 { return vec.Sum(*x) }, nil
}

func bindSumLog1pSquare(x, terms graph.View, block int) func() float64 {
	scratch := make([]float64, block)
	return func() float64 {
		vec.Square(*terms, *x)
		if total := vec.SumLog1p(*terms, scratch); graph.IsFinite(total) {
			return total
		}
		graph.Log1pSquare.Info().Vector(*terms, *x) // a square may have overflowed
		return vec.Sum(*terms)
	}
}

func bindSquaredDistance(difference *graph.Node, viewOf func(*graph.Node) graph.View) func() float64 {
	a, b := difference.Args[0], difference.Args[1]
	if a.IsScalar() {
		a, b = b, a
	}
	x, y := viewOf(a), viewOf(b)
	if b.IsScalar() {
		return func() float64 { return vec.SumSquaresAbout(*x, (*y)[0]) }
	}
	return func() float64 { return vec.SumSquaredDiffs(*x, *y) }
}

// runner returns a function that computes every row, and leaves their sum in total if the kernel is one.
// A kernel of one block skips the calls in between, which would take longer than a short vector does.
func (k *kernel) runner(total *float64) func() {
	sum, ops := k.sum, k.ops
	if k.length > k.block || len(k.gathers) > 0 {
		if sum == nil {
			return func() { k.all() }
		}
		return func() { *total = k.all() }
	}
	k.aim(0, k.length)
	switch {
	case sum == nil && len(ops) == 1:
		return ops[0]
	case sum != nil && len(ops) == 0:
		return func() { *total = sum() }
	}
	return func() {
		for _, op := range ops {
			op()
		}
		if sum != nil {
			*total = sum()
		}
	}
}

// aim shows each window the given rows.
func (k *kernel) aim(start, size int) {
	for i := range k.windows {
		if w := &k.windows[i]; w.whole != nil {
			w.view = w.whole[start:][:size]
		} else {
			w.view = w.block[:size]
		}
	}
}

// all computes every row, and returns their sum if the kernel is one.
func (k *kernel) all() float64 {
	if !k.aimed {
		total := k.span(0, k.length)
		k.aimed = k.length <= k.block
		return total
	}
	for i := range k.gathers {
		g := &k.gathers[i]
		g.lookup.Gather(g.into.view, g.source, 0)
	}
	return k.compute()
}

// span computes the rows from start to end.
func (k *kernel) span(start, end int) (total float64) {
	k.aimed = false
	for ; start < end; start += k.block {
		k.aim(start, min(k.block, end-start))
		for _, g := range k.gathers {
			g.lookup.Gather(g.into.view, g.source, start)
		}
		total += k.compute()
	}
	return total
}

// scattered computes the given rows, by copying them into blocks.
func (k *kernel) scattered(rows []int32) (total float64) {
	k.aimed = false
	for ; len(rows) > 0; rows = rows[min(k.block, len(rows)):] {
		chunk := rows[:min(k.block, len(rows))]
		for i := range k.windows {
			w := &k.windows[i]
			if w.view = w.block[:len(chunk)]; i < k.inputs {
				vec.Gather(w.view, w.whole, chunk)
			}
		}
		for _, g := range k.gathers {
			for i, row := range chunk {
				g.into.view[i] = g.source[g.index[row]]
			}
		}
		total += k.compute()
		if k.sum == nil {
			out := &k.windows[len(k.windows)-1]
			for i, row := range chunk {
				out.whole[row] = out.view[i]
			}
		}
	}
	return total
}

func (k *kernel) compute() float64 {
	for _, op := range k.ops {
		op()
	}
	if k.sum == nil {
		return 0
	}
	return k.sum()
}

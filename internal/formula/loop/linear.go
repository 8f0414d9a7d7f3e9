package loop

import (
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// affine is a scalar as weights on at most two elements of a state, and then an offset. A part that is absent is nil.
type affine [3]node

const offset = 2

// affineForms returns each next value as an affine function of the state, or nil if one is none.
func (r *recursion) affineForms() []affine {
	known, isAffine := map[node]affine{}, true
	for k, local := range r.state {
		var form affine
		form[k] = r.b.Number(1)
		known[local] = form
	}
	var formOf func(n node) affine
	formOf = func(n node) affine {
		form, seen := known[n]
		switch {
		case !r.readsState(n):
			form[offset] = n
		case !seen && isAffine:
			args := make([]affine, len(n.Args))
			for i, arg := range n.Args {
				args[i] = formOf(arg)
			}
			if isAffine = isAffine && r.keepsAffine(n); isAffine {
				form = r.applyAffine(n, args)
				known[n] = form
			}
		}
		return form
	}
	forms := make([]affine, len(r.next))
	for k, next := range r.next {
		if forms[k] = formOf(next); !isAffine {
			return nil
		}
	}
	return forms
}

func (r *recursion) keepsAffine(n node) bool {
	switch n.Op {
	case graph.Add, graph.Sub, graph.Neg:
		return true
	case graph.Mul:
		return !r.readsState(n.Args[0]) || !r.readsState(n.Args[1])
	case graph.Div:
		return !r.readsState(n.Args[1])
	case graph.Select:
		return !r.readsState(n.Args[0])
	}
	return false
}

// applyAffine applies n's operation to each part of its arguments that read the state.
func (r *recursion) applyAffine(n node, args []affine) (form affine) {
	isSum := n.Op == graph.Add || n.Op == graph.Sub
	for part := range form {
		operands, present := slices.Clone(n.Args), false
		for i, arg := range n.Args {
			if isSum || n.Op == graph.Select && i > 0 || r.readsState(arg) {
				operands[i], present = r.orZero(args[i][part]), present || args[i][part] != nil
			}
		}
		if present {
			form[part] = r.b.Apply(n.Op, operands...)
		}
	}
	return form
}

func (r *recursion) orZero(part node) node {
	if part == nil {
		return r.b.Number(0)
	}
	return part
}

// solveLinear is solve for a linear recursion in one element, or in two with fixed weights. It gives nil for any other.
func (r *recursion) solveLinear() (series, last node) {
	if len(r.state) > offset {
		return nil, nil
	}
	b, forms := r.b, r.affineForms()
	var weights, offsets []node
	for _, form := range forms {
		for _, weight := range form[:len(r.state)] {
			weights = append(weights, r.overSteps(r.orZero(weight)))
		}
		offsets = append(offsets, b.Spread(r.overSteps(r.orZero(form[offset])), r.steps))
	}
	switch start := r.start[0]; {
	// Data alone are computed as typed, since they may have to come out whole.
	case !slices.ContainsFunc(slices.Concat(r.start, weights, offsets), func(n node) bool { return forms != nil && !n.IsConst() }):
		return nil, nil
	case len(forms) == 2 && slices.ContainsFunc(weights, func(w node) bool { return !w.IsScalar() }):
		return nil, nil
	case len(forms) == 2:
		return b.Call(&graph.Routine{Bind: bindSecondOrder, Work: 3 * float64(r.steps)}, 2*r.steps, b.Concat(r.start...), b.Concat(weights...), offsets[0], offsets[1]), nil
	case weights[0].Is(1):
		return b.Apply(graph.Add, start, b.Make(graph.CumSum, r.steps, 0, offsets[0])), b.Apply(graph.Add, start, b.Reduce(graph.Sum, offsets[0]))
	case forms[0][offset] == nil:
		last = b.Apply(graph.Mul, start, b.Reduce(graph.Prod, b.Spread(weights[0], r.steps)))
	}
	return b.Call(&graph.Routine{Bind: bindFirstOrder, Work: 1.5 * float64(r.steps)}, r.steps, r.start[0], weights[0], offsets[0]), last
}

// firstOrder is x[t] = a[t]*x[t-1] + c[t], where a may be one number.
type firstOrder struct{ x, start, a, c []float64 }

func bindFirstOrder(dst []float64, args [][]float64, _ graph.Rounder) graph.Runner {
	return &firstOrder{dst, args[0], args[1], args[2]}
}

func (f *firstOrder) Failure() string { return "" }

func (f *firstOrder) Run() {
	x, out := f.start[0], f.x[:len(f.c)]
	if len(f.a) == 1 {
		a := f.a[0]
		for t, c := range f.c {
			x = a*x + c
			out[t] = x
		}
		return
	}
	for t, c := range f.c {
		// A weight of 0 starts afresh, whatever came before.
		if a := f.a[t]; a != 0 {
			c += a * x
		}
		x, out[t] = c, c
	}
}

func (f *firstOrder) Reverse(args [][]float64, result []float64, guarded bool) func() {
	ofStart, ofA, ofC := args[0], args[1], args[2]
	return func() {
		carried := 0.0
		if len(f.a) == 1 {
			a, total := f.a[0], 0.0
			for t := len(result) - 1; t >= 0; t-- {
				total = a*total + result[t]
				ofC[t] = total
			}
			ofStart[0], ofA[0] = a*total, laggedDot(ofC, f.start[0], f.x, guarded)
			return
		}
		for t := len(result) - 1; t >= 0; t-- {
			ofC[t] = carried + result[t]
			carried = f.a[t] * ofC[t]
		}
		ofStart[0], ofA[0] = carried, ofC[0]*f.start[0]
		vec.Mul(ofA[1:], ofC[1:], f.x)
		if guarded {
			for t, adjoint := range ofC {
				if adjoint == 0 {
					ofA[t] = 0
				}
			}
		}
	}
}

// laggedDot is the sum of adjoint[t]*x[t-1], where x[-1] is start.
func laggedDot(adjoint []float64, start float64, x []float64, guarded bool) float64 {
	// A series that has overflowed does no harm after the last step that is used.
	for guarded && len(adjoint) > 1 && adjoint[len(adjoint)-1] == 0 {
		adjoint = adjoint[:len(adjoint)-1]
	}
	return adjoint[0]*start + vec.Dot(adjoint[1:], x)
}

// secondOrder is (x, y)[t] = A (x, y)[t-1] + (c, d)[t].
type secondOrder struct{ x, y, start, a, c, d []float64 }

func bindSecondOrder(dst []float64, args [][]float64, _ graph.Rounder) graph.Runner {
	return &secondOrder{dst[:len(dst)/2], dst[len(dst)/2:], args[0], args[1], args[2], args[3]}
}

func (s *secondOrder) Failure() string { return "" }

func (s *secondOrder) Run() {
	x, y, a := s.start[0], s.start[1], [4]float64(s.a)
	xs, ys, d := s.x[:len(s.c)], s.y[:len(s.c)], s.d[:len(s.c)]
	for t, c := range s.c {
		x, y = a[0]*x+(a[1]*y+c), a[2]*x+(a[3]*y+d[t])
		xs[t], ys[t] = x, y
	}
}

func (s *secondOrder) Reverse(args [][]float64, result []float64, guarded bool) func() {
	ofStart, ofA, ofC, ofD := args[0], args[1], args[2], args[3]
	ofX, ofY := result[:len(s.x)], result[len(s.x):]
	return func() {
		u, v, a := 0.0, 0.0, [4]float64(s.a)
		for t := len(ofX) - 1; t >= 0; t-- {
			u, v = a[0]*u+(a[2]*v+ofX[t]), a[1]*u+(a[3]*v+ofY[t])
			ofC[t], ofD[t] = u, v
		}
		ofStart[0], ofStart[1] = a[0]*u+a[2]*v, a[1]*u+a[3]*v
		ofA[0], ofA[1] = laggedDot(ofC, s.start[0], s.x, guarded), laggedDot(ofC, s.start[1], s.y, guarded)
		ofA[2], ofA[3] = laggedDot(ofD, s.start[0], s.x, guarded), laggedDot(ofD, s.start[1], s.y, guarded)
	}
}

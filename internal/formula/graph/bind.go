package graph

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// View points to the elements that an operation reads or writes. Its owner may
// move a vector's slice between calls, to work through it block by block.
type View = *[]float64

// Bind returns a function that computes n from args into dst, without
// allocating. An element-wise operation fills as much as dst holds, from views
// of that length and scalars. dst overlaps no argument.
func Bind(n *Node, dst View, args []View) func() {
	if !n.Op.Elementwise() {
		return bindWhole(n, dst, args)
	}
	info := n.Op.Info()
	switch {
	case n.Op == Combine:
		return bindCombine(n.Len, dst, args)
	case n.Op == Select:
		return func() { selectEach(*dst, *args[0], *args[1], *args[2]) }
	case n.Op == LogisticLoss && !slices.ContainsFunc(n.Args, (*Node).IsScalar):
		return func() { vec.LogisticLoss(*dst, *args[0], *args[1], *args[2]) }
	case n.Op.isNormalTail() && !n.IsScalar():
		return bindNormal(n, dst, args[0], args[1], args[2])
	case info.Vector != nil:
		f, x := info.Vector, args[0]
		return func() { f(*dst, *x) }
	case info.F1 != nil:
		return func() { each1(info.F1, *dst, *args[0]) }
	case info.F2 != nil:
		if fast := bindPair(n, dst, args[0], args[1]); fast != nil {
			return fast
		}
		return func() { each2(info.F2, *dst, *args[0], *args[1]) }
	case info.F3 != nil:
		return func() { each3(info.F3, *dst, *args[0], *args[1], *args[2]) }
	}
	return func() { each4(info.F4, *dst, *args[0], *args[1], *args[2], *args[3]) }
}

// bindPair picks the kernel for an operation on two arguments, if there is one.
func bindPair(n *Node, dst, x, y View) func() {
	op, leftScalar, rightScalar := n.Op, n.Args[0].IsScalar(), n.Args[1].IsScalar()
	if leftScalar && (op == Add || op == Mul) {
		x, y, leftScalar, rightScalar = y, x, false, true
	}
	switch {
	case op == Times || op == HardProduct:
		hard := op.Info().F2
		return func() { timesEach(hard, *dst, *x, *y) }
	case leftScalar && op == Sub:
		return func() { vec.ScalarSub(*dst, (*x)[0], *y) }
	case leftScalar && op == Div:
		return func() { vec.ScalarDiv(*dst, (*x)[0], *y) }
	case rightScalar && op == Add:
		return func() { vec.AddScalar(*dst, *x, (*y)[0]) }
	case rightScalar && op == Sub:
		return func() { vec.AddScalar(*dst, *x, -(*y)[0]) }
	case rightScalar && op == Mul:
		return func() { vec.MulScalar(*dst, *x, (*y)[0]) }
	case rightScalar && op == Div:
		return func() { vec.DivScalar(*dst, *x, (*y)[0]) }
	}
	kernel := pairKernel(op)
	switch {
	case kernel == nil:
		return nil
	case leftScalar:
		return func() { vec.Fill(*dst, (*x)[0]); kernel(*dst, *dst, *y) }
	case rightScalar:
		return func() { vec.Fill(*dst, (*y)[0]); kernel(*dst, *x, *dst) }
	}
	return func() { kernel(*dst, *x, *y) }
}

// pairKernel returns the kernel for an operation on two vectors, or nil. dst may be either.
func pairKernel(op Op) func(dst, x, y []float64) {
	switch op {
	case Add:
		return vec.Add
	case Sub:
		return vec.Sub
	case Mul:
		return vec.Mul
	case Div:
		return vec.Div
	case Less:
		return vec.Less
	case LessEqual:
		return vec.LessEqual
	case And:
		return vec.And
	case Or:
		return vec.Or
	case Min:
		return vec.Lesser
	case Max:
		return vec.Greater
	case LogAddExp:
		return vec.LogAddExp
	case BinaryLoss:
		return func(dst, x, y []float64) { vec.Mul(dst, x, y); vec.Log1pExp(dst, dst) }
	case FirstShare:
		return func(dst, x, y []float64) { vec.Sub(dst, x, y); vec.InvLogit(dst, dst) }
	}
	return nil
}

func bindCombine(length int, dst View, args []View) func() {
	const short = 12 // up to here, a plain loop beats the call and its masked stores
	k := len(args) / 2
	intercept, weightCells, columnViews := &(*args[0])[0], cellsOf(args[1:1+k]), args[1+k:]
	switch {
	case k == 1:
		weight, column := weightCells[0], columnViews[0]
		return func() { vec.Affine(*dst, *weight, *column, *intercept) }
	case k == 2 && length <= short:
		return func() {
			out, c, a, b := *dst, *intercept, *weightCells[0], *weightCells[1]
			x, y := (*columnViews[0])[:len(out)], (*columnViews[1])[:len(out)]
			for i := range out {
				out[i] = c + a*x[i] + b*y[i]
			}
		}
	}
	weights, columns := make([]float64, k), make([][]float64, k)
	return func() {
		for j := range weights {
			weights[j], columns[j] = *weightCells[j], *columnViews[j]
		}
		vec.Combine(*dst, *intercept, weights, columns, 0)
	}
}

// stride masks an index: to 0 for a scalar, and not at all for a vector.
func stride(x []float64) int {
	if len(x) == 1 {
		return 0
	}
	return -1
}

func each1(f func(a float64) float64, dst, a []float64) {
	for i := range dst {
		dst[i] = f(a[i])
	}
}

func each2(f func(a, b float64) float64, dst, a, b []float64) {
	sa, sb := stride(a), stride(b)
	for i := range dst {
		dst[i] = f(a[i&sa], b[i&sb])
	}
}

func each3(f func(a, b, c float64) float64, dst, a, b, c []float64) {
	sa, sb, sc := stride(a), stride(b), stride(c)
	for i := range dst {
		dst[i] = f(a[i&sa], b[i&sb], c[i&sc])
	}
}

func each4(f func(a, b, c, d float64) float64, dst, a, b, c, d []float64) {
	sa, sb, sc, sd := stride(a), stride(b), stride(c), stride(d)
	for i := range dst {
		dst[i] = f(a[i&sa], b[i&sb], c[i&sc], d[i&sd])
	}
}

// timesEach computes products in which a zero wins.
func timesEach(hard func(a, b float64) float64, dst, a, b []float64) {
	switch {
	case len(a) == len(b):
		vec.Mul(dst, a, b)
	case len(a) == 1:
		vec.MulScalar(dst, b, a[0])
	default:
		vec.MulScalar(dst, a, b[0])
	}
	// Only a NaN among the plain products can be a zero times an infinity.
	if IsFinite(vec.Sum(dst)) {
		return
	}
	sa, sb := stride(a), stride(b)
	for i, product := range dst {
		if math.IsNaN(product) {
			dst[i] = hard(a[i&sa], b[i&sb])
		}
	}
}

func selectEach(dst, condition, then, otherwise []float64) {
	if len(condition) == 1 {
		if condition[0] == 0 {
			then = otherwise
		}
		if len(then) == 1 {
			vec.Fill(dst, then[0])
		} else {
			copy(dst, then)
		}
		return
	}
	switch {
	case len(then) == 1 && len(otherwise) == 1:
		both := [2]float64{otherwise[0], then[0]}
		for i := range dst {
			dst[i] = both[min(math.Float64bits(condition[i])<<1, 1)] // a branch would often be mispredicted
		}
		return
	case len(then) == 1:
		vec.Fill(dst, then[0])
		then = dst
	case len(otherwise) == 1:
		vec.Fill(dst, otherwise[0])
		otherwise = dst
	}
	vec.Choose(dst, condition, then, otherwise)
}

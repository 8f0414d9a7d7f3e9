package formula

import (
	"fmt"
	"math"
	"slices"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
	"slicer/internal/vec"
)

// origin says which elements of which data a value comes from.
type origin struct {
	name     string
	element  func(i int) int // nil if element i is the data's element i
	indirect bool            // computed from the data, not the data itself
}

func (o *origin) computed() *origin {
	if o == nil || o.indirect {
		return o
	}
	return &origin{o.name, o.element, true}
}

// moved is the origin of a value whose element i is element from(i) of this one.
func (o *origin) moved(from func(i int) int) *origin {
	if o == nil {
		return nil
	}
	return &origin{o.name, func(i int) int { return o.at(from(i)) }, o.indirect}
}

func (o *origin) at(i int) int {
	if o.element == nil {
		return i
	}
	return o.element(i)
}

// aside names the data in brackets, if there is any.
func (o *origin) aside() string {
	if o == nil {
		return ""
	}
	return " (from " + quoted(o.name) + ")"
}

// whence says in brackets where element i of v came from, if that is known.
func (l *lowerer) whence(v value, i int) string {
	switch o := v.origin; {
	case o == nil && v.node.Len > 1:
		return fmt.Sprintf(" (element %d)", i)
	case o == nil:
		return ""
	case o.indirect:
		return fmt.Sprintf(" (computed from %s: %s)", quoted(o.name), l.model.Data.Locate(o.name, o.at(i)))
	default:
		return fmt.Sprintf(" (%s: %s)", quoted(o.name), l.model.Data.Locate(o.name, o.at(i)))
	}
}

// supportFault finds constant arguments for which a distribution has no
// density, whatever the parameters are. That is an error only if it reaches
// the whole density: a mixture or a condition may provide for such rows.
func (l *lowerer) supportFault(c call) error {
	const remedy = "correct the data, or choose a distribution that allows it"
	for i, d := range c.function.domains {
		arg, node := c.args[i], c.args[i].node
		if node.Op == graph.Param && !node.Integer && d.Whole() {
			return l.errorf(c.argAt(i), "%s needs %s to be a whole number, and this parameter is real; %s",
				c.function.name, c.function.argName(i), l.declareWhole(arg, math.Inf(1)))
		}
		if j := slices.IndexFunc(node.Data, func(x float64) bool { return !d.Holds(x) }); j >= 0 {
			return l.errorf(c.argAt(i), "outside the support: %s needs %s to be %s, but it is %v%s; %s",
				c.function.signature(), c.function.argName(i), d, node.Data[j], l.whence(arg, j), remedy)
		}
	}
	for _, pair := range c.function.ordered {
		low, high := c.args[pair[0]], c.args[pair[1]]
		if !low.node.IsConst() || !high.node.IsConst() || low.node.Len == 0 || high.node.Len == 0 {
			continue
		}
		for j := range max(low.node.Len, high.node.Len) {
			if low.node.At(j) > high.node.At(j) {
				return l.errorf(c.at(), "outside the support: %s needs %s to be at most %s, but they are %v%s and %v%s; %s",
					c.function.signature(), c.function.argName(pair[0]), c.function.argName(pair[1]),
					low.node.At(j), l.whence(low, min(j, low.node.Len-1)), high.node.At(j), l.whence(high, min(j, high.node.Len-1)), remedy)
			}
		}
	}
	return nil
}

// traceFault passes on a fault in args if the operation cannot get over it,
// and finds data that the operation turns into NaN.
func (l *lowerer) traceFault(at int, result *value, op graph.Op, args []value) {
	for i, arg := range args {
		if arg.fault != nil && passesFault(op, args, i) {
			result.fault, result.zeroed = arg.fault, op == graph.Exp || arg.zeroed && op != graph.Log
			return
		}
	}
	data := result.node.Data
	if result.origin == nil || !math.IsNaN(vec.Sum(data)) || result.node.Len != max(1, elements(result.shape)) {
		return
	}
	if i := slices.IndexFunc(data, math.IsNaN); i >= 0 && !slices.ContainsFunc(args, leftRange) {
		result.fault = l.errorf(at, "this is not a number for some of the data%s; correct the data, or guard it, as in y > 0 ? log(y) : 0", l.whence(*result, i))
	}
}

// noteInfinite finds infinite data in arithmetic with a parameter, such as the log
// of a predictor that is 0. That may be meant, so it is no error in itself.
func (l *lowerer) noteInfinite(at int, result value, op graph.Op, args []value) {
	if result.node.IsConst() || (op != graph.Add && op != graph.Sub && op != graph.Mul) {
		return
	}
	for _, arg := range args {
		l.suspectInfinite(at, arg)
	}
}

func (l *lowerer) suspectInfinite(at int, v value) {
	if l.suspect != nil || v.origin == nil || graph.IsFinite(vec.Sum(v.node.Data)) {
		return
	}
	if i := slices.IndexFunc(v.node.Data, func(x float64) bool { return math.IsInf(x, 0) }); i >= 0 {
		l.suspect = l.errorf(at, "found no start, probably because this meets a value of %v%s; correct the data, or leave out that row",
			v.node.Data[i], l.whence(v, i))
	}
}

// leftRange reports whether a constant may have overflowed or underflowed,
// which taking its logarithm later would mend.
func leftRange(v value) bool {
	n := v.node.Origin
	return n != nil && n.Op != graph.Slice && !v.node.All(graph.IsNormal) && (n.Op == graph.Exp || n.Op == graph.Gamma || n.Op == graph.Pow || n.Op == graph.Mul)
}

func elements(shape []int) int {
	total := 1
	for _, side := range shape {
		total *= side
	}
	return total
}

func passesFault(op graph.Op, args []value, i int) bool {
	switch op {
	case graph.Add, graph.Sub:
		return !args[i].zeroed
	case graph.Mul, graph.Neg, graph.Square, graph.Exp, graph.Log:
		return true
	case graph.Div:
		return i == 0
	case graph.Select:
		// A constraint on the parameters, with density zero on its other side.
		other := args[len(args)-max(i, 1)].node
		return i > 0 && args[0].node.IsScalar() && (other.Is(math.Inf(-1)) || other.Is(0) && args[i].zeroed)
	}
	return distribution.Of(op) != nil
}

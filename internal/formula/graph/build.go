package graph

import (
	"errors"
	"maps"
	"math"
	"slices"
)

// Limits on one model. Each element of data that it reads raises the last two,
// so that they stop a runaway formula and never a large data set.
const (
	MaxNodes     = 300_000
	MaxElements  = 30_000_000 // held in constants, or in one machine's vectors
	maxFoldWork  = 5e8        // nanoseconds spent on constants
	perDatum     = 20         // elements for each element of data
	workPerDatum = 500
)

// ErrTooLarge says that a model has passed a limit.
var ErrTooLarge = errors.New("too large")

// key identifies a node. Arguments past the third are told apart by a hash
// here, and compared on a hit.
type key struct {
	op          Op
	a, b, c     int32
	len, offset int
	bits        uint64
}

// Builder makes nodes. Once a limit is passed it computes no more constants,
// and Err says so; what it returns from then on must not be run.
type Builder struct {
	known     map[key]*Node
	declared  []*Node
	count     int
	elements  int
	work      float64
	data      int
	full      bool
	unlimited bool
}

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder { return &Builder{known: make(map[key]*Node, 64)} }

// Err is ErrTooLarge once a limit has been passed.
func (b *Builder) Err() error {
	if b.full || b.count > MaxNodes && !b.unlimited {
		return ErrTooLarge
	}
	return nil
}

// Unlimited returns a Builder that goes on from b's nodes, and leaves b alone. It has no
// limits, so it is for graphs whose size is in proportion to one that kept to them.
func (b *Builder) Unlimited() *Builder {
	return &Builder{known: maps.Clone(b.known), count: b.count, data: b.data, unlimited: true}
}

// Count is the number of nodes made so far, and the ID of the next.
func (b *Builder) Count() int { return b.count }

// ElementLimit is MaxElements, raised for the data read so far.
func (b *Builder) ElementLimit() int { return MaxElements + perDatum*b.data }

// Reserve accounts for a constant about to be computed, and reports whether it fits.
func (b *Builder) Reserve(elements int, work float64) bool {
	if b.unlimited {
		return true
	}
	b.elements += elements
	b.work += work
	b.full = b.full || b.elements > b.ElementLimit() || b.work > maxFoldWork+workPerDatum*float64(b.data)
	return !b.full
}

func (b *Builder) add(n *Node) *Node {
	n.ID = b.count
	b.count++
	return n
}

// Number returns a scalar constant.
func (b *Builder) Number(x float64) *Node {
	k := key{op: Const, bits: math.Float64bits(x)}
	n := b.known[k]
	if n == nil {
		n = b.add(&Node{Op: Const, Len: 1, Data: []float64{x}})
		b.known[k] = n
	}
	return n
}

// Vector returns a constant that keeps data, which must not change.
func (b *Builder) Vector(data []float64) *Node {
	if len(data) == 1 {
		return b.Number(data[0])
	}
	return b.add(&Node{Op: Const, Len: len(data), Data: data})
}

// Datum is Vector for the user's data.
func (b *Builder) Datum(data []float64) *Node {
	b.data += len(data)
	return b.Vector(data)
}

// Generate returns the constant whose element i is f(i).
func (b *Builder) Generate(length int, f func(i int) float64) *Node {
	if !b.Reserve(length, 2*float64(length)) {
		return b.add(&Node{Op: Param, Len: length})
	}
	data := make([]float64, length)
	for i := range data {
		data[i] = f(i)
	}
	return b.Vector(data)
}

// Param returns coordinates offset to offset+length of the point.
func (b *Builder) Param(offset, length int, lower, upper float64, integer bool) *Node {
	b.declared = append(b.declared, b.intern(Node{Op: Param, Len: length, Offset: offset, Lower: lower, Upper: upper, Integer: integer}, nil))
	return b.declared[len(b.declared)-1]
}

// Declared returns the whole parameter of which a Param node is a slice.
func (b *Builder) Declared(part *Node) *Node {
	for _, whole := range b.declared {
		if whole.Offset <= part.Offset && part.Offset+part.Len <= whole.Offset+whole.Len {
			return whole
		}
	}
	return part
}

// Apply returns an element-wise operation. Its arguments are scalars or of one length.
func (b *Builder) Apply(op Op, args ...*Node) *Node {
	length := 1
	for _, arg := range args {
		if arg.Len != 1 {
			length = arg.Len
		}
	}
	if same := b.simplify(op, args); same != nil && same.Len == length {
		return same
	}
	return b.intern(Node{Op: op, Len: length}, args)
}

// simplify applies the identities that hold for every float.
func (b *Builder) simplify(op Op, args []*Node) *Node {
	exactly := func(i int, x float64) bool { return args[i].Is(x) && args[i].Origin == nil }
	switch {
	case (op == Add || op == Sub) && exactly(1, 0), (op == Mul || op == Div || op == Pow) && exactly(1, 1):
		return args[0]
	case op == Add && exactly(0, 0), (op == Mul || op == Times) && exactly(0, 1):
		return args[1]
	case op == Mul && args[0] == args[1], op == Pow && exactly(1, 2):
		return b.Apply(Square, args[0])
	case op == Neg && args[0].Op == Neg:
		return args[0].Args[0]
	case op == Select && args[0].Is(0):
		return args[2]
	case op == Select && args[0].IsConst() && args[0].IsScalar():
		return args[1]
	}
	return nil
}

// Make returns an operation that is not element-wise, of the given length.
func (b *Builder) Make(op Op, length, offset int, args ...*Node) *Node {
	return b.intern(Node{Op: op, Len: length, Offset: offset}, args)
}

// Reduce returns the Sum, Prod, Least, Greatest or LogSumExp of x.
func (b *Builder) Reduce(op Op, x *Node) *Node {
	if x.IsScalar() {
		return x
	}
	return b.Make(op, 1, 0, x)
}

// Slice returns elements offset to offset+length of x.
func (b *Builder) Slice(x *Node, offset, length int) *Node {
	switch {
	case length == x.Len:
		return x
	case x.Op == Param:
		return b.intern(Node{Op: Param, Len: length, Offset: x.Offset + offset, Lower: x.Lower, Upper: x.Upper, Integer: x.Integer}, nil)
	case x.Op == Slice:
		return b.Slice(x.Args[0], x.Offset+offset, length)
	case x.Op == Concat && len(x.Args) == x.Len && length == 1:
		return x.Args[offset]
	}
	return b.Make(Slice, length, offset, x)
}

// Gather returns the elements of x at a constant index, which is in range.
func (b *Builder) Gather(x, index *Node) *Node {
	switch {
	case !index.IsConst(): // only past a limit
		return index
	case index.IsScalar():
		return b.Slice(x, int(index.Data[0]), 1)
	case x.Op == Gather:
		return b.Gather(x.Args[0], b.Gather(x.Args[1], index))
	}
	return b.Make(Gather, index.Len, 0, x, index)
}

// Spread returns x at the given length: a scalar is repeated.
func (b *Builder) Spread(x *Node, length int) *Node {
	if x.Len == length {
		return x
	}
	return b.Gather(x, b.Generate(length, func(int) float64 { return 0 }))
}

// Concat joins the parts end to end.
func (b *Builder) Concat(parts ...*Node) *Node {
	if len(parts) == 1 {
		return parts[0]
	}
	length := 0
	for _, part := range parts {
		length += part.Len
	}
	return b.Make(Concat, length, 0, parts...)
}

// With returns the operation of n on other arguments of the same lengths.
func (b *Builder) With(n *Node, args []*Node) *Node {
	switch {
	case n.Op.Elementwise():
		return b.Apply(n.Op, args...)
	case n.Op == Slice:
		return b.Slice(args[0], n.Offset, n.Len)
	}
	return b.intern(Node{Op: n.Op, Len: n.Len, Offset: n.Offset, Routine: n.Routine}, args)
}

func keyOf(n *Node, args []*Node) key {
	k := key{op: n.Op, len: n.Len, offset: n.Offset, bits: uint64(len(args))}
	for i, arg := range args {
		switch i {
		case 0:
			k.a = int32(arg.ID)
		case 1:
			k.b = int32(arg.ID)
		case 2:
			k.c = int32(arg.ID)
		default:
			k.bits = (k.bits ^ uint64(arg.ID)) * 0x9E3779B97F4A7C15
		}
	}
	return k
}

// intern returns the one node for an operation, folded if its arguments are constant.
func (b *Builder) intern(draft Node, args []*Node) *Node {
	k := keyOf(&draft, args)
	if n := b.known[k]; n != nil && (len(args) <= 3 || sameOperation(n, args)) {
		return n
	}
	n := new(Node)
	*n = draft
	n.Args = slices.Clone(args)
	if (n.Op == Gather || n.Op == Scatter) && b.Reserve(args[1].Len/2, float64(args[1].Len)) {
		n.Index = make([]int32, args[1].Len)
		for i, x := range args[1].Data {
			n.Index[i] = int32(x)
		}
	}
	b.add(n)
	switch {
	case n.Len == 0:
		n = b.Vector(nil)
	case n.Op != Param && !slices.ContainsFunc(args, func(arg *Node) bool { return !arg.IsConst() }):
		n = b.fold(n)
	}
	b.known[k] = n
	return n
}

func sameOperation(n *Node, args []*Node) bool {
	if n.Origin != nil {
		n = n.Origin
	}
	return slices.Equal(n.Args, args)
}

// fold computes an operation on constants.
func (b *Builder) fold(n *Node) *Node {
	var data []float64
	switch {
	case n.Op == Slice:
		data = n.Args[0].Data[n.Offset:][:n.Len]
	case !b.Reserve(n.Len, n.Work()):
		return n
	case n.IsScalar() && n.Op.Elementwise() && n.Op != Combine:
		var x [4]float64
		for i, arg := range n.Args {
			x[i] = arg.Data[0]
		}
		data = []float64{n.Op.Info().Scalar(x[0], x[1], x[2], x[3])}
	default:
		data = make([]float64, n.Len)
		args := make([]View, len(n.Args))
		for i, arg := range n.Args {
			args[i] = &arg.Data
		}
		Bind(n, &data, args)()
	}
	if n.IsScalar() && (IsNormal(data[0]) || !n.Op.mayLeaveRange()) {
		return b.Number(data[0])
	}
	return b.add(&Node{Op: Const, Len: n.Len, Data: data, Origin: n})
}

// mayLeaveRange reports whether a result of 0, infinity or NaN may stand for
// a number whose logarithm is finite.
func (op Op) mayLeaveRange() bool {
	switch op {
	case Add, Sub, Mul, Div, Neg, Square, Pow, Sqrt, Cbrt, Abs, Exp, Expm1, Sinh, Cosh, Gamma, Erfc, InvLogit, NormalCDF,
		Sum, Prod, Slice:
		return true
	}
	return false
}

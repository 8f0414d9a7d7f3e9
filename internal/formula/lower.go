package formula

import (
	"fmt"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/optimize"
	"slicer/internal/formula/syntax"
)

// value is what a piece of a formula comes to.
type value struct {
	node  *graph.Node
	shape []int // nil for a scalar

	// lane, if not 0, says that this is a scalar in the body of that map,
	// and that node holds it for all the map's elements at once.
	lane int

	// A hard zero: if gate is set, node is rest where gate holds, and 0 elsewhere.
	gate, rest *graph.Node
	indicator  bool // made of comparisons and literals alone

	labels Axes
	byRow  bool    // its first axis follows the rows of some data
	unread *unread // if set, there is no node yet

	origin *origin // the data that its elements come from
	fault  error   // bad data that makes it -Inf or NaN whatever the parameters are
	zeroed bool    // the fault makes it 0 instead, which a sum would get over
}

// lowerer turns trees into graphs, checking names and shapes on the way.
type lowerer struct {
	b     *graph.Builder
	model Model
	src   Source // the formula in hand

	params       []Param
	parameters   []*parameter // one for each of params
	constrained  map[string]*parameter
	computed     map[*graph.Node]*parameter // the constrained ones, by their nodes
	dimension    int
	derived      []derivation
	derivedIndex map[string]int
	visible      int // how many derived values the formula in hand may use
	globals      map[string]value
	locals       map[string]value // lets, and the pointers of map and reduce
	data         map[string]value // the columns that have been read as numbers
	functions    map[string]*definedFunction
	opened       []string // the definitions being resolved, outermost first
	isOpen       map[string]bool
	used         map[string]int  // how often each name is mentioned
	spellings    map[string]bool // of the data's names
	mayInvent    bool            // whether an unknown name is a new parameter
	constantOnly bool
	columns      Columns         // the model's data, if it has labels
	asIndex      int             // above 0 where group numbers pick elements, and are no amounts
	asAmount     map[string]bool // the columns that have been used otherwise
	positionsOf  map[labelledBy]value
	outputs      []Output
	notes        []string

	statements []*statement
	priors     []*statement  // by coordinate
	indirect   []*graph.Node // the left sides that are computed from parameters
	priorOnly  []int
	inference  *inference // only in Infer

	// Only for predictions.
	predicting bool
	drawn      []drawnValue // each after those that it reads
	scalars    *scalars
	caller     *site
	callsInMap int
	inSlice    int // above 0 in the ends of a slice
	follows    following
	fit        *fit // set if the data is new

	longest    int // the most elements that one value may have
	steps      int
	lanes      int
	factorises bool
	chances    map[*graph.Node][]chances // of each hmm_lpdf
	mayFail    bool                      // whether there is an ode or an hmm_lpdf
	logarithms *optimize.Logs
	numbers    []float64
	suspect    error // the first infinite data to meet a parameter
	noted      map[float64]bool
	places     []place // by node ID
	placed     *Source // a copy of src, which places share
}

// maxSteps bounds the pieces of formula visited, which map and reduce multiply.
const maxSteps = 2 * MaxOperations

func newLowerer(m Model) *lowerer {
	columns, _ := m.Data.(Columns)
	return &lowerer{
		b: graph.NewBuilder(), model: m, columns: columns, longest: MaxVector,
		asAmount: map[string]bool{}, positionsOf: map[labelledBy]value{},
		data: map[string]value{}, functions: map[string]*definedFunction{}, isOpen: map[string]bool{},
		constrained: map[string]*parameter{}, computed: map[*graph.Node]*parameter{},
		derivedIndex: map[string]int{}, globals: map[string]value{}, locals: map[string]value{},
		used: map[string]int{}, noted: map[float64]bool{}, chances: map[*graph.Node][]chances{},
	}
}

func (l *lowerer) logs() *optimize.Logs {
	if l.logarithms == nil {
		l.logarithms = optimize.NewLogs(l.b)
	}
	return l.logarithms
}

// note records a harmless remark, once.
func (l *lowerer) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(l.notes, text) {
		l.notes = append(l.notes, text)
	}
}

func (l *lowerer) lower(n *syntax.Node) value {
	v := l.numeric(l.lowerUnread(n))
	l.notePlace(n)
	return v
}

// lowerUnread is lower, but leaves a column or a label as it is.
func (l *lowerer) lowerUnread(n *syntax.Node) (v value) {
	if l.isFixed(n) {
		v = l.lowerFixed(n)
	} else {
		v = l.lowerKind(n)
	}
	l.notePlace(n)
	if l.steps++; l.steps > maxSteps || l.b.Err() != nil {
		l.failTooLarge(n.At)
	}
	if v.unread != nil {
		return v
	}
	// Enough for any formula typed by hand; an unrolled map would add one for each element.
	const mostNumbers = 256
	if x, ok := v.node.Number(); ok && len(l.numbers) < mostNumbers && !l.noted[x] {
		l.noted[x], l.numbers = true, append(l.numbers, x)
	}
	return v
}

func (l *lowerer) lowerKind(n *syntax.Node) value {
	switch n.Kind {
	case syntax.Number:
		return l.number(n.Value)
	case syntax.Name:
		return l.lookup(n)
	case syntax.Label:
		return value{unread: &unread{n, l.src}}
	case syntax.Pair:
		return l.pair(n)
	case syntax.Pointer:
		return l.pointer(n)
	case syntax.Unary:
		return l.unary(n)
	case syntax.Binary:
		return l.binary(n)
	case syntax.Chain:
		return l.chain(n)
	case syntax.Conditional:
		return l.conditional(n)
	case syntax.Let:
		defer l.bind(n.Text, l.lowerUnread(n.Args[0]))()
		return l.lowerUnread(n.Args[1])
	case syntax.List:
		return l.stack(n.At, l.lowerAll(n.Args))
	case syntax.Index:
		return l.index(n)
	case syntax.Slice:
		return l.slice(n)
	}
	return l.call(n)
}

func (l *lowerer) lowerAll(nodes []*syntax.Node) []value {
	values := make([]value, len(nodes))
	for i, n := range nodes {
		values[i] = l.lower(n)
	}
	return values
}

func (l *lowerer) number(x float64) value { return value{node: l.b.Number(x)} }

// bind gives a local name a value, until the function returned is called.
func (l *lowerer) bind(name string, v value) (unbind func()) {
	outer, hides := l.locals[name]
	l.locals[name] = v
	return func() {
		if delete(l.locals, name); hides {
			l.locals[name] = outer
		}
	}
}

// checkSize refuses a value too large to make. The count is a float, which cannot wrap.
func (l *lowerer) checkSize(at int, elements float64) {
	if elements > float64(l.longest) {
		l.fail(at, "this would have %.4g elements, and the limit is %d; use a shorter vector or a smaller matrix", elements, l.longest)
	}
}

// broadcast returns a value with the shape, and no node yet, of an element-wise operation on args.
func (l *lowerer) broadcast(at int, args ...value) value {
	var result value
	for _, arg := range args {
		if arg.shape != nil {
			l.alignLabels(at, &result, arg)
			if result.shape != nil && !slices.Equal(result.shape, arg.shape) {
				l.failShapes(at, result, arg)
			}
			result.shape = arg.shape
			if result.origin == nil {
				result.origin = arg.origin.computed()
			}
		}
		if arg.lane != 0 {
			if result.lane != 0 && result.lane != arg.lane {
				refuse(errNeedsElements)
			}
			result.lane = arg.lane
			if result.origin == nil {
				result.origin = arg.origin.computed()
			}
		}
	}
	if result.lane != 0 && result.shape != nil {
		refuse(errNeedsElements)
	}
	return result
}

func (l *lowerer) failShapes(at int, a, b value) {
	remedy := "element-wise operations need equal lengths, or a scalar"
	if len(a.shape) != len(b.shape) {
		remedy = "write matvec(M, v) for a matrix product"
	}
	l.fail(at, "cannot combine %s%s with %s%s; %s", describe(a.shape), a.origin.aside(), describe(b.shape), b.origin.aside(), remedy)
}

// elementwise applies an operation to each element of args.
func (l *lowerer) elementwise(at int, op graph.Op, args ...value) value {
	result := l.broadcast(at, args...)
	var buffer [4]*graph.Node
	nodes := buffer[:0]
	for _, arg := range args {
		nodes = append(nodes, arg.node)
	}
	result.node = l.b.Apply(op, nodes...)
	l.traceFault(at, &result, op, args)
	l.noteInfinite(at, result, op, args)
	return result
}

func describe(shape []int) string {
	switch len(shape) {
	case 0:
		return "one number"
	case 1:
		return fmt.Sprintf("a vector of length %d", shape[0])
	case 3:
		return fmt.Sprintf("a %d by %d by %d array", shape[0], shape[1], shape[2])
	}
	return fmt.Sprintf("a %d by %d matrix", shape[0], shape[1])
}

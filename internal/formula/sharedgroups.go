package formula

import (
	"fmt"
	"slices"

	"slicer/internal/formula/syntax"
)

// A text column is a group index, and two that index one vector or are compared
// must number their labels alike. Lengths such as max(home)+1 depend on those
// numbers, so such columns are found from the trees, before anything is computed.

// Symbol is what SharedGroups must know of a parameter or a column.
type Symbol struct {
	Name     string // the same for every spelling that finds it
	Rank     int    // 0 for a scalar, 1 for a vector, 2 for a matrix
	IsGroups bool
}

// SharedGroups returns pairs of columns that must number their labels alike.
// Any formula may use any definition or function.
// A formula that does not parse is passed over, for Compile to report.
func SharedGroups(definitions []Derived, defined []Function, formulas []Source, symbol func(name string) Symbol) [][2]string {
	f := groupFlow{symbol: symbol, bound: map[string]flow{}, axes: map[int][]*axis{}, ids: map[string]int{}}
	f.waiting, f.defined, f.functions = map[string]*syntax.Node{}, map[string]flow{}, map[string]*definedFunction{}
	for _, d := range definitions {
		f.waiting[d.Name], _ = syntax.Parse(d.Formula.Text)
	}
	for _, function := range defined {
		tree, _ := syntax.Parse(function.Body.Text)
		f.functions[function.Name] = &definedFunction{Function: function, tree: tree}
	}
	for _, d := range definitions {
		f.name(d.Name)
	}
	for _, src := range formulas {
		tree, _ := syntax.Parse(src.Text)
		f.follow(tree)
	}
	return f.pairs
}

// flow is what a piece of a formula has to do with groups.
type flow struct {
	axes     []*axis
	codes    []code // the columns whose group numbers it holds
	form     int    // equal for pieces that are typed alike but for those columns
	named    bool   // it reads some name
	position *axis  // set if it counts along the axis of a map
}

// code is a column's group numbers after some arithmetic. Only codes with the
// same arithmetic meet: theta[g] and theta[h+3] read different parts of theta.
type code struct {
	column     string
	arithmetic int // 0 for none
}

// axis is one dimension of a value. To index it is to index its sources.
type axis struct {
	sources   []*axis
	offset    int            // the form of a slice's start; 0 for none
	indexedBy map[int]string // by arithmetic, the first column to do so
}

// Bounds on the work for a formula that doubles its size with each let.
const (
	maxCodes = 256
	maxCalls = 10_000
	maxForms = 4 * MaxLength
)

type groupFlow struct {
	symbol    func(string) Symbol
	bound     map[string]flow
	waiting   map[string]*syntax.Node // the definitions not yet followed
	defined   map[string]flow
	functions map[string]*definedFunction // those not being followed
	calls     int
	axes      map[int][]*axis // of symbols and lists, by form
	ids       map[string]int
	pairs     [][2]string
}

// id numbers distinct descriptions from 1.
func (f *groupFlow) id(kind string, parts ...int) int {
	key := fmt.Sprint(kind, parts)
	if f.ids[key] == 0 {
		f.ids[key] = len(f.ids) + 1
	}
	return f.ids[key]
}

func (f *groupFlow) axesOf(form, rank int) []*axis {
	for len(f.axes[form]) < rank {
		f.axes[form] = append(f.axes[form], new(axis))
	}
	return f.axes[form]
}

func (f *groupFlow) with(name string, v flow) (unbind func()) {
	outer, hides := f.bound[name]
	f.bound[name] = v
	return func() {
		if delete(f.bound, name); hides {
			f.bound[name] = outer
		}
	}
}

func (f *groupFlow) follow(n *syntax.Node) flow {
	switch {
	case n == nil:
		return flow{}
	case n.Kind == syntax.Name, n.Kind == syntax.Pointer:
		return f.name(n.Text)
	case n.Kind == syntax.Let:
		defer f.with(n.Text, f.follow(n.Args[0]))()
		return f.follow(n.Args[1])
	case n.Kind == syntax.Call && len(n.Args) > 1 && n.Args[1].Kind == syntax.Predicate:
		return f.iterate(n)
	}
	var v flow
	args, forms := make([]flow, len(n.Args)), make([]int, len(n.Args))
	for i, arg := range n.Args {
		args[i] = f.follow(arg)
		forms[i], v.named = args[i].form, v.named || args[i].named
	}
	if function := f.functions[n.Text]; n.Kind == syntax.Call && function != nil && len(args) == len(function.Args) && f.calls < maxCalls {
		f.calls++
		delete(f.functions, n.Text)
		defer func() { f.functions[n.Text] = function }()
		return f.apart(function.tree, function.Args, args)
	}
	v.form = f.id(fmt.Sprint(n.Kind, n.Text, n.Links), forms...)
	v.axes, v.codes = f.resultAxes(n, v, args), f.resultCodes(n, v.form, args)
	return v
}

// apart follows a definition, which sees only its own arguments.
func (f *groupFlow) apart(body *syntax.Node, names []string, args []flow) flow {
	outer := f.bound
	defer func() { f.bound = outer }()
	f.bound = map[string]flow{}
	for i, name := range names {
		f.bound[name] = args[i]
	}
	return f.follow(body)
}

func (f *groupFlow) name(name string) flow {
	if v, ok := f.bound[name]; ok {
		return v
	}
	if body, ok := f.waiting[name]; ok {
		delete(f.waiting, name)
		f.defined[name] = f.apart(body, nil, nil)
	}
	if v, ok := f.defined[name]; ok {
		return v
	}
	s := f.symbol(name)
	v := flow{form: f.id("name " + s.Name), named: true}
	if v.axes = f.axesOf(v.form, s.Rank); s.IsGroups {
		v.form, v.codes = f.id("groups"), []code{{column: s.Name}}
	}
	return v
}

func (f *groupFlow) iterate(n *syntax.Node) flow {
	over := f.follow(n.Args[0])
	first, rest := splitAxes(over.axes)
	along := &axis{sources: first}
	element := flow{axes: rest, codes: over.codes, form: over.form, named: true}
	if span := n.Args[0]; span.Kind == syntax.Binary && span.Text == ".." && isZero(span.Args[0]) {
		element.position = along
	}
	if n.Text != "map" && n.Text != "sum" {
		start := element
		if len(n.Args) > 2 {
			start = f.follow(n.Args[2])
		}
		defer f.with("#acc", start)()
	}
	defer f.with("#", element)()
	defer f.with("#index", flow{form: f.id("#index"), named: true, position: along})()
	body := f.follow(n.Args[1].Args[0])
	v := flow{form: f.id(n.Text, over.form, body.form), named: true}
	switch n.Text {
	case "map", "scan", "ode":
		v.axes, v.codes = append([]*axis{along}, body.axes...), body.codes
	case "reduce":
		v.axes, v.codes = body.axes, body.codes
	}
	return v
}

func isZero(n *syntax.Node) bool { return n == nil || n.Kind == syntax.Number && n.Value == 0 }

// splitAxes returns the first axis, if there is one, and the others.
func splitAxes(axes []*axis) (first, rest []*axis) {
	return slices.Clip(axes[:min(1, len(axes))]), axes[min(1, len(axes)):]
}

func (f *groupFlow) resultAxes(n *syntax.Node, v flow, args []flow) []*axis {
	var first, rest []*axis
	if len(args) > 0 {
		first, rest = splitAxes(args[0].axes)
	}
	switch call := findFunction(n.Text); {
	case n.Kind == syntax.Index:
		for _, c := range args[1].codes {
			f.index(first, c)
		}
		if along := args[1].position; along != nil {
			along.sources = append(along.sources, first...)
		}
		return slices.Concat(args[1].axes, rest)
	case n.Kind == syntax.Pair:
		for i, along := range [...][]*axis{first, rest} {
			for _, c := range args[1+i].codes {
				f.index(along, c)
			}
		}
		return broadcastAxes(args[1:])
	case n.Kind == syntax.Slice && !isZero(n.Args[1]):
		return append([]*axis{{sources: first, offset: args[1].form}}, rest...)
	case n.Kind == syntax.List && v.named:
		return slices.Concat(f.axesOf(v.form, 1), broadcastAxes(args))
	case n.Kind == syntax.List, n.Kind == syntax.Binary && n.Text == "..":
		// Two copies of [-1, 1] may well code two different factors.
		return append([]*axis{{}}, broadcastAxes(args)...)
	case n.Kind != syntax.Call || call == nil:
	case call.name == "matvec", call.name == "diag" && len(rest) > 0:
		return first
	case call.name == "identity":
		return []*axis{{}, {}}
	case call.name == "diag", call.name == "gp_exp_quad_cov":
		return slices.Concat(first, first)
	case call.name == "transpose":
		return slices.Concat(rest, first)
	case call.name == "matmul" && len(args) == 2:
		_, columns := splitAxes(args[1].axes)
		return slices.Concat(first[:min(len(first), len(rest))], columns)
	case call.name == "columns":
		rows, _ := splitAxes(broadcastAxes(args))
		return append(rows, new(axis))
	case call.name == "cumsum", call.name == "softmax", isExtreme(n):
	case call.group == vectors, call.name == "hmm_lpdf", call.name == "multi_normal_lpdf":
		return nil
	}
	return broadcastAxes(args)
}

// isExtreme recognises the element-wise min(a, b) and max(a, b).
func isExtreme(n *syntax.Node) bool {
	return n.Kind == syntax.Call && (n.Text == "min" || n.Text == "max") && len(n.Args) > 1
}

func broadcastAxes(args []flow) []*axis {
	var axes []*axis
	for _, arg := range args {
		for i, source := range arg.axes {
			if i == len(axes) {
				axes = append(axes, new(axis))
			}
			axes[i].sources = append(axes[i].sources, source)
		}
	}
	return axes
}

func (f *groupFlow) resultCodes(n *syntax.Node, form int, args []flow) []code {
	isArithmetic := false
	switch {
	case n.Kind == syntax.Chain:
		for i := range n.Links {
			compared := []*axis{{}}
			for _, c := range slices.Concat(args[i].codes, args[i+1].codes) {
				f.index(compared, c)
			}
		}
		return nil
	case n.Kind == syntax.Index, n.Kind == syntax.Slice, n.Kind == syntax.Pair:
		return args[0].codes
	case n.Kind == syntax.Conditional:
		args = args[1:]
	case n.Kind == syntax.List, isExtreme(n):
	case n.Kind == syntax.Call && findFunction(n.Text) != nil && findFunction(n.Text).group == vectors:
		return nil
	default:
		isArithmetic = true
	}
	var codes []code
	for i, arg := range args {
		for _, c := range arg.codes {
			if isArithmetic && len(f.ids) < maxForms {
				c.arithmetic = f.id("operand", form, i, c.arithmetic)
			}
			if len(codes) < maxCodes && !slices.Contains(codes, c) {
				codes = append(codes, c)
			}
		}
	}
	return codes
}

// index records that a code picks elements along the axes.
func (f *groupFlow) index(axes []*axis, c code) {
	for _, a := range axes {
		if earlier, seen := a.indexedBy[c.arithmetic]; seen {
			if earlier != c.column {
				f.pairs = append(f.pairs, [2]string{earlier, c.column})
			}
			continue
		}
		if a.indexedBy == nil {
			a.indexedBy = map[int]string{}
		}
		a.indexedBy[c.arithmetic] = c.column
		shifted := c
		if a.offset != 0 && len(f.ids) < maxForms {
			shifted.arithmetic = f.id("offset", a.offset, c.arithmetic)
		}
		f.index(a.sources, shifted)
	}
}

// groupCount is the number of labels of the text column that v is taken from, or 0.
func (l *lowerer) groupCount(v value) int {
	if l.columns == nil || v.origin == nil || v.origin.indirect {
		return 0
	}
	return l.columns.GroupCount(v.origin.name)
}

// lastGroup is max(g) for a whole text column. It counts the labels that g
// shares but lacks, so that max(g)+1 is always the number of groups.
func (l *lowerer) lastGroup(v value) (last value, ok bool) {
	count := l.groupCount(v)
	if count == 0 || v.lane != 0 || v.origin.element != nil {
		return value{}, false
	}
	return l.number(float64(count - 1)), true
}

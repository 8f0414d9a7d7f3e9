package formula

import (
	"slices"

	"slicer/internal/formula/syntax"
)

// A vector has an element for each label of each column that indexes it, in any formula, so
// those columns are found from the trees before any length is known.

// labelSet is the columns that index one axis. Sets are merged when their values meet.
type labelSet struct {
	columns []string
	merged  *labelSet
}

func (s *labelSet) root() *labelSet {
	for s.merged != nil {
		s = s.merged
	}
	return s
}

func (s *labelSet) add(columns ...string) {
	s = s.root()
	for _, column := range columns {
		if !slices.Contains(s.columns, column) {
			s.columns = append(s.columns, column)
		}
	}
}

// trace is what a piece of a formula has to do with labels.
type trace struct {
	axes    [2]*labelSet
	name    string   // it is just this name, of a parameter
	column  string   // it is just this column
	columns []string // it is computed from these
}

type labelFlow struct {
	*lowerer
	axes       map[string]*[2]*labelSet // of the parameters that have labels
	sized      map[string]bool          // parameters whose declaration gives their axes
	positional map[string]bool          // columns that pick elements by their group numbers
	seen       []string
	bound      map[string]trace
	traced     map[int]trace // the lets and derived values
	visits     int
}

// followLabels finds the columns that index each parameter. The formulas must have been resolved.
func (l *lowerer) followLabels(params []Param, density *syntax.Node) *labelFlow {
	f := &labelFlow{lowerer: l, axes: map[string]*[2]*labelSet{}, sized: map[string]bool{}}
	for _, p := range params {
		name := Normalize(p.Name)
		f.axes[name], f.sized[name] = new([2]*labelSet), p.Shape != nil
		for axis, columns := range p.Groups {
			if columns != nil {
				f.axes[name][axis] = &labelSet{columns: slices.Clone(columns)}
			}
		}
	}
	// The first pass finds which parameters are vectors, and the second follows them.
	for range 2 {
		f.positional, f.bound, f.traced = map[string]bool{}, map[string]trace{}, map[int]trace{}
		for _, s := range l.statements {
			f.statement(s)
		}
		f.follow(density)
		for i := range l.derived {
			f.definition(i)
		}
	}
	return f
}

func (f *labelFlow) statement(s *statement) {
	sides := []trace{f.follow(s.left)}
	if axes := f.axes[s.subject()]; axes != nil && s.left.Kind == syntax.Index {
		sides[0].axes = *axes
	}
	s.law.walk(func(d *law) {
		for _, arg := range d.typed {
			if t := f.follow(arg); d.multivariate == nil && d.form != mixture {
				sides = append(sides, t)
			}
		}
	})
	meet(sides)
}

func (f *labelFlow) definition(i int) trace {
	if _, done := f.traced[i]; !done {
		outer := f.bound
		f.bound = map[string]trace{}
		f.traced[i], f.bound = f.follow(f.derived[i].tree), outer
	}
	return f.traced[i]
}

func (f *labelFlow) with(name string, t trace, body *syntax.Node) trace {
	outer, hides := f.bound[name]
	f.bound[name] = t
	result := f.follow(body)
	if delete(f.bound, name); hides {
		f.bound[name] = outer
	}
	return result
}

func (f *labelFlow) follow(n *syntax.Node) trace {
	// Lowering refuses a model that is this large once its functions are written out.
	if f.visits++; n == nil || f.visits > 4*maxSteps {
		return trace{}
	}
	switch {
	case n.Kind == syntax.Name, n.Kind == syntax.Pointer:
		return f.name(n.Text)
	case n.Kind == syntax.Let:
		return f.with(n.Text, f.follow(n.Args[0]), n.Args[1])
	case n.Kind == syntax.Call && len(n.Args) > 1 && n.Args[1].Kind == syntax.Predicate:
		over := f.follow(n.Args[0])
		if len(n.Args) > 2 {
			f.follow(n.Args[2])
		}
		body := f.with("#", trace{column: over.column, columns: over.columns}, n.Args[1].Args[0])
		if n.Text != "map" && n.Text != "scan" {
			return trace{}
		}
		return trace{axes: [2]*labelSet{over.axes[0]}, columns: body.columns}
	}
	args := make([]trace, len(n.Args))
	for i, arg := range n.Args {
		args[i] = f.follow(arg)
	}
	switch defined := f.functions[n.Text]; {
	case n.Kind == syntax.Index, n.Kind == syntax.Pair:
		return f.index(n, args[0], args[1:])
	case n.Kind == syntax.Slice:
		return args[0]
	case n.Kind == syntax.List, n.Kind == syntax.Range:
		return trace{}
	case n.Kind == syntax.Call && defined != nil && len(args) == len(defined.Args):
		outer := f.bound
		f.bound = map[string]trace{}
		for i, name := range defined.Args {
			f.bound[name] = args[i]
		}
		defer func() { f.bound = outer }()
		return f.follow(defined.tree)
	case n.Kind == syntax.Call && (n.Text == "matvec" || n.Text == "matmul") && len(args) > 0:
		return trace{axes: [2]*labelSet{args[0].axes[0]}}
	case n.Kind == syntax.Call && n.Text == "transpose" && len(args) > 0:
		return trace{axes: [2]*labelSet{args[0].axes[1], args[0].axes[0]}}
	case n.Kind == syntax.Call && n.Text == "columns":
		return trace{axes: [2]*labelSet{meet(args).axes[0]}}
	case n.Kind == syntax.Call && !keepsShape(n):
		return trace{}
	}
	return meet(args)
}

// keepsShape reports whether a call's result has the shape of its arguments.
func keepsShape(n *syntax.Node) bool {
	f := findFunction(n.Text)
	if f == nil {
		return false
	}
	switch f.name {
	case "cumsum", "softmax":
		return true
	case "min", "max":
		return len(n.Args) > 1
	}
	return f.lower == nil || f.group == elementary || f.group == specials
}

func (f *labelFlow) name(name string) trace {
	if t, ok := f.bound[name]; ok {
		return t
	}
	if i, ok := f.derivedIndex[name]; ok && f.derived[i].resolved && !f.isOpen[name] {
		defer f.open(name, 0)()
		return f.definition(i)
	}
	if axes := f.axes[name]; axes != nil {
		return trace{axes: *axes, name: name}
	}
	if v := f.globals[name]; v.unread != nil && len(v.shape) == 1 {
		if !slices.Contains(f.seen, name) {
			f.seen = append(f.seen, name)
		}
		return trace{column: name, columns: []string{name}}
	}
	return trace{}
}

func (f *labelFlow) index(n *syntax.Node, operand trace, indices []trace) (result trace) {
	for axis, index := range indices[:min(len(indices), len(operand.axes))] {
		if operand.axes[axis] == nil && index.column != "" && operand.name != "" && !f.sized[operand.name] {
			operand.axes[axis] = new(labelSet)
			f.axes[operand.name][axis] = operand.axes[axis]
		}
		switch set := operand.axes[axis]; {
		case set == nil:
			for _, column := range index.columns {
				f.positional[column] = true
			}
		case index.column != "":
			set.add(index.column)
		case n.Args[1+axis].Kind == syntax.Range:
			result.axes[0] = set
		}
	}
	result.columns = operand.columns
	return result
}

// meet is the trace of an element-wise operation, whose arguments must share their labels.
func meet(args []trace) (result trace) {
	for _, arg := range args {
		for axis, set := range arg.axes {
			switch into := result.axes[axis]; {
			case set == nil:
			case into == nil:
				result.axes[axis] = set
			case into.root() != set.root():
				into.add(set.root().columns...)
				set.root().merged = into.root()
			}
		}
		for _, column := range arg.columns {
			if len(result.columns) < maxCodes && !slices.Contains(result.columns, column) {
				result.columns = append(result.columns, column)
			}
		}
	}
	return result
}

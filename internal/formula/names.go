package formula

import (
	"maps"
	"math"
	"slices"
	"strings"

	"slicer/internal/formula/syntax"
)

// walkFree visits, in the order typed, each call and each name that no let binds.
func walkFree(tree *syntax.Node, visit func(*syntax.Node), locals ...string) {
	bound := map[string]int{}
	for _, name := range locals {
		bound[name]++
	}
	var walk func(n *syntax.Node)
	walk = func(n *syntax.Node) {
		switch {
		case n == nil:
			return
		case n.Kind == syntax.Let:
			walk(n.Args[0])
			bound[n.Text]++
			walk(n.Args[1])
			bound[n.Text]--
			return
		case n.Kind == syntax.Call, n.Kind == syntax.Name && bound[n.Text] == 0:
			visit(n)
		}
		for _, arg := range n.Args {
			walk(arg)
		}
	}
	walk(tree)
}

func builtinConstant(name string) (float64, bool) {
	switch name {
	case "pi":
		return math.Pi, true
	case "e":
		return math.E, true
	case "inf", "Inf", "Infinity":
		return math.Inf(1), true
	case "true", "True", "TRUE":
		return 1, true
	case "false", "False", "FALSE":
		return 0, true
	}
	return 0, false
}

// resolveAll gives every name in a formula its meaning, in branches that never run too.
func (l *lowerer) resolveAll(tree *syntax.Node, locals ...string) {
	if tree.Kind == syntax.Tilde {
		l.fail(tree.At, "%s", syntax.MisplacedTilde)
	}
	walkFree(tree, func(n *syntax.Node) {
		switch defined := l.functions[n.Text]; {
		case n.Kind == syntax.Name:
			l.resolve(n)
		case defined != nil:
			l.resolveFunction(defined, n.At)
		case findFunction(n.Text) == nil:
			l.fail(n.At, "%s", l.unknownFunction(n, tree))
		}
	}, locals...)
}

func (l *lowerer) resolve(n *syntax.Node) {
	name := n.Text
	i, isDerived := l.derivedIndex[name]
	if isDerived && i < l.visible {
		l.resolveDerived(i, n.At)
		return
	}
	l.used[name]++
	if _, known := l.globals[name]; known || l.inference != nil && l.inference.byName[name] != nil {
		return
	}
	// Only data of exactly this name hides a constant: a column E does not hide e.
	if x, ok := builtinConstant(name); ok && !l.isDataName(name) {
		l.globals[name] = value{node: l.b.Number(x)}
		return
	}
	switch {
	case l.findData(n):
	case isDerived:
		l.fail(n.At, "%s is not derived until later; a derived value can use only those before it", name)
	case l.mayInvent && l.nearMiss(name) == "" && !strings.ContainsAny(name, ". (") && !isMissingValue(name):
		p := Param{Name: name, Lower: math.Inf(-1), Upper: math.Inf(1), Declared: l.src, Implied: true}
		if l.inference != nil {
			l.inference.list(l.inference.add(p))
		} else {
			l.declare(p)
		}
	default:
		l.fail(n.At, "%s", l.unknownName(name))
	}
}

func isMissingValue(name string) bool {
	return name == "NaN" || name == "nan" || name == "NA" || name == "nil" || name == "null" || name == "NULL"
}

// dataNames lists the data's names in plain spelling.
func (l *lowerer) dataNames() map[string]bool {
	if l.spellings == nil && l.model.Data != nil {
		l.spellings = map[string]bool{}
		for _, name := range l.model.Data.Names() {
			l.spellings[Normalize(name)] = true
		}
	}
	return l.spellings
}

func (l *lowerer) isDataName(name string) bool { return l.dataNames()[name] }

// findData binds a name to the data that it means, if any. A column is not read
// yet, since the formula may want its labels and not its numbers.
func (l *lowerer) findData(n *syntax.Node) bool {
	if l.columns != nil {
		if c, found := l.columns.Column(n.Text); found && len(c.Shape) > 0 {
			l.globals[n.Text] = value{unread: &unread{n, l.src}, shape: c.Shape, byRow: true, origin: &origin{name: n.Text}}
			return true
		}
	}
	found := l.readData(n)
	if found {
		l.globals[n.Text] = l.data[n.Text]
	}
	return found
}

func (l *lowerer) readData(n *syntax.Node) bool {
	if l.model.Data == nil {
		return false
	}
	v, found, err := l.model.Data.Lookup(n.Text)
	if err != nil {
		l.fail(n.At, "%v", err)
	}
	if found {
		l.longest = max(l.longest, len(v.Data))
		if len(v.Shape) == 0 {
			v.Shape = nil
		}
		l.data[n.Text] = value{node: l.b.Datum(v.Data), shape: v.Shape, byRow: v.Shape != nil, origin: &origin{name: n.Text}}
	}
	return found
}

// lookup returns what a resolved name stands for.
func (l *lowerer) lookup(n *syntax.Node) value {
	name := n.Text
	if v, ok := l.locals[name]; ok {
		return v
	}
	if i, ok := l.derivedIndex[name]; ok && i < l.visible {
		if l.follows != followNone {
			return l.followLet(i)
		}
		return l.valueOf(i)
	}
	if l.inference != nil && l.inference.byName[name] != nil {
		l.shapeParam(l.inference.byName[name])
	}
	v := l.globals[name]
	if p := l.constrained[name]; p != nil {
		v.node = l.constrain(p)
	}
	if v.unread != nil {
		v.unread = &unread{n, l.src}
	}
	return v
}

// knownNames lists the declared parameters, the derived values and the data.
func (l *lowerer) knownNames() []string {
	var names []string
	for _, p := range l.model.Params {
		names = append(names, p.Name)
	}
	for _, d := range l.derived[:l.visible] {
		names = append(names, d.Name)
	}
	return append(names, slices.Sorted(maps.Keys(l.dataNames()))...)
}

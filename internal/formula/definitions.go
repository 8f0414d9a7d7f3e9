package formula

import (
	"slices"
	"strings"

	"slicer/internal/formula/syntax"
)

// Function is a def line.
type Function struct {
	Name string
	Args []string
	Body Source
}

// derivation is a let or a derived value on its way through the compiler.
type derivation struct {
	Derived
	tree              *syntax.Node
	resolved, lowered bool
	value             value
}

// definedFunction is a Function on its way through the compiler.
type definedFunction struct {
	Function
	tree     *syntax.Node
	resolved bool
}

// define parses the model's lets, derived values and functions. The lets come first,
// so that every formula can see them.
func (l *lowerer) define() {
	for i, d := range slices.Concat(l.model.Lets, l.model.Derived) {
		l.src = d.Formula
		if _, taken := l.derivedIndex[Normalize(d.Name)]; taken {
			l.fail(0, "%s is derived twice; rename one", d.Name)
		}
		if _, taken := l.globals[Normalize(d.Name)]; taken {
			l.fail(0, "%s is both a parameter and a derived value; rename one", d.Name)
		}
		l.derivedIndex[Normalize(d.Name)], l.derived = i, append(l.derived, derivation{Derived: d, tree: parse(d.Formula)})
	}
	for _, f := range l.model.Functions {
		l.functions[f.Name] = &definedFunction{Function: f, tree: parse(f.Body)}
	}
	l.visible = len(l.derived)
}

// IsBuiltin reports whether a def may not take this name.
func IsBuiltin(name string) bool {
	return findFunction(name) != nil || isDistribution(name) || name == "factor" || name == "levels"
}

// within turns to another formula, until the function returned is called.
func (l *lowerer) within(src Source) (leave func()) {
	outer := l.src
	l.src = src
	return func() { l.src = outer }
}

// enter turns to a definition, which sees the given locals and no others.
func (l *lowerer) enter(src Source, visible int, locals map[string]value) (leave func()) {
	outerSrc, outerVisible, outerLocals := l.src, l.visible, l.locals
	l.src, l.visible, l.locals = src, visible, locals
	return func() { l.src, l.visible, l.locals = outerSrc, outerVisible, outerLocals }
}

// visibleFrom is how many definitions number i may use. Among statements, order does not matter.
func (l *lowerer) visibleFrom(i int) int {
	if i < len(l.model.Lets) || len(l.model.Statements) > 0 {
		return len(l.derived)
	}
	return i
}

// open marks a definition as being resolved, and refuses one that needs itself.
func (l *lowerer) open(name string, at int) (closeIt func()) {
	if l.isOpen[name] {
		circle := slices.Concat(l.opened[slices.Index(l.opened, name):], []string{name})
		l.fail(at, "%s is defined in terms of itself (%s); break the circle, or write a recursion with scan or reduce",
			name, strings.Join(circle, " uses "))
	}
	l.opened, l.isOpen[name] = append(l.opened, name), true
	return func() { l.opened, l.isOpen[name] = l.opened[:len(l.opened)-1], false }
}

func (l *lowerer) resolveDerived(i, at int) {
	d := &l.derived[i]
	if d.resolved {
		return
	}
	defer l.open(d.Name, at)()
	defer l.enter(d.Formula, l.visibleFrom(i), nil)()
	if slices.Contains(l.model.drawn, d.Name) {
		l.resolveLaw(l.readLaw(d.tree, true))
	} else {
		l.resolveAll(d.tree)
	}
	d.resolved = true
}

func (l *lowerer) resolveFunction(f *definedFunction, at int) {
	if f.resolved {
		return
	}
	defer l.open(f.Name+"(...)", at)()
	defer l.enter(f.Body, len(l.derived), nil)()
	l.resolveAll(f.tree, f.Args...)
	f.resolved = true
}

// valueOf lowers a let or a derived value when it is first needed.
func (l *lowerer) valueOf(i int) value {
	d := &l.derived[i]
	if !d.lowered {
		defer l.enter(d.Formula, l.visibleFrom(i), map[string]value{})()
		defer l.outsideCalls()()
		if slices.Contains(l.model.drawn, d.Name) {
			d.value = l.lowerDrawn(d)
		} else {
			d.value = l.lowerUnread(d.tree)
		}
		d.lowered = true
	}
	return d.value
}

// callDefined lowers a function's body for the arguments of one call.
func (l *lowerer) callDefined(f *definedFunction, n *syntax.Node) value {
	if len(n.Args) != len(f.Args) {
		l.fail(n.At, "%s takes %s, not %d; write %s(%s)", f.Name, arguments(len(f.Args)), len(n.Args), f.Name, strings.Join(f.Args, ", "))
	}
	locals := make(map[string]value, len(f.Args))
	for i, arg := range n.Args {
		locals[f.Args[i]] = l.lowerUnread(arg)
	}
	defer l.insideCall(n)()
	defer l.enter(f.Body, len(l.derived), locals)()
	return l.lowerUnread(f.tree)
}

package formula

import (
	"fmt"
	"slices"
	"strings"

	"slicer/internal/formula/graph"
)

// paramOf returns the parameter that a value is.
func (l *lowerer) paramOf(v value) (Param, bool) {
	at := slices.IndexFunc(l.params, func(p Param) bool {
		node := l.globals[Normalize(p.Name)].node
		return v.node.Op == graph.Param && node.Offset <= v.node.Offset && v.node.Offset < node.Offset+node.Len
	})
	if at < 0 {
		return Param{}, false
	}
	return l.params[at], true
}

// redeclare says what to type to give a parameter another declaration.
func (l *lowerer) redeclare(p Param, declaration string) string {
	switch declared := len(l.model.Params) > 0; {
	case declared && p.Declared.File != "":
		return fmt.Sprintf("change line %d of %s to `param %s`", p.Declared.Line, p.Declared.File, declaration)
	case declared:
		return fmt.Sprintf("change --param '%s' to --param '%s'", p.Declared.Text, declaration)
	}
	// Once one is declared, all must be.
	before, format, separator := "add ", "--param '%s'", " "
	if l.model.Density.File != "" {
		before, format, separator = "start "+l.model.Density.File+" with ", "`param %s`", ", "
	}
	all := make([]string, len(l.params))
	for i, other := range l.params {
		if all[i] = fmt.Sprintf(format, other.Name); other.Name == p.Name {
			all[i] = fmt.Sprintf(format, declaration)
		}
	}
	return before + strings.Join(all, separator)
}

// declarationOf spells a declaration, with its bounds as numbers.
func declarationOf(p Param) string {
	text, less := p.Name, " < "
	for _, length := range p.Shape {
		text += fmt.Sprintf("[%d]", length)
	}
	if p.Integer {
		less = " <= "
	}
	if graph.IsFinite(p.Lower) {
		text = fmt.Sprint(p.Lower) + less + text
	}
	if graph.IsFinite(p.Upper) {
		text += less + fmt.Sprint(p.Upper)
	}
	if p.Integer {
		return "int " + text
	}
	return text
}

// declareWhole says how to make the parameter v an integer from 0 to at most upper.
func (l *lowerer) declareWhole(v value, upper float64) string {
	p, _ := l.paramOf(v)
	whole := p
	whole.Integer, whole.Lower, whole.Upper = true, max(0, p.Lower), min(upper, p.Upper)
	return l.redeclare(p, declarationOf(whole))
}

package formula

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"slicer/internal/formula/graph"
)

// Declarations is how the user introduced the parameters, for advice that works when followed.
type Declarations struct {
	Params    []Param
	ModelFile string
}

// Declaration is the text of one. A bound that is absent is "".
type Declaration struct {
	Lower, Name, Upper string // Name has the lengths, as in theta[J]
	Integer            bool
	Constraint         Constraint
}

// BoundText spells a bound for a Declaration.
func BoundText(x float64) string {
	switch {
	case math.IsInf(x, 0):
		return ""
	case x == math.Trunc(x) && math.Abs(x) < 1e6:
		return strconv.Itoa(int(x))
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(x, 'g', -1, 64))
}

// Change says, as an imperative phrase, what to type to declare parameter i so.
func (d Declarations) Change(i int, to Declaration) string {
	switch old := d.Params[i].Declared; {
	case d.Params[i].Implied:
	case old.File != "":
		return fmt.Sprintf("change line %d of %s to %s", old.Line, old.File, to.line())
	case d.Params[i].InModel:
		return fmt.Sprintf("change the declaration of %s to %s", d.Params[i].Name, to.line())
	default:
		return fmt.Sprintf("change %s to %s", paramFlag(old.Text), to.flag())
	}
	// Once one is declared, all must be that have no prior.
	var all []string
	for k, p := range d.Params {
		each := Declaration{Name: p.Name}
		if k == i {
			each = to
		} else if p.HasPrior || !p.Implied {
			continue
		}
		if d.ModelFile != "" {
			all = append(all, each.line())
		} else {
			all = append(all, each.flag())
		}
	}
	switch last := len(all) - 1; {
	case d.ModelFile == "":
		return "add " + strings.Join(all, " ")
	case last == 0:
		return fmt.Sprintf("add the line %s at the top of %s", all[0], d.ModelFile)
	default:
		return fmt.Sprintf("add the lines %s and %s at the top of %s", strings.Join(all[:last], ", "), all[last], d.ModelFile)
	}
}

func (d Declaration) line() string { return "`param " + d.text(" ") + "`" }
func (d Declaration) flag() string { return paramFlag(d.text("")) }

func (d Declaration) text(space string) string {
	keyword, less, greater := "", "<", ">"
	if d.Integer {
		keyword, less, greater = "int ", "<=", ">="
	}
	if d.Constraint != Unconstrained {
		keyword = Keywords[d.Constraint] + " "
	}
	words := []string{d.Name}
	switch {
	case d.Lower != "" && d.Upper != "":
		words = []string{d.Lower, less, d.Name, less, d.Upper}
	case d.Lower != "":
		words = append(words, greater, d.Lower)
	case d.Upper != "":
		words = append(words, less, d.Upper)
	}
	return keyword + strings.Join(words, space)
}

// paramFlag quotes all but a bare name for the shell.
func paramFlag(text string) string {
	if strings.ContainsAny(text, "<>[ \t") {
		text = "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return "--param " + text
}

// paramOf returns the position of the parameter that a value is, or is part of; or -1.
func (l *lowerer) paramOf(v value) int {
	return slices.IndexFunc(l.parameters, func(p *parameter) bool {
		return v.node.Op == graph.Param && p.first <= v.node.Offset && v.node.Offset < p.first+p.coordinates()
	})
}

// redeclare says what to type to turn parameter i into p.
func (l *lowerer) redeclare(i int, p Param) string {
	to := Declaration{BoundText(p.Lower), p.Name, BoundText(p.Upper), p.Integer, p.Constraint}
	for axis, length := range p.Shape {
		if levels := p.Labels[axis]; levels != nil {
			to.Name += "[" + levels.example() + "]"
		} else {
			to.Name += fmt.Sprintf("[%d]", length)
		}
	}
	return Declarations{l.params, l.model.File}.Change(i, to)
}

// declareWhole says how to make the parameter v an integer from 0 to at most upper.
func (l *lowerer) declareWhole(v value, upper float64) string {
	i := l.paramOf(v)
	p := l.params[i]
	p.Constraint, p.Integer, p.Lower, p.Upper = Unconstrained, true, max(0, p.Lower), min(upper, p.Upper)
	return l.redeclare(i, p)
}

// declareConstrained says how to give parameter i a constraint that takes the place of its bounds.
func (l *lowerer) declareConstrained(i int, constraint Constraint) string {
	p := l.params[i]
	p.Constraint, p.Integer, p.Lower, p.Upper = constraint, false, math.Inf(-1), math.Inf(1)
	return l.redeclare(i, p)
}

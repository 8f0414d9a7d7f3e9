package target

import (
	"math"
	"slices"

	"slicer/internal/formula"
)

// declared is how the user introduced the parameters.
type declared struct {
	formula.Declarations
	typed []declaration // of the first parameters; the others are implied
}

// Redeclare says, as an imperative phrase, what to type to give a coordinate's
// parameter these bounds. They are as in Coordinate: ±Inf for none, and for an
// integer the least and greatest values allowed.
func (t *Target) Redeclare(coordinate int, lower, upper float64) string {
	return t.redeclare(coordinate, lower, upper, t.coordinates[coordinate].Integer)
}

// DeclareInteger says, as Redeclare does, what to type to make a coordinate's parameter an integer.
func (t *Target) DeclareInteger(coordinate int) string {
	c := t.coordinates[coordinate]
	return t.redeclare(coordinate, math.Ceil(c.Lower), math.Floor(c.Upper), true)
}

func (t *Target) redeclare(coordinate int, lower, upper float64, integer bool) string {
	d := t.declared
	at := slices.IndexFunc(d.Params, func(p formula.Param) bool { return p.Name == t.coordinates[coordinate].Param })
	p := d.Params[at]
	if p.IsConstrained() && (p.Constraint != formula.Ordered || p.LowerFrom != nil || p.UpperFrom != nil || t.coordinates[coordinate].Name != elementName(p.Name, p.Shape, p.Labels, 0) || integer) {
		return "write that as a condition on " + p.Name + " in the log density, with -inf where it fails"
	}
	old := declaration{reference: reference{at: flagSpan("", p.Name)}}
	if !p.Implied {
		old = d.typed[at]
	}
	// A bound that does not move stays as typed, since it may follow the data.
	spell := func(typed *comparand, was, bound float64) string {
		if typed != nil && bound == was && !math.IsInf(bound, 0) && (!p.Integer || !typed.strict) {
			return typed.text()
		}
		return formula.BoundText(bound)
	}
	return d.Change(at, formula.Declaration{
		Lower: spell(old.lower, p.Lower, lower), Name: old.at.text(), Upper: spell(old.upper, p.Upper, upper), Integer: integer, Constraint: p.Constraint,
	})
}

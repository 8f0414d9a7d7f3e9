package target

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"slicer/internal/formula"
)

// declaration is a parsed `int 0 <= k[N] < 10`, with its expressions not yet evaluated.
type declaration struct {
	reference
	whole        span
	integer      bool
	constraint   formula.Constraint
	lower, upper *comparand
}

// comparand is one side of a comparison.
type comparand struct {
	span
	strict bool
}

// relation is the operator between two comparands.
type relation struct {
	at           span
	less, strict bool
}

const (
	declarationExamples = "mu, sigma > 0, 0 < p < 1, theta[8] or int 0 <= k <= 10"
)

// parseDeclaration needs the scope to tell which side of `lo < x` is the new name.
// If both are new to that, it asks what the rest of the model makes of them.
func parseDeclaration(s span, names *scope, roleOf func(name string) role) (declaration, error) {
	d := declaration{whole: s}
	for _, keyword := range [...]string{"int", "integer", "real"} {
		// In `int > 0`, int is the name.
		if rest, found := s.cutWord(keyword); found && rest.text() != "" && !startsWithRelation(rest.text()) {
			s, d.integer = rest, keyword != "real"
			break
		}
	}
	d.constraint, s = cutConstraint(s, names)
	if err := cmp.Or(stanConstraint(s), foreignSpelling(s)); err != nil {
		return d, err
	}
	sides, relations, err := splitComparison(s)
	if err != nil {
		return d, err
	}
	subject := len(sides) / 2
	if len(sides) == 2 {
		left, right := names.novelty(sides[0]), names.novelty(sides[1])
		if left == unknownName && right == unknownName {
			if subject, err = declaredSide(sides, roleOf); err != nil {
				return d, err
			}
		} else if left >= right {
			subject = 0
		}
	}
	var ok bool
	if d.reference, ok = parseReference(sides[subject]); !ok {
		return d, sides[subject].errorf("expected one parameter's name, of letters, digits and _, as in %s", declarationExamples)
	}
	for i, r := range relations {
		bound, isLower := sides[i], r.less
		if i == subject {
			bound, isLower = sides[i+1], !r.less
		}
		if isLower {
			d.lower = &comparand{bound, r.strict}
		} else {
			d.upper = &comparand{bound, r.strict}
		}
	}
	err = cmp.Or(d.checkName(), d.checkConstraint())
	return d, err
}

const relationRunes = "<>≤≥⩽⩾≦≧＜＞"

func startsWithRelation(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return strings.ContainsRune(relationRunes, first)
}

// foreignSpelling answers the ways in which other tools declare a parameter.
func foreignSpelling(s span) error {
	text := s.text()
	// Words inside brackets or backticks belong to a bound or to a column's name.
	var outer strings.Builder
	for _, r := range outermost(text) {
		outer.WriteRune(r)
	}
	compact := strings.Join(strings.Fields(text), "")
	switch {
	case strings.Contains(compact, "<lower=") || strings.Contains(compact, "<upper="):
		return s.errorf("write bounds as comparisons, such as sigma > 0, 0 < p < 1 or tau[J] > 0")
	case indexOutside(text, "~") >= 0:
		return s.from(indexOutside(text, "~")).errorf("a declaration gives only a name and bounds; the prior is a statement of its own, such as mu ~ normal(0, 5)")
	case strings.Contains(outer.String(), " in ") || strings.Contains(outer.String(), "∈"):
		return s.errorf("write a range as a comparison, such as 0 < p < 1 or int 1 <= k <= 6")
	case indexOutside(text, ",;&") >= 0 || strings.Contains(outer.String(), " and "):
		return s.from(max(0, indexOutside(text, ",;&"))).errorf("declare one parameter at a time, and write two bounds as 0 < p < 1")
	}
	return nil
}

// splitComparison splits `a < b <= c` into at most three sides.
func splitComparison(s span) (sides []span, relations []relation, err error) {
	text, start := s.text(), 0
	for offset, r := range outermost(text) {
		switch {
		case offset < start:
		case r == '=' || r == '≠':
			return nil, nil, s.from(offset).errorf("a bound is written with <, <=, > or >=; to give a value, use --init for a start or --set for a constant")
		case strings.ContainsRune(relationRunes, r):
			next := relation{s.from(offset), strings.ContainsRune("<≤⩽≦＜", r), strings.ContainsRune("<>＜＞", r)}
			sides = append(sides, s.slice(start, offset))
			start = offset + utf8.RuneLen(r)
			if strings.HasPrefix(text[start:], "=") {
				next.strict = false
				start++
			}
			if len(relations) == 2 || len(relations) == 1 && relations[0].less != next.less {
				return nil, nil, next.at.errorf("write at most two bounds, with the name between them, such as 0 < p < 1")
			}
			relations = append(relations, next)
		}
	}
	sides = append(sides, s.from(start))
	for _, side := range sides {
		if side.text() == "" {
			return nil, nil, side.errorf("expected a name or a bound here, as in %s", declarationExamples)
		}
	}
	return sides, relations, nil
}

// expressions lists the constant expressions that the declaration holds.
func (d declaration) expressions() []span {
	all := append([]span(nil), d.subscripts...)
	for _, bound := range []*comparand{d.lower, d.upper} {
		if bound != nil {
			all = append(all, bound.span)
		}
	}
	return all
}

// evaluate computes the lengths and bounds.
func (d declaration) evaluate(names *scope) (p formula.Param, err error) {
	p = formula.Param{Name: d.name, Integer: d.integer, Declared: d.whole.source(), InModel: d.whole.flag == "", Constraint: d.constraint}
	p.Strict = [2]bool{d.lower != nil && d.lower.strict, d.upper != nil && d.upper.strict}
	p.LowerFrom, p.UpperFrom = names.movingBound(d.lower), names.movingBound(d.upper)
	if p.Shape, p.Groups, err = d.shape(names); err != nil {
		return p, err
	}
	if p.Lower, err = d.bound(d.lower, -1, names); err != nil {
		return p, err
	}
	if p.Upper, err = d.bound(d.upper, 1, names); err != nil {
		return p, err
	}
	if fault := boundsFault(p); fault != "" {
		return p, d.whole.errorf("%s", fault)
	}
	return p, nil
}

// boundsFault says why a parameter cannot be sampled within its bounds, or is "".
func boundsFault(p formula.Param) string {
	c := Coordinate{Lower: p.Lower, Upper: p.Upper, Integer: p.Integer}
	t := newTransform(c)
	switch {
	case p.Integer && (isPastIntegers(p.Lower) || isPastIntegers(p.Upper)):
		return fmt.Sprintf("an integer parameter stays within ±%d; drop that bound, subtract an offset from %s, or make it real", maxInteger, p.Name)
	case p.Integer && p.Lower > p.Upper:
		return "no whole number lies within the bounds of " + p.Name
	case !p.Integer && p.Lower >= p.Upper:
		return fmt.Sprintf("the lower bound of %s, %v, is not below its upper bound, %v", p.Name, p.Lower, p.Upper)
	case !p.Integer && !t.contains(c.Natural(0)):
		return fmt.Sprintf("float64 has no room within the bounds of %s; rescale or recentre it", p.Name)
	}
	return ""
}

// shape returns the lengths. An axis that has labels gets 0, and the columns that hold them.
func (d declaration) shape(names *scope) (shape []int, groups [2][]string, err error) {
	if len(d.subscripts) > 2 {
		return nil, groups, d.subscripts[2].errorf("a parameter is a scalar, a vector or a matrix")
	}
	size := 1.0
	for axis, subscript := range d.subscripts {
		if groups[axis], err = names.groups(subscript); err != nil {
			return nil, groups, err
		} else if groups[axis] != nil {
			shape = append(shape, 0)
			continue
		}
		length, err := names.scalar(subscript, "a length")
		if err != nil {
			return nil, groups, err
		}
		if length < 1 || length != math.Floor(length) {
			return nil, groups, subscript.errorf("the length of %s must be a whole number from 1 up, not %v", d.name, length)
		}
		if size *= length; size > MaxCoordinates {
			return nil, groups, subscript.errorf("%s has %.10g elements, above the limit of %d parameters", d.name, size, MaxCoordinates)
		}
		shape = append(shape, int(length))
	}
	return shape, groups, nil
}

// bound evaluates the lower (side -1) or upper (side 1) bound, unless it moves. An integer's is
// moved to the nearest value allowed.
func (d declaration) bound(c *comparand, side float64, names *scope) (float64, error) {
	if c == nil || names.movingBound(c) != nil {
		return math.Inf(int(side)), nil
	}
	value, err := names.scalar(c.span, "a bound")
	if err != nil || !d.integer {
		return value, err
	}
	return formula.WholeBound(value, side, c.strict), nil
}

package target

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"slicer/internal/formula"
)

// cutConstraint takes a word such as simplex off the front of a declaration.
// In `ordered > 0` and `simplex [3]`, the word is the name.
func cutConstraint(s span, names *scope) (formula.Constraint, span) {
	for constraint, keyword := range formula.Keywords {
		rest, found := s.cutWord(keyword)
		first, _ := utf8.DecodeRuneInString(rest.text())
		startsBound := first == '-' && names.novelty(s.slice(0, min(len(keyword), len(s.text())))) == unknownName
		if found && (unicode.IsLetter(first) || unicode.IsDigit(first) || strings.ContainsRune("_.(`−", first) || startsBound) {
			return constraint, rest
		}
	}
	return formula.Unconstrained, s
}

// isConstraintLine finds a declaration such as `simplex w[3]`, which needs no `param` to be understood.
func isConstraintLine(s span) bool {
	rest, found := s.cutWord(s.text()[:nameLength(s.text())])
	return found && !strings.ContainsAny(rest.text(), "~∼～") && slices.Contains(slices.Collect(maps.Values(formula.Keywords)), s.text()[:nameLength(s.text())])
}

// stanConstraint answers Stan's spellings of the constraints.
func stanConstraint(s span) error {
	word := s.text()[:nameLength(s.text())]
	spelling := map[string]string{
		"simplex": "simplex w[K]", "ordered": "ordered c[K]", "positive_ordered": "ordered c[K] > 0", "sum_to_zero": "sum_to_zero a[K]",
		"sum_to_zero_vector": "sum_to_zero a[K]", "correlation": "correlation R[K]", "corr_matrix": "correlation R[K]",
		"cholesky_factor_corr": "correlation R[K], and cholesky(R) for the factor",
	}[word]
	_, rest, _ := strings.Cut(s.text(), "]")
	if spelling == "" || nameLength(strings.TrimSpace(rest)) == 0 && nameLength(s.from(len(word)).text()) == 0 {
		return nil
	}
	return s.errorf("write this constraint as %s", spelling)
}

// checkConstraint checks the parts of a declaration against its constraint, and gives a correlation matrix its second length.
func (d *declaration) checkConstraint() error {
	keyword := formula.Keywords[d.constraint]
	switch {
	case d.constraint == formula.Unconstrained:
	case d.integer:
		return d.whole.errorf("an integer cannot be `%s`; drop one of the two words, and write the condition in the density", keyword)
	case len(d.subscripts) == 0:
		return d.at.errorf("`%s` needs a length, as in %[1]s %s[3]", keyword, d.name)
	case d.constraint != formula.Ordered && (d.lower != nil || d.upper != nil):
		return d.whole.errorf("`%s` takes no bounds; drop them, and write any further condition in the density", keyword)
	case d.constraint == formula.Correlation && len(d.subscripts) == 1:
		d.subscripts = append(d.subscripts, d.subscripts[0])
	}
	return nil
}

// movingBound returns a bound that reads a parameter, or a value computed in the model; else nil.
func (s *scope) movingBound(c *comparand) *formula.Bound {
	if c == nil {
		return nil
	}
	names, _ := formula.FreeNames(c.source()) // evaluation reports a syntax error
	if !slices.ContainsFunc(names, func(name string) bool { return s.owners[name] != "" && s.owners[name] != ownedBySet }) {
		return nil
	}
	return &formula.Bound{Source: c.source(), Strict: c.strict}
}

// coordinateName says what free coordinate i of a parameter is, so that a message about its value is true.
func coordinateName(p formula.Param, i int) string {
	element := func(i int) string { return elementName(p.Name, p.Shape, p.Labels, i) }
	if !p.IsConstrained() {
		return element(i)
	}
	switch p.Constraint {
	case formula.Simplex:
		return "the log ratio of " + element(i+i/(p.Shape[len(p.Shape)-1]-1))
	case formula.SumToZero:
		return "the contrast of " + element(i)
	case formula.Correlation:
		side, column := p.Shape[0], 0
		for ; i >= side-1-column; column++ {
			i -= side - 1 - column
		}
		if column == 0 {
			return element((1 + i) * side)
		}
		return "the partial correlation of " + element((column+1+i)*side+column)
	}
	blocks := p.Blocks()
	switch {
	case i >= blocks[0].Length && blocks[1].Upper == 1:
		return fmt.Sprintf("the relative gap from %s to %s", element(i-1), element(i))
	case i >= blocks[0].Length:
		return element(i) + " - " + element(i-1)
	case p.Integer || p.LowerFrom == nil && p.UpperFrom == nil:
		return element(i)
	case blocks[0].Upper == 1:
		return "the position of " + element(i) + " between its bounds"
	}
	return element(i) + " less its bound"
}

// Parameters returns the declared values at z: the first ParameterColumns of a row.
func (t *Target) Parameters(z []float64) []float64 {
	s, row := newScale(t), make([]float64, len(t.columns))
	s.Row(z, row)
	return row[:t.parameterColumns]
}

// ParameterColumns is how many columns hold parameters. With a constraint, that is more than the coordinates.
func (t *Target) ParameterColumns() int { return t.parameterColumns }

// CoordinateNames names the coordinates, for messages.
func (t *Target) CoordinateNames() []string { return t.coordinateNames }

// VaryingColumns lists the parameters' columns, less the diagonals of correlation matrices.
func (t *Target) VaryingColumns() (columns []int) {
	first := 0
	for _, p := range t.declared.Params {
		for i := range sizeOf(p.Shape) {
			if p.Constraint != formula.Correlation || i%(p.Shape[0]+1) != 0 {
				columns = append(columns, first+i)
			}
		}
		first += sizeOf(p.Shape)
	}
	return columns
}

package target

import (
	"strings"

	"slicer/internal/dataset"
	"slicer/internal/formula"
)

// Column implements formula.Columns.
func (s *scope) Column(name string) (formula.Column, bool) {
	if _, owned := s.owners[name]; owned {
		value, isSet := s.constants[name]
		return formula.Column{Name: name, Shape: value.Shape}, isSet
	}
	c := s.files.Column(name)
	if c == nil {
		return formula.Column{}, false
	}
	return formula.Column{Name: c.Name, File: c.File(), Shape: s.files.Shape(c)}, true
}

// IsText implements formula.Columns.
func (s *scope) IsText(name string) bool {
	_, owned := s.owners[name]
	c := s.files.Column(name)
	return !owned && c != nil && c.IsText()
}

// Factor implements formula.Columns.
func (s *scope) Factor(name string) (dataset.Factor, error) {
	value, isSet := s.constants[name]
	if !isSet {
		return s.files.Factor(name)
	}
	s.read[name] = true
	return dataset.NewFactor(len(value.Data), func(i int) string { return dataset.NumberLabel(value.Data[i]) }), nil
}

// SortGroups implements formula.Columns.
func (s *scope) SortGroups(name string) { s.files.SortGroups(name) }

// Numbering implements formula.Columns.
func (s *scope) Numbering(name string) string { return s.files.Numbering(name) }

// groups returns the columns that a declaration's subscript names, as in a[site] or
// skill[levels(home, away)]. It returns nil for a length.
func (s *scope) groups(subscript span) ([]string, error) {
	text := subscript.text()
	inner, isList := strings.CutPrefix(text, "levels")
	if inner = strings.TrimSpace(inner); !isList || !strings.HasPrefix(inner, "(") || !strings.HasSuffix(inner, ")") {
		// R's jsonlite writes a length as a vector of one number.
		if name, rows := s.columnIn(subscript); rows > 1 || rows == 1 && s.IsText(name) {
			return []string{name}, nil
		}
		return nil, nil
	}
	var columns []string
	for _, part := range subscript.slice(strings.IndexByte(text, '(')+1, len(text)-1).split() {
		name, rows := s.columnIn(part)
		if rows == 0 {
			if _, err := s.constant(part, "a column"); err != nil {
				return nil, err
			}
			return nil, part.errorf("levels takes columns of the data, as in levels(home, away)")
		}
		columns = append(columns, name)
	}
	return columns, nil
}

// columnIn returns the column that a span names, and its rows; 0 if it is anything else.
func (s *scope) columnIn(expression span) (name string, rows int) {
	name, isName := formula.AsName(expression.text())
	if c, found := s.Column(name); isName && found && len(c.Shape) == 1 {
		return name, c.Shape[0]
	}
	return "", 0
}

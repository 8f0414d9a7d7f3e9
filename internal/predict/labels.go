package predict

import (
	"math"
	"slices"

	"slicer/internal/columns"
	"slicer/internal/target"
)

// Labels holds, for each column, the text that its values 0, 1, ... stand for; or nil if they are amounts.
type Labels [][]string

// LabelsOf returns the labels of a view's columns, or nil if none has any.
func LabelsOf(p *target.Prediction, view columns.View) Labels {
	var all Labels
	for _, out := range p.Outputs {
		all = append(all, slices.Repeat(Labels{out.Categories}, out.Size())...)
	}
	chosen := columns.Pick(all, view.Indices)
	if !slices.ContainsFunc(chosen, func(labels []string) bool { return labels != nil }) {
		return nil
	}
	return chosen
}

// Indicators appends a row to dst, with a 0 or 1 for each label in place of a category.
// Categories have no mean, but the mean of an indicator is the label's probability.
func (l Labels) Indicators(dst, row []float64) []float64 {
	for i, x := range row {
		if l == nil || l[i] == nil {
			dst = append(dst, x)
			continue
		}
		for code := range l[i] {
			switch {
			case math.IsNaN(x):
				dst = append(dst, x)
			case x == float64(code):
				dst = append(dst, 1)
			default:
				dst = append(dst, 0)
			}
		}
	}
	return dst
}

// IndicatorNames names what Indicators gives, as in species[0]=Adelie.
func (l Labels) IndicatorNames(names []string) (all []string) {
	for i, name := range names {
		if l == nil || l[i] == nil {
			all = append(all, name)
			continue
		}
		for _, label := range l[i] {
			all = append(all, name+"="+label)
		}
	}
	return all
}

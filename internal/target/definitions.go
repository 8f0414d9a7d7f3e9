package target

import (
	"fmt"
	"slices"

	"slicer/internal/formula"
)

// definitions are the names that the user introduces, parsed but not evaluated.
type definitions struct {
	sets, derives []assignment
	params        []declaration
}

func define(spec Spec, text statements, names *scope) (defs definitions, err error) {
	if len(text.params) > MaxCoordinates {
		return defs, tooManyParameters(len(text.params))
	}
	if count := len(text.params) + len(text.derives); count > MaxColumns {
		return defs, fmt.Errorf("the model has at least %d parameters and derived values, above the limit of %d", count, MaxColumns)
	}
	if defs.sets, err = defineAll(flagSpans("--set", spec.Sets), "n=10", ownedBySet, names); err != nil {
		return defs, err
	}
	for _, s := range text.params {
		d, err := parseDeclaration(s, names)
		if err != nil {
			return defs, err
		}
		if err := names.claim(d.reference, ownedByParam); err != nil {
			first := slices.IndexFunc(defs.params, func(earlier declaration) bool { return earlier.name == d.name })
			if first >= 0 && s.flag != "" && defs.params[first].whole.flag == "" {
				line := defs.params[first].whole.whole
				err = d.at.errorf("%s is already a parameter; drop this flag, and change line %d of %s instead", d.name, line.Line, line.File)
			}
			return defs, err
		}
		defs.params = append(defs.params, d)
	}
	defs.derives, err = defineAll(text.derives, "odds=p/(1-p)", ownedByDerive, names)
	return defs, err
}

func defineAll(spans []span, example string, as owner, names *scope) ([]assignment, error) {
	var all []assignment
	for _, s := range spans {
		a, err := parseDefinition(s, example)
		if err != nil {
			return nil, err
		}
		if err := names.claim(a.reference, as); err != nil {
			return nil, err
		}
		all = append(all, a)
	}
	return all, nil
}

// sources lists every expression that may read data: constants, declarations,
// the density, derived values, and starts.
func (defs definitions) sources(density formula.Source, inits []assignment) []formula.Source {
	var sources []formula.Source
	for _, a := range defs.sets {
		sources = append(sources, a.value.source())
	}
	for _, d := range defs.params {
		for _, expression := range d.expressions() {
			sources = append(sources, expression.source())
		}
	}
	sources = append(sources, density)
	for _, a := range slices.Concat(defs.derives, inits) {
		sources = append(sources, a.value.source())
	}
	return sources
}

// evaluate computes the constants, lengths and bounds, which gives a model to compile.
func (defs definitions) evaluate(text statements, names *scope) (formula.Model, error) {
	model := formula.Model{Density: text.density, IsLog: text.isLog}
	for _, set := range defs.sets {
		value, err := names.constant(set.value, "a constant")
		if err != nil {
			return model, err
		}
		names.constants[set.name] = value
	}
	total := 0
	for _, d := range defs.params {
		param, err := d.evaluate(names)
		if err != nil {
			return model, err
		}
		if total += sizeOf(param.Shape); total > MaxCoordinates {
			return model, tooManyParameters(total)
		}
		model.Params = append(model.Params, param)
	}
	for _, derive := range defs.derives {
		model.Derived = append(model.Derived, formula.Derived{Name: derive.name, Formula: derive.value.source()})
	}
	model.Data = names.data()
	return model, nil
}

func tooManyParameters(count int) error {
	return fmt.Errorf("the model has at least %d parameters, above the limit of %d", count, MaxCoordinates)
}

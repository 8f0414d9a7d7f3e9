package target

import (
	"fmt"
	"slices"

	"slicer/internal/formula"
)

// definitions are the names that the user introduces, parsed but not evaluated.
type definitions struct {
	sets, lets, derives []assignment
	params              []declaration
	implied             []formula.Param // by standing on the left of a statement
	functions           []formula.Function
	formulas            []formula.Source // the statements and the density
	asked               []assignment
	notes               []string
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
	roleOf := text.roles(names)
	for _, s := range text.params {
		d, err := parseDeclaration(s, names, roleOf)
		if err != nil {
			return defs, err
		}
		if err := names.claim(d.reference, ownedByParam); err != nil {
			first := slices.IndexFunc(defs.params, func(earlier declaration) bool { return earlier.name == d.name })
			if first >= 0 && s.flag != "" && defs.params[first].whole.flag == "" {
				line := defs.params[first].whole.whole
				where := "its declaration in the model"
				if line.File != "" {
					where = fmt.Sprintf("line %d of %s", line.Line, line.File)
				}
				err = d.at.errorf("%s is already a parameter; drop this flag, and change %s instead", d.name, where)
			}
			return defs, err
		}
		defs.params = append(defs.params, d)
	}
	if defs.derives, err = defineAll(text.derives, "odds=p/(1-p)", ownedByDerive, names); err != nil {
		return defs, err
	}
	if defs.lets, err = defineAll(text.lets, "let mu = a + b*x", ownedByLet, names); err != nil {
		return defs, err
	}
	if defs.functions, err = parseFunctions(text.defs); err != nil {
		return defs, err
	}
	defs.formulas = append(slices.Clip(text.tildes), text.density)
	// As with sample, the model may itself use a --derive, and those before it.
	for i, s := range slices.Backward(text.asked) {
		a, err := parseDefinition(s, "odds=p/(1-p)")
		if used, _ := names.dataNames(defs.sources(nil), defs.functions); err == nil && slices.Contains(used, a.name) {
			if defs.asked, err = defineAll(text.asked[:i+1], "odds=p/(1-p)", ownedByDerive, names); err != nil {
				return defs, err
			}
			defs.derives = append(defs.derives, defs.asked...)
			break
		}
	}
	return defs, defs.claimSubjects(text.tildes, names)
}

// ask adds the values of a prediction that the model does not use. They read the rows that the model kept.
func (defs *definitions) ask(spans []span, names *scope) error {
	if len(spans) == len(defs.asked) {
		return nil
	}
	for _, s := range spans[len(defs.asked):] {
		a, err := parseAsked(s)
		if err == nil {
			err = names.claim(a.reference, ownedByDerive)
		}
		if err != nil {
			return err
		}
		defs.asked = append(defs.asked, a)
	}
	used, _ := names.dataNames(defs.sources(nil), defs.functions) // compiling reports a syntax error
	names.files.DropAlike(used)
	return nil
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
func (defs definitions) sources(inits []assignment) []formula.Source {
	var sources []formula.Source
	for _, a := range defs.sets {
		sources = append(sources, a.value.source())
	}
	for _, d := range defs.params {
		for _, expression := range d.expressions() {
			sources = append(sources, expression.source())
		}
	}
	sources = append(sources, defs.formulas...)
	for _, a := range slices.Concat(defs.lets, defs.derives, inits, defs.asked) {
		sources = append(sources, a.value.source())
	}
	return sources
}

// evaluate computes the constants, lengths and bounds, which gives a model to compile.
func (defs definitions) evaluate(text statements, names *scope) (formula.Model, error) {
	model := formula.Model{
		Density: text.density, IsLog: text.isLog, File: text.file, Statements: text.tildes,
		Functions: defs.functions, Lets: named(defs.lets), Derived: named(defs.derives),
	}
	for _, set := range defs.sets {
		value, err := names.constant(set.value, "a constant")
		if err != nil {
			return model, err
		}
		names.constants[set.name] = value
	}
	for _, let := range defs.lets {
		names.lets[let.name] = let.value
	}
	hasGroups := false
	for _, d := range defs.params {
		param, err := d.evaluate(names)
		if err != nil {
			return model, err
		}
		hasGroups = hasGroups || slices.Contains(param.Shape, 0)
		model.Params = append(model.Params, param)
	}
	model.Params, model.Data = append(model.Params, defs.implied...), names.data()
	if hasGroups || len(model.Statements) > 0 {
		var err error
		if model.Params, err = formula.Infer(model); err != nil {
			return model, err
		}
	}
	total := 0
	for _, p := range model.Params {
		if total += sizeOf(p.Shape); total > MaxCoordinates {
			return model, tooManyParameters(total)
		}
		if fault := boundsFault(p); fault != "" {
			return model, formula.ErrorAt(p.Declared, 0, fault)
		}
	}
	return model, nil
}

func named(assignments []assignment) []formula.Derived {
	var all []formula.Derived
	for _, a := range assignments {
		all = append(all, formula.Derived{Name: a.name, Formula: a.value.source()})
	}
	return all
}

func tooManyParameters(count int) error {
	return fmt.Errorf("the model has at least %d parameters, above the limit of %d", count, MaxCoordinates)
}

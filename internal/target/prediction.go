package target

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"slicer/internal/columns"
	"slicer/internal/dataset"
	"slicer/internal/formula"
)

// MaxPredicted is the most values in one row of predictions.
const MaxPredicted = 2_000_000

// PredictSpec is the flags of a prediction as typed. Derives are the values to compute, and the model is optional with them.
type PredictSpec struct {
	Spec
	NewFile       string
	LogLikelihood bool
}

// Prediction is a compiled request. It belongs to one goroutine.
type Prediction struct {
	*formula.Predictor
	Columns []string // of a row
	Shapes  columns.Shapes

	// What a draw holds: the model's parameters, then any other variables that the request reads.
	Coordinates []Coordinate
	InputShapes columns.Shapes
	Derived     []string // the model's derived values, which the draws may hold too
	HasModel    bool
	// Numbered lists the parameters with a label that is a number, and is not its own position from 1.
	Numbered []string
}

// Check refuses flags that do not go together, before any file is read.
func (spec PredictSpec) Check(drawFiles []string) error {
	readers := slices.Concat(drawFiles, spec.DataFiles, []string{spec.ModelFile, spec.NewFile})
	switch {
	case len(slices.DeleteFunc(readers, func(path string) bool { return path != "-" })) > 1:
		return errors.New("standard input can be read only once; give - for one file, and name the file of draws")
	case spec.LogLikelihood && len(spec.Derives) > 0:
		return errors.New("give --log-lik or --derive, not both; a value that the model needs belongs in the model, as a `let`")
	case spec.hasModel():
		return spec.check()
	case len(spec.Derives) == 0:
		return errors.New("predict needs the model that was fitted, with its data: give --model and --data as for sample, or compute a value from the draws alone with --derive")
	}
	return nil
}

func (spec PredictSpec) hasModel() bool {
	return strings.TrimSpace(spec.PDF+spec.LogPDF+spec.ModelFile+spec.Exec) != ""
}

// Predict reads the model and its data, and compiles the request for draws with the given
// columns. Every error is about the user's input.
func Predict(spec PredictSpec, drawn []string) (*Prediction, error) {
	asked := flagSpans("--derive", spec.Derives)
	spec.Derives, spec.Inits = nil, nil
	text, err := spec.statements()
	if err != nil {
		return nil, err
	}
	names, err := spec.loadData()
	if err != nil {
		return nil, err
	}
	text.asked = asked
	model, err := prepare(spec.Spec, text, names)
	if err != nil {
		return nil, err
	}
	if len(model.Statements) == 0 && model.Density.Text != "" {
		// Only compiling finds the parameters of a formula that declares none.
		program, err := formula.Compile(model.Model)
		if err != nil {
			return nil, err
		}
		model.Params = program.Params()
	}
	request := formula.Request{Values: named(model.defs.asked), LogLikelihood: spec.LogLikelihood}
	for _, a := range model.defs.asked {
		if a.isDrawn {
			request.Drawn = append(request.Drawn, a.name)
		}
	}
	request.Draws = variablesOfDraws(drawn, model, names)
	var fresh *newData
	if spec.NewFile != "" {
		if fresh, err = spec.loadNewRows(&model, names); err != nil {
			return nil, err
		}
		request.New = fresh
	}
	p := &Prediction{HasModel: spec.hasModel()}
	if p.Predictor, err = formula.Predict(model.Model, request); err != nil {
		return nil, err
	}
	if p.Notes = slices.Concat(names.files.Notes(), p.Notes); fresh != nil {
		p.Notes = append(p.Notes, fresh.fresh.Notes()...)
	}
	for _, d := range model.Derived {
		p.Derived = append(p.Derived, d.Name)
	}
	p.nameInputs(model.Params, request.Draws, drawn)
	return p, p.nameOutputs()
}

func (spec PredictSpec) loadNewRows(model *prepared, names *scope) (*newData, error) {
	table, err := spec.Reading.Load(spec.NewFile, spec.Stdin)
	if err != nil {
		return nil, fmt.Errorf("--new: %w", err)
	}
	used, err := names.dataNames(model.defs.sources(nil), model.defs.functions)
	if err != nil {
		return nil, err
	}
	for _, set := range model.defs.sets {
		// A column that --set computes from others follows them to the new rows.
		reads, _ := names.dataNames([]formula.Source{set.value.source()}, nil)
		isComputed := slices.ContainsFunc(reads, func(name string) bool { return names.files.Column(name) != nil })
		if table.Column(set.name) == nil && isComputed && names.constants[set.name].Shape != nil {
			model.Lets = append(model.Lets, named([]assignment{set})...)
		}
		used = append(used, set.name)
	}
	var observed []string
	for _, src := range model.Statements {
		o, _, _ := formula.ReadStatement(src)
		if names.owners[o.Subject] != ownedByParam {
			observed = append(observed, o.Left...)
		}
	}
	used = slices.DeleteFunc(used, func(name string) bool { _, found := names.Column(name); return !found })
	return replaceRows(names, table, used, observed, spec.DropMissing, spec.LogLikelihood)
}

// variablesOfDraws describes the variables of the draws that the request reads and the model does not have.
func variablesOfDraws(drawn []string, model prepared, names *scope) (params []formula.Param) {
	var sources []formula.Source
	for _, a := range model.defs.asked {
		sources = append(sources, a.value.source())
	}
	read, _ := names.dataNames(sources, nil) // compiling reports a syntax error
	for _, a := range columns.Arrays(drawn) {
		_, isData := names.files.Match(a.Name)
		_, isOwned := names.owners[a.Name]
		isKnown := isData || isOwned || slices.ContainsFunc(model.Params, func(p formula.Param) bool { return p.Name == a.Name })
		// Without a model, the others are listed too, so that a slip gets a suggestion.
		if isKnown || len(sources) == 0 || len(model.Params) > 0 && !slices.Contains(read, a.Name) || a.Indices != nil && len(a.Indices[0]) > 2 {
			continue
		}
		names.owners[a.Name] = ownedByParam
		params = append(params, describeArray(a))
	}
	return params
}

// describeArray gives an axis positions if its indices count from 0, and else labels.
func describeArray(a columns.Array) formula.Param {
	p := formula.Param{Name: a.Name, Lower: math.Inf(-1), Upper: math.Inf(1)}
	if a.Indices == nil {
		return p
	}
	for axis := range a.Indices[0] {
		labels := dataset.NewFactor(len(a.Indices), func(i int) string { return a.Indices[i][axis] }).Labels
		p.Shape = append(p.Shape, len(labels))
		for i, label := range labels {
			if label != strconv.Itoa(i) {
				p.Labels[axis] = formula.NewLevels(labels, nil)
				break
			}
		}
	}
	return p
}

func (p *Prediction) nameInputs(params, others []formula.Param, drawn []string) {
	p.InputShapes = columns.Shapes{}
	// The draws' own variables keep the names that they have there.
	spelt := map[string]string{}
	for _, a := range columns.Arrays(drawn) {
		for i, index := range a.Indices {
			spelt[a.Name+"\n"+strings.Join(index, "\n")] = drawn[a.Columns[i]]
		}
	}
	for k, param := range slices.Concat(params, others) {
		p.InputShapes[param.Name] = param.Shape
		if slices.ContainsFunc(param.Labels[:], hasOtherNumbers) {
			p.Numbered = append(p.Numbered, param.Name)
		}
		for i := range sizeOf(param.Shape) {
			name := elementName(param.Name, param.Shape, param.Labels, i)
			if own := spelt[param.Name+"\n"+strings.Join(indicesOf(param.Shape, param.Labels, i), "\n")]; k >= len(params) && own != "" {
				name = own
			}
			p.Coordinates = append(p.Coordinates, Coordinate{Name: name, Param: param.Name, Lower: param.Lower, Upper: param.Upper, Integer: param.Integer})
		}
	}
}

// hasOtherNumbers reports whether some labels are numbers, and the labels are not just 1, 2, 3 and so on.
func hasOtherNumbers(levels *formula.Levels) bool {
	if levels == nil {
		return false
	}
	hasNumber, countsFromOne := false, true
	for i, label := range levels.Labels {
		_, err := strconv.ParseFloat(label, 64)
		hasNumber, countsFromOne = hasNumber || err == nil, countsFromOne && label == strconv.Itoa(i+1)
	}
	return hasNumber && !countsFromOne
}

func (p *Prediction) nameOutputs() error {
	p.Shapes = columns.Shapes{}
	for _, out := range p.Outputs {
		if size := sizeOf(out.Shape); len(p.Columns)+size > MaxPredicted {
			return fmt.Errorf("%s has %d elements, which takes a row above the limit of %d values; predict for a part of the rows with --new", out.Name, size, MaxPredicted)
		}
		if !out.IsPart {
			p.Shapes[out.Name] = out.Shape
		}
		for i := range sizeOf(out.Shape) {
			if out.IsPart {
				p.Columns = append(p.Columns, fmt.Sprintf("%s[%d]", out.Name, out.First+i))
			} else {
				p.Columns = append(p.Columns, elementName(out.Name, out.Shape, out.Labels, i))
			}
		}
	}
	if len(p.Columns) == 0 {
		return errors.New("the values asked for have no elements; check their lengths")
	}
	return nil
}

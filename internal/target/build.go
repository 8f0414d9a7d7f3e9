package target

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"slicer/internal/dataset"
	"slicer/internal/formula"
	"slicer/internal/target/external"
)

// Build reads the model and its data, and compiles them. Every error is about the user's input.
func Build(spec Spec) (*Target, error) {
	if err := spec.check(); err != nil {
		return nil, err
	}
	text, err := spec.statements()
	if err != nil {
		return nil, err
	}
	names, err := spec.loadData()
	if err != nil {
		return nil, err
	}
	return assemble(spec, text, names)
}

func (spec Spec) loadData() (*scope, error) {
	tables := make([]*dataset.Table, len(spec.DataFiles))
	for i, path := range spec.DataFiles {
		var err error
		if tables[i], err = spec.Reading.Load(path, spec.Stdin); err != nil {
			return nil, err
		}
	}
	return newScope(tables), nil
}

func (spec Spec) check() error {
	var given []string
	for _, way := range [...]struct{ name, value string }{
		{"a density", spec.PDF}, {"--logpdf", spec.LogPDF}, {"--model", spec.ModelFile}, {"--exec", spec.Exec},
	} {
		if strings.TrimSpace(way.value) != "" {
			given = append(given, way.name)
		}
	}
	readers := 0
	for _, path := range append([]string{spec.ModelFile}, spec.DataFiles...) {
		if path == "-" {
			readers++
		}
	}
	switch {
	case len(given) == 0:
		return errors.New("there is nothing to sample: give a density such as 'exp(-x^2/2)', or --logpdf, --model or --exec")
	case len(given) > 1:
		return fmt.Errorf("give one thing to sample, not %s", strings.Join(given, " and "))
	case given[0] == "--exec" && len(spec.Params) == 0:
		return errors.New("--exec needs a --param for each value that the program reads, in order, such as --param mu --param 'sigma>0'")
	case readers > 1:
		return errors.New("standard input can be read only once; give - for one file")
	}
	return nil
}

// statements gathers the model file's lines, then those given by flags.
func (spec Spec) statements() (statements, error) {
	var text statements
	switch {
	case strings.TrimSpace(spec.ModelFile) != "":
		content, name, err := dataset.LoadText(spec.ModelFile, spec.Stdin, MaxModelBytes)
		if err != nil {
			return text, err
		}
		if text, err = parseModel(name, content); err != nil {
			return text, err
		}
	case formula.HasStatements(spec.PDF):
		var err error
		if text, err = parseModel("", strings.ReplaceAll(spec.PDF, "\r\n", "\n")); err != nil {
			return text, err
		}
	case strings.TrimSpace(spec.PDF) != "":
		text.density.Text = spec.PDF
	case strings.TrimSpace(spec.LogPDF) != "":
		text.density.Text, text.isLog = spec.LogPDF, true
	default:
		text.isLog = true
	}
	if spec.Prior && len(text.tildes) == 0 {
		return text, errors.New("--prior leaves out the observed ~ statements, and this model has none; write it in statements, such as y ~ normal(mu, sigma)")
	}
	text.params = append(text.params, flagSpans("--param", spec.Params)...)
	text.derives = append(text.derives, flagSpans("--derive", spec.Derives)...)
	return text, nil
}

func flagSpans(flag string, values []string) []span {
	spans := make([]span, len(values))
	for i, value := range values {
		spans[i] = flagSpan(flag, value)
	}
	return spans
}

// prepared is a model whose names, data and parameters are settled, ready to compile.
type prepared struct {
	formula.Model
	defs  definitions
	inits []assignment
	notes []string
}

func prepare(spec Spec, text statements, names *scope) (p prepared, err error) {
	if p.defs, err = define(spec, text, names); err != nil {
		return p, err
	}
	if p.inits, err = parseInits(spec.Inits); err != nil {
		return p, err
	}
	if p.notes, err = p.defs.checkComments(text, p.inits, names); err != nil {
		return p, err
	}
	if spec.DropMissing {
		if err := names.dropMissing(p.defs.sources(p.inits), p.defs.functions); err != nil {
			return p, err
		}
	}
	if err := p.defs.ask(text.asked, names); err != nil {
		return p, err
	}
	p.defs.shareLabels(p.inits, names)
	p.Model, err = p.defs.evaluate(text, names)
	p.PriorOnly, p.notes = spec.Prior, append(p.notes, p.defs.notes...)
	return p, err
}

func assemble(spec Spec, text statements, names *scope) (*Target, error) {
	model, err := prepare(spec, text, names)
	if err != nil {
		return nil, err
	}
	t := &Target{isLog: text.isLog, notes: model.notes}
	params, isExternal := model.Params, model.Density.Text == "" && len(model.Statements) == 0
	if !isExternal || len(model.Derived) > 0 || slices.ContainsFunc(params, formula.Param.IsConstrained) {
		if t.program, err = formula.Compile(model.Model); err != nil {
			return nil, err
		}
		params, t.notes = t.program.Params(), append(t.notes, t.program.Notes()...)
	}
	t.declared = declared{formula.Declarations{Params: params, ModelFile: text.file}, model.defs.params}
	if err := t.layOut(params); err != nil {
		return nil, err
	}
	if err := t.applyInits(model.inits, params, names); err != nil {
		return nil, err
	}
	if isExternal {
		t.command = newCommand(spec, t.elements(params))
	}
	if len(model.Statements) > 0 {
		t.isLog = true
		if spec.Prior && model.Density.Text != "" {
			t.notes = append(t.notes, "--prior leaves out only the observed ~ statements; the formula at the end of the model still counts")
		}
	}
	// A plain formula picks rows by group number, and gets a note. Statements promise that the order of rows never matters.
	misordered := names.files.MisorderedRows()
	if len(model.Statements) > 0 {
		if len(misordered) > 0 {
			return nil, errors.New(misordered[0] + ", or index a parameter by that file's column of labels, as in a[label] ~ ..., so that the files are matched by label")
		}
		if err := names.files.MismatchedRows(); err != nil {
			return nil, err
		}
	}
	t.notes, t.levels = slices.Concat(names.files.Notes(), misordered, t.notes), names.files.Levels()
	// With nothing declared, a misnamed column or constant quietly becomes a parameter.
	if len(model.defs.params) == 0 && model.Data != nil && !spec.Prior {
		if unused := names.unused(); len(unused) > 0 {
			t.notes = append(t.notes, fmt.Sprintf("the formula does not use %s; it samples %s",
				strings.Join(unused, " or "), listNames(params)))
		}
	}
	return t, nil
}

func newCommand(spec Spec, coordinates []Coordinate) *external.Command {
	inputs := make([]external.Input, len(coordinates))
	for i, c := range coordinates {
		inputs[i] = external.Input{Name: c.Name, Integer: c.Integer}
	}
	return external.NewCommand(spec.Exec, inputs, external.Options{Timeout: spec.ExecTimeout, Stderr: spec.Stderr, Note: spec.Note})
}

// layOut flattens the parameters into coordinates, and names the columns.
func (t *Target) layOut(params []formula.Param) error {
	if len(params) == 0 {
		return errors.New("the formula has no parameter to sample; use a name such as x in it")
	}
	t.shapes = map[string][]int{}
	for _, p := range params {
		t.shapes[p.Name] = p.Shape
		first := len(t.coordinates)
		for _, block := range p.Blocks() {
			c := Coordinate{Param: p.Name, Size: block.Length, Lower: block.Lower, Upper: block.Upper, Integer: p.Integer}
			conversion := newTransform(c)
			for range c.Size {
				c.Name = coordinateName(p, len(t.coordinates)-first)
				t.coordinates, t.coordinateNames = append(t.coordinates, c), append(t.coordinateNames, c.Name)
				t.transforms = append(t.transforms, conversion)
			}
		}
		if !p.IsConstrained() {
			t.columns = append(t.columns, t.coordinateNames[first:]...)
			continue
		}
		for i := range sizeOf(p.Shape) {
			t.columns = append(t.columns, elementName(p.Name, p.Shape, p.Labels, i))
		}
	}
	t.parameterColumns = len(t.columns)
	if t.program == nil {
		return nil
	}
	for _, output := range t.program.Outputs() {
		size := sizeOf(output.Shape)
		t.shapes[output.Name] = output.Shape
		if len(t.columns)+size > MaxColumns {
			return fmt.Errorf("the derived value %s has %d elements, which takes the output above the limit of %d columns; "+
				"to use it without writing it, define it with `let`", output.Name, size, MaxColumns)
		}
		for i := range size {
			t.columns = append(t.columns, elementName(output.Name, output.Shape, output.Labels, i))
		}
	}
	return nil
}

// elements describes each parameter's column as a coordinate, which it is unless it has a constraint.
func (t *Target) elements(params []formula.Param) []Coordinate {
	all := make([]Coordinate, 0, t.parameterColumns)
	for _, p := range params {
		for range sizeOf(p.Shape) {
			all = append(all, Coordinate{Name: t.columns[len(all)], Param: p.Name, Lower: p.Lower, Upper: p.Upper, Integer: p.Integer})
		}
	}
	return all
}

func sizeOf(shape []int) int {
	size := 1
	for _, length := range shape {
		size *= length
	}
	return size
}

// elementName names one element: mu, theta[3], M[0][1], a[north] or mu[Adelie,female].
func elementName(name string, shape []int, labels formula.Axes, index int) string {
	if len(shape) == 0 {
		return name
	}
	parts := indicesOf(shape, labels, index)
	for axis, part := range parts {
		// Between two labels a comma is the separator, so they are quoted as cells of a CSV are.
		if len(shape) > 1 && strings.ContainsAny(part, `,"`) {
			parts[axis] = `"` + strings.ReplaceAll(part, `"`, `""`) + `"`
		}
	}
	if labels == (formula.Axes{}) {
		return name + "[" + strings.Join(parts, "][") + "]"
	}
	return name + "[" + strings.Join(parts, ",") + "]"
}

// indicesOf gives an element's label or position along each axis.
func indicesOf(shape []int, labels formula.Axes, index int) []string {
	parts := make([]string, len(shape))
	for axis, length := range slices.Backward(shape) {
		position := index % max(length, 1)
		index /= max(length, 1)
		if parts[axis] = strconv.Itoa(position); axis < len(labels) && labels[axis] != nil {
			parts[axis] = labels[axis].Labels[position]
		}
	}
	return parts
}

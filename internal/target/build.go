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
	tables := make([]*dataset.Table, len(spec.DataFiles))
	for i, path := range spec.DataFiles {
		if tables[i], err = spec.Reading.Load(path, spec.Stdin); err != nil {
			return nil, err
		}
	}
	return assemble(spec, text, newScope(tables))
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
		if text, err = parseModelFile(name, content); err != nil {
			return text, err
		}
	case strings.TrimSpace(spec.PDF) != "":
		text.density.Text = spec.PDF
	case strings.TrimSpace(spec.LogPDF) != "":
		text.density.Text, text.isLog = spec.LogPDF, true
	default:
		text.isLog = true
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

func assemble(spec Spec, text statements, names *scope) (*Target, error) {
	defs, err := define(spec, text, names)
	if err != nil {
		return nil, err
	}
	inits, err := parseInits(spec.Inits)
	if err != nil {
		return nil, err
	}
	notes, err := defs.checkComments(text, inits, names)
	if err != nil {
		return nil, err
	}
	if spec.DropMissing {
		if err := names.dropMissing(defs.sources(text.density, inits)); err != nil {
			return nil, err
		}
	}
	defs.shareLabels(text.density, inits, names)
	model, err := defs.evaluate(text, names)
	if err != nil {
		return nil, err
	}
	t := &Target{isLog: text.isLog}
	params := model.Params
	if model.Density.Text != "" || len(model.Derived) > 0 {
		if t.program, err = formula.Compile(model); err != nil {
			return nil, err
		}
		params = t.program.Params()
	}
	t.declared = declared{formula.Declarations{Params: params, Implicit: len(defs.params) == 0, ModelFile: text.density.File}, defs.params}
	if err := t.layOut(params); err != nil {
		return nil, err
	}
	if err := t.applyInits(inits, params, names); err != nil {
		return nil, err
	}
	if model.Density.Text == "" {
		t.command = newCommand(spec, t.coordinates)
	}
	t.notes, t.levels = slices.Concat(notes, names.files.Notes(), names.files.MisorderedRows()), names.files.Levels()
	// With nothing declared, a misnamed column or constant quietly becomes a parameter.
	if len(defs.params) == 0 && model.Data != nil {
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
	for _, p := range params {
		c := Coordinate{Param: p.Name, Size: sizeOf(p.Shape), Lower: p.Lower, Upper: p.Upper, Integer: p.Integer}
		conversion := newTransform(c)
		for i := range c.Size {
			c.Name = elementName(p.Name, p.Shape, i)
			t.coordinates = append(t.coordinates, c)
			t.transforms = append(t.transforms, conversion)
			t.columns = append(t.columns, c.Name)
		}
	}
	if t.program == nil {
		return nil
	}
	for _, output := range t.program.Outputs() {
		size := sizeOf(output.Shape)
		if len(t.columns)+size > MaxColumns {
			return fmt.Errorf("the derived value %s has %d elements, which takes the output above the limit of %d columns; "+
				"to use it without writing it, define it with `let` inside the density", output.Name, size, MaxColumns)
		}
		for i := range size {
			t.columns = append(t.columns, elementName(output.Name, output.Shape, i))
		}
	}
	return nil
}

func sizeOf(shape []int) int {
	size := 1
	for _, length := range shape {
		size *= length
	}
	return size
}

// elementName spells one element as a formula would: mu, theta[3] or M[0][1].
func elementName(name string, shape []int, index int) string {
	switch len(shape) {
	case 0:
		return name
	case 1:
		return name + "[" + strconv.Itoa(index) + "]"
	}
	columns := max(shape[1], 1)
	return fmt.Sprintf("%s[%d][%d]", name, index/columns, index%columns)
}

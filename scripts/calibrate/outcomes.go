package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"slicer/internal/dataset"
	"slicer/internal/formula"
	"slicer/internal/target"
)

// The fitted model reads each simulated variable under a new name, from a file of its own.
// So any left side will do, such as log(y), and the user's data is never rewritten.
type outcomes []outcome

type outcome struct {
	formula.Predicted
	elements [][]float64 // each has a value for each data set
	cutoff   float64     // a censored variable is censored here
}

func findOutcomes(model string, data []string, copies *dataset.Table) (outcomes, error) {
	p, err := target.Predict(target.PredictSpec{Spec: target.Spec{ModelFile: model, DataFiles: data}}, nil)
	if err != nil {
		return nil, err
	}
	var all outcomes
	columns := copies.Columns
	for _, out := range p.Outputs {
		o := outcome{Predicted: out}
		for _, column := range columns[:out.Size()] {
			values, err := o.leftValues(column)
			if err != nil {
				return nil, err
			}
			o.elements = append(o.elements, values)
		}
		pooled := slices.Sorted(slices.Values(slices.Concat(o.elements...)))
		o.cutoff, columns = pooled[len(pooled)*3/4], columns[out.Size():]
		all = append(all, o)
	}
	return all, nil
}

// leftValues turns a simulated column into values of its statement's left side.
func (o outcome) leftValues(column *dataset.Column) ([]float64, error) {
	values := make([]float64, column.Len())
	if o.Categories != nil {
		for i := range values {
			text := column.Text(i)
			// An apostrophe keeps a label such as =1 from being a spreadsheet's formula.
			values[i] = float64(max(slices.Index(o.Categories, text), slices.Index(o.Categories, strings.TrimPrefix(text, "'"))))
		}
		return values, nil
	}
	numbers, err := column.Numbers()
	for i, x := range numbers {
		values[i] = o.OnLeft(x)
	}
	return values, err
}

func leftOf(statement string) string {
	left, _, _ := strings.Cut(formula.Normalize(statement), "~")
	return strings.TrimSpace(left)
}

// writeModel copies a model, with the new names in its observed statements.
func (all outcomes) writeModel(from, to string) error {
	text, _, err := dataset.LoadText(from, nil, target.MaxModelBytes)
	if err != nil {
		return err
	}
	var lines []string
	for piece := range formula.Split(text) {
		if strings.HasPrefix(piece.Text, "logpdf:") || strings.HasPrefix(piece.Text, "pdf:") {
			lines = append(lines, string([]rune(text)[piece.Offset:]))
			break
		}
		line := piece.Text
		if k := slices.IndexFunc(all, func(o outcome) bool { return leftOf(o.Statement.Text) == leftOf(line) }); k >= 0 {
			_, law, _ := strings.Cut(formula.Normalize(line), "~")
			if all[k].Censored {
				law = fmt.Sprintf("%s, censored_%d)", law[:lastArgument(law)], k)
			}
			line = fmt.Sprintf("simulated_%d ~ %s", k, law)
		}
		lines = append(lines, line)
	}
	return os.WriteFile(to, []byte(strings.Join(lines, "\n")+"\n"), 0o600)
}

// lastArgument finds the comma before the last argument of a call.
func lastArgument(call string) (comma int) {
	depth := 0
	for at, r := range call {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == ',' && depth == 1:
			comma = at
		}
	}
	return comma
}

func (all outcomes) writeData(set int, path string) error {
	variables := map[string]json.RawMessage{}
	for k, o := range all {
		values, flags := make([]float64, len(o.elements)), make([]float64, len(o.elements))
		for i, element := range o.elements {
			if values[i] = element[set]; o.Censored && values[i] > o.cutoff {
				values[i], flags[i] = o.cutoff, 1
			}
		}
		for name, flat := range map[string][]float64{"simulated": values, "censored": flags} {
			encoded, err := encode(flat, o.Shape)
			if err != nil {
				return fmt.Errorf("%s in data set %d: %w; narrow the priors", o.Name, set+1, err)
			}
			variables[fmt.Sprintf("%s_%d", name, k)] = encoded
		}
	}
	text, err := json.Marshal(variables)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o600)
}

func encode(values []float64, shape []int) ([]byte, error) {
	switch len(shape) {
	case 0:
		return json.Marshal(values[0])
	case 1:
		return json.Marshal(values)
	}
	return json.Marshal(slices.Collect(slices.Chunk(values, shape[1])))
}

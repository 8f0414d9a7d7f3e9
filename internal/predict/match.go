package predict

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"slicer/internal/columns"
	"slicer/internal/dataset"
	"slicer/internal/prose"
)

const anotherModel = "these draws are from another model or other data; give the same --model and --data as for the fit"

// match finds the column of each coordinate that the prediction needs, and checks that the draws are this model's.
func (r *runner) match(batch *dataset.Table, variables []*dataset.Column) ([]*dataset.Column, error) {
	p, names := r.prediction, namesOf(variables)
	own := make([]string, len(p.Coordinates))
	for i, c := range p.Coordinates {
		own[i] = c.Name
	}
	arrays := columns.Arrays(names)
	found, fault := r.find(batch.Name, own, names, arrays)
	if fault != nil && countsFromOne(arrays, p.InputShapes) {
		var err error
		if found, err = r.find(batch.Name, columns.Stan(own, p.InputShapes), columns.Stan(names, nil), arrays); err != nil {
			return nil, fault
		}
		r.remarkOnPositions(batch.Name, names, arrays)
	} else if fault != nil {
		return nil, fault
	}
	sources := make([]*dataset.Column, len(found))
	for i, at := range found {
		if p.Inputs[i].Needed {
			sources[i] = variables[at]
		}
	}
	return sources, r.checkOthers(batch, arrays, slices.Max(append(found, -1)))
}

// remarkOnPositions warns where a[1], a[2], ... may as well be the labels of a fit to other data.
func (r *runner) remarkOnPositions(file string, names []string, arrays []columns.Array) {
	var doubtful []string
	for _, a := range arrays {
		// CmdStan's a.1 is never a label.
		if slices.Contains(r.prediction.Numbered, a.Name) && strings.HasSuffix(names[a.Columns[0]], "]") {
			doubtful = append(doubtful, a.Name)
		}
	}
	if len(doubtful) == 0 {
		r.remark(false, "the elements in %s count from 1, as Stan's do, so they are matched by position", file)
		return
	}
	r.remark(true, "the elements of %s in %s count from 1, and the data's labels are other numbers, so they are matched by position; unless the fit had --names stan, %s",
		prose.List(doubtful, 4), file, anotherModel)
}

// find returns the position among names of each wanted one, or -1.
func (r *runner) find(file string, wanted, names []string, arrays []columns.Array) ([]int, error) {
	places, found, claimed := make(map[string]int, len(names)), make([]int, len(wanted)), make([]bool, len(names))
	for at, name := range names {
		if _, repeated := places[name]; repeated {
			return nil, fmt.Errorf("%s has two columns named %s; keep one", file, prose.Quote(name))
		}
		places[name] = at
	}
	var missing []string
	for i, name := range wanted {
		at, ok := places[name]
		if found[i] = -1; ok {
			found[i], claimed[at] = at, true
		} else if r.prediction.Inputs[i].Needed {
			missing = append(missing, name)
		}
	}
	if len(missing) > 0 {
		return nil, fmt.Errorf("%s has no column for %s (it has %s), so %s, which must not leave these out with --vars",
			file, prose.List(missing, 4), prose.List(names, 6), anotherModel)
	}
	for _, a := range arrays {
		if _, isParam := r.prediction.InputShapes[a.Name]; isParam {
			if at := slices.IndexFunc(a.Columns, func(at int) bool { return !claimed[at] }); at >= 0 {
				return nil, fmt.Errorf("%s has the column %s, which this model does not, so %s", file, prose.Printable(names[a.Columns[at]]), anotherModel)
			}
		}
	}
	return found, nil
}

// countsFromOne reports whether the parameters' columns are named as Stan names them: 1 to n along each axis.
func countsFromOne(arrays []columns.Array, shapes columns.Shapes) bool {
	for _, a := range arrays {
		shape := shapes[a.Name]
		if shape == nil || a.Indices == nil {
			continue
		}
		size := 1
		for _, length := range shape {
			size *= length
		}
		for _, index := range a.Indices {
			if len(index) != len(shape) || len(a.Indices) != size || !isWithin(index, shape) {
				return false
			}
		}
	}
	return true
}

func isWithin(index []string, shape []int) bool {
	for axis, text := range index {
		if position, err := strconv.Atoi(text); err != nil || position < 1 || position > shape[axis] {
			return false
		}
	}
	return true
}

// checkOthers looks at the variables that the model does not have. sample writes derived
// values last, so one that stands before a parameter was itself a parameter.
func (r *runner) checkOthers(batch *dataset.Table, arrays []columns.Array, lastParam int) error {
	p := r.prediction
	var others []string
	for _, a := range arrays {
		if _, isParam := p.InputShapes[a.Name]; isParam || !p.HasModel || slices.Contains(p.Derived, a.Name) {
			continue
		}
		if a.Columns[0] < lastParam && batch.Column(".chain") != nil {
			return fmt.Errorf("%s has the parameter %s, which this model does not, so %s", batch.Name, prose.Printable(a.Name), anotherModel)
		}
		others = append(others, a.Name)
	}
	if len(others) > 0 {
		r.remark(true, "%s also has %s, which this model does not; unless that is a derived value, %s", batch.Name, prose.List(others, 4), anotherModel)
	}
	return nil
}

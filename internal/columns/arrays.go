// Package columns reads the names of a run's columns: which of them make up one
// array, which of them the user asked for, and what Stan would call them.
package columns

import (
	"cmp"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
)

// An Array is the columns of one variable. A scalar has one column and no indices.
type Array struct {
	Name    string
	Columns []int      // positions among all names
	Indices [][]string // for each column, a label or a number for each dimension
}

// Shapes gives the dimensions of the arrays that are known to be whole and in
// row-major order, by name. The shapes of others are read from their columns' names.
type Shapes map[string][]int

// Arrays groups columns by variable, in order of appearance. It knows a[north],
// mu[Adelie,female], M[0][1], Stan's M[1,2] and CmdStan's M.1.2.
func Arrays(names []string) []Array {
	var arrays []Array
	places := map[string]int{}
	for column, name := range names {
		stem, index, isElement := cutIndex(name)
		if !isElement {
			arrays = append(arrays, Array{Name: name, Columns: []int{column}})
			continue
		}
		place, seen := places[stem]
		if !seen {
			place, places[stem] = len(arrays), len(arrays)
			arrays = append(arrays, Array{Name: stem})
		}
		a := &arrays[place]
		a.Columns, a.Indices = append(a.Columns, column), append(a.Indices, []string{index})
	}
	for _, place := range places {
		arrays[place].splitIndices()
	}
	return arrays
}

// cutIndex gives what stands between the outer brackets, or CmdStan's numbers with commas between them.
func cutIndex(name string) (stem, index string, ok bool) {
	stem, index, _ = strings.Cut(name, "[")
	if index, ok = strings.CutSuffix(index, "]"); ok && stem != "" {
		return stem, index, true
	}
	parts := strings.Split(name, ".")
	return parts[0], strings.Join(parts[1:], ","), len(parts) > 1 && parts[0] != "" && areWhole(parts[1:])
}

func areWhole(texts []string) bool {
	return !slices.ContainsFunc(texts, func(text string) bool {
		n, err := strconv.Atoi(text)
		return err != nil || n < 0 || strconv.Itoa(n) != text
	})
}

// splitIndices finds the dimensions. One label may hold commas, so commas part
// dimensions only if they part whole numbers, or labels that fill a grid.
func (a *Array) splitIndices() {
	split, numbered := Array{Indices: make([][]string, len(a.Indices))}, true
	distinct := map[string]bool{}
	for i, index := range a.Indices {
		fields := strings.Split(index[0], "][")
		if !areWhole(fields) {
			fields = splitRecord(index[0])
		}
		// A label never starts with a space, which is how "Salem, OR" stays one.
		if len(fields) < 2 || i > 0 && len(fields) != len(split.Indices[0]) || strings.HasPrefix(fields[1], " ") {
			return
		}
		split.Indices[i], numbered = fields, numbered && areWhole(fields)
		distinct[strings.Join(fields, "\x00")] = true
	}
	cells := 1.0
	for dimension := range split.Indices[0] {
		cells *= float64(len(split.positions(dimension)))
	}
	if len(distinct) == len(a.Indices) && (numbered || cells == float64(len(a.Indices))) {
		a.Indices = split.Indices
	}
}

// splitRecord reads text as one record of CSV. It gives nil if it is not one.
func splitRecord(text string) []string {
	if !strings.Contains(text, `"`) {
		return strings.Split(text, ",")
	}
	// A label's own line ends are not quoted here, and must not end the record.
	hide, show := strings.NewReplacer("\r", "\ufdd0", "\n", "\ufdd1"), strings.NewReplacer("\ufdd0", "\r", "\ufdd1", "\n")
	fields, err := csv.NewReader(strings.NewReader(hide.Replace(text))).Read()
	if err != nil {
		return nil
	}
	for i, field := range fields {
		fields[i] = show.Replace(field)
	}
	return fields
}

// positions numbers a dimension's labels from 1, in order of appearance. Whole
// numbers go by size, since some programs sort columns so that 10 comes before 2.
func (a Array) positions(dimension int) map[string]int {
	var labels []string
	positions := map[string]int{}
	for _, index := range a.Indices {
		if label := index[dimension]; positions[label] == 0 {
			labels, positions[label] = append(labels, label), len(labels)+1
		}
	}
	if areWhole(labels) {
		slices.SortFunc(labels, func(x, y string) int { return cmp.Or(len(x)-len(y), strings.Compare(x, y)) })
		for i, label := range labels {
			positions[label] = i + 1
		}
	}
	return positions
}

// Stan spells names as Stan does: positions from 1, with commas between them.
func Stan(names []string, shapes Shapes) []string {
	spelt := slices.Clone(names)
	for _, a := range Arrays(names) {
		if a.Indices == nil {
			continue
		}
		position := a.positionOf(shapes[a.Name])
		for i, column := range a.Columns {
			spelt[column] = a.Name + "[" + strings.Join(position(i), ",") + "]"
		}
	}
	return spelt
}

// positionOf gives the function that finds the position of the array's i-th column.
func (a Array) positionOf(shape []int) func(i int) []string {
	if shape != nil {
		return func(i int) []string {
			position := make([]string, len(shape))
			for dimension, length := range slices.Backward(shape) {
				position[dimension], i = strconv.Itoa(i%length+1), i/length
			}
			return position
		}
	}
	positions := make([]map[string]int, len(a.Indices[0]))
	for dimension := range positions {
		positions[dimension] = a.positions(dimension)
	}
	return func(i int) []string {
		position := make([]string, len(positions))
		for dimension, label := range a.Indices[i] {
			position[dimension] = strconv.Itoa(positions[dimension][label])
		}
		return position
	}
}

// Renumbered finds a column whose index is a whole number, and whose position
// under Stan is not that number, or the next in an array that counts from 0.
// It gives -1 if there is none.
// From names alone, such an array may have labels or may be part of a longer one.
func Renumbered(names []string) int {
	for _, a := range Arrays(names) {
		if a.Indices == nil {
			continue
		}
		offset := 0
		if slices.Contains(slices.Concat(a.Indices...), "0") {
			offset = 1
		}
		for dimension := range a.Indices[0] {
			positions := a.positions(dimension)
			for i, index := range a.Indices {
				if label := index[dimension]; areWhole([]string{label}) && label != strconv.Itoa(positions[label]-offset) {
					return a.Columns[i]
				}
			}
		}
	}
	return -1
}

package columns

import (
	"slices"
	"strings"
)

// A Spelling is a way to name the elements of arrays. Its value is its name on the command line.
type Spelling string

// The values of a Spelling.
const (
	AsWritten Spelling = "slicer"
	AsStan    Spelling = "stan"
)

// Spellings lists them all.
func Spellings() []Spelling { return []Spelling{AsWritten, AsStan} }

// Options say which columns are shown, and under what names. The zero value shows all as they are.
type Options struct {
	Vars  []string // each a list, with commas, of variables or their elements
	Names Spelling
}

// A View is a choice of columns.
type View struct {
	All     []string // the name of every column
	Indices []int    // the positions of those chosen, in the order asked for
	Names   []string // of those chosen
}

// An UnknownError is a name that matches no column.
type UnknownError struct {
	Name  string
	Known []string // the variables, or the elements of the one that Name starts with
}

func (e *UnknownError) Error() string { return "there is no variable " + e.Name }

// Apply chooses among the columns. shapes may be nil. An element is looked for
// under the name that it will be written with, and then under its own.
func (o Options) Apply(names []string, shapes Shapes) (View, error) {
	view := View{All: names}
	if o.Names == AsStan {
		view.All = Stan(names, shapes)
	}
	if o.Vars == nil {
		view.Names, view.Indices = view.All, make([]int, len(names))
		for i := range names {
			view.Indices[i] = i
		}
		return view, nil
	}
	arrays := Arrays(names)
	known := index(arrays, view.All, names)
	chosen := make([]bool, len(names))
	for _, list := range o.Vars {
		for items := strings.Split(list, ","); len(items) > 0; {
			columns, used := known.longestMatch(items)
			if used == 0 {
				return View{}, unknown(items, arrays, view.All)
			}
			for _, column := range columns {
				if !chosen[column] {
					chosen[column] = true
					view.Indices, view.Names = append(view.Indices, column), append(view.Names, view.All[column])
				}
			}
			items = items[used:]
		}
	}
	return view, nil
}

// A lookup finds the columns that a name stands for.
type lookup struct {
	columns    map[string][]int
	mostCommas int
}

func index(arrays []Array, written, own []string) lookup {
	l := lookup{columns: map[string][]int{}}
	for _, a := range arrays {
		l.columns[a.Name] = append(l.columns[a.Name], a.Columns...)
	}
	for _, names := range [][]string{written, own} {
		for column, name := range names {
			if l.mostCommas = max(l.mostCommas, strings.Count(name, ",")); l.columns[name] == nil {
				l.columns[name] = []int{column}
			}
		}
	}
	return l
}

// longestMatch rejoins the most items that make a name, since a label may hold commas and any brackets.
func (l lookup) longestMatch(items []string) (columns []int, used int) {
	for used = min(len(items), l.mostCommas+1); used > 0; used-- {
		if columns = l.columns[strings.TrimSpace(strings.Join(items[:used], ","))]; columns != nil {
			break
		}
	}
	return columns, used
}

func unknown(items []string, arrays []Array, names []string) error {
	last := 0
	if strings.Contains(items[0], "[") {
		last = max(0, slices.IndexFunc(items, func(item string) bool { return strings.Contains(item, "]") }))
	}
	e := &UnknownError{Name: strings.TrimSpace(strings.Join(items[:last+1], ","))}
	for _, a := range arrays {
		if a.Indices != nil && strings.HasPrefix(e.Name, a.Name+"[") {
			e.Known = Pick(names, a.Columns)
			break
		}
		e.Known = append(e.Known, a.Name)
	}
	return e
}

// Pick copies the values at these positions.
func Pick[T any](values []T, positions []int) []T {
	picked := make([]T, len(positions))
	for i, position := range positions {
		picked[i] = values[position]
	}
	return picked
}

package target

import (
	"maps"
	"math"
	"slices"

	"slicer/internal/dataset"
	"slicer/internal/formula"
)

// scope is the data that formulas see: the constants of --set, then the files.
type scope struct {
	files     *dataset.Scope
	hasFiles  bool
	constants map[string]formula.Value
	// owners says what introduced each of the user's own names. Such a name never
	// matches a column loosely: a parameter n leaves the column N alone.
	owners map[string]owner
	read   map[string]bool // which of those some formula has read
	lets   map[string]span // a length may use those that need only data
}

type owner string

const (
	ownedBySet    owner = "a constant"
	ownedByParam  owner = "a parameter"
	ownedByDerive owner = "a derived value"
	ownedByLet    owner = "named by a let"
)

func newScope(tables []*dataset.Table) *scope {
	return &scope{
		files: dataset.NewScope(tables), hasFiles: len(tables) > 0,
		constants: map[string]formula.Value{}, owners: map[string]owner{}, read: map[string]bool{}, lets: map[string]span{},
	}
}

// data is nil when the user gave none, which lets a formula have free names that look alike.
func (s *scope) data() formula.Data {
	if !s.hasFiles && len(s.constants) == 0 {
		return nil
	}
	return s
}

// claim introduces a name.
func (s *scope) claim(ref reference, as owner) error {
	if earlier, taken := s.owners[ref.name]; taken && earlier == as {
		return ref.at.errorf("%s is already %s; give it once", ref.name, as)
	} else if taken {
		return ref.at.errorf("%s is already %s, so it cannot be %s too; rename one", ref.name, earlier, as)
	}
	if columns, exact := s.files.Match(ref.name); exact {
		return ref.at.errorf("%s is already in the data (%s), so it cannot be %s too; rename one", ref.name, columns[0].File(), as)
	}
	s.owners[ref.name] = as
	return nil
}

// Lookup implements formula.Data.
func (s *scope) Lookup(name string) (formula.Value, bool, error) {
	if _, owned := s.owners[name]; owned {
		value, ok := s.constants[name]
		s.read[name] = true
		return value, ok, nil
	}
	v, found, err := s.files.Lookup(name)
	return formula.Value{Shape: v.Shape, Data: v.Values}, found, err
}

// Names implements formula.Data.
func (s *scope) Names() []string {
	return append(slices.Sorted(maps.Keys(s.constants)), s.files.Names()...)
}

// Locate implements formula.Data.
func (s *scope) Locate(name string, index int) string {
	value, isSet := s.constants[name]
	if !isSet {
		return s.files.Locate(name, index)
	}
	return "--set " + elementName(name, value.Shape, formula.Axes{}, index)
}

// GroupCount implements formula.Columns.
func (s *scope) GroupCount(name string) int {
	if _, owned := s.owners[name]; owned {
		return 0
	}
	return s.files.GroupCount(name)
}

// How likely one side of a comparison is to be the name being declared.
const (
	notAName = iota
	knownName
	builtinName
	looselyKnownName
	unknownName
)

func (s *scope) novelty(side span) int {
	ref, ok := parseReference(side)
	if !ok {
		return notAName
	}
	columns, exact := s.files.Match(ref.name)
	_, owned := s.owners[ref.name]
	switch {
	case exact || owned || ref.name == "inf" || ref.name == "Inf" || ref.name == "Infinity":
		return knownName
	case ref.name == "pi" || ref.name == "e":
		return builtinName
	case len(columns) > 0:
		return looselyKnownName
	}
	return unknownName
}

// constant evaluates an expression that may read data but no parameter.
func (s *scope) constant(expression span, what string) (formula.Value, error) {
	if len(s.lets) == 0 {
		return s.evaluate(expression, what)
	}
	// The lets become constants only in a copy, since the model's formulas compute them for themselves.
	inner := *s
	inner.constants, inner.lets = maps.Clone(s.constants), maps.Clone(s.lets)
	return inner.evaluate(expression, what)
}

// evaluate turns each let that the expression needs into a constant.
func (s *scope) evaluate(expression span, what string) (formula.Value, error) {
	if expression.text() == "" {
		return formula.Value{}, expression.errorf("expected %s here", what)
	}
	if len(s.owners) > len(s.constants) {
		names, _ := formula.FreeNames(expression.source()) // evaluation reports a syntax error
		for _, name := range names {
			as, owned := s.owners[name]
			if _, ready := s.constants[name]; !owned || ready {
				continue
			}
			if let, found := s.lets[name]; found {
				delete(s.lets, name) // which ends a circle
				value, err := s.evaluate(let, what)
				if err != nil {
					return value, err
				}
				s.constants[name] = value
				continue
			}
			if as == ownedBySet {
				return formula.Value{}, expression.errorf("%s has no value yet; set it earlier", name)
			}
			return formula.Value{}, expression.errorf("%s must be made of numbers and data, but %s is %s", what, name, as)
		}
	}
	value, err := expression.constant(s.data())
	if err == nil && slices.ContainsFunc(value.Data, math.IsNaN) {
		err = expression.errorf("%s must be a number, but this comes to NaN", what)
	}
	return value, err
}

// scalar also takes a vector of one element, which is how R's jsonlite writes a number.
func (s *scope) scalar(expression span, what string) (float64, error) {
	value, err := s.constant(expression, what)
	if err != nil {
		return 0, err
	}
	if len(value.Data) != 1 {
		return 0, expression.errorf("%s must be one number, but this has %d; reduce it with len, min or max", what, len(value.Data))
	}
	return value.Data[0], nil
}

// unused lists the files and constants that no formula has read.
func (s *scope) unused() []string {
	unused := s.files.UnusedFiles()
	for _, name := range slices.Sorted(maps.Keys(s.constants)) {
		if !s.read[name] {
			unused = append(unused, "--set "+name)
		}
	}
	return unused
}

// dropMissing drops the rows that lack a value under any name that the sources read.
func (s *scope) dropMissing(sources []formula.Source, functions []formula.Function) error {
	used, err := s.dataNames(sources, functions)
	if err != nil {
		return err
	}
	return s.files.DropMissing(used)
}

// dataNames lists, in order, the names in the sources that the user has not introduced.
func (s *scope) dataNames(sources []formula.Source, functions []formula.Function) (used []string, err error) {
	bodies := make([]formula.Function, len(sources))
	for i, source := range sources {
		bodies[i].Body = source
	}
	for _, f := range append(bodies, functions...) {
		if f.Body.Text == "" {
			continue
		}
		names, err := formula.FreeNames(f.Body, f.Args...)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			if _, owned := s.owners[name]; !owned {
				used = append(used, name)
			}
		}
	}
	return used, nil
}

package target

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"slicer/internal/formula"
)

func parseInits(values []string) ([]assignment, error) {
	var inits []assignment
	for _, s := range flagSpans("--init", values) {
		a, err := parseAssignment(s, "x=1.5")
		if err != nil {
			return nil, err
		}
		inits = append(inits, a)
	}
	return inits, nil
}

// applyInits sets starting values. A later one overrides an earlier, so that
// theta=0 may be followed by theta[2]=5.
func (t *Target) applyInits(inits []assignment, params []formula.Param, names *scope) error {
	if len(inits) == 0 {
		return nil
	}
	elements := t.elements(params)
	for _, a := range inits {
		chosen, err := chosenBy(a.reference, elements, params, names)
		if err != nil {
			return err
		}
		value, err := names.constant(a.value, "a starting value")
		if err != nil {
			return err
		}
		if count := len(value.Data); count != 1 && count != len(chosen) {
			if len(chosen) == 1 {
				return a.value.errorf("%s takes one value, not %d", a.at.text(), count)
			}
			return a.value.errorf("%s takes %d values, or one for all, not %d", a.at.text(), len(chosen), count)
		}
		for i := range chosen {
			c := &chosen[i]
			c.Init, c.HasInit = value.Data[i%len(value.Data)], true
			if fault := c.initFault(); fault != "" {
				return a.value.errorf("%s cannot start at %v: %s", c.Name, c.Init, fault)
			}
		}
	}
	return t.startAt(elements, inits)
}

// startAt turns the starts of the declared values into those of the coordinates.
func (t *Target) startAt(elements []Coordinate, inits []assignment) error {
	x := make([]float64, len(elements))
	for i, element := range elements {
		if x[i] = element.Init; !element.HasInit {
			x[i] = math.NaN()
		}
	}
	blame := func(param string) span {
		return inits[slices.IndexFunc(inits, func(a assignment) bool { return a.name == param })].value
	}
	if t.program != nil {
		var fault *formula.StartError
		if x, fault = t.program.Unconstrain(x); fault != nil {
			return blame(fault.Param).errorf("%v", fault)
		}
	}
	for i, start := range x {
		if c := &t.coordinates[i]; !math.IsNaN(start) {
			c.Init, c.HasInit = start, true
			if fault := c.initFault(); fault != "" {
				return blame(c.Param).errorf("%s cannot start at %v: %s", c.Name, c.Init, fault)
			}
		}
	}
	return nil
}

// chosenBy returns the elements that theta, theta[2], M[0][1] or a[north] stands for.
func chosenBy(ref reference, elements []Coordinate, params []formula.Param, names *scope) ([]Coordinate, error) {
	at := slices.IndexFunc(params, func(p formula.Param) bool { return p.Name == ref.name })
	if at < 0 {
		return nil, ref.at.errorf("%s is not a parameter; the model has %s", ref.name, listNames(params))
	}
	shape := params[at].Shape
	if len(ref.subscripts) > len(shape) {
		return nil, ref.subscripts[len(shape)].errorf("%s has no such index", ref.name)
	}
	first := slices.IndexFunc(elements, func(c Coordinate) bool { return c.Param == ref.name })
	for i, subscript := range ref.subscripts {
		if levels := params[at].Labels[i]; levels != nil {
			label := subscript.text()
			if text, length := formula.Quoted(label); length == len(label) {
				label = text
			}
			index, known := levels.Find(label)
			if !known {
				return nil, subscript.errorf("%s", levels.Unknown(label))
			}
			first += index * sizeOf(shape[i+1:])
			continue
		}
		index, err := names.scalar(subscript, "an index")
		if err != nil {
			return nil, err
		}
		if index != math.Floor(index) || index < 0 || index >= float64(shape[i]) {
			return nil, subscript.errorf("%s has no index %v: its indices run from 0 to %d", ref.name, index, shape[i]-1)
		}
		first += int(index) * sizeOf(shape[i+1:])
	}
	return elements[first : first+sizeOf(shape[len(ref.subscripts):])], nil
}

func listNames(params []formula.Param) string {
	const most = 8
	var names []string
	for _, p := range params[:min(len(params), most)] {
		names = append(names, p.Name)
	}
	if len(params) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

// initFault says why the coordinate cannot start at Init, or is "".
func (c Coordinate) initFault() string {
	t := newTransform(c)
	switch x := c.Init; {
	case math.IsInf(x, 0):
		return "a start must be finite"
	case c.Integer && x != math.Floor(x):
		return "it is an integer parameter"
	case x < c.Lower:
		return fmt.Sprintf("that is below its lower bound, %v", c.Lower)
	case x > c.Upper:
		return fmt.Sprintf("that is above its upper bound, %v", c.Upper)
	case c.Integer && !t.contains(x):
		return fmt.Sprintf("an integer parameter stays within ±%d", maxInteger)
	case !t.contains(c.Natural(c.Unconstrained(x))):
		return "that is on its bound; start a little inside"
	}
	return ""
}

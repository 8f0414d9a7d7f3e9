// Package target turns what the user asked to sample (a formula, a model file
// or an external program, with its parameters and data) into a density on an
// unconstrained scale.
package target

import (
	"context"
	"io"
	"time"

	"slicer/internal/dataset"
	"slicer/internal/formula"
	"slicer/internal/target/external"
)

// Limits on a model, well above real use.
const (
	MaxCoordinates = 100_000 // scalar elements of all parameters
	MaxColumns     = 200_000 // those and the derived values
	MaxModelBytes  = 4 << 20
)

// Spec is the flags as typed. Exactly one of PDF, LogPDF, ModelFile and Exec is set.
type Spec struct {
	PDF, LogPDF, ModelFile, Exec            string
	Params, Derives, DataFiles, Sets, Inits []string
	DropMissing                             bool
	Prior                                   bool // leave out the observed statements
	Reading                                 dataset.Options
	// ExecTimeout is the longest wait for one answer of the external program.
	// At 0 it adapts to the program's pace; external.NoTimeout waits for ever.
	ExecTimeout time.Duration

	Stdin  io.Reader         // the file "-"
	Stderr io.Writer         // the external program's; may be nil
	Note   func(text string) // hears, from any goroutine, a remark that cannot wait; may be nil
}

// Levels lists the labels of a text column by their group index.
type Levels = dataset.Levels

// Target is a checked and compiled model. It is immutable, and shared by all chains.
type Target struct {
	shapes           map[string][]int
	coordinates      []Coordinate
	transforms       []transform
	columns          []string
	parameterColumns int
	coordinateNames  []string
	program          *formula.Program  // nil for an external program with no derived values
	command          *external.Command // nil for a formula
	isLog            bool
	notes            []string
	levels           []Levels
	declared         declared
}

// Coordinates lists what the sampler moves, in the order of z: the scalar elements
// of the parameters, or for a constrained one its free coordinates.
func (t *Target) Coordinates() []Coordinate { return t.coordinates }

// Columns names the values of a row: the parameters, then the derived values.
func (t *Target) Columns() []string { return t.columns }

// Shapes gives the dimensions of each parameter and derived value, by name.
func (t *Target) Shapes() map[string][]int { return t.shapes }

// IsLog reports whether the user gave a log density.
func (t *Target) IsLog() bool { return t.isLog }

// External reports whether the density comes from the user's own program.
func (t *Target) External() bool { return t.command != nil }

// Notes are harmless remarks on how the input was read.
func (t *Target) Notes() []string { return t.notes }

// Levels describes the text columns that the model uses.
func (t *Target) Levels() []Levels { return t.levels }

// Numbers are the formula's own literals and scalar constants: places to look for a start.
func (t *Target) Numbers() []float64 {
	if t.External() {
		return nil
	}
	return t.program.Numbers()
}

// PriorOnly lists the coordinates that no observed statement depends on. It is empty for a model with no statements.
func (t *Target) PriorOnly() []int {
	if t.External() {
		return nil
	}
	return t.program.PriorOnly()
}

// A DataError blames the data for a target that cannot be sampled.
type DataError struct{ error }

// Suspect gives a DataError to report if the density is positive nowhere, or nil.
func (t *Target) Suspect() error {
	if t.External() || t.program.Suspect() == nil {
		return nil
	}
	return DataError{t.program.Suspect()}
}

// externalWork stands for the unknown cost of an external program, in rough ns.
// It only has to be far above the sampler's own, as even a trip through a pipe is.
const externalWork = 100_000

// Work estimates one LogDensity in rough nanoseconds, the same on every CPU.
func (t *Target) Work() float64 {
	if t.External() {
		return externalWork
	}
	return t.program.Work() + transformWork(t.transforms)
}

// CoordinateWork estimates one Probe of coordinate i, as Work does.
func (t *Target) CoordinateWork(i int) float64 {
	if t.External() {
		return externalWork
	}
	return t.program.CoordinateWork(i)
}

// Open returns a density for one chain, starting the external program if there
// is one. Cancelling ctx ends that program and any wait for it.
func (t *Target) Open(ctx context.Context) (Density, error) {
	s := newScale(t)
	switch {
	case t.External():
	case s.isIdentity && len(t.transforms) == 1 && s.constrainer == nil:
		return loneDensity{newFormulaDensity(s, t.program)}, nil
	default:
		return newFormulaDensity(s, t.program), nil
	}
	child, err := t.command.Start(ctx)
	if err != nil {
		return nil, err
	}
	return &externalDensity{scale: s, child: child, base: make([]float64, len(t.transforms)), declared: make([]float64, t.parameterColumns)}, nil
}

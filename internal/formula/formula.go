// Package formula compiles the text of a density into a fast program.
//
// Text is parsed (syntax), checked and lowered to a graph (here), turned into
// a log density and rewritten for speed (optimize), and planned (machine).
package formula

import (
	"math"
	"slices"
	"sync"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/machine"
	"slicer/internal/formula/optimize"
	"slicer/internal/formula/structure"
	"slicer/internal/formula/syntax"
)

// Limits on a model. Reading data raises MaxVector to the size of that data,
// and MaxElements in proportion to it.
const (
	MaxLength     = syntax.MaxLength  // characters in one formula
	MaxNesting    = syntax.MaxNesting // brackets inside brackets
	MaxVector     = 10_000_000        // elements in one vector or matrix
	MaxFactorSide = 2_000             // rows of a matrix that is factorised
	MaxOperations = graph.MaxNodes    // with the loops that are written out
	MaxElements   = graph.MaxElements // in all constants, and again in all vectors of one evaluation
	maxWork       = 1e10              // estimated nanoseconds of one evaluation
)

// Source is the text of a formula, and where it starts in File. File is "" for a flag.
type Source struct {
	Text, File   string
	Line, Column int
}

// Value is a scalar, whose Shape is nil, or an array of up to three dimensions.
// Data is row-major, and is never copied or changed.
type Value struct {
	Shape []int
	Data  []float64
}

// Data supplies the constants that formulas name.
type Data interface {
	// Lookup fails for a name that is ambiguous, or a column that has a missing cell.
	Lookup(name string) (Value, bool, error)
	// Names lists the names as they are spelt, for suggestions.
	Names() []string
	// Locate says where one element came from, as in "kids.csv, row 12".
	Locate(name string, index int) string
}

// Param is a parameter. A bound that is absent is infinite.
// A real parameter must be evaluated strictly inside its bounds.
type Param struct {
	Name         string
	Shape        []int
	Lower, Upper float64
	Strict       [2]bool // whether Lower and Upper were typed with < or >, which matters if a prior makes it an integer
	Integer      bool
	Declared     Source
	InModel      bool // Declared is a statement of the model, and not a --param
	Implied      bool // it has no declaration, and Declared is the formula that brings it in
	HasPrior     bool // it is on the left of a statement

	// Groups lists the columns that a declaration gives for each axis, in place of a length.
	// Infer turns them into Labels and Shape.
	Groups [2][]string
	Labels Axes

	Constraint           Constraint
	LowerFrom, UpperFrom *Bound // these hold as well as Lower and Upper
}

// Derived is a named value that later formulas may use, and that is written with the draws.
type Derived struct {
	Name    string
	Formula Source
}

// Model is all that Compile needs. With no declared Params, each free name of the
// density is a real scalar. With no Density and no Statements there are only derived
// values. Data may be nil.
type Model struct {
	Params     []Param
	Derived    []Derived
	Lets       []Derived // like Derived, but not written out
	Functions  []Function
	Statements []Source // each with a ~; the Params must then come from Infer
	PriorOnly  bool     // leave out the observed statements
	Density    Source
	IsLog      bool
	File       string // the model file, if any
	Data       Data

	// DeclaredValues makes a point hold the parameters as a row of draws does, not their
	// free coordinates. The density then has no Jacobian.
	DeclaredValues bool

	drawn []string // as in Request
}

func (m Model) declaresNothing() bool {
	return !slices.ContainsFunc(m.Params, func(p Param) bool { return !p.Implied })
}

// Output describes one derived value.
type Output struct {
	Name   string
	Shape  []int
	Labels Axes
}

// Machine evaluates a Program.
type Machine = machine.Machine

// Program is a compiled model. It is immutable, and may be shared by chains.
type Program struct {
	params           []Param
	outputs          []Output
	numbers          []float64
	suspect          error
	mayFail          bool
	notes            []string
	priorOnly        []int
	density, derived *machine.Plan
	constraints      *constraints // nil if there are none

	typed, optimised *graph.Node // the log density before and after rewriting
	places           []place     // of the typed nodes, by ID
	limited          bool        // whether optimised gives NaN at huge shapes, for careful to answer
	dimension        int

	// What few runs need is compiled on first use, under the lock.
	lock        sync.Mutex
	builder     *graph.Builder
	careful     *graph.Node
	carefulPlan *machine.Plan
	structure   *structure.Structure
	gradients   [gradientForms]*machine.GradientPlan
	logs        *optimize.Logs
}

// Params lists the parameters in the order in which a point holds their Blocks.
func (p *Program) Params() []Param { return p.params }

// Outputs lists the derived values in the order in which Derive writes them.
func (p *Program) Outputs() []Output { return p.outputs }

// Notes are harmless remarks on how the model was read.
func (p *Program) Notes() []string { return p.notes }

// PriorOnly lists the coordinates that no observed statement depends on, nor a final logpdf:.
func (p *Program) PriorOnly() []int { return p.priorOnly }

// Numbers lists the finite literals and scalar constants of the formulas, each once.
func (p *Program) Numbers() []float64 { return p.numbers }

// Suspect names infinite data that the formula uses, to blame if the density is positive nowhere. It is usually nil.
func (p *Program) Suspect() error { return p.suspect }

// Work estimates the nanoseconds of one Eval. It does not depend on the CPU.
func (p *Program) Work() float64 { return callWork + p.density.Work() }

// CoordinateWork estimates the nanoseconds of one Probe of coordinate i.
func (p *Program) CoordinateWork(i int) float64 { return callWork + p.density.CoordinateWork(i) }

// callWork is the nanoseconds of an evaluation that computes nothing.
const callWork = 2

// NewMachine returns a machine for one goroutine.
func (p *Program) NewMachine() *Machine {
	if !p.limited {
		return machine.New(p.density, p.derived, nil)
	}
	var careful *Machine
	return machine.New(p.density, p.derived, func(x []float64) float64 {
		if careful == nil {
			_, plan := p.carefulForm()
			careful = machine.New(plan, machine.NewPlan(p.dimension), nil)
		}
		return careful.Eval(x)
	})
}

// carefulForm returns the log density in the form that holds at huge shapes too.
func (p *Program) carefulForm() (*graph.Node, *machine.Plan) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.careful == nil {
		p.careful = optimize.Careful(p.builder, p.typed)
		p.carefulPlan = machine.NewPlan(p.dimension, p.careful)
	}
	return p.careful, p.carefulPlan
}

// Structure says which coordinates interact. It is worked out on first use.
func (p *Program) Structure() *structure.Structure {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.structure == nil {
		p.structure = structure.Of(p.typed, p.dimension)
	}
	return p.structure
}

// Normalize returns text with people's Unicode (µ, ≤, −, ∞, ...) in plain spelling.
func Normalize(text string) string { return syntax.Normalize(text) }

// FreeNames lists the names that a formula reads, in order of first
// appearance. Constants such as pi are among them, since data may hide them.
func FreeNames(src Source, bound ...string) (names []string, err error) {
	err = attempt(func() {
		seen := map[string]bool{}
		walkFree(parse(src), func(n *syntax.Node) {
			if n.Kind == syntax.Name && !seen[n.Text] {
				seen[n.Text], names = true, append(names, n.Text)
			}
		}, bound...)
	})
	return names, err
}

// AsName returns the name that a text is, without its backticks, if it is nothing more.
func AsName(text string) (string, bool) {
	tree, err := syntax.Parse(text)
	if err != nil || tree.Kind != syntax.Name {
		return "", false
	}
	return tree.Text, true
}

// Constant computes a formula that reads only data, which may be nil.
func Constant(src Source, data Data) (result Value, err error) {
	err = attempt(func() {
		l := newLowerer(Model{Data: data})
		l.src, l.constantOnly = src, true
		tree := parse(src)
		l.resolveAll(tree)
		v := l.lower(tree)
		result = Value{Shape: v.shape, Data: v.node.Data}
	})
	return result, err
}

// Compile checks a model and compiles it. Every error is a fault in the model or its data.
func Compile(m Model) (program *Program, err error) {
	err = attempt(func() {
		l := newLowerer(m)
		density, derived := l.lowerModel()
		program = l.assemble(density, derived)
	})
	return program, err
}

// assemble plans the graphs, if they are within the limits.
func (l *lowerer) assemble(density *graph.Node, derived []*graph.Node) *Program {
	p := &Program{params: l.params, derived: machine.NewPlan(l.dimension, derived...), typed: density, places: l.places, logs: l.logs()}
	p.builder, p.dimension = l.b, l.dimension
	p.optimised, p.limited = optimize.Rewrite(l.b, density)
	// Rewriting may store vectors that the formula as typed would stream.
	if p.density = machine.NewPlan(l.dimension, p.optimised); p.density.Elements() > l.b.ElementLimit() {
		p.optimised, p.density = density, machine.NewPlan(l.dimension, density)
	}
	if max(p.density.Elements(), p.derived.Elements()) > l.b.ElementLimit() {
		l.failTooLarge(0)
	}
	if max(p.density.Work(), p.derived.Work()) > maxWork {
		l.fail(0, "one evaluation would take more than %g seconds; use shorter vectors, smaller matrices or fewer terms", maxWork/1e9)
	}
	l.checkChances(p)
	p.density.PlanRows(l.b.ElementLimit())
	p.outputs, p.notes, p.priorOnly = l.outputs, l.notes, l.priorOnly
	p.suspect, p.constraints, p.mayFail = l.suspect, l.planConstraints(), l.mayFail
	p.numbers = slices.DeleteFunc(l.numbers, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
	return p
}

// Size is the number of an output's elements.
func (o Output) Size() int { return elements(o.Shape) }

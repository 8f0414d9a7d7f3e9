package kernel

import "slices"

// A Kernel is a transition that leaves the target invariant once tuning is off.
type Kernel interface {
	// Step makes one update, or one sweep of them.
	Step()
	// Usage says what a step does, for the report.
	Usage() Usage
	// Directions lists the w(u) that the kernel tunes.
	Directions() []Direction
}

// A Priced kernel can compete for a share of the work. Work is a static
// estimate of nanoseconds, which replaces the clock so that a seed fixes every choice.
type Priced interface {
	Kernel
	// Evals guesses the evaluations of a step, until they have been counted.
	Evals() float64
	// Work prices a step that makes so many evaluations.
	Work(evals float64) float64
}

// Usage is a number of updates of one kind.
type Usage struct {
	Name    string
	Updates float64
}

// A Name identifies a row of the table.
type Name string

// The kernels that a method or the adaptation asks for by name.
const (
	Arc         Name = "arc"
	Elliptical  Name = "elliptical"
	Whitened    Name = "whitened"
	Coordinate  Name = "coordinate"
	Grouped     Name = "group"
	Integer     Name = "integer"
	HitAndRun   Name = "hit-and-run"
	Quantile    Name = "quantile"
	Hamiltonian Name = "hamiltonian"
	Collapsed   Name = "collapsed"
	Focused     Name = "focused"
	NUTS        Name = "nuts"
)

// A Row says how to make a kernel, and when it runs.
type Row struct {
	Name Name
	// New gives nil if the setup has nothing for the kernel to do.
	New func(*Setup) Kernel
	// Auto is whether the default method uses the kernel.
	Auto bool
	// Trial, if positive, makes the kernel compete for work; it must be Priced.
	// It is the kernel's weight under a new fit, before anything is measured.
	Trial float64
	// After names the kernel whose every step this one follows. A kernel that
	// neither competes nor follows steps once in every round.
	After Name
}

// Table lists every kernel, in the order in which a round runs them. The tests
// of invariance take their cases from it.
var Table = []Row{
	{Name: Arc, New: newArc, Auto: true, Trial: 0.3},
	{Name: "radial", New: newRadial, Auto: true, After: Arc},
	{Name: Elliptical, New: newElliptical, Trial: 0.3},
	{Name: Whitened, New: newWhitened, Auto: true, Trial: 0.1},
	{Name: Coordinate, New: newCoordinate, Auto: true, Trial: 0.6},
	{Name: Grouped, New: newGroups, Auto: true, After: Coordinate},
	{Name: Hamiltonian, New: newHamiltonian, Auto: true, Trial: 0.3},
	{Name: NUTS, New: newNUTS, Auto: true, Trial: 0.6},
	{Name: Focused, New: newFocused, Auto: true, Trial: 0.1},
	{Name: Collapsed, New: newCollapsed, Auto: true, Trial: 0.6},
	{Name: Integer, New: newInteger, Auto: true},
	{Name: "pair", New: newPairs, Auto: true},
	{Name: Quantile, New: newQuantiles, Auto: true},
	{Name: "independence", New: newIndependence, Auto: true},
	{Name: HitAndRun, New: newHitAndRun},
}

// AutoRows lists the kernels of the default method.
func AutoRows() []Row {
	return slices.DeleteFunc(slices.Clone(Table), func(r Row) bool { return !r.Auto })
}

// Rows lists the named kernels, in the order of the table.
func Rows(names ...Name) []Row {
	return slices.DeleteFunc(slices.Clone(Table), func(r Row) bool { return !slices.Contains(names, r.Name) })
}

// Prices estimates the work of evaluations. A *target.Target is one.
type Prices interface {
	Work() float64
	GradientWork() float64
	CoordinateWork(i int) float64
}

// A Setup is all that kernels are made from. Warm-up fills in more of it as it learns.
type Setup struct {
	State  *State
	Lines  *Lines
	Prices Prices
	Names  []string // of the coordinates

	// Reals are the coordinates that move as real numbers. Integers move by
	// themselves; the paper's methods have none, and treat them as reals to be floored.
	Reals, Integers []int
	// FirstWidths holds a width for each coordinate, to start tuning from.
	// LineWidth is the same for other lines; 0 leaves it to the kernel.
	FirstWidths []float64
	LineWidth   float64

	Transport *Transport // nil unless a map is fitted
	// UseGradients says that the density has a gradient, and that the map is fitted to suit it.
	UseGradients bool
	// Alone says that one kernel will have to move the reals by itself after warm-up.
	Alone bool

	// Focus lists the coordinates that are to get more updates along their axes than the rest. It may only grow.
	Focus      []int
	Collapse   *Collapse
	Groups     []Group
	Profiles   []Profile
	Components []Component

	fixedSteps bool // the integrators have stopped tuning
}

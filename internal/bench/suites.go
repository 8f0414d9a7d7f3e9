// Package bench reruns the paper's experiments with the real kernels and tuners,
// tests the paper's claims on the results, and measures a user's own target.
package bench

import (
	"math"
	"slices"
	"strconv"

	"slicer/internal/cost"
	"slicer/internal/sampler"
	"slicer/internal/tuning"
)

// A Suite is one of the paper's experiments.
type Suite string

const (
	Laziness     Suite = "laziness"
	Unimodal     Suite = "unimodal"
	Convergence  Suite = "convergence"
	Multivariate Suite = "multivariate"
	Multimodal   Suite = "multimodal"
	Tails        Suite = "tails"
)

// SuiteSeed is the default seed of the suites. With a random one, noise alone would fail a comparison with a baseline.
const SuiteSeed = 1

// Suites lists every suite, in the paper's order.
func Suites() []Suite {
	return []Suite{Laziness, Unimodal, Convergence, Multivariate, Multimodal, Tails}
}

// A Cell is one chain of an experiment. Baseline files name cells, so a released
// cell is never renamed, resized or removed; see edition for adding one.
type Cell struct {
	Suite  Suite
	Target string
	Method sampler.Method
	Tune   tuning.Rule
	Width  float64 // the first width; without tuning, the only one

	Family Family // with Alpha, the target of a cell of the tails suite
	Alpha  float64

	Iterations int
	Budget     int64 // of evaluations; 0 is none
	start      func(*sampler.Rand) position
}

// edition numbers the additions to the grid. A baseline that holds no row of an
// edition predates it, so those rows are not missing from it. Cells added from
// now on take the next number.
func (c Cell) edition() int {
	if c.Tune == tuning.Calibrated {
		return 2
	}
	return 1
}

// checkpoints are the iterations at which the cell gives a row.
func (c Cell) checkpoints() []int {
	var iterations []int
	for n := 1; c.Suite == Convergence && n < c.Iterations; n *= 2 {
		iterations = append(iterations, n)
	}
	return append(iterations, c.Iterations)
}

// Oracle is the least possible cost of the cell's method, or NaN if none is known.
func (c Cell) Oracle() float64 {
	scheme, known := cost.ParseScheme(c.Method.String())
	if !known {
		return math.NaN()
	}
	_, at := cost.Optimum(scheme)
	return at.Total()
}

// sizes are the dimensions of the grid.
type sizes struct {
	ratios, firstWidths, traceWidths, alphas []float64

	iterations, trace, product, tails int
	budget                            int64
}

func paperSizes() sizes {
	widths := LogGrid(1e-3, 1e3, 13)
	return sizes{
		ratios: LogGrid(1e-3, 1e3, 49), firstWidths: widths, traceWidths: widths,
		alphas:     []float64{0.1, 0.2, 0.5, 1, 2, 5, 10},
		iterations: 100_000, trace: 100_000, product: 100_000, tails: 1_000_000,
		budget: 20_000_000,
	}
}

func quickSizes() sizes {
	return sizes{
		ratios: LogGrid(1e-3, 1e3, 13), firstWidths: LogGrid(1e-3, 1e3, 3), traceWidths: LogGrid(1e-3, 1e3, 7),
		alphas:     []float64{0.1, 1, 10},
		iterations: 100_000, trace: 1024, product: 20_000, tails: 200_000,
		budget: 1_000_000,
	}
}

// LogGrid gives points from first to last, evenly spaced in their logarithm. The
// inner ones are rounded to 12 digits, so that 0.1 is not 0.10000000000000002.
func LogGrid(first, last float64, points int) []float64 {
	grid := make([]float64, points)
	from, to := math.Log10(first), math.Log10(last)
	for i := range grid {
		exact := math.Pow(10, from+(to-from)*float64(i)/float64(points-1))
		// Only a number within 1e-12 of the largest float fails to read back.
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(exact, 'e', 11, 64), 64)
		grid[i] = min(rounded, max(first, last))
	}
	grid[points-1], grid[0] = last, first
	return grid
}

// Plan lists the cells of the suites, at the paper's sizes or on a smaller grid.
func Plan(suites []Suite, quick bool) []Cell {
	size := paperSizes()
	if quick {
		size = quickSizes()
	}
	var cells []Cell
	for _, suite := range suites {
		cells = append(cells, suite.cells(size)...)
	}
	return cells
}

func tunedRules() []tuning.Rule {
	return []tuning.Rule{tuning.OneShot, tuning.Gradient, tuning.Calibrated}
}

func (s Suite) cells(size sizes) []Cell {
	g := grid{
		methods: []sampler.Method{sampler.StepOut, sampler.Lazy},
		rules:   slices.Insert(tunedRules(), 0, tuning.None),
		widths:  size.firstWidths,
		budget:  size.budget,
	}
	base := Cell{Suite: s, Iterations: size.iterations}
	switch s {
	case Laziness:
		g.methods = []sampler.Method{sampler.Neal, sampler.Cached, sampler.Lazy}
		g.rules, g.widths = []tuning.Rule{tuning.None}, size.ratios
		return g.cross(base, unitSlice())
	case Unimodal:
		return g.cross(base, unimodalDensities()...)
	case Convergence:
		g.rules, g.widths, base.Iterations = tunedRules(), size.traceWidths, size.trace
		return g.cross(base, unimodalDensities()...)
	case Multivariate:
		base.Iterations = size.product
		return g.cross(base, productDensities()...)
	case Multimodal:
		return g.cross(base, mixtureDensities()...)
	}
	g.methods, g.widths = []sampler.Method{sampler.Lazy}, []float64{1}
	g.rules, base.Iterations = slices.Insert(tunedRules(), 0, tuning.Constant), size.tails
	var cells []Cell
	for _, base.Family = range Families() {
		for _, base.Alpha = range size.alphas {
			cells = append(cells, g.cross(base, base.Family.density(base.Alpha))...)
		}
	}
	return cells
}

type grid struct {
	methods []sampler.Method
	rules   []tuning.Rule
	widths  []float64
	budget  int64
}

// cross varies base over the targets and the grid.
func (g grid) cross(base Cell, targets ...density) []Cell {
	var cells []Cell
	for _, target := range targets {
		base.Target, base.start = target.name, target.start
		for _, base.Method = range g.methods {
			for _, base.Tune = range g.rules {
				base.Budget = 0
				if base.Method == sampler.StepOut && base.Tune == tuning.None {
					base.Budget = g.budget
				}
				for _, base.Width = range g.widths {
					cells = append(cells, base)
				}
			}
		}
	}
	return cells
}

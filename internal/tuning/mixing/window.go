// Package mixing measures how fast a window of warm-up mixed, and shares work
// among kernels by what each contributed.
package mixing

import (
	"math"

	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const (
	// Enough to fit a shape to, and to see an effective size of several hundred.
	keptDraws = 4096
	keptJumps = 256
	// With many coordinates, fewer are kept, down to this number of values.
	keptValues = 1 << 22

	powerIterations = 8
)

// A log keeps evenly spaced rows, however many it is offered.
type log struct {
	width, capacity int
	stride, offered int
	values          []float64
}

func newLog(width, capacity int) log { return log{width: width, capacity: capacity, stride: 1} }

func (l *log) rows() int { return len(l.values) / l.width }

// due takes an offer, and reports whether to append that row.
func (l *log) due() bool {
	if l.rows() == l.capacity {
		for row := range l.capacity / 2 {
			copy(l.values[row*l.width:][:l.width], l.values[(2*row+1)*l.width:])
		}
		l.values, l.stride = l.values[:l.capacity/2*l.width], 2*l.stride
	}
	l.offered++
	return l.offered&(l.stride-1) == 0
}

func (l *log) reset() { l.values, l.stride, l.offered = l.values[:0], 1, 0 }

func (l *log) columns() [][]float64 {
	rows := l.rows()
	all, columns := make([]float64, len(l.values)), make([][]float64, l.width)
	for i := range columns {
		column := all[i*rows:][:rows:rows]
		for row := range column {
			column[row] = l.values[row*l.width+i]
		}
		columns[i] = column
	}
	return columns
}

// A Window records a stretch of warm-up: the state after each round, and the
// jumps that each kernel made. A state is a point and its log density.
type Window struct {
	draws log
	jumps []log
}

// NewWindow is for points of d coordinates, moved by some number of kernels.
func NewWindow(d, kernels int) *Window {
	capacity := func(wanted, width int) int { return max(min(wanted, keptValues/width), 64) &^ 1 }
	w := &Window{draws: newLog(d+1, capacity(keptDraws, d+1))}
	for range kernels {
		w.jumps = append(w.jumps, newLog(2*(d+1), capacity(keptJumps, 16*(d+1))))
	}
	return w
}

// Reset empties the window.
func (w *Window) Reset() {
	w.draws.reset()
	for k := range w.jumps {
		w.jumps[k].reset()
	}
}

// Round records the state at the end of a round.
func (w *Window) Round(z []float64, logp float64) {
	if w.draws.due() {
		w.draws.values = append(append(w.draws.values, z...), logp)
	}
}

// WantsJump reports whether to pass the states before and after a kernel's next step to Jump.
func (w *Window) WantsJump(kernel int) bool { return w.jumps[kernel].due() }

// Jump records one end of a jump.
func (w *Window) Jump(kernel int, z []float64, logp float64) {
	l := &w.jumps[kernel]
	l.values = append(append(l.values, z...), logp)
}

// A Measure is what a window showed.
type Measure struct {
	Draws [][]float64 // a column for each coordinate
	LogPs []float64
	// The most rounds that any coordinate takes to give an effective draw, of
	// its value and of its distance from its median; and which is the slowest.
	BulkTime, FoldTime float64
	Slowest            int
	// Gains[k][m] is the effective draws of monitor m that a step of kernel k
	// gives, if its autocorrelation falls geometrically.
	Gains [][]float64
}

// Measure sums up the window. Jumps count only on the given coordinates.
func (w *Window) Measure(moved []int) Measure {
	states := w.draws.columns()
	d := len(states) - 1
	m := Measure{Draws: states[:d], LogPs: states[d], Gains: make([][]float64, len(w.jumps))}
	ends := make([][][]float64, len(w.jumps))
	for k := range ends {
		ends[k] = w.jumps[k].columns()
	}
	scores := make([][]float64, len(states))
	for i, column := range states {
		median, sd := geometry.Spread(column)
		scores[i] = squash(make([]float64, len(column)), column, median, sd)
		for _, columns := range ends {
			squash(columns[i], columns[i], median, sd)
			squash(columns[d+1+i], columns[d+1+i], median, sd)
		}
	}

	slowest := 0.0
	scratch := make([]float64, len(states[0]))
	time := func() float64 {
		vec.AddScalar(scratch, scratch, -vec.Sum(scratch)/float64(len(scratch)))
		return float64(w.draws.stride*len(scratch)) / geometry.EffectiveSize(scratch)
	}
	for i, score := range scores[:d] {
		copy(scratch, score)
		bulk := time()
		vec.Abs(scratch, score)
		fold := time()
		m.BulkTime, m.FoldTime = max(m.BulkTime, bulk), max(m.FoldTime, fold)
		if max(bulk, fold/2) > slowest {
			slowest, m.Slowest = max(bulk, fold/2), i
		}
	}
	if len(moved) > 0 {
		m.addGains(scores, ends, moved)
	}
	return m
}

// squash standardises values and bounds them, as ranks would be.
func squash(dst, values []float64, median, sd float64) []float64 {
	const bound = 4
	if !(sd > 0) {
		clear(dst)
		return dst
	}
	for i, x := range values {
		x -= median
		dst[i] = x / (sd + math.Abs(x)/bound)
	}
	return dst
}

// addGains monitors each coordinate, and the leading principal component: a
// sweep can jiggle every coordinate while hardly moving along that.
func (m *Measure) addGains(scores [][]float64, ends [][][]float64, moved []int) {
	pick := func(columns [][]float64) [][]float64 {
		picked := make([][]float64, len(moved))
		for at, i := range moved {
			picked[at] = columns[i]
		}
		return picked
	}
	weights := leadingComponent(pick(scores))
	monitors := func(columns [][]float64) [][]float64 {
		picked, component := pick(columns), make([]float64, len(columns[0]))
		vec.Combine(component, 0, weights, picked, 0)
		return append(picked, component)
	}
	var variances []float64
	for _, monitor := range monitors(scores) {
		n := float64(len(monitor))
		variances = append(variances, vec.SumSquaresAbout(monitor, vec.Sum(monitor)/n)/n)
	}
	for k, columns := range ends {
		jumps := float64(len(columns[0]))
		if jumps == 0 {
			continue
		}
		after := monitors(columns[len(scores):])
		for at, before := range monitors(columns) {
			gain := 1.0
			if variances[at] > 0 {
				gain = vec.SumSquaredDiffs(before, after[at]) / jumps / (2 * variances[at])
			}
			// Few jumps get the benefit of the doubt, so that a kernel is tried before it is dropped.
			gain = min(gain*(1+2/math.Sqrt(jumps)), 1)
			m.Gains[k] = append(m.Gains[k], gain/(2-gain))
		}
	}
}

func leadingComponent(columns [][]float64) []float64 {
	weights, series := make([]float64, len(columns)), make([]float64, len(columns[0]))
	for i := range weights {
		weights[i] = 1 + math.Sin(float64(i)) // any start that is not special
	}
	for range powerIterations {
		vec.Combine(series, 0, weights, columns, 0)
		vec.AddScalar(series, series, -vec.Sum(series)/float64(len(series)))
		for i, column := range columns {
			weights[i] = vec.Dot(column, series)
		}
		vec.DivScalar(weights, weights, max(math.Sqrt(vec.SumSquares(weights)), 1e-300))
	}
	return weights
}

package mixing

import (
	"math"

	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const powerIterations = 8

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
	for i, column := range m.Draws {
		median, sd := geometry.Spread(column)
		scores[i] = squash(make([]float64, len(column)), column, median, sd)
		for _, columns := range ends {
			squash(columns[i], columns[i], median, sd)
			squash(columns[d+1+i], columns[d+1+i], median, sd)
		}
	}

	if w.watched == nil {
		m.addTimes(scores[:d], w.draws.stride)
	} else {
		watched := w.timed.columns()
		for _, column := range watched {
			median, sd := geometry.Spread(column)
			squash(column, column, median, sd)
		}
		m.addTimes(watched, w.timed.stride)
		m.Slowest = w.watched[m.Slowest]
	}
	if len(moved) > 0 {
		m.addGains(scores, ends, moved)
	}
	return m
}

// addTimes takes series whose values are stride rounds apart.
func (m *Measure) addTimes(scores [][]float64, stride int) {
	slowest := 0.0
	scratch := make([]float64, len(scores[0]))
	time := func() float64 {
		vec.AddScalar(scratch, scratch, -vec.Sum(scratch)/float64(len(scratch)))
		return float64(stride*len(scratch)) / geometry.EffectiveSize(scratch)
	}
	for i, score := range scores {
		copy(scratch, score)
		bulk := time()
		vec.Abs(scratch, score)
		fold := time()
		m.BulkTime, m.FoldTime = max(m.BulkTime, bulk), max(m.FoldTime, fold)
		if max(bulk, fold/2) > slowest {
			slowest, m.Slowest = max(bulk, fold/2), i
		}
	}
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

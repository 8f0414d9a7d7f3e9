package mixing

import (
	"math"
	"slices"

	"slicer/internal/tuning/geometry"
	"slicer/internal/vec"
)

const (
	powerIterations = 8
	// The slowest of so few elements of vectors is taken as measured.
	fewElements = 8
)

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
	timed, stride := pick(m.Draws, w.watched), w.draws.stride
	if w.timed.width > 0 {
		timed, stride = w.timed.columns(), w.timed.stride
	}
	scores := make([][]float64, len(timed))
	for at, column := range timed {
		median, sd := geometry.Spread(column)
		scores[at] = squash(make([]float64, len(column)), column, median, sd)
	}
	m.addTimes(scores, stride, w.scalars)
	m.Slowest = w.watched[m.Slowest]
	m.addGains(w, moved)
	return m
}

func pick(columns [][]float64, indices []int) [][]float64 {
	picked := make([][]float64, len(indices))
	for at, i := range indices {
		picked[at] = columns[i]
	}
	return picked
}

// addTimes takes series whose values are stride rounds apart, the scalars first.
func (m *Measure) addTimes(scores [][]float64, stride, scalars int) {
	slowest, n := 0.0, float64(len(scores[0]))
	scratch := make([]float64, len(scores[0]))
	// The largest of many estimates is high by chance alone, by about this many standard errors.
	chance := math.Sqrt(2 * math.Log(max(float64(len(scores)-scalars)/fewElements, 1)))
	for i, score := range scores {
		time := func() float64 {
			vec.AddScalar(scratch, scratch, -vec.Sum(scratch)/n)
			draws := n / geometry.EffectiveSize(scratch)
			if i >= scalars {
				draws = max(draws/(1+chance*math.Sqrt(2*(draws+2)/n)), 1)
			}
			return float64(stride) * draws
		}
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

// addGains monitors each watched coordinate and its distance from its median, and the leading
// principal component: a sweep can jiggle every coordinate while hardly moving along that.
func (m *Measure) addGains(w *Window, moved []int) {
	indices := slices.DeleteFunc(slices.Clone(w.watched), func(i int) bool {
		_, found := slices.BinarySearch(moved, i)
		return !found
	})
	if len(indices) == 0 {
		return
	}
	medians, sds := make([]float64, len(indices)), make([]float64, len(indices))
	for at, i := range indices {
		medians[at], sds[at] = geometry.Spread(m.Draws[i])
	}
	var weights []float64
	monitors := func(columns [][]float64) (all [][]float64) {
		rows := len(columns[0])
		for at, column := range pick(columns, indices) {
			all = append(all, squash(make([]float64, rows), column, medians[at], sds[at]))
		}
		if weights == nil {
			weights = leadingComponent(all)
		}
		component := make([]float64, rows)
		vec.Combine(component, 0, weights, all, 0)
		for _, score := range all[:len(indices)] {
			all = append(all, make([]float64, rows))
			vec.Abs(all[len(all)-1], score)
		}
		return append(all, component)
	}
	var variances []float64
	for _, monitor := range monitors(m.Draws) {
		n := float64(len(monitor))
		variances = append(variances, vec.SumSquaresAbout(monitor, vec.Sum(monitor)/n)/n)
	}
	for k := range w.jumps {
		columns := w.jumps[k].columns()
		jumps := float64(len(columns[0]))
		if jumps == 0 {
			continue
		}
		after := monitors(columns[len(m.Draws)+1:])
		gains := make([]float64, len(after))
		for at, before := range monitors(columns) {
			if gains[at] = 1; variances[at] > 0 {
				gains[at] = vec.SumSquaredDiffs(before, after[at]) / jumps / (2 * variances[at])
			}
		}
		// Noise alone would make some monitor look slow, and more so with fewer jumps.
		// So a gain counts as the mean unless it lies clearly below that.
		mean, noise := vec.Sum(gains)/float64(len(gains)), 1+2.5/math.Sqrt(jumps)
		for at, gain := range gains {
			gain = min(max(gain, min(gain*noise, mean)), 1)
			gains[at] = gain / (2 - gain)
		}
		m.Gains[k] = gains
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

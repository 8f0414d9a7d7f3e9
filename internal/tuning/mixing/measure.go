package mixing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	if w.timed.width > 0 && stride > 1 {
		timed, stride = w.timed.columns(), w.timed.stride
	}
	watched := slices.Clip(w.watched)
	m.addTimes(scoresOf(timed), stride, w.scalars, len(timed)-w.scalars)
	m.Slowest = watched[m.Slowest]
	// A few elements of a long vector may be far slower than the rest. The coarse log of all of them shows those.
	if len(watched) < d {
		sluggish, others := m.sluggish(), Measure{}
		others.addTimes(scoresOf(pick(m.Draws, sluggish)), w.draws.stride, 0, d)
		if others.BulkTime > max(m.BulkTime, 3*float64(w.draws.stride)) {
			m.BulkTime, m.Slowest, watched = others.BulkTime, sluggish[others.Slowest], append(watched, sluggish...)
		}
	}
	m.addGains(w.jumps, watched, moved)
	return m
}

func scoresOf(columns [][]float64) [][]float64 {
	scores := make([][]float64, len(columns))
	for at, column := range columns {
		median, sd := geometry.Spread(column)
		scores[at] = squash(make([]float64, len(column)), column, median, sd)
	}
	return scores
}

// sluggish lists the few coordinates whose successive draws are most alike.
func (m *Measure) sluggish() []int {
	jumps, order := make([]float64, len(m.Draws)), make([]int, len(m.Draws))
	for i, column := range m.Draws {
		n := len(column)
		spread := vec.SumSquaresAbout(column, vec.Sum(column)/float64(n))
		if jumps[i] = vec.SumSquaredDiffs(column[1:], column[:n-1]) / spread; !(spread > 0) {
			jumps[i] = math.Inf(1)
		}
	}
	floats.Argsort(jumps, order)
	return order[:fewElements]
}

func pick(columns [][]float64, indices []int) [][]float64 {
	picked := make([][]float64, len(indices))
	for at, i := range indices {
		picked[at] = columns[i]
	}
	return picked
}

// addTimes takes series whose values are stride rounds apart, the scalars first. The rest stand for so many elements.
func (m *Measure) addTimes(scores [][]float64, stride, scalars, elements int) {
	slowest, n := 0.0, float64(len(scores[0]))
	scratch := make([]float64, len(scores[0]))
	// The largest of many estimates is high by chance alone, by about this many standard errors.
	chance := math.Sqrt(2 * math.Log(max(float64(elements)/fewElements, 1)))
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
func (m *Measure) addGains(logs []log, watched, moved []int) {
	indices := slices.DeleteFunc(slices.Clone(watched), func(i int) bool {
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
	for k := range logs {
		columns := logs[k].columns()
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

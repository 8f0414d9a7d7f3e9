package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// Margins bend single coordinates that are skewed or heavy-tailed, such as the
// log of a variance, so that they look normal. Nil bends nothing.
type Margins []margin

// A margin is an increasing map, close to the identity at the median, and linear
// between knots. At normal score y its log slope is skew·y + tails·y².
type margin struct {
	index        int
	low, step    float64 // of the knots on the straight side
	bent         [marginCells + 1]float64
	logSlopes    [marginCells]float64
	cellsPerUnit float64
	tails        float64
}

const (
	marginCells = 48
	marginReach = 6 // the knots span normal scores this far each way
	// A thinning tail is followed only to this normal score: too thin a reference traps a chain.
	thinReach = 0.7
	// Values of tails: what noise can give, what a Cauchy needs, and the most allowed.
	noisyTails, cauchyTails, heaviestTails = 0.1, 0.3, 0.5

	fewestDrawsForMargins = 30
	marginSample          = 1024
	// Less skewness or excess kurtosis than this is not worth bending.
	leastSkewness, leastKurtosis = 0.25, 0.6
)

// Work is the rough cost of Forward, in nanoseconds.
func (ms Margins) Work() float64 { return 4 * float64(len(ms)) }

// Forward maps a point in place, and gives the log of the Jacobian.
func (ms Margins) Forward(point []float64) (logJacobian float64) {
	for k := range ms {
		m := &ms[k]
		position, cell := m.locate(point[m.index])
		point[m.index] = m.bent[cell] + (position-float64(cell))*(m.bent[cell+1]-m.bent[cell])
		logJacobian += m.logSlopes[cell]
	}
	return logJacobian
}

func (m *margin) locate(straight float64) (position float64, cell int) {
	if position = (straight - m.low) * m.cellsPerUnit; position >= 1 {
		cell = int(min(position, marginCells-1))
	}
	return position, cell
}

// median and unit are the centre and the deviation on the straight side.
func (m *margin) median() float64 { return m.bent[marginCells/2] }
func (m *margin) unit() float64   { return m.step * marginCells / 2 / marginReach }

// pullBack turns a gradient at the output into one at the input, in place. The log
// Jacobian is a staircase, so its slope is taken over the neighbouring cells.
func (ms Margins) pullBack(gradient, input []float64) {
	for k := range ms {
		m := &ms[k]
		_, cell := m.locate(input[m.index])
		gradient[m.index] *= (m.bent[cell+1] - m.bent[cell]) * m.cellsPerUnit
		if 0 < cell && cell < marginCells-1 {
			gradient[m.index] += (m.logSlopes[cell+1] - m.logSlopes[cell-1]) * m.cellsPerUnit / 2
		}
	}
}

// Inverse undoes Forward in place, and gives the same Jacobian.
func (ms Margins) Inverse(point []float64) (logJacobian float64) {
	for k := range ms {
		straight, logSlope := ms[k].unbend(point[ms[k].index])
		point[ms[k].index] = straight
		logJacobian += logSlope
	}
	return logJacobian
}

func (m *margin) unbend(x float64) (straight, logSlope float64) {
	cell, _ := slices.BinarySearch(m.bent[1:marginCells], x)
	return m.low + m.step*(float64(cell)+(x-m.bent[cell])/(m.bent[cell+1]-m.bent[cell])), m.logSlopes[cell]
}

// straighten unbends every draw, and adds to their log Jacobians.
func (ms Margins) straighten(draws [][]float64, logJacobians []float64) [][]float64 {
	straight := slices.Clone(draws)
	for k := range ms {
		column := slices.Clone(draws[ms[k].index])
		for row, x := range column {
			var logSlope float64
			column[row], logSlope = ms[k].unbend(x)
			logJacobians[row] += logSlope
		}
		straight[ms[k].index] = column
	}
	return straight
}

// fitMargins bends the columns that are clearly not normal.
func fitMargins(draws [][]float64) Margins {
	var ms Margins
	work := newColumns(2, len(draws[0]))
	for index, column := range draws {
		copy(work[0], column)
		if !looksBent(work[0], work[1], len(draws)) {
			continue
		}
		if m, ok := fitMargin(column, work[0]); ok {
			m.index = index
			ms = append(ms, m)
		}
	}
	return ms
}

// looksBent tests the third and fourth moments of one of several series, which it overwrites.
func looksBent(series, squares []float64, tests int) bool {
	tame(series)
	vec.DivScalar(series, series, max(vec.Max(series), 1e-300))
	normalise(series)
	vec.Square(squares, series)
	n := float64(len(series))
	skewness, kurtosis := math.Sqrt(n)*vec.Dot(squares, series), n*vec.SumSquares(squares)-3
	if math.Abs(skewness) < leastSkewness && kurtosis < leastKurtosis {
		return false
	}
	size := EffectiveSize(series)
	return size >= fewestDrawsForMargins && size*(square(skewness)/6+square(max(kurtosis, 0))/24) > 2+threshold(tests)
}

// fitMargin fits to the quantiles of a column.
func fitMargin(column, scratch []float64) (margin, bool) {
	sorted := scratch[:min(len(column), marginSample)]
	for i := range sorted {
		sorted[i] = column[i*len(column)/len(sorted)]
	}
	slices.Sort(sorted)
	return marginOf(func(p float64) float64 { return sorted[int(p*float64(len(sorted)))] })
}

// marginOf matches the four gaps between the quantiles at normal scores -2 to 2.
func marginOf(quantileAt func(p float64) float64) (margin, bool) {
	quantile := func(score int) float64 { return quantileAt(math.Erfc(-float64(score)/math.Sqrt2) / 2) }
	var gaps [4]float64
	for i := range gaps {
		gaps[i] = math.Log(quantile(i-1) - quantile(i-2))
	}
	skew := (1.5*(gaps[3]-gaps[0]) + 0.5*(gaps[2]-gaps[1])) / 5
	tails := min(max((gaps[0]+gaps[3]-gaps[1]-gaps[2])/4, 0), heaviestTails)
	unit := math.Exp((gaps[0]+gaps[1]+gaps[2]+gaps[3])/4 - 4*tails/3)
	return newMargin(quantile(0), unit, skew, tails)
}

// newMargin reports false if float64 cannot tell the knots apart.
func newMargin(median, unit, skew, tails float64) (margin, bool) {
	const middle = marginCells / 2
	m := margin{low: median - marginReach*unit, step: marginReach * unit / middle, tails: tails}
	m.cellsPerUnit = 1 / m.step
	rise := func(cell int) float64 {
		y := (float64(cell-middle) + 0.5) * marginReach / middle
		return m.step * math.Exp(max(skew*y, -thinReach*math.Abs(skew))+tails*y*y)
	}
	m.bent[middle] = median
	for i := range middle {
		m.bent[middle+i+1] = m.bent[middle+i] + rise(middle+i)
		m.bent[middle-i-1] = m.bent[middle-i] - rise(middle-i-1)
	}
	for cell := range m.logSlopes {
		m.logSlopes[cell] = math.Log((m.bent[cell+1] - m.bent[cell]) / m.step)
	}
	return m, finite(vec.SumAbs(m.logSlopes[:]) + m.cellsPerUnit)
}

// WithParentMargins gives the map with its parents' margins fitted to their draws, or with none if those are too few.
func (s Map) WithParentMargins(draws [][]float64) Map {
	s.Margins = fitMargins(draws)
	return s
}

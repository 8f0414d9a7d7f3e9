package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// Margins transform single coordinates that are skewed or heavy-tailed, such as the
// log of a variance, so that they look normal. Nil is the identity.
type Margins []margin

// A margin is an increasing map, close to the identity at the median, and linear
// between knots. At normal score y its log slope is skew·y + tails·y².
type margin struct {
	index        int
	low, step    float64                  // of the knots in the input
	knots        [marginCells + 1]float64 // in the output
	logSlopes    [marginCells]float64
	cellsPerUnit float64
	tails        float64
}

const (
	marginCells = 48
	marginReach = 6 // the knots span normal scores this far each way
	// On the short side of a skewed margin the slope stops falling at this normal score.
	// A chain stalls where the approximation has a lighter tail than the target.
	thinReach = 0.7
	// Values of margin.tails: the most that noise gives, that of a Cauchy, and the most allowed.
	noisyTails, cauchyTails, heaviestTails = 0.1, 0.3, 0.5

	fewestDrawsForMargins = 30
	marginSample          = 1024
	// A coordinate with less skewness and excess kurtosis than these gets no margin.
	leastSkewness, leastKurtosis = 0.25, 0.6
)

// Work is the rough cost of Forward, in nanoseconds.
func (ms Margins) Work() float64 { return 4 * float64(len(ms)) }

// Forward maps a point in place, and gives the log of the Jacobian.
func (ms Margins) Forward(point []float64) (logJacobian float64) {
	for k := range ms {
		m := &ms[k]
		position, cell := m.locate(point[m.index])
		point[m.index] = m.knots[cell] + (position-float64(cell))*(m.knots[cell+1]-m.knots[cell])
		logJacobian += m.logSlopes[cell]
	}
	return logJacobian
}

func (m *margin) locate(input float64) (position float64, cell int) {
	if position = (input - m.low) * m.cellsPerUnit; position >= 1 {
		cell = int(min(position, marginCells-1))
	}
	return position, cell
}

// median and unit are the centre and the standard deviation of the input.
func (m *margin) median() float64 { return m.knots[marginCells/2] }
func (m *margin) unit() float64   { return m.step * marginCells / 2 / marginReach }

// pullBack turns a gradient at the output into one at the input, in place. The log
// Jacobian is constant within a cell, so its slope is a difference over the neighbouring cells.
func (ms Margins) pullBack(gradient, input []float64) {
	for k := range ms {
		m := &ms[k]
		_, cell := m.locate(input[m.index])
		gradient[m.index] *= (m.knots[cell+1] - m.knots[cell]) * m.cellsPerUnit
		if 0 < cell && cell < marginCells-1 {
			gradient[m.index] += (m.logSlopes[cell+1] - m.logSlopes[cell-1]) * m.cellsPerUnit / 2
		}
	}
}

// Inverse undoes Forward in place, and gives the same Jacobian.
func (ms Margins) Inverse(point []float64) (logJacobian float64) {
	for k := range ms {
		input, logSlope := ms[k].invert(point[ms[k].index])
		point[ms[k].index] = input
		logJacobian += logSlope
	}
	return logJacobian
}

func (m *margin) invert(x float64) (input, logSlope float64) {
	cell, _ := slices.BinarySearch(m.knots[1:marginCells], x)
	return m.low + m.step*(float64(cell)+(x-m.knots[cell])/(m.knots[cell+1]-m.knots[cell])), m.logSlopes[cell]
}

// invertDraws applies Inverse to every draw, and adds to their log Jacobians.
func (ms Margins) invertDraws(draws [][]float64, logJacobians []float64) [][]float64 {
	inputs := slices.Clone(draws)
	for k := range ms {
		column := slices.Clone(draws[ms[k].index])
		for row, x := range column {
			var logSlope float64
			column[row], logSlope = ms[k].invert(x)
			logJacobians[row] += logSlope
		}
		inputs[ms[k].index] = column
	}
	return inputs
}

// fitMargins fits a margin to each column that is clearly not normal.
func fitMargins(draws [][]float64) Margins {
	var ms Margins
	work := newColumns(2, len(draws[0]))
	for index, column := range draws {
		copy(work[0], column)
		if !looksNonNormal(work[0], work[1], len(draws)) {
			continue
		}
		if m, ok := fitMargin(column, work[0]); ok {
			m.index = index
			ms = append(ms, m)
		}
	}
	return ms
}

// looksNonNormal applies a Jarque–Bera test to a series, which it overwrites. The
// threshold allows for the number of series that are tested.
func looksNonNormal(series, squares []float64, tests int) bool {
	winsorise(series)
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

// fitMargin fits a margin to the quantiles of a column.
func fitMargin(column, scratch []float64) (margin, bool) {
	sorted := scratch[:min(len(column), marginSample)]
	for i := range sorted {
		sorted[i] = column[i*len(column)/len(sorted)]
	}
	slices.Sort(sorted)
	return marginOf(func(p float64) float64 { return sorted[int(p*float64(len(sorted)))] })
}

// marginOf gives the margin that matches the four gaps between the quantiles at normal scores -2 to 2.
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
	m.knots[middle] = median
	for i := range middle {
		m.knots[middle+i+1] = m.knots[middle+i] + rise(middle+i)
		m.knots[middle-i-1] = m.knots[middle-i] - rise(middle-i-1)
	}
	for cell := range m.logSlopes {
		m.logSlopes[cell] = math.Log((m.knots[cell+1] - m.knots[cell]) / m.step)
	}
	return m, finite(vec.SumAbs(m.logSlopes[:]) + m.cellsPerUnit)
}

// WithParentMargins gives the map with its parents' margins fitted to their draws, or with none if those are too few.
func (m Map) WithParentMargins(draws [][]float64) Map {
	m.Margins = fitMargins(draws)
	return m
}

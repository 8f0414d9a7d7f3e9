package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// A NonCentring lets a few coordinates, the drivers, set the location and scale of all
// the others: z = location(h) + scale(h)·y, where the drivers h pass unchanged.
// The location and the log scale are quadratics in h. This is the non-centring
// that one would do by hand: it straightens a banana, and a funnel.
type NonCentring struct {
	Parents []int
	ranges  []driverRange

	// One row of coefficients for each feature, one column for each coordinate.
	locations, logScales []float64

	features, location, scale []float64 // scratch
}

// driverRange standardises a driver, and marks how far its curves are followed.
type driverRange struct{ centre, sd, low, high float64 }

const (
	mostDrivers = 3
	// Rounds of weighted least squares for the location, and scoring for the scale.
	warpRounds   = 2
	scoringSteps = 3
	// A curve is followed this many times as far as the draws went, since a longer run goes further.
	curveReach = 2
)

func featureCount(drivers int) int { return (drivers + 1) * (drivers + 2) / 2 }

// newNonCentring gives one that changes nothing, and has no ranges yet.
func newNonCentring(d int, drivers []int) *NonCentring {
	count := featureCount(len(drivers))
	return &NonCentring{
		Parents: drivers, locations: make([]float64, count*d), logScales: make([]float64, count*d),
		features: make([]float64, count), location: make([]float64, d), scale: make([]float64, d),
	}
}

// Work is the rough cost of Forward, in nanoseconds.
func (w *NonCentring) Work() float64 {
	if w == nil {
		return 0
	}
	return 50 + float64(len(w.scale))*(1+float64(len(w.features))/8)
}

// Narrowing is the most that a log scale changes over one deviation of the drivers.
func (w *NonCentring) Narrowing() (most float64) {
	if w == nil {
		return 0
	}
	d := len(w.scale)
	for j := range d {
		change := 0.0
		for f := 1; f < len(w.features); f++ {
			change += math.Abs(w.logScales[f*d+j])
		}
		most = max(most, change)
	}
	return most
}

// setFeatures fills in 1, each driver and each product of two. Beyond its
// range a product goes on along its tangent, since a quadratic
// extrapolates wildly.
func (w *NonCentring) setFeatures(point []float64) {
	var free, held [mostDrivers]float64
	w.features[0] = 1
	at := 1
	for a, driver := range w.Parents {
		r := w.ranges[a]
		free[a] = (point[driver] - r.centre) / r.sd
		held[a] = min(max(free[a], r.low), r.high)
		w.features[at] = free[a]
		at++
		for b := range a + 1 {
			w.features[at] = held[a]*free[b] + free[a]*held[b] - held[a]*held[b]
			at++
		}
	}
}

// prepare sets the location and scale for a point's drivers, and gives the log Jacobian.
func (w *NonCentring) prepare(point []float64) float64 {
	w.setFeatures(point)
	vec.MatTVec(w.location, w.locations, w.features)
	vec.MatTVec(w.scale, w.logScales, w.features)
	logJacobian := vec.Sum(w.scale)
	vec.Exp(w.scale, w.scale)
	return logJacobian
}

// Forward turns y into z in place, and gives the log of |dz/dy|. A nil warp does nothing.
func (w *NonCentring) Forward(point []float64) float64 {
	if w == nil {
		return 0
	}
	logJacobian := w.prepare(point)
	vec.MulAdd(point, w.scale, point, w.location)
	return logJacobian
}

// Inverse turns z into y in place, and gives the log of |dz/dy|.
func (w *NonCentring) Inverse(point []float64) float64 {
	if w == nil {
		return 0
	}
	logJacobian := w.prepare(point)
	vec.Sub(point, point, w.location)
	vec.Div(point, point, w.scale)
	return logJacobian
}

// straighten unbends every draw, and gives their log Jacobians.
func (w *NonCentring) straighten(draws [][]float64) ([][]float64, []float64) {
	d, n := len(draws), len(draws[0])
	logJacobians := make([]float64, n)
	if w == nil {
		return draws, logJacobians
	}
	features := w.featureColumns(draws)
	straight := newColumns(d, n)
	curve, coefficients := make([]float64, n), make([]float64, len(features))
	evaluate := func(table []float64, j int) {
		for f := range coefficients {
			coefficients[f] = table[f*d+j]
		}
		vec.Combine(curve, 0, coefficients, features, 0)
	}
	for j, column := range straight {
		evaluate(w.locations, j)
		vec.Sub(column, draws[j], curve)
		evaluate(w.logScales, j)
		vec.Add(logJacobians, logJacobians, curve)
		vec.Exp(curve, curve)
		vec.Div(column, column, curve)
	}
	return straight, logJacobians
}

func (w *NonCentring) featureColumns(draws [][]float64) [][]float64 {
	columns := newColumns(len(w.features), len(draws[0]))
	point := make([]float64, len(draws))
	for row := range draws[0] {
		for _, driver := range w.Parents {
			point[driver] = draws[driver][row]
		}
		w.setFeatures(point)
		for f, value := range w.features {
			columns[f][row] = value
		}
	}
	return columns
}

// fitWarp regresses every other coordinate on the drivers. It gives nil if the draws cannot tell.
func fitWarp(draws [][]float64, drivers []int) *NonCentring {
	d, count := len(draws), featureCount(len(drivers))
	w := newNonCentring(d, drivers)
	for _, driver := range drivers {
		median, sd := Spread(draws[driver])
		w.ranges = append(w.ranges, driverRange{
			median, sd,
			curveReach * max((vec.Min(draws[driver])-median)/sd, -outlierLimit),
			curveReach * min((vec.Max(draws[driver])-median)/sd, outlierLimit),
		})
	}
	r := newRegression(w.featureColumns(draws))
	if r == nil {
		return nil
	}
	for j, column := range draws {
		if slices.Contains(drivers, j) {
			continue
		}
		location, logScale, ok := r.locationAndScale(column)
		if !ok {
			return nil
		}
		for f := range count {
			w.locations[f*d+j], w.logScales[f*d+j] = location[f], logScale[f]
		}
	}
	return w
}

// locationAndScale fits a series' mean and log standard deviation on the features.
func (r *regression) locationAndScale(series []float64) (location, logScale []float64, ok bool) {
	median, sd := Spread(series)
	y, residual, precision := r.scratch[0], r.scratch[1], r.scratch[2]
	vec.AddScalar(y, series, -median)
	vec.DivScalar(y, y, sd)
	vec.Fill(precision, 1)
	for round := range warpRounds + 1 {
		if location, ok = r.solveWeighted(y, precision); !ok {
			return nil, nil, false
		}
		vec.Combine(residual, 0, location, r.features, 0)
		vec.Sub(residual, y, residual)
		if round == warpRounds {
			vec.Sqrt(precision, precision)
			vec.Mul(residual, residual, precision)
			prune(location, &r.weighted, residual)
			vec.Abs(residual, residual)
			prune(logScale, &r.plain, residual)
			break
		}
		logScale = r.logScaleOf(residual, precision)
		vec.Square(precision, precision)
	}
	vec.MulScalar(location, location, sd)
	location[0] += median
	logScale[0] += math.Log(sd)
	return location, logScale, finite(vec.SumAbs(location) + vec.SumAbs(logScale))
}

// logScaleOf fits the log of the residuals' mean size, and leaves 1/scale in
// inverse. Least squares on their logs is robust to any range of scales, and
// Fisher scoring from there is the more precise.
func (r *regression) logScaleOf(residual, inverse []float64) []float64 {
	vec.Abs(residual, residual)
	vec.AddScalar(inverse, residual, 1e-12)
	vec.Log(inverse, inverse)
	logScale := r.solve(inverse)
	for step := 0; ; step++ {
		vec.Combine(inverse, 0, logScale, r.features, 0)
		vec.Neg(inverse, inverse)
		vec.Exp(inverse, inverse)
		if step == scoringSteps {
			return logScale
		}
		for i, size := range residual {
			inverse[i] = min(size*inverse[i], 2*outlierLimit) - 1
		}
		vec.Add(logScale, logScale, r.solve(inverse))
	}
}

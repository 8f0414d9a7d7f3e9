package geometry

import (
	"math"
	"slices"

	"slicer/internal/vec"
)

// A NonCentring lets a few coordinates, the parents, set the location and scale of all
// the others: z = location(h) + scale(h)·y, where the parents h pass unchanged.
// The location and the log scale are quadratics in h, fitted to draws. This is the
// non-centring that one would do by hand, and it removes a funnel or a curved ridge.
type NonCentring struct {
	Parents []int
	ranges  []parentRange

	// One row of coefficients for each feature, one column for each coordinate.
	locations, logScales []float64

	features, location, scale []float64 // scratch
}

// A parentRange standardises a parent, and bounds the range in which its quadratic terms apply.
type parentRange struct{ centre, sd, low, high float64 }

const (
	mostFittedParents = 3
	// The location takes rounds of reweighted least squares, and the scale steps of Fisher scoring.
	reweightingRounds = 2
	scoringSteps      = 3
	// The quadratics apply this many times as far out as the draws went, since a longer run goes further.
	curveReach = 2
)

func featureCount(parents int) int { return (parents + 1) * (parents + 2) / 2 }

// newNonCentring gives the identity map, with no ranges yet.
func newNonCentring(d int, parents []int) *NonCentring {
	count := featureCount(len(parents))
	return &NonCentring{
		Parents: parents, locations: make([]float64, count*d), logScales: make([]float64, count*d),
		features: make([]float64, count), location: make([]float64, d), scale: make([]float64, d),
	}
}

// Work is the rough cost of Forward, in nanoseconds.
func (nc *NonCentring) Work() float64 {
	if nc == nil {
		return 0
	}
	return 50 + float64(len(nc.scale))*(1+float64(len(nc.features))/8)
}

// Narrowing is the most that a log scale changes over one standard deviation of the parents.
func (nc *NonCentring) Narrowing() (most float64) {
	if nc == nil {
		return 0
	}
	d := len(nc.scale)
	for j := range d {
		change := 0.0
		for f := 1; f < len(nc.features); f++ {
			change += math.Abs(nc.logScales[f*d+j])
		}
		most = max(most, change)
	}
	return most
}

// setFeatures fills in 1, each parent and each product of two parents. Beyond the
// parents' ranges a product continues along its tangent, since a quadratic extrapolates badly.
func (nc *NonCentring) setFeatures(point []float64) {
	var standard, clamped [mostFittedParents]float64
	nc.features[0] = 1
	at := 1
	for a, parent := range nc.Parents {
		r := nc.ranges[a]
		standard[a] = (point[parent] - r.centre) / r.sd
		clamped[a] = min(max(standard[a], r.low), r.high)
		nc.features[at] = standard[a]
		at++
		for b := range a + 1 {
			nc.features[at] = clamped[a]*standard[b] + standard[a]*clamped[b] - clamped[a]*clamped[b]
			at++
		}
	}
}

// prepare sets the location and scale for a point's parents, and gives the log Jacobian.
func (nc *NonCentring) prepare(point []float64) float64 {
	nc.setFeatures(point)
	vec.MatTVec(nc.location, nc.locations, nc.features)
	vec.MatTVec(nc.scale, nc.logScales, nc.features)
	logJacobian := vec.Sum(nc.scale)
	vec.Exp(nc.scale, nc.scale)
	return logJacobian
}

// Forward turns y into z in place, and gives the log of |dz/dy|. A nil NonCentring is the identity.
func (nc *NonCentring) Forward(point []float64) float64 {
	if nc == nil {
		return 0
	}
	logJacobian := nc.prepare(point)
	vec.MulAdd(point, nc.scale, point, nc.location)
	return logJacobian
}

// Inverse turns z into y in place, and gives the log of |dz/dy|.
func (nc *NonCentring) Inverse(point []float64) float64 {
	if nc == nil {
		return 0
	}
	logJacobian := nc.prepare(point)
	vec.Sub(point, point, nc.location)
	vec.Div(point, point, nc.scale)
	return logJacobian
}

// invertDraws applies Inverse to every draw, and gives their log Jacobians.
func (nc *NonCentring) invertDraws(draws [][]float64) ([][]float64, []float64) {
	d, n := len(draws), len(draws[0])
	logJacobians := make([]float64, n)
	if nc == nil {
		return draws, logJacobians
	}
	features := nc.featureColumns(draws)
	inputs := newColumns(d, n)
	curve, coefficients := make([]float64, n), make([]float64, len(features))
	evaluate := func(table []float64, j int) {
		for f := range coefficients {
			coefficients[f] = table[f*d+j]
		}
		vec.Combine(curve, 0, coefficients, features, 0)
	}
	for j, column := range inputs {
		evaluate(nc.locations, j)
		vec.Sub(column, draws[j], curve)
		evaluate(nc.logScales, j)
		vec.Add(logJacobians, logJacobians, curve)
		vec.Exp(curve, curve)
		vec.Div(column, column, curve)
	}
	return inputs, logJacobians
}

func (nc *NonCentring) featureColumns(draws [][]float64) [][]float64 {
	columns := newColumns(len(nc.features), len(draws[0]))
	point := make([]float64, len(draws))
	for row := range draws[0] {
		for _, parent := range nc.Parents {
			point[parent] = draws[parent][row]
		}
		nc.setFeatures(point)
		for f, value := range nc.features {
			columns[f][row] = value
		}
	}
	return columns
}

// fitNonCentring regresses every other coordinate on the parents. It gives nil if the draws do not determine the coefficients.
func fitNonCentring(draws [][]float64, parents []int) *NonCentring {
	d, count := len(draws), featureCount(len(parents))
	nc := newNonCentring(d, parents)
	for _, parent := range parents {
		median, sd := Spread(draws[parent])
		nc.ranges = append(nc.ranges, parentRange{
			median, sd,
			curveReach * max((vec.Min(draws[parent])-median)/sd, -outlierLimit),
			curveReach * min((vec.Max(draws[parent])-median)/sd, outlierLimit),
		})
	}
	r := newRegression(nc.featureColumns(draws))
	if r == nil {
		return nil
	}
	for j, column := range draws {
		if slices.Contains(parents, j) {
			continue
		}
		location, logScale, ok := r.locationAndScale(column)
		if !ok {
			return nil
		}
		for f := range count {
			nc.locations[f*d+j], nc.logScales[f*d+j] = location[f], logScale[f]
		}
	}
	return nc
}

// locationAndScale fits a series' mean and log standard deviation on the features.
func (r *regression) locationAndScale(series []float64) (location, logScale []float64, ok bool) {
	median, sd := Spread(series)
	y, residual, precision := r.scratch[0], r.scratch[1], r.scratch[2]
	vec.AddScalar(y, series, -median)
	vec.DivScalar(y, y, sd)
	vec.Fill(precision, 1)
	for round := range reweightingRounds + 1 {
		if location, ok = r.solveWeighted(y, precision); !ok {
			return nil, nil, false
		}
		vec.Combine(residual, 0, location, r.features, 0)
		vec.Sub(residual, y, residual)
		if round == reweightingRounds {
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

// logScaleOf fits the log of the mean absolute residual, and leaves 1/scale in
// inverse. It starts with least squares on the logs of the residuals, which is
// robust to any range of scales, and refines that by Fisher scoring.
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

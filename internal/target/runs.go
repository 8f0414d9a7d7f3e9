package target

import (
	"math"

	"slicer/internal/vec"
)

// run is a stretch of coordinates that share one transform, and so convert as a vector.
type run struct {
	transform
	start, end int
}

// longRun is the length from which vector kernels beat a loop.
const longRun = 8

func runsOf(transforms []transform) (runs []run) {
	for i, t := range transforms {
		if i == 0 || t != transforms[i-1] {
			runs = append(runs, run{transform: t, start: i})
		}
		runs[len(runs)-1].end = i + 1
	}
	return runs
}

// transformWork estimates the nanoseconds of converting one point.
func transformWork(transforms []transform) (work float64) {
	scalar := [...]float64{identity: 1, floored: 2, above: 8, below: 8, between: 20}
	vector := [...]float64{identity: 0.15, floored: 2, above: 0.8, below: 0.8, between: 2.5}
	for _, r := range runsOf(transforms) {
		if n := float64(r.end - r.start); n < longRun {
			work += n * scalar[r.kind]
		} else {
			work += 2*scalar[r.kind] + n*vector[r.kind]
		}
	}
	return work
}

// natural converts z into x, and reports whether all of it is within reach.
func (s *scale) natural(z, x []float64) (logJacobian float64, inside bool) {
	inside = true
	for i := range s.runs {
		r := &s.runs[i]
		if r.end-r.start >= longRun && r.kind != floored {
			out := x[r.start:r.end]
			logJacobian += r.applyAll(z[r.start:r.end], out, s.scratch[:len(out)])
			inside = inside && r.containsAll(out)
			continue
		}
		for j := r.start; j < r.end; j++ {
			value := z[j]
			if r.kind != identity {
				var term float64
				value, term = r.apply(value)
				logJacobian += term
			}
			x[j], inside = value, inside && r.contains(value)
		}
	}
	return logJacobian, inside
}

func (t *transform) containsAll(x []float64) bool {
	// A finite sum has only finite terms.
	if total := vec.Sum(x); total-total == 0 && t.kind == identity {
		return true
	} else if total-total == 0 && t.kind == above {
		return t.lower < vec.Min(x)
	}
	return t.lower < vec.Min(x) && vec.Max(x) < t.upper
}

// applyAll is apply for a vector of reals. It returns the sum of the log Jacobians.
func (t *transform) applyAll(z, x, scratch []float64) (logJacobian float64) {
	switch t.kind {
	case above:
		t.allFromBound(t.lower, z, x, scratch)
		return float64(len(z))*t.logScale + vec.Sum(z)
	case below:
		vec.Neg(x, z)
		t.allFromBound(-t.upper, x, x, scratch)
		vec.ScalarSub(x, 0, x)
		return float64(len(z))*t.logScale - vec.Sum(z)
	case between:
		return t.allLogistic(z, x, scratch)
	}
	copy(x, z)
	return 0
}

// allFromBound allows x to be z.
func (t *transform) allFromBound(lower float64, z, x, scratch []float64) {
	if !t.centred {
		if vec.Exp(x, z); lower != 0 {
			vec.Affine(x, t.scale, x, lower)
		}
		return
	}
	vec.Expm1(scratch, z)
	for i, value := range z {
		if x[i] = t.scale * scratch[i]; !(value > -1) {
			x[i] = t.fromBound(lower, value)
		}
	}
}

func (t *transform) allLogistic(z, x, scratch []float64) (logJacobian float64) {
	odds := x
	vec.AddScalar(odds, z, t.shift)
	vec.Abs(odds, odds)
	logJacobian = float64(len(z))*(t.logScale+math.Ln2) - vec.Sum(odds)
	vec.Neg(odds, odds)
	vec.Exp(odds, odds)
	vec.AddScalar(scratch, odds, 1)
	logJacobian -= 2 * vec.SumLog(scratch)
	vec.Div(x, odds, scratch)
	// Indexed by the sign of the logit, which a branch could not predict.
	bounds, widths := [2]float64{t.upper, t.lower}, [2]float64{-t.scale, t.scale}
	for i, value := range z {
		side := math.Float64bits(value+t.shift) >> 63
		x[i] = bounds[side] + widths[side]*(2*x[i])
	}
	if t.centred {
		vec.Expm1(scratch, z)
		for i, value := range z {
			if math.Abs(value) < 1 {
				x[i] = t.nearZero(scratch[i])
			}
		}
	}
	return logJacobian
}

// pullBack turns derivatives by x into derivatives by z, and adds those of the log Jacobian.
// Each is a function of the distances from x to its bounds.
func (t *transform) pullBack(x, gradient, scratch []float64) {
	switch {
	case t.kind == above && len(x) >= longRun:
		vec.AddScalar(scratch[:len(x)], x, -t.lower)
		vec.Mul(gradient, gradient, scratch)
		vec.AddScalar(gradient, gradient, 1)
	case t.kind == above:
		for i, value := range x {
			gradient[i] = gradient[i]*(value-t.lower) + 1
		}
	case t.kind == below:
		for i, value := range x {
			gradient[i] = gradient[i]*(t.upper-value) - 1
		}
	case t.kind == between:
		halfUpper, inverse := t.upper/2, 1/t.scale
		for i, value := range x {
			share := (halfUpper - value/2) * inverse // of the width that lies above x
			gradient[i] = (gradient[i]*(value-t.lower)+2)*share - 1
		}
	}
}

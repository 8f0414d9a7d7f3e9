package remark

// Coordinates are given by their index in the target, points on the
// unconstrained scale, and single values on the declared scale.
type (
	// NoStart: no point of positive, finite density was found.
	NoStart struct {
		Tries int
		// Given is the user's start, if it is complete and so the only try.
		Given []float64
		// Examples of points where the density was NaN and +Inf, if any.
		Undefined, Infinite []float64
	}
	// Improper: the mass has no end on one side of a coordinate.
	Improper struct {
		Coordinate int
		Upwards    bool
		// Whether the density grows on that side, or is the same everywhere.
		Growing, Flat bool
	}
	// IntegerEdge: an integer still has mass where floats stop holding every integer.
	IntegerEdge struct {
		Coordinate int
		Upwards    bool
	}
	// Pole: the integral is infinite near a value.
	Pole struct {
		Coordinate int
		At         float64
	}
	// Collapse: a scale has infinite mass towards its bound, where it squeezes another coordinate to a point.
	Collapse struct {
		Scale, Squeezed int
		Upwards         bool
	}
	// Neck: a scale has passed a depth, on its unconstrained scale, beyond which floats soon fail to resolve another coordinate.
	Neck struct {
		Scale, Squeezed int
		Depth           float64
	}
	// PointMass: the density is zero on both sides of a value.
	PointMass struct {
		Coordinate int
		At         float64
	}
	// TooNarrow: the density spans only a few floats.
	TooNarrow struct {
		Coordinate  int
		At, Spacing float64
	}
	// Coarse: the density spans fewer than so many floats.
	Coarse struct {
		Coordinate int
		At         float64
		Floats     int
	}
	// LostTail: mass remains where the density can no longer be computed.
	LostTail struct {
		Coordinate int
		At         float64
	}
	// Ridge: the density does not fall as a coordinate trades off against others.
	Ridge struct{ Coordinate int }
	// LongRidge: a coordinate ranges many times as far as it can move alone.
	LongRidge struct {
		Coordinate int
		Ratio      float64
	}
	// EndlessMass: the marginal mass of a coordinate shows no end.
	EndlessMass struct {
		Coordinate int
		Low, High  float64
	}
	// Rounding: the log density at the draws is uncertain, and at one point by so many nats.
	Rounding struct {
		Point []float64
		Error float64
	}
	// RoundedEdge: rounding or overflow makes the density NaN at a point, right beside real mass.
	RoundedEdge struct{ Point []float64 }
	// RoundedTail: mass remains at a value, beyond which the density is rounding error, as at the point.
	RoundedTail struct {
		Coordinate int
		At         float64
		Point      []float64
	}

	// ManyModes: the search ended while it was still finding modes.
	ManyModes struct{ Count int }
	// MissedMode: the draws of a coordinate never came near a point with mass round it.
	MissedMode struct {
		Coordinate int
		Point      []float64
		Share      float64 // of the mass, or 0 if that is unknown
		AutoHelps  bool
	}
	// Tied: an integer never moved, and has zero density at the next value on both sides.
	Tied struct {
		Coordinate int
		At         float64
	}

	// Stuck: updates in a row found no other point.
	Stuck struct {
		Direction string
		Times     int
	}
	// Stays: some updates found no other point.
	Stays struct{ Count, Updates int64 }
	// StepsTooShort: stepping out kept reaching its limit of steps.
	StepsTooShort struct {
		Direction    string
		Steps, Times int
		Width        float64
	}
	// EndlessSlices: doubling kept reaching the end of the floats.
	EndlessSlices struct{ Direction string }
	// Capped: some windows stopped growing at their limit.
	Capped struct{ Count, Updates int64 }
	// SlowMixing: an iteration reached its cap on work, with this share of the draws effective.
	SlowMixing struct {
		Coordinate int
		Effective  float64
	}

	// Divergences: the integrator lost so many of the trajectories. Covered says that slice updates ran beside them.
	Divergences struct {
		Count, Trajectories int64
		Covered             bool
	}

	// Undefined: the density was negative or NaN at some points.
	Undefined struct {
		Count   int64
		Example []float64
	}
	// Failed: an ode or an hmm_lpdf had no value at some points. As a warning, the example is beside real mass.
	Failed struct {
		Count   int64
		Example []float64
	}
	// Infinite: the density was infinite at some points.
	Infinite struct {
		Count   int64
		Example []float64
	}
)

func (NoStart) isFact()       {}
func (Improper) isFact()      {}
func (IntegerEdge) isFact()   {}
func (Pole) isFact()          {}
func (Collapse) isFact()      {}
func (PointMass) isFact()     {}
func (TooNarrow) isFact()     {}
func (Coarse) isFact()        {}
func (LostTail) isFact()      {}
func (Ridge) isFact()         {}
func (LongRidge) isFact()     {}
func (EndlessMass) isFact()   {}
func (Rounding) isFact()      {}
func (RoundedEdge) isFact()   {}
func (RoundedTail) isFact()   {}
func (Neck) isFact()          {}
func (Tied) isFact()          {}
func (ManyModes) isFact()     {}
func (MissedMode) isFact()    {}
func (Stuck) isFact()         {}
func (Stays) isFact()         {}
func (StepsTooShort) isFact() {}
func (EndlessSlices) isFact() {}
func (Capped) isFact()        {}
func (SlowMixing) isFact()    {}
func (Failed) isFact()        {}
func (Divergences) isFact()   {}
func (Undefined) isFact()     {}
func (Infinite) isFact()      {}

// Package sampler holds the slice sampling transitions of Campbell, "Optimal
// slice-adaptive tuning of hybrid slice sampling". A transition sees the target
// only along one line or curve, and reports what it did; it learns nothing.
package sampler

import "math"

// A Line is the log density along a line or curve through the current point,
// which lies at offset 0. NaN and +Inf count as outside every slice.
type Line interface {
	LogDensity(offset float64) float64
}

// LineFunc makes a Line of a function.
type LineFunc func(offset float64) float64

// LogDensity calls f.
func (f LineFunc) LogDensity(offset float64) float64 { return f(offset) }

// Method is a way to find a window round the slice.
type Method int

const (
	StepOut    Method = iota // the paper's SteppingOut
	Neal                     // doubling and its acceptance test as in Neal (2003)
	Cached                   // the paper's Doubling and Accept
	Lazy                     // the paper's LazyDoubling and LazyAccept
	ShrinkOnly               // a randomly placed window that never grows
)

// String gives the method's name on the command line.
func (m Method) String() string {
	return [...]string{"step", "neal", "cache", "lazy", "shrink"}[m]
}

// A Slice is the set of offsets whose log density is at least LogP - Drop.
type Slice struct {
	LogP float64 // at the current point
	Drop float64 // a standard exponential draw
	// Grain is an offset too small to change the current point in float64.
	// Shrinkage ends there, so it ends even if the density is noisy. It may be 0.
	Grain float64
}

// Level is the paper's log u.
func (s Slice) Level() float64 { return s.LogP - s.Drop }

// Counts are evaluations of the density, by phase.
type Counts struct{ Find, Shrink, Accept int64 }

// Total is the sum over the phases.
func (c Counts) Total() int64 { return c.Find + c.Shrink + c.Accept }

// Add adds other to c.
func (c *Counts) Add(other Counts) {
	c.Find += other.Find
	c.Shrink += other.Shrink
	c.Accept += other.Accept
}

// A Move is the outcome of one update.
type Move struct {
	Offset float64 // of the new point
	LogP   float64 // at the new point
	Counts
	// Capped says that the window stopped growing at its limit, with an end
	// still in the slice. The update is valid all the same.
	Capped bool
	Bounds Bounds // set only if the kernel tracks bounds
}

// A Kernel makes updates by one method. It belongs to one goroutine, and does
// not allocate once its scratch space has grown.
type Kernel struct {
	Method      Method
	TrackBounds bool
	// MaxSteps limits the window of stepping out to this many widths; 0 is no limit.
	MaxSteps int

	line      Line
	slice     Slice
	move      Move
	ends      [2]edge // indexed, since a branch on a coin would be mispredicted half the time
	doublings []doubling
	outside   []float64
}

// place is what is known of a point. The paper caches densities, but only ever
// compares them with the level.
type place uint8

const (
	unknown place = iota
	inside
	outside
)

const rightEnd, leftEnd = 0, 1

// An edge is one end of a window.
type edge struct {
	offset float64
	place  place
}

// Update is the paper's SliceSampleStep, given the level and the direction.
// The width may depend on the level and the direction, but not on the current
// point. The result is overwritten by the next update.
func (k *Kernel) Update(line Line, rng *Rand, slice Slice, width float64) *Move {
	k.begin(line, slice)
	shift := rng.Float64()
	k.ends[leftEnd], k.ends[rightEnd] = edge{offset: -shift * width}, edge{offset: (1 - shift) * width}
	switch k.Method {
	case StepOut:
		k.stepOut(rng, width)
	case Neal, Cached, Lazy:
		k.double(rng, width)
	}
	k.shrink(rng)
	if k.TrackBounds {
		k.closeBounds()
	}
	return &k.move
}

func (k *Kernel) begin(line Line, slice Slice) {
	k.line, k.slice, k.move = line, slice, Move{}
	k.doublings, k.outside = k.doublings[:0], k.outside[:0]
}

// eval is the paper's Eval. It compares a difference of log densities, so that
// the current point is in its own slice however large LogP is.
func (k *Kernel) eval(offset float64, count *int64) (float64, place) {
	*count++
	logp := k.line.LogDensity(offset)
	where := outside
	if logp-k.slice.LogP >= -k.slice.Drop && logp <= math.MaxFloat64 {
		where = inside
	}
	if k.TrackBounds {
		k.track(offset, where)
	}
	return logp, where
}

func (k *Kernel) locate(e *edge, count *int64) { _, e.place = k.eval(e.offset, count) }

package kernel

import "math"

// A Guard picks out the evaluations that may be rounding error and could attract
// the chain: those higher than any vetted so far, and those of some height in a
// new region. It has them vetted, which is slow, and a value that fails counts
// as zero density. Every other evaluation costs a few comparisons.
type Guard struct {
	// A value above Ceiling is vetted. So is one above Floor, if a coordinate is outside its interval.
	Ceiling, Floor float64
	Intervals      []Interval
	// Watched lists the coordinates whose intervals count when all move at once.
	Watched []int
	// Vet reports whether the log density at z can be believed. It may widen the guard.
	Vet func(z []float64, logp float64) bool
}

// An Interval is a range of one coordinate.
type Interval struct{ Low, High float64 }

// Excludes reports whether x is outside.
func (in Interval) Excludes(x float64) bool { return x < in.Low || x > in.High }

// NoGuard believes every value.
func NoGuard() Guard { return Guard{Ceiling: math.MaxFloat64, Floor: math.Inf(1)} }

func (g *Guard) suspects(z []float64, logp float64) bool {
	if !(logp <= g.Ceiling) {
		return true
	}
	if logp > g.Floor {
		for _, i := range g.Watched {
			if g.Intervals[i].Excludes(z[i]) {
				return true
			}
		}
	}
	return false
}

// Sightings count the points of one kind, and keep the first and the last.
type Sightings struct {
	Count         int64
	Example, Last []float64
	moves         [16]Move // the latest, in a ring
}

// A Move is a point that was tried, and the state at that time.
type Move struct{ From, To []float64 }

// Latest lists the last few moves that ended at such a point.
func (seen *Sightings) Latest() []Move { return seen.moves[:min(seen.Count, int64(len(seen.moves)))] }

func (seen *Sightings) add(from, z []float64) {
	move := &seen.moves[seen.Count%int64(len(seen.moves))]
	move.From, move.To = append(move.From[:0], from...), append(move.To[:0], z...)
	seen.Last = append(seen.Last[:0], z...)
	if seen.Count++; seen.Count == 1 {
		seen.Example = append(seen.Example[:0], z...)
	}
}

// A formula can overflow over a whole region, so only some of its infinities are vetted.
const vettedInfinities, infinityPeriod = 16, 64

// screen settles a value that the guard suspects.
func (s *State) screen(z []float64, logp float64) float64 {
	switch {
	case math.IsNaN(logp):
		s.Undefined.add(s.Z, z)
		return logp
	case math.IsInf(logp, 1):
		s.infinities++
		due := s.infinities <= vettedInfinities || s.infinities%infinityPeriod == 0
		if s.Infinite.Count > 0 || s.Guard.Vet == nil || (due && s.Guard.Vet(z, logp)) {
			s.Infinite.add(s.Z, z)
			return logp
		}
	case s.Guard.Vet(z, logp):
		return logp
	}
	return math.Inf(-1)
}

// ForgetSightings drops what the searches saw, which says nothing about the draws.
func (s *State) ForgetSightings() { s.Undefined.Count, s.Infinite.Count, s.infinities = 0, 0, 0 }

// With gives the state's point with one coordinate changed. It is valid until the next call.
func (s *State) With(i int, value float64) []float64 {
	copy(s.changed, s.Z)
	s.changed[i] = value
	return s.changed
}

// Unguarded runs f with every value believed.
func (s *State) Unguarded(f func()) {
	guard := s.Guard
	s.Guard = NoGuard()
	f()
	s.Guard = guard
}

package chain

import (
	"math"
	"slices"

	"slicer/internal/sampler"
)

const (
	// A scout measures over this many last sweeps, none of which gained much.
	settledSweeps = 3
	pilotSweeps   = 6
	// Coming in from 1e300 away takes about 700 sweeps.
	mostScoutSweeps = 1500
	// An update that gains more nats than this, and more than this share of the log density, is still climbing.
	settledRise, settledShare = 5, 1e-3
	// Below this log density, rounding hides all but the largest term, so that
	// most coordinates look flat. A scout then takes only moves that gain.
	farOut = -1e12

	pilots         = 5
	externalPilots = 2
	// Pilots also start far away if the model is small and cheap.
	farPilots          = 8
	farPilotDimensions = 6
	cheapWork          = 300
	// No pilot starts once they have used this many evaluations a coordinate.
	pilotEvals = 700
	// A pilot whose score is lower than another's by this many nats, beyond noise, is clearly worse.
	pilotMargin = 5
)

// A scout is a short, greedily tuned Gibbs run. It is no part of the chain: it
// finds the mass nearby, and measures it.
type scout struct {
	z      []float64
	logp   float64
	widths []float64 // of slices along each coordinate
	// score is a rough log of the mass here: height times the widths. Height
	// alone would favour the neck of a funnel.
	score float64
}

// rivals reports whether the score is within a margin of another, allowing for the noise in both.
func (s scout) rivals(score, margin float64) bool {
	return s.score >= score-margin-2*math.Sqrt(float64(len(s.z)))
}

// scoutFrom explores from a point of finite density, and leaves the walker where it was.
func (w *walker) scoutFrom(z []float64, logp float64, sweeps int, widths []float64) scout {
	return w.scoutWith(orders{math.MaxInt64, noneHeld}, z, logp, sweeps, widths)
}

// orders restrain a scout.
type orders struct {
	limit int64 // it stops climbing when the walker has made this many evaluations
	held  int   // a coordinate that it leaves alone
}

const noneHeld = -1

func (w *walker) scoutWith(o orders, z []float64, logp float64, sweeps int, widths []float64) scout {
	s := scout{widths: make([]float64, len(z))}
	latest := slices.Clone(widths)
	kernel, line := sampler.Kernel{Method: sampler.Lazy, TrackBounds: true}, axis{walker: w}
	w.visit(z, logp, func() {
		w.anchor()
		for sweep, settled := 0, 0; settled < settledSweeps && !w.halted.Load(); sweep++ {
			before := w.logp
			if !w.scoutSweep(&kernel, &line, latest, o.held) {
				sweep, sweeps = mostScoutSweeps, 0
			}
			gain := w.logp - before
			climbing := gain > 10+float64(len(z)) && gain > 0.01*math.Abs(w.logp) && sweep < mostScoutSweeps && w.evals < o.limit
			if climbing || sweep < sweeps-settledSweeps {
				settled, s.score = 0, 0
				clear(s.widths)
				continue
			}
			settled++
			s.score += w.logp / settledSweeps
			for i, width := range latest {
				s.widths[i] = max(s.widths[i], width)
				s.score += math.Log(width) / settledSweeps
			}
		}
		s.z, s.logp = slices.Clone(w.z), w.logp
	})
	return s
}

// wander goes on from a scout, and gives a column of its places for each coordinate.
func (w *walker) wander(s scout, sweeps int) [][]float64 {
	columns, widths := make([][]float64, len(s.z)), slices.Clone(s.widths)
	kernel, line := sampler.Kernel{Method: sampler.Lazy, TrackBounds: true}, axis{walker: w}
	w.visit(s.z, s.logp, func() {
		w.anchor()
		for range sweeps {
			w.scoutSweep(&kernel, &line, widths, noneHeld)
			for i, value := range w.z {
				columns[i] = append(columns[i], value)
			}
		}
	})
	return columns
}

// scoutSweep updates each coordinate and its width. It reports false if a slice had no end.
func (w *walker) scoutSweep(kernel *sampler.Kernel, line *axis, widths []float64, held int) bool {
	bounded := true
	for i := range w.z {
		if i == held {
			continue
		}
		// From far out, one update lands anywhere in a vast slice. A scale left
		// at e^160 would drag the other coordinates after it, so each settles first.
		for range mostScoutSweeps {
			before := w.logp
			if !w.scoutUpdate(kernel, line, i, &widths[i]) {
				bounded = false
			}
			if !(w.logp-before > max(settledRise, settledShare*math.Abs(w.logp))) {
				break
			}
		}
	}
	return bounded
}

func (w *walker) scoutUpdate(kernel *sampler.Kernel, line *axis, i int, width *float64) (bounded bool) {
	from := w.z[i]
	line.index, line.origin = i, from
	slice := w.rng.Slice(w.logp)
	slice.Grain = grain(from)
	move := kernel.Update(line, w.rng, slice, min(max(2**width, smallestFirstWidth), largestFirstWidth))
	if w.logp < farOut && !(move.LogP > w.logp) {
		return true
	}
	if move.Capped {
		return false
	}
	*width = max(move.Bounds.SliceWidth(), math.SmallestNonzeroFloat64)
	if from+move.Offset != from {
		w.moveAlong(i, from+move.Offset, move.LogP)
	}
	return true
}

// flyPilots sends scouts from several starts, the walker's own first. One start
// alone can end in a local mode of no mass, and never learn of it.
func (s *searcher) flyPilots() []scout {
	units := slices.Repeat([]float64{1}, len(s.z))
	scouts := []scout{s.scoutFrom(s.z, s.logp, pilotSweeps, units)}
	if len(s.z) == 1 || s.allGiven() {
		return scouts
	}
	near, far := pilots, 0
	if s.target.External() {
		near = externalPilots
	} else if len(s.z) <= farPilotDimensions && s.target.Work() <= cheapWork {
		far = farPilots
	}
	limit := s.evals + int64(pilotEvals*len(s.z))
	for len(scouts) < near+far && s.evals < limit && !s.halted.Load() {
		if len(scouts) < near {
			s.nearby()
		} else {
			s.fill(func(i int) float64 { return s.interior(i, s.marks[s.rng.IntN(len(s.marks))]) })
		}
		if logp := s.at(s.point); isFinite(logp) {
			scouts = append(scouts, s.scoutFrom(s.point, logp, pilotSweeps, units))
		}
	}
	return scouts
}

// pickPilot takes the first pilot that is not clearly worse than the best, so
// that chains stay dispersed over regions of like mass.
func pickPilot(scouts []scout) scout {
	best := math.Inf(-1)
	for _, s := range scouts {
		best = max(best, s.score)
	}
	return scouts[max(slices.IndexFunc(scouts, func(s scout) bool { return s.rivals(best, pilotMargin) }), 0)]
}

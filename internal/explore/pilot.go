package explore

import (
	"math"
	"slices"

	"slicer/internal/kernel"
	"slicer/internal/sampler"
	"slicer/internal/vec"
)

const (
	// A pilot measures over this many last sweeps, none of which gained much.
	settledSweeps = 3
	pilotSweeps   = 6
	// Coming in from 1e300 away takes about 700 sweeps.
	mostPilotSweeps = 1500
	// An update that gains more nats than this, and more than this share of the log density, is still climbing.
	settledRise, settledShare = 5, 1e-3
	// Below this log density, rounding hides all but the largest term, so that
	// most coordinates look flat. A pilot then takes only moves that gain.
	farOut = -1e12

	// A move of this many times the last width may have overshot the mass.
	longLeap = 1e4

	nearPilots     = 5
	externalPilots = 2
	// Pilots also start far away if the model is small and cheap.
	farPilots          = 8
	farPilotDimensions = 6
	cheapWork          = 300
	// No pilot starts once they have used this many evaluations a coordinate.
	pilotEvals = 700
	// If a sweep costs this much work, a pilot updates only about so many elements of each vector.
	dearSweep, pilotedElements = 2e7, 32
	// No pilot starts either once they have used this much work. In a large model, a few sweeps cannot tell modes apart.
	pilotWork, fewestPilotEvals = 5e6, 5000
	// A pilot whose log mass is lower than another's by this many nats, beyond noise, is clearly worse.
	pilotMargin = 5
)

// A Pilot is a short, greedily tuned Gibbs run. It is no part of the chain: it
// finds the mass nearby, and measures it.
type Pilot struct {
	Z      []float64
	LogP   float64
	Widths []float64 // of slices along each coordinate
	// LogMass is a rough log of the mass here: height times the widths. Height
	// alone would favour the neck of a funnel.
	LogMass float64
}

// isWithin reports whether the log mass is at most a margin below another, allowing for the noise in both.
func (p Pilot) isWithin(logMass, margin float64) bool {
	return p.LogMass >= logMass-margin-2*math.Sqrt(float64(len(p.Z)))
}

// PilotFrom explores from a point of finite density, and leaves the state where it was.
func (e *Explorer) PilotFrom(z []float64, logp float64, sweeps int, widths []float64) Pilot {
	return e.pilotWith(limits{math.MaxInt64, noneHeld}, z, logp, sweeps, widths)
}

// limits restrain a pilot.
type limits struct {
	limit int64 // it stops climbing when the state has made this many evaluations
	held  int   // a coordinate that it leaves alone
}

const noneHeld = -1

func (e *Explorer) pilotWith(o limits, z []float64, logp float64, sweeps int, widths []float64) Pilot {
	s := Pilot{Widths: make([]float64, len(z))}
	latest := slices.Clone(widths)
	slicer, line := sampler.Kernel{Method: sampler.Lazy, TrackBounds: true}, kernel.Axis{State: e.State}
	e.Visit(z, logp, func() {
		for sweep, settled := 0, 0; settled < settledSweeps && !e.Halted(); sweep++ {
			before := e.LogP
			if !e.pilotSweep(&slicer, &line, latest, o.held) {
				sweep, sweeps = mostPilotSweeps, 0
			}
			gain := e.LogP - before
			climbing := gain > 10+float64(len(z)) && gain > 0.01*math.Abs(e.LogP) && sweep < mostPilotSweeps && e.Evals < o.limit
			if climbing || sweep < sweeps-settledSweeps {
				settled, s.LogMass = 0, 0
				clear(s.Widths)
				continue
			}
			settled++
			s.LogMass += e.LogP / settledSweeps
			for i, width := range latest {
				s.Widths[i] = max(s.Widths[i], width)
				s.LogMass += math.Log(width) / settledSweeps
			}
		}
		s.Z, s.LogP = slices.Clone(e.Z), e.LogP
	})
	return s
}

// walk goes on from a pilot, and gives a column of its positions for each coordinate.
func (e *Explorer) walk(s Pilot, sweeps int) [][]float64 {
	columns, widths := make([][]float64, len(s.Z)), slices.Clone(s.Widths)
	slicer, line := sampler.Kernel{Method: sampler.Lazy, TrackBounds: true}, kernel.Axis{State: e.State}
	e.Visit(s.Z, s.LogP, func() {
		for range sweeps {
			e.pilotSweep(&slicer, &line, widths, noneHeld)
			for i, value := range e.Z {
				columns[i] = append(columns[i], value)
			}
		}
	})
	return columns
}

// pilotSweep updates each coordinate and its width. It reports false if a slice had no end.
func (e *Explorer) pilotSweep(slicer *sampler.Kernel, line *kernel.Axis, widths []float64, held int) bool {
	bounded := true
	piloted := e.piloted()
	defer func() { e.fillWidths(widths, piloted) }()
	for _, i := range piloted {
		if i == held {
			continue
		}
		// From far out, one update lands anywhere in a vast slice. A scale left
		// at e^160 would drag the other coordinates after it, so each settles first.
		for range mostPilotSweeps {
			before := e.LogP
			if !e.pilotUpdate(slicer, line, i, &widths[i]) {
				bounded = false
			}
			if !(e.LogP-before > max(settledRise, settledShare*math.Abs(e.LogP))) {
				break
			}
		}
	}
	return bounded
}

// piloted lists the coordinates that a pilot updates. Where a sweep is very dear,
// warm-up climbs faster than a pilot could, and a few elements stand for each long vector.
func (e *Explorer) piloted() []int {
	if e.pilotList == nil {
		dear := e.probeWork()*float64(len(e.Z)*kernel.LineEvals) > dearSweep
		for i, c := range e.Coords {
			if !dear || i == 0 || c.Param != e.Coords[i-1].Param || i%(1+c.Size/pilotedElements) == 0 {
				e.pilotList = append(e.pilotList, i)
			}
		}
	}
	return e.pilotList
}

// fillWidths gives each coordinate that was left out the width of the last that was not.
func (e *Explorer) fillWidths(widths []float64, piloted []int) {
	for k, i := range piloted {
		end := len(widths)
		if k+1 < len(piloted) {
			end = piloted[k+1]
		}
		vec.Fill(widths[i+1:end], widths[i])
	}
}

func (e *Explorer) pilotUpdate(slicer *sampler.Kernel, line *kernel.Axis, i int, width *float64) (bounded bool) {
	from := e.Z[i]
	line.Index, line.Origin = i, from
	slice := e.Rand.Slice(e.LogP)
	slice.Grain = kernel.Grain(from)
	move := slicer.Update(line, e.Rand, slice, min(max(2**width, kernel.SmallestWidth), kernel.LargestWidth))
	if e.LogP < farOut && !(move.LogP > e.LogP) {
		return true
	}
	offset, logp := move.Offset, move.LogP
	if move.Capped || math.Abs(offset) > longLeap**width {
		offset, logp = bestDecade(line, offset, logp)
	}
	switch {
	case offset != move.Offset:
		*width = math.Abs(offset)
	case move.Capped:
		return false
	default:
		*width = max(move.Bounds.SliceWidth(), math.SmallestNonzeroFloat64)
	}
	if from+offset != from {
		e.MoveAlong(i, from+offset, logp)
	}
	return true
}

// bestDecade looks back from a long leap for the offset with the most mass per decade. From far
// below, a slice of a power law reaches to the end of the floats, and the way back is a nat a step.
func bestDecade(line *kernel.Axis, leap, logp float64) (offset, _ float64) {
	const decades = 320
	mass := func(offset, logp float64) float64 { return logp + math.Log(math.Abs(offset)) }
	offset = leap
	for step := decades / 2.0; step > 0.5; step /= 2 {
		from := offset
		for _, trial := range []float64{from / math.Pow(10, step), from * math.Pow(10, step)} {
			if !(math.Abs(trial) < math.Abs(leap)) {
				continue
			}
			// A clear gain, so that a level mass leaves the pilot far out, where it shows as improper.
			if there := line.LogDensity(trial); kernel.IsFinite(there) && mass(trial, there) > mass(offset, logp)+settledRise {
				offset, logp = trial, there
			}
		}
	}
	return offset, logp
}

// runPilots sends pilots from several starts, the state's own first. One start
// alone can end in a local mode of no mass, and never learn of it.
func (s *searcher) runPilots() []Pilot {
	units := slices.Repeat([]float64{1}, len(s.Z))
	pilot := func(z []float64, logp float64) Pilot {
		if s.careful {
			s.GuardRound(Pilot{Z: z, LogP: logp, Widths: units})
		}
		return s.PilotFrom(z, logp, pilotSweeps, units)
	}
	runs := []Pilot{pilot(s.Z, s.LogP)}
	if len(s.Z) == 1 || s.AllGiven() {
		return runs
	}
	near, far := nearPilots, 0
	if s.Target.External() {
		near = externalPilots
	} else if len(s.Z) <= farPilotDimensions && s.Target.Work() <= cheapWork {
		far = farPilots
	}
	limit := int64(min(float64(s.Evals+int64(pilotEvals*len(s.Z))), max(pilotWork/s.probeWork(), fewestPilotEvals)))
	for len(runs) < near+far && s.Evals < limit && !s.Halted() {
		if len(runs) < near {
			s.nearby()
		} else {
			s.fill(func(i int) float64 { return s.interior(i, s.marks[s.Rand.IntN(len(s.marks))]) })
		}
		if logp, ok := s.usable(); ok {
			runs = append(runs, pilot(s.point, logp))
		}
	}
	return runs
}

// pickPilot takes the first pilot that is not clearly worse than the best, so
// that chains stay dispersed over regions of like mass.
func pickPilot(runs []Pilot) Pilot {
	best := math.Inf(-1)
	for _, s := range runs {
		best = max(best, s.LogMass)
	}
	return runs[max(slices.IndexFunc(runs, func(s Pilot) bool { return s.isWithin(best, pilotMargin) }), 0)]
}

// PilotHolding is a pilot that leaves one coordinate alone, and climbs for at most so many evaluations.
func (e *Explorer) PilotHolding(held int, evals int, z []float64, logp float64, widths []float64) Pilot {
	return e.pilotWith(limits{e.Evals + int64(evals), held}, z, logp, 0, widths)
}

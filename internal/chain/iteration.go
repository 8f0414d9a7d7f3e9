package chain

import (
	"fmt"
	"slices"
	"strings"
)

const (
	// An iteration lasts this share of the slowest coordinate's autocorrelation
	// time, which makes about half of the draws effective: twice the quarter that
	// is promised, since the time is estimated. Distances from the median, on
	// which the tails and R-hat depend, get a smaller share, and at most a
	// sweep's worth of evaluations.
	bulkShare = 0.5
	foldShare = 0.3
	promised  = 0.25

	// An iteration is capped at this much work, or this many sweeps' worth if that is more.
	iterationWork   = 5e5
	iterationSweeps = 10
)

// roundsWanted is the rounds that an iteration needs, going by the last window.
func (l *learner) roundsWanted() float64 {
	sweep := float64(lineEvals*len(l.mixer.z)) / l.work.roundEvals(l.mixer.rates) * (1 - l.frame.shape.Risk()/2)
	// A target that is far from its shape has slow spells too rare for a window to show.
	caution := 2.0
	if misfit := l.frame.shape.Misfit; misfit < 0.5 {
		caution = 1 + 2*misfit
	}
	return max(1, caution*bulkShare*(l.last.BulkTime-0.5), min(caution*foldShare*(l.last.FoldTime-0.5), sweep))
}

// finish fixes the kernel for the draws, and gives any warnings.
func (l *learner) finish() []Remark {
	m, s := l.mixer, l.chain.settings
	if s.Method != methodAuto {
		only := byWhitened
		if s.Method == methodElliptical {
			only = byEllipse
		}
		m.rates = [kernelCount]float64{}
		m.rates[only] = 1
		return l.ridge
	}
	most := max(max(iterationWork, iterationSweeps*l.work.plainSweep())/l.work.round(m.rates), 1)
	m.rounds = min(l.roundsWanted(), most)
	// Where the shape is far off it traps its own kernels, and only sweeps get the chain out.
	sweeps := l.frame.shape.Risk()
	sweepsSuffice := sweeps*l.sweepGain() >= bulkShare
	if sweepsSuffice {
		m.rounds = 1
	}
	m.rates[byCoordinate] = max(m.rates[byCoordinate], sweeps/m.rounds)
	m.credits[byCoordinate] = 1 // even the shortest run has its line updates
	if effective := m.rounds / l.last.BulkTime * float64(s.Thin); effective < promised && !sweepsSuffice {
		return append(l.ridge, warnSlowMixing(m.coords[l.last.Slowest].Name, effective))
	}
	return l.ridge
}

// sweepGain is the effective draws that one sweep gave in the last window, or 0 if that is unknown.
func (l *learner) sweepGain() float64 {
	if len(l.last.Gains) == 0 || l.last.Gains[byCoordinate] == nil || len(l.mixer.extras) > 0 {
		return 0
	}
	return slices.Min(l.last.Gains[byCoordinate])
}

// describe says in a line what an iteration is made of.
func (l *learner) describe() string {
	f, m := l.frame, l.mixer
	reals := float64(len(f.indices))
	var parts []string
	add := func(count float64, what string) {
		if count >= 100 {
			parts = append(parts, fmt.Sprintf("%.0f %s", count, what))
		} else if count > 0 {
			parts = append(parts, fmt.Sprintf("%.2g %s", count, what))
		}
	}
	add(m.rounds*m.rates[byEllipse], fmt.Sprintf("elliptical (t%g)", f.shape.Dof))
	if p, ok := m.kernels[byEllipse].(*polar); ok {
		add(m.rounds*m.rates[byEllipse]*p.rays(), directionRadial)
	}
	add(m.rounds*m.rates[byWhitened]*reals, "whitened")
	add(m.rounds*(m.rates[byCoordinate]*reals+float64(len(m.z))-reals), "coordinate")
	add(m.rounds*m.rates[byCoordinate]*float64(2*len(l.sweep.necks)), "group")
	if l.chain.settings.Method == methodAuto {
		add(m.rounds*float64(len(l.chain.modes)), "wide")
		add(m.rounds*float64(min(len(l.chain.atlas), 1)), fmt.Sprintf("hop (%d modes)", len(l.chain.atlas)))
	}
	text := strings.Join(parts, " + ") + " updates a draw"
	if warp := f.shape.Warp; warp != nil {
		var drivers []string
		for _, at := range warp.Drivers {
			drivers = append(drivers, f.coords[f.indices[at]].Name)
		}
		text += ", non-centred on " + strings.Join(drivers, ", ")
	}
	return text
}

package chain

import (
	"math"

	"slicer/internal/tuning/geometry"
)

// A coordinate whose spread is this many times the width of its own slices lies
// on a ridge: suspect, or as good as endless. A covariance of condition number
// 1e12 gives a ratio of 1e6.
const (
	suspectRidge = 1e9
	endlessRidge = 1e12
)

// checkRidge looks at a window's draws of the real coordinates. Along an
// improper ridge, each refit widens the next window, so the spread soon shows it.
func (l *learner) checkRidge(draws [][]float64) error {
	l.ridge = nil
	for at, i := range l.frame.indices {
		_, sd := geometry.Spread(draws[at])
		name, ratio := l.frame.coords[i].Name, sd/l.start.widths[i]
		if ratio < suspectRidge {
			continue
		}
		// The pilot's widths may be from a narrower place, so measure them here.
		here := l.frame.scoutFrom(l.frame.z, l.frame.logp, 0, l.start.widths)
		if ratio = sd / here.widths[i]; ratio > endlessRidge {
			return errRidge(name)
		} else if ratio > suspectRidge {
			l.ridge = []Remark{warnRidge(name, ratio)}
		}
		break
	}
	return nil
}

// blame puts a failure down to a ridge if the chain had run away along one.
func (l *learner) blame(failure error) error {
	w := l.frame.walker
	if w.ctx.Err() != nil || w.density.Err() != nil {
		return failure
	}
	var far []int
	for i, z := range w.z {
		if math.Abs(z-l.start.z[i]) > endlessRidge*l.start.widths[i] {
			far = append(far, i)
		}
	}
	if len(far) < 2 {
		return failure
	}
	return errRidge(w.coords[far[0]].Name)
}

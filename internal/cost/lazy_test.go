package cost

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// An enumeration runs the lazy pseudocode down every sequence of coin flips. The
// grid points 1..inside are in the slice, and cell i lies between points i and i+1.
type enumeration struct {
	inside       int
	cellShare    []float64 // the part of the slice in each cell
	find, accept float64
}

type end struct {
	at    int
	known bool
}

func (e *enumeration) isIn(p end) bool { return p.known && p.at >= 1 && p.at <= e.inside }

// check evaluates as few of the ends as will show whether one is in the slice.
func (e *enumeration) check(kept, other *end) (evals float64, anyIn bool) {
	for _, p := range []*end{kept, other} {
		if !e.isIn(*kept) && !e.isIn(*other) && !p.known {
			p.known = true
			evals++
		}
	}
	return evals, e.isIn(*kept) || e.isIn(*other)
}

func (e *enumeration) double(cell int, left, right end, cache []end, chance float64) {
	if len(cache) > 50 {
		return
	}
	for _, leftward := range []bool{true, false} {
		l, r := left, right
		kept, moved, step := &l, &r, right.at-left.at
		if leftward {
			kept, moved, step = &r, &l, -step
		}
		evals, anyIn := e.check(kept, moved)
		e.find += evals * chance / 2
		if !anyIn {
			for proposal, share := range e.cellShare {
				e.accept += e.test(cell, proposal, l, r, cache) * share * chance / 2
			}
			continue
		}
		longer := append(slices.Clone(cache), *moved)
		*moved = end{at: moved.at + step}
		e.double(cell, l, r, longer, chance/2)
	}
}

func (e *enumeration) test(cell, proposal int, left, right end, cache []end) (evals float64) {
	for _, cached := range slices.Backward(cache) {
		middle := end{at: (left.at + right.at) / 2}
		middle.known = cached.known && left.at <= cell && cell < right.at
		kept, moved := &right, &left
		if proposal < middle.at {
			kept, moved = &left, &right
		}
		*moved = middle
		more, _ := e.check(kept, moved)
		evals += more
	}
	return evals
}

// enumerate integrates over the grid's offset. On each side of the offset at which
// the slice gains a grid point the cost is quadratic, so Simpson's rule is exact.
func enumerate(x float64) (find, accept float64) {
	whole, fraction := math.Modf(x)
	for _, piece := range []struct {
		from, to float64
		inside   int
	}{{0, fraction, int(whole) + 1}, {fraction, 1, int(whole)}} {
		for node, weight := range []float64{1.0 / 6, 4.0 / 6, 1.0 / 6} {
			firstCell := piece.from + (piece.to-piece.from)*float64(node)/2
			e := enumeration{inside: piece.inside}
			for cell := range piece.inside + 1 {
				high := firstCell + float64(cell)
				e.cellShare = append(e.cellShare, (min(high, x)-max(high-1, 0))/x)
			}
			for cell, share := range e.cellShare {
				e.double(cell, end{at: cell}, end{at: cell + 1}, nil, share*weight*(piece.to-piece.from))
			}
			find, accept = find+e.find, accept+e.accept
		}
	}
	return find, accept
}

func TestLazyCostMatchesEnumeration(t *testing.T) {
	for _, x := range []float64{0.3, 1, 1.2, 1.9, 2, 2.7, 3.3, 4, 5.55, 7.1, 12.4, 16.01, 27.3} {
		find, accept := enumerate(x)
		got := Expected(Lazy, 1/x)
		near(t, fmt.Sprint("find at λ/w = ", x), got.Find, find, 1e-9)
		near(t, fmt.Sprint("accept at λ/w = ", x), got.Accept, accept, 1e-9)
	}
}

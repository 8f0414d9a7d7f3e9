package chain

import "math"

// A mover is a transition that leaves the target invariant once tuning is off.
type mover interface {
	// step makes one update, or one sweep of them.
	step()
	directions() []direction
}

// An axis is the density along one coordinate of an anchored walker.
type axis struct {
	*walker
	index  int
	origin float64
}

func (a *axis) LogDensity(offset float64) float64 {
	w := a.walker
	if w.halted.Load() {
		return math.Inf(-1)
	}
	w.evals++
	logp := w.density.Probe(a.index, a.origin+offset)
	if !(logp <= math.MaxFloat64) {
		w.sight(logp, w.z, a.index, a.origin+offset)
	}
	return logp
}

// gibbs sweeps over coordinates, each with its own w(u).
type gibbs struct {
	*liner
	line    axis
	indices []int
	axes    []direction
}

func newGibbs(l *liner, indices []int, firstWidth func(i int) float64) *gibbs {
	g := &gibbs{liner: l, line: axis{walker: l.walker}, indices: indices, axes: make([]direction, len(indices))}
	for at, i := range indices {
		g.axes[at] = l.newDirection(l.coords[i].Name, firstWidth(i))
	}
	return g
}

func (g *gibbs) step() {
	w := g.walker
	w.anchor()
	for at, i := range g.indices {
		from := w.z[i]
		g.line.index, g.line.origin = i, from
		move := g.update(&g.line, &g.axes[at], w.logp, grain(from))
		if w.halted.Load() {
			return
		}
		to := from + move.Offset
		g.noteProgress(&g.axes[at], to != from)
		if to != from {
			w.moveAlong(i, to, move.LogP)
		}
	}
}

func (g *gibbs) directions() []direction { return g.axes }

// indicesWhere lists the coordinates that pass a test.
func (w *walker) indicesWhere(keep func(i int) bool) []int {
	var indices []int
	for i := range w.coords {
		if keep(i) {
			indices = append(indices, i)
		}
	}
	return indices
}

func (w *walker) realIndices() []int {
	return w.indicesWhere(func(i int) bool { return !w.coords[i].Integer })
}

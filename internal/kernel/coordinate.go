package kernel

// lineOverhead is the sampler's own work for each evaluation along a line.
const lineOverhead = 15

// coordinate is a Gibbs sweep of slice updates, each coordinate with its own w(u).
type coordinate struct {
	lines   *Lines
	axis    Axis
	indices []int
	axes    []Direction
	// The mean work of one evaluation along a coordinate, and that of anchoring.
	evalWork, anchorWork float64
}

func newCoordinate(s *Setup) Kernel { return newSweep(s, s.Reals) }

// focused is a sweep over the few coordinates that warm-up has singled out, and may add to.
type focused struct {
	*coordinate
	setup *Setup
}

func newFocused(s *Setup) Kernel {
	if len(s.Focus) == 0 {
		return nil
	}
	return focused{newSweep(s, s.Focus), s}
}

func (k focused) Step() {
	k.add(k.setup, k.setup.Focus[len(k.indices):])
	k.coordinate.Step()
}

func newInteger(s *Setup) Kernel {
	if len(s.Integers) == 0 {
		return nil
	}
	k := newSweep(s, s.Integers)
	k.anchorWork = 0
	return k
}

func newSweep(s *Setup, indices []int) *coordinate {
	k := &coordinate{lines: s.Lines, axis: Axis{State: s.State}, anchorWork: s.Prices.Work()}
	k.add(s, indices)
	return k
}

func (k *coordinate) add(s *Setup, indices []int) {
	for _, i := range indices {
		k.indices, k.axes = append(k.indices, i), append(k.axes, s.Lines.newDirection(s.Names[i], s.FirstWidths[i]))
		k.evalWork += (s.Prices.CoordinateWork(i) + lineOverhead - k.evalWork) / float64(len(k.indices))
	}
}

func (k *coordinate) Step() {
	s := k.axis.State
	s.Anchor()
	for at, i := range k.indices {
		from := s.Z[i]
		k.axis.Index, k.axis.Origin = i, from
		move := k.lines.update(&k.axis, &k.axes[at], s.LogP, Grain(from))
		if s.Halted() {
			return
		}
		to := from + move.Offset
		k.lines.noteProgress(&k.axes[at], to != from)
		if to != from {
			s.MoveAlong(i, to, move.LogP)
		}
	}
}

func (k *coordinate) Usage() Usage               { return Usage{string(Coordinate), float64(len(k.indices))} }
func (k *coordinate) Directions() []Direction    { return k.axes }
func (k *coordinate) Evals() float64             { return LineEvals * float64(len(k.indices)) }
func (k *coordinate) Work(evals float64) float64 { return evals*k.evalWork + k.anchorWork }

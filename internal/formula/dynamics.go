package formula

import (
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/loop"
	"slicer/internal/formula/syntax"
)

// ode lowers ode(times, rate, start).
func (l *lowerer) ode(n *syntax.Node) value {
	if len(n.Args) != 3 {
		l.fail(n.At, "ode takes three arguments, not %d; write ode(times, rate, start), as in ode(1..10, -k*#acc, 100)", len(n.Args))
	}
	times, start, typedRate := l.lower(n.Args[0]), l.lower(n.Args[2]), n.Args[1].Args[0]
	if times.lane != 0 || start.lane != 0 {
		refuse(errNeedsElements)
	}
	l.checkTimes(n.Args[0].Start(), times)
	if start.node.Len == 0 || start.node.Len > maxState {
		l.fail(n.Args[2].Start(), "the state of an ode needs from 1 to %d elements, and this has %d", maxState, start.node.Len)
	}
	body := loop.NewBody(l.b, 0)
	time, state := value{node: body.State(1)}, value{node: body.State(start.node.Len), shape: start.shape, labels: start.labels}
	rate := l.rateOf(typedRate, time, state)
	switch {
	case rate.lane != 0:
		refuse(errNeedsElements)
	case !slices.Equal(rate.shape, start.shape):
		l.fail(typedRate.Start(), "the rate is %s, but the start is %s; give one rate for each element of the state, as in [-b*#acc[0], b*#acc[0] - g*#acc[1]]",
			describe(rate.shape), describe(start.shape))
	case len(start.shape) == maxRank:
		l.fail(n.Args[2].Start(), "the state of an ode is a number, a vector or a matrix, not %s", describe(start.shape))
	case body.Measure(rate.node).Operations > loop.MaxOperations:
		l.fail(typedRate.Start(), "the rate of an ode can have at most %d operations on single numbers, and no long loop or ode of its own; use a shorter state", loop.MaxOperations)
	}
	l.checkSize(n.At, float64(times.node.Len)*float64(start.node.Len))
	result := value{node: l.b.Vector(nil), shape: slices.Concat(times.shape, start.shape), labels: Axes{times.labels[0], start.labels[0]}, byRow: times.byRow}
	if times.shape == nil {
		result.labels = start.labels
	}
	if times.node.Len > 0 {
		solution := body.ODE(time.node, state.node, rate.node, times.node, start.node)
		if reason := constantFailure(solution); reason != "" {
			l.fail(n.At, "this ode cannot finish: %s; check its rate and its start", reason)
		}
		result.node, l.mayFail = l.b.Slice(solution, 0, solution.Len-1), true
	}
	return result
}

func (l *lowerer) rateOf(typed *syntax.Node, time, state value) value {
	defer l.bind("#", time)()
	defer l.bind("#acc", state)()
	return l.lower(typed)
}

func (l *lowerer) checkTimes(at int, times value) {
	if len(times.shape) > 1 {
		l.fail(at, "ode(times, rate, start) needs times to be a vector or one number, not %s", describe(times.shape))
	}
	switch i := loop.OutOfOrder(times.node.Data); {
	case i < 0:
	case times.node.Data[i] < 0 || !graph.IsFinite(times.node.Data[i]):
		l.fail(at, "the start of an ode is at time 0, so its times must be finite and not negative, but one is %v%s; subtract the time of the start, as in t - min(t)",
			times.node.Data[i], l.whence(times, i))
	default:
		l.fail(at, "the times of an ode must be in order, but %v%s comes after %v; sort the rows by time, or solve on a grid and index it, as in ode(0..max(day), ...)[day]",
			times.node.Data[i], l.whence(times, i), times.node.Data[i-1])
	}
}

// constantFailure says why a routine of data alone has failed, or is "".
func constantFailure(result *graph.Node) string {
	n := result.Origin
	if n == nil || graph.IsFinite(result.Data[result.Len-1]) {
		return ""
	}
	args := make([][]float64, len(n.Args))
	for i, arg := range n.Args {
		args[i] = arg.Data
	}
	runner := n.Routine.Bind(make([]float64, n.Len), args, nil)
	runner.Run()
	return runner.Failure()
}

// undefinedOnFailedSolutions lets no condition or bound turn the NaN of an unfinished ode into a number.
func (l *lowerer) undefinedOnFailedSolutions(density *graph.Node) *graph.Node {
	if !l.mayFail {
		return density
	}
	for _, n := range graph.Sorted(density) {
		if n.Op == graph.Call && n.Routine.HasStatus {
			density = l.b.Apply(graph.Add, density, l.b.Slice(n, n.Len-1, 1))
		}
	}
	return density
}

// A Failure is an ode or an hmm_lpdf that has no value at some point.
type Failure struct {
	Excerpt
	IsODE  bool
	Reason string
}

// Failure says what leaves the density undefined at x, if that is an ode or an hmm_lpdf. It is slow.
func (p *Program) Failure(x []float64) (Failure, bool) {
	n, reason := p.NewMachine().Failure(x)
	if n == nil {
		return Failure{}, false
	}
	return Failure{p.places[n.Offset].excerpt(), n.Routine.HasStatus, reason}, true
}

// MayFail reports whether the model has an ode or an hmm_lpdf.
func (p *Program) MayFail() bool { return p.mayFail }

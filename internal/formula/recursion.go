package formula

import (
	"errors"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/loop"
	"slicer/internal/formula/syntax"
)

const (
	// A recursion of more steps than this runs as a loop, if it can.
	shortRecursion = 32
	// Up to this many operations in all, a reduce that is not linear is quicker written out.
	shortReduce = 5_000
	// A step with a longer vector than this is quicker written out, where it runs on whole vectors.
	shortVector = 16
	// maxState bounds the elements of a loop's state, and of one row that it reads.
	maxState = 2_000
)

// These end an attempt to make a loop. The steps are then written out, so no user sees them.
var (
	errBetterWrittenOut = errors.New("this loop is better written out")
	errStateChanges     = errors.New("the state changes its shape")
)

// recursion is a reduce or a scan on its way through the compiler.
type recursion struct {
	syntax, body *syntax.Node
	over         value
	state        value
	done         int     // steps so far
	results      []value // of those steps, for a scan
}

func (r *recursion) isScan() bool { return r.syntax.Text == "scan" }

func (r *recursion) advance(state value) {
	if r.state, r.done = state, r.done+1; r.isScan() {
		r.results = append(r.results, state)
	}
}

// recur lowers reduce and scan.
func (l *lowerer) recur(n *syntax.Node, v value, body *syntax.Node) (result value) {
	r, steps := &recursion{syntax: n, body: body, over: v}, v.shape[0]
	switch {
	case len(n.Args) == 3:
		r.state = l.lower(n.Args[2])
	case steps == 0:
		l.fail(n.At, "%[1]s of no elements needs a starting value, as in %[1]s(v, #acc + #, 0)", n.Text)
	default:
		r.advance(l.row(v, 0))
	}
	err := errBetterWrittenOut
	// A start of 0 may take the shape of the first step's result.
	for range 2 {
		if steps-r.done <= shortRecursion {
			break
		}
		if err = attempt(func() { result = l.asLoop(r) }); !errors.Is(err, errStateChanges) {
			break
		}
		r.advance(l.stepAt(r, r.state, r.done))
	}
	if err != nil {
		l.writeOut(n.At, steps, err, func() {
			for r.done < steps {
				r.advance(l.stepAt(r, r.state, r.done))
			}
		})
		if result = r.state; r.isScan() {
			result = l.stack(n.At, r.results)
		}
	}
	if r.isScan() {
		result.labels[0], result.byRow = v.labels[0], v.byRow
	}
	return result
}

func (l *lowerer) stepAt(r *recursion, state value, i int) value {
	defer l.bind("#acc", state)()
	return l.withElement(r.body, l.row(r.over, i), l.number(float64(i)))
}

// writeOut runs write, which lowers a body once for each step. If that is too much, it explains with why, which kept the loop from being one.
func (l *lowerer) writeOut(at, steps int, why error, write func()) {
	if steps <= MaxOperations {
		err := attempt(write)
		if err == nil {
			return
		} else if l.steps <= maxSteps && l.b.Err() == nil {
			refuse(err)
		}
	}
	if located := (*locatedError)(nil); errors.As(why, &located) {
		refuse(why)
	}
	l.failTooLarge(at)
}

// trial is the body of a loop, lowered once for all its steps.
type trial struct {
	*loop.Body
	result value
	size   loop.Size
	fits   bool // whether writing it out is well within the limits
}

// tryBody lowers a body for the rows of v from first on. begin may bind more pointers, until the function that it returns is called.
func (l *lowerer) tryBody(body *syntax.Node, v value, first int, begin func(*loop.Body) (end func())) trial {
	steps := v.shape[0] - first
	if v.width() == 0 || v.width() > maxState {
		refuse(errBetterWrittenOut)
	}
	t, visited := trial{Body: loop.NewBody(l.b, steps)}, l.steps
	defer begin(t.Body)()
	element := value{node: t.Input(v.width(), func(j int) *graph.Node { return l.column(v, j, first) }), labels: Axes{v.labels[1]}}
	if len(v.shape) > 1 {
		element.shape = v.shape[1:]
	}
	position := value{node: t.Input(1, func(int) *graph.Node {
		return l.b.Generate(steps, func(i int) float64 { return float64(first + i) })
	})}
	if err := attempt(func() { t.result = l.withElement(body, l.keepHard(v, element), position) }); err != nil {
		refuse(l.asLoopError(err, body, v, first))
	}
	t.size = t.Measure(t.result.node)
	// The logarithm of a density, and rewriting, need room as well.
	t.fits = steps*(l.steps-visited) <= maxSteps && steps*t.size.Nodes <= MaxOperations/3
	switch {
	case t.result.lane != 0 || t.result.node.Len == 0:
		refuse(errBetterWrittenOut)
	case t.size.Operations > loop.MaxOperations:
		l.fail(body.Start(), "this is too large to be written out, and the step of a loop can have at most %d operations on single numbers, and no long loop or ode of its own; use fewer steps or shorter vectors",
			loop.MaxOperations)
	}
	return t
}

// asLoopError returns the fault of the first step, if it has one. Otherwise err comes of the pointers not being constants.
func (l *lowerer) asLoopError(err error, body *syntax.Node, v value, first int) error {
	if own := attempt(func() { l.withElement(body, l.row(v, first), l.number(float64(first))) }); own != nil {
		return own
	}
	if located := (*locatedError)(nil); errors.As(err, &located) {
		return ErrorAt(located.src, located.at, "this is too large to be written out, and in a loop # and #index count as parameters: "+located.message)
	}
	return err
}

// checkExtremes lowers the body for the steps in which bad data or a bad index would show. It returns the first value with a fault.
func (t trial) checkExtremes(lowerStep func(i int) value) (faulty value) {
	const most = 64
	steps := t.ExtremeSteps()
	for _, i := range steps[:min(len(steps), most)] {
		if v := lowerStep(i); faulty.fault == nil {
			faulty = v
		}
	}
	return faulty
}

// asLoop lowers the remaining steps as a loop.
func (l *lowerer) asLoop(r *recursion) value {
	start, state := r.state, value{shape: r.state.shape, labels: r.state.labels, fault: r.state.fault, zeroed: r.state.zeroed}
	if start.lane != 0 || start.node.Len == 0 {
		refuse(errBetterWrittenOut)
	} else if start.node.Len > maxState {
		l.fail(r.syntax.At, "this is too large to be written out, and the state of a loop can have at most %d elements; use fewer steps or a shorter state", maxState)
	}
	t := l.tryBody(r.body, r.over, r.done, func(body *loop.Body) func() {
		state.node = body.State(start.node.Len)
		return l.bind("#acc", state)
	})
	switch {
	case !slices.Equal(t.result.shape, start.shape) || r.done > 0 && r.isScan() && !slices.Equal(r.results[0].shape, start.shape):
		refuse(errStateChanges)
	case t.fits && (t.size.Widest > shortVector || !r.isScan() && l.needsEachStep(r, t)):
		refuse(errBetterWrittenOut)
	}
	l.checkSize(r.syntax.At, float64(r.over.shape[0])*float64(start.node.Len))
	series, last := t.Scan(state.node, t.result.node, start.node)
	if t.Interprets && !r.isScan() && t.fits && r.over.shape[0]*t.size.Nodes <= shortReduce {
		refuse(errBetterWrittenOut)
	}
	faulty := t.checkExtremes(func(i int) value { return l.stepAt(r, state, r.done+i) })
	if r.isScan() {
		return l.joinSteps(r, series, t.result)
	}
	// A fault in one step counts if the steps after it pass it on.
	if faulty.fault != nil {
		state.fault, state.zeroed = faulty.fault, faulty.zeroed
		t.result = l.stepAt(r, state, r.over.shape[0]-1)
	}
	return value{node: l.b.Concat(last...), shape: start.shape, labels: t.result.labels, fault: t.result.fault, zeroed: t.result.zeroed}
}

// needsEachStep reports whether a reduce may mean more when it is written out: a logarithm can then
// go inside it, a hard zero stays one, and a factorisation that fails gives density zero.
// A condition on data is then settled too, where a loop would compute both branches.
func (l *lowerer) needsEachStep(r *recursion, t trial) bool {
	return !l.model.IsLog && l.model.Density.Text != "" || t.size.Factorises || t.size.Chooses ||
		slices.ContainsFunc([]value{r.over, r.state, t.result}, func(v value) bool { return v.gate != nil || l.logs().GoesInside(v.node) })
}

// joinSteps puts the steps of a scan that were written out before those of its loop.
func (l *lowerer) joinSteps(r *recursion, series []*graph.Node, row value) value {
	for k := range series {
		var parts []*graph.Node
		for _, earlier := range r.results {
			parts = append(parts, l.b.Slice(earlier.node, k, 1))
		}
		series[k] = l.b.Concat(append(parts, series[k])...)
	}
	result := l.fromColumns(r.syntax.At, series, r.over.shape[0], row.shape)
	result.labels[1] = row.labels[0]
	return result
}

// mapByColumns lowers a map whose body holds short vectors for all its rows at once, element by element of those.
func (l *lowerer) mapByColumns(at int, v value, body *syntax.Node) value {
	const fewestRows = 12
	rows := v.shape[0]
	if rows < max(fewestRows, v.width()) {
		refuse(errBetterWrittenOut)
	}
	t := l.tryBody(body, v, 0, func(*loop.Body) func() { return func() {} })
	// Rows that are one number each are packed into vectors later.
	if t.fits && (t.result.shape == nil || t.size.Factorises) || max(t.size.Widest, t.result.node.Len) > rows {
		refuse(errBetterWrittenOut)
	}
	columns := t.Map(t.result.node)
	// Where each row has parameters of its own, an update of one should leave the other rows alone.
	if t.fits && slices.ContainsFunc(graph.Sorted(columns...), func(n *graph.Node) bool { return n.Op == graph.Param && n.Len >= rows }) {
		refuse(errBetterWrittenOut)
	}
	result := l.fromColumns(at, columns, rows, t.result.shape)
	t.checkExtremes(func(i int) value { return l.withElement(body, l.row(v, i), l.number(float64(i))) })
	result.labels[1] = t.result.labels[0]
	return result
}

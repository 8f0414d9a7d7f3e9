package formula

import (
	"math"
	"math/rand/v2"
	"slices"

	"slicer/internal/formula/distribution"
	"slicer/internal/formula/graph"
	"slicer/internal/formula/loop"
	"slicer/internal/formula/machine"
	"slicer/internal/vec"
)

// TransitionAdvice says how a transition matrix is laid out.
const TransitionAdvice = "row i holds the chances of moving from state i to each state, so a matrix by columns needs transpose(...)"

// chances is an argument of hmm_lpdf whose rows must each be a distribution.
type chances struct {
	value
	src        Source
	at, states int
}

// name words one row.
func (c chances) name(row int) string {
	if len(c.shape) == 1 {
		return "first"
	}
	return loop.NameRow(row, c.states, len(c.shape) == 3)
}

func (c chances) advice() string {
	if len(c.shape) == 1 {
		return "it holds the chance of each state at the first time"
	}
	return TransitionAdvice
}

// hmm lowers hmm_lpdf(log_outputs, transitions, first).
func (l *lowerer) hmm(c call) value {
	outputs, transitions, first := l.operand(c, 0, 2), l.operand(c, 1, 2, 3), l.operand(c, 2, 1)
	times, states, several := outputs.shape[0], first.shape[0], len(transitions.shape) == 3
	switch square := transitions.shape[len(transitions.shape)-2:]; {
	case square[0] != states || square[1] != states:
		l.fail(c.argAt(1), "transitions is %s, but first has %d states; give it a row and a column for each state", describe(transitions.shape), states)
	case outputs.shape[1] != states:
		l.fail(c.argAt(0), "log_outputs is %s, but first has %d states; give it a row for each time and a column for each state, as in map(y, normal_lpdf(#, mu, sigma))",
			describe(outputs.shape), states)
	case several && transitions.shape[0] != times-1:
		l.fail(c.argAt(1), "transitions holds %d matrices, and %d times have %d moves between them; give it a matrix for each move, or one for all", transitions.shape[0], times, max(times-1, 0))
	}
	if times == 0 {
		return l.number(0)
	}
	args := []chances{{transitions, l.src, c.argAt(1), states}, {first, l.src, c.argAt(2), states}}
	for _, arg := range args {
		l.checkKnownChances(arg)
	}
	logp := loop.HMM(l.b, l.b.Transpose(outputs.node, times), transitions.node, first.node)
	l.chances[logp], l.mayFail = args, true
	return value{node: logp, fault: outputs.fault}
}

func (l *lowerer) checkKnownChances(c chances) {
	for row := range len(c.node.Data) / c.states {
		if known := c.node.Data[row*c.states:][:c.states]; !distribution.IsProbabilities(known) {
			where := ""
			if c.origin != nil {
				where = l.whence(c.value, row*c.states)
			}
			l.fail(c.at, "%s must %s%s; %s", c.name(row), distribution.Probabilities.Breach(known), where, c.advice())
		}
	}
}

// checkChances refuses a row that sums to 1 at none of many random points. Only a sliver
// of the parameters could then have any density, which is never what is meant.
func (l *lowerer) checkChances(p *Program) {
	if len(l.chances) == 0 {
		return
	}
	for _, n := range graph.Sorted(p.typed) {
		for _, c := range l.chances[n] {
			if row, sum := p.rowThatNeverSumsToOne(c); row >= 0 {
				l.src = c.src
				l.fail(c.at, "%s must sum to 1 whatever the parameters are, but its sum can be %.4g; declare the chances with `simplex`, or write one as 1 less the others; %s",
					c.name(row), sum, c.advice())
			}
		}
	}
}

// rowThatNeverSumsToOne returns such a row and one of its sums, or -1.
func (p *Program) rowThatNeverSumsToOne(c chances) (row int, sum float64) {
	const tries, slack = 60, 1e-5
	plan := machine.NewPlan(p.dimension, c.node)
	if c.node.IsConst() || plan.Elements() > p.builder.ElementLimit() {
		return -1, 0
	}
	m := machine.New(machine.NewPlan(p.dimension, graph.NewBuilder().Number(0)), plan, nil)
	random, values := rand.New(rand.NewPCG(1, 1)), make([]float64, c.node.Len)
	cleared, sums := make([]bool, c.node.Len/c.states), slices.Repeat([]float64{math.NaN()}, c.node.Len/c.states)
	for try := 0; try < tries && slices.Contains(cleared, false); try++ {
		x, _ := p.randomSegment(random, math.Pow(10, -float64(try%3)))
		m.Derive(x, values)
		for row := range sums {
			if sum := vec.Sum(values[row*c.states:][:c.states]); math.Abs(sum-1) < slack {
				cleared[row] = true
			} else if !graph.IsFinite(sums[row]) {
				sums[row] = sum
			}
		}
	}
	for row, sum := range sums {
		if !cleared[row] && graph.IsFinite(sum) {
			return row, sum
		}
	}
	return -1, 0
}

// Package loop builds the operations that repeat a step: maps over rows, recursions,
// differential equations and the forward algorithm of a hidden Markov model.
//
// The body of a loop is lowered once, with a Local for each number that changes from step
// to step, and is then spelt out in scalars. A scalar that reads no Local is computed once.
// One that reads only Locals whose values are known for all steps is computed for all steps
// at once, as a vector. Only the rest runs in the loop.
package loop

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
)

type node = *graph.Node

// MaxOperations bounds the scalar operations of one step.
const MaxOperations = 50_000

// Body is the body of one loop while it is built.
type Body struct {
	Interprets bool // whether Scan has had to leave a part to the interpreter

	b       *graph.Builder
	steps   int
	firstID int           // no older node reads its Locals
	varying map[node]bool // whether each node reads them
	scalars map[element]node

	sources map[node]func() node // for a Local, how to make its value in all steps
	series  map[node]node        // the values in all steps of the scalars asked for so far
	data    []node               // those of them that are constant
}

// NewBody starts a loop of the given number of steps.
func NewBody(b *graph.Builder, steps int) *Body {
	return &Body{
		b: b, steps: steps, firstID: b.Count(),
		varying: map[node]bool{}, scalars: map[element]node{}, sources: map[node]func() node{}, series: map[node]node{},
	}
}

// State returns a vector that the loop itself computes.
func (y *Body) State(length int) node {
	locals := make([]node, length)
	for i := range locals {
		locals[i] = y.b.Local()
		y.varying[locals[i]] = true
	}
	return y.b.Concat(locals...)
}

// Input returns a vector whose element j has the value column(j)[t] in step t.
func (y *Body) Input(length int, column func(j int) node) node {
	input := y.State(length)
	for j, local := range y.elements(input) {
		y.sources[local] = func() node { return column(j) }
	}
	return input
}

func (y *Body) varies(n node) bool {
	if n.ID < y.firstID {
		return false
	}
	varies, known := y.varying[n]
	if !known {
		varies = slices.ContainsFunc(n.Args, y.varies)
		y.varying[n] = varies
	}
	return varies
}

// walk visits each node of the roots that varies, once, and goes on to its arguments if visit says so.
func (y *Body) walk(visit func(n node) bool, roots ...node) {
	seen := map[node]bool{}
	for stack := slices.Clone(roots); len(stack) > 0; {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[n] || !y.varies(n) {
			continue
		}
		if seen[n] = true; visit(n) {
			stack = append(stack, n.Args...)
		}
	}
}

// Size describes the part of a body that changes from step to step.
type Size struct {
	Nodes      int     // if it were written out
	Operations float64 // in scalars; infinite if it has no such form
	Widest     int     // the length of its longest vector
	Factorises bool
	Chooses    bool // whether it has a condition
}

// Measure returns the size of a body with the given result.
func (y *Body) Measure(result node) (size Size) {
	y.walk(func(n node) bool {
		if n.Op == graph.Local {
			return false
		}
		size.Nodes, size.Chooses = size.Nodes+1, size.Chooses || n.Op == graph.Select
		size.Widest, size.Factorises = max(size.Widest, n.Len), size.Factorises || n.Op == graph.Cholesky
		size.Operations += y.scalarOperations(n)
		return true
	}, result)
	return size
}

// Map returns the value in all steps of each element of a result that reads no State.
func (y *Body) Map(result node) []node {
	columns := y.elements(result)
	for j, x := range columns {
		columns[j] = y.b.Spread(y.overSteps(x), y.steps)
	}
	return columns
}

// overSteps returns the value of a scalar in all steps: a vector, or a scalar if it never changes.
func (y *Body) overSteps(x node) node {
	if !y.varies(x) {
		return x
	}
	v := y.series[x]
	if v != nil {
		return v
	}
	switch x.Op {
	case graph.Local:
		v = y.sources[x]()
	case graph.Pick:
		v = y.pickOverSteps(x.Args[0], y.overSteps(x.Args[1]))
	default:
		args := make([]node, len(x.Args))
		for i, arg := range x.Args {
			args[i] = y.overSteps(arg)
		}
		v = y.b.Apply(x.Op, args...)
	}
	if y.series[x] = v; v.IsConst() {
		y.data = append(y.data, v)
	}
	return v
}

func (y *Body) pickOverSteps(source, index node) node {
	b := y.b
	if y.varies(source) {
		step := b.Generate(y.steps, func(t int) float64 { return float64(t) })
		index = b.Apply(graph.Add, b.Apply(graph.Mul, index, b.Number(float64(y.steps))), step)
		source = b.Concat(y.Map(source)...)
	}
	if index.All(func(i float64) bool { return graph.IsWhole(i) && i >= 0 && i < float64(source.Len) }) {
		return b.Take(source, index.Len, func(t int) int { return int(index.Data[t]) })
	}
	return b.Make(graph.Pick, index.Len, 1, source, index)
}

// ExtremeSteps lists the steps in which the data that the finished loop reads are least, greatest,
// or first fractional. A datum outside a range, or an index that is, shows in one of them.
func (y *Body) ExtremeSteps() []int {
	var steps []int
	for _, v := range y.data {
		low, high := slices.Min(v.Data), slices.Max(v.Data)
		for _, test := range []func(x float64) bool{
			func(x float64) bool { return x == low },
			func(x float64) bool { return x == high },
			func(x float64) bool { return x != math.Floor(x) },
			math.IsNaN,
		} {
			if t := slices.IndexFunc(v.Data, test); t >= 0 {
				steps = append(steps, t)
			}
		}
	}
	slices.Sort(steps)
	return slices.Compact(steps)
}

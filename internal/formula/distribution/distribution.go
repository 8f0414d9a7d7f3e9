// Package distribution is the table of the built-in distributions. An entry of
// Families holds all that the compiler, the help and the manual know about one.
package distribution

import (
	"math/rand/v2"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

// Family is one univariate distribution.
type Family struct {
	Name  string // without _lpdf or _lpmf
	Alias string // another name, or ""
	Doc   string // what its parameters mean, for the help

	// Args are the variate and then the parameters, in Stan's order.
	Args []Arg
	// Ordered lists pairs of arguments of which the first must not exceed the second.
	Ordered [][2]int
	// Circular says that the density is periodic. Tails and draws then take the turn centred on the first parameter.
	Circular bool

	// LogDensity holds the function of that many arguments, and its cost. It is
	// normalised, accurate everywhere, and -Inf for an argument outside its domain.
	LogDensity graph.Info
	// Fast writes the log density as arithmetic, so that it runs as SIMD kernels
	// and its constant parts fold. It may be nil, or return nil, to keep LogDensity.
	Fast func(c Context, y *graph.Node, parameters []*graph.Node) *graph.Node
	// FastForScalars says that Fast pays even where nothing is a vector or a constant.
	FastForScalars bool

	Tails Tails
	// Draw simulates the variate, given valid parameters. Those that the family has not are 0.
	Draw func(r *rand.Rand, a, b, c float64) float64

	op      graph.Op
	support Support
}

// Arg is one argument of a distribution.
type Arg struct {
	Name   string
	Domain Domain
}

// Op is the operation that computes LogDensity.
func (f *Family) Op() graph.Op { return f.op }

// Discrete reports whether the variate is a whole number.
func (f *Family) Discrete() bool { return f.Args[0].Domain.Whole() }

// Suffix ends the name of the function in a formula.
func (f *Family) Suffix() string { return suffix(f.Discrete()) }

func suffix(discrete bool) string {
	if discrete {
		return "_lpmf"
	}
	return "_lpdf"
}

// Families is the table, in the order of the help.
var Families = register(slices.Concat(continuous, discrete))

// register gives each family its operations. Its arguments tell the optimiser where ties matter.
func register(families []Family) []Family {
	for i := range families {
		f := &families[i]
		info := f.LogDensity
		info.LogProbability = true
		for j, arg := range f.Args {
			if arg.Domain.Whole() || slices.ContainsFunc(f.Ordered, func(pair [2]int) bool { return pair[0] == j || pair[1] == j }) {
				info.Counts = j + 1
			} else if arg.Domain != Extended && arg.Domain != Finite {
				info.Edges |= 1 << j
			}
		}
		f.op, f.support = graph.Register(info), f.findSupport()
	}
	for i := range families {
		if f := &families[i]; f.Tails.lower == f.Tails.upper {
			f.Tails.lower, f.Tails.upper = f.registerTail(special.Lower), f.registerTail(special.Upper)
		}
	}
	return families
}

// Find returns the family of that name, which has no suffix, or nil.
func Find(name string) *Family {
	for i := range Families {
		if f := &Families[i]; name == f.Name || name == f.Alias && name != "" {
			return f
		}
	}
	return nil
}

// Of returns the family whose log density an operation computes, or nil.
func Of(op graph.Op) *Family {
	if i := int(op) - int(Families[0].op); i >= 0 && i < len(Families) {
		return &Families[i]
	}
	return nil
}

// Expand returns the fast form of n, or nil if n is no log density or tail, or should stay as it is.
func Expand(optimizer Optimizer, a graph.Algebra, n *graph.Node) *graph.Node {
	f := Of(n.Op)
	if f == nil {
		return expandTail(Context{a, optimizer, n.Op}, n)
	}
	if f.Fast == nil {
		return nil
	}
	y, parameters := n.Args[0], n.Args[1:]
	varies := func(arg *graph.Node) bool { return !arg.IsConst() }
	if n.IsScalar() && !f.FastForScalars && varies(y) && slices.ContainsFunc(parameters, varies) || f.Discrete() && !y.All(isModerateCount) {
		return nil
	}
	return f.Fast(Context{a, optimizer, n.Op}, y, parameters)
}

func isModerateCount(k float64) bool { return Count.Holds(k) && k <= graph.LargestModerate }

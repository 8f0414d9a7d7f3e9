package optimize

import (
	"math"
	"slices"

	"slicer/internal/formula/graph"
	"slicer/internal/special"
)

// largestPlain is the largest count or shape for which the textbook form of a
// density is used. Its terms cancel, and lose about one part in 1e16 of this.
const largestPlain = graph.LargestModerate

// distribution writes a log density as arithmetic, so that its constant parts
// fold and its sums collapse. It returns nil where that would not pay, or where
// the edges of the support could come into it: the careful scalar function then stays.
func (r *rewriter) distribution(n node) node {
	if n.Op < graph.Normal || !n.Op.Elementwise() {
		return nil
	}
	y, args := n.Args[0], n.Args[1:]
	if n.IsScalar() && n.Op != graph.Normal && slices.ContainsFunc(args, func(arg node) bool { return !arg.IsConst() }) && !y.IsConst() {
		return nil
	}
	if n.Op >= graph.Bernoulli {
		if !y.All(isPlainCount) {
			return nil
		}
		return r.counted(n.Op, y, args)
	}
	if opened := r.located(n.Op, y, args); opened != nil {
		return opened
	}
	if !positive(y) || slices.ContainsFunc(args, func(arg node) bool { return arg.IsConst() && !inside(arg, math.Inf(-1), largestPlain) }) {
		return nil
	}
	return r.ofPositive(n.Op, y, args)
}

func isPlainCount(k float64) bool { return k >= 0 && k <= largestPlain && graph.IsWhole(k) }

// scaleParts returns log(s) and 1/s, in the forms that make a bad s density zero.
func (r *rewriter) scaleParts(s node) (log, inverse node) {
	if s.Op == graph.Exp {
		return s.Args[0], r.apply(graph.Exp, r.neg(s.Args[0]))
	}
	// A parameter times known weights.
	if p := r.factor(s); !s.IsScalar() && p.core == nil && positive(p.weight) {
		return r.add(r.Apply(graph.LogScale, p.scale), r.log(p.weight)), r.div(r.Apply(graph.InverseScale, p.scale), p.weight)
	}
	return r.apply(graph.LogScale, s), r.apply(graph.InverseScale, s)
}

// located opens the families with a location and a scale.
func (r *rewriter) located(op graph.Op, y node, args []node) node {
	// density is constant - log(scale) - tail(z), where z is factor*(y - location)/scale.
	density := func(constant node, factor float64, tail func(z node) node) node {
		log, inverse := r.scaleParts(args[len(args)-1])
		z := r.mul(r.scale(factor, inverse), r.sub(y, args[len(args)-2]))
		return r.sub(r.sub(constant, log), tail(z))
	}
	if s := args[len(args)-1]; s.IsConst() && !inside(s, 1e-300, math.Inf(1)) {
		return nil
	}
	switch op {
	case graph.Normal:
		return density(r.Number(-special.LogSqrtTwoPi), math.Sqrt(0.5), r.square)
	case graph.Cauchy:
		return density(r.Number(-special.LogPi), 1, func(z node) node { return r.Apply(graph.Log1pSquare, z) })
	case graph.Laplace:
		return density(r.Number(-math.Ln2), 1, func(z node) node { return r.Apply(graph.Abs, z) })
	case graph.Logistic:
		return density(r.Number(0), 1, func(z node) node {
			size := r.Apply(graph.Abs, z)
			return r.add(size, r.scale(2, r.Apply(graph.Log1pExp, r.neg(size))))
		})
	case graph.StudentT:
		nu := args[0]
		peak := r.apply(graph.StudentT, r.Number(0), nu, r.Number(0), r.Number(1))
		return r.ifPositive(density(peak, 1, func(z node) node {
			return r.mul(r.scale(0.5, r.plus(nu, 1)), r.Apply(graph.Log1pSquare, r.mul(r.div(r.Number(1), r.apply(graph.Sqrt, nu)), z)))
		}), nu)
	}
	if kappa := args[len(args)-1]; op == graph.VonMises && kappa.IsScalar() {
		peak := r.Apply(graph.VonMises, r.Number(0), r.Number(0), kappa)
		return r.sub(peak, r.mul(r.scale(2, kappa), r.square(r.Apply(graph.Sin, r.scale(0.5, r.sub(y, args[0]))))))
	}
	return nil
}

// ifPositive returns logp, or -Inf unless all the parameters are above 0. A NaN is passed on.
func (r *rewriter) ifPositive(logp node, parameters ...node) node {
	for _, p := range parameters {
		if !positive(p) && p.Op != graph.Exp {
			logp = r.choose(r.Apply(graph.Less, p, r.Number(math.SmallestNonzeroFloat64)), r.minusInf(), logp)
		}
	}
	return logp
}

// ofPositive opens the families on y > 0, for a y that is known to be.
func (r *rewriter) ofPositive(op graph.Op, y node, args []node) node {
	a, b := args[0], args[len(args)-1]
	if op != graph.Lognormal && op != graph.Exponential && r.careful {
		return nil
	}
	// normaliser is the log of b^a / Γ(a).
	normaliser := func() node { return r.sub(r.mul(a, r.logOf(b)), r.apply(graph.Lgamma, r.moderate(a))) }
	switch op {
	case graph.Lognormal:
		if normal := r.located(graph.Normal, r.logOf(y), args); normal != nil {
			return r.sub(normal, r.logOf(y))
		}
	case graph.Exponential:
		return r.ifPositive(r.sub(r.logOf(a), r.mul(a, y)), a)
	case graph.ChiSquare:
		return r.ofPositive(graph.GammaDensity, y, []node{r.scale(0.5, a), r.Number(0.5)})
	case graph.GammaDensity:
		return r.ifPositive(r.sub(r.add(normaliser(), r.mul(r.plus(a, -1), r.logOf(y))), r.mul(b, y)), a, b)
	case graph.InvGamma:
		return r.ifPositive(r.sub(r.sub(normaliser(), r.mul(r.plus(a, 1), r.logOf(y))), r.div(b, y)), a, b)
	case graph.Weibull:
		logHazard := r.mul(r.moderate(a), r.sub(r.logOf(y), r.logOf(b)))
		return r.ifPositive(r.sub(r.add(r.sub(r.logOf(a), r.logOf(y)), logHazard), r.Apply(graph.Exp, logHazard)), a, b)
	case graph.Beta:
		if inside(y, 0, 1) {
			powers := r.add(r.mul(r.plus(a, -1), r.logOf(y)), r.mul(r.plus(b, -1), r.logComplement(y)))
			return r.ifPositive(r.sub(powers, r.apply(graph.Lbeta, r.moderate(a), r.moderate(b))), a, b)
		}
	}
	return nil
}

// logComplement is log(1 - p).
func (r *rewriter) logComplement(p node) node {
	if p.Op == graph.Gather && p.Args[0].Len < p.Len {
		return r.Gather(r.logComplement(p.Args[0]), p.Args[1])
	}
	return r.Apply(graph.Log1p, r.neg(p))
}

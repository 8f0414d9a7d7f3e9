package distribution

import "math"

// Support is the range of a family's variate.
type Support struct {
	Lower, Upper Bound
	Integer      bool
}

// Bound is Offset, plus argument Arg if Arg is above 0. An absent bound is infinite.
type Bound struct {
	Arg    int
	Offset float64
}

func (b Bound) at(x *arguments) float64 {
	if b.Arg == 0 {
		return b.Offset
	}
	return x[b.Arg] + b.Offset
}

// arguments are the variate and the parameters, padded with zeros.
type arguments [4]float64

func argumentsOf(y float64, parameters []float64) arguments {
	x := arguments{y}
	copy(x[1:], parameters)
	return x
}

// Support is the range of the variate. An end that only some shapes have is left out.
func (f *Family) Support() Support { return f.support }

func (f *Family) findSupport() Support {
	s := Support{Lower: Bound{Offset: math.Inf(-1)}, Upper: Bound{Offset: math.Inf(1)}, Integer: f.Discrete()}
	if f.Circular {
		s.Lower, s.Upper = Bound{1, -math.Pi}, Bound{1, math.Pi}
	}
	domain := f.Args[0].Domain
	if !domain.Holds(-1) {
		s.Lower.Offset = 0
	}
	if !domain.Holds(2) {
		s.Upper.Offset = 1
	}
	for _, pair := range f.Ordered {
		if pair[1] == 0 {
			s.Lower = Bound{Arg: pair[0]}
		} else if pair[0] == 0 {
			s.Upper = Bound{Arg: pair[1]}
		}
	}
	return s
}

// valid reports whether the parameters describe a distribution.
func (f *Family) valid(x *arguments) bool {
	for i := 1; i < len(f.Args); i++ {
		if !f.Args[i].Domain.Holds(x[i]) {
			return false
		}
	}
	return f.support.Lower.Arg == 0 || f.Circular || f.support.Lower.at(x) < f.support.Upper.at(x)
}

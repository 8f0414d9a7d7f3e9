// Package cost gives the expected number of density evaluations in one slice
// sampling update on a contiguous slice, and the widths that minimise it.
//
// The slice has width λ and the first window width w. Exported functions take
// ratio = w/λ; the formulas follow the paper and use x = λ/w.
package cost

import "math"

// Scheme is a way to grow the first window until it covers the slice.
type Scheme int

const (
	Step  Scheme = iota // stepping out
	Cache               // doubling with a cache
	Lazy                // doubling with a cache and lazy evaluation
)

// Schemes lists every scheme, in the paper's order.
func Schemes() []Scheme { return []Scheme{Step, Cache, Lazy} }

// String is the scheme's name on the command line.
func (s Scheme) String() string { return [...]string{"step", "cache", "lazy"}[s] }

// ParseScheme is the inverse of String.
func ParseScheme(name string) (Scheme, bool) {
	for _, s := range Schemes() {
		if s.String() == name {
			return s, true
		}
	}
	return 0, false
}

// Phases is a mean number of evaluations per update, by phase.
type Phases struct{ Find, Shrink, Accept float64 }

// Total is the cost of the whole update.
func (p Phases) Total() float64 { return p.Find + p.Shrink + p.Accept }

// Expected is the exact cost of one update at ratio = w/λ, which must be
// positive and finite.
func Expected(s Scheme, ratio float64) Phases {
	if s == Step {
		return stepping(ratio)
	}
	fraction, exponent := math.Frexp(ratio)
	return doubling(s, 1/fraction, -exponent)
}

func stepping(ratio float64) Phases {
	log := math.Log1p(ratio)
	return Phases{Find: 2 + 1/ratio, Shrink: 2*(log+log/ratio) - 1}
}

// doubling takes x = scale·2^exponent in two parts, so that it cannot overflow.
func doubling(s Scheme, scale float64, exponent int) Phases {
	// x = c·2^n with c in (1/2, 1]; then n doublings are certain, if n is positive.
	c, n := math.Frexp(scale)
	if c == 0.5 {
		c, n = 1, n-1
	}
	n += exponent
	logC := math.Log(c)
	if n < 0 {
		c, logC, n = math.Ldexp(c, n), logC+float64(n)*math.Ln2, 0
	}
	shrink := doublingShrink(c, logC)
	if s == Cache {
		return Phases{Find: 2 + float64(n) + 2*c, Shrink: shrink, Accept: cachedAccept(n, c)}
	}
	find, accept := lazyFindAndAccept(n, c)
	return Phases{Find: find, Shrink: shrink, Accept: accept}
}

// doublingShrink is what remains of the paper's f(n, c) without find and accept.
func doublingShrink(c, logC float64) float64 {
	sum := 2*math.Ln2*c - 2*(1+c)*logC - 1
	t := c
	for ; t > 0x1p-10; t /= 2 {
		sum += (1 + t) * math.Log1p(t)
	}
	// (1+t)·log(1+t) = t + t²/2 − t³/6 + t⁴/12 − …, and each power sums geometrically.
	return sum + t*(2+t*(2.0/3+t*(-4.0/21+t*4.0/45)))
}

func cachedAccept(n int, c float64) float64 {
	if n == 0 {
		return c / 3
	}
	half := math.Ldexp(1, 1-n)
	return c/3 + max(0, c/3+float64(n)-1-(1-half)/c+(1-half*half)/(9*c*c))
}

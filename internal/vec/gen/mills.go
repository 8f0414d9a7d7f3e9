package main

import (
	"math"
	"math/big"
	"sync"
)

// tailCentre is K in t = (z - K)/(z + K), which maps the half line to [-1, 1].
const tailCentre = 5

// tailPolynomial gives (z + K) P(Z > z) exp(z²/2) in terms of t. It interpolates
// near Chebyshev's nodes, in arithmetic so wide that every CPU generates the same digits.
var tailPolynomial = sync.OnceValue(func() polynomial {
	const nodes = 25
	ts, coefficients := make([]*big.Float, nodes), make([]*big.Float, nodes)
	for k := range ts {
		ts[k] = wide(math.Round(4096*math.Cos(math.Pi*(float64(k)+0.5)/nodes)) / 4096)
		shifted := quo(wide(2*tailCentre), sub(wide(1), ts[k]))
		coefficients[k] = mul(shifted, wideScaledTail(sub(shifted, wide(tailCentre))))
	}
	// Divided differences, and then Newton's form multiplied out.
	for order := 1; order < nodes; order++ {
		for k := nodes - 1; k >= order; k-- {
			coefficients[k] = quo(sub(coefficients[k], coefficients[k-1]), sub(ts[k], ts[k-order]))
		}
	}
	for order := nodes - 2; order >= 0; order-- {
		for k := order; k < nodes-1; k++ {
			coefficients[k] = sub(coefficients[k], mul(ts[order], coefficients[k+1]))
		}
	}
	p := make(polynomial, nodes)
	for k, c := range coefficients {
		p[k], _ = c.Float64()
	}
	return p
})

// wideScaledTail is P(Z > z) exp(z²/2), by its power series or, far out, by Laplace's continued fraction.
func wideScaledTail(z *big.Float) *big.Float {
	const terms = 400
	twoPi, _ := wide(0).SetString("6.283185307179586476925286766559005768394338798750211641949889")
	root := wide(0).Sqrt(twoPi)
	if z.Cmp(wide(4)) > 0 {
		fraction := z
		for k := terms; k > 0; k-- {
			fraction = add(z, quo(wide(float64(k)), fraction))
		}
		return quo(wide(1), mul(root, fraction))
	}
	total, even, odd := wide(0), wide(0.5), quo(z, root)
	for k := 1.0; k < terms; k++ {
		total = add(total, sub(even, odd))
		even, odd = quo(mul(even, mul(z, z)), wide(2*k)), quo(mul(odd, mul(z, z)), wide(2*k+1))
	}
	return total
}

func wide(x float64) *big.Float      { return big.NewFloat(x).SetPrec(256) }
func add(a, b *big.Float) *big.Float { return wide(0).Add(a, b) }
func sub(a, b *big.Float) *big.Float { return wide(0).Sub(a, b) }
func mul(a, b *big.Float) *big.Float { return wide(0).Mul(a, b) }
func quo(a, b *big.Float) *big.Float { return wide(0).Quo(a, b) }

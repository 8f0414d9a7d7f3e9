package graph

import "slicer/internal/vec"

// bindNormal binds the normal distribution function, or the logarithm of a tail, over vectors.
func bindNormal(n *Node, dst, y, mu, sigma View) func() {
	const chunk = 512
	kernel, sign, scalar, scratch := vec.LogPhi, 1.0, n.Op.Info().F3, make([]float64, min(chunk, n.Len))
	switch n.Op {
	case NormalCDF:
		kernel = vec.Phi
	case NormalLCCDF:
		sign = -1
	}
	return func() {
		if !IsFinite(vec.Sum(*mu)+vec.Sum(*sigma)) || !(vec.Min(*sigma) > 0) {
			each3(scalar, *dst, *y, *mu, *sigma)
			return
		}
		for start := 0; start < len(*dst); start += chunk {
			out := (*dst)[start:min(start+chunk, len(*dst))]
			z := scratch[:len(out)]
			// rows spreads a scalar over spare, which is not yet in use.
			rows := func(x, spare []float64) []float64 {
				if len(x) > 1 {
					return x[start:]
				}
				vec.Fill(spare, x[0])
				return spare
			}
			vec.Sub(z, rows(*y, z), rows(*mu, out))
			vec.Div(z, z, rows(*sigma, out))
			vec.MulScalar(z, z, sign)
			kernel(out, z)
		}
	}
}

func (op Op) isNormalTail() bool { return op == NormalCDF || op == NormalLCDF || op == NormalLCCDF }

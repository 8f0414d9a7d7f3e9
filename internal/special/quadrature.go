package special

import (
	"math"
	"sync"
)

// panelOrder is the number of gaps between the nodes of one panel.
const panelOrder = 32

// curtisRule is the Clenshaw–Curtis rule on [0, 1], and the coarser rule on every other node.
// Unlike Gauss's rules it has nodes at the ends, so it cannot miss a fall that starts there.
type curtisRule struct{ nodes, fine, coarse [panelOrder + 1]float64 }

var curtis = sync.OnceValue(func() *curtisRule {
	weight := func(k, n int) float64 {
		w := 1.0
		for j := 1; j <= n/2; j++ {
			term := math.Cos(2*math.Pi*float64(j*k)/float64(n)) / float64(4*j*j-1)
			if w -= term; 2*j < n {
				w -= term
			}
		}
		if k == 0 || k == n {
			w /= 2
		}
		return w / float64(n)
	}
	rule := new(curtisRule)
	for k := range rule.nodes {
		s := math.Sin(math.Pi * float64(k) / (2 * panelOrder))
		rule.nodes[k], rule.fine[k] = s*s, weight(k, panelOrder)
		if k%2 == 0 {
			rule.coarse[k] = weight(k/2, panelOrder/2)
		}
	}
	return rule
})

// logIntegral is the log of the integral of f from 0 to length, which may be infinite.
// f(0) is 1, and f is smooth and has one mode. scale is a guess at how far it takes to fall.
func logIntegral(f func(s float64) float64, scale, length float64) float64 {
	const tolerance, negligible, mostPanels = 1e-11, 1e-17, 4000
	rule := curtis()
	total, start, width := 0.0, 0.0, 4*scale
	for range mostPanels {
		width = min(width, length-start)
		var fine, coarse, last float64
		for k, node := range rule.nodes {
			last = f(start + width*node)
			fine, coarse = fine+rule.fine[k]*last, coarse+rule.coarse[k]*last
		}
		if !(math.Abs(fine-coarse) <= tolerance*(total/width+fine)) && width > 1e-3*min(scale, 1) {
			width /= 4
			continue
		}
		total, start, width = total+width*fine, start+width, 2*width
		if !(start < length && last*start > negligible*total && isFinite(start+width)) {
			break
		}
	}
	return Log(total)
}

// Expm1mx is exp(x) - 1 - x.
func Expm1mx(x float64) float64 {
	if math.Abs(x) > 0.1 {
		return math.Expm1(x) - x
	}
	sum := 0.0
	for k := 11.0; k >= 2; k-- {
		sum = x / k * (1 + sum)
	}
	return x * sum
}

// log1pmx is log(1+x) - x.
func log1pmx(x float64) float64 {
	if math.Abs(x) > 0.1 {
		return math.Log1p(x) - x
	}
	return -deviance(1, 1+x, -x)
}

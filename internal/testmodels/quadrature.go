package testmodels

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
)

// integrate averages conditional moments over a unimodal density in one or two
// dimensions, whose mass lies within 10 of the origin. The grid closes in on the mass.
func integrate(names []string, dimensions int, logDensity func(u []float64) float64, given func(u []float64) []Moments) map[string]Moments {
	const points, reach, passes = 61, 10, 4 // reach is in standard deviations
	cells := combin.Cartesian(generate(dimensions, func(int) int { return points }))
	frame := generate(dimensions, func(int) Moments { return Moments{0, 1} })
	var nodes [][]float64
	var weights []float64
	for range passes {
		nodes = generate(len(cells), func(i int) []float64 {
			return generate(dimensions, func(d int) float64 {
				return frame[d].Mean + frame[d].SD*reach*(2*float64(cells[i][d])/(points-1)-1)
			})
		})
		logs := generate(len(nodes), func(i int) float64 { return logDensity(nodes[i]) })
		total := floats.LogSumExp(logs)
		weights = generate(len(nodes), func(i int) float64 { return math.Exp(logs[i] - total) })
		for d := range frame {
			mean, sd := stat.PopMeanStdDev(generate(len(nodes), func(i int) float64 { return nodes[i][d] }), weights)
			frame[d] = Moments{mean, max(sd, frame[d].SD*reach/points)} // a grid cannot show less than half its step
		}
	}
	means, squares := make([]float64, len(names)), make([]float64, len(names))
	for i, node := range nodes {
		for k, m := range given(node) {
			means[k] += weights[i] * m.Mean
			squares[k] += weights[i] * (m.Mean*m.Mean + m.SD*m.SD)
		}
	}
	exact := map[string]Moments{}
	for k, name := range names {
		exact[name] = Moments{means[k], math.Sqrt(squares[k] - means[k]*means[k])}
	}
	return exact
}

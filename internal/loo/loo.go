// Package loo compares models by leave-one-out cross-validation, estimated from one fit of each
// by Pareto smoothed importance sampling (Vehtari, Gelman and Gabry, 2017).
package loo

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"slicer/internal/vec"
)

// MinDraws is the fewest draws from which a tail of weights is fitted.
const MinDraws = 100

// Model gathers the estimates of one model, row by row.
type Model struct {
	Name       string
	Pointwise  []float64 // the log density of each row, given the others
	Effective  float64   // p_loo, the effective number of parameters
	Unreliable []int     // the rows whose Pareto shape is above ShapeLimit
	ShapeLimit float64
}

// Add takes one row's log likelihood at each of at least MinDraws draws. They must be finite, and are reordered.
func (m *Model) Add(logLikelihood []float64) {
	n := float64(len(logLikelihood))
	slices.Sort(logLikelihood)
	slices.Reverse(logLikelihood)
	weights := make([]float64, len(logLikelihood))
	for i, x := range logLikelihood {
		weights[i] = logLikelihood[len(weights)-1] - x
	}
	if m.ShapeLimit = min(0.7, 1-1/math.Log10(n)); smooth(weights) > m.ShapeLimit {
		m.Unreliable = append(m.Unreliable, len(m.Pointwise))
	}
	total := vec.LogSumExp(weights)
	floats.Add(weights, logLikelihood)
	leftOut := vec.LogSumExp(weights) - total
	m.Pointwise = append(m.Pointwise, leftOut)
	m.Effective += vec.LogSumExp(logLikelihood) - math.Log(n) - leftOut
}

// Total is a sum over the rows, with its standard error.
type Total struct{ Sum, SE float64 }

func totalOf(rows []float64) Total {
	return Total{floats.Sum(rows), math.Sqrt(float64(len(rows))) * stat.StdDev(rows, nil)}
}

// Ranked is a model beside the best one.
type Ranked struct {
	Model
	ELPD, Difference Total
}

// Rank sorts models of the same rows, best first.
func Rank(models []Model) []Ranked {
	ranked := make([]Ranked, len(models))
	for i, m := range models {
		ranked[i] = Ranked{Model: m, ELPD: totalOf(m.Pointwise)}
	}
	slices.SortStableFunc(ranked, func(a, b Ranked) int { return cmp.Compare(b.ELPD.Sum, a.ELPD.Sum) })
	for i, m := range ranked {
		ranked[i].Difference = totalOf(floats.SubTo(make([]float64, len(m.Pointwise)), m.Pointwise, ranked[0].Pointwise))
	}
	return ranked
}

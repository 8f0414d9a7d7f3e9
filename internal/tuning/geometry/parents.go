package geometry

import (
	"cmp"
	"math"
	"slices"

	"slicer/internal/vec"
)

const (
	// A warp has several coefficients for each coordinate; fewer effective draws cannot fix them.
	fewestDrawsForWarp = 20
	triedDrivers       = 2
	// A whitened column this close to a driver is the driver itself.
	sameColumn = 0.7
)

// withWarp adds drivers one at a time, for as long as each pays its way.
func (sample Sample) withWarp(best fitted) fitted {
	var drivers []int
	for len(sample.Candidates) > 0 && len(drivers) < min(mostDrivers, len(sample.Draws)-1) {
		base, bar := slices.Clip(drivers), best.score
		straight, _ := best.straighten(sample.Draws)
		for _, lead := range promisingDrivers(best.whiten(sample.white, straight), sample.Draws, sample.Candidates, drivers) {
			if warp := fitWarp(sample.Draws, append(base, lead)); warp != nil {
				if trial := sample.fit(Map{NonCentring: warp}); trial.score > bar {
					best, bar, drivers = trial, trial.score, warp.Parents
				}
			}
		}
		if len(drivers) == len(base) {
			break
		}
	}
	return best
}

// promisingDrivers screens the candidates by how much of the whitened draws
// their squares and products explain, and how much of their sizes they do. It overwrites white.
func promisingDrivers(white, draws [][]float64, candidates, drivers []int) []int {
	d, n := len(white), len(white[0])
	values, sizes := white, newColumns(d, n)
	noise := 0.0
	for j := range values {
		tame(values[j])
		vec.Abs(sizes[j], values[j])
		normalise(values[j])
		normalise(sizes[j])
		noise += 1 / EffectiveSize(values[j]) / float64(d)
	}
	if !(1/noise >= fewestDrawsForWarp) {
		return nil
	}

	type lead struct {
		index int
		score float64
	}
	var leads []lead
	work := newColumns(3, n)
	h, partner, product := work[0], work[1], work[2]
	standardise := func(dst []float64, i int) {
		copy(dst, draws[i])
		tame(dst)
		vec.DivScalar(dst, dst, max(vec.Max(dst), 1e-300))
		normalise(dst)
	}
	for _, candidate := range candidates {
		if slices.Contains(drivers, candidate) {
			continue
		}
		standardise(h, candidate)
		score := 0.0
		for j := range d {
			if math.Abs(vec.Dot(values[j], h)) < sameColumn {
				score += square(vec.Dot(sizes[j], h))
			}
		}
		for _, other := range append(slices.Clip(drivers), candidate) {
			standardise(partner, other)
			vec.Mul(product, h, partner)
			vec.Axpy(product, -vec.Dot(product, h), h)
			normalise(product)
			for _, column := range values {
				score += square(vec.Dot(column, product))
			}
		}
		tests := float64(d * (len(drivers) + 2))
		if score > driverToll+noise*(tests+2*math.Sqrt(2*tests)) {
			leads = append(leads, lead{candidate, score})
		}
	}
	slices.SortStableFunc(leads, func(a, b lead) int { return cmp.Compare(b.score, a.score) })
	var indices []int
	for _, l := range leads[:min(len(leads), triedDrivers)] {
		indices = append(indices, l.index)
	}
	return indices
}

func square(x float64) float64 { return x * x }

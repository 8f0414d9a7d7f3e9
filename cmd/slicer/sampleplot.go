package main

import (
	"context"
	"errors"
	"math"

	"slicer/internal/diag"
	"slicer/internal/report/figure"
	"slicer/internal/run"
)

// plot draws the kept draws and, for a formula in one parameter, the formula over them.
func (s *sampling) plot(ctx context.Context, sample run.Sample, variables []diag.Variable) error {
	draws := figure.Draws{Variables: variables, FirstChain: s.firstChain, Stride: sample.Stride}
	coordinates := s.target.Coordinates()
	// An external program is spared the thousands of evaluations that a curve takes.
	if len(coordinates) > 1 || s.target.External() {
		return draws.Write(s.figure, s.plotPath)
	}
	density, err := s.target.Open(ctx)
	if err != nil {
		return err
	}
	only, z := coordinates[0], make([]float64, 1)
	draws.LogDensity = func(x float64) float64 {
		z[0] = only.Unconstrained(x)
		logp := density.LogDensity(z)
		if math.IsInf(logp, -1) {
			return logp
		}
		return logp - density.LogJacobian(z)
	}
	return errors.Join(draws.Write(s.figure, s.plotPath), density.Close())
}

package run_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"

	"slicer/internal/diag"
	"slicer/internal/report"
	. "slicer/internal/run"
	"slicer/internal/vec"
)

// replay is a chain that costs next to nothing: each draw is a window on a pool of normal numbers.
type replay struct {
	counter
	pool   []float64
	random *rand.Rand
}

func (r *replay) Next(row []float64) error {
	vec.AddScalar(row, r.pool[r.random.IntN(len(r.pool)-len(row)):], r.random.Float64()/1000) // shifted, so that none are tied
	return nil
}

// BenchmarkOverhead is the cost of everything but the sampler, for each value of each draw.
func BenchmarkOverhead(b *testing.B) {
	const chains, draws = 2, 2000
	random, pool := rand.New(rand.NewPCG(1, 2)), make([]float64, 1<<17)
	for i := range pool {
		pool[i] = random.NormFloat64()
	}
	for _, params := range []int{1000, 10_000} {
		names := make([]string, params)
		for _, work := range []string{"warnings", "csv", "summary", "goal"} {
			b.Run(fmt.Sprint(work, "/", params), func(b *testing.B) {
				plan := Plan{
					First: 1, Chains: chains, Jobs: 1, Draws: draws, Width: params, Keep: ForSummary.Fit(chains, draws, params, nil),
					Start: func(_ context.Context, number int) (Chain, error) {
						return &replay{pool: pool, random: rand.New(rand.NewPCG(1, uint64(number)))}, nil
					},
				}
				if work == "goal" {
					plan.Goal = &Goal{ESS: 2000, Params: params, Capped: true}
				}
				values := 0
				for b.Loop() {
					if work == "csv" {
						plan.Rows = report.NewDraws(io.Discard, Columns(names, false), report.CSV, report.Style{})
					}
					result, err := Run(b.Context(), plan)
					if err != nil {
						b.Fatal(err)
					}
					variables := result.Sample.Variables(names)
					if diag.Check(variables); work == "summary" {
						diag.Summarise(variables)
					}
					values += params * result.Draws()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(values), "ns/value")
			})
		}
	}
}

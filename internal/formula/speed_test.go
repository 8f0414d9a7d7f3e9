package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// scripts/compare-c.sh times the same loop in C.
func BenchmarkLogistic(b *testing.B) {
	data := randomData(rand.New(rand.NewPCG(1, 2)), 1000, 3)
	x, z := data["x"].Data, data["z"].Data
	for name, text := range map[string]string{
		"lpmf":    "sum(bernoulli_logit_lpmf(z, a + b*x))",
		"by-hand": "let eta = a + b*x; sum(z*eta - log(1 + exp(eta)))",
	} {
		b.Run(name, func(b *testing.B) {
			m, at := mustCompile(b, logModel("a, b", text, data)).NewMachine(), []float64{0.3, -0.7}
			loop := func() (total float64) {
				for i := range x {
					eta := at[0] + at[1]*x[i]
					total += z[i]*eta - math.Log1p(math.Exp(eta))
				}
				return total
			}
			if got, want := m.Eval(at), loop(); !near(got, want, 1e-12) {
				b.Fatalf("%v, the loop gives %v", got, want)
			}
			// Both parameters move, or the machine would keep its last result.
			reportRatio(b, "times-go-loop", func() { at[0], at[1] = -at[0], -at[1]; m.Eval(at) }, func() { loop() })
		})
	}
}

func BenchmarkRegression(b *testing.B) {
	for _, rows := range []int{100, 100_000, 1_000_000} {
		model := logModel("m, b[3], c, d, s>0", "sum(normal_lpdf(y, m + matvec(X, b) + c*x + d*u, s))", randomData(rand.New(rand.NewPCG(1, 2)), rows, 3))
		b.Run(fmt.Sprint(rows, "/compile"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				mustCompile(b, model)
			}
		})
		b.Run(fmt.Sprint(rows, "/eval"), func(b *testing.B) {
			m, points := mustCompile(b, model).NewMachine(), [2][]float64{slices.Repeat(one(0.5), 7), slices.Repeat(one(0.6), 7)}
			for i := 0; b.Loop(); i++ {
				m.Eval(points[i%2])
			}
		})
	}
}

// A sweep here probes and commits each of 1,000 group effects once.
func BenchmarkSweepOfGroups(b *testing.B) {
	const groups = 1000
	for name, likelihood := range groupLikelihoods {
		for _, rows := range []int{5000, 100_000} {
			b.Run(fmt.Sprint(name, "/", rows), func(b *testing.B) {
				m, v := mustCompile(b, groupModel(likelihood, rows, groups)).NewMachine(), 0.1
				points, calls := [2][]float64{slices.Repeat(one(0.5), groups+2), slices.Repeat(one(0.6), groups+2)}, 0
				m.Anchor(points[0])
				reportRatio(b, "evals/sweep", func() { calls++; m.Eval(points[calls%2]) }, func() {
					v = -v
					for i := range groups {
						m.Commit(i, v, m.Probe(i, v))
					}
				})
			})
		}
	}
}

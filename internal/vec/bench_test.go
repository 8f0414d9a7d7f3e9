package vec

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

var sink float64

// bestTime is the time of one call in the fastest of many short batches, which a busy machine barely changes.
func bestTime(f func()) (nanoseconds float64) {
	const batches, batchLength = 200, 20 * time.Microsecond
	nanoseconds = inf
	calls := 1
	for range batches {
		start := time.Now()
		for range calls {
			f()
		}
		elapsed := time.Since(start)
		nanoseconds = min(nanoseconds, float64(elapsed)/float64(calls))
		if elapsed < batchLength {
			calls *= 2
		}
	}
	return nanoseconds
}

// reportSpeedups reports a time to beat, and how many times faster f is at each level.
func reportSpeedups(b *testing.B, base float64, f func()) {
	useLevel(b, portable)
	b.ReportMetric(base, "ns/op")
	for l := portable; l <= supported(); l++ {
		active = l
		b.ReportMetric(base/bestTime(f), "x-"+levelNames[l])
	}
}

// BenchmarkKernels compares each level with the Go twin. Run it with -benchtime 1x.
func BenchmarkKernels(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{3, 10, 30, 100, 1000} {
		x, y, outcomes := between(0.1, 3).slice(r, n), between(-3, 3).slice(r, n), wholeBelow(2).slice(r, n)
		dst, slope, m := make([]float64, n), make([]float64, n), between(-1, 1).slice(r, n*n)
		columns, weights := [][]float64{x, y, outcomes, x, y}, between(-1, 1).slice(r, 5)
		index := make([]int32, n)
		for i := range index {
			index[i] = r.Int32N(int32(n))
		}
		lookup, groups := NewLookup(index, n), NewGroupSums(index, nil, n)
		for _, k := range []struct {
			name string
			run  func()
		}{
			{"Add", func() { Add(dst, x, y) }},
			{"Axpy", func() { Axpy(dst, 0.5, x) }},
			{"Dot", func() { sink = Dot(x, y) }},
			{"Max", func() { sink = Max(y) }},
			{"Exp", func() { Exp(dst, y) }},
			{"Log", func() { Log(dst, x) }},
			{"Log1pExp", func() { Log1pExp(dst, y) }},
			{"SumLog1pExp", func() { sink = SumLog1pExp(y) }},
			{"SumLog1pExpAndSlope", func() { sink = SumLog1pExpAndSlope(dst, y) }},
			{"LogisticLossAndSlope", func() { LogisticLossAndSlope(dst, slope, y, x, outcomes) }},
			{"SumLog", func() { sink = SumLog(x) }},
			{"SumLogAddExp", func() { sink = SumLogAddExp(x, y) }},
			{"Gather", func() { lookup.Gather(dst, x, 0) }},
			{"GroupSums", func() { groups.Sum(dst, x) }},
			{"Combine", func() { Combine(dst, 1, weights, columns, 0) }},
			{"MatVec", func() { MatVec(dst, m, x) }},
			{"MatTVec", func() { MatTVec(dst, m, x) }},
			{"LowerMatVec", func() { LowerMatVec(dst, m, x) }},
		} {
			b.Run(fmt.Sprintf("%s/%d", k.name, n), func(b *testing.B) {
				useLevel(b, portable)
				reportSpeedups(b, bestTime(k.run), k.run)
			})
		}
	}
}

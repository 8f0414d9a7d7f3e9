package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"
)

// runInProcess runs a command line with its result sent to the null device.
func runInProcess(b *testing.B, args ...string) {
	ctx, cancel := context.WithCancelCause(b.Context())
	defer cancel(nil)
	if code := newApp(cancel, nil, io.Discard, os.Stderr).execute(ctx, append(args, "--seed", "1", "-o", os.DevNull)); code != exitDone {
		b.Fatalf("exit %d", code)
	}
}

// handWrittenNormal is the program that someone would write for this one
// density: stepping out and shrinkage at a good fixed width, into the same CSV.
func handWrittenNormal(b *testing.B, draws int) {
	file, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		b.Fatal(err)
	}
	const width = 4 // near the best for a standard normal
	random := rand.New(rand.NewPCG(1, 2))
	out := bufio.NewWriterSize(file, 64<<10)
	_, _ = out.WriteString("x,.chain,.iteration\n") // Flush reports any error
	x := 0.0
	for i := 1; i <= draws; i++ {
		level := -x*x/2 - random.ExpFloat64()
		left := x - width*random.Float64()
		right := left + width
		for -left*left/2 > level {
			left -= width
		}
		for -right*right/2 > level {
			right += width
		}
		for {
			proposal := left + (right-left)*random.Float64()
			if -proposal*proposal/2 > level {
				x = proposal
				break
			}
			if proposal < x {
				left = proposal
			} else {
				right = proposal
			}
		}
		row := strconv.AppendFloat(out.AvailableBuffer(), x, 'g', -1, 64)
		row = strconv.AppendInt(append(row, ",1,"...), int64(i), 10)
		_, _ = out.Write(append(row, '\n'))
	}
	if err := errors.Join(out.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
}

// reportRatio times two jobs in turn and compares their best times, which a
// busy machine disturbs least.
func reportRatio(b *testing.B, unit string, over, under func()) {
	best := [2]time.Duration{time.Hour, time.Hour}
	for b.Loop() {
		for i, job := range []func(){over, under} {
			start := time.Now()
			job()
			best[i] = min(best[i], time.Since(start))
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(best[0].Seconds(), "s-first")
	b.ReportMetric(best[1].Seconds(), "s-second")
	b.ReportMetric(best[0].Seconds()/best[1].Seconds(), unit)
}

func BenchmarkMillionDrawsAgainstHandWritten(b *testing.B) {
	reportRatio(b, "x-time",
		func() { runInProcess(b, "sample", "exp(-x^2/2)", "-n", "1e6") },
		func() { handWrittenNormal(b, 1e6) })
}

func BenchmarkFourChainsOnOneCoreAgainstTwo(b *testing.B) {
	on := func(jobs string) func() {
		return func() { runInProcess(b, "sample", "exp(-x^2/2)", "-n", "1e6", "--chains", "4", "--jobs", jobs) }
	}
	reportRatio(b, "x-speedup", on("1"), on("2"))
}

func BenchmarkTenTimesTheDraws(b *testing.B) {
	of := func(draws string) func() {
		return func() { runInProcess(b, "sample", "exp(-x^2/2)", "-n", draws) }
	}
	reportRatio(b, "x-time", of("1e7"), of("1e6"))
}

// writeRows makes a CSV with a predictor x, a real response y and a binary one z.
func writeRows(b *testing.B, rows int) string {
	random, text := rand.New(rand.NewPCG(1, 2)), []byte("x,y,z\n")
	for range rows {
		x := random.NormFloat64()
		text = fmt.Appendf(text, "%.4f,%.4f,%t\n", x, 1+x+random.NormFloat64(), x+1.6*random.NormFloat64() > 0)
	}
	path := filepath.Join(b.TempDir(), "rows.csv")
	if err := os.WriteFile(path, text, 0o644); err != nil {
		b.Fatal(err)
	}
	return path
}

// Each run reads its data too.
func BenchmarkTenTimesTheRows(b *testing.B) {
	for name, formula := range map[string]string{
		"logistic": "sum(bernoulli_logit_lpmf(z, a + b*x))",
		"linear":   "sum(normal_lpdf(y, a + b*x, 1))",
	} {
		for _, rows := range []int{1000, 10_000, 100_000} {
			b.Run(fmt.Sprint(name, "/", rows), func(b *testing.B) {
				on := func(path string) func() {
					return func() { runInProcess(b, "sample", "--logpdf", formula, "--param", "a", "--param", "b", "--data", path) }
				}
				reportRatio(b, "x-time", on(writeRows(b, 10*rows)), on(writeRows(b, rows)))
			})
		}
	}
}

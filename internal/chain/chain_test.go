package chain_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"testing"

	"slicer/internal/chain"
	"slicer/internal/target"
)

// mixedBag has an integer, a bounded real, and a funnel for the map to non-centre.
var mixedBag = logpdf("poisson_lpmf(k, 3) + gamma_lpdf(s, 3, 1) + sum(normal_lpdf(x, k, s))", "int k >= 0", "s > 0", "x[3]")

// open gives a chain, and the density that counts its calls.
func open(t *testing.T, ctx context.Context, spec target.Spec, o chain.Options) (*chain.Chain, *counted, []float64) {
	t.Helper()
	built := build(t, spec)
	inner, err := built.Open(ctx)
	if err != nil {
		t.Fatal(err)
	}
	density := &counted{Density: inner}
	c := chain.NewWithDensity(ctx, built, density, o, 1)
	t.Cleanup(func() { _ = c.Close() })
	return c, density, make([]float64, len(built.Columns()))
}

// counted counts evaluations, and can act on one.
type counted struct {
	target.Density
	calls int64
	then  func(calls int64)
}

func (c *counted) count() {
	if c.calls++; c.then != nil {
		c.then(c.calls)
	}
}

func (c *counted) LogDensity(z []float64) float64 {
	c.count()
	return c.Density.LogDensity(z)
}

func (c *counted) Gradient(z, gradient []float64) float64 {
	c.count()
	return c.Density.Gradient(z, gradient)
}

func (c *counted) Probe(i int, z float64) float64 {
	c.count()
	return c.Density.Probe(i, z)
}

func TestCostsAddUpToTheCallsMade(t *testing.T) {
	for _, spec := range []target.Spec{mixedBag, separated[0].spec} {
		for _, s := range everyKernel() {
			c, density, row := open(t, t.Context(), spec, s)
			if err := c.Warm(); err != nil {
				t.Fatal(err)
			}
			warm, byDraw := density.calls, int64(0)
			for range 200 {
				if err := c.Next(row); err != nil {
					t.Fatal(err)
				}
				byDraw += c.Stats().Evals
			}
			o := outcome{reports: []chain.Report{c.Report()}}
			if got, want := [3]int64{o.evals("warmup"), o.evals("sampling"), byDraw}, [3]int64{warm, density.calls - warm, density.calls - warm}; got != want {
				t.Errorf("%s %s counted %v of %v", s.Method, s.Direction, got, want)
			}
		}
	}
}

func TestDrawsNeitherAllocateNorTune(t *testing.T) {
	for _, s := range everyKernel() {
		c, _, row := open(t, t.Context(), mixedBag, s)
		if err := c.Warm(); err != nil {
			t.Fatal(err)
		}
		before := c.Report()
		allocations := testing.AllocsPerRun(2000, func() {
			if err := c.Next(row); err != nil {
				t.Fatal(err)
			}
		})
		if after := c.Report(); allocations > 0 || !reflect.DeepEqual(before.Tuning, after.Tuning) {
			t.Errorf("%s %s: %v allocations a draw, or its widths changed", s.Method, s.Direction, allocations)
		}
	}
}

func TestTheSeedAndTheNumberFixAChain(t *testing.T) {
	for _, s := range everyKernel() {
		s.Draws = 50
		first, again := mustSample(t, mixedBag, s, 2), mustSample(t, mixedBag, s, 2)
		if chains := first.variables[1].Chains; !reflect.DeepEqual(first.variables, again.variables) || reflect.DeepEqual(chains[0], chains[1]) {
			t.Errorf("%s %s: runs differ, or chains do not", s.Method, s.Direction)
		}
	}
}

func TestCancellingEndsWarmUpAtAnyPoint(t *testing.T) {
	for _, s := range everyKernel() {
		for at := int64(1); at < 5000; at += 1 + at/2 {
			ctx, cancel := context.WithCancel(t.Context())
			c, density, _ := open(t, ctx, mixedBag, s)
			density.then = func(calls int64) {
				if calls == at {
					cancel()
					c.Halt() // as the context would, a moment later
				}
			}
			if err := c.Warm(); !errors.Is(err, context.Canceled) || density.calls > at {
				t.Errorf("%s %s cancelled at call %d: %v after %d calls", s.Method, s.Direction, at, err, density.calls)
			}
			cancel()
		}
	}
}

func TestOverflowFarOutIsNotNoted(t *testing.T) {
	o := mustSample(t, logpdf("-v^2/18 + sum(normal_lpdf(x, 0, exp(v/2)))", "v", "x[9]"), defaults("auto", 4000), 4)
	if notes := o.said(false); len(notes) > 0 {
		t.Errorf("notes: %q", notes)
	}
}

// If runs warned at a rate of 1 in 200, one of these targets would fail by chance once in 10,000 times.
func TestHealthyTargetsRarelyWarn(t *testing.T) {
	for _, spec := range []target.Spec{
		pdf("exp(-x^2/2)"),
		pdf("1/(1+x^2)"),
		pdf("x^(-0.5)*exp(-x)", "x>0"),
		logpdf("poisson_lpmf(k, 4)", "int k >= 0"),
		pdf("0<y<x<1 ? 1 : 0"),
		logpdf("-(x-y)^2*500 - (x+y)^2/2"),
		logpdf("-x^2/2 - 2*(y-x^2)^2"),
		regression(logpdf("sum(normal_lpdf(y, a + b*t, s)) - log(s)", "a", "b", "s>0")),
	} {
		t.Run(spec.PDF+spec.LogPDF, func(t *testing.T) {
			t.Parallel()
			built, s := build(t, spec), defaults("auto", 1000)
			var warned []string
			for s.Seed = range uint64(100) {
				o, err := sample(built, s, 1)
				if err != nil {
					t.Fatalf("seed %d: %v", s.Seed, err)
				}
				if warnings := o.warnings(); len(warnings) > 0 {
					warned = append(warned, fmt.Sprint(s.Seed, warnings))
				}
			}
			if len(warned) > 5 {
				t.Errorf("%d of 100 seeds warned: %q", len(warned), warned)
			}
		})
	}
}

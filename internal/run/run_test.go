package run_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"slicer/internal/chain"
	"slicer/internal/report"
	. "slicer/internal/run"
)

// counter is a chain whose k-th draw is k, so that a lost or misplaced row shows.
type counter struct {
	ctx    context.Context
	number int
	made   int
	before func(c *counter) error // called before each draw
	closed bool
}

func (c *counter) Warm() error { return nil }
func (c *counter) Stats() chain.Stats {
	return chain.Stats{LogP: -1.5, Evals: 9, Find: 4, Shrink: 3, Accept: 2}
}
func (c *counter) Report() chain.Report { return chain.Report{} }
func (c *counter) Close() error         { c.closed = true; return nil }

func (c *counter) Next(row []float64) error {
	if c.before != nil {
		if err := c.before(c); err != nil {
			return err
		}
	}
	c.made++
	row[0] = float64(c.made)
	return nil
}

// block waits as a chain in a long update does.
func (c *counter) block() error {
	<-c.ctx.Done()
	return c.ctx.Err()
}

// fixture is a plan over counters, and the counters that it started.
type fixture struct {
	Plan
	mu      sync.Mutex
	started []*counter
}

func newFixture(out io.Writer, format report.Format, chains, jobs, draws int, before func(*counter) error) *fixture {
	f := &fixture{}
	f.Plan = Plan{
		First: 1, Chains: chains, Jobs: jobs, Draws: draws, Width: 1,
		Rows: report.NewDraws(out, Columns([]string{"x"}, false), format, report.Style{}),
		Start: func(ctx context.Context, number int) (Chain, error) {
			c := &counter{ctx: ctx, number: number, before: before}
			f.mu.Lock()
			defer f.mu.Unlock()
			f.started = append(f.started, c)
			return c, nil
		},
	}
	return f
}

// wantCSV is the output of chains 1, 2, ... that made these numbers of draws.
func wantCSV(draws ...int) string {
	var text strings.Builder
	text.WriteString("x,.chain,.iteration\n")
	for i, count := range draws {
		for k := 1; k <= count; k++ {
			fmt.Fprintf(&text, "%d,%d,%d\n", k, i+1, k)
		}
	}
	return text.String()
}

func checkOutput(t *testing.T, got *bytes.Buffer, want string) {
	t.Helper()
	if got.String() != want {
		t.Errorf("got %d lines in %d bytes, want %d in %d", strings.Count(got.String(), "\n"), got.Len(), strings.Count(want, "\n"), len(want))
	}
}

// useTempDir points temporary files at a folder that must be empty afterwards.
func useTempDir(t *testing.T, dir string) {
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("left %s behind", left[0].Name())
		}
	})
}

// spilled is a number of draws that overflows a spool's memory at four jobs.
const spilled = 100_000

func TestRowsComeChainAfterChainWhateverTheJobs(t *testing.T) {
	useTempDir(t, t.TempDir())
	for _, size := range []struct{ chains, draws int }{{1, 1}, {3, 7}, {200, 3}, {5, spilled}} {
		draws := make([]int, size.chains)
		for i := range draws {
			draws[i] = size.draws
		}
		want := wantCSV(draws...)
		for _, jobs := range []int{1, 2, 4, 64} {
			var out bytes.Buffer
			f := newFixture(&out, report.CSV, size.chains, jobs, size.draws, func(c *counter) error {
				if c.made%(c.number*500) == 0 {
					runtime.Gosched()
				}
				return nil
			})
			if _, err := Run(t.Context(), f.Plan); err != nil {
				t.Fatal(err)
			}
			checkOutput(t, &out, want)
		}
	}
}

func TestStatsFollowTheIteration(t *testing.T) {
	var out bytes.Buffer
	f := newFixture(&out, report.CSV, 1, 1, 1, nil)
	f.First, f.Stats = 7, true
	f.Rows = report.NewDraws(&out, Columns([]string{"x"}, true), report.CSV, report.Style{})
	if _, err := Run(t.Context(), f.Plan); err != nil {
		t.Fatal(err)
	}
	checkOutput(t, &out, "x,.chain,.iteration,.logp,.evals,.find,.shrink,.accept\n1,7,1,-1.5,9,4,3,2\n")
}

// stopAt has chain k stop after draws[k-1] draws. The last to get there calls last.
func stopAt(draws []int, last func() error) func(*counter) error {
	var arrived atomic.Int64
	return func(c *counter) error {
		if c.made < draws[c.number-1] {
			return nil
		}
		if arrived.Add(1) == int64(len(draws)) {
			if err := last(); err != nil {
				return err
			}
		}
		return c.block()
	}
}

func TestEveryDrawSurvivesAnEarlyEnd(t *testing.T) {
	useTempDir(t, t.TempDir())
	draws := []int{5, spilled, 0, 300}
	broken, interrupted := errors.New("broken"), errors.New("interrupted")
	for name, want := range map[string]string{"cancel": "interrupted", "error": ": broken", "panic": "internal error: oops"} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithCancelCause(t.Context())
			defer cancel(nil)
			var out bytes.Buffer
			f := newFixture(&out, report.CSV, 4, 4, 1e9, stopAt(draws, func() error {
				switch name {
				case "error":
					return broken
				case "panic":
					panic("oops")
				}
				cancel(interrupted)
				return nil
			}))
			result, err := Run(ctx, f.Plan)
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("error %v, want %q", err, want)
			}
			checkOutput(t, &out, wantCSV(draws...))
			if result.Draws() != spilled+305 {
				t.Errorf("the result counts %d draws", result.Draws())
			}
			for _, c := range f.started {
				if !c.closed {
					t.Errorf("chain %d was not closed", c.number)
				}
			}
		})
	}
}

func TestJSONIsValidWhenTheFirstChainDrewNothing(t *testing.T) {
	var out bytes.Buffer
	f := newFixture(&out, report.JSON, 3, 3, 100, stopAt([]int{0, 2, 3}, func() error { return errors.New("broken") }))
	if _, err := Run(t.Context(), f.Plan); err == nil {
		t.Fatal("no error")
	}
	var rows []map[string]float64
	if err := json.Unmarshal(out.Bytes(), &rows); err != nil || len(rows) != 5 {
		t.Errorf("%d rows, error %v in %s", len(rows), err, &out)
	}
}

func TestNothingIsWrittenWithoutADraw(t *testing.T) {
	var out bytes.Buffer
	f := newFixture(&out, report.JSON, 1000, 2, 10, func(*counter) error { return errors.New("broken") })
	if _, err := Run(t.Context(), f.Plan); err == nil || out.Len() > 0 || len(f.started) > 2 {
		t.Errorf("error %v, output %q, %d chains started", err, &out, len(f.started))
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestAFailedWriteStopsEveryChainAndIsTheLast(t *testing.T) {
	full, writes := errors.New("disk full"), 0
	out := writerFunc(func(p []byte) (int, error) {
		if writes++; writes == 3 {
			return 0, full
		}
		return len(p), nil
	})
	f := newFixture(out, report.JSON, 3, 3, 1e9, nil)
	if _, err := Run(t.Context(), f.Plan); !errors.Is(err, full) || writes != 3 {
		t.Errorf("error %v after %d writes", err, writes)
	}
}

func TestAnUnusableTempDirIsAnErrorThatLosesNothing(t *testing.T) {
	useTempDir(t, filepath.Join(t.TempDir(), "absent"))
	var out bytes.Buffer
	f := newFixture(&out, report.CSV, 2, 2, 1e9, func(c *counter) error {
		if c.number == 1 {
			return c.block()
		}
		return nil
	})
	result, err := Run(t.Context(), f.Plan)
	if err == nil || !strings.Contains(report.Error(err), "TMPDIR") {
		t.Fatalf("error %v", err)
	}
	checkOutput(t, &out, wantCSV(0, result.Chains[1].Draws))
}

func TestSlowRowsAreWrittenLongBeforeABlockFills(t *testing.T) {
	for _, eager := range []bool{true, false} {
		ctx, cancel := context.WithCancel(t.Context())
		out := writerFunc(func(p []byte) (int, error) { cancel(); return len(p), nil })
		f := newFixture(out, report.CSV, 1, 1, 1e9, func(*counter) error {
			time.Sleep(TickInterval / 2)
			return nil
		})
		f.Eager = eager
		result, _ := Run(ctx, f.Plan)
		// A block holds thousands of these rows.
		if draws := result.Draws(); draws > 500 || eager && draws != 1 {
			t.Errorf("eager %v: the first write came after %d draws", eager, draws)
		}
	}
}

func TestProgressAddsUpToTheDraws(t *testing.T) {
	var total atomic.Int64
	f := newFixture(io.Discard, report.CSV, 3, 2, 20_000, nil)
	f.Progress = func(draws int64) { total.Add(draws) }
	if _, err := Run(t.Context(), f.Plan); err != nil || total.Load() != 60_000 {
		t.Errorf("progress %d, error %v", total.Load(), err)
	}
}

func TestMemoryDoesNotGrowWithTheDraws(t *testing.T) {
	useTempDir(t, t.TempDir())
	allocated := func(draws int) uint64 {
		f := newFixture(io.Discard, report.CSV, 2, 2, draws, nil)
		f.Keep = ForWarnings.Fit(2, draws, 1, nil)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, err := Run(t.Context(), f.Plan); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	// The rows of these draws take 70 MB.
	if bytes := allocated(2_000_000); bytes > 4<<20 {
		t.Errorf("allocated %d bytes", bytes)
	}
}

func TestChainsCutShortShareOneStride(t *testing.T) {
	draws := []int{70_000, 0, 900}
	f := newFixture(io.Discard, report.CSV, 3, 3, 1e9, stopAt(draws, func() error { return errors.New("broken") }))
	f.Keep = ForSummary.Fit(3, 1e9, 1, nil)
	result, _ := Run(t.Context(), f.Plan)
	sample := result.Sample
	if !slices.Equal(sample.Chains, []int{1, 3}) || sample.Stride != 8 {
		t.Fatalf("chains %v at stride %d", sample.Chains, sample.Stride)
	}
	CheckEvenlySpaced(t, sample.Values[0][0], 8, 70_000)
	CheckEvenlySpaced(t, sample.Values[0][1], 8, 900)
}

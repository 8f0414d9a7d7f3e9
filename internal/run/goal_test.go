package run_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"slicer/internal/diag"
	"slicer/internal/report"
	. "slicer/internal/run"
)

// autoregression is a chain of normal draws. Column slow has the autocorrelation
// time given, and chain k is shifted there by k·apart. Column 0 is constant.
type autoregression struct {
	counter
	random        *rand.Rand
	slow          int
	rho, shift, x float64
}

func (a *autoregression) Next(row []float64) error {
	if err := a.counter.Next(row); err != nil {
		return err
	}
	for i := range row {
		row[i] = a.random.NormFloat64()
	}
	a.x = a.rho*a.x + math.Sqrt(1-a.rho*a.rho)*row[a.slow]
	row[0], row[a.slow] = 3, a.x+a.shift
	return nil
}

type goalCase struct {
	chains, params, goal, draws int // draws is the cap, or 0
	time, apart                 float64
	before                      func(*counter) error
}

func (c goalCase) plan(out io.Writer, jobs int) Plan {
	goal := &Goal{ESS: c.goal, Params: c.params, Capped: c.draws > 0}
	draws := cmp.Or(c.draws, 1e9)
	return Plan{
		First: 1, Chains: c.chains, Jobs: jobs, Draws: draws, Width: c.params, Goal: goal, Keep: goal.Keep(c.chains, draws, c.params, nil),
		Rows: report.NewDraws(out, Columns(make([]string, c.params), false), report.CSV, report.Style{}),
		Start: func(ctx context.Context, number int) (Chain, error) {
			return &autoregression{
				counter: counter{ctx: ctx, number: number, before: c.before}, random: rand.New(rand.NewPCG(1, uint64(number))),
				slow: c.params / 2, rho: (c.time - 1) / (c.time + 1), shift: c.apart * float64(number),
			}, nil
		},
	}
}

func mustRun(t *testing.T, plan Plan) Result {
	t.Helper()
	result, err := Run(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	for _, outcome := range result.Chains {
		if outcome.Draws != result.Chains[0].Draws {
			t.Fatalf("chains of %d and %d draws", result.Chains[0].Draws, outcome.Draws)
		}
	}
	return result
}

func TestAGoalIsMetWithLittleToSpareWhateverTheJobs(t *testing.T) {
	useTempDir(t, t.TempDir())
	// The slow one of 100 parameters is the last that the meter tries.
	for _, c := range []goalCase{{chains: 1, params: 2, goal: 400, time: 1}, {chains: 11, params: 3, goal: 2000, time: 30}, {chains: 3, params: 100, goal: 500, time: 8}} {
		var alone, together bytes.Buffer
		result := mustRun(t, c.plan(&alone, 1))
		mustRun(t, c.plan(&together, 4))
		checkOutput(t, &together, alone.String())
		least := math.Inf(1)
		for _, s := range diag.Summarise(result.Sample.Variables(make([]string, c.params)))[1:] {
			least = min(least, s.ESSBulk, s.ESSTail)
		}
		if goal := float64(c.goal); result.Shortfall != nil || !(least >= goal && least < 2*goal) || bytes.Count(alone.Bytes(), []byte("\n")) != 1+result.Draws() {
			t.Errorf("%+v: ESS %.0f from %d draws, shortfall %v", c, least, result.Draws(), result.Shortfall)
		}
	}
}

func TestAGoalIsMetFromThinnedDraws(t *testing.T) {
	c := goalCase{chains: 2, params: 2, goal: 500, time: 100}
	plan := c.plan(io.Discard, 2)
	plan.Keep.Draws = 1000
	thinned := mustRun(t, plan)
	plan.Goal, plan.Draws = nil, thinned.Chains[0].Draws
	plan.Keep.Draws = plan.Draws
	s := diag.Summarise(mustRun(t, plan).Sample.Variables([]string{"", ""}))[1]
	if thinned.Sample.Stride < 8 || thinned.Shortfall != nil || min(s.ESSBulk, s.ESSTail) < 500 {
		t.Errorf("stride %d, shortfall %v, and all draws have %+v", thinned.Sample.Stride, thinned.Shortfall, s)
	}
}

func TestAGoalOutOfReachIsGivenUp(t *testing.T) {
	for c, most := range map[*goalCase]int{
		{chains: 4, params: 80, goal: 1000, time: 50, draws: 700}: 700,
		{chains: 4, params: 2, goal: 1000, time: 1, apart: 10}:    40_000,
	} {
		result := mustRun(t, c.plan(io.Discard, 2))
		if length, short := result.Chains[0].Draws, result.Shortfall; short == nil || short.Column != c.params/2 || length > most || length < c.draws {
			t.Errorf("%+v: %d draws, shortfall %v", *c, length, short)
		}
	}
}

func TestEveryDrawSurvivesAFailureInALaterRound(t *testing.T) {
	broken := errors.New("broken")
	c := goalCase{chains: 3, params: 2, goal: 300, time: 50, before: func(c *counter) error {
		if c.number == 2 && c.made == 150 {
			return broken
		}
		return nil
	}}
	var out bytes.Buffer
	result, err := Run(t.Context(), c.plan(&out, 1))
	if !errors.Is(err, broken) || result.Draws() != 400+150+100 || bytes.Count(out.Bytes(), []byte("\n")) != 1+result.Draws() {
		t.Errorf("%d draws, %d bytes, error %v", result.Draws(), out.Len(), err)
	}
}

func TestEveryAllowedGoalKeepsAllParametersOfAllChains(t *testing.T) {
	for _, params := range []int{1, 7, 1000, 100_000} {
		for _, chains := range []int{1, 3, MaxGoalChains} {
			for _, ess := range []int{1, MaxGoal(params, chains)} {
				if MaxGoal(params, chains) == 0 {
					continue
				}
				if keep := (Goal{ESS: ess, Params: params}).Keep(chains, 1e9, params, nil); !keep.Covers(chains) || keep.Draws < 100 {
					t.Errorf("%d parameters, %d chains, ESS %d: %d draws of %d columns", params, chains, ess, keep.Draws, len(keep.Columns))
				}
			}
		}
	}
}

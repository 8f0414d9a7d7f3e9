package run

import (
	"math/rand/v2"
	"slices"
	"testing"

	"slicer/internal/chain"
	"slicer/internal/remark"
)

// checkEvenlySpaced expects draws 1, 1+stride, ... up to made, of a counter.
func checkEvenlySpaced(t *testing.T, kept []float64, stride, made int) {
	t.Helper()
	var want []float64
	for k := 1; k <= made; k += stride {
		want = append(want, float64(k))
	}
	if !slices.Equal(kept, want) {
		t.Fatalf("of %d draws at stride %d, kept %v", made, stride, kept)
	}
}

func TestKeeperHoldsAnEvenSampleOfAnyRun(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		draws, limit := 1+random.IntN(500), 2+random.IntN(60)
		columns := make([]int, 2+random.IntN(2*pendingRows))
		for i, step := 0, 1+random.IntN(2); i < len(columns); i++ {
			columns[i] = i * step
		}
		k, row := newKeeper(columns, draws, limit), make([]float64, 2*len(columns))
		made := draws
		if random.IntN(2) == 0 {
			made = 1 + random.IntN(draws)
		}
		for i := 1; i <= made; i++ {
			row[0], row[columns[len(columns)-1]] = float64(i), float64(i)
			k.add(row)
		}
		checkEvenlySpaced(t, k.column(0), k.stride, made)
		checkEvenlySpaced(t, k.column(len(columns)-1), k.stride, made)
		if k.count > limit+1 || draws <= limit && k.stride > 1 || made == draws && k.count < min(draws, limit)/2 {
			t.Fatalf("kept %d of %d draws under a limit of %d", k.count, draws, limit)
		}
	}
}

func TestFit(t *testing.T) {
	for _, c := range []struct {
		name                         string
		budget                       Budget
		chains, draws, width, params int
		wantChains, wantDraws        int
		wantColumns                  int
	}{
		{"a small run is whole", ForWarnings, 4, 4000, 10, 10, 4, 4000, 10},
		{"a long run is thinned", ForWarnings, 4, 1e8, 10, 10, 4, 8192, 10},
		{"a summary is exact for longer", ForSummary, 4, 1e6, 10, 10, 4, 1e6, 10},
		{"a wide run keeps enough of each chain", ForWarnings, 4, 1e6, 5000, 10, 4, 2048, 5000},
		{"too many chains", ForWarnings, 10_000, 1e6, 1, 1, 2048, 2048, 1},
		{"too many columns", ForWarnings, 4, 1024, 1e6, 3, 4, 1024, 16384},
	} {
		shown := make([]int, c.width)
		for i := range shown {
			shown[i] = i
		}
		keep := c.budget.Fit(c.chains, c.draws, c.params, shown)
		if keep.Chains != c.wantChains || keep.Draws != c.wantDraws || len(keep.Columns) != c.wantColumns {
			t.Errorf("%s: %d chains, %d draws, %d columns", c.name, keep.Chains, keep.Draws, len(keep.Columns))
		}
		if keep.Columns[c.params-1] != c.params-1 || !slices.IsSorted(keep.Columns) || slices.Max(keep.Columns) >= c.width {
			t.Errorf("%s: the columns lack a parameter or are out of range", c.name)
		}
	}
}

func TestFitHoldsEveryParameterButOnlyTheDerivedValuesThatAreShown(t *testing.T) {
	if keep := ForWarnings.Fit(1, 10, 3, []int{9, 1, 5}); !slices.Equal(keep.Columns, []int{0, 1, 2, 5, 9}) || !keep.Covers(1) {
		t.Errorf("got %+v", keep)
	}
}

func TestCostsAddUpByStageAndMethod(t *testing.T) {
	cost := func(stage, method string, n int64) chain.Cost {
		return chain.Cost{Stage: stage, Method: method, Updates: n, Evals: 6 * n, Find: 3 * n, Shrink: 2 * n, Accept: n}
	}
	result := Result{Chains: []Outcome{
		{Report: chain.Report{Costs: []chain.Cost{cost("warmup", "lazy", 1), cost("sampling", "lazy", 2)}}},
		{Report: chain.Report{Costs: []chain.Cost{cost("warmup", "lazy", 10), cost("warmup", "shrink", 5), cost("sampling", "lazy", 20)}}},
	}}
	want := []chain.Cost{cost("warmup", "lazy", 11), cost("warmup", "shrink", 5), cost("sampling", "lazy", 22)}
	if got := result.Costs(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestEachKindOfRemarkStandsOnce(t *testing.T) {
	nan, mild, grave := remark.Remark{Fact: remark.Stays{Count: 1}}, remark.Remark{Fact: remark.Capped{}}, remark.Warn(remark.Capped{})
	result := Result{Chains: []Outcome{
		{Number: 1, Report: chain.Report{Remarks: []remark.Remark{nan, mild}}},
		{Number: 2, Report: chain.Report{Remarks: []remark.Remark{{Fact: remark.Stays{Count: 2}}, grave}}},
		{Number: 3, Report: chain.Report{Remarks: []remark.Remark{mild}}},
	}}
	want := []Remark{{nan, 1, 1}, {grave, 2, 0}}
	if got := result.Remarks(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

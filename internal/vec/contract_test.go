package vec

import (
	"math/rand/v2"
	"testing"
)

func panics(f func()) (did bool) {
	defer func() { did = recover() != nil }()
	f()
	return false
}

func TestShortInputsNeverReachTheAssembly(t *testing.T) {
	long, short := make([]float64, 64), make([]float64, 63)
	for name, call := range map[string]func(){
		"Add":     func() { Add(long, long, short) },
		"Exp":     func() { Exp(long, short) },
		"Dot":     func() { Dot(long, short) },
		"MatVec":  func() { MatVec(long[:8], short, long[:8]) },
		"Combine": func() { Combine(long, 0, long[:1], [][]float64{long}, 1) },
	} {
		if !panics(call) {
			t.Errorf("%s accepted a short slice", name)
		}
	}
}

func TestStackSlicesStayOnTheStack(t *testing.T) {
	atEachLevel(t, "allocations", func(t *testing.T, _ *rand.Rand) {
		allocations := testing.AllocsPerRun(10, func() {
			var x, y [40]float64
			Combine(y[:], 1, []float64{2}, [][]float64{x[:]}, 0)
			Exp(x[:], y[:])
			SumLogAddExp(x[:], y[:])
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}

func TestSettingOnlyLowersTheLevel(t *testing.T) {
	for _, c := range []struct {
		setting    string
		best, want level
		valid      bool
	}{
		{"", avx512, avx512, true},
		{"", portable, portable, true},
		{"off", avx512, portable, true},
		{" AVX2", avx512, avx2, true},
		{"avx2", portable, portable, true},
		{"avx512", avx2, avx2, true},
		{"sse", avx2, avx2, false},
	} {
		t.Setenv(levelVariable, c.setting)
		if got, err := chooseLevel(c.setting, c.best), CheckEnvironment(); got != c.want || (err == nil) != c.valid {
			t.Errorf("%+v: level %v, error %v", c, got, err)
		}
	}
}

package diag

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// posteriorScript reads one case a line (chains, then draws in hexadecimal) and prints its figures.
const posteriorScript = `
if (!requireNamespace("posterior", quietly = TRUE)) quit(status = 77)
for (line in readLines(file("stdin"))) {
  v <- as.numeric(strsplit(line, " ")[[1]])
  x <- matrix(v[-1], ncol = v[1])
  s <- suppressWarnings(c(mean(x), sd(x), quantile(x, c(0.05, 0.5, 0.95)), posterior::mcse_mean(x),
    posterior::ess_bulk(x), posterior::ess_tail(x), posterior::rhat(x)))
  cat(sub("NA", "NaN", sprintf("%.17g", s)), "\n")
}`

func TestAgreesWithPosterior(t *testing.T) {
	if _, err := exec.LookPath("Rscript"); err != nil || testing.Short() {
		t.Skip("needs R with the posterior package, and no -short")
	}
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 1))
	var cases [][][]float64
	for _, chains := range []int{1, 2, 5} {
		for _, length := range []int{4, 5, 6, 7, 11, 12, 13, 40, 101, 1501} {
			for _, time := range []float64{0.1, 1, 6, 2000} {
				x := autoregressive(random, chains, length, time)
				cases = append(cases, x, transformed(x, cauchy), transformed(x, func(z float64) float64 { return math.Round(2 * z) }))
			}
		}
	}
	infinite := autoregressive(random, 2, 50, 2)
	infinite[1][7] = math.Inf(1)
	cases = append(cases, infinite, transformed(autoregressive(random, 3, 200, 3), over(0.5)))
	var input strings.Builder
	for _, chains := range cases {
		fmt.Fprint(&input, len(chains))
		for _, x := range slices.Concat(chains...) {
			fmt.Fprintf(&input, " %x", x)
		}
		fmt.Fprintln(&input)
	}
	command := exec.Command("Rscript", "-e", posteriorScript)
	command.Stdin = strings.NewReader(input.String())
	out, err := command.Output()
	if command.ProcessState.ExitCode() == 77 {
		t.Skip("needs R's posterior package")
	}
	lines := strings.Split(strings.TrimSpace(string(out)), "\n")
	if err != nil || len(lines) != len(cases) {
		t.Fatalf("R gave %d lines for %d cases: %v", len(lines), len(cases), err)
	}
	for i, chains := range cases {
		fields := strings.Fields(lines[i])
		for k, got := range summaryOf(chains...).figures() {
			want, err := strconv.ParseFloat(fields[k], 64)
			zeroMean := k == 0 && math.Abs(got-want) < 1e-14
			if err != nil || !near(got, want, 1e-9) && !zeroMean {
				t.Errorf("case %d, %d chains of %d, figure %d: got %v, posterior has %s", i, len(chains), len(chains[0]), k, got, fields[k])
			}
		}
	}
}

func TestScaleAndOffsetCostNothing(t *testing.T) {
	// On a grid of 2^-15 the draws, and the midpoint of any two, survive each of these changes exactly.
	base := transformed(autoregressive(rand.New(rand.NewPCG(2, 1)), 4, 501, 3),
		func(z float64) float64 { return math.Round(z*32768) / 32768 })
	want := summaryOf(base...)
	for _, c := range []struct{ scale, offset float64 }{{0x1p-87, 0}, {0x1p665, 0}, {0x1p1020, 0}, {0x1p-1000, 0}, {0x1p-7, 1e9}} {
		got := summaryOf(transformed(base, func(z float64) float64 { return c.offset + c.scale*z })...)
		if !near(got.Mean, c.offset+c.scale*want.Mean, 1e-14) || !near(got.SD, c.scale*want.SD, 1e-12) ||
			!near(got.MCSEMean, c.scale*want.MCSEMean, 1e-12) || got.ESSBulk != want.ESSBulk || !near(got.RHat, want.RHat, 1e-6) {
			t.Errorf("%+v: got %+v, unscaled %+v", c, got, want)
		}
	}
}

func TestESSOfKnownChains(t *testing.T) {
	// The estimates have a relative error of about 2%, so 10% fails under once in 10^5 seeds.
	for _, time := range []float64{0.5, 1, 9} {
		s := summaryOf(autoregressive(rand.New(rand.NewPCG(3, 1)), 4, 50_000, time)...)
		if want := 200_000 / time; !near(s.ESSBulk, want, 0.1) || !near(s.MCSEMean, 1/math.Sqrt(want), 0.1) || s.RHat > 1.002 {
			t.Errorf("time %v: %+v", time, s)
		}
	}
}

func TestFourierMatchesDirectSums(t *testing.T) {
	s := split{slices.Concat(autoregressive(rand.New(rand.NewPCG(4, 1)), 4, 333, 50)...), 333}.centre()
	for lag, got := range s.autocovariances() {
		if want := s.autocovariance(lag); math.Abs(got-want) > 1e-12 {
			t.Fatalf("lag %d: got %v, want %v", lag, got, want)
		}
	}
}

func TestSortMatchesLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 1))
	w := new(workspace)
	for range 200 {
		first := random.IntN(7)
		kinds := 1 + random.IntN(7-first)
		chains := transformed(autoregressive(random, 2, 1+random.IntN(600), 1), func(z float64) float64 {
			return []float64{z, 1e9 + z*1e-6, math.Round(z), z * 1e300, z * math.Inf(1), z * 1e-320, math.Tanh(z) * math.MaxFloat64}[first+random.IntN(kinds)]
		})
		w.load(chains)
		if want := slices.Sorted(slices.Values(slices.Concat(chains...))); !slices.Equal(w.pooled.values, want) {
			t.Fatalf("got %v, want %v", w.pooled.values, want)
		}
	}
}

func TestDegenerateDrawsGiveNA(t *testing.T) {
	na := math.NaN()
	for _, c := range []struct {
		chains [][]float64
		want   []float64
	}{
		{nil, []float64{na, na, na, na, na, na, na, na, na}},
		{[][]float64{{1, na, 2, 3, 4}}, []float64{na, na, na, na, na, na, na, na, na}},
		{[][]float64{{2}, {}}, []float64{2, na, 2, 2, 2, na, na, na, na}},
		{[][]float64{{1, 2, 3}}, []float64{2, 1, 1.1, 2, 2.9, na, na, na, na}},
		{[][]float64{slices.Repeat([]float64{0.1}, 99)}, []float64{0.1, 0, 0.1, 0.1, 0.1, na, na, na, na}},
	} {
		got := summaryOf(c.chains...).figures()
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return near(a, b, 1e-15) }) {
			t.Errorf("%v: got %v", c.chains, got)
		}
	}
}

func TestUnequalChains(t *testing.T) {
	x := autoregressive(rand.New(rand.NewPCG(6, 1)), 3, 400, 2)
	got := summaryOf(x[0], x[1][:300], x[2][:5])
	pooled, cut := summaryOf(slices.Concat(x[0], x[1][:300], x[2][:5])), summaryOf(x[0][:300], x[1][:300])
	if got.Mean != pooled.Mean || got.Q95 != pooled.Q95 || got.RHat != cut.RHat || got.ESSTail != cut.ESSTail {
		t.Errorf("got %+v\npooled %+v\ncut %+v", got, pooled, cut)
	}
}

func BenchmarkDiagnostics(b *testing.B) {
	random := rand.New(rand.NewPCG(7, 1))
	for _, size := range []struct{ variables, length int }{{30, 1000}, {30, 5000}, {1, 1_000_000}} {
		variables := make([]Variable, size.variables)
		for i := range variables {
			variables[i].Chains = autoregressive(random, 1, size.length, 2)
		}
		for name, run := range map[string]func(){"Summarise": func() { Summarise(variables) }, "Check": func() { Check(variables) }} {
			b.Run(fmt.Sprintf("%s/%dx%d", name, size.variables, size.length), func(b *testing.B) {
				for b.Loop() {
					run()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*size.variables*size.length), "ns/draw")
			})
		}
	}
}

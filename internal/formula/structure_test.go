package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Moving one coordinate may change the derivatives of its neighbours only.
func TestNeighboursCoverTheHessian(t *testing.T) {
	listed, moved := 0, 0
	for seed := range uint64(*randomModels / 3) {
		random := rand.New(rand.NewPCG(seed, 10))
		size := [][2]int{{9, 3}, {60, 7}, {100, 40}}[seed%3]
		model := logModel(modelParams, mentionAll+modelGenerator(random).write('M', 4), randomData(random, size[0], size[1]))
		program := mustCompile(t, model)
		var x []float64
		for _, p := range program.Params() {
			for range elements(p.Shape) {
				x = append(x, randomCoordinate(random, p))
			}
		}
		d, before, after := program.NewDifferentiator(), make([]float64, len(x)), make([]float64, len(x))
		if _, jumps := program.Jump(); jumps || rejected(d.Gradient(x, before)) {
			continue
		}
		neighbours := program.Structure().Neighbours(math.MaxInt)
		for i := range len(x) - 1 { // the last is the integer
			x[i] += 1e-3
			logp := d.Gradient(x, after)
			x[i] -= 1e-3
			listed += len(neighbours[i])
			for j := range x {
				has := slices.Contains(neighbours[i], int32(j))
				if has != slices.Contains(neighbours[j], int32(i)) || has && i == j {
					t.Fatalf("%d and %d are not each other's neighbours\n%s", i, j, model.Density.Text)
				}
				if i == j || rejected(logp) || math.Abs(after[j]-before[j]) < 1e-11*(1+math.Abs(logp)+math.Abs(before[j])) {
					continue
				}
				if moved++; !has {
					t.Fatalf("%d moves the derivative by %d from %v to %v\n%s", i, j, before[j], after[j], model.Density.Text)
				}
			}
		}
	}
	if moved < listed*2/3 {
		t.Errorf("only %d of %d neighbours interact", moved, listed)
	}
}

func TestNeighboursAreExactThroughLookupsAndZeros(t *testing.T) {
	data := table{"g": vector(0, 0, 2), "h": vector(0, 1, 1), "X": {Shape: []int{2, 3}, Data: []float64{1, 2, 0, 0, 0, 3}}}
	for text, want := range map[string]string{
		"sum(normal_lpdf(a[1:], a[:2], 1)) + sum(b)":      "[[1] [0 2] [1] [] []]",
		"sum(exp(a[g] + b[h]))":                           "[[3 4] [] [4] [0] [0 2]]",
		"sum(exp(matvec(X, a) + b))":                      "[[1 3] [0 3] [4] [0 1] [2]]",
		"sum(a^2)*b[0] + sum(((g == 2)*b[1] + a*h)^2)":    "[[3] [3] [3 4] [0 1 2] [2]]",
		"sum(a)*sum(b) + (b[0] > 0 ? sum(exp(a)) : -inf)": "[[3 4] [3 4] [3 4] [0 1 2] [0 1 2]]",
	} {
		if got := fmt.Sprint(mustCompile(t, logModel("a[3], b[2]", text, data)).Structure().Neighbours(100)); got != want {
			t.Errorf("%s: %s, want %s", text, got, want)
		}
	}
}

func TestWideSumsAreLeftOut(t *testing.T) {
	const n = 20_000
	for text, want := range map[string]struct{ sums, entries int }{
		"-sum(a^2)/s^2": {0, 2 * n},
		"-sum((a[1:] - a[:19999])^2) - sum(a)^2 - s": {1, 2 * (n - 1)},
		"normal_lpdf(sum(a), 0, s)":                  {1, 2 * n},
		"sum(normal_lpdf(a - mean(a), 0, s))":        {1, 2 * n},
		"sum(normal_lpdf(cumsum(a), 0, s))":          {0, 0}, // dense
	} {
		s, entries := mustCompile(t, logModel("a[20000], s>0", text, nil)).Structure(), 0
		for _, list := range s.Neighbours(10 * n) {
			entries += len(list)
		}
		if len(s.WideSums()) != want.sums || entries != want.entries || want.sums > 0 && len(s.WideSums()[0]) != n {
			t.Errorf("%s: %d wide sums and %d entries, want %v", text, len(s.WideSums()), entries, want)
		}
	}
}

func TestScalesAreFound(t *testing.T) {
	names := strings.Fields("m v s p l0 l1 a0 a1")
	for text, want := range map[string]string{
		"sum(normal_lpdf(a, m, s))":                      "s: m a0 a1",
		"sum(normal_lpdf(a, 0, v))":                      "v: a0 a1",
		"sum(student_t_lpdf(a, 4, 0, 1/sqrt(s)))":        "s: a0 a1",
		"-sum((l - m)^2)/(2*s^2) - 2*log(s)":             "s: m l0 l1",
		"-s*(a[1] - a[0])^2/2":                           "s: a0 a1",
		"-exp(-v)*sum(a^2)/2 - v":                        "v: a0 a1",
		"sum(gamma_lpdf(l, s, s))":                       "s: l0 l1",
		"sum(poisson_log_lpmf([1, 2], m + s*a))":         "s: a0 a1",
		"sum(exp(l*s*a))":                                "s: l0 l1 a0 a1; l0: s a0; l1: s a1",
		"sum(exp(sqrt(1 - p)*a))":                        "p: a0 a1",
		"multi_normal_lpdf(a, 0, s*identity(2))":         "s: a0 a1",
		"sum(exp(matvec(cholesky(s*identity(2)), a)))":   "s: a0 a1",
		"sum(bernoulli_logit_lpmf([0, 1], m + v*a + l))": "",
	} {
		var got []string
		for _, scale := range mustCompile(t, logModel("m, v, s>0, 0<p<1, l[2]>0, a[2]", "(false ? m + v + s + sum(l + a) : 0) + "+text, nil)).Structure().Scales() {
			line := names[scale.Coordinate] + ":"
			for _, c := range scale.Dependants {
				line += " " + names[c]
			}
			got = append(got, line)
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s: %q, want %s", text, got, want)
		}
	}
}

func TestACoefficientOfManyLatentsIsAScale(t *testing.T) {
	for params, want := range map[string]int{"b, x[20]": 1, "b, x[3]": 0, "b[20], x[20]": 0} {
		scales := mustCompile(t, logModel(params, "-sum((1 - b*x)^2)", nil)).Structure().Scales()
		if len(scales) != want || want > 0 && (scales[0].Coordinate != 0 || len(scales[0].Dependants) != 20) {
			t.Errorf("%s: %v", params, scales)
		}
	}
}

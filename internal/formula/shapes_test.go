package formula

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Formulas are put together with no regard to shape, from operands that may be
// empty, of length 1, hard zeros or the element of a map. Each is refused with
// a caret, or gives the same value folded, as a derived value and optimised.
func TestAnyShapesAgreeOrAreRefused(t *testing.T) {
	g := generator{
		Rand: rand.New(rand.NewPCG(11, 12)),
		leaves: map[byte][]string{
			'E': list("x ¦ x ¦ k ¦ a ¦ a ¦ v ¦ w ¦ 0 ¦ 1 ¦ 2 ¦ [] ¦ [x] ¦ a[:1] ¦ S ¦ M ¦ a[g][1:] ¦ (w > 0) ¦ (a > 1) ¦ (x < 0)"),
			'P': list("# ¦ # ¦ #index ¦ $E"),
		},
		branches: map[byte][]string{
			'E': list("($E + $E) ¦ ($E - $E) ¦ ($E * $E) ¦ ($E * $E) ¦ ($E / 4) ¦ (-$E) ¦ ($E)^2 ¦ exp(-abs($E)) ¦ log(1 + exp(-abs($E))) ¦ ($E > 0.37) ¦ " +
				"($E > 0.37 ? $E : $E) ¦ (w ? $E : 0) ¦ [$E, $E] ¦ ($E)[0] ¦ ($E)[k] ¦ ($E)[1:] ¦ ($E)[[1, 0, 1]] ¦ sum($E) ¦ prod($E) ¦ max($E) ¦ min($E, $E) ¦ " +
				"mean($E) ¦ dot($E, $E) ¦ cumsum($E) ¦ matvec($E, $E) ¦ diag($E) ¦ len($E) ¦ normal_lpdf($E, $E, 2) ¦ poisson_log_lpmf(v, -abs($E)) ¦ " +
				"map($E, $P) ¦ sum($E, # * $P) ¦ reduce($E, #acc + $P, $E) ¦ multi_normal_lpdf($E, $E, S*x) ¦ " +
				"concat($E, $E) ¦ columns($E, $E) ¦ transpose($E) ¦ matmul($E, $E) ¦ softmax($E) ¦ [M, M*x] ¦ ($E)[k, :] ¦ ($E)[:, 0, k] ¦ scan($E, #acc + $P, $E) ¦ " +
				"scan(1..35, #acc/2 + $E, $E) ¦ reduce(1..35, cos(#acc)*tanh($E), $E) ¦ map(1..13, cos(# + $E)) ¦ hmm_lpdf($E, softmax(S*x), [0.5, 0.5]) ¦ 0*ode([1, 2], -#acc, $E)"),
			'P': list("($P + $P) ¦ ($P * $P) ¦ ($P > 0.37) ¦ (# > 1.1 ? $P : $P) ¦ a[#index] ¦ sum($P) ¦ (let t = #; sum(v, # * t * $P))"),
		},
	}
	params, x := declarations("-9<x<9, int -1<k<5, -9<a[3]<9", nil), []float64{1.5, 1, 0.5, 2, -1.25}
	known := sampleData()
	known["x"], known["k"], known["a"] = scalar(x[0]), scalar(x[1]), vector(x[2:]...)
	formulas, compared := 10**randomModels, 0
	for range formulas {
		text := g.write('E', 3)
		want, err := Constant(Source{Text: text}, known)
		if located := (*locatedError)(nil); err != nil && !errors.As(err, &located) {
			t.Fatalf("%s: %v", text, err)
		}
		if err != nil {
			continue
		}
		model := Model{Params: params, Derived: []Derived{{"out", Source{Text: text}}}, Density: Source{Text: "sum(out)"}, IsLog: true, Data: sampleData()}
		program, err := Compile(model)
		if err != nil {
			// A constant condition may have passed over a branch of the wrong shape.
			if !strings.Contains(text, "?") {
				t.Errorf("%s: %v", text, err)
			}
			continue
		}
		compared++
		m, got, total := program.NewMachine(), make([]float64, elements(program.Outputs()[0].Shape)), 0.0
		m.Derive(x, got)
		if !slices.Equal(program.Outputs()[0].Shape, want.Shape) || !slices.EqualFunc(got, want.Data, func(a, b float64) bool { return near(a, b, 1e-12) }) {
			t.Errorf("%s = %v in the shape %v, but folds to %v", text, got, program.Outputs()[0].Shape, want)
			continue
		}
		for _, element := range got {
			total += element
		}
		if sum := m.Eval(x); !near(sum, total, 1e-10) {
			t.Errorf("sum(%s) = %v, want %v", text, sum, total)
		}
		model.IsLog = false
		if logp := mustCompile(t, model).NewMachine().Eval(x); math.Abs(total) > 1e-5 && !near(logp, math.Log(total), 1e-8) {
			t.Errorf("log of sum(%s) = %v, want %v", text, logp, math.Log(total))
		}
	}
	if compared < formulas/4 {
		t.Errorf("only %d formulas were compared", compared)
	}
}

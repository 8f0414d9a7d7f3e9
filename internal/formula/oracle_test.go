package formula

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/vm"
)

// generator writes random formulas from templates, in which each capital after
// a $ is replaced by a random formula of that kind.
type generator struct {
	*rand.Rand
	leaves, branches map[byte][]string
}

func (g generator) write(kind byte, depth int) string {
	choices := g.branches[kind]
	if len(choices) == 0 || len(g.leaves[kind]) > 0 && (depth <= 0 || g.IntN(6) == 0) {
		choices = g.leaves[kind]
	}
	parts := strings.Split(choices[g.IntN(len(choices))], "$")
	for i, part := range parts[1:] {
		parts[i+1] = g.write(part[0], depth-1) + part[1:]
	}
	return strings.Join(parts, "")
}

func list(text string) []string { return strings.Split(text, " ¦ ") }

func vmEnvironment() map[string]any {
	return map[string]any{
		"x": 0.0, "y": 0.0, "v": []float64{0.5, -1.5, 2},
		"exp": math.Exp, "log": math.Log, "sqrt": math.Sqrt, "sin": math.Sin, "tanh": math.Tanh,
	}
}

// Operands are often left without brackets, so that precedence is tested too.
func TestRandomFormulasAgreeWithExprVM(t *testing.T) {
	g := generator{
		Rand:   rand.New(rand.NewPCG(1, 1)),
		leaves: map[byte][]string{'S': list("x ¦ y ¦ x ¦ y ¦ 2.0 ¦ 0.5 ¦ 3.0 ¦ 1.25 ¦ v[1]"), 'B': list("x < y ¦ x >= 0.5")},
		branches: map[byte][]string{
			'S': list("$S + $S ¦ $S - $S ¦ $S * $S ¦ $S / $S ¦ ($S + $S) ¦ ($S - $S) ¦ (-$S) ¦ -($S) ¦ ($S)^2 ¦ ($S)**3 ¦ ($S)^-1 ¦ abs($S)^y ¦ 2.0^x ¦ " +
				"exp($S) ¦ log($S) ¦ sqrt($S) ¦ sin(x * y) ¦ tanh($S) ¦ floor(x * 3.0) ¦ ceil(y) ¦ round(x) ¦ min(x, y, 1.0) ¦ max(x, y) ¦ " +
				"($B ? $S : $S) ¦ (if $B {$S} else {$S}) ¦ sum(v, # * $S) ¦ reduce(v, #acc * x + #, y) ¦ mean(map(v, # + $S))"),
			'B': list("x < $S ¦ $S >= y ¦ -1.0 < x <= $S ¦ $B and $B ¦ $B || $B ¦ not ($B)"),
		},
	}
	env, compared := vmEnvironment(), 0
	const formulas, points = 1500, 4
	for range formulas {
		text := g.write('S', 4)
		vm, err := expr.Compile(text, expr.Env(env))
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		model := logModel("-9<x<9, -9<y<9", text, table{"v": vector(0.5, -1.5, 2)})
		asLog, err := Compile(model)
		if err != nil && strings.Contains(err.Error(), "not a number") {
			continue
		}
		model.IsLog = false
		asDensity := mustCompile(t, model)
		for range points {
			at := func(x, y float64) float64 {
				env["x"], env["y"] = x, y
				result, err := expr.Run(vm, env)
				if err != nil {
					t.Fatalf("%s: %v", text, err)
				}
				return result.(float64)
			}
			x := []float64{6*g.Float64() - 3, 6*g.Float64() - 3}
			// Only points where the VM's own result is finite and stable can judge another's.
			want := at(x[0], x[1])
			if !(math.Abs(want) < 1e100) || !near(at(x[0]*(1+1e-13), x[1]*(1-1e-13)), want, 1e-9) {
				continue
			}
			compared++
			if got := asLog.NewMachine().Eval(x); !near(got, want, 1e-9) {
				t.Errorf("%s at %v = %v, the VM gives %v", text, x, got, want)
			}
			if got := asDensity.NewMachine().Eval(x); math.Abs(want) > 1e-5 && !near(got, math.Log(want), 1e-7) {
				t.Errorf("log of %s at %v = %v, the VM gives %v", text, x, got, math.Log(want))
			}
		}
	}
	if compared < formulas*points/2 {
		t.Errorf("only %d points were compared", compared)
	}
}

func BenchmarkScalarAgainstExprVM(b *testing.B) {
	for name, text := range map[string]string{
		"normal":  "-(x^2)/2",
		"mixture": "log(0.3*exp(-(x+2)^2/2) + 0.7*exp(-(x-2)^2/0.5)/0.5)",
		"banana":  "-(1-x)^2/20 - 5*(y-x^2)^2",
	} {
		b.Run(name, func(b *testing.B) {
			env := vmEnvironment()
			program, err := expr.Compile(text, expr.Env(env))
			if err != nil {
				b.Fatal(err)
			}
			var reused vm.VM
			m, x := mustCompile(b, logModel("", text, nil)).NewMachine(), []float64{0.3, 0.7}
			env["x"], env["y"] = x[0], x[1]
			reportRatio(b, "times-vm", func() { m.Eval(x) }, func() {
				if _, err := reused.Run(program, env); err != nil {
					b.Fatal(err)
				}
			})
		})
	}
}

// reportRatio times ours, and reports how many times longer other takes.
func reportRatio(b *testing.B, unit string, ours, other func()) {
	for b.Loop() {
		ours()
	}
	calls, start := 1+b.N/20, time.Now()
	for range calls {
		other()
	}
	b.ReportMetric(time.Since(start).Seconds()/float64(calls)/(b.Elapsed().Seconds()/float64(b.N)), unit)
}

package formula

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// doubling defines a40 through 40 lets, each of which uses the last twice.
func doubling(first, step string) string {
	text := "let a0 = " + first + ";"
	for i := range 40 {
		text += fmt.Sprintf("let a%d = %s;", i+1, strings.ReplaceAll(step, "@", fmt.Sprint("a", i)))
	}
	return text
}

func TestLimitsRefuseBeforeAllocating(t *testing.T) {
	const small, bounded = 20 << 20, 1 << 30
	for _, c := range []struct {
		formula, want string
		mostBytes     uint64
	}{
		{strings.Repeat("x+", MaxLength) + "x", "longer than", small},
		{strings.Repeat("(", 201) + "x" + strings.Repeat(")", 201), "nest", small},
		{strings.Repeat("-", 20_000) + "x", "nests", small},
		{"sum(1..1e12)*x", "1e+12 elements", small},
		{"sum(-1e308..1e308)*x", "elements", small},
		{"sum(1..inf)*x", "whole number", small},
		{"sum(identity(1e5))*x", "1e+10 elements", small},
		{"sum(identity(2^32))*x", "elements", small},
		{"sum(diag(x*(1..1e5)))", "elements", small},
		{"sum(gp_exp_quad_cov(1..1e5, x, 1))", "elements", small},
		{"sum(cholesky(diag(x*(1..3000))))", "at most 2000 rows", small},
		{"sum(identity(1000)[0*(1..1e5)])*x", "elements", small},
		{"sum(1..1e6, sum(x*(1..#)))", "too large", 5 * small},
		{"reduce(1..1e6, #acc + sum(x*(1..#)))", "too large", 5 * small},
		{"sum(reduce(1..1e6, sin(#acc) + #, x*(1..3000)))", "at most 2000 elements", 5 * small},
		{"sum(scan(1..1e6, sin(#acc) + #, x*(1..100)))", "elements", 5 * small},
		{"sum(ode(1, matvec(identity(500)*x, #acc), 1..500))", "at most 50000 operations", 5 * small},
		{"sum(1..1000, let i = #; sum(1..1000, let j = #; sum(1..1000, sum([i*j*#*x, 1]))))", "too large", bounded},
		{doubling("1..5e6", "@ + @") + "sum(a40)*x", "too large", bounded},
		{doubling("x*(1..5e6)", "cumsum(@)") + "sum(a40)", "too large", bounded},
		{doubling("x*(1..5e6)", "student_t_lpdf(@, 1, 1, neg_binomial_2_lpmf(1, @, @))") + "sum(a40)", "seconds", bounded},
	} {
		if testing.Short() && c.mostBytes == bounded {
			continue
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Compile(logModel("", c.formula, nil))
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), c.want) || used > c.mostBytes {
			t.Errorf("%.60s: want an error with %q, got %v after %d bytes", c.formula, c.want, err, used)
		}
	}
}

// Written out as trees, these would have 2^40 leaves, or be very deep.
func TestSharedAndLongFormulasCompile(t *testing.T) {
	for formula, want := range map[string]float64{
		doubling("x", "@ + @") + "a40":                                                1 << 40,
		doubling("v*x", "@ + @") + "sum(a40)":                                         7 << 40,
		doubling("v*x", "@*(v - 1)/v + @/v") + "sum(a40)":                             7,
		doubling("v*x", "w > 0 ? @ : @*1.0 + 0*x") + "sum(a40)":                       7,
		doubling("exp(x - 1)", "(@ + @)*@/2") + "log(a40)":                            0,
		strings.Repeat("0 < (", 60) + "x" + strings.Repeat(") < 2", 60):               1,
		strings.Repeat("x+", MaxLength/2-1) + "x":                                     MaxLength / 2,
		"sum(x*[" + strings.Repeat("1,", 20_000) + "])":                               20_000,
		strings.Repeat("sum([1], # * ", 12) + "sum([x, #])" + strings.Repeat(")", 12): 2,
	} {
		if got := mustCompile(t, logModel("x", formula, sampleData())).NewMachine().Eval(one(1)); !near(got, want, 1e-3) {
			t.Errorf("%.60s = %v, want %v", formula, got, want)
		}
	}
}

// No text may panic or hang, in the compiler or in the program that it gives.
func FuzzCompile(f *testing.F) {
	for _, seed := range []string{
		"exp(-x^2/2)", "0<x<1 ? 1 : 0", "(x>0)*x²/gamma(k)", "sum(normal_lpdf(v, x + a*w, s))", "let m = a[g]; sum(m, (#-x)^2)", "v[k] + M[k][0]",
		"reduce(M, #acc + #, a)[1:][0]", "multi_normal_lpdf(a[:2], 0, S*s)", "sum(matvec(cholesky(gp_exp_quad_cov(v, s, s)), a))",
		"prod(w > 0 ? exp(a) : 0)", "if x<0 {sum([])} else {max(a[1:1], 1)[0]}", "sum(poisson_lpmf(g, a[g]))", "map(0..2, [#, x])[1][1] // c", "`body mass`*x",
	} {
		f.Add(seed, true)
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, isLog bool) {
		_, _ = FreeNames(Source{Text: text})
		if v, err := Constant(Source{Text: text}, sampleData()); err == nil && len(v.Data) != elements(v.Shape) {
			t.Fatalf("%d elements in the shape %v", len(v.Data), v.Shape)
		}
		params := declarations("-9<x<9, 0<s<9, -9<a[3]<9, int -1<k<5", nil)
		for _, model := range []Model{
			{Params: params, Density: Source{Text: text}, IsLog: isLog, Data: sampleData()},
			{Params: params, Derived: []Derived{{"out", Source{Text: text}}}, Data: sampleData()},
			{Density: Source{Text: text, File: "f"}, IsLog: isLog},
		} {
			program, err := Compile(model)
			if err != nil {
				if errors.Is(err, errNeedsElements) || err.Error() == "" {
					t.Fatalf("an internal error came out: %v", err)
				}
				continue
			}
			exercise(t, program)
		}
	})
}

func exercise(t *testing.T, program *Program) {
	dimension, outputs := 0, 0
	for _, p := range program.Params() {
		dimension += elements(p.Shape)
	}
	for _, o := range program.Outputs() {
		outputs += elements(o.Shape)
	}
	const unwritten = 0x1.23456789p-77
	m, x, out := program.NewMachine(), slices.Repeat(one(1), dimension), slices.Repeat(one(unwritten), outputs)
	if m.Derive(x, out); slices.Contains(out, unwritten) {
		t.Fatalf("Derive wrote only part of %v", program.Outputs())
	}
	m.Anchor(x)
	for i := range min(dimension, 6) {
		x[i] = 2
		m.Commit(i, 2, m.Probe(i, 2))
		m.Eval(x)
		program.CoordinateWork(i)
	}
}

package target

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"slicer/internal/dataset"
)

// checkBuilt holds whatever Build accepts to the promises that samplers rely on.
func checkBuilt(t *testing.T, built *Target) {
	coordinates := built.Coordinates()
	if len(coordinates) == 0 || len(built.Columns()) < len(coordinates) {
		t.Fatalf("coordinates %v, columns %v", coordinates, built.Columns())
	}
	for _, c := range []Coordinate{coordinates[0], coordinates[len(coordinates)-1]} {
		lo, hi := c.Reach()
		for _, z := range []float64{lo, hi} {
			if x := c.Natural(z); !(c.Lower <= x && x <= c.Upper) || math.IsInf(x, 0) || lo > hi {
				t.Fatalf("%+v: reach %v to %v holds %v", c, lo, hi, x)
			}
		}
		if z := c.Unconstrained(c.Init); c.HasInit && !(lo <= z && z <= hi) {
			t.Fatalf("%+v: the start %v is out of reach", c, z)
		}
	}
}

func FuzzDeclaration(f *testing.F) {
	for _, declaration := range []string{"x", "int 0 <= x[J] < len(y)", "1 ≥ x > lo", "x[2, 3] < -1e308", "real x>`y`[0]"} {
		f.Add(declaration, "x=0.5", "c=[1,2]")
	}
	f.Fuzz(func(t *testing.T, declaration, init, set string) {
		spec := Spec{Exec: "unused", Params: []string{declaration}, Sets: []string{set}, DropMissing: len(init)%2 == 0}
		if init != "" {
			spec.Inits = []string{init}
		}
		if built, err := Build(withData(spec, declarationData)); err == nil {
			checkBuilt(t, built)
		}
	})
}

func FuzzModelFile(f *testing.F) {
	f.Add("# c\nparam z[J]\nparam s > 0 # d\nderive m = s*z\nlogpdf:\n  sum(normal_lpdf(y, m, 1))\n# e\n - sum(z, #^2) - s\n")
	f.Add("\xef\xbb\xbfparam int 0<=k<3\r\nparam a[max(g)+1]\r\npdf: y[k] * exp(-sum(a[g]^2)) // c\r\n")
	f.Add("s ~ exponential(1); a[g] ~ normal(0, s)\nlet m = f(a[g]) +\n  (g == \"a\") # c\ndef f(v) = 2*v\ny ~ censored(truncated(normal(m, s), lo, inf), y > 5)\n")
	f.Add("param u[levels(g, y)][2]\nu[g] ~ multi_normal(0, identity(2))\nw ~ dirichlet([1, 1])\ny ~ mixture(w, normal(u[g, 0], 1), gamma(2, 1))\nderive d = u[:, 1]")
	f.Add("k ~ zero_inflated(0.5, binomial(J, p)); p ~ beta(1, 1); g ~ bernoulli(p); m[g, factor(y)] ~ cauchy(k*y, 1); y[1:] ~ normal(m['a', 4], 1)")
	f.Fuzz(func(t *testing.T, text string) {
		model, err := parseModel("m.slicer", strings.ToValidUTF8(text, "?"))
		if err != nil {
			return
		}
		built, err := assemble(Spec{}, model, fuzzScope(t))
		if err != nil {
			return
		}
		checkBuilt(t, built)
		if built.External() {
			t.Fatal("a model file became an external program")
		}
		density, z := mustOpen(t, built), make([]float64, len(built.Coordinates()))
		density.LogDensity(z)
		density.Row(z, make([]float64, len(built.Columns())))
	})
}

// Any two labels give distinct columns, which follow the labels and not the rows.
func FuzzLabels(f *testing.F) {
	f.Add("north", "3+")
	f.Add("a,\"b\"", "=1]\n[")
	f.Add("007", "7.0")
	f.Fuzz(func(t *testing.T, first, second string) {
		build := func(labels ...string) []string {
			var rows []map[string]string
			for _, label := range labels {
				rows = append(rows, map[string]string{"g": label, "h": label})
			}
			data, err := json.Marshal(rows)
			if err != nil {
				t.Fatal(err)
			}
			built, err := Build(modelOf("a[g] ~ normal(0, 1); m[g, h] ~ normal(a[g], 1)", string(data)))
			if err != nil {
				return nil
			}
			return built.Columns()
		}
		names := build(first, second)
		if other := build(second, first); !slices.Equal(names, other) || len(slices.Compact(slices.Sorted(slices.Values(names)))) != len(names) {
			t.Fatalf("the columns are %q, and in the other order %q", names, other)
		}
	})
}

func fuzzScope(t *testing.T) *scope {
	table, err := dataset.Read(strings.NewReader(declarationData), "d.json")
	if err != nil {
		t.Fatal(err)
	}
	return newScope([]*dataset.Table{table})
}

package target

import (
	"math"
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

func fuzzScope(t *testing.T) *scope {
	table, err := dataset.Read(strings.NewReader(declarationData), "d.json")
	if err != nil {
		t.Fatal(err)
	}
	return newScope([]*dataset.Table{table})
}

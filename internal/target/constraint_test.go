package target

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"slicer/internal/formula"
)

// constrainedModels gives declarations, and the columns that fix the others.
var constrainedModels = []struct {
	params string
	free   []int // nil for all
}{
	{"simplex w[2]", []int{0}},
	{"simplex w[4]; s > 0", []int{0, 1, 2, 4}},
	{"simplex w[3][2]", []int{0, 2, 4}},
	{"simplex w[2][3]", []int{0, 1, 3, 4}},
	{"sum_to_zero a[4]", []int{0, 1, 2}},
	{"correlation R[2]", []int{1}},
	{"correlation R[4]", []int{1, 2, 3, 6, 7, 11}},
	{"ordered c[1]; ordered d[3]; ordered e[2] > 5", nil},
	{"ordered c[3] < 2; ordered -1 < d[4] < 3", nil},
	{"m; ordered m < c[3] < m + 1 + m^2; ordered d[2] > c[2]", nil},
	{"0 < a < 1; 0 < b[3] < 1 - a; c[3] < b; d > sum(c); c - 1 < f[3] < b", nil},
}

func constrainedSpec(params string, inits ...string) Spec {
	return Spec{Exec: "unused", Params: strings.Split(params, "; "), Inits: inits}
}

func normalPoint(built *Target, r *rand.Rand) []float64 {
	z := make([]float64, len(built.Coordinates()))
	for i := range z {
		z[i] = r.NormFloat64()
	}
	return z
}

func TestLogJacobiansAgreeWithDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, m := range constrainedModels {
		built := mustBuild(t, constrainedSpec(m.params))
		z := normalPoint(built, r)
		jacobian, s := mat.NewDense(len(z), len(z), nil), newScale(built)
		fd.Jacobian(jacobian, func(y, z []float64) {
			values := built.Parameters(z)
			copy(y, values)
			for i, column := range m.free {
				y[i] = values[column]
			}
		}, z, &fd.JacobianSettings{Formula: fd.Central})
		if want, _ := mat.LogDet(jacobian); !(math.Abs(s.LogJacobian(z)-want) < 1e-6) {
			t.Errorf("%s: the log Jacobian is %v, and differences give %v", m.params, s.LogJacobian(z), want)
		}
	}
}

func TestDeclaredValuesLeadBackToTheirCoordinates(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, m := range constrainedModels {
		built := mustBuild(t, constrainedSpec(m.params))
		z := normalPoint(built, r)
		x, fault := built.program.Unconstrain(built.Parameters(z))
		if fault != nil {
			t.Fatalf("%s: %v", m.params, fault)
		}
		for i, c := range built.Coordinates() {
			if got := c.Unconstrained(x[i]); !(math.Abs(got-z[i]) < 1e-9) {
				t.Errorf("%s: %s is %v, want %v", m.params, c.Name, got, z[i])
			}
		}
	}
}

func TestProbesGradientsAndRoundingUnderConstraints(t *testing.T) {
	built := mustBuild(t, Spec{PDF: `param correlation R[3]; param ordered -3 < c[3] < 4; param sum_to_zero a[5]; param simplex T[2][3]
		R ~ lkj_corr(2); w ~ dirichlet([0.5, 2, 3]); T ~ dirichlet(2*w); c ~ normal(0, 1); a ~ normal(0, b); b ~ uniform(0, 1 + w[0])
		[0, 3, 1] ~ ordered_logistic(a[:3], c); x ~ multi_normal(c, quad_form_diag(R, w + 1))`})
	density, z := mustOpen(t, built), normalPoint(built, rand.New(rand.NewPCG(1, 3)))
	gradient := make([]float64, len(z))
	density.Gradient(z, gradient)
	for i, want := range fd.Gradient(nil, density.LogDensity, z, &fd.Settings{Formula: fd.Central}) {
		if !(math.Abs(gradient[i]-want) < 1e-6*max(1, math.Abs(want))) {
			t.Errorf("the derivative by %s is %v, want %v", built.CoordinateNames()[i], gradient[i], want)
		}
	}
	if err, rounding := built.NoGradient(), density.RoundingError(z); err != nil || !(rounding < 1e-9) || len(built.Notes()) != 1 || !strings.Contains(built.Notes()[0], "a sums to zero") {
		t.Errorf("gradient: %v; rounding error %v; notes %v", err, rounding, built.Notes())
	}
	checkProbes(t, density, z, 200)
}

func TestDeclaredValuesAsAPoint(t *testing.T) {
	params := []formula.Param{{Name: "w", Shape: []int{2}, Lower: math.Inf(-1), Upper: math.Inf(1), Constraint: formula.Simplex}}
	program, err := formula.Compile(formula.Model{Params: params, Density: formula.Source{Text: "dirichlet_lpdf(w, [2, 1])"}, IsLog: true, DeclaredValues: true})
	if err != nil {
		t.Fatal(err)
	}
	if got := program.NewMachine().Eval([]float64{0.3, 0.7}); !near(got, math.Log(0.6)) {
		t.Errorf("got %v", got)
	}
}

func TestStartsUnderConstraints(t *testing.T) {
	built := mustBuild(t, constrainedSpec("simplex w[2]; ordered c[2]; a; b[2] > a; correlation R[2]", "w=0.5", "b[1]=7", "a=4", "R=[[1, 0.25], [0.25, 1]]"))
	var got []float64
	for _, c := range built.Coordinates() {
		if c.HasInit {
			got = append(got, c.Init)
		}
	}
	if want := []float64{0, 4, 3, 0.25}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, c := range [][]string{
		{"simplex w[2]", "w=[0.5, 0.6]", "`simplex`, so its start must sum to 1"},
		{"simplex w[2]", "w=[0, 1]", "above 0"},
		{"simplex w[2]", "w[0]=0.5", "needs every element"},
		{"simplex w[2][2]", "w=[[0.5, 0.5], [1, 1]]", "each row"},
		{"ordered c[2]", "c=0", "`ordered`, so its start must increase"},
		{"ordered c[2] > 0", "c=[-1, 1]", "lower bound"},
		{"sum_to_zero a[2]", "a=[1, 2]", "must sum to 0"},
		{"correlation R[2]", "R=[[1, 2], [2, 1]]", "positive definite"},
		{"correlation R[2]", "R=0.5", "1 on its diagonal"},
		{"a; b > a", "b=1", "need a start too"},
		{"a; 0 < b < 1 - a", "a=0.75", "b=0.5", "upper bound, 0.25"},
	} {
		_, err := Build(constrainedSpec(c[0], c[1:len(c)-1]...))
		wantError(t, c[1], err, c[len(c)-1])
	}
}

func TestBadConstraints(t *testing.T) {
	for params, want := range map[string]string{
		"simplex w":                 "needs a length",
		"simplex w[1]":              "2 or more",
		"simplex w[3] > 0":          "takes no bounds",
		"simplex[3] w":              "simplex w[K]",
		"positive_ordered[3] c":     "ordered c[K] > 0",
		"corr_matrix R[3]":          "correlation R[K]",
		"int ordered k[3]":          "an integer cannot be",
		"ordered c[2][3]":           "needs a vector",
		"correlation R[2][3]":       "square",
		"correlation R[101]":        "at most 100 rows",
		"correlation R[1e6]":        "above the limit",
		"a > b + 1; b > a":          "depend on a itself",
		"a[2]; b[3] > a":            "cannot bound b",
		"a[2]; ordered b[2] > a":    "one number",
		"a; b > a + misspelt":       "misspelt",
		"a; b[a]":                   "a is a parameter",
		"sum_to_zero a[3]; 0<a<1-a": "already a parameter",
	} {
		_, err := Build(constrainedSpec(params))
		wantError(t, params, err, want)
	}
}

func TestConstraintWordsAreStillNames(t *testing.T) {
	built := mustBuild(t, constrainedSpec("ordered > 0; simplex [2]; correlation; 0 < sum_to_zero < 1"))
	if want := []string{"ordered", "simplex[0]", "simplex[1]", "correlation", "sum_to_zero"}; !slices.Equal(built.CoordinateNames(), want) {
		t.Errorf("got %v", built.CoordinateNames())
	}
}

func TestConstraintsOnGroups(t *testing.T) {
	const data = "team,kind,y\nb,x,1\na,y,2\nc,x,0\n"
	for text, want := range map[string]string{
		"param sum_to_zero a[team]; a[team] ~ normal(0, 1); y ~ normal(a[team], 1)": "a[a] a[b] a[c]",
		"param simplex w[kind]; w ~ dirichlet(1); kind ~ categorical(w)":            "w[x] w[y]",
		"w[kind] ~ dirichlet([1, 1, 1]); y ~ categorical(w[kind])":                  "w[x,0] w[x,1] w[x,2] w[y,0] w[y,1] w[y,2]",
		"correlation R[kind]; R ~ lkj_corr(2)":                                      "R[x,x] R[x,y] R[y,x] R[y,y]",
	} {
		built := mustBuild(t, modelOf(text, data))
		if got := strings.Join(built.Columns(), " "); got != want || len(built.Coordinates()) >= len(built.Columns()) {
			t.Errorf("%s: columns %s, and %d coordinates", text, got, len(built.Coordinates()))
		}
	}
}

// Whatever is accepted must give values that meet their constraints.
func FuzzConstraints(f *testing.F) {
	for _, m := range constrainedModels {
		f.Add(m.params, "w=0.5")
	}
	f.Add("int 0 <= n < J; int 0 < k[2] <= n; correlation R[g]; ordered lo < c[len(y)] < k[0]", "R=identity(2)")
	f.Fuzz(func(t *testing.T, params, init string) {
		_, _ = Build(withData(constrainedSpec(params, init), declarationData)) // only a panic would be wrong
		built, err := Build(withData(constrainedSpec(params), declarationData))
		if err != nil {
			return
		}
		checkBuilt(t, built)
		values := built.Parameters(normalPoint(built, rand.New(rand.NewPCG(1, 4))))
		for _, p := range built.declared.Params {
			own := values[:sizeOf(p.Shape)]
			if values = values[len(own):]; p.Constraint == formula.Simplex {
				own = own[:p.Shape[len(p.Shape)-1]]
			}
			// Large bounds can round neighbours together, and many random correlations a matrix to singular.
			if breach := p.Constraint.Breach(own); breach != "" && p.Constraint != formula.Ordered && len(own) <= 100 {
				t.Fatalf("%s must %s", p.Name, breach)
			}
		}
	})
}

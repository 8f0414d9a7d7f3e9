package formula

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"slicer/internal/formula/distribution"
	"slicer/internal/vec"
)

func arrayOf(t *testing.T, text string) Value {
	var (
		number float64
		list   []float64
		rows   [][]float64
	)
	switch {
	case json.Unmarshal([]byte(text), &number) == nil:
		return scalar(number)
	case json.Unmarshal([]byte(text), &rows) == nil:
		return Value{Shape: []int{len(rows), len(rows[0])}, Data: slices.Concat(rows...)}
	case json.Unmarshal([]byte(text), &list) != nil:
		t.Fatalf("cannot read %s", text)
	}
	return vector(list...)
}

// Each argument in turn is a parameter, and the rest are data. Weights tell the rows apart.
func TestMultivariatesAgreeWithMpmath(t *testing.T) {
	text, err := os.ReadFile("testdata/multivariate.txt")
	if err != nil {
		t.Fatal(err)
	}
	covered := map[string]bool{}
	for line := range strings.Lines(string(text)) {
		fields := strings.Split(line, "\t")
		m, rows := distribution.FindMultivariate(fields[0][:len(fields[0])-len("_lpdf")]), arrayOf(t, fields[len(fields)-1]).Data
		covered[m.Name] = true
		names, weights := strings.Fields("a b c")[:len(m.Args)], scalar(1)
		want := vec.Sum(rows)
		if m.Args[0].Rank == 0 && len(rows) > 1 {
			weights = vector([]float64{1, 2, 3, 4, 5, 6}[:len(rows)]...)
			want = vec.Dot(rows, weights.Data)
		}
		for free, arg := range m.Args {
			data, args := table{"weights": weights}, slices.Clone(names)
			for i, name := range names {
				data[name] = arrayOf(t, fields[i+1])
			}
			x := data[names[free]]
			delete(data, names[free])
			if arg.Domain >= distribution.Simplex {
				args[free] = "abs(" + args[free] + ")*sign(" + args[free] + ")" // a plain parameter is refused for some
			}
			program := mustCompile(t, Model{
				Params:  []Param{{Name: names[free], Shape: x.Shape, Lower: -inf, Upper: inf, Integer: arg.Domain.Whole()}},
				Density: Source{Text: "sum(weights*" + fields[0] + "(" + strings.Join(args, ", ") + "))"}, IsLog: true, Data: data,
			})
			if got := program.NewMachine().Eval(x.Data); !near(got, want, 1e-10) {
				t.Errorf("with %s free, got %v for %s", arg.Name, got, line)
			}
		}
	}
	if len(covered) != len(distribution.Multivariates) {
		t.Errorf("the table covers only %v", covered)
	}
}

func TestMultivariatesAreZeroOutsideTheirDomains(t *testing.T) {
	for _, text := range []string{
		"categorical_lpmf(0, [x, 0.4])", "categorical_lpmf(1, [-x, 1 + x])", "sum(categorical_lpmf([0, 1], [[x, x], [x, 1]]))",
		"categorical_lpmf(4*x, [x, x])", "categorical_logit_lpmf(x + 0*x, [x, x])", "categorical_logit_lpmf(-2*x, [x, x])",
		"ordered_logistic_lpmf(0, 1, [0, 1, x])", "ordered_logistic_lpmf(6*x, 1, [0, 1])",
		"dirichlet_lpdf([x, 0.6], [1, 2])", "dirichlet_lpdf([x, x], [1, -x])", "dirichlet_lpdf([x - 0.5, 1], 1)",
		"multinomial_lpmf([1, 2], [x, 0.6])", "multinomial_lpmf([1, x], [x, x])", "multinomial_lpmf([1, 2], [x - 0.5, 1])",
		"lkj_corr_lpdf([[1, 3*x], [3*x, 1]], 1)", "lkj_corr_lpdf([[1, 0], [0, x]], 2)", "lkj_corr_lpdf(identity(3), -x/2)",
		"multi_normal_cholesky_lpdf([0, 0], 0, [[1, x], [x, 1]])", "multi_normal_cholesky_lpdf([0, 0], 0, [[1, 0], [x, -x]])",
		"multi_normal_lpdf([[0, 0], [1, 1], [2, 2]], 0, [[x, 1], [1, x]])",
	} {
		if got := mustCompile(t, logModel("x", text, nil)).NewMachine().Eval(one(0.5)); !math.IsInf(got, -1) {
			t.Errorf("%s = %v at 0.5", text, got)
		}
	}
}

func TestMultivariateErrors(t *testing.T) {
	for text, want := range map[string]string{
		"sum(categorical_logit_lpmf([1, 2, 3], [x, 0, 0]))":             "subtract 1",
		"sum(ordered_logistic_lpmf([0, 4], x, [0, 1]))":                 "give c 4 elements",
		"sum(categorical_logit_lpmf([0, 1.5], [x, 0, 0]))":              "whole number",
		"sum(categorical_logit_lpmf([0, 1, 1], [[x, 0], [x, 1]]))":      "3 observations in k",
		"x + categorical_lpmf(0, [0.33, 0.33, 0.33])":                   "sum to 1, but the sum is 0.99",
		"dirichlet_lpdf([[0.5, 0.5], [0.5, 0.6]], x)":                   "in row 1",
		"dirichlet_lpdf([0, 1], x)":                                     "above 0",
		"dirichlet_lpdf([0.5, 0.5], [x, 1, 1])":                         "w to match alpha",
		"ordered_logistic_lpmf(0, x, [1, 1])":                           "must increase",
		"ordered_logistic_lpmf(0, x, 1)":                                "needs c to be a vector",
		"multi_normal_cholesky_lpdf([x, x], 0, [[2, 1], [1, 2]])":       "write cholesky(Sigma)",
		"multi_normal_cholesky_lpdf([x, x], 0, [[2, 1, 0], [1, 2, 0]])": "square",
		"lkj_corr_lpdf([[2, 0], [0, 1]], x)":                            "1 on its diagonal",
		"x + multinomial_lpmf([], [])":                                  "at least one element",
	} {
		if _, err := Compile(logModel("x", text, nil)); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "^") {
			t.Errorf("%s: got %v, want %q and the place", text, err, want)
		}
	}
}

func TestGradientsOfMultivariates(t *testing.T) {
	const shares = "let q = exp(b)/sum(exp(b)); let R = [[1, p, 0.1], [p, 1, 0], [0.1, 0, 1]]; "
	for _, text := range []string{
		"sum(categorical_lpmf(z, q)) + categorical_lpmf(j, exp(a)/sum(exp(a))) + multinomial_lpmf([3, 0, 9], q) + multinomial_lpmf([3, j, 9], q)",
		"sum(categorical_logit_lpmf(z, X*s)) + sum(categorical_logit_lpmf(k, [m, s, p, m, 0, 1]))",
		"sum(ordered_logistic_lpmf(k, m*x, cumsum(r))) + sum(z, ordered_logistic_lpmf(#, m, [s]))",
		"dirichlet_lpdf(q, r[:3]) + dirichlet_lpdf([q, q], 2) + dirichlet_lpdf(q, 40*s)",
		"lkj_corr_lpdf(R, s) + multi_normal_lpdf(X, b, quad_form_diag(R, r[:3]))",
		"multi_normal_cholesky_lpdf(X, X*m, diag_pre_multiply(r[:3], cholesky(R))) + multi_normal_cholesky_lpdf(b, m, diag(r[:3]))",
	} {
		var c gradientCheck
		for seed := range uint64(8) {
			random := rand.New(rand.NewPCG(seed, 9))
			c.try(t, random, logModel(modelParams, shares+mentionAll+text, randomData(random, 20, 5)))
		}
		if c.mustCompare(t, 0.7); t.Failed() {
			t.Fatal(text)
		}
	}
}

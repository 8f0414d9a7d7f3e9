package formula

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// difference returns the derivative of f by coordinate i from central differences
// of the eighth order, and a bound on its error. A kink or wall nearby makes that bound large.
func difference(f func([]float64) float64, x []float64, i int) (slope, err float64) {
	moved := slices.Clone(x)
	at := func(step float64) float64 {
		moved[i] = x[i] + step
		return f(moved)
	}
	const h = 1.0 / 2048
	var table [4]float64
	var bends [4]float64
	centre := at(0)
	for k := range table {
		step := h / float64(int(1)<<k)
		up, down := at(step), at(-step)
		table[k], bends[k] = (up-down)/(2*step), (up+down-2*centre)/step
	}
	for order := 1; order < len(table); order++ {
		err = math.Abs(table[order] - table[order-1])
		for k := len(table) - 1; k >= order; k-- {
			table[k] += (table[k] - table[k-1]) / (math.Pow(4, float64(order)) - 1)
		}
	}
	// For a smooth function the bend halves with the step.
	return table[3], err + math.Abs(bends[2]-2*bends[3]) + 1e-15*math.Abs(centre)/(h/8)
}

// gradientCheck compares compiled gradients with differences of the plain program.
type gradientCheck struct{ tried, compared int }

func (c *gradientCheck) try(t *testing.T, random *rand.Rand, model Model) {
	t.Helper()
	program, plain := mustCompile(t, model), plainProgram(t, model)
	var x []float64
	var picked []int
	integers := map[int]bool{}
	for _, p := range program.Params() {
		picked = append(picked, len(x)+random.IntN(elements(p.Shape)))
		for range elements(p.Shape) {
			integers[len(x)], x = p.Integer, append(x, randomCoordinate(random, p))
		}
	}
	c.tried += len(picked)
	want, d := plain(x), program.NewDifferentiator()
	gradients := map[string][]float64{}
	for name, run := range map[string]func(out []float64) float64{
		"usual":   func(out []float64) float64 { return d.Gradient(x, out) },
		"guarded": func(out []float64) float64 { return d.run(guardedGradient, x, out) },
		"careful": func(out []float64) float64 { return d.run(carefulGradient, x, out) },
	} {
		gradients[name] = slices.Repeat(one(nan), len(x))
		if got := run(gradients[name]); name == "guarded" && program.limited && math.IsNaN(got) {
			delete(gradients, name) // a huge shape, which is the careful form's to answer
		} else if !near(got, want, 1e-8) && (!rejected(got) || !rejected(want)) {
			t.Fatalf("the %s value is %v, want %v\n%s", name, got, want, model.Density.Text)
		}
	}
	if rejected(want) || math.IsInf(want, 1) {
		return
	}
	for _, i := range picked {
		slope, err := 0.0, 0.0
		if !integers[i] {
			slope, err = difference(plain, x, i)
		}
		if !(err < 1e-6*max(1, math.Abs(slope))) {
			continue
		}
		c.compared++
		for name, gradient := range gradients {
			if !(math.Abs(gradient[i]-slope) <= 10*err+1e-8*max(1, math.Abs(slope))) {
				t.Fatalf("the %s derivative by coordinate %d is %v, want %v within %.1g\n%s", name, i, gradient[i], slope, err, model.Density.Text)
			}
		}
	}
}

func (c *gradientCheck) mustCompare(t *testing.T, share float64) {
	t.Helper()
	if float64(c.compared) < share*float64(c.tried) {
		t.Errorf("only %d of %d derivatives were compared", c.compared, c.tried)
	}
}

func TestGradientsOfRandomModels(t *testing.T) {
	var c gradientCheck
	for seed := range uint64(*randomModels / 2) {
		random := rand.New(rand.NewPCG(seed, 6))
		size := [][2]int{{3, 3}, {9, 3}, {60, 7}, {60, 7}, {150, 40}}[seed%5]
		if seed%50 == 0 {
			size = [2]int{2100, 50}
		}
		c.try(t, random, logModel(modelParams, mentionAll+modelGenerator(random).write('M', 4), randomData(random, size[0], size[1])))
	}
	c.mustCompare(t, 0.7)
}

// Each function is called with arguments that suit most domains, as scalars and as vectors.
func TestGradientOfEveryElementwiseFunction(t *testing.T) {
	for i := range functions {
		f := &functions[i]
		if f.group == vectors || f.group == matrices || f.lower != nil && f.domains != nil {
			continue
		}
		var c gradientCheck
		for seed := range uint64(24) {
			random := rand.New(rand.NewPCG(seed, 7))
			var args []string
			for j := range f.arity() {
				choices := list("p[@] ¦ p[@] ¦ p[@]*u ¦ 1 + p[@]*w ¦ 3 + s*p[@] ¦ 40*p[@]")
				if j < len(f.domains) && f.domains[j].Whole() {
					choices = [][]string{list("z ¦ 1"), list("k + 1 ¦ 7"), list("k + 9"), list("k + 9")}[j]
				}
				args = append(args, strings.ReplaceAll(choices[random.IntN(len(choices))], "@", string(rune('0'+j))))
			}
			text := "0*s + sum(" + f.name + "(" + strings.Join(args, ", ") + ")*w)"
			if model := logModel("0<p[4]<1, s>0", text, randomData(random, 13, 3)); compiles(model) {
				c.try(t, random, model)
			}
		}
		if c.compared == 0 {
			t.Errorf("no derivative of %s was compared", f.name)
		}
	}
}

func compiles(m Model) bool {
	_, err := Compile(m)
	return err == nil
}

func TestGradientsOfWholeVectorsAndHardZeros(t *testing.T) {
	for _, text := range []string{
		"prod(1 + a*[0, 1, 1, 1, 1]) + prod(a*[0, 1, 1, 1, 1])",
		"max(a) - min(c*s) + max([m, m]) + min(m, s) + sum(max(a, c, m))",
		"sum(cumsum(a*c)^2) + logsumexp(a*s) + sd(a) + m % s + s % 0.3",
		"sum(tanh([m, s, a[1]]*b)) + sum(exp(a)[1:4]*b) + exp(a)[2] + (a*c)[j] + sum(diag(a)[j]*c)",
		"sum(tanh(matvec(X*m + s, b))) + sum(matvec(diag(r), a)^2)",
		"multi_normal_lpdf(a, c, gp_exp_quad_cov(x[:5], s, p) + diag(r))",
		"multi_normal_lpdf(X, b, gp_exp_quad_cov(a[:3], s, p) + identity(3))",
		"multi_normal_lpdf(y, m, gp_exp_quad_cov(X*s, r[0], 2) + identity(N)*p)",
		"sum(tanh(matvec(cholesky(gp_exp_quad_cov(x, s, p) + identity(N)), f)))",
		"sum(normal_lpdf(y, m + matvec(X, b) + a[0]*u + a[1]*w + p*x, s))",
		"log(exp(m) + exp(s) - exp(m*p - 3)) + log(sum(exp(a)*[1, 1, 1, 1, -0.001]))",
		"lgamma(s + 3) - lgamma(s) + sum(lbeta(k + s, 5 - k + r[0]) - lbeta(s, r[0])) + lgamma(m - 4)",
		"normal_lcdf(-500 - m, 0, 1)/1000 + normal_lccdf(30*s, m, p)/1000",
		"-sum((a[g] - a[h])^2)/s - sum(((a*c)[g] - (a*c)[sorted])^2) + sum(exp(f[k] - f[g]))",
		"reduce(y, tanh(#acc*p + #*s), m)",
		"(m > 0 ? sqrt(m) : log(-m)) + sum(x > m ? log(x - m) : 0)",
		"sum(sqrt(max(0, a))) + sum(sqrt(z*s)) + sum((z*s)^p) + sum((z > 0)*log(z*s))",
		"sum(logaddexp(log(z*p), m)) + logsumexp(log([0, 1, 2]*s))",
		"sum(sqrt(abs(matvec(diag([0, 1, 1]), b))))",
		"sum(binomial_lpmf(z*k, 5, z*p)) + sum(poisson_lpmf(z*k, z*s))",
		"sum(z ? 0 : log((1 - 2*z)*s)) + (j < 5 ? m : sqrt(-s))",
	} {
		var c gradientCheck
		for seed := range uint64(8) {
			random := rand.New(rand.NewPCG(seed, 8))
			c.try(t, random, logModel(modelParams, mentionAll+text, randomData(random, 20, 5)))
		}
		if c.mustCompare(t, 0.8); t.Failed() {
			t.Fatal(text)
		}
	}
}

// The limits are those of a Poisson and of a normal, so the derivatives by the shape are known.
func TestGradientsKeepTheirDigitsAtHugeShapes(t *testing.T) {
	for _, c := range []struct {
		text string
		want func(shape float64) float64 // times the shape
	}{
		{"sum(neg_binomial_2_lpmf([1, 7], 3, c))", func(c float64) float64 { return -6 / c }},
		{"sum(student_t_lpdf([0.5, 2], c, 0, 1))", func(c float64) float64 { return -(0.0625 - 0.5 - 1 + 16 - 8 - 1) / (4 * c) }},
		{"sum(gamma_lpdf([2, 2], c, c/2))", func(float64) float64 { return 1 }},
		{"lgamma(c + 3) - lgamma(c)", func(float64) float64 { return 3 }},
		{"von_mises_lpdf(0, 0, c)", func(float64) float64 { return 0.5 }},
	} {
		d, out := mustCompile(t, logModel("c>0", c.text, nil)).NewDifferentiator(), one(0)
		for _, shape := range []float64{1e7, 1e10, 1e15} {
			if d.Gradient(one(shape), out); !near(out[0]*shape, c.want(shape), 1e-6) {
				t.Errorf("%s at %g: %v, want %v", c.text, shape, out[0]*shape, c.want(shape))
			}
		}
	}
}

func TestJumpsAreToldFromKinksAndWalls(t *testing.T) {
	data := randomData(rand.New(rand.NewPCG(1, 9)), 20, 5)
	for text, want := range map[string]string{
		"-abs(m) + min(s, 1) + max(a)":                              "",
		"m > 0 && s < 3 ? -m : -inf":                                "",
		"log(m > 0) + log((s < 3)*exp(-s))":                         "",
		"sum(uniform_lpdf(w, 0, s))":                                "",
		"sum(abs(y - m) < s ? -(y - m)^2/2 : s^2/2 - s*abs(y - m))": "",
		"-sum((y - (x > m)*(x - m)*s)^2)":                           "",
		"sum(x < j ? m : s) + floor(j/2)*m + b[j]":                  "",
		"log(exp(m) - exp(-s)) + (m == 0 ? 1 : sin(m)/m)":           "",
		"-floor(m)^2":        "floor(m)",
		"sum(x < m ? s : p)": "x < m ? s : p",
		"m > 1000 ? -1 : -2": "m > 1000 ? -1 : -2",
		"-m^2 + (m > 0)":     "m > 0",
		"log(1 + (m > 0))":   "m > 0",
		"sum(logaddexp(uniform_lpdf(y, 0, s), normal_lpdf(y, m, 1)))": "uniform_lpdf(y, 0, s)",
		"-(m % 2)": "m % 2",
	} {
		if jump, _ := mustCompile(t, logModel(modelParams, mentionAll+"("+text+")", data)).Jump(); jump.Text != want {
			t.Errorf("%s: the jump is at %q, want %q", text, jump.Text, want)
		}
	}
	for _, text := range []string{"(x > 0)*x^3*exp(-x)", "0 < x < 1 ? x*(1 - x) : 0", "(abs(x) < 1)", "x > 1 ? exp(-x) : 0", "(x > 0)*(x < 2)*exp(-x)", "sin(x)/x*exp(-x^2)"} {
		if jump, found := mustCompile(t, Model{Density: Source{Text: text}}).Jump(); found {
			t.Errorf("%s: a jump at %q", text, jump.Text)
		}
	}
}

func TestGradientDoesNotAllocate(t *testing.T) {
	model := groupModel(groupLikelihoods["non-centred"]+" + multi_normal_lpdf(a[:20], b, gp_exp_quad_cov(x[:20], s, s) + identity(20)) + sum(z ? 0 : log((1 - 2*z)*s))", 5000, 100)
	d, x, out := mustCompile(t, model).NewDifferentiator(), slices.Repeat(one(0.5), 102), make([]float64, 102)
	if allocations := testing.AllocsPerRun(50, func() { d.Gradient(x, out) }); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

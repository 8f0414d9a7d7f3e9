package formula

import (
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"slicer/internal/formula/graph"
)

// reference is a value of a function, from testdata/functions.R.
type reference struct {
	name string
	args []float64
	want float64
}

func references(t *testing.T) []reference {
	text, err := os.ReadFile("testdata/functions.txt")
	if err != nil {
		t.Fatal(err)
	}
	var all []reference
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		numbers := make([]float64, len(fields)-1)
		for i := range numbers {
			if numbers[i], err = strconv.ParseFloat(fields[i+1], 64); err != nil {
				t.Fatal(err)
			}
		}
		all = append(all, reference{fields[0], numbers[:len(numbers)-1], numbers[len(numbers)-1]})
	}
	return all
}

// Each argument in turn is a parameter, bounded where it can be, and the rest
// are data; as scalars and as vectors. That reaches every form the optimiser has.
func TestFunctionsAgreeWithR(t *testing.T) {
	const rows = 9
	tested := map[string]bool{}
	for _, r := range references(t) {
		tested[r.name] = true
		names, data := strings.Split("a b c d", " ")[:len(r.args)], table{}
		for i, name := range names {
			data[name] = scalar(r.args[i])
		}
		call := r.name + "(" + strings.Join(names, ", ") + ")"
		if v, err := Constant(Source{Text: call}, data); err != nil || !near(v.Data[0], r.want, 1e-12) || !near(v.Data[0]/r.want, 1, 1e-9) && graph.IsNormal(r.want) {
			t.Errorf("%s%v = %v, %v; R gives %v", r.name, r.args, v.Data, err, r.want)
		}
		for form := range 4 * len(names) {
			free, freeIsVector, restAreVectors := form/4, form&1 != 0, form&2 != 0
			domains := findFunction(r.name).domains
			p := Param{Name: names[free], Lower: -inf, Upper: inf, Integer: domains != nil && domains[free].Whole()}
			if x := r.args[free]; x > 0 && x < 1 {
				p.Lower, p.Upper = 0, 1
			} else if x > 0 && x < inf {
				p.Lower = 0
			}
			if freeIsVector {
				p.Shape = []int{rows}
			}
			for i, name := range names {
				if data[name] = scalar(r.args[i]); restAreVectors {
					data[name] = vector(slices.Repeat(r.args[i:i+1], rows)...)
				}
			}
			delete(data, p.Name)
			program, err := Compile(Model{Params: []Param{p}, Density: Source{Text: "mean(" + call + ")"}, IsLog: true, Data: data})
			if err != nil {
				if r.want != -inf || !strings.Contains(err.Error(), "outside the support") {
					t.Errorf("%s%v: %v", r.name, r.args, err)
				}
			} else if got := program.NewMachine().Eval(slices.Repeat(r.args[free:free+1], rows)); !near(got, r.want, 1e-9) {
				t.Errorf("%s%v, form %d = %v; R gives %v", r.name, r.args, form, got, r.want)
			}
		}
	}
	for _, f := range functions {
		if !tested[f.name] && f.group != vectors && f.group != matrices && f.group != tails && (f.lower == nil || f.domains == nil) {
			t.Errorf("testdata has no values of %s", f.name)
		}
	}
}

func TestMultiNormalAgreesWithGonum(t *testing.T) {
	for _, n := range []int{1, 2, 11, 40} {
		covariance, y, mu := mat.NewSymDense(n, nil), make([]float64, 2*n), make([]float64, n)
		for i := range n {
			y[i], y[n+i], mu[i] = math.Sin(float64(i)), 30, float64(i)/10
			for j := range i + 1 {
				covariance.SetSym(j, i, 4*math.Exp(-float64((i-j)*(i-j))/18)+graph.Truth(i == j))
			}
		}
		normal, _ := distmv.NewNormal(mu, covariance, nil)
		data := table{"Y": {Shape: []int{2, n}, Data: y}, "mu": vector(mu...)}
		sigma := fmt.Sprintf("gp_exp_quad_cov(1..%d, alpha, 3) + identity(%[1]d)", n)
		for observed, want := range map[string]float64{"Y[0]": normal.LogProb(y[:n]), "Y": normal.LogProb(y[:n]) + normal.LogProb(y[n:])} {
			m := mustCompile(t, logModel("alpha>0", "multi_normal_lpdf("+observed+", mu, "+sigma+")", data)).NewMachine()
			if got := m.Eval(one(2)); !near(got, want, 1e-12) {
				t.Errorf("n = %d, %s: %v, gonum gives %v", n, observed, got, want)
			}
		}
	}
}

var update = flag.Bool("update", false, "rewrite the list of functions in docs/language.md")

// functionTables writes the table of functions as Markdown.
func functionTables() string {
	var out strings.Builder
	functions := listedFunctions()
	for i, f := range functions {
		if i == 0 || f.group != functions[i-1].group {
			fmt.Fprintf(&out, "\n### %s\n\n| Function | Meaning |\n|---|---|\n", f.group)
		}
		fmt.Fprintf(&out, "| `%s` | %s |\n", f.signature(), strings.ReplaceAll(f.doc, "*", `\*`))
	}
	return out.String()
}

func TestManualListsTheFunctions(t *testing.T) {
	const path, marker = "../../docs/language.md", "<!-- Generated from here on: go test ./internal/formula -run Manual -update -->\n"
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	prose, listed, _ := strings.Cut(strings.ReplaceAll(string(text), "\r\n", "\n"), marker)
	if *update {
		if err := os.WriteFile(path, []byte(prose+marker+functionTables()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if listed != functionTables() {
		t.Error("the list in docs/language.md is out of date; run this test with -update")
	}
}

package target

import (
	"fmt"
	"strings"
	"testing"
)

func TestTextIsReadAsMeantOrRefused(t *testing.T) {
	const divides, twoWays = "floor(a / b)", "could be the element"
	// At x = 1, with v = [1, 2, 3], n = 7 and k = 2.
	for _, c := range []struct{ formula, want string }{
		{"x*sum(map(v,\n  # * 10\n))", "60"},
		{"x*sum(v,\n  # * 10)", "60"},
		{"x*sum(v, 1 +\n  # * 10 // tens\n  # a remark\n  / 2)", "33"},
		{"x*sum(v,\n#\n)", "6"},
		{"x*sum(v,\n  # > 1\n  and # < 3)", "1"},
		{"x*sum(map(v,\n  # * 10\n  + 1))", twoWays},
		{"x*sum(v,\n  # * 10 +\n  #^2)", twoWays},
		{"x*sum(map(v,\n  (#) * 10\n  + 1))", "63"},
		{"x*sum(v,\n  # the square (of each\n  -#^2)", "-14"},
		{"x*sum(v,\n  # --- squares ---\n  ## more\n  # - n\n  #^2)", "14"},
		{"x*sum(v, #^2\n  # + k)\n  + #*1)", "20"},
		{"x*(1\n  # * 10\n  + 1)", "2"},
		{"x # a ` tick\n − 3", "-2"},

		{"x*n//k", divides}, {"x*n//j", divides}, {"x*n//(k+1)", divides}, {"x*n // k", divides}, {"x*n// k + 1", divides},
		{"x*sum(v) // len(y)*k", "6"}, {"x*n // len(v)", divides}, {"x*n//size", divides}, {"x*(n // k)", divides}, {"x\n* n//k", divides},
		{"x*n // prior", "7"}, {"x*n//prior", "7"}, {"x*n//k is not used", "7"}, {"x*n // n", "7"}, {"x*n\n// k", "7"},
		{"x\n* n // k", "7 with a note"},

		{"x²_1", "inside a name"}, {"x²₁", "inside a name"}, {"x²3", "operator is missing"}, {"x².5", "operator is missing"},
		{"x²e1", "operator is missing"}, {"x²⁻¹", "whole number"}, {"e⁻ˣ", "whole number"},
		{"(2*x)⁻² + 10¹⁰*0 // σ²_1", "0.25"},
	} {
		for _, spec := range []Spec{
			{LogPDF: c.formula},
			{ModelFile: "-", Stdin: strings.NewReader("logpdf: " + c.formula + "\n")},
		} {
			spec.Params, spec.Sets = []string{"x"}, []string{"v=[1,2,3]", "n=7", "k=2", "size=3"}
			built, err := Build(spec)
			if err != nil {
				if !strings.Contains(err.Error(), c.want) || len(c.want) < 5 {
					t.Errorf("%q: got %v, want %s", c.formula, err, c.want)
				}
				continue
			}
			got := fmt.Sprint(built.program.NewMachine().Eval([]float64{1}))
			if len(built.Notes()) > 0 {
				got += " with a note"
			}
			if got != c.want {
				t.Errorf("%q: got %s, want %s", c.formula, got, c.want)
			}
		}
	}
}

func TestDivisionOnALineOfAModelFile(t *testing.T) {
	for line, isRefused := range map[string]bool{
		"derive q = n//k": true, "derive q = n // k": true, "derive q = n // x": true, "param 0 < p < n // k": true, "param 0 < p[n//k] < 1": true,
		"derive q = n // in all, or so": false, "derive q = n /* k, # = 2 */": false, "param 0 < p₁ < n /* k */": false,
		"derive q = x/n // x": false, "param 0 < p < 1 // x": false, "param 0<p<1//share": false,
	} {
		_, err := Build(Spec{ModelFile: "-", Stdin: strings.NewReader("param x // n\n" + line + "\nlogpdf: -x^2"), Sets: []string{"n=7", "k=2"}})
		if isRefused {
			wantError(t, line, err, "floor(a / b)")
		} else if err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
}

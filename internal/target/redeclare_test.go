package target

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// follow edits the flags and the model file as a reader of the advice would.
func follow(advice string, params []string, model string) ([]string, string) {
	var flags, lines []string
	for _, m := range regexp.MustCompile(`--param (?:'([^']*)'|(\S+))`).FindAllStringSubmatch(advice, -1) {
		flags = append(flags, m[1]+m[2])
	}
	for _, m := range regexp.MustCompile("`(param [^`]*)`").FindAllStringSubmatch(advice, -1) {
		lines = append(lines, m[1])
	}
	old := strings.Split(model, "\n")
	switch words := strings.Fields(advice); {
	case words[0] == "add":
		return append(params, flags...), strings.Join(append(lines, old...), "\n")
	case words[1] == "line":
		line, _ := strconv.Atoi(words[2])
		old[line-1] = lines[0]
	default:
		params[slices.Index(params, flags[0])] = flags[1]
	}
	return params, strings.Join(old, "\n")
}

func TestRedeclareWorksWhenFollowed(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		logpdf, model string
		params        []string
		coordinate    int
		lower, upper  float64
		want          string
	}{
		{"-gap", "", []string{"gap>0"}, 0, 0, 10, "change --param 'gap>0' to --param '0<gap<10'"},
		{"-x^2-y^2", "", nil, 0, 0, 10, "add --param '0<x<10' --param y"},
		{"-x^2-y^2", "", nil, 1, -inf, -1e-7, "add --param x --param 'y<-1e-7'"},
		{"-x", "", []string{"x"}, 0, -2.5, 1e20, "change --param x to --param '-2.5<x<1e20'"},
		{"-x", "", []string{"0<x<1"}, 0, -inf, inf, "change --param '0<x<1' to --param x"},
		{"-x", "", []string{"x > max(v)"}, 0, 3, 9, "change --param 'x > max(v)' to --param 'max(v)<x<9'"},
		{"-a-sum(k)", "", []string{"a>0", "int k[len(v)] > 0"}, 2, 1, 50, "change --param 'int k[len(v)] > 0' to --param 'int 1<=k[len(v)]<=50'"},
		{"", "# gaps\nparam a\nparam gap > 0 # wide\nlogpdf: -a^2-gap", nil, 1, 0, 10, "change line 3 of standard input to `param 0 < gap < 10`"},
		{"", "param int k\nlogpdf: -k^2-b", []string{"b>0"}, 0, 0, inf, "change line 1 of standard input to `param int k >= 0`"},
		{"", "param a\nlogpdf: -a^2-b", []string{"b>0"}, 1, 0, 1, "change --param 'b>0' to --param '0<b<1'"},
		{"", "logpdf: -x", nil, 0, 0, inf, "add the line `param x > 0` at the top of standard input"},
		{"", "logpdf: -x-y^2", nil, 0, 0, inf, "add the lines `param x > 0` and `param y` at the top of standard input"},
	} {
		build := func(params []string, model string) *Target {
			spec := Spec{LogPDF: c.logpdf, Params: params, Sets: []string{"v=[1,2,3]"}}
			if c.model != "" {
				spec.ModelFile, spec.Stdin = "-", strings.NewReader(model)
			}
			built, err := Build(spec)
			if err != nil {
				t.Fatalf("%s: %v", c.want, err)
			}
			return built
		}
		before := build(c.params, c.model)
		advice := before.Redeclare(c.coordinate, c.lower, c.upper)
		if advice != c.want {
			t.Errorf("got %s, want %s", advice, c.want)
			continue
		}
		want := before.Coordinates()[c.coordinate]
		want.Lower, want.Upper = c.lower, c.upper
		if got := build(follow(advice, c.params, c.model)).Coordinates()[c.coordinate]; got != want {
			t.Errorf("%s: following it gives %+v, want %+v", advice, got, want)
		}
	}
}

// The compiler's advice on a declaration must compile once it is followed.
func TestAdviceOnDeclarationsWorksWhenFollowed(t *testing.T) {
	phrase := regexp.MustCompile(`(add (--param|the line)|change (--param|line)).*`)
	for _, c := range []struct{ logpdf, params string }{
		{"-a[1]^2 - b^2", ""}, {"-a[7] - b^2", "a>0;b"}, {"-sum(a[g]^2) - b^2", "b;a"},
		{"y[k] - b^2", ""}, {"y[k] - b^2", "b;k > 0"}, {"y[k[1]]", "k[2]"},
		{"poisson_lpmf(k, 3) - b^2", ""}, {"poisson_lpmf(k, 3) - b^2", "b;0<k<9"},
	} {
		for _, inFile := range []bool{false, true} {
			params, model := strings.FieldsFunc(c.params, func(r rune) bool { return r == ';' }), ""
			if inFile {
				for _, p := range params {
					model += "param " + p + "\n"
				}
				params, model = nil, model+"logpdf: "+c.logpdf
			}
			build := func() error {
				spec := Spec{LogPDF: c.logpdf, Params: params, Sets: []string{"y=[1,2,3]", "g=[0,4]"}}
				if inFile {
					spec.LogPDF, spec.ModelFile, spec.Stdin = "", "-", strings.NewReader(model)
				}
				_, err := Build(spec)
				return err
			}
			advice := phrase.FindString(fmt.Sprint(build()))
			if advice == "" {
				t.Fatalf("%s with %q: no advice in %v", c.logpdf, c.params, build())
			}
			params, model = follow(advice, params, model)
			if err := build(); err != nil {
				t.Errorf("%s: after %q: %v", c.logpdf, advice, err)
			}
		}
	}
}

func TestAFlagCannotRedeclareALine(t *testing.T) {
	_, err := Build(Spec{ModelFile: "-", Stdin: strings.NewReader("\nparam gap > 0\nlogpdf: -gap"), Params: []string{"0<gap<10"}})
	wantError(t, "a repeat", err, "change line 2 of standard input")
}

func TestBackticksWorkInADeclaration(t *testing.T) {
	built := mustBuild(t, withData(Spec{LogPDF: "-top", Params: []string{"top > max(`height in cm and mm`)"}}, "height in cm and mm,x\n3,1\n5,1\n"))
	if got := built.Coordinates()[0].Lower; got != 5 {
		t.Errorf("the bound is %v, want 5", got)
	}
}

package target

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func mustBuild(t testing.TB, spec Spec) *Target {
	t.Helper()
	built, err := Build(spec)
	if err != nil {
		t.Fatal(err)
	}
	return built
}

func mustOpen(t testing.TB, built *Target) Density {
	t.Helper()
	density, err := built.Open(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := density.Close(); err != nil {
			t.Error(err)
		}
	})
	return density
}

func wantError(t *testing.T, label string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s:\n got %v\nwant %s", label, err, want)
	}
}

func withData(spec Spec, data string) Spec {
	spec.DataFiles, spec.Stdin = []string{"-"}, strings.NewReader(data)
	return spec
}

const declarationData = `{"J": 3, "one": [2], "lo": -2, "y": [4, 1.5, 9], "g": ["a", "b", "a"]}`

// declare needs no formula, since Build does not start the program.
func declare(declaration string) (*Target, error) {
	return Build(withData(Spec{Exec: "unused", Params: []string{declaration}, Sets: []string{"top = 2*J"}}, declarationData))
}

func TestDeclarations(t *testing.T) {
	for text, want := range map[string]string{
		"mu":                    "mu -Inf +Inf",
		" real µ ":              "μ -Inf +Inf",
		"x>0":                   "x 0 +Inf",
		"0<x":                   "x 0 +Inf",
		"x >= -1e3":             "x -1000 +Inf",
		"x ≤ −1":                "x -Inf -1",
		"5 > x":                 "x -Inf 5",
		"1>p>0":                 "p 0 1",
		"0 ≤ p ≤ 1":             "p 0 1",
		"0 < pi < 1":            "pi 0 1",
		"0 < x < ∞":             "x 0 +Inf",
		"x < inf":               "x -Inf +Inf",
		"x < pi":                "x -Inf 3.141592653589793",
		"e > lo":                "e -2 +Inf",
		"lo < x":                "x -2 +Inf",
		"x > lo":                "x -2 +Inf",
		"j > lo":                "j -2 +Inf",
		"y[0] < x":              "x 4 +Inf",
		"max(y) < x < top*2":    "x 9 12",
		"(J>2 ? 1 : 0) < x":     "x 1 +Inf",
		"tau[J] > 0":            "tau[2] 0 +Inf",
		"a[max(g) + 1]":         "a[1] -Inf +Inf",
		"a[one]":                "a[1] -Inf +Inf",
		"M[2][J]":               "M[1][2] -Inf +Inf",
		"M[2, 3]":               "M[1][2] -Inf +Inf",
		"int > 0":               "int 0 +Inf",
		"int k":                 "k -Inf +Inf int",
		"int 0 <= k <= 10":      "k 0 10 int",
		"int 0 < k < len(y)":    "k 1 2 int",
		"integer -1.5 < k < .5": "k -1 0 int",
		"int 3 <= k <= 3":       "k 3 3 int",
	} {
		built, err := declare(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		last := built.Coordinates()[len(built.Coordinates())-1]
		got := fmt.Sprint(last.Name, " ", last.Lower, last.Upper)
		if last.Integer {
			got += " int"
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestBadDeclarations(t *testing.T) {
	for text, want := range map[string]string{
		"":                       "expected a name or a bound",
		"x>":                     "expected a name or a bound",
		"0<1":                    "expected one parameter's name",
		"a b":                    "expected one parameter's name",
		"x[3":                    "expected one parameter's name",
		"x[]":                    "expected a length",
		"a, b":                   "one parameter at a time",
		"x>0 and x<1":            "0 < p < 1",
		"0<x>1":                  "at most two bounds",
		"x=3":                    "--init",
		"x in (0,1)":             "write a range as a comparison",
		"real<lower=0> s":        "write bounds as comparisons",
		"mu ~ normal(0, 1)":      "the prior is a statement",
		"a < b":                  "not clear which is declared",
		"x > x/2":                "depend on x itself",
		"1<x<0":                  "is not below its upper bound",
		"x > inf":                "is not below its upper bound",
		"x > sqrt(-1)":           "NaN",
		"x > y":                  "must be one number",
		"1<x<1.0000000000000002": "no room",
		"int 0<k<1":              "no whole number",
		"int 0<k<1e17":           "stays within",
		"int k>-1e17":            "stays within",
		"int k>1e17":             "stays within",
		"x[0]":                   "whole number from 1 up",
		"x[2.5]":                 "whole number from 1 up",
		"x[1e12]":                "above the limit",
		"x[1000][1000]":          "above the limit",
		"y > 0":                  "already in the data",
		"top":                    "already a constant",
		"let":                    "reserved word",
	} {
		_, err := declare(text)
		wantError(t, text, err, want)
	}
}

func withInits(inits ...string) (*Target, error) {
	return Build(Spec{Exec: "unused", Params: []string{"0<p<1", "v[3]", "int k>=0", "M[2][2]"}, Inits: inits})
}

func TestInits(t *testing.T) {
	built, err := withInits("p=1/4", "v=7", "v[1] = -2", "M[1]=[5, 6]", "M[0][1]=4")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, c := range built.Coordinates() {
		if c.HasInit {
			got = append(got, fmt.Sprint(c.Name, "=", c.Init))
		}
	}
	want := []string{"p=0.25", "v[0]=7", "v[1]=-2", "v[2]=7", "M[0][1]=4", "M[1][0]=5", "M[1][1]=6"}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	for text, want := range map[string]string{
		"p":       "NAME=VALUE",
		"q=1":     "q is not a parameter; the model has p, v, k, M",
		"p=2":     "above its upper bound",
		"p=0":     "on its bound",
		"p[0]=.5": "no such index",
		"k=-1":    "below its lower bound",
		"k=1.5":   "integer",
		"v=[1,2]": "takes 3 values",
		"v=1,2,3": "in brackets",
		"v[3]=1":  "from 0 to 2",
		"v=inf":   "finite",
		"v=p":     "p is a parameter",
	} {
		_, err := withInits(text)
		wantError(t, text, err, want)
	}
}

func TestBadSpecs(t *testing.T) {
	const table = "Y,n,gap\n1,2,3\n4,5,NA\n"
	for want, spec := range map[string]Spec{
		"nothing to sample":             {PDF: " "},
		"not a density and --logpdf":    {PDF: "x", LogPDF: "x"},
		"--exec needs a --param":        {Exec: "cat"},
		"a has no value yet":            {PDF: "x", Sets: []string{"b=a", "a=1"}},
		"only once":                     {ModelFile: "-", DataFiles: []string{"-"}},
		"cannot read absent.csv":        {PDF: "x", DataFiles: []string{"absent.csv"}},
		"x is already a parameter":      {PDF: "x", Params: []string{"x", "x>0"}},
		"takes the shape of its value":  {PDF: "x", Derives: []string{"d[0]=x"}},
		"at least 120000 parameters":    {Exec: "cat", Params: []string{"a[6e4]", "b[6e4]"}},
		"200001 parameters and derived": {PDF: "x", Derives: make([]string, MaxColumns+1)},
		"above the limit of 200000":     {PDF: "x", Derives: []string{"d=x*(1..300000)"}},
		`row 2 (line 3), column "gap"`:  withData(Spec{LogPDF: "-sum((gap-m)^2)"}, table),
		"Y is already in the data":      withData(Spec{LogPDF: "-m^2", Sets: []string{"Y=1"}}, table),
	} {
		_, err := Build(spec)
		wantError(t, want, err, want)
	}
}

func TestDataReachesTheFormula(t *testing.T) {
	built := mustBuild(t, withData(Spec{
		LogPDF: "-sum((body_mass - a[site])^2) - n^2", Params: []string{"a[max(site)+1]", "n"},
		Derives: []string{"rows = len(body_mass) + 0*n"}, DropMissing: true,
	}, "Body Mass,site,N,unused\nNA,far,1,1\n1,near,1,NA\n2,,1,1\n3,mid,1,?\n5,near,1,1\n"))
	if got, want := built.Columns(), []string{"a[0]", "a[1]", "n", "rows"}; !slices.Equal(got, want) {
		t.Fatalf("columns %v, want %v", got, want)
	}
	if got := mustOpen(t, built).LogDensity([]float64{0, 1, 2}); got != -(1 + 4 + 25 + 4) {
		t.Errorf("log density %v", got)
	}
	if got := fmt.Sprint(built.Levels()); got != "[{site [near mid]}]" {
		t.Errorf("levels %s", got)
	}
	if notes := built.Notes(); len(notes) != 1 || !strings.Contains(notes[0], "dropped 2 of 5 rows") {
		t.Errorf("notes %q", notes)
	}
}

func TestAnUnusedInputIsNotedOnlyWhenNothingIsDeclared(t *testing.T) {
	spec := Spec{LogPDF: "-(height - mu)^2 - used", Sets: []string{"used=1", "spare=2"}}
	got := mustBuild(t, withData(spec, "stature\n170\n")).Notes()
	if want := "the formula does not use standard input or --set spare; it samples height, mu"; !slices.Equal(got, []string{want}) {
		t.Errorf("notes %q", got)
	}
	spec.Params = []string{"height", "mu"}
	if got := mustBuild(t, withData(spec, "stature\n170\n")).Notes(); len(got) > 0 {
		t.Errorf("notes %q", got)
	}
}

func buildModel(text string) (*Target, error) {
	return Build(Spec{ModelFile: "-", Stdin: strings.NewReader(text)})
}

// The files in testdata/released are never edited: every release must open them.
func TestReleasedModelFilesKeepTheirMeaning(t *testing.T) {
	text, err := os.ReadFile(filepath.Join("testdata", "released", "first.slicer"))
	if err != nil {
		t.Fatal(err)
	}
	plain := strings.ReplaceAll(string(text), "\r\n", "\n")
	utf16 := []byte{0xff, 0xfe}
	for _, r := range plain {
		utf16 = append(utf16, byte(r), byte(r>>8))
	}
	for name, saved := range map[string]string{
		"plain": plain, "Notepad": "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"), "UTF-16": string(utf16),
	} {
		built, err := buildModel(saved)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		density, row := mustOpen(t, built), make([]float64, len(built.Columns()))
		z := []float64{1, 2, 0, 3.5}
		density.Row(z, row)
		got := fmt.Sprint(built.Columns(), row, density.LogDensity(z))
		if want := "[v[0] v[1] σ k squares] [1 2 1 3 5] -12"; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestModelFileErrorsGiveLineAndColumn(t *testing.T) {
	for text, want := range map[string][2]string{
		"param x\n":                              {"standard input", "has no density"},
		"param x\nlogpdf:\n# nothing\n":          {":2:", "expected a formula"},
		"\n  parm x\nlogpdf: x":                  {":2:3", "expected a statement"},
		"param x\nlogpdf -x^2":                   {":2:1", "with the colon"},
		"param 0 < x > 1\npdf: x":                {":1:13", "at most two bounds"},
		"param x > nowhere + 1\npdf: x":          {":1:11", "nowhere"},
		"param x\nderive d = 2*zz\npdf: x":       {":2:14", "zz"},
		"param x\nlogpdf: -zz":                   {":2:10", "zz"},
		"param x\nlogpdf:\n# a\n  -x^2\n  + zz":  {":5:5", "zz"},
		"param x\nlogpdf: -x^2\nderive d = x":    {":3:1", "before it"},
		"param x\nd = 2*x\nlogpdf: -x^2":         {":2:1", "`derive`"},
		"data {\n int N;\n}":                     {":1:1", "Stan or JAGS"},
		strings.Repeat("# c\n", MaxModelBytes/3): {"standard input", "larger than the limit"},
	} {
		_, err := buildModel(text)
		for _, part := range want {
			wantError(t, shorten(text), err, part)
		}
	}
}

package columns

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func list(text string) []string { return strings.Split(text, " | ") }

func TestStan(t *testing.T) {
	for names, want := range map[string]string{
		"mu | v[0] | v[1] | lp__ | a.b | .5":                      "mu | v[1] | v[2] | lp__ | a.b | .5",
		"M[0][0] | M[0][1] | M[1][0] | M[1][1]":                   "M[1,1] | M[1,2] | M[2,1] | M[2,2]",
		"M[0][0] | M[0][1]":                                       "M[1,1] | M[1,2]",
		"M.1.1 | M.2.1 | M.1.2 | M.2.2":                           "M[1,1] | M[2,1] | M[1,2] | M[2,2]",
		"L[1,1] | L[2,1] | L[2,2]":                                "L[1,1] | L[2,1] | L[2,2]",
		"a[308] | a[309] | a[1000]":                               "a[1] | a[2] | a[3]",
		"a[1] | a[10] | a[2]":                                     "a[1] | a[3] | a[2]",
		"m[a,f] | m[a,m] | m[b,f] | m[b,m]":                       "m[1,1] | m[1,2] | m[2,1] | m[2,2]",
		"m[\"a,b\",f\ng] | m[\"a,b\",m] | m[c,f\ng] | m[c,m]":     "m[1,1] | m[1,2] | m[2,1] | m[2,2]",
		"a[Bath, ME] | a[Bath, NY] | a[Troy, ME] | a[Troy, NY]":   "a[1] | a[2] | a[3] | a[4]",
		"a[x,y] | a[z,w] | a[(0,5]] | b[]] | b[[] | b[\"] | b[=]": "a[1] | a[2] | a[3] | b[1] | b[2] | b[3] | b[4]",
	} {
		if got := Stan(list(names), nil); !slices.Equal(got, list(want)) {
			t.Errorf("%q: got %q", names, got)
		}
	}
	if got := Stan(list("a[1,5] | a[2,5]"), Shapes{"a": {2}}); !slices.Equal(got, list("a[1] | a[2]")) {
		t.Errorf("a known shape gives %q", got)
	}
}

func TestRenumbered(t *testing.T) {
	for names, want := range map[string]int{"x | v[0] | v[1] | w[1] | w[2] | a[b]": -1, "x | v[3] | v[7]": 1, "v[0] | v[2]": 1} {
		if got := Renumbered(list(names)); got != want {
			t.Errorf("%s: got %d", names, got)
		}
	}
}

func TestApply(t *testing.T) {
	names := list("a[x,y] | a[(0,5]] | ab | v[0] | v[1] | sigma")
	for _, c := range []struct {
		Options
		want string
	}{
		{Options{}, "[0 1 2 3 4 5] [a[x,y] a[(0,5]] ab v[0] v[1] sigma]"},
		{Options{Vars: []string{"sigma, a"}}, "[5 0 1] [sigma a[x,y] a[(0,5]]]"},
		{Options{Vars: []string{"a[(0,5]],v[1]", "v"}}, "[1 4 3] [a[(0,5]] v[1] v[0]]"},
		{Options{[]string{"v[1],a[x,y]"}, AsStan}, "[3 0] [v[1] a[1]]"},
		{Options{Vars: []string{"ab,sgma"}}, "sgma [a ab v sigma]"},
		{Options{Vars: []string{"v[1,2],ab"}}, "v[1,2] [v[0] v[1]]"},
		{Options{Vars: []string{""}}, " [a ab v sigma]"},
	} {
		view, err := c.Apply(names, nil)
		got := fmt.Sprint(view.Indices, view.Names)
		if unknown, ok := errors.AsType[*UnknownError](err); ok {
			got = fmt.Sprint(unknown.Name, " ", unknown.Known)
		}
		if got != c.want {
			t.Errorf("%+v: got %s", c.Options, got)
		}
	}
}

// FuzzLabels takes two labels of one vector. Whatever they hold, they stay two columns that can be asked for.
func FuzzLabels(f *testing.F) {
	for _, label := range []string{"north", "a,b", `"`, "]", "0][1", "\r\n", "1,2", ""} {
		f.Add(label, "3,4")
	}
	f.Add("0][0", "0,0")
	f.Fuzz(func(t *testing.T, first, second string) {
		names := []string{"a[" + first + "]", "a[" + second + "]"}
		if first == second {
			return
		}
		if view, err := (Options{[]string{"a"}, AsStan}).Apply(names, nil); err != nil || len(view.Names) != 2 || view.Names[0] == view.Names[1] {
			t.Errorf("%q: %q, %v", names, view.Names, err)
		}
		if view, err := (Options{Vars: names[1:]}).Apply(names, nil); err != nil || !slices.Equal(view.Indices, []int{1}) {
			t.Errorf("%q: %v, %v", names, view.Indices, err)
		}
	})
}

package target

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// withFiles saves the texts as data files.
func withFiles(t *testing.T, spec Spec, texts ...string) Spec {
	t.Helper()
	dir := t.TempDir()
	for i, text := range texts {
		path := filepath.Join(dir, fmt.Sprint("f", i, ".csv"))
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		spec.DataFiles = append(spec.DataFiles, path)
	}
	return spec
}

// derivedAt returns the derived values where the coordinates are 1, 2, 3, ...
func derivedAt(t *testing.T, built *Target) []float64 {
	t.Helper()
	point := make([]float64, len(built.Coordinates()))
	for i := range point {
		point[i] = float64(i + 1)
	}
	values := make([]float64, len(built.Columns())-len(point))
	built.program.NewMachine().Derive(point, values)
	return values
}

// Dax never plays at home, and alone each column would number the teams differently.
const games = "home,away,ref,pitch\nAjax,Bern,Cork,wet\nBern,Dax,Ajax,dry\nCork,Cork,Bern,wet\n"

func TestColumnsThatMeetShareTheirLabels(t *testing.T) {
	const gaps = "[-1 -2 0]"
	for expression, want := range map[string]string{
		"s[home] - s[away]":                                    gaps,
		"-(s[away] - s[Home])":                                 gaps,
		"let h = home; let v = s; v[h] - s[away]":              gaps,
		"let v = 2*s + 1; (v[home] - v[away])/2":               gaps,
		"(s + 1)[home] - (1 + s)[away]":                        gaps,
		"twice[home]/2 - s[guest]":                             gaps,
		"s[0:4][home] - s[away]":                               gaps,
		"map(0..2, s[home[#]] - s[away[#]])":                   gaps,
		"map(home, s[#] - s[away[#index]])":                    gaps,
		"map(0..3, s[#])[home] - s[away]":                      gaps,
		"matvec(identity(4), s)[home] - s[away] + 0*s[home]":   gaps,
		"let w = [0, 1, 2, 3, 4]; w[home+1] - w[away+1]":       gaps,
		"let w = [0, 1, 2, 3, 4]; w[1:][home] - w[1:][away]":   gaps,
		"[s[0], 2, 3, 4][home] - [s[0], 2, 3, 4][away]":        gaps,
		"s[home[1:]] - s[away[1:]]":                            "[-2 0]",
		"s[pitch == 0 ? home : away]":                          "[1 4 3]",
		"s[home] + 10*s[away] + 100*s[ref]":                    "[321 142 233]",
		"home == away":                                         "[0 0 1]",
		"[sum(home != away), sum(away[0] == ref), max(ref)+1]": "[2 1 4]",
	} {
		built := mustBuild(t, withFiles(t, Spec{
			LogPDF: "-sum(s^2) + 0*sum(home == ref)", Params: []string{"s[max(home)+1]"},
			Derives: []string{"twice=2*s", "guest=away", "d=" + expression},
		}, games))
		values := derivedAt(t, built)
		if got := fmt.Sprint(values[len(built.Coordinates())+3:]); strings.ReplaceAll(got, "-0", "0") != want {
			t.Errorf("%s = %s, want %s", expression, got, want)
		}
	}
}

func TestColumnsThatDoNotMeetKeepTheirNumbers(t *testing.T) {
	for _, logpdf := range []string{
		"sum(a[g] + b[h]) - sum(a^2 + b^2)",
		"sum((mu + a)[g] + (mu + b)[h])",
		"sum((mean(a) + b)[h] + a[g])",
		"sum(packed[g] + packed[2+h] + packed[2:][h])",
		"sum([-1, 1][g] * [-1, 1][h]) * mu",
		"sum(0..3, M[g[#]][h[#]])",
		"sum(packed[2*g + h] * (g == 1) * (h == 1))",
	} {
		built := mustBuild(t, withFiles(t, Spec{
			LogPDF: logpdf, Params: []string{"0<mu<1", "0<a[max(g)+1]<1", "0<b[max(h)+1]<1", "0<packed[4]<1", "0<M[2][2]<1"},
		}, "g,h\na,u\na,v\nb,u\nb,v\n"))
		if got := fmt.Sprint(built.Levels(), built.Notes()); !strings.HasPrefix(got, "[{g [a b]} {h [u v]}] [") || strings.Contains(got, "share") {
			t.Errorf("%s: %s", logpdf, got)
		}
	}
}

func TestNewRowsFindTheirGroups(t *testing.T) {
	const train = "site,y\nS,1\nE,NA\nN,2\n7,3\nW,4\n"
	for file, want := range map[string]string{
		"new_site\nW\nS\n":  "[4 1]",
		"new_site\nN\n":     "[2]", // alone, it would mean no
		"new_site\n7\n":     "[3]",
		"new_site\nE\nW\n":  "[5 4]",
		"new_site\nNA\nW\n": "[4]",
		"new_site\n0\n1\n":  "[1 2]", // no labels, so positions
	} {
		built := mustBuild(t, withFiles(t, Spec{
			LogPDF: "-sum((y - a[site])^2) - sum(a^2)", Params: []string{"a[K]"}, Sets: []string{"K=max(site)+1"},
			Derives: []string{"fit=a[new_site]"}, DropMissing: true,
		}, file, train))
		if got := fmt.Sprint(derivedAt(t, built)); got != want {
			t.Errorf("%q: got %s, want %s", file, got, want)
		}
	}
}

func TestSharedLabelsAreReported(t *testing.T) {
	spec := Spec{LogPDF: "sum(s[home] - s[away])", Params: []string{"s[4]"}}
	const want = `["home" and "away" share their groups: 0 is "Ajax", 1 is "Bern", 2 is "Cork", 3 is "Dax"]`
	if got := fmt.Sprint(mustBuild(t, withFiles(t, spec, games)).Notes()); got != want {
		t.Errorf("got %s", got)
	}
	spec.Params = []string{"s[3]"}
	_, err := Build(withFiles(t, spec, games))
	wantError(t, "a short vector", err, "there are 4 groups, so give the vector max(away)+1 elements")
}

func TestRowsOutOfTheGroupsOrderAreReported(t *testing.T) {
	for sites, want := range map[string]string{
		"name,height\nsouth,5\nnorth,900\n":          `is for "south", but group 0 of "site" is "north"`,
		"name,height\nnorth,900\nsouth,5\nwest,40\n": "[]",
		"name,height\nhill,900\nshore,5\n":           "[]",
	} {
		built := mustBuild(t, withFiles(t, Spec{LogPDF: "-sum((y - b*height[site])^2)"}, "site,y\nnorth,1\nsouth,2\nnorth,3\n", sites))
		if got := fmt.Sprint(built.Notes()); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", sites, got, want)
		}
	}
}
